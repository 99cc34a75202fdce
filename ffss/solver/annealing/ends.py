"""Phase 1 for makespan with parallel machines: search the two ends of the line-up.

A busy station's share of the makespan is its work plus its idle time, and it idles mostly while
the shop fills and drains. Draining is filling with time running backwards, so both ends of the
line are judged in the same way: the front in the shop, the back in its mirror image.
"""

import numpy as np
from numpy.random import Generator

from ...model.jit import compiled, inner
from .lineup import send
from .moves import below, copy, move, near, tolerance
from .stations import latest
from .tables import Tables

DEPTH = 70  # how many orders at each end count
SOFTNESS = 0.5  # in mean operation times: stations this close to the busiest count too


@inner
def _idle(
    t: Tables, line: np.ndarray, depth: int, free: np.ndarray, start: np.ndarray, idle: np.ndarray
) -> None:
    """Each station's idle time per machine while the first `depth` orders of `line` pass."""
    for k in range(len(free)):
        free[k] = 0
    for i in range(depth):
        send(t, line[i], free, free, start)
    k = 0
    for s in range(len(idle)):
        total = 0.0
        for _ in range(t.machines[s]):
            total += free[k]
            k += 1
        for i in range(depth):
            total -= max(0.0, t.hold[s, line[i]])
        idle[s] = total / t.machines[s]


@inner
def _soft_maximum(values: np.ndarray, softness: float) -> float:
    """A maximum in which the values within about `softness` of the largest count too."""
    top, total = latest(values), 0.0
    for i in range(len(values)):
        total += np.exp((values[i] - top) / softness)
    return top + softness * np.log(total)


@compiled
def anneal_ends(
    t: Tables,
    back: Tables,
    line: np.ndarray,
    rng: Generator,
    temperature: float,
    moves: int,
) -> None:
    """Try `moves` changes to the ends of `line`."""
    m, n = t.hold.shape
    depth = min(n // 2, DEPTH)
    free, start, span = np.zeros(t.machines.sum()), np.zeros(m), np.zeros(m)
    head, tail, new_head, new_tail = np.zeros(m), np.zeros(m), np.zeros(m), np.zeros(m)
    current = np.inf
    for step in range(moves + 1):
        a = int(depth * rng.random() ** 1.5)
        b = below(rng, n) if rng.random() < 0.5 else near(rng, a, n, 6)
        if rng.random() < 0.5:
            a, b = n - 1 - a, n - 1 - b
        if rng.random() < 0.5:
            a, b = b, a
        if step == 0:  # only measure the line as it is
            b = a
        swap = rng.random() < 0.5
        move(line, a, b, swap)
        copy(head, new_head)
        copy(tail, new_tail)
        if step == 0 or min(a, b) < depth:
            _idle(t, line, depth, free, start, new_head)
        if step == 0 or max(a, b) >= n - depth:
            _idle(back, line[::-1], depth, free, start, new_tail)
        for s in range(m):
            span[s] = t.load[s] + new_head[s] + new_tail[m - 1 - s]
        value = _soft_maximum(span, SOFTNESS * t.unit)
        if value <= current + tolerance(rng, temperature):
            current = value
            copy(new_head, head)
            copy(new_tail, tail)
        else:
            move(line, b, a, swap)
