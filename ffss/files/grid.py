"""A table as people typed it: cells that nobody has interpreted yet."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ..model.errors import InputError

MAX_ROWS = 500_000  # a row may be one operation
MAX_COLUMNS = 1_000


class Uncomputed(str):
    """A formula whose result the file does not hold."""


@dataclass
class Grid:
    """The rows that hold anything, by their number. Text is trimmed, and an empty cell is ""."""

    source: str
    rows: dict[int, list[Any]] = field(default_factory=dict)
    widths: dict[int, int] = field(default_factory=dict)  # before empty cells are dropped
    delimiter: str = ""
    notices: list[str] = field(default_factory=list)

    def add(self, number: int, cells: Iterable[object]) -> None:
        """Take in one row."""
        row = [
            _trim(cell) if isinstance(cell, str) else "" if cell is None else cell for cell in cells
        ]
        width = len(row)
        while row and row[-1] == "":
            row.pop()
        if len(row) > MAX_COLUMNS:
            raise InputError(
                f"{self.source}, row {number}: over the limit of {MAX_COLUMNS:,} columns"
            )
        if row:
            self.rows[number], self.widths[number] = row, width
        if len(self.rows) > MAX_ROWS:
            raise InputError(f"{self.source}: over the limit of {MAX_ROWS:,} rows; split the file")

    def cell(self, row: int, column: int) -> object:
        """The cell in a row, with columns counted from 0."""
        cells = self.rows[row]
        return cells[column] if column < len(cells) else ""


def text(cell: object) -> str:
    """A cell as its author sees it: the number 7.0 as 7."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def letters(column: int) -> str:
    """A column's name in a spreadsheet: A for 0, AA for 26."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _trim(cell: str) -> str:
    return cell.strip().strip("\ufeff\u200b").strip()
