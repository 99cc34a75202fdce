"""Search of one sequence per station, by swaps and insertions: phase 2 for tardiness.

A move takes one order past another at a range of stations. Nearly all moves are bad, and show
it early, so after each station a forecast may reject the move.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...model.jit import compiled, inner, unsigned
from .decoding import tardiness
from .incremental_evaluation import State, Trial, commit, estimate_delta, prepare, propagate, undo
from .moves import draw_threshold, move, nearby_index, random_index, update_best
from .tables import Tables

FAR_RATE = 0.25  # the share of moves that may go any distance, and apply at all stations
REACH = 4  # how many positions the others go at most
SWAP_RATE = 0.6  # the other moves are insertions
REQUEUE_RATE = 0.45  # the share of moves whose orders queue by arrival at the later stations
UPSTREAM_RATE, DOWNSTREAM_RATE = 0.5, 0.4  # the shares that include all earlier, all later stations
FORECAST_MARGIN = 1.2  # mean operation times that each station still to decode might win back


class PairMove(NamedTuple):
    """A move of one order past another, or their swap, at a range of stations."""

    one: int
    other: int
    one_leads: bool  # at the station where they were drawn
    swap: bool
    far: bool
    requeue: bool
    first: int
    last: int


@compiled
def sequence_search(
    t: Tables,
    sequences: np.ndarray,
    best: np.ndarray,
    rng: Generator,
    temperature: float,
    moves: int,
) -> None:
    """Try moves on the stations' sequences, for less weighted tardiness."""
    m, n = sequences.shape
    now, trial = prepare(t, sequences)
    current = 0.0
    for j in range(n):
        current += tardiness(t, j, now.ready[m, j])
    best_value = update_best(sequences, current, best, np.inf)
    for _ in range(moves):
        if best_value == 0:
            break
        station = random_index(rng, m)
        if t.visitors[station] < 2:
            continue
        pair, threshold = _draw_move(t, now, rng, station), draw_threshold(rng, temperature)
        delta, reached = _evaluate(t, now, trial, pair, threshold)
        if delta <= threshold:
            commit(t, now, trial, pair.first, reached)
            current += delta
            best_value = update_best(sequences, current, best, best_value)
        else:
            undo(now, trial, pair.first, reached)


@inner
def _draw_move(t: Tables, now: State, rng: Generator, s: int) -> PairMove:
    """Draw a move of two orders that visit station s."""
    m, n = now.sequences.shape
    far, swap = rng.random() < FAR_RATE, rng.random() < SWAP_RATE
    requeue = rng.random() < REQUEUE_RATE
    first = 0 if far or rng.random() < UPSTREAM_RATE else s
    last = m - 1 if far or requeue or rng.random() < DOWNSTREAM_RATE else s
    sequence, a = now.sequences[s], random_index(rng, t.visitors[s])
    b = nearby_index(rng, a, t.visitors[s], n if far else REACH)
    return PairMove(sequence[a], sequence[b], a < b, swap, far, requeue, first, last)


@inner
def _evaluate(
    t: Tables, now: State, trial: Trial, pair: PairMove, threshold: float
) -> tuple[float, int]:
    """Apply a move to the trial and decode it. Return its delta and the last station reached."""
    m, n = now.sequences.shape
    for order in range(n):
        trial.delay[order] = 0
    delta, requeuing = 0.0, False
    begin, last = n, -1  # the positions at this station between which something has changed
    for s in range(pair.first, m):
        if requeuing:
            low, high = _requeue(t, now, trial, s, pair)
        else:
            low, high = _reorder(t, now, trial, s, pair)
            requeuing = pair.requeue and low < n
        begin, last = min(begin, low), max(last, high)
        trial.begin[s] = trial.end[s] = begin
        if begin < n:
            propagate(t, now, trial, s, last)

        delta, delayed, begin, last = estimate_delta(t, now, trial, min(s + 1, m - 1))
        if delta > threshold + FORECAST_MARGIN * t.mean_time * (m - 1 - s):
            break
        if not delayed and (requeuing or s >= pair.last):  # no later station is affected
            break
    return delta, s


@inner
def _reorder(t: Tables, now: State, trial: Trial, s: int, pair: PairMove) -> tuple[int, int]:
    """Apply a move at station s. Return the first and last position that differ, or n and -1."""
    n = len(t.release)
    i, j = now.position[s, pair.one], now.position[s, pair.other]
    still_to_pass = (i < j) == pair.one_leads or (pair.far and pair.swap)
    if s > pair.last or max(i, j) == n or not still_to_pass:
        return n, -1
    move(trial.sequences[s], i, j, pair.swap)
    return min(i, j), max(i, j)


@inner
def _requeue(t: Tables, now: State, trial: Trial, s: int, pair: PairMove) -> tuple[int, int]:
    """Reinsert the moved orders at station s by their new arrivals. Return as `_reorder` does."""
    n = len(t.release)
    i, j = now.position[s, pair.one], now.position[s, pair.other]
    low, high = n, -1
    if i < n:
        new = _insert_by_arrival(t, now, trial, s, i, pair.other)
        low, high = min(i, new), max(i, new)
        if low <= j <= high:  # that insertion has shifted `other`
            j += 1 if new < i else -1
    if pair.swap and j < n:
        new = _insert_by_arrival(t, now, trial, s, j, pair.one)
        low, high = min(low, j, new), max(high, j, new)
    return low, high


@inner
def _insert_by_arrival(t: Tables, now: State, trial: Trial, s: int, i: int, other: int) -> int:
    """Reinsert the order at i so that it waits as long as `other` did. Return its new position."""
    queue, new = trial.sequences[s], i
    arrival = now.ready[s, queue[i]] + trial.delay[queue[i]]
    target = arrival + _start(t, now, s, other) - now.ready[s, other]
    while new > 0 and _start(t, now, s, queue[new - 1]) >= target:
        new -= 1
    if new == i:
        while new + 1 < t.visitors[s] and _start(t, now, s, queue[new + 1]) < target:
            new += 1
    move(queue, i, new, False)
    return new


@inner
def _start(t: Tables, now: State, s: int, order: int) -> float:
    return now.ready[s + 1, unsigned(order)] - t.lag[s, unsigned(order)]
