"""The decoder's rule again, built for speed: station by station, without naming machines.

A station's sequence lists the orders that visit it first. `ready[s]` holds the time at which
each order may start at station s; the last row holds the completions.
"""

import numpy as np

from ...model.jit import compiled, inner, unsigned
from .moves import copy, sort_by
from .tables import Tables


@inner
def run_station(
    t: Tables, s: int, sequence: np.ndarray, ready: np.ndarray, onward: np.ndarray, free: np.ndarray
) -> None:
    """Decode station s: from the times `ready` for it, fill in the times `onward` from it."""
    machines, hold, lag, one = unsigned(t.machines[s]), t.hold[s], t.lag[s], unsigned(1)
    if t.visitors[s] < len(ready):
        copy(ready, onward)
    # `first` is when the first machine is free; `free[1:]` holds the others, in rising order.
    first, free[1] = 0.0, np.inf
    for other in range(1, t.machines[s]):
        free[other] = 0.0
    for i in range(t.visitors[s]):
        order = unsigned(sequence[i])
        start = max(first, ready[order])
        onward[order], end = start + lag[order], start + hold[order]
        first, later, k = min(free[1], end), max(free[1], end), one
        while k + one < machines:  # sort in by min and max; an `if` would be guessed wrong often
            free[k], later = min(free[k + one], later), max(free[k + one], later)
            k += one
        free[k] = later


@compiled
def ready_times(t: Tables, sequences: np.ndarray) -> np.ndarray:
    """Decode every station, and sort its sequence by start: near in it is then near in time."""
    m, n = sequences.shape
    ready, start, free = np.zeros((m + 1, n)), np.zeros(n), np.zeros(n + 1)
    copy(t.release, ready[0])
    for s in range(m):
        run_station(t, s, sequences[s], ready[s], ready[s + 1], free)
        for j in range(n):
            start[j] = ready[s + 1, j] - t.lag[s, j]
        sort_by(sequences[s, : t.visitors[s]], start)
        run_station(t, s, sequences[s], ready[s], ready[s + 1], free)
    return ready


@inner
def tardiness(t: Tables, order: int, completion: float) -> float:
    """What `order` costs if it is complete then."""
    return t.weight[unsigned(order)] * max(0.0, completion - t.due[unsigned(order)])


@inner
def latest(times: np.ndarray) -> float:
    """Like `times.max()`."""
    result = 0.0
    for i in range(len(times)):
        result = max(result, times[i])
    return result


@inner
def record(sequences: np.ndarray, value: float, best: np.ndarray, best_value: float) -> float:
    """Keep `sequences` in `best` if their value is a record; return the record."""
    if value < best_value:
        for s in range(len(sequences)):
            copy(sequences[s], best[s])
    return min(value, best_value)
