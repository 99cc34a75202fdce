"""Phase 1: search a single line-up of the orders, which serves every station.

The orders go through the whole shop one after another. Each takes the machine that fits best:
the one that became free last before it arrives. That leaves the early machines to quick orders
further down the line, which can so overtake.
"""

import numpy as np
from numpy.random import Generator

from ...model.jit import compiled, inner, unsigned
from .moves import below, copy, move, near, tolerance
from .tables import Tables

SWAPS = 0.35  # the share of moves that swap two orders; the others move one
MARGIN = 4.0  # what the rest of the line might still win back, in mean operation times


@inner
def send(t: Tables, order: int, before: np.ndarray, after: np.ndarray, start: np.ndarray) -> float:
    """Send one order through the shop; note its starts and return its completion.

    `before` and `after` hold the machines' free times, station by station, each in rising order.
    """
    route, ready = t.route[unsigned(order)], t.release[unsigned(order)]
    k, one = unsigned(0), unsigned(1)
    for s in range(len(t.machines)):
        last, here = k + unsigned(t.machines[s]) - one, before[k]
        start[s] = begin = max(here, ready)
        if route[s, 0] >= 0:
            arrival, later, ready = ready, begin + route[s, 0], begin + route[s, 1]
        else:  # a skipped station gets back the free time that the loop below takes out
            arrival, later = -np.inf, here
        while k < last:  # take out the machine that fits best, and sort in its new free time
            following = before[k + one]
            kept = following if following > arrival else here
            after[k], later, here = min(kept, later), max(kept, later), following
            k += one
        after[k] = later
        k += one
    return ready


@compiled
def starts(t: Tables, line: np.ndarray) -> np.ndarray:
    """The start times of the orders in `line`, a row per order."""
    start, free = np.zeros((len(t.release), len(t.machines))), np.zeros(t.machines.sum())
    for order in line:
        send(t, order, free, free, start[order])
    return start


@compiled
def anneal_line(
    t: Tables, line: np.ndarray, rng: Generator, temperature: float, moves: int
) -> None:
    """Try `moves` changes to `line`, for less weighted tardiness."""
    n = len(line)
    # Row i holds the state after i orders, so a move re-plans only what follows it.
    # Layer 0 is the current line, layer 1 the one on trial.
    free, total = np.zeros((2, n + 1, t.machines.sum())), np.zeros((2, n + 1))
    start = np.zeros(len(t.machines))
    _replan(t, line, 0, n, np.inf, free, total, start)
    for _ in range(moves):
        if total[0, n] == 0:
            break
        a = below(rng, n)
        b, swap = near(rng, a, n, n), rng.random() < SWAPS
        move(line, a, b, swap)
        allowed = tolerance(rng, temperature)
        if not _replan(t, line, min(a, b), max(a, b), allowed, free, total, start):
            move(line, b, a, swap)


@inner
def _replan(
    t: Tables,
    line: np.ndarray,
    first: int,
    last: int,
    allowed: float,
    free: np.ndarray,
    total: np.ndarray,
    start: np.ndarray,
) -> bool:
    """Evaluate a change to positions first..last, and keep it if the loss is `allowed`."""
    n = len(line)
    copy(free[0, first], free[1, first])
    so_far = total[0, first]
    for i in range(first, n):
        order = line[i]
        completion = send(t, order, free[1, i], free[1, i + 1], start)
        so_far += t.weight[order] * max(0.0, completion - t.due[order])
        total[1, i + 1] = so_far
        if so_far > total[0, n] + allowed:
            return False
        if i > last and so_far > total[0, i + 1] + allowed + MARGIN * t.unit:
            # Well behind already. Unless the machines are free sooner, catching up is unlikely.
            delay = 0.0
            for k in range(free.shape[2]):
                delay += free[1, i + 1, k] - free[0, i + 1, k]
            if delay >= 0:
                return False
    for i in range(first + 1, n + 1):
        total[0, i] = total[1, i]
        copy(free[1, i], free[0, i])
    return True
