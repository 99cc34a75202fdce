"""Public benchmark files: bare numbers, whose layout shows in the lengths of their lines."""

import re
from itertools import accumulate, chain, groupby
from statistics import median
from typing import NamedTuple

import numpy as np

from .cells import text
from .table import JOB_SHOP, Cell, Column, Grid, Table, choose, counts_up, listed

NO_FIT, BY_COUNT, WRAPPED, EXACT = range(4)
FEW = 10  # machines at a station, at most, in public files
_NUMBER = re.compile(r"-?\d{1,15}(\.\d*)?")
_NAMED_ROW = re.compile(  # a name beside numbers, as only a table has
    r"(?!.*#)\s*([^\W\d][^\t:]*\t+\d|[^\W\d]\S*( +[\d.]+){2,} *$)"
    r"|(?i:(.*\t)? *machines *\t\s*\d|.*\d\t *machines *$)"
)
_NAME = re.compile(r"(?:instance|problem|name)\b[\s:]*([\w.-]+)|([\w.-]*\d[\w.-]*)", re.IGNORECASE)


class Line(NamedTuple):
    """A line of numbers, and the lines of text between it and the one before."""

    row: int
    numbers: list[float]
    above: list[str]


class Shape(NamedTuple):
    """One way to read a file: the sizes, perhaps machine counts, the times, perhaps due dates."""

    head: int  # how many numbers come first: the sizes, and perhaps an id, a seed or bounds
    orders: int
    stations: int
    rows: str  # a row of times is one of the "orders" or of the "stations"
    counts: bool = False
    due: bool = False
    machines: str = ""  # where each time's machine stands, if anywhere: "before" it or "below"

    @property
    def first(self) -> int:
        """The position of the first time among all numbers."""
        return self.head + (self.stations if self.counts else 0)

    @property
    def row_ends(self) -> range:
        """The positions at which the rows of times begin and end. Its step is a row's length."""
        width = self.stations if self.rows == "orders" else self.orders
        end = self.first + self.orders * self.stations * (2 if self.machines else 1)
        return range(self.first, end + 1, 2 * width if self.machines == "before" else width)


def read_benchmark(content: str, table: Table, rows: str | None, instance: object) -> None:
    """Fill a table with one instance of a benchmark file.

    Parameters
    ----------
    rows
        "orders" or "stations": what a row of times is, where the lines leave that open.
    instance
        The number or the name of the instance; None for the first.
    """
    instances, names = _split(_number_lines(content, table)), []
    for first, *_ in instances:  # named by a line such as "instance car1" or "ta001"
        found = [_NAME.fullmatch(words.strip("#/+=*-: \t")) for words in first.above]
        names.append(next((name[1] or name[2] for name in reversed(found) if name), ""))
    lines = instances[0 if instance is None else choose(names, instance, table.source)]
    if instance is None and len(instances) > 1:
        note = f"The file holds {len(instances)} instances, and this is the first. For another"
        table.note(f"{note}{f' ({listed(names)})' if all(names) else ''}: --instance 2")
    cells = [Cell(number, line.row) for line in lines for number in line.numbers]
    shape, top = _choose_shape(lines, table, rows), lines[0].row

    times: np.ndarray = np.arange(shape.first, shape.row_ends[-1])  # positions among the cells
    if shape.machines:
        is_below = shape.machines == "below"
        times, places = np.split(times, 2) if is_below else (times[1::2], times[::2])
        _require_one_route(table, lines, places.reshape(shape.orders, -1), cells)
    times = times.reshape(shape.stations, -1, order="F" if shape.rows == "orders" else "C")
    orders = (Cell(j, cells[position].row) for j, position in enumerate(times[0], 1))
    table.columns = [Column(Cell("order", top), orders)]
    for s, positions in enumerate(times):
        table.columns.append(Column(Cell(s + 1, top), (cells[position] for position in positions)))
        table.columns[-1].machines = cells[shape.head + s] if shape.counts else Cell(1, top)
    if shape.due:
        table.columns.append(Column(Cell("due", top), cells[-shape.orders :]))


