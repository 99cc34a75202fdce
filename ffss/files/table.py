"""From the cells of a table to a Shop, or to one message about the first cell that is wrong."""

import re
import unicodedata

import numpy as np

from ..model.errors import InputError
from ..model.shop import MAX_MACHINES, MAX_VALUE, Shop
from .cells import UNCOMPUTED, Numbers
from .grid import Grid, Uncomputed, text
from .layout import Layout, plain, split_unit

TOTALS = re.compile(r"((grand|sub) ?)?totals?( hours| time)?|sum|summe|gesamt|totaal|totale|σ|∑")


def to_shop(grid: Grid) -> Shop:
    """Interpret a grid."""
    table = _Table(grid)
    stations, rows = list(table.stations.values()), table.orders
    machines = [table.machine_count(column) for column in stations]
    setup = [table.setup and table.number(table.setup, column) or 0 for column in stations]
    if not rows:
        raise InputError(f"{grid.source}: found no orders; add a row for each under the header")
    table.refuse_shifted_rows()
    names = table.names()
    processing = np.column_stack([table.column(column, 0) for column in stations])
    batch = np.column_stack([table.column(table.batches.get(c), np.nan) for c in stations])
    due = table.column(table.roles.get("due"), np.nan, signed=True)
    release = table.column(table.roles.get("release"), 0)
    weight = table.column(table.roles.get("weight"), 1, time=False)

    for j in np.flatnonzero(~processing.any(axis=1)):
        problem = (
            f"found {names[j]!r:.60} with no time at any station; give it one or remove the row"
        )
        raise table.error(rows[j], table.order, problem)
    notices = grid.notices + table.notices
    if len(rows) > 2 and np.allclose(processing[-1], processing[:-1].sum(axis=0)):
        problem = f"found {names[-1]!r:.60}, whose times are the totals of the rows above"
        if np.isnan(due[-1]) and not np.isnan(due[:-1]).all():
            raise table.error(rows[-1], table.order, f"{problem}; remove the row")
        notices.append(f"Row {rows[-1]}: {problem}. It is scheduled as an order.")
    if ((batch == 0) & (processing > 0)).any():
        notices.append("A batch time of 0 is read as none: the order moves on as a whole.")
    if table.unit != "hours":
        notices.append(f"All times are in {table.unit}.")

    missing_due = ""
    for j in np.flatnonzero(np.isnan(due))[:1]:
        advice = "or choose the objective makespan"
        if "due" in table.roles:
            missing_due = (
                f"{table.place(rows[j], table.roles['due'])}: found no due date; give one, {advice}"
            )
        else:
            missing_due = (
                f"{grid.source}, row {table.header}: found no column 'due'; add one, {advice}"
            )
    try:
        shop = Shop(
            processing,
            machines,
            due=due,
            setup=setup,
            batch=batch,
            release=release,
            weight=weight,
            orders=names,
            stations=[split_unit(table.title(column))[0] for column in stations],
        )
    except InputError as error:
        raise InputError(f"{grid.source}: {error}") from None
    shop.notices, shop.missing_due = tuple(notices), missing_due
    return shop


class _Table(Layout):
    """A layout that can read its cells."""

    def __init__(self, grid: Grid) -> None:
        super().__init__(grid)
        columns = [*self.stations.values(), *self.batches.values(), *self.roles.values()]
        cells = (grid.cell(row, c) for row in grid.rows if row > self.header for c in columns)
        self.numbers = Numbers(cells, grid.delimiter, self.unit)

    def wrong(self, row: int, column: int, problem: str) -> InputError:
        cell = text(self.grid.cell(row, column))
        return self.error(row, column, f"found {repr(cell[:60]) if cell else 'nothing'}, {problem}")

    def number(
        self, row: int, column: int, signed: bool = False, time: bool = True
    ) -> float | None:
        try:
            value = self.numbers.read(self.grid.cell(row, column), time)
        except ValueError as error:
            raise self.wrong(row, column, str(error)) from None
        if value is not None and value < 0 and not signed:
            raise self.wrong(row, column, "which is negative; write 0 or more")
        if value is not None and abs(value) > MAX_VALUE:
            raise self.wrong(row, column, f"over the limit of {MAX_VALUE:,.0f}; use a larger unit")
        return value

    def column(
        self, column: int | None, blank: float, signed: bool = False, time: bool = True
    ) -> np.ndarray:
        if column is None:
            return np.full(len(self.orders), float(blank))
        values = (self.number(row, column, signed, time) for row in self.orders)
        return np.array([blank if value is None else value for value in values], dtype=float)

    def machine_count(self, column: int) -> float:
        count = self.number(self.machines, column, signed=True, time=False)
        if count is None or not count.is_integer() or not 1 <= count <= MAX_MACHINES:
            problem = f"but a station needs a whole number of machines; write 1 to {MAX_MACHINES}"
            raise self.wrong(self.machines, column, problem)
        return count

    def names(self) -> list[str]:
        seen: dict[str, int] = {}
        for row in self.orders:
            cell = self.grid.cell(row, self.order)
            if isinstance(cell, Uncomputed):
                raise self.wrong(row, self.order, UNCOMPUTED)
            if cell == "":
                raise self.wrong(row, self.order, "so this row has no name; name it or remove it")
            if TOTALS.fullmatch(plain(cell)):
                raise self.wrong(row, self.order, "a totals row; remove it, or rename the order")
            first = seen.setdefault(unicodedata.normalize("NFC", text(cell)), row)
            if first != row:
                raise self.wrong(
                    row, self.order, f"a duplicate of row {first}; rename or remove one"
                )
        return [text(self.grid.cell(row, self.order)) for row in self.orders]

    def refuse_shifted_rows(self) -> None:
        """An unquoted 1,5 in a comma-separated file pushes the rest of its row to the right."""
        if self.grid.delimiter != ",":
            return
        widths = self.grid.widths
        usual = max(widths[self.header], widths[self.machines])
        narrowest = min(widths[row] for row in self.orders)
        for row in self.orders:
            extra = [text(cell) for cell in self.grid.rows[row][usual:]]
            uneven = widths[row] > max(usual, narrowest)
            if any(re.fullmatch(r"[\d.]+", cell) for cell in extra) or (uneven and not extra):
                raise self.error(
                    row, usual, f"found {widths[row]} cells where the header has {usual}; "
                    'write 1.5 for 1,5, put text with commas in "quotes", or remove extra cells',
                )  # fmt: skip
