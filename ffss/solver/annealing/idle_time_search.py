"""Permutation search for the least idle time: phase 1 for makespan with parallel machines.

The makespan is a station's load plus its idle time, and a bottleneck idles mostly while the shop
fills and empties. So only the two ends of the permutation are decoded: the front in the shop, and
the back in the reversed shop. A dispatching decoder came only 0.2 percentage points closer to the
best known values, on five or six shops, at two to three times the cost per move.
"""

import numpy as np
from numpy.random import Generator

from ...model.jit import compiled, inner
from .decoding import schedule_order
from .moves import draw_threshold, move, nearby_index, random_index
from .tables import Tables

DEPTH = 70  # how many orders are decoded at each end


@compiled
def idle_time_search(
    t: Tables,
    backward: Tables,
    permutation: np.ndarray,
    rng: Generator,
    temperature: float,
    moves: int,
) -> None:
    """Try swaps and insertions at the two ends of a permutation, for less idle time."""
    m, n = t.hold.shape
    depth = min(n // 2, DEPTH)
    free, start = np.zeros(t.machines.sum()), np.zeros(m)
    head, tail = np.zeros(m), np.zeros(m)
    current = np.inf
    for step in range(moves + 1):
        a = int(depth * rng.random() ** 1.5)
        b = random_index(rng, n) if rng.random() < 0.5 else nearby_index(rng, a, n, 6)
        if rng.random() < 0.5:
            a, b = n - 1 - a, n - 1 - b
        if rng.random() < 0.5:
            a, b = b, a
        if step == 0:  # evaluate the permutation as it is
            b = a
        swap = rng.random() < 0.5
        move(permutation, a, b, swap)
        _idle_times(t, permutation, depth, free, start, head)
        _idle_times(backward, permutation[::-1], depth, free, start, tail)
        value = 0.0
        for s in range(m):
            value = max(value, t.load[s] + head[s] + tail[m - 1 - s])
        if value <= current + draw_threshold(rng, temperature):
            current = value
        else:
            move(permutation, b, a, swap)


@inner
def _idle_times(
    t: Tables, orders: np.ndarray, depth: int, free: np.ndarray, start: np.ndarray, idle: np.ndarray
) -> None:
    """Decode the first `depth` orders, and fill in each station's `idle` time per machine."""
    for k in range(len(free)):
        free[k] = 0
    for i in range(depth):
        schedule_order(t, orders[i], free, free, start)
    k = 0
    for s in range(len(idle)):
        total = 0.0
        for _ in range(t.machines[s]):
            total += free[k]
            k += 1
        for i in range(depth):
            total -= max(0.0, t.hold[s, orders[i]])
        idle[s] = total / t.machines[s]
