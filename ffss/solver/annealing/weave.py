"""Phase 2 for makespan in a classic flow shop: take an order out, and weave it back in.

From one station to the next it may gain or lose places, and so overtake or be overtaken
(an idea of Benavides and Ritt). Heads and tails tell where it fits without passing the
tolerated makespan. Every order must visit every station.
"""

import numpy as np
from numpy.random import Generator

from ...model.jit import compiled, inner, unsigned
from .moves import below, copy, tolerance
from .stations import latest, record
from .tables import Tables

STEP = 2  # the most places that the order gains or loses between stations; deadlines expect one
# Drawn anew for each move, up to this many mean operation times:
TOLL = 0.4  # what a change of place must gain to count in the deadlines
LEAN = 1.0  # the bonus per place for going further back, or further ahead


@compiled
def weave(
    t: Tables,
    back: Tables,
    sequences: np.ndarray,
    best: np.ndarray,
    rng: Generator,
    temperature: float,
    moves: int,
) -> None:
    """Put `moves` orders back in new places. The best sequences on the way go into `best`."""
    m, n = sequences.shape
    rest, turned = np.zeros((m, n - 1), np.int64), np.zeros((m, n - 1), np.int64)
    heads, tails = np.zeros((m, n + 1)), np.zeros((m, n + 1))
    deadline, ready = np.zeros((m, n)), np.zeros(n)
    fitting, places = np.zeros(n, np.int64), np.zeros(m, np.int64)
    _heads(t, sequences, ready, heads)
    current = latest(ready)
    best_value = record(sequences, current, best, np.inf)
    for _ in range(moves):
        order = below(rng, n)
        _take_out(order, sequences, rest, turned)
        _heads(t, rest, ready, heads)
        _heads(back, turned, ready, tails)
        limit, toll = current + tolerance(rng, temperature), TOLL * t.unit * rng.random()
        _deadlines(t, order, rest, heads, tails, limit, toll, deadline)

        count = 0
        for place in range(n):
            fitting[count] = place
            count += deadline[0, place] >= t.release[order]
        place, lean = fitting[below(rng, count)], LEAN * t.unit * (2 * rng.random() - 1) ** 3
        if count and _thread(t, order, rest, deadline, place, lean, ready, places):
            for s in range(m):
                for i in range(n - 1):
                    sequences[s, unsigned(i + (i >= places[s]))] = rest[s, i]
                sequences[s, places[s]] = order
            current = latest(ready)
            best_value = record(sequences, current, best, best_value)


@inner
def _take_out(order: int, sequences: np.ndarray, rest: np.ndarray, turned: np.ndarray) -> None:
    """The sequences without `order`: the `rest`, and the same `turned` for the mirror image."""
    m, size = rest.shape
    for s in range(m):
        passed = False
        for i in range(size):
            passed |= sequences[s, i] == order
            other = sequences[s, unsigned(i + passed)]
            rest[s, i] = turned[unsigned(m - 1 - s), unsigned(size - 1 - i)] = other


@inner
def _work(t: Tables, s: int, order: int, free: float, ready: np.ndarray) -> float:
    """Station s, `free` from then on, works on `order`. Return when it is free again."""
    j = unsigned(order)
    start = max(free, ready[j])
    ready[j] = start + t.lag[s, j]
    return start + t.hold[s, j]


@inner
def _heads(t: Tables, sequences: np.ndarray, ready: np.ndarray, heads: np.ndarray) -> None:
    """When each station has done the orders before each place."""
    copy(t.release, ready)
    for s in range(len(sequences)):
        heads[s, 0] = free = -np.inf
        for i in range(sequences.shape[1]):
            heads[s, i + 1] = free = _work(t, s, sequences[s, i], free, ready)


@inner
def _deadlines(
    t: Tables,
    order: int,
    rest: np.ndarray,
    heads: np.ndarray,
    tails: np.ndarray,
    limit: float,
    toll: float,
    deadline: np.ndarray,
) -> None:
    """The latest start of `order` at each station and place; -inf where its head is later."""
    m, n = deadline.shape
    for s in range(m - 1, -1, -1):
        hold, lag = t.hold[s, order], t.lag[s, order]
        for p in range(n):
            if s == m - 1:
                start = limit - lag
            else:
                start = deadline[s + 1, p] - lag
                if p > 0:  # or it overtakes the order in front
                    start = max(start, deadline[s + 1, unsigned(p - 1)] - lag - toll)
                if p < n - 1:  # or it waits for the one behind to pass
                    other = unsigned(rest[s, p])
                    wait = hold + t.lag[s, other] + t.hold[s + 1, other]
                    start = max(start, deadline[s + 1, p + 1] - wait - toll)
            start = min(start, limit - tails[m - 1 - s, unsigned(n - 1 - p)] - hold)
            deadline[s, p] = start if start >= heads[s, p] else -np.inf


@inner
def _thread(
    t: Tables,
    order: int,
    rest: np.ndarray,
    deadline: np.ndarray,
    place: int,
    lean: float,
    ready: np.ndarray,
    places: np.ndarray,
) -> bool:
    """Decode with `order` in it: first at `place`, then where it has the most time to spare.

    `lean` tilts that choice, so that the same start does not always lead the same way.
    The deadlines overlook that the order may hold up one that it meets again, so this can fail.
    """
    m, n = deadline.shape
    copy(t.release, ready)
    for s in range(m):
        step = STEP if s > 0 else 0
        first, last = max(0, place - step), min(n - 1, place + step)
        free = -np.inf
        for i in range(first):
            free = _work(t, s, rest[s, i], free, ready)

        most, head = -np.inf, free
        for p in range(first, last + 1):
            spare = deadline[s, p] - max(head, ready[order])
            if spare >= 0 and spare + lean * p > most:
                most, place = spare + lean * p, p
            if p < last:
                head = max(head, ready[rest[s, p]]) + t.hold[s, rest[s, p]]
        if most == -np.inf:
            return False

        for i in range(first, place):
            free = _work(t, s, rest[s, i], free, ready)
        free, places[s] = _work(t, s, order, free, ready), place
        for i in range(unsigned(place), unsigned(n - 1)):
            free = _work(t, s, rest[s, i], free, ready)
    return True
