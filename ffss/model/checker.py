"""Can a factory run this schedule? Judged from the shop's data alone, without the decoder."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from .schedule import Schedule
from .shop import Shop


def check(schedule: Schedule) -> list[str]:
    """List, in words, each way in which a schedule breaks the physical model."""
    shop = schedule.shop
    order_index = {name: j for j, name in enumerate(shop.orders)}
    station_index = {name: s for s, name in enumerate(shop.stations)}
    routes: dict[int, dict[int, Any]] = defaultdict(dict)
    machines = defaultdict(list)
    faults = []

    for op in schedule.operations.itertuples():
        what = f"order {op.order} at station {op.station}"
        if op.order not in order_index or op.station not in station_index:
            faults.append(f"{what} is not in the shop")
            continue
        if not (math.isfinite(op.start) and math.isfinite(op.end)):
            faults.append(f"{what} runs from {op.start:g} to {op.end:g}, but needs finite times")
            continue
        j, s = order_index[op.order], station_index[op.station]
        if shop.processing[j, s] == 0:
            if not _same(op.start, op.end):
                faults.append(f"{what} holds a machine but has no work there")
            continue
        if s in routes[j]:
            faults.append(f"{what} is scheduled twice")
        if op.machine not in range(1, shop.machines[s] + 1):
            faults.append(f"{what} uses machine {op.machine}, which does not exist")
        needed = shop.setup[s] + shop.processing[j, s]
        if not _same(op.start + needed, op.end):
            faults.append(f"{what} lasts {op.end - op.start:g} but needs {needed:g}")
        routes[j][s] = op
        machines[op.station, op.machine].append(op)

    for (station, machine), work in machines.items():
        running, *later = sorted(work, key=lambda op: op.start)
        for op in later:
            if _before(op.start, running.end):
                faults.append(
                    f"orders {running.order} and {op.order} overlap on machine {machine} "
                    f"of station {station} at {op.start:g}"
                )
            running = max(running, op, key=lambda op: op.end)

    reported = dict(zip(schedule.orders["order"], schedule.orders["completion"]))
    for j, name in enumerate(shop.orders):
        faults += _route_faults(shop, j, routes[j], reported.get(name, float("nan")))
    return faults


def _route_faults(shop: Shop, j: int, route: dict[int, Any], completion: float) -> Iterator[str]:
    """What is wrong with one order's way through the shop."""
    order = f"order {shop.orders[j]}"
    for s, station in enumerate(shop.stations):
        if shop.processing[j, s] > 0 and s not in route:
            yield f"{order} is never processed at station {station}"
    if not route:
        return

    def batch(s: int) -> float:
        return min(shop.batch[j, s] or shop.processing[j, s], shop.processing[j, s])

    first = min(op.start for op in route.values())
    if _before(first, shop.release[j]):
        yield f"{order} starts at {first:g}, before its release at {shop.release[j]:g}"
    for (u, up), (v, down) in pairwise(sorted(route.items())):
        arrival = up.start + shop.setup[u] + batch(u)
        if _before(down.start, arrival):
            yield (
                f"{order} starts at station {down.station} at {down.start:g}, "
                f"before its first batch arrives from station {up.station} at {arrival:g}"
            )
        if _before(down.end, up.end + batch(v)):
            yield (
                f"{order} ends at station {down.station} at {down.end:g}, but its last batch "
                f"leaves station {up.station} at {up.end:g} and then needs {batch(v):g}"
            )
    last = max(op.end for op in route.values())
    if not _same(completion, last):
        yield f"{order} is reported complete at {completion:g}, but its work ends at {last:g}"


def _same(a: float, b: float) -> bool:
    """Equal, but for the rounding of times to ticks and to floats."""
    return abs(a - b) <= 1e-6 + 1e-14 * min(abs(a), abs(b))


def _before(a: float, b: float) -> bool:
    return a < b and not _same(a, b)