def _split(lines: list[Line]) -> list[list[Line]]:
    """Split into instances: one begins where a whole one is followed by a line like its first."""

    def is_whole(instance: list[Line]) -> bool:
        return any(_fit(shape, instance) == EXACT for shape in _shapes(instance))

    instances = [lines[:1]]
    for line in lines[1:]:
        current, length = instances[-1], len(line.numbers)
        stands_out = line.above or length != len(current[-1].numbers)
        is_route = length > 2 and counts_up([text(x) for x in sorted(line.numbers)])  # a job shop's
        if stands_out and length == len(current[0].numbers) and not is_route and is_whole(current):
            instances.append([])
        instances[-1].append(line)
    return instances if sum(map(is_whole, instances)) > 1 or instances[-1][0].above else [lines]


def _choose_shape(lines: list[Line], table: Table, rows: str | None) -> Shape:
    """The shape that fits the lines best, with a notice where another would fit as well."""
    fits = {shape: _fit(shape, lines) for shape in _shapes(lines, rows)}
    best = [shape for shape in fits if fits[shape] == max(fits.values()) > NO_FIT]
    if not best:
        return _bare_times(lines, table, rows)
    chosen = next((shape for shape in best if rows in (None, shape.rows)), None)
    if chosen is None:
        raise table.error(f"its rows are {best[0].rows}, not {rows}; leave out --rows")
    if rows is not None:
        return chosen
    other = "stations" if chosen.rows == "orders" else "orders"
    is_signed = chosen.head > 2 and fits[chosen] == EXACT  # by an id, or by Taillard's seed
    is_apart = len(lines[0].numbers) == 1  # sizes on two lines may well be the other way round
    cure = f"The rows are read as {chosen.rows}. If they are {other}: --rows {other}"
    if chosen._replace(rows=other) in best and min(chosen[1:3]) > 1 and not is_signed:
        both = "Both readings fit this file: a row of times per order, and a row per station."
        table.note(f"{both} {cure}", serious=True)
    elif chosen == Shape(*chosen[:3], "orders"):
        # A row per order without machine counts looks like a file with them that lost a row.
        first, *rest = (line.numbers for line in lines[-chosen.orders :])
        could_count = rest and chosen.head == 2 and all(1 <= number <= FEW for number in first)
        if could_count and (is_apart or median(chain(*rest)) >= 2 * max(first)):
            problem = "found either machine counts and one order too few, or no counts. If the file"
            raise table.error(f"{problem} is whole, pass --rows orders or --rows stations")
    if chosen == Shape(*chosen[:4]) and (chosen.rows == "orders" or is_apart):
        table.note(f"Found no machine counts in the file. {cure}")
    return chosen


def _bare_times(lines: list[Line], table: Table, rows: str | None) -> Shape:
    """The shape of times without sizes above them. Any other lines that fit nothing are refused."""
    height, width = len(lines), len(lines[0].numbers)
    if height > 1 and width > 1 and all(len(line.numbers) == width for line in lines):
        if rows is None:
            problem = f"found {height} rows of {width} numbers, but no header and no sizes that fit"
            raise table.error(f"{problem}; say what a row is with --rows orders or --rows stations")
        return Shape(0, height, width, rows) if rows == "orders" else Shape(0, width, height, rows)
    raise table.error(_unrecognised(lines))


def _unrecognised(lines: list[Line]) -> str:
    """Say what was found in a file of an unknown layout, and guess no cause."""
    found = []
    for length, group in groupby(lines, key=lambda line: len(line.numbers)):
        first, *others = (line.row for line in group)
        found.append(f"{length} in " + (f"rows {first}-{others[-1]}" if others else f"row {first}"))
    problem = f"these numbers fit no benchmark layout that ffss knows (numbers: {listed(found)})"
    return f"{problem}; check that the file is whole, or write it as ffss template shows"


def _require_one_route(table: Table, lines: list[Line], places: np.ndarray, cells: list) -> None:
    """Refuse the machines at these places among the cells, unless all orders take one route."""
    routes = [[cells[position].text for position in row] for row in places]
    for route, row in zip(routes, places):
        if not counts_up(sorted(route, key=float)):  # then these may be no machines at all
            raise table.error(_unrecognised(lines))
        if route != routes[0]:
            told = f"{listed(routes[0])} for order 1, and {listed(route)} here"
            raise table.error(f"the machines are {told}, {JOB_SHOP}", cells[row[0]])


