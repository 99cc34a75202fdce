"""Where things are in a shop's table: the header, the special rows, and what each column holds."""

import re
import unicodedata
from typing import Any

from ..model.errors import InputError
from ..model.shop import MAX_STATIONS
from .cells import EMPTY, UNITS
from .grid import Grid, letters, text

ORDER = {
    f"{noun} {tag}".strip()
    for noun in ("order", "orders", "job", "jobs", "work order", "")
    for tag in ("", "id", "no", "nr", "number", "name")
} - {""}
ROLES = {
    "due": {"due", "due date", "duedate", "due dates", "due time", "due by", "due at", "deadline"},
    "release": {"release", "release date", "release time", "released", "ready", "ready time",
                "arrival", "earliest start"},
    "weight": {"weight", "weights"},
}  # fmt: skip
MACHINES = {"machines", "machine", "machine count", "number of machines", "no of machines"}
SETUP = {"setup", "setups", "set up", "setup time", "setup times", "set up time", "changeover"}
_UNIT = re.compile(r"(.+?)\s*[(\[](?:in )?\s*([\w:]+)\s*[)\]]", re.DOTALL)
_BATCH = re.compile(r"(.+) batch(?: time)?|batch(?: time)? (.+)")


def split_unit(cell: Any) -> tuple[str, str | None]:
    """Take "Saw (h)" apart into "Saw" and "hours"."""
    label = text(cell)
    match = _UNIT.fullmatch(label) if label.endswith((")", "]")) and len(label) < 200 else None
    unit = UNITS.get(match[2].lower()) if match else None
    return (match[1], unit) if match and unit else (label, None)


def plain(cell: Any) -> str:
    """A label without its unit, case, stray spaces and punctuation."""
    label = unicodedata.normalize("NFKC", split_unit(cell)[0])
    label = re.sub(r"(?<=[a-z])(?=(Date|Time|ID|Id|No|Number|Name|Batch)$)", " ", label)
    return " ".join(re.sub(r"[-_.:#*\"]", " ", label).casefold().split())


def is_label(cell: str) -> bool:
    """Whether a cell is one of the words that mark a shop's table."""
    return any(plain(cell.strip()) in words for words in (ORDER, MACHINES, *ROLES.values()))


