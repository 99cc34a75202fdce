"""Phase 2: search one sequence per station, with the decoder's own rule.

A station's sequence lists the orders that visit it first. `ready[s]` holds the time at which
each order may start at station s; the last row holds the completions.
"""

import numpy as np
from numpy.random import Generator

from ...model.jit import compiled, inner, unsigned
from .moves import below, copy, move, near, position, sort_by, tolerance
from .tables import Tables

FAR = 0.2  # the share of moves that may go any distance, and are made at every station
NEAR = 3  # how far the others go at most
MARGIN = 2.0  # what one later station might still win back, in mean operation times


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


@inner
def _forecast(t: Tables, completion: np.ndarray, old: np.ndarray, new: np.ndarray) -> float:
    """The tardiness if each order kept, to the end, its delay from `old` to `new`."""
    total = 0.0
    for j in range(len(completion)):
        total += t.weight[j] * max(0.0, completion[j] + new[j] - old[j] - t.due[j])
    return total


@inner
def _same(a: np.ndarray, b: np.ndarray) -> bool:
    difference = 0.0
    for j in range(len(a)):
        difference += abs(a[j] - b[j])
    return difference == 0


@compiled
def anneal_sequences(
    t: Tables,
    sequences: np.ndarray,
    best: np.ndarray,
    rng: Generator,
    temperature: float,
    moves: int,
    makespan: bool,
) -> None:
    """Try `moves` changes to `sequences`, for less weighted tardiness.

    The sequences with the least tardiness on the way, or the least `makespan`, go into `best`.
    """
    m, n = sequences.shape
    ready = ready_times(t, sequences)
    new, free, undo = ready.copy(), np.zeros(n + 1), np.zeros((m, 2), np.int64)
    current = _forecast(t, ready[m], ready[m], ready[m])
    best_value = record(sequences, latest(ready[m]) if makespan else current, best, np.inf)
    for _ in range(moves):
        if best_value == 0:
            break
        limit = current + tolerance(rng, temperature)
        value = _attempt(t, sequences, rng, limit, ready, new, free, undo)
        if value <= limit:
            current = value
            best_value = record(
                sequences, latest(ready[m]) if makespan else value, best, best_value
            )


@inner
def _attempt(
    t: Tables,
    sequences: np.ndarray,
    rng: Generator,
    limit: float,
    ready: np.ndarray,
    new: np.ndarray,
    free: np.ndarray,
    undo: np.ndarray,
) -> float:
    """Make one random move and return its tardiness. Take it back if that is over `limit`."""
    m, n = sequences.shape
    pivot = below(rng, m)
    if t.visitors[pivot] < 2:
        return np.inf
    # Take one order past another: at the pivot station, from it on, up to it, or everywhere.
    far, swap = rng.random() < FAR, rng.random() < 0.5
    a = below(rng, t.visitors[pivot])
    b = near(rng, a, t.visitors[pivot], n if far else NEAR)
    one, other = sequences[pivot, a], sequences[pivot, b]
    first = 0 if far or rng.random() < 0.5 else pivot
    last = m - 1 if far or rng.random() < 0.4 else pivot

    value = np.inf
    for s in range(first, m):
        i = j = 0
        if s <= last:
            visitors = sequences[s, : t.visitors[s]]
            i, j = position(visitors, one), position(visitors, other)
            if min(i, j) < 0 or ((i < j) != (a < b) and not (far and swap)):
                i = j = 0  # one of them skips this station, or is already past the other
            move(sequences[s], i, j, swap)
        undo[s, 0], undo[s, 1] = j, i
        run_station(t, s, sequences[s], ready[s] if s == first else new[s], new[s + 1], free)
        value = _forecast(t, ready[m], ready[s + 1], new[s + 1])
        if value > limit + MARGIN * t.unit * (m - 1 - s):  # the stations left will hardly save it
            for row in range(first, s + 1):
                move(sequences[row], undo[row, 0], undo[row, 1], swap)
            return value
        if s >= last and _same(new[s + 1], ready[s + 1]):  # the change has died out
            break
    for row in range(first + 1, s + 2):
        copy(new[row], ready[row])
    return value
