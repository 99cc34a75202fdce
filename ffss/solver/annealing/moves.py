"""Swap and insertion moves, the Metropolis criterion, and array helpers for compiled code."""

import numpy as np
from numpy.random import Generator

from ...model.jit import inner, unsigned


@inner
def random_index(rng: Generator, n: int) -> int:
    """Draw a whole number from 0 to n - 1."""
    return int(rng.random() * n)


@inner
def nearby_index(rng: Generator, a: int, n: int, reach: int) -> int:
    """Draw an index near another one. Nearer ones are more likely.

    Parameters
    ----------
    a
        The other index, which is never drawn.
    n
        The number of indices.
    reach
        The largest distance.
    """
    while True:
        distance = int((min(reach, n - 1) + 1.0) ** rng.random())
        b = a + distance if rng.random() < 0.5 else a - distance
        if 0 <= b < n:
            return b


@inner
def draw_threshold(rng: Generator, temperature: float) -> float:
    """Draw the largest delta with which the next move is accepted.

    This is the Metropolis criterion, accept with probability exp(-delta / temperature), with the
    random number drawn first. An evaluation can then stop as soon as it exceeds the threshold.
    """
    return -temperature * np.log(1.0 - rng.random())


@inner
def move(sequence: np.ndarray, a: int, b: int, swap: bool) -> None:
    """Swap positions a and b, or insert the order from a at b. The move from b to a undoes it."""
    order = sequence[a]
    if swap:
        sequence[a] = sequence[b]
    else:
        step = 1 if a < b else -1
        for i in range(a, b, step):
            sequence[unsigned(i)] = sequence[unsigned(i + step)]
    sequence[b] = order


@inner
def update_best(sequences: np.ndarray, value: float, best: np.ndarray, best_value: float) -> float:
    """Keep a copy of the sequences if they are the best so far. Return the best value."""
    if value < best_value:
        for s in range(len(sequences)):
            copy(sequences[s], best[s])
    return min(value, best_value)


@inner
def copy(source: np.ndarray, target: np.ndarray) -> None:
    """Copy one array into another, which costs Numba far less than assigning to a slice."""
    for i in range(len(source)):
        target[i] = source[i]


@inner
def maximum(times: np.ndarray) -> float:
    """Return the largest of some times, or 0 if none is positive."""
    result = 0.0
    for i in range(len(times)):
        result = max(result, times[i])
    return result
