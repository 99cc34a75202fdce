"""A header and the rows under it, on their way to the tidy table."""

from dataclasses import dataclass

from ..table import Cell, Column, Table
from ..units import Unit


@dataclass
class Sheet:
    """All rows are as long as the header, and begin with their name."""

    source: str
    header: list[Cell]
    rows: list[list[Cell]]
    unit: Unit  # from a title such as "Times in minutes"
    delimiter: str
    notices: list[str]
    line: str = "row"  # what one of `rows` is in the file

    def columns(self, rows: list[list[Cell]] | None = None) -> list[Column]:
        """The columns of all rows, or of these."""
        rows = self.rows if rows is None else rows
        return [Column(title, (row[c] for row in rows)) for c, title in enumerate(self.header)]

    def table(self, orders: Column) -> Table:
        """A table of these orders, with no stations yet."""
        return Table(
            self.source,
            orders,
            unit=orders.unit if orders.unit.time else self.unit,  # a corner such as "Job (min)"
            delimiter=self.delimiter,
            line=self.line,
            notices=self.notices,
        )


def counts_up(values: list[str]) -> bool:
    """Whether these are 1, 2, 3, ... or 0, 1, 2, ..."""
    return any(values == [str(k + first) for k in range(len(values))] for first in (0, 1))
