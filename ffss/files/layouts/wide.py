"""The shop's own layout: a row per order, a column per station, rows for machines and setup."""

import re

import numpy as np

from ...model.errors import InputError
from ..cells import Numbers
from ..table import Cell, Column, Station, Table, listed
from ..units import split_unit
from ..words import (
    MACHINES,
    MACHINES_TOO,
    ROLES,
    SETUP,
    SETUP_TOO,
    TOTAL,
    is_fact,
    is_result,
    plain,
)
from .extras import attach, is_extra
from .roles import note_ignored, second, take_roles
from .sheet import Sheet


def from_orders(sheet: Sheet) -> Table:
    """Sort the columns into stations, what belongs to them, what describes an order, and others."""
    machines = _special_row(sheet, "machines", MACHINES, MACHINES_TOO)
    setup = _special_row(sheet, "setup", SETUP, SETUP_TOO)
    names, *columns = sheet.columns(_order_rows(sheet, [machines, setup]))
    counts = dict(zip(columns, machines[1:] if machines else []))
    setups = dict(zip(columns, setup[1:] if setup else []))
    table = sheet.table(names)
    if setup:
        table.setup_unit = split_unit(setup[0].text)[1].time

    counted = [c for c in counts if counts[c].filled and counts[c].text not in ("0", "0.0")]
    extras = [c for c in columns if is_extra(c, columns, c in counted)]
    columns = [column for column in columns if column not in extras]
    claimed = [c for c in columns if c in counted or _is_marked(c, counts, setups)]
    take_roles(table, [column for column in columns if column not in claimed])
    columns = [column for column in columns if column not in table.roles.values()]
    if machines:
        stations = [column for column in claimed if not _is_remarks(column, counts[column])]
        for total in _totals(table, stations):
            stations.remove(total)
            columns.remove(total)
    else:
        stations = [c for c in columns if c in claimed or _looks_like_station(c, columns)]
    _add_stations(table, stations, counts, setups)
    ignored = [column for column in columns if column not in stations]
    ignored += [c for c in extras if not attach(table, c, ignored, counts)]

    if not table.stations and names.cells:
        if machines:
            problem = "found no numbers in this row; give the number of machines under each station"
            raise table.error(machines[0], problem)
        problem = (
            f"found no times beside these names, only {listed(sheet.columns([])[1:]) or 'nothing'}"
        )
        raise table.error(names.heading, f"{problem}; add the times at each station")
    if not machines:
        table.notices.append(
            f"Found no {sheet.line} 'machines', so these are read as stations of one machine each: "
            f"{listed((station.name for station in table.stations), 30)}."
        )
    note_ignored(table, ignored)
    return table


def _special_row(sheet: Sheet, name: str, words: set[str], others: re.Pattern) -> list[Cell] | None:
    labels = [plain(row[0].value) for row in sheet.rows]
    found = [row for row, label in zip(sheet.rows, labels) if label in words]
    if len(found) > 1:
        raise InputError(
            f"{sheet.source}, {found[1][0].place}: found a second '{name}' {sheet.line}, "
            f"after {found[0][0].place}; keep one"
        )
    if not found:
        dated = [c for c, title in enumerate(sheet.header) if plain(title.value) in ROLES["due"]]
        alike = [row for row, label in zip(sheet.rows, labels) if others.fullmatch(label)]
        found = [row for row in alike if not any(row[c].filled for c in dated)]  # no order, then
        if len(found) != 1:
            return None
        sheet.notices.append(f"{found[0][0].text!r:.60} is read as the '{name}' {sheet.line}.")
    return found[0]


def _order_rows(sheet: Sheet, special: list[list[Cell] | None]) -> list[list[Cell]]:
    rows = []
    for row in sheet.rows:
        if any(row is other for other in special):
            continue
        if re.fullmatch("machine (no|nr|number|id|name|code)s?", plain(row[0].value)):
            sheet.notices.append(f"Ignored {row[0].text!r:.60}, which only names the machines.")
        else:
            rows.append(row)
    return rows


def _is_marked(column: Column, *rows: dict[Column, Cell]) -> bool:
    """Whether the machines or setup row claims a column as a station."""
    if any(column.label in words for words in ROLES.values()):
        return False
    return any(column in row and row[column].filled for row in rows)


def _is_remarks(column: Column, count: Cell) -> bool:
    """A column of text, such as comments, may have some in the machines row too."""
    return not any(re.match(r"[\d=]", cell.text) for cell in [count, *column.cells])


def _looks_like_station(column: Column, columns: list[Column]) -> bool:
    label = column.label
    if not column.holds_numbers() or is_result(label) or label in SETUP:
        return False
    if not label:  # an index, or a station whose name is missing
        return any(
            other.holds_numbers() and other.label for other in columns[: columns.index(column)]
        )
    return bool(column.unit.time) or not (is_fact(label) or label in MACHINES)


def _totals(table: Table, columns: list[Column]) -> list[Column]:
    """A row sum that was filled down has a number of machines too, but is no station."""
    totals = [c for c in columns if TOTAL.fullmatch(c.label) or c.label.startswith("total ")]
    others = [column for column in columns if column not in totals]
    if not totals or not others:
        return []
    numbers = Numbers((cell.value for c in columns for cell in c.cells), table.delimiter)
    try:
        values = {c: [numbers.read(x.value, "hours") or 0 for x in c.cells] for c in columns}
    except ValueError:
        return []  # the validator names the cell
    sums = np.sum([values[column] for column in others], axis=0)
    dropped = [column for column in totals if np.allclose(values[column], sums, rtol=0.02)]
    for column in dropped:
        table.notices.append(
            f"{column} holds the sums of the stations' times, so it is no station."
        )
    return dropped


def _add_stations(
    table: Table, columns: list[Column], counts: dict[Column, Cell], setups: dict[Column, Cell]
) -> None:
    seen: dict[str, Column] = {}
    for column in columns:
        if not column.label:
            raise table.error(column.heading, "found no name for this station; give it one")
        if seen.setdefault(column.label, column) is not column:
            raise second(table, seen[column.label], column)
        table.stations.append(Station(column.name, column, counts.get(column), setups.get(column)))
