"""Phase 1 for makespan with one machine per station: insertion, by Taillard's heads and tails.

The head of a place in the line is when each station has done the orders before it. Its tail is
how long the orders behind it still need from each station on: their head in the mirror image.
An order's makespan at that place follows from the two, so all places together cost about as
much as decoding the line once (Taillard, 1990).
"""

import numpy as np
from numpy.random import Generator

from ...model.jit import compiled, inner, unsigned
from .moves import below, copy, move, tolerance
from .tables import Tables

FAR = 0.05  # the share of moves that look at the whole line
REACH = 20  # how many places to either side the others look


@compiled
def anneal_insertions(
    t: Tables,
    back: Tables,
    line: np.ndarray,
    best: np.ndarray,
    rng: Generator,
    temperature: float,
    moves: int,
) -> None:
    """Take out `moves` orders, and put each back at any place that the tolerance allows.

    The best line on the way goes into `best`.
    """
    m, n = t.hold.shape
    heads, tails = np.full((m + 1, n), -np.inf), np.full((m + 1, n), -np.inf)
    makespan, ready, allowed = np.zeros(n), np.zeros(n), np.zeros(n, np.int64)
    known_heads = known_tails = 0
    a, best_value = below(rng, n), np.inf
    for _ in range(moves):
        a = (a + 1) % n  # going along the line, most heads and tails stay valid
        reach = n if rng.random() < FAR else REACH
        first, last = max(0, a - reach), min(n - 1, a + reach)
        move(line, a, last, False)  # out of the way of the heads
        _extend(t, line, heads, min(known_heads, a), last)
        move(line, last, first, False)  # and of the tails
        _extend(back, line[::-1], tails, min(known_tails, n - 1 - a), n - 1 - first)
        _score(t, line[first], first, last, heads, tails, ready, makespan)

        limit, count = makespan[a] + tolerance(rng, temperature), 0
        for place in range(first, last + 1):
            allowed[count] = place
            count += makespan[place] <= limit
        b = allowed[below(rng, count)]
        move(line, first, b, False)
        known_heads, known_tails = b, n - 1 - b
        if makespan[b] < best_value:
            best_value = makespan[b]
            copy(line, best)


@inner
def _extend(t: Tables, line: np.ndarray, heads: np.ndarray, known: int, needed: int) -> None:
    """Work out the heads of the places after `known`, up to `needed`.

    `heads` has a row per station, and a last one for the latest completion so far.
    """
    m = len(t.machines)
    for i in range(known, needed):
        here, following = unsigned(i), unsigned(i + 1)
        route, ready = t.route[unsigned(line[here])], t.release[unsigned(line[here])]
        for s in range(m):
            free = heads[s, here]
            if route[s, 0] >= 0:
                start = max(free, ready)
                free, ready = start + route[s, 0], start + route[s, 1]
            heads[s, following] = free
        heads[m, following] = max(heads[m, here], ready)


@inner
def _score(
    t: Tables,
    order: int,
    first: int,
    last: int,
    heads: np.ndarray,
    tails: np.ndarray,
    ready: np.ndarray,
    makespan: np.ndarray,
) -> None:
    """The `makespan` with `order` at each place. The inner loops run on vector instructions."""
    m, n = t.hold.shape
    begin, end, rear = unsigned(first), unsigned(last + 1), unsigned(n - 1)
    for p in range(begin, end):
        ready[p], makespan[p] = t.release[order], max(heads[m, p], tails[m, rear - p])
    for s in range(m):
        hold, lag, head, tail = t.hold[s, order], t.lag[s, order], heads[s], tails[m - 1 - s]
        if hold >= 0:
            for p in range(begin, end):
                start = max(head[p], ready[p])
                ready[p], makespan[p] = start + lag, max(makespan[p], start + hold + tail[rear - p])
        else:
            for p in range(begin, end):
                makespan[p] = max(makespan[p], head[p] + tail[rear - p])
    for p in range(begin, end):
        makespan[p] = max(makespan[p], ready[p])
