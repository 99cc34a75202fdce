"""A table's cells as numbers: each column in its own unit, and all of them in the shop's."""

import numpy as np

from ..model.calendar import Calendar
from ..model.shop import MAX_VALUE
from .cells import Numbers, is_number
from .table import Cell, Column, Station, Table, listed
from .units import SECONDS


class Quantities:
    """Reads the numbers of one table. `unit` is that of the shop, and of every time returned."""

    def __init__(self, table: Table, calendar: Calendar | None, dates: set[Cell]) -> None:
        self.table, self.dates = table, dates
        stations = table.stations
        columns = [c for s in stations for c in (s.times, s.batch, s.setups) if c]
        cells = [cell for c in [*columns, *table.roles.values()] for cell in c.cells]
        cells += [cell for s in stations for cell in (s.machines, s.setup) if cell]
        self.numbers = Numbers((cell.value for cell in cells), table.delimiter)
        self.used_pieces = False

        self.units = {s.times: s.times.unit.time or table.unit.time or "hours" for s in stations}
        for station in stations:
            for extra in filter(None, [station.batch, station.setups]):
                self.units.setdefault(extra, extra.unit.time or self.units[station.times])
        self.unit = "hours"
        self._settle_deadline_units()
        used = {*self.units.values(), *filter(None, [table.setup_unit])}
        if len(used) == 1 and calendar is None:
            self.unit = used.pop()
        self._tell_units(calendar)

    def number(self, cell: Cell | None, unit: str | None = None, signed: bool = False) -> float:
        """One cell, which is in `unit` if it is a time; NaN if it is empty."""
        if cell is None or (self.dates and cell in self.dates):
            return np.nan
        try:
            value = self.numbers.read(cell.value, unit)
        except ValueError as error:
            raise self.table.wrong(cell, str(error)) from None
        if value is None:
            return np.nan
        if value < 0 and not signed:
            raise self.table.wrong(cell, "which is negative; write 0 or more")
        if abs(value) > MAX_VALUE:
            raise self.table.wrong(cell, f"over the limit of {MAX_VALUE:,.0f}; use a larger unit")
        return (
            value if unit in (None, self.unit) else value * SECONDS[str(unit)] / SECONDS[self.unit]
        )

    def column(self, column: Column | None, signed: bool = False) -> np.ndarray:
        """A number per order, as it stands in its cell; NaN where there is none."""
        if column is None:
            return np.full(len(self.table.orders.cells), np.nan)
        unit = None if column.unit.pieces else self.units.get(column)
        return np.array([self.number(cell, unit, signed) for cell in column.cells])

    def work(self, column: Column | None, is_processing: bool = False) -> np.ndarray:
        """The time of each whole order, also from a time per piece or from pieces per hour."""
        values = np.nan_to_num(self.column(column))
        if column is None:
            return values
        per = column.unit.per or (self.table.unit.per if is_processing else 0)
        if column.unit.pieces and column.unit.time:
            one = SECONDS[column.unit.time] / SECONDS[self.unit]
            each = np.divide(one, values, out=np.zeros_like(values), where=values > 0)
            return each * self.pieces(column, values > 0)
        return values * self.pieces(column, values > 0) / per if per else values

    def pieces(self, asking: Column, needed: np.ndarray) -> np.ndarray:
        """Each order's quantity, which the column `asking` needs for some of them."""
        column = self.table.roles.get("quantity")
        if column is None:
            problem = "found a unit that counts pieces, but no column 'quantity'; add one"
            raise self.table.error(asking.heading, problem)
        pieces = np.array([self.number(cell) for cell in column.cells])
        missing = np.flatnonzero(needed & ~(pieces > 0))
        if len(missing):
            problem = f"but {asking} needs the number of pieces; write more than 0"
            raise self.table.wrong(column.cells[missing[0]], problem)
        self.used_pieces = True
        return np.nan_to_num(pieces)

    def setup(self, station: Station) -> float:
        """A station's setup time: in the unit of its row, or else of its column."""
        unit = self.table.setup_unit or self.units[station.times]
        return float(np.nan_to_num(self.number(station.setup, unit)))

    def _settle_deadline_units(self) -> None:
        """Due dates without a unit, beside times in minutes, may be in either.

        The readings lie far apart, so take the one that is nearer to the length of the plan.
        """
        table = self.table
        shared = {self.units[station.times] for station in table.stations}
        deadlines = [table.roles[role] for role in ("due", "release") if role in table.roles]
        self.units |= {column: column.unit.time or "hours" for column in deadlines}
        bare = [column for column in deadlines if not column.unit.time]
        if not bare or len(shared) > 1 or shared == {"hours"} or self.dates:
            return
        latest = np.nan_to_num([self.column(column, signed=True) for column in bare]).max()
        work = np.array([self.work(station.times, True) for station in table.stations])
        machines = np.fmax([self.number(s.machines, signed=True) for s in table.stations], 1)
        length = max((work.sum(axis=1) / machines).max(), work.sum(axis=0).max())
        (unit,) = shared
        halfway = length * (3600 / SECONDS[unit]) ** 0.5
        if latest <= 0 or (latest > halfway) == (SECONDS[unit] < 3600):
            self.units |= dict.fromkeys(bare, unit)

    def _tell_units(self, calendar: Calendar | None) -> None:
        table, notices = self.table, self.table.notices
        timed = {
            column: unit
            for column, unit in self.units.items()
            if any(is_number(cell.value) for cell in column.cells)
        }
        used = {*timed.values(), *filter(None, [table.setup_unit])}
        if used - {self.unit}:
            notices.append(f"Times in {listed(sorted(used - {self.unit}))} are converted to hours.")
        elif self.unit != "hours":
            notices.append(f"All times are in {self.unit}.")
        deadlines = [table.roles.get(role) for role in ("due", "release")]
        asked = [station.times for station in table.stations if not table.unit.time] + deadlines
        for unit in sorted(used) if used != {"hours"} else []:
            if bare := [c for c in asked if c and timed.get(c) == unit and not c.unit.time]:
                notices.append(
                    f"Found no unit for {listed(bare)}, and took {unit}; "
                    "if that is wrong, name it in the heading, as in 'Due (h)' or 'Saw (min)'."
                )
        long = [column for column, unit in timed.items() if SECONDS[unit] > 3600]
        if long and calendar and calendar.weekly_hours < 7 * 24:
            problem = f"found {timed[long[0]]}, whose length in working hours is not known"
            raise table.error(long[0].heading, f"{problem}; give hours, or dates")
        if long and self.unit == "hours":
            notices.append("A day is taken as 24 hours, and a week as 7 days.")
