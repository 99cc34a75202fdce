"""From the tidy table to a Shop, or to one message about the first cell that is wrong."""

import datetime as dt
import unicodedata

import numpy as np

from ..model.calendar import Calendar
from ..model.errors import InputError
from ..model.shop import MAX_MACHINES, MAX_ORDERS, MAX_STATIONS, Shop
from .cells import UNCOMPUTED
from .dates import moment
from .deadlines import find_dates
from .grid import Uncomputed
from .quantities import Quantities
from .table import Cell, Station, Table, listed
from .words import TOTAL, plain


def to_shop(table: Table, calendar: Calendar | None, date_order: str | None) -> Shop:
    """Read and check every cell. What was assumed is added to the table's notices."""
    _check_size(table)
    names = _names(table)
    dates = find_dates(table, calendar, date_order)
    read = Quantities(table, calendar, set(dates))
    machines = [_machines(table, read, station) for station in table.stations]
    processing = np.column_stack([read.work(s.times, is_processing=True) for s in table.stations])
    idle = np.flatnonzero(~processing.any(axis=1))
    if len(idle):
        problem = f"found {names[idle[0]]!r:.60} with no time at any station"
        raise table.error(
            table.orders.cells[idle[0]], f"{problem}; give it one or remove the {table.line}"
        )

    due, release = _deadlines(table, read, dates, calendar)
    batch = _batches(table, read, processing)
    setups = np.column_stack([read.work(s.setups) for s in table.stations]) * (processing > 0)
    setup = [read.setup(station) for station in table.stations]
    weight = np.nan_to_num(read.column(table.roles.get("weight")), nan=1)
    try:
        shop = Shop(
            processing + setups,
            machines,
            due=due,
            setup=setup,
            batch=np.where(batch > 0, batch + setups, 0),
            release=release,
            weight=weight,
            orders=names,
            stations=[station.name for station in table.stations],
        )
    except InputError as error:
        raise InputError(f"{table.source}: {error}") from None
    shop.calendar = calendar
    shop.due_dates = {names[j]: day for j, day in _dates_of(table, "due", dates).items()}
    shop.missing_due = _missing_due(table, due)
    _tell(table, read, bool(setups.any()))
    return shop


def _check_size(table: Table) -> None:
    if len(table.stations) > MAX_STATIONS:
        raise InputError(f"{table.source}: over the limit of {MAX_STATIONS} stations")
    if len(table.orders.cells) > MAX_ORDERS:
        raise InputError(f"{table.source}: over the limit of {MAX_ORDERS:,} orders; split the file")
    if not table.orders.cells:
        raise InputError(f"{table.source}: found no orders; add a {table.line} for each")


def _names(table: Table) -> list[str]:
    seen: dict[str, Cell] = {}
    line = table.line
    for cell in table.orders.cells:
        if isinstance(cell.value, Uncomputed):
            raise table.wrong(cell, UNCOMPUTED)
        if cell.value == "":
            raise table.wrong(cell, f"so this {line} has no name; name it or remove it")
        if TOTAL.fullmatch(plain(cell.value)):
            raise table.wrong(cell, f"a totals {line}; remove it, or rename the order")
        first = seen.setdefault(unicodedata.normalize("NFC", cell.text), cell)
        if first is not cell:
            raise table.wrong(cell, f"a duplicate of {first.line(line)}; rename or remove one")
    return [cell.text for cell in table.orders.cells]


def _machines(table: Table, read: Quantities, station: Station) -> float:
    if station.machines is None:
        return 1
    count = read.number(station.machines, signed=True)
    if not float(count).is_integer() or not 1 <= count <= MAX_MACHINES:
        problem = f"but a station needs a whole number of machines; write 1 to {MAX_MACHINES}"
        raise table.wrong(station.machines, problem)
    return count


def _deadlines(
    table: Table, read: Quantities, dates: dict[Cell, dt.date], calendar: Calendar | None
) -> tuple[np.ndarray, np.ndarray]:
    """Due and release times. A whole day is due at its end, and released at its beginning."""
    due = read.column(table.roles.get("due"), signed=True)
    release = read.column(table.roles.get("release"))
    for role, times in ("due", due), ("release", release):
        days = _dates_of(table, role, dates)
        if calendar and days:
            moments = [moment(day, ending=role == "due") for day in days.values()]
            times[list(days)] = calendar.hours(moments)
    return due, np.fmax(release, 0)


def _dates_of(table: Table, role: str, dates: dict[Cell, dt.date]) -> dict[int, dt.date]:
    cells = table.roles[role].cells if role in table.roles else []
    return {j: dates[cell] for j, cell in enumerate(cells) if dates and cell in dates}


def _batches(table: Table, read: Quantities, processing: np.ndarray) -> np.ndarray:
    """Batch times. Pieces that travel together are also worked on together where they arrive."""
    batch = np.zeros(processing.shape)
    arriving = np.zeros(len(processing))  # the share of each order that one arriving batch is
    for s, station in enumerate(table.stations):
        visits, leaving = processing[:, s] > 0, np.zeros(len(processing))
        if station.batch and station.batch.unit.pieces:
            pieces = np.nan_to_num(read.column(station.batch)) * visits
            quantity = read.pieces(station.batch, pieces > 0)
            leaving = np.minimum(pieces / np.where(pieces > 0, quantity, 1), 1)
            own = leaving * processing[:, s]
        else:
            own = read.work(station.batch)
        batch[:, s] = np.where(own > 0, own, arriving * processing[:, s])
        arriving = np.where(visits, leaving, arriving)
    return batch


def _has_empty_batch(read: Quantities, station: Station) -> bool:
    if station.batch is None:
        return False
    return bool(((read.column(station.batch) == 0) & (read.column(station.times) > 0)).any())


def _missing_due(table: Table, due: np.ndarray) -> str:
    """The message for a search that needs a due date which the file lacks."""
    advice = "or choose the objective makespan"
    if "due" not in table.roles:
        return f"{table.source}: found no due dates; add a column 'due', {advice}"
    missing = [cell for cell, value in zip(table.roles["due"].cells, due) if np.isnan(value)]
    return str(table.error(missing[0], f"found no due date; give one, {advice}")) if missing else ""


def _tell(table: Table, read: Quantities, has_setups: bool) -> None:
    notices = table.notices
    for role, column in table.roles.items():
        if column.guessed:
            notices.append(f"{column} is read as '{role}'.")
    if quantity := table.roles.get("quantity"):
        if read.used_pieces:
            notices.append(f"The number of pieces in each order is taken from {quantity}.")
        else:
            notices.append(
                f"Ignored {quantity}: each time is read as that of a whole order. "
                "For times per piece, write headings such as 'Saw (min/pc)'."
            )
    if any(_has_empty_batch(read, station) for station in table.stations):
        notices.append("A batch of 0 is read as none: the order moves on as a whole.")
    if has_setups:
        names = listed(station.name for station in table.stations if station.setups)
        notices.append(f"Each order's own setup time is added to its processing time at {names}.")
    if examples := listed(map(repr, read.numbers.converted.values())):
        notices.append(
            f"Times such as {examples} are converted; a bare number is in its column's unit."
        )