def _shapes(lines: list[Line], rows: str | None = None) -> list[Shape]:
    """Every shape that the first numbers could announce, the more usual ones first."""
    numbers = [number for line in lines[:3] for number in line.numbers[:3]]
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
        shapes += [Shape(head, n, m, "orders", machines=where) for where in ("before", "below")]
        if rows:  # some files give the number of stations first
            shapes.append(Shape(head, m, n, rows))
    return [shape for shape in shapes if shape.orders > 0 and shape.stations > 0]


def _fit(shape: Shape, lines: list[Line]) -> int:
    """EXACT if each row of times is a line, WRAPPED if each ends one, else BY_COUNT or NO_FIT."""
    ends, wanted = list(accumulate(len(line.numbers) for line in lines)), shape.row_ends
    if ends[-1] != wanted[-1] + (shape.orders if shape.due else 0):
        return NO_FIT
    inside = [end for end in ends if wanted[0] <= end <= wanted[-1]]
    if not set(wanted) <= set(inside) or (shape.head not in ends and ends[0] < shape.first):
        # Only files with machine counts may break lines anyhow. A rectangle is likelier bare times.
        is_rectangle = 1 < ends[0] < ends[-1] == ends[0] * len(ends)
        return BY_COUNT if shape.counts and not is_rectangle else NO_FIT
    is_exact = inside == list(wanted) and not any(shape.head < end < shape.first for end in ends)
    return EXACT if is_exact else WRAPPED


def is_benchmark(content: str) -> bool:
    """Tell whether a text is lines of numbers, with at most titles between them."""
    lines = [line for line in content[:100_000].splitlines() if _words(line)]
    numeric = [k for k, line in enumerate(lines) if _all_numbers(_words(line))]
    opening = [word for line in lines[:3] for word in _words(line)][:3]
    if len(opening) == 3 and _all_numbers(opening):
        # Unless a blank corner precedes numbered stations.
        return not lines[0].startswith("\t") or all(line.startswith("\t") for line in lines[:3])
    if len(numeric) < 2 or any(map(_NAMED_ROW.match, lines)):
        return False
    first, second = numeric[:2]  # "processing times :" may stand between them
    return first == 0 or second > first + 1 or not _is_header(*lines[first - 1 : first + 2])


def _is_header(line: str, *rows: str) -> bool:
    """Whether a line of text has a heading for each number below it, the corner aside."""
    if line.count("\t") >= max(1, *(row.rstrip().count("\t") for row in rows)) and "\t" in rows[0]:
        return True
    widths = {len(_words(row)) for row in rows}
    headings = {len(line.split()), len(re.split(" {2,}", line.strip()))}
    fits = len(widths) == 1 and any(min(widths) - count in (0, 1) for count in headings - {1})
    return fits and "machines" not in line.lower()


def _number_lines(content: str, table: Table) -> list[Line]:
    """The lines that hold only numbers. A line of numbers with a slip in it is refused."""
    lines: list[Line] = []
    above: list[str] = []
    for row, line in enumerate(content.splitlines(), 1):
        words = _words(line)
        wrong = [word for word in words if not _NUMBER.fullmatch(word)]
        is_mostly_numbers = words and 2 * len(wrong) + (words[0] in wrong) <= len(words)
        if words and not wrong:
            lines.append(Line(row, list(map(float, words)), above))
            above = []
        elif is_mostly_numbers and (lines or words[0] not in wrong):
            raise table.wrong(Cell(wrong[0], row), "among the numbers; write a number")
        elif line.strip():
            above.append(line)
            if len(words) - len(wrong) > 1:
                table.note(f"Left out the numbers in row {row}, which stand among text.", True)
    return lines


def as_text(grid: Grid) -> str:
    """Return a grid of nothing but numbers as text, and any other grid as an empty text.

    A benchmark file becomes such a grid in a spreadsheet.
    """
    if len(grid.rows) < 2 or not all(_all_numbers([*map(text, r)]) for r in grid.rows.values()):
        return ""
    rows = (grid.rows.get(number, []) for number in range(1, max(grid.rows) + 1))
    return "\n".join(" ".join(map(text, row)) for row in rows)


def _words(line: str) -> list[str]:
    return re.split("#|//", line)[0].split()


def _all_numbers(words: list[str]) -> bool:
    return bool(words) and all(_NUMBER.fullmatch(word) for word in words)
