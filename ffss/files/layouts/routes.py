"""From each order's own list of stations to the one route of a flow shop."""

import unicodedata
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from ...model.shop import MAX_STATIONS
from ..table import Column, Table
from ..words import TOTAL, plain

Routes = dict[str, dict[str, int]]  # by order and station, the position of the operation's row
JOB_SHOP = "so this is a job shop; ffss schedules flow shops, where all orders take one route"


def find_routes(table: Table, stations: Column, steps: Column | None) -> Routes:
    """Each order's stations, in the order of `steps` or else of the rows."""
    rows, order = defaultdict(list), ""
    for row, (title, station) in enumerate(zip(table.orders.cells, stations.cells)):
        order = unicodedata.normalize("NFC", title.text) or order  # as under a merged cell
        if TOTAL.fullmatch(plain(order)):
            raise table.wrong(title, "a totals row; remove it, or rename the order")
        if station.text == "":
            raise table.wrong(
                station, "so this operation has no station; name one or remove the row"
            )
        rows[order].append(row)

    spellings: dict[str, str] = {}  # "saw" is the station that was first written "Saw"
    routes: Routes = {order: {} for order in rows}
    for order, route in routes.items():
        for row in sorted(
            rows[order], key=lambda row: int(steps.cells[row].text) if steps else row
        ):
            cell = stations.cells[row]
            spelling = unicodedata.normalize("NFKC", cell.text).casefold().rstrip(".")
            name = spellings.setdefault(" ".join(spelling.split()), cell.text)
            if route.setdefault(name, row) != row:
                raise table.wrong(
                    cell, f"where order {order!r:.60} is already in row "
                    f"{stations.cells[route[name]].row}; an order can visit each station once",
                )  # fmt: skip
            if len(spellings) > MAX_STATIONS:
                raise table.wrong(cell, f"over the limit of {MAX_STATIONS} stations")
    return routes


def common_route(table: Table, routes: Routes, stations: Column) -> list[str]:
    """All stations, in an order that no route contradicts."""
    graph: TopologicalSorter[str] = TopologicalSorter()
    witness: dict[tuple[str, str], str] = {}  # an order that goes from one station to the other
    for order, route in routes.items():
        graph.add(next(iter(route)))
        for before, after in pairwise(route):
            if witness.setdefault((before, after), order) == order:
                graph.add(after, before)
    try:
        return list(graph.static_order())
    except CycleError as error:
        moves = list(pairwise(error.args[1]))
    told = " but ".join(
        f"order {witness[a, b]!r:.40} goes from {a!r:.40} to {b!r:.40}"
        for a, b in (moves[0], moves[-1])
    )
    cell = stations.cells[routes[witness[moves[-1]]][moves[-1][1]]]
    raise table.error(cell, f"the routes differ ({told}), {JOB_SHOP}")
