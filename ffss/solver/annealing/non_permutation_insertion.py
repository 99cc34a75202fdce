"""Non-permutation insertion: phase 2 for makespan with one machine per station and no skips.

An order is removed and reinserted, at positions that may differ from one station to the next, so
that it overtakes or is overtaken (an idea of Benavides and Ritt). Heads and tails tell where it
fits without exceeding the makespan that the threshold allows.
"""

import numpy as np
from numpy.random import Generator

from ...model.jit import compiled, inner, unsigned
from .moves import copy, draw_threshold, maximum, random_index, update_best
from .tables import Tables

MAX_SHIFT = 2  # of the order's position from one station to the next; `_deadlines` assumes 1
# On Taillard's files in 1 s, the bias gains 0.3 ± 0.1% with 20 orders, and loses 0.1% from 100 on.
MAX_BIAS = 1.0  # mean operation times: the random bonus per position further back, or ahead


@compiled
def non_permutation_insertion(
    t: Tables,
    backward: Tables,
    sequences: np.ndarray,
    best: np.ndarray,
    rng: Generator,
    temperature: float,
    moves: int,
) -> None:
    """Remove random orders and insert them again, so that they may overtake others."""
    m, n = sequences.shape
    rest, time_reversed = np.zeros((m, n - 1), np.int64), np.zeros((m, n - 1), np.int64)
    heads, tails = np.zeros((m, n + 1)), np.zeros((m, n + 1))
    deadline, ready = np.zeros((m, n)), np.zeros(n)
    feasible, positions = np.zeros(n, np.int64), np.zeros(m, np.int64)
    _heads(t, sequences, ready, heads)
    current = maximum(ready)
    best_value = update_best(sequences, current, best, np.inf)
    for _ in range(moves):
        order = random_index(rng, n)
        _remove(order, sequences, rest, time_reversed)
        _heads(t, rest, ready, heads)
        _heads(backward, time_reversed, ready, tails)
        limit = current + draw_threshold(rng, temperature)
        _deadlines(t, order, rest, heads, tails, limit, deadline)

        count = 0
        for position in range(n):
            feasible[count] = position
            count += deadline[0, position] >= t.release[order]
        position = feasible[random_index(rng, count)]
        bias = MAX_BIAS * t.mean_time * (2 * rng.random() - 1) ** 3
        if count and _insert(t, order, rest, deadline, position, bias, ready, positions):
            for s in range(m):
                for i in range(n - 1):
                    sequences[s, unsigned(i + (i >= positions[s]))] = rest[s, i]
                sequences[s, positions[s]] = order
            current = maximum(ready)
            best_value = update_best(sequences, current, best, best_value)


@inner
def _remove(order: int, sequences: np.ndarray, rest: np.ndarray, time_reversed: np.ndarray) -> None:
    """Fill in the sequences without `order`, for the shop and for the reversed shop."""
    m, size = rest.shape
    for s in range(m):
        passed = False
        for i in range(size):
            passed |= sequences[s, i] == order
            other = sequences[s, unsigned(i + passed)]
            rest[s, i] = time_reversed[unsigned(m - 1 - s), unsigned(size - 1 - i)] = other


@inner
def _process(t: Tables, s: int, order: int, free: float, ready: np.ndarray) -> float:
    """Schedule `order` at station s, which is `free` from then on. Return when it is free again."""
    j = unsigned(order)
    start = max(free, ready[j])
    ready[j] = start + t.lag[s, j]
    return start + t.hold[s, j]


@inner
def _heads(t: Tables, sequences: np.ndarray, ready: np.ndarray, heads: np.ndarray) -> None:
    """Fill in `heads`: when each station has finished the orders before each position."""
    copy(t.release, ready)
    for s in range(len(sequences)):
        heads[s, 0] = free = -np.inf
        for i in range(sequences.shape[1]):
            heads[s, i + 1] = free = _process(t, s, sequences[s, i], free, ready)


@inner
def _deadlines(
    t: Tables,
    order: int,
    rest: np.ndarray,
    heads: np.ndarray,
    tails: np.ndarray,
    limit: float,
    deadline: np.ndarray,
) -> None:
    """Fill in the latest start of `order` at each station and position, or -inf if none fits."""
    m, n = deadline.shape
    for s in range(m - 1, -1, -1):
        hold, lag = t.hold[s, order], t.lag[s, order]
        for p in range(n):
            if s == m - 1:
                start = limit - lag
            else:
                start = deadline[s + 1, p] - lag
                if p > 0:  # or it overtakes the order in front
                    start = max(start, deadline[s + 1, unsigned(p - 1)] - lag)
                if p < n - 1:  # or it waits for the one behind to pass
                    other = unsigned(rest[s, p])
                    wait = hold + t.lag[s, other] + t.hold[s + 1, other]
                    start = max(start, deadline[s + 1, p + 1] - wait)
            start = min(start, limit - tails[m - 1 - s, unsigned(n - 1 - p)] - hold)
            deadline[s, p] = start if start >= heads[s, p] else -np.inf


@inner
def _insert(
    t: Tables,
    order: int,
    rest: np.ndarray,
    deadline: np.ndarray,
    position: int,
    bias: float,
    ready: np.ndarray,
    positions: np.ndarray,
) -> bool:
    """Decode with `order` at `position` at the first station, then where it has the most slack.

    Fill in its `positions`, and return whether it met every deadline. It may not, as deadlines
    ignore that it can delay an order that it meets again. `bias` varies the choice of positions.
    """
    m, n = deadline.shape
    copy(t.release, ready)
    for s in range(m):
        shift = MAX_SHIFT if s > 0 else 0
        first, last = max(0, position - shift), min(n - 1, position + shift)
        free = -np.inf
        for i in range(first):
            free = _process(t, s, rest[s, i], free, ready)

        most, head = -np.inf, free
        for p in range(first, last + 1):
            slack = deadline[s, p] - max(head, ready[order])
            if slack >= 0 and slack + bias * p > most:
                most, position = slack + bias * p, p
            if p < last:
                head = max(head, ready[rest[s, p]]) + t.hold[s, rest[s, p]]
        if most == -np.inf:
            return False

        for i in range(first, position):
            free = _process(t, s, rest[s, i], free, ready)
        free, positions[s] = _process(t, s, order, free, ready), position
        for i in range(unsigned(position), unsigned(n - 1)):
            free = _process(t, s, rest[s, i], free, ready)
    return True
