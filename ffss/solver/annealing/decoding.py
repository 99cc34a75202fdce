"""Fast list scheduling: from a permutation, or from a sequence per station, to times.

Machines are identical, so it is enough to keep each station's free times, in rising order.
A station's sequence lists the orders that visit it before those that skip it. `ready[s]` holds
the time at which each order may start at station s; the last row holds the completions.
"""

import numpy as np

from ...model.decoder import sort_by
from ...model.jit import compiled, inner, unsigned
from .moves import copy
from .tables import Tables


@inner
def schedule_order(
    t: Tables, order: int, before: np.ndarray, after: np.ndarray, start: np.ndarray
) -> float:
    """Schedule one order at all stations. Fill in its start times, and return its completion.

    `before` and `after` hold all machines' free times. The order takes the best fit: the machine
    that became free last before it arrives. That leaves earlier machines to later orders, which
    can so overtake. First come, first served ended with 3% more tardiness, at equal time on five
    or six shops; priority dispatching, on one shop, ended level.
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
def start_times(t: Tables, permutation: np.ndarray) -> np.ndarray:
    """Decode a permutation, and return the start times with a row per order."""
    start, free = np.zeros((len(t.release), len(t.machines))), np.zeros(t.machines.sum())
    for order in permutation:
        schedule_order(t, order, free, free, start[order])
    return start


@inner
def schedule_station(
    t: Tables, s: int, sequence: np.ndarray, ready: np.ndarray, onward: np.ndarray, free: np.ndarray
) -> None:
    """Decode the sequence of one station.

    Parameters
    ----------
    ready, onward
        When each order may start here, and at the next station. The latter is filled in.
    free
        Room for the times at which the machines become free.
    """
    hold, lag = t.hold[s], t.lag[s]
    copy(ready, onward)
    for k in range(t.machines[s]):
        free[k] = 0.0
    for i in range(t.visitors[s]):
        order = unsigned(sequence[i])
        start = max(free[0], ready[order])
        onward[order] = start + lag[order]
        occupy(free, free, 0, t.machines[s], start + hold[order])


@compiled
def ready_times(t: Tables, sequences: np.ndarray) -> np.ndarray:
    """Decode all stations, and return when each order may start at each of them.

    It also sorts each sequence by start time, so that neighbours in it are neighbours in time.
    """
    m, n = sequences.shape
    ready, start, free = np.zeros((m + 1, n)), np.zeros(n), np.zeros(n + 1)
    copy(t.release, ready[0])
    for s in range(m):
        schedule_station(t, s, sequences[s], ready[s], ready[s + 1], free)
        for j in range(n):
            start[j] = ready[s + 1, j] - t.lag[s, j]
        sort_by(sequences[s, : t.visitors[s]], start)
        schedule_station(t, s, sequences[s], ready[s], ready[s + 1], free)
    return ready


@inner
def occupy(before: np.ndarray, after: np.ndarray, first: int, end: int, until: float) -> None:
    """Give an operation to the machine that is free first.

    Parameters
    ----------
    before, after
        The machines' free times, in rising order. The latter is filled in.
    first, end
        The slice of those times that belongs to this station.
    until
        When the operation ends.
    """
    k, one = unsigned(first), unsigned(1)
    while k + one < unsigned(end):  # by min and max, as a branch would often be mispredicted
        after[k], until = min(before[k + one], until), max(before[k + one], until)
        k += one
    after[k] = until


@inner
def tardiness(t: Tables, order: int, completion: float) -> float:
    """Return the weighted tardiness of an order for a completion time."""
    return t.weight[unsigned(order)] * max(0.0, completion - t.due[unsigned(order)])
