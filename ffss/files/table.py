"""The one tidy table that every layout yields. Its cells are not yet read as numbers."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..model.errors import InputError
from .cells import EMPTY, is_date, is_number
from .grid import letters, text
from .units import Unit, split_unit
from .words import plain


class Cell(NamedTuple):
    """What was typed, and where, so that a message can point at it in any layout."""

    value: object
    row: int
    column: int | None = None  # from 0; a benchmark file has none
    title: str = ""  # the heading above it

    @property
    def text(self) -> str:
        """The cell as its author sees it."""
        return text(self.value)

    @property
    def filled(self) -> bool:
        """Whether the cell holds more than a dash."""
        return self.value not in EMPTY

    @property
    def place(self) -> str:
        """Such as "row 4, column F ('Print')"."""
        if self.column is None:
            return f"row {self.row}"
        title = f" ({self.title!r:.60})" if self.title else ""
        return f"row {self.row}, column {letters(self.column)}{title}"

    def line(self, kind: str) -> str:
        """Its "row" or its "column", such as "row 4"."""
        return f"row {self.row}" if kind == "row" else f"column {letters(self.column or 0)}"


class Column:
    """A heading, and a cell for each order."""

    def __init__(self, heading: Cell, cells: Iterable[Cell]) -> None:
        self.heading, self.cells = heading, list(cells)
        self.name, self.unit = split_unit(heading.text)
        self.label = plain(heading.value)
        self.guessed = False  # whether its role was taken from a less usual heading

    def __str__(self) -> str:
        return (
            f"{self.heading.text!r:.60}" if self.heading.text else letters(self.heading.column or 0)
        )

    def holds_numbers(self) -> bool:
        """Whether half of its filled cells, or more, look like numbers or durations."""
        return _mostly([is_number(cell.value) for cell in self.cells if cell.filled])

    def holds_dates(self) -> bool:
        """Whether half of its filled cells, or more, look like calendar dates."""
        return _mostly([is_date(cell.value) for cell in self.cells if cell.filled])


@dataclass
class Station:
    """A station's processing times, and whatever else the file says about it."""

    name: str
    times: Column
    machines: Cell | None = None
    setup: Cell | None = None
    setups: Column | None = None  # where they differ from order to order
    batch: Column | None = None


@dataclass
class Table:
    """Orders by stations. `roles` may hold the columns due, release, weight and quantity."""

    source: str
    orders: Column
    stations: list[Station] = field(default_factory=list)
    roles: dict[str, Column] = field(default_factory=dict)
    unit: Unit = Unit()  # for stations that name none, from a title such as "Times in minutes"
    setup_unit: str | None = None
    delimiter: str = ""
    line: str = "row"  # what an order is in the file
    typed: bool = True  # by a person, and not made by a benchmark's generator
    notices: list[str] = field(default_factory=list)

    @property
    def across(self) -> str:
        """What a station is in the file."""
        return "column" if self.line == "row" else "row"

    def error(self, cell: Cell, problem: str) -> InputError:
        """The error about one place."""
        return InputError(f"{self.source}, {cell.place}: {problem}")

    def wrong(self, cell: Cell, problem: str) -> InputError:
        """The error about what one cell holds."""
        return self.error(
            cell, f"found {repr(cell.text[:60]) if cell.text else 'nothing'}, {problem}"
        )


def listed(items: Iterable[object], most: int = 12) -> str:
    """Items for a message, with a count in place of the last ones if there are many."""
    words = list(map(str, items))
    if len(words) > most:
        words[most - 1 :] = [f"and {len(words) - most + 1} more"]
    return ", ".join(words)


def _mostly(answers: list[bool]) -> bool:
    return any(answers) and 2 * sum(answers) >= len(answers)
