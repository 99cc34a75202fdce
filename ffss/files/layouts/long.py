"""Tables with a row per operation, as planning systems export them: order, station, time."""

import re

from ..cells import is_number
from ..table import Column, Station, Table, listed
from ..units import Unit, parse_unit
from ..words import MACHINE, MACHINES, MACHINES_TOO, SETUP, SETUP_TOO, STATION, STEP, TIME, plain
from .roles import note_ignored, take_roles
from .routes import common_route, find_routes
from .sheet import Sheet

_BATCH = re.compile(r"(transfer )?batch time|transfer batch( size| qty)?")


def lists_operations(sheet: Sheet) -> bool:
    """Whether one column names the station, and another holds the time."""
    if any(plain(row[0].value) in MACHINES for row in sheet.rows):
        return False
    names, *columns = sheet.columns(sheet.rows[:2000])
    stations = _station_columns(names, columns)
    if not stations or not _time_columns(columns):
        return False
    repeats = len({cell.text for cell in names.cells}) < len(names.cells)
    return repeats or (len(_time_columns(columns)) == 1 and not stations[0].holds_numbers())


def from_operations(sheet: Sheet) -> Table:
    """Gather each order's rows into one, with a column per station."""
    names, *columns = sheet.columns()
    table = sheet.table(names)
    place, times = _station_columns(names, columns)[0], _time_columns(columns)[0]
    steps = [c for c in columns if _is_step(c) and c is not times]
    routes = find_routes(table, place, min(steps, key=lambda c: c is place, default=None))
    table.orders = Column(names.heading, (names.cells[min(r.values())] for r in routes.values()))

    unused = [c for c in columns if c not in (place, times, *steps)]
    units = _take(unused, [c for c in unused if _holds_units(c)])
    setup = _take(unused, [c for c in unused if c.label in SETUP or SETUP_TOO.fullmatch(c.label)])
    batch = _take(unused, [c for c in unused if _BATCH.fullmatch(c.label)])
    machines = _take(
        unused, [c for c in unused if MACHINES_TOO.fullmatch(c.label) or c.label == "machine count"]
    )
    unused = take_roles(table, unused)
    for role, column in table.roles.items():
        table.roles[role] = _pick(
            column, [_agreed(table, column, list(r.values())) for r in routes.values()]
        )
    if units and not times.unit.time:
        _name_units(times, units)
    if batch and "time" not in batch.label and not batch.unit.time:
        batch.unit = Unit(pieces=True)

    for name in common_route(table, routes, place):
        rows = [route.get(name) for route in routes.values()]
        visits = [row for row in rows if row is not None]
        station = Station(name, _pick(times, rows), batch=_pick(batch, rows) if batch else None)
        if machines:
            station.machines = machines.cells[_agreed(table, machines, visits)]
        if setup and len({setup.cells[row].value for row in visits}) == 1 and not setup.unit.per:
            station.setup, table.setup_unit = setup.cells[visits[0]], setup.unit.time
        elif setup:
            station.setups = _pick(setup, rows)
        table.stations.append(station)
    table.notices.append(
        f"Each row is read as an operation, at the station in {place} with the time in {times}. "
        f"The route is {listed((station.name for station in table.stations), 30)}."
    )
    if not machines:
        table.notices.append("Found no column 'machines', so each station has one machine.")
    note_ignored(table, unused)
    return table


def _station_columns(names: Column, columns: list[Column]) -> list[Column]:
    """The columns that could name the station, the likeliest first."""
    stations = [column for column in columns if STATION.fullmatch(column.label)]
    machines = [c for c in columns if MACHINE.fullmatch(c.label) and c.label != "machines"]
    steps = [column for column in columns if STEP.fullmatch(column.label)]
    if stations and machines:
        pairs = {(m.text, s.text) for m, s in zip(machines[0].cells, stations[0].cells) if m.filled}
        if len(pairs) > len(dict(pairs)):  # a machine at two stages: they only number the steps
            return machines
    named = sorted(stations, key=Column.holds_numbers) + machines
    named += sorted(steps, key=Column.holds_numbers)
    return named or [column for column in columns if _tells_rows_apart(column, names)]


def _tells_rows_apart(column: Column, names: Column) -> bool:
    """Whether orders repeat, each time with another of a few words in this column."""
    orders, words = ([cell.text for cell in c.cells] for c in (names, column))
    repeating = max(len(set(orders)), len(set(words))) <= len(orders) * 2 / 3
    return repeating and len(set(zip(orders, words))) == len(orders) and not column.holds_numbers()


def _time_columns(columns: list[Column]) -> list[Column]:
    named = [c for c in columns if TIME.fullmatch(c.label) and not c.holds_dates()]
    measured = [c for c in columns if c.unit.time or c.unit.per or c.label.endswith(" time")]
    others = ("due", "release", "setup", "set up", "batch", "start", "end", "ready", "arrival")
    return named or [c for c in measured if not c.label.startswith(others) and c.holds_numbers()]


def _is_step(column: Column) -> bool:
    """Whether a column numbers each order's operations."""
    numbering = STEP.fullmatch(column.label) or column.label.startswith("stage")
    return bool(numbering) and all(cell.text.isdecimal() for cell in column.cells)


def _holds_units(column: Column) -> bool:
    units = [parse_unit(value) for value in {cell.text for cell in column.cells if cell.filled}]
    is_headed = bool(re.search("unit|uom|einheit", column.label))
    return (
        is_headed
        and bool(units)
        and all(unit and unit.time and unit == Unit(unit.time) for unit in units)
    )


def _name_units(times: Column, units: Column) -> None:
    """Apply a column of units: to the heading if they agree, and else to each time."""
    named = {parse_unit(cell.text) for cell in units.cells}
    if len(named) == 1 and (unit := named.pop()):
        times.unit = times.unit._replace(time=unit.time)
        return
    for k, (cell, word) in enumerate(zip(times.cells, units.cells)):
        if is_number(cell.value):
            times.cells[k] = cell._replace(value=f"{cell.text} {word.text}".strip())


def _take(unused: list[Column], found: list[Column]) -> Column | None:
    if not found:
        return None
    unused.remove(found[0])
    return found[0]


def _pick(column: Column, rows: list[int | None]) -> Column:
    """The column with a cell per order: that of its row, or an empty one."""
    empty = column.heading._replace(value="")
    picked = Column(column.heading, (empty if row is None else column.cells[row] for row in rows))
    picked.unit, picked.guessed = column.unit, column.guessed
    return picked


def _agreed(table: Table, column: Column, rows: list[int]) -> int:
    """The first of these rows that gives a value. The others must repeat it, or be empty."""
    first, *others = [row for row in rows if column.cells[row].filled] or rows[:1]
    given = column.cells[first]
    for cell in (column.cells[row] for row in others):
        if cell.text != given.text:
            raise table.wrong(cell, f"but {given.text!r:.60} in row {given.row}; make them agree")
    return first
