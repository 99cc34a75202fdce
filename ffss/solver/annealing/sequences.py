"""Phase 2: search one sequence per station."""

import numpy as np
from numpy.random import Generator

from ...model.jit import compiled, inner
from .moves import below, copy, move, near, position, tolerance
from .stations import latest, ready_times, record, run_station
from .tables import Tables

FAR = 0.2  # the share of moves that may go any distance, and begin at the first station
NEAR = 3  # how far the others go at most
FLOW = 0.6  # the share of moves after which the orders find their places by arrival
MARGIN = 2.0  # what one later station might still win back, in mean operation times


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
    trial, new, free = sequences.copy(), ready.copy(), np.zeros(n + 1)
    current = _forecast(t, ready[m], ready[m], ready[m])
    best_value = record(sequences, latest(ready[m]) if makespan else current, best, np.inf)
    for _ in range(moves):
        if best_value == 0:
            break
        limit = current + tolerance(rng, temperature)
        value = _attempt(t, rng, limit, sequences, ready, trial, new, free)
        if value <= limit:
            current = value
            best_value = record(
                sequences, latest(ready[m]) if makespan else value, best, best_value
            )


@inner
def _attempt(
    t: Tables,
    rng: Generator,
    limit: float,
    sequences: np.ndarray,
    ready: np.ndarray,
    trial: np.ndarray,
    new: np.ndarray,
    free: np.ndarray,
) -> float:
    """Try one random move in `trial` and `new`, and return its tardiness. Keep it up to `limit`.

    One order goes past another, or they swap: at one station, from it on, up to it, or everywhere.
    """
    m, n = sequences.shape
    pivot = below(rng, m)
    if t.visitors[pivot] < 2:
        return np.inf
    far, swap, flow = rng.random() < FAR, rng.random() < 0.5, rng.random() < FLOW
    a = below(rng, t.visitors[pivot])
    b = near(rng, a, t.visitors[pivot], n if far else NEAR)
    one, other = sequences[pivot, a], sequences[pivot, b]
    first = 0 if far or rng.random() < 0.5 else pivot
    last = m - 1 if far or flow or rng.random() < 0.4 else pivot

    value, flowing = np.inf, False
    for s in range(first, m):
        copy(sequences[s], trial[s])
        visitors = trial[s, : t.visitors[s]]
        if flowing:
            _join_queue(t, s, visitors, one, other, ready, new[s, one])
            if swap:
                _join_queue(t, s, visitors, other, one, ready, new[s, other])
        elif s <= last:
            i, j = position(visitors, one), position(visitors, other)
            if min(i, j) >= 0 and ((i < j) == (a < b) or (far and swap)):  # or it is past already
                move(trial[s], i, j, swap)
                flowing = flow
        run_station(t, s, trial[s], ready[s] if s == first else new[s], new[s + 1], free)
        value = _forecast(t, ready[m], ready[s + 1], new[s + 1])
        if value > limit + MARGIN * t.unit * (m - 1 - s):  # the stations left will hardly save it
            return value
        if (flowing or s >= last) and _same(new[s + 1], ready[s + 1]):  # the change has died out
            break
    for row in range(first, s + 1):
        copy(trial[row], sequences[row])
        copy(new[row + 1], ready[row + 1])
    return value


@inner
def _join_queue(
    t: Tables, s: int, queue: np.ndarray, order: int, other: int, ready: np.ndarray, arrival: float
) -> None:
    """Move `order` to where its new `arrival` puts it, if it then waits as long as `other` did."""
    if t.hold[s, order] >= 0:
        aim = arrival + (ready[s + 1, other] - t.lag[s, other] - ready[s, other])
        earlier = 0
        for j in range(ready.shape[1]):
            earlier += (t.hold[s, j] >= 0) & (j != order) & (ready[s + 1, j] - t.lag[s, j] < aim)
        move(queue, position(queue, order), earlier, False)
