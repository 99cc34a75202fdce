"""Insertion with Taillard's acceleration: phase 1 for makespan with one machine per station.

The head of a position is when each station has finished the orders before it. Its tail is how
long the orders after it still need from each station on: their head in the reversed shop. The
makespan with an order at that position follows from the two, so all positions together cost
about as much as decoding the permutation once (Taillard, 1990).
"""

import numpy as np
from numpy.random import Generator

from ...model.jit import compiled, inner, unsigned
from .moves import copy, draw_threshold, move, random_index
from .tables import Tables

# On Taillard's files with 100 orders or more, 1 s ended 0.18 ± 0.04% worse with a rate of 1.
FAR_RATE = 0.05  # the share of moves that try all positions
REACH = 20  # how many positions to either side the others try


@compiled
def taillard_insertion(
    t: Tables,
    backward: Tables,
    permutation: np.ndarray,
    best: np.ndarray,
    rng: Generator,
    temperature: float,
    moves: int,
) -> None:
    """Reinsert orders, each at a random position among those within the threshold.

    The best permutation on the way goes into `best`.
    """
    m, n = t.hold.shape
    heads, tails = np.full((m + 1, n), -np.inf), np.full((m + 1, n), -np.inf)
    makespan, ready, accepted = np.zeros(n), np.zeros(n), np.zeros(n, np.int64)
    known_heads = known_tails = 0
    a, best_value = random_index(rng, n), np.inf
    for _ in range(moves):
        a = (a + 1) % n  # taking the positions in turn keeps most heads and tails valid
        reach = n if rng.random() < FAR_RATE else REACH
        first, last = max(0, a - reach), min(n - 1, a + reach)
        move(permutation, a, last, False)  # so that the heads leave the order out
        _fill_heads(t, permutation, heads, min(known_heads, a), last)
        move(permutation, last, first, False)  # and so do the tails
        _fill_heads(backward, permutation[::-1], tails, min(known_tails, n - 1 - a), n - 1 - first)
        _makespans(t, permutation[first], first, last, heads, tails, ready, makespan)

        limit, count = makespan[a] + draw_threshold(rng, temperature), 0
        for position in range(first, last + 1):
            accepted[count] = position
            count += makespan[position] <= limit
        b = accepted[random_index(rng, count)]
        move(permutation, first, b, False)
        known_heads, known_tails = b, n - 1 - b
        if makespan[b] < best_value:
            best_value = makespan[b]
            copy(permutation, best)


@inner
def _fill_heads(t: Tables, orders: np.ndarray, heads: np.ndarray, known: int, needed: int) -> None:
    """Compute the heads of the positions after `known`, up to `needed`.

    `heads` has a row per station, and a last one for the latest completion so far.
    """
    m = len(t.machines)
    for i in range(known, needed):
        here, following = unsigned(i), unsigned(i + 1)
        route, ready = t.route[unsigned(orders[here])], t.release[unsigned(orders[here])]
        for s in range(m):
            free = heads[s, here]
            if route[s, 0] >= 0:
                start = max(free, ready)
                free, ready = start + route[s, 0], start + route[s, 1]
            heads[s, following] = free
        heads[m, following] = max(heads[m, here], ready)


@inner
def _makespans(
    t: Tables,
    order: int,
    first: int,
    last: int,
    heads: np.ndarray,
    tails: np.ndarray,
    ready: np.ndarray,
    makespan: np.ndarray,
) -> None:
    """Fill in the `makespan` with `order` at each position first..last, in loops that vectorise."""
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
