"""The moves of phase 2: one order goes past another, or they swap, at some of the stations."""

from typing import NamedTuple

from numpy.random import Generator

from ...model.jit import inner, unsigned
from .moves import below, move, near
from .ripple import State, Trial
from .tables import Tables

FAR = 0.25  # the share of changes that may go any distance, and apply at all stations
NEAR = 4  # how far the others go at most
SWAPS = 0.6
FLOW = 0.45  # the share of changes after which the two orders find their places by arrival
UPSTREAM, DOWNSTREAM = 0.5, 0.4  # the chances to include all earlier, and all later stations
DRAWS = 4  # to find a pair of which the second waits


class Change(NamedTuple):
    """What to do with the orders `one` and `other` at the stations `first` to `last`."""

    one: int
    other: int
    one_leads: bool  # at the station where they were drawn
    swap: bool
    far: bool
    flow: bool
    first: int
    last: int


@inner
def draw(t: Tables, now: State, rng: Generator, pivot: int) -> Change:
    """A random change to two orders that visit the station `pivot`."""
    m, n = now.sequences.shape
    far, swap, flow = rng.random() < FAR, rng.random() < SWAPS, rng.random() < FLOW
    first = 0 if far or rng.random() < UPSTREAM else pivot
    last = m - 1 if far or flow or rng.random() < DOWNSTREAM else pivot
    sequence = now.sequences[pivot]
    for _ in range(DRAWS):
        a = below(rng, t.visitors[pivot])
        b = near(rng, a, t.visitors[pivot], n if far else NEAR)
        second = sequence[max(a, b)]
        if first < pivot or _start(t, now, pivot, second) > now.ready[pivot, second]:
            break  # only an order that waits can gain from going first
    return Change(sequence[a], sequence[b], a < b, swap, far, flow, first, last)


@inner
def reorder(t: Tables, now: State, trial: Trial, s: int, change: Change) -> tuple[int, int]:
    """Make `change` at station s. Return the first and last position that differ, or n and -1."""
    n = len(t.release)
    i, j = now.place[s, change.one], now.place[s, change.other]
    still_to_pass = (i < j) == change.one_leads or (change.far and change.swap)
    if s > change.last or max(i, j) == n or not still_to_pass:
        return n, -1
    move(trial.sequences[s], i, j, change.swap)
    return min(i, j), max(i, j)


@inner
def requeue(t: Tables, now: State, trial: Trial, s: int, change: Change) -> tuple[int, int]:
    """Like `reorder`, but downstream of it: each moved order joins the queue as it arrives."""
    n = len(t.release)
    i, j = now.place[s, change.one], now.place[s, change.other]
    low, high = n, -1
    if i < n:
        new = _join_queue(t, now, trial, s, i, change.other)
        low, high = min(i, new), max(i, new)
        if low <= j <= high:  # `other` had to make way
            j += 1 if new < i else -1
    if change.swap and j < n:
        new = _join_queue(t, now, trial, s, j, change.one)
        low, high = min(low, j, new), max(high, j, new)
    return low, high


@inner
def _join_queue(t: Tables, now: State, trial: Trial, s: int, i: int, other: int) -> int:
    """Move the order at i to where its new arrival puts it, if it waits as long as `other` did."""
    queue, new = trial.sequences[s], i
    arrival = now.ready[s, queue[i]] + trial.delay[queue[i]]
    aim = arrival + _start(t, now, s, other) - now.ready[s, other]
    while new > 0 and _start(t, now, s, queue[new - 1]) >= aim:
        new -= 1
    if new == i:
        while new + 1 < t.visitors[s] and _start(t, now, s, queue[new + 1]) < aim:
            new += 1
    move(queue, i, new, False)
    return new


@inner
def _start(t: Tables, now: State, s: int, order: int) -> float:
    return now.ready[s + 1, unsigned(order)] - t.lag[s, unsigned(order)]
