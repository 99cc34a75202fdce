"""The ways in which people arrange a shop's data. Each leads to the one tidy table."""

from ..grid import Grid
from ..table import Table
from .header import find_sheet
from .long import from_operations, lists_operations
from .paired import unpair
from .subheadings import join_subheadings
from .turned import orders_as_rows
from .wide import from_orders


def to_table(grid: Grid, rows: str | None) -> Table:
    """The tidy table in a grid. `rows` says whether its rows are "orders" or "stations"."""
    sheet = unpair(join_subheadings(find_sheet(grid)))
    if lists_operations(sheet):
        return from_operations(sheet)
    return from_orders(orders_as_rows(sheet, rows))
