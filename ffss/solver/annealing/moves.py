"""Small pieces that all the annealing loops share."""

import numpy as np
from numpy.random import Generator

from ...model.jit import inner, unsigned


@inner
def below(rng: Generator, n: int) -> int:
    """A random whole number from 0 to n - 1."""
    return int(rng.random() * n)


@inner
def near(rng: Generator, a: int, n: int, reach: int) -> int:
    """A position other than `a`, below `n` and at most `reach` away. Near ones are likelier."""
    while True:
        distance = int((min(reach, n - 1) + 1.0) ** rng.random())
        b = a + distance if rng.random() < 0.5 else a - distance
        if 0 <= b < n:
            return b


@inner
def tolerance(rng: Generator, temperature: float) -> float:
    """How much worse the next move may be.

    This is the Metropolis rule, accept with chance exp(-loss / temperature), with the dice
    thrown first. Knowing the tolerance, an evaluation can give up halfway.
    """
    return -temperature * np.log(1.0 - rng.random())


@inner
def move(sequence: np.ndarray, a: int, b: int, swap: bool) -> None:
    """Swap positions a and b, or move the order at a to b. The move from b to a undoes it."""
    order = sequence[a]
    if swap:
        sequence[a] = sequence[b]
    else:
        step = 1 if a < b else -1
        for i in range(a, b, step):
            sequence[unsigned(i)] = sequence[unsigned(i + step)]
    sequence[b] = order


@inner
def copy(source: np.ndarray, target: np.ndarray) -> None:
    """Like `target[:] = source`, which costs Numba far more to compile and to run."""
    for i in range(len(source)):
        target[i] = source[i]


@inner
def sort_by(sequence: np.ndarray, key: np.ndarray) -> None:
    """Sort orders by their key. An insertion sort, as little is ever out of place."""
    for i in range(1, len(sequence)):
        k = i
        while k > 0 and key[sequence[k - 1]] > key[sequence[i]]:
            k -= 1
        move(sequence, i, k, False)
