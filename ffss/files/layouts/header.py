"""Where in a grid the table is: its header, under any titles."""

import re
from typing import TypeGuard

from ...model.errors import InputError
from ..cells import EMPTY, is_number
from ..grid import Grid, text
from ..table import Cell
from ..units import Unit, split_unit
from ..words import (
    MACHINES,
    ORDER,
    SETUP,
    names_orders,
    names_stations,
    plain,
)
from .names import name_column
from .sheet import Sheet, counts_up

MOST_TITLES = 200  # rows above the header
MOST_CELLS = 21_000_000
EXAMPLE = "such as 'order,due,Saw,Paint' (ffss template writes an example)"


def find_sheet(grid: Grid) -> Sheet:
    """Cut off titles and empty columns, and put the names first."""
    if not grid.rows:
        raise InputError(f"{grid.source}: found nothing in it; it needs a table {EXAMPLE}")
    top, names = by_machines_row(grid) or (_by_shape(_with_corner(grid)), None)
    for number, cells in grid.rows.items():
        if number < top and sum(map(is_number, cells)) > 1:
            grid.notices.append(f"Ignored the numbers in row {number}, above the header.")
            break
    # A row of nothing but dashes is as good as empty.
    numbers = [
        top,
        *(n for n, cells in grid.rows.items() if n > top and any(c not in EMPTY for c in cells)),
    ]
    used = {c for number in numbers for c, cell in enumerate(grid.rows[number]) if cell != ""}
    if len(numbers) * len(used) > MOST_CELLS:
        raise InputError(f"{grid.source}: over the limit of {MOST_CELLS:,} cells; split the file")
    titles = {c: text(grid.cell(top, c)) for c in sorted(used)}
    header, *rows = (
        [Cell(grid.cell(number, c), number, c, title) for c, title in titles.items()]
        for number in numbers
    )
    sheet = Sheet(
        grid.source, header, rows, _unit_in_titles(grid, top), grid.delimiter, grid.notices
    )
    first = name_column(sheet) if names is None else list(titles).index(names)
    for k, row in enumerate([header, *rows]):
        row.insert(0, Cell(k or "", row[0].row) if first is None else row.pop(first))
    if first is None:
        sheet.notices.append("Found no column of names, so the rows are numbered from 1.")
    _refuse_shifted_rows(grid, sheet)
    return sheet


def by_machines_row(grid: Grid) -> tuple[int, int] | None:
    """The header's row and the column of the names, if a row counts the machines."""
    rows = grid.rows
    top = list(rows)[:MOST_TITLES]
    titles = [
        (number, column)
        for number in top
        for column, cell in enumerate(rows[number])
        if _is_text(cell) and plain(cell) in ORDER and _filled(rows[number]) > 1
    ]
    for number, cells in rows.items():
        for column, cell in enumerate(cells[:20]):
            if not (_is_text(cell) and "machine" in cell.casefold() and plain(cell) in MACHINES):
                continue
            counts = [c for c, count in enumerate(cells) if is_number(count)]
            above = [n for n, c in titles if c == column and n < number]
            if counts and above:
                return max(above, key=lambda n: _filled(rows[n])), column
            # Under a heading that we do not know: the first row that names every station.
            naming = [n for n in top if n < number and all(grid.cell(n, c) != "" for c in counts)]
            if counts and naming:
                ordered = any(grid.cell(number, c) != "" for n, c in titles if n == naming[0])
                is_operation = ordered and names_stations(plain(grid.cell(naming[0], column)))
                if not is_operation:  # at a station that is called "Machine"
                    return naming[0], column
    return None


def _with_corner(grid: Grid) -> Grid:
    """Some programs write no cell at all above the names: "M1,M2" and then "J1,4,7"."""
    top, *below = grid.rows
    header, names = grid.rows[top], [grid.rows[number][0] for number in below]
    one_short = {grid.widths[number] for number in below} == {grid.widths[top] + 1}
    if (
        one_short
        and all(re.fullmatch(r"[^\W\d]+ ?\d+", text(cell)) for cell in header)
        and not any(map(is_number, names))
    ):
        header.insert(0, "")
        grid.widths[top] += 1
    return grid