class Layout:
    """The structure of a grid. Rows go by their number, columns count from 0."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.notices: list[str] = []
        self.header, self.order = self._find_header()
        below = [row for row in grid.rows if row > self.header]
        machines = self._find_row(below, MACHINES, "machines")
        self.setup = self._find_row(below, SETUP, "setup")
        if machines is None:
            raise self.error(
                self.header, self.order, "found no row named 'machines' in this column; add one "
                "under the header, with the number of machines under each station",
            )  # fmt: skip
        self.machines = machines
        self.orders = [row for row in below if row not in (self.machines, self.setup)]
        self.stations: dict[str, int] = {}
        self.batches: dict[int, int] = {}  # by the column of their station
        self.roles: dict[str, int] = {}
        self._sort_columns(max(len(grid.rows[row]) for row in [self.header, *below]))
        self.unit = self._find_unit()

    def title(self, column: int) -> str:
        """The header of a column, as typed."""
        return text(self.grid.cell(self.header, column))

    def place(self, row: int, column: int) -> str:
        """Where a cell is, for a message."""
        title = f" ({self.title(column)!r:.60})" if self.title(column) else ""
        return f"{self.grid.source}, row {row}, column {letters(column)}{title}"

    def error(self, row: int, column: int, problem: str) -> InputError:
        """The error about one cell."""
        return InputError(f"{self.place(row, column)}: {problem}")

    def _find_header(self) -> tuple[int, int]:
        """The header's row and the column of the order names."""
        rows = self.grid.rows
        titles = [
            (number, column)
            for number in list(rows)[:200]
            for column, cell in enumerate(rows[number])
            if plain(cell) in ORDER and _filled(rows[number]) > 1
        ]
        for number, cells in rows.items():
            for column in (c for c, cell in enumerate(cells[:20]) if plain(cell) in MACHINES):
                if above := [n for n, c in titles if c == column and n < number]:
                    return max(above, key=lambda n: _filled(rows[n])), column
                # Under a heading that we do not know: the first row that names every station.
                counts = [c for c, cell in enumerate(cells) if re.fullmatch(r"\d+", text(cell))]
                for n in rows:
                    if counts and n < number and all(self.grid.cell(n, c) != "" for c in counts):
                        return n, column
        if titles:
            return titles[0]
        raise InputError(
            f"{self.grid.source}: found {'no header' if rows else 'nothing in it'}; it needs "
            "a header such as 'order,due,Saw,Paint' and a row named 'machines' "
            "(ffss template writes an example)"
        )

    def _find_row(self, rows: list[int], labels: set[str], name: str) -> int | None:
        found = [row for row in rows if plain(self.grid.cell(row, self.order)) in labels]
        if len(found) > 1:
            problem = f"found a second '{name}' row, after row {found[0]}; keep one"
            raise self.error(found[1], self.order, problem)
        return found[0] if found else None

    def _sort_columns(self, width: int) -> None:
        def has(row: int | None, column: int) -> bool:
            return row is not None and self.grid.cell(row, column) not in EMPTY

        def remarks(column: int) -> bool:
            """A column of text, such as comments, may have some in the machines row too."""
            cells = (self.grid.cell(row, column) for row in [self.machines, *self.orders])
            return not any(text(cell)[:1].isdigit() or text(cell)[:1] == "=" for cell in cells)

        labels = {
            column: plain(self.title(column)) for column in range(width) if column != self.order
        }
        ignored, batches = [], {}
        for column, label in labels.items():
            role = next((role for role, words in ROLES.items() if label in words), None)
            batch = _BATCH.fullmatch(label)
            owner = batch and (batch[1] or batch[2])
            counted = has(self.machines, column) and text(
                self.grid.cell(self.machines, column)
            ) not in ("0", "0.0")
            if (
                owner
                and (not counted or owner in labels.values())
                and owner not in ("size", "no", "number", "id")
            ):
                batches[column] = owner
            elif role and not counted:
                self._claim(self.roles, role, column)
            elif (has(self.machines, column) or has(self.setup, column)) and not remarks(column):
                if not label:
                    raise self.error(
                        self.header, column, "found no name for this station; give it one"
                    )
                self._claim(self.stations, label, column)
            elif label or any(has(row, column) for row in self.orders):
                ignored.append(column)
        for column, owner in batches.items():
            if owner in self.stations:
                self._claim(self.batches, self.stations[owner], column)
                continue
            for station in (c for c in ignored if labels[c] == owner):
                problem = (
                    "found no number of machines for a station with a batch column; give it one"
                )
                raise self.error(self.machines, station, problem)
            problem = f"found batch times, but no station {owner!r}; correct or remove the column"
            raise self.error(self.header, column, problem)
        if not self.stations:
            problem = "found no numbers in this row; give the number of machines under each station"
            raise self.error(self.machines, self.order, problem)
        if len(self.stations) > MAX_STATIONS:
            raise InputError(f"{self.grid.source}: over the limit of {MAX_STATIONS} stations")
        if ignored:
            names = [repr(self.title(c)) if self.title(c) else letters(c) for c in ignored]
            self.notices.append(f"Ignored columns, with no number of machines: {', '.join(names)}.")

    def _claim(self, taken: dict[Any, int], key: Any, column: int) -> None:
        if taken.setdefault(key, column) != column:
            problem = (
                f"found the same heading as in column {letters(taken[key])}; rename or remove one"
            )
            raise self.error(self.header, column, problem)

    def _find_unit(self) -> str:
        """The unit of all times. Those without one are hours."""
        timed = [*self.stations.values(), *self.batches.values()]
        timed += [column for role, column in self.roles.items() if role != "weight"]
        units = {(self.header, c): split_unit(self.title(c))[1] or "hours" for c in sorted(timed)}
        if self.setup and (unit := split_unit(self.grid.cell(self.setup, self.order))[1]):
            units[self.setup, self.order] = unit
        (_, first), unit = next(iter(units.items()))
        for (row, column), other in units.items():
            if other != unit:
                raise self.error(
                    row, column, f"found {other} here, but {unit} in column {letters(first)}; "
                    "give all times in one unit, and name it in every heading unless it is hours",
                )  # fmt: skip
        return unit


def _filled(cells: list[Any]) -> int:
    return sum(cell != "" for cell in cells)
