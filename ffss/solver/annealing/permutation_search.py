"""Permutation search by swaps and insertions: phase 1 for tardiness.

A move is decoded from the first position that it changes. After each order that is decoded, an
estimate may reject it.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...model.jit import compiled, inner
from .decoding import schedule_order, tardiness
from .moves import copy, draw_threshold, move, nearby_index, random_index
from .tables import Tables

SWAP_RATE = 0.35  # the other moves are insertions
MOST_DELAYED = 10.0  # late orders that a delay is taken to reach, before idle time absorbs it
CUTOFF_MARGIN = 0.7  # mean operation times by which the estimate must exceed the threshold


class Prefixes(NamedTuple):
    """The state after each prefix of the current permutation (layer 0) and the trial (layer 1)."""

    free: np.ndarray  # [layer, length, machine]
    total: np.ndarray  # [layer, length]: the tardiness so far
    completion: np.ndarray  # [layer, position]
    late: np.ndarray  # [length]: the weight of the late orders after the current prefix
    start: np.ndarray  # scratch for `schedule_order`


@compiled
def permutation_search(
    t: Tables, permutation: np.ndarray, rng: Generator, temperature: float, moves: int
) -> None:
    """Try swaps and insertions on a permutation, for less weighted tardiness."""
    m, n = t.hold.shape
    free, total = np.zeros((2, n + 1, t.machines.sum())), np.zeros((2, n + 1))
    prefixes = Prefixes(free, total, np.zeros((2, n)), np.zeros(n + 1), np.zeros(m))
    _accept(t, permutation, 0, n, np.inf, prefixes)
    for _ in range(moves):
        if total[0, n] == 0:
            break
        a = random_index(rng, n)
        b, swap = nearby_index(rng, a, n, n), rng.random() < SWAP_RATE
        threshold = draw_threshold(rng, temperature)
        move(permutation, a, b, swap)
        if not _accept(t, permutation, min(a, b), max(a, b), threshold, prefixes):
            move(permutation, b, a, swap)


@inner
def _accept(
    t: Tables, permutation: np.ndarray, first: int, last: int, threshold: float, prefixes: Prefixes
) -> bool:
    """Evaluate a move within positions first..last. If it is accepted, update `prefixes`.

    An accepted move is decoded to the end. Judging by the next 5 orders alone ended with 3% more
    tardiness, and by the next 15 level, at equal time on five or six shops.
    """
    n = len(permutation)
    free, total, completion, late, start = prefixes
    copy(free[0, first], free[1, first])
    so_far = total[0, first]
    for i in range(first, n):
        completion[1, i] = schedule_order(t, permutation[i], free[1, i], free[1, i + 1], start)
        so_far += tardiness(t, permutation[i], completion[1, i])
        total[1, i + 1] = so_far
        if so_far > total[0, n] + threshold:
            return False
        if i > last:  # estimate that the next late orders are delayed as much as the machines
            delay = 0.0
            for k in range(free.shape[2]):
                delay += t.criticality[k] * (free[1, i + 1, k] - free[0, i + 1, k])
            delta = so_far - total[0, i + 1] + delay * min(late[i + 1], MOST_DELAYED)
            if delta > threshold + CUTOFF_MARGIN * t.mean_time:
                return False
    for i in range(first, n):
        total[0, i + 1], completion[0, i] = total[1, i + 1], completion[1, i]
        copy(free[1, i + 1], free[0, i + 1])
    for i in range(n - 1, -1, -1):  # an order that is just on time counts half
        lateness = (completion[0, i] - t.due[permutation[i]]) / t.mean_time
        late[i] = late[i + 1] + t.weight[permutation[i]] * min(1.0, max(0.0, (1 + lateness) / 2))
    return True