def _by_shape(grid: Grid) -> int:
    """The first row that spans the columns of numbers, or the headings just above it."""
    rows, numbers = grid.rows, list(grid.rows)
    lower = [rows[number] for number in numbers[len(numbers) // 2 :][:200]]
    first = min(c for row in lower for c, cell in enumerate(row) if cell != "")
    numeric = {c for row in lower for c, cell in enumerate(row) if is_number(cell)} - {first}
    top = [n for n in numbers[:MOST_TITLES] if _filled(rows[n][first + 1 :])]
    labelled = [n for n in top if _has_corner(rows[n])]
    if not top or not (numeric or labelled):
        if len(rows) == 1:
            lack = "no header with orders under it"
        elif top:
            lack = "no numbers in it"
        else:
            lack = "only one column (commas, semicolons or tabs must separate the cells)"
        raise InputError(f"{grid.source}: found {lack}; it needs a table {EXAMPLE}")

    def holds_times(n: int) -> bool:
        """Headings may be numbers too, under a telling corner or if they count up."""
        values = [text(grid.cell(n, c)) for c in sorted(numeric) if is_number(grid.cell(n, c))]
        is_first_order = bool(re.search(r"\D\d+$", text(grid.cell(n, first))))  # "J1,1,2,3"
        numbering = (
            len(values) > 1 and counts_up(values) and n == spanning[0] and not is_first_order
        )
        return bool(values) and not numbering and not _has_corner(rows[n][: first + 2])

    spanning = [n for n in top if all(grid.cell(n, c) != "" for c in numeric)] or top
    # A line such as "Plant,1000" may span a narrow table too.
    worded = [n for n in spanning if n in labelled and not any(map(is_number, rows[n]))]
    found = (worded or spanning)[0]
    above = [n for n in top if n < found and not holds_times(n)]
    nameless = grid.cell(found, first) == ""
    if above and not worded and (above[-1] in labelled if nameless else holds_times(found)):
        is_lower = grid.cell(above[-1], first) == "" and len(above) > 1 and above[-2] in labelled
        return above[-2] if is_lower else above[-1]  # a header may have two rows
    if holds_times(found) and not nameless:
        raise InputError(
            f"{grid.source}, row {found}: found times where the header belongs; "
            f"add a row of headings above it, {EXAMPLE}"
        )
    return found


def _unit_in_titles(grid: Grid, top: int) -> Unit:
    """The unit that a title such as "Processing times (min)" or "All times in minutes" names."""
    for number in [number for number in grid.rows if number < top]:
        for cell in filter(_is_text, grid.rows[number]):
            for part in re.split("[;,]", cell):
                if re.search(r"\b(times?|durations?|units?)\b", part, re.IGNORECASE):
                    unit = split_unit(part.strip(" ."))[1]
                    if unit.time and not re.search(r"\d ?[a-z]+\W*$|due|lead", part.lower()):
                        return unit
    return Unit()


def _refuse_shifted_rows(grid: Grid, sheet: Sheet) -> None:
    """An unquoted 1,5 in a comma-separated file pushes the rest of its row to the right."""
    if grid.delimiter != "," or not sheet.rows:
        return
    special = {row[0].row for row in sheet.rows if plain(row[0].value) in MACHINES | SETUP}
    special |= {row[0].row for row in sheet.rows[:1] if not row[0].filled}
    usual = max(grid.widths[number] for number in {sheet.header[0].row, *special})
    orders = [row[0].row for row in sheet.rows if row[0].row not in special]
    narrowest = min((grid.widths[number] for number in orders), default=0)
    for number in orders:
        extra = [text(cell) for cell in grid.rows[number][usual:]]
        uneven = grid.widths[number] > max(usual, narrowest)
        if any(re.fullmatch(r"[\d.]+", cell) for cell in extra) or (uneven and not extra):
            raise InputError(
                f"{grid.source}, {Cell('', number, usual).place}: found {grid.widths[number]} "
                f"cells where the header has {usual}; write 1.5 for 1,5, put text with commas "
                'in "quotes", or remove extra cells'
            )


def _has_corner(cells: list[object]) -> bool:
    """Whether a row has a heading such as "Job", "Machine" or "Job/Machine"."""
    labels = [re.split(r" ?[/\\] ?", plain(cell))[0] for cell in cells if _is_text(cell)]
    return any(names_orders(label) or names_stations(label) or label == "index" for label in labels)


def _is_text(cell: object) -> TypeGuard[str]:
    return isinstance(cell, str) and cell != ""


def _filled(cells: list[object]) -> int:
    return sum(cell != "" for cell in cells)
