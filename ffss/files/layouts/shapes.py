"""The layouts of public benchmark files, and how well each fits some lines of numbers."""

from itertools import accumulate, chain, islice
from typing import NamedTuple

from .lines import Line

BY_COUNT, WRAPPED, EXACT = range(3)
FEW = 10  # machines at a station, at most, in public files


class Shape(NamedTuple):
    """One way to read a file: the sizes, perhaps machine counts, the times, perhaps due dates."""

    head: int  # how many numbers come first: the sizes, and perhaps an id, a seed or bounds
    orders: int
    stations: int
    rows: str  # a row of times is one of the "orders" or of the "stations"
    counts: bool = False
    due: bool = False
    blocks: int = 1  # 2 where each time has its machine beside it, or in a block further down
    pairs: bool = False

    @property
    def first(self) -> int:
        """The position of the first time among all numbers."""
        return self.head + (self.stations if self.counts else 0)

    @property
    def size(self) -> int:
        """How many numbers the file must hold."""
        return (
            self.first
            + self.blocks * self.orders * self.stations
            + (self.orders if self.due else 0)
        )

    @property
    def width(self) -> int:
        """How many numbers a row of times holds."""
        if self.pairs:
            return 2 * self.stations
        return self.stations if self.rows == "orders" else self.orders

    def row_ends(self) -> range:
        """The positions at which the rows of times begin and end."""
        return range(
            self.first, self.first + self.blocks * self.orders * self.stations + 1, self.width
        )


def announced(lines: list[Line], rows: str | None = None) -> list[Shape]:
    """Every shape that the first numbers could announce, the more usual ones first."""
    numbers = list(islice(chain.from_iterable(line.numbers for line in lines), 3))
    n, m, third = [int(x) if x.is_integer() else 0 for x in [*numbers, 0.0, 0.0][:3]]
    opening = len(lines[0].numbers)
    makespan = [Shape(2, n, m, way, counts=True) for way in ("orders", "stations")]
    if 2 < opening <= 6 and not all(1 <= x <= FEW for x in lines[0].numbers[2:]):
        # Taillard's seed and bounds stand where machine counts would.
        makespan = [] if any(line.above for line in lines[:2]) else makespan[:1]
    tardiness = [Shape(3, m, third, way, counts=True, due=True) for way in ("orders", "stations")]
    shapes = tardiness + makespan if len(lines[-1].numbers) == 1 else makespan + tardiness
    if opening <= 6:
        head = max(opening, 2)
        shapes += [Shape(head, n, m, "stations"), Shape(head, n, m, "orders")]
        shapes += [Shape(head, n, m, "orders", blocks=2, pairs=pairs) for pairs in (True, False)]
        if rows:  # some files give the number of stations first
            shapes.append(Shape(head, m, n, rows))
    return [shape for shape in shapes if shape.orders > 0 and shape.stations > 0]


def fit(shape: Shape, lines: list[Line]) -> int | None:
    """EXACT if each row of times is a line, WRAPPED if each ends one, else BY_COUNT, or None."""
    ends = list(accumulate(len(line.numbers) for line in lines))
    if ends[-1] != shape.size:
        return None
    if shape.head not in ends and ends[0] < shape.first:  # the sizes end within a line
        return BY_COUNT
    wanted = shape.row_ends()
    inside = [end for end in ends if wanted[0] <= end <= wanted[-1]]
    if inside == list(wanted) and not any(shape.head < end < shape.first for end in ends):
        return EXACT
    return WRAPPED if set(wanted) <= set(inside) else BY_COUNT


def misfit(lines: list[Line]) -> tuple[int, str]:
    """The row at which the closest shape stops fitting, and why."""
    ends = list(accumulate(len(line.numbers) for line in lines))

    def fitting_lines(shape: Shape) -> int:
        wanted = shape.row_ends()
        for k, end in enumerate(ends):
            length = len(lines[k].numbers)
            if end <= shape.first:
                good = end <= shape.head or (end == shape.first and end - length in (0, shape.head))
            elif end - length < wanted[-1]:
                good = end in wanted and length == shape.width
            else:
                good = end <= shape.size
            if not good:
                return k
        return len(ends)

    shapes = [shape for shape in announced(lines) if shape.pairs or shape.blocks == 1]
    shape = max(shapes, key=lambda s: (fitting_lines(s), -abs(s.size - ends[-1])), default=None)
    k = fitting_lines(shape) if shape else 0
    if shape is None or k == 0 or (ends[k - 1] < shape.first and k < len(lines) - 1):
        return lines[0].row, "these numbers are in none of the benchmark layouts that ffss reads"
    sizes = f"orders: {shape.orders}, stations: {shape.stations}"
    if ends[k - 1] == shape.size:
        return lines[k].row, (
            f"found more numbers after all the times ({sizes}); correct the sizes or remove these, "
            "as setups and other additions are not read"
        )
    if k >= len(lines) - 1 and ends[-1] < shape.size:
        return lines[-1].row, (
            f"found {ends[-1]} numbers, but its first ones announce {shape.size} ({sizes}); "
            "check that the file is whole"
        )
    found = len(lines[k].numbers)
    return lines[k].row, f"found {found} numbers, but a row of times needs {shape.width} ({sizes})"
