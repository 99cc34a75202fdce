"""Public benchmark files: bare numbers, whose layout shows in the lengths of their lines."""

from statistics import median

import numpy as np

from ...model.errors import InputError
from ..choice import choose
from ..table import Cell, Column, Station, Table, listed
from .lines import Line, number_lines
from .routes import JOB_SHOP
from .shapes import BY_COUNT, EXACT, FEW, Shape, announced, fit, misfit


def from_benchmark(
    content: str, source: str, rows: str | None, instance: int | str | None
) -> Table:
    """The table of one instance. `rows` settles a layout that the lines leave open."""
    instances = _split(number_lines(content, source))
    names = [lines[0].name for lines in instances]
    k = 0 if instance is None else choose(names, instance, source)
    lines, notices = instances[k], []
    if instance is None and len(instances) > 1:
        notices.append(
            f"The file holds {len(instances)} instances. This is the first; --instance picks "
            f"another by its number{' or name: ' + listed(names) if all(names) else ''}."
        )
    cells = [Cell(number, line.row) for line in lines for number in line.numbers]
    shape = _choose_shape(lines, source, rows, notices)
    table = Table(source, Column(Cell("", 1), []), typed=False, notices=notices)

    times: np.ndarray = np.arange(shape.first, shape.row_ends()[-1])  # positions among the cells
    if shape.blocks == 2:
        times = _along_route(table, shape, cells, times)
    elif shape.rows == "orders":
        times = times.reshape(shape.orders, shape.stations).T
    else:
        times = times.reshape(shape.stations, shape.orders)
    table.orders.cells = [Cell(j + 1, cells[position].row) for j, position in enumerate(times[0])]
    for s, positions in enumerate(times):
        column = Column(Cell(s + 1, lines[0].row), (cells[position] for position in positions))
        table.stations.append(
            Station(str(s + 1), column, cells[shape.head + s] if shape.counts else None)
        )
    if shape.due:
        table.roles["due"] = Column(Cell("due", lines[0].row), cells[-shape.orders :])
    return table


def _split(lines: list[Line]) -> list[list[Line]]:
    """A new instance begins where a whole one is followed by a line like its first."""
    instances = [lines[:1]]
    for line in lines[1:]:
        current = instances[-1]
        stands_out = line.above or len(line.numbers) != len(current[-1].numbers)
        if stands_out and len(line.numbers) == len(current[0].numbers) and _is_whole(current, line):
            instances.append([])
        instances[-1].append(line)
    whole = [_is_whole(instance, None) for instance in instances]
    return instances if sum(whole) > 1 or instances[-1][0].above else [lines]


def _is_whole(lines: list[Line], following: Line | None) -> bool:
    if following and len(following.numbers) > 2 and _is_route(following.numbers):
        return False  # a job shop's block of machines comes next
    return any(fit(shape, lines) == EXACT for shape in announced(lines))


def _is_route(numbers: list[float]) -> bool:
    return any(sorted(numbers) == list(range(first, first + len(numbers))) for first in (0, 1))


def _choose_shape(lines: list[Line], source: str, rows: str | None, notices: list[str]) -> Shape:
    """The shape that fits the lines best, with a notice where another would fit as well."""
    fits = {s: score for s in announced(lines, rows) if (score := fit(s, lines)) is not None}
    # Only the layouts with machine counts may be broken into lines anyhow.
    fits = {s: score for s, score in fits.items() if score > BY_COUNT or s.counts}
    if not fits:
        return _bare_times(lines, source, rows)
    best = [shape for shape in fits if fits[shape] == max(fits.values())]
    chosen = next((shape for shape in best if rows in (None, shape.rows)), None)
    if chosen is None:
        raise InputError(
            f"{source}: the lengths of its lines show that the rows are {best[0].rows}, "
            f"not {rows}; leave out --rows"
        )
    if rows is not None:
        return chosen
    other = "stations" if chosen.rows == "orders" else "orders"
    is_signed = chosen.head > 2 and fits[chosen] == EXACT  # by an id, or by Taillard's seed
    if (
        chosen._replace(rows=other) in best
        and min(chosen.orders, chosen.stations) > 1
        and not is_signed
    ):
        notices.append(
            "Both readings fit this file: a row of times per order, and a row per station. The "
            f"rows are read as {chosen.rows}; if they are {other}, pass --rows {other}."
        )
    elif chosen == Shape(chosen.head, chosen.orders, chosen.stations, "orders"):
        notices.append(_doubt_bare_rows(lines, chosen, source))
    return chosen


def _doubt_bare_rows(lines: list[Line], shape: Shape, source: str) -> str:
    """A row per order without machine counts looks like a file with them that lost a row."""
    numbers = [number for line in lines for number in line.numbers][shape.first :]
    first, rest = numbers[: shape.stations], numbers[shape.stations :]
    could_count = rest and shape.head == 2 and all(1 <= number <= FEW for number in first)
    if could_count and (len(lines[0].numbers) == 1 or median(rest) >= 2 * max(first)):
        raise InputError(
            f"{source}: found machine counts, and then times for only {shape.orders - 1} of "
            f"{shape.orders} orders; check that the file is whole, or pass --rows orders if "
            "those are the first order's times"
        )
    return (
        "Found no machine counts, so each row is read as an order's times, on one machine per "
        "station; if the rows are stations, pass --rows stations."
    )


def _bare_times(lines: list[Line], source: str, rows: str | None) -> Shape:
    """The shape of times without sizes above them. Any other lines that fit nothing are refused."""
    height, width = len(lines), len(lines[0].numbers)
    if height > 1 and width > 1 and all(len(line.numbers) == width for line in lines):
        if rows is None:
            raise InputError(
                f"{source}: found {height} rows of {width} numbers, with no header and no "
                "sizes that fit; if all are times, say what a row is with --rows orders or stations"
            )
        return Shape(0, height, width, rows) if rows == "orders" else Shape(0, width, height, rows)
    if height == lines[0].numbers[0] + 1 and all(_is_job(line.numbers) for line in lines[1:]):
        raise InputError(f"{source}: each order lists machines of its own, {JOB_SHOP}")
    row, problem = misfit(lines)
    raise InputError(f"{source}, row {row}: {problem}")


def _is_job(numbers: list[float]) -> bool:
    """A flexible job shop's line counts the operations, and before each its pairs of numbers."""
    position, operations = 1, 0
    while position < len(numbers) and numbers[position] >= 1:
        position, operations = position + 1 + 2 * int(numbers[position]), operations + 1
    return position == len(numbers) and operations == numbers[0]


def _along_route(
    table: Table, shape: Shape, cells: list[Cell], positions: np.ndarray
) -> np.ndarray:
    """The positions of the times, by station, once all orders are seen to take one route."""
    if shape.pairs:
        machines, times = positions.reshape(shape.orders, -1, 2).transpose(2, 0, 1)
    else:
        times, machines = positions.reshape(2, shape.orders, -1)
    routes = [[cells[position].text for position in row] for row in machines]
    for route, row in zip(routes, machines):
        if not all(0 <= float(machine) <= shape.stations for machine in route):
            sizes = f"orders: {shape.orders}, stations: {shape.stations}"
            problem = f"found twice the times that the sizes announce ({sizes}); correct them"
            raise table.error(cells[row[0]], problem)
        if route != routes[0] or len(set(route)) < len(route):
            told = f"{listed(routes[0])} for order 1, and {listed(route)} here"
            raise table.error(cells[row[0]], f"the machines are {told}, {JOB_SHOP}")
    return times.T
