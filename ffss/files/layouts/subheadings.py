"""Headers of two rows: stations under one spanning heading, or units under the stations."""

from dataclasses import replace

from ..cells import is_date, is_number
from ..table import Cell, listed
from ..units import Unit, parse_unit, split_unit
from ..words import SETUP, names_orders, names_stations, plain
from .sheet import Sheet, counts_up


def join_subheadings(sheet: Sheet) -> Sheet:
    """The sheet with a header of one row."""
    if sheet.rows and _is_lower_header(sheet.header, sheet.rows[0]):
        sheet = replace(
            sheet, header=_under_spans(sheet.header, sheet.rows[0]), rows=sheet.rows[1:]
        )
    return join_units(sheet)


def join_units(sheet: Sheet) -> Sheet:
    """Move a row of units into the headings."""
    for k, row in enumerate(sheet.rows):
        may_be = k == 0 or plain(row[0].value) in ("unit", "units", "time unit")
        if may_be and _is_units(row):
            header = [sheet.header[0], *map(_with_unit, sheet.header[1:], row[1:])]
            if unknown := [c.text for c in row[1:] if c.filled and not parse_unit(c.text)]:
                words = listed(map(repr, dict.fromkeys(unknown)))
                place = row[0].line(sheet.line)
                sheet.notices.append(f"In {place}, read as units, these are ignored: {words}.")
            return replace(sheet, header=header, rows=sheet.rows[:k] + sheet.rows[k + 1 :])
    return sheet


def _with_unit(title: Cell, unit: Cell) -> Cell:
    if not title.filled or not parse_unit(unit.text):
        return title
    return title._replace(value=f"{title.text} ({unit.text.strip('()[] ')})")


def _is_units(row: list[Cell]) -> bool:
    """Whether a row has only words, and either no name or a unit that we know."""
    cells = [cell for cell in row[1:] if cell.filled]
    if not cells or any(is_number(cell.value) or is_date(cell.value) for cell in cells):
        return False
    return not row[0].filled or any(parse_unit(cell.text) for cell in cells)


def _is_lower_header(header: list[Cell], row: list[Cell]) -> bool:
    spanned = [
        lower for upper, lower in zip(header[1:], row[1:]) if lower.filled and not upper.filled
    ]
    numbers = [cell.text for cell in row if is_number(cell.value)]
    return not row[0].filled and bool(spanned) and counts_up(numbers)


def _under_spans(header: list[Cell], row: list[Cell]) -> list[Cell]:
    """Each lower heading, with what matters of the one that spans it."""
    joined, span = [header[0]], ""
    for upper, lower in zip(header[1:], row[1:]):
        span = upper.text or span
        (name, unit), label, heading = split_unit(span), plain(span), lower.text
        if not lower.filled:
            heading = upper.text
        elif upper.filled and parse_unit(heading) and len(heading) > 1:
            heading = f"{span} ({heading.strip('()[] ')})"
        elif label in SETUP or "batch" in label:
            heading = f"{heading} {span}"
        else:
            if (names_orders(label) or names_stations(label)) and (
                heading.isdecimal() or len(heading) == 1
            ):
                heading = f"{name} {heading}"  # "Machine" above "1"
            if unit != Unit() and split_unit(heading)[1] == Unit():
                heading += f" ({unit})"
        joined.append(lower._replace(value=heading))
    return joined
