"""The operators of GATS, as plain functions that a student can replace.

A chromosome is a tuple of sequences, one per station. A gene is an order's position in
`shop.orders`, counted from 0. Chance comes only from the generator `rng`.
"""

from bisect import bisect
from collections.abc import Collection, Sequence
from itertools import accumulate

import numpy as np
from numpy.random import Generator

from ..model.chromosome import Chromosome


def _fitness(values: Sequence[float]) -> list[float]:
    """Each value's distance from the worst, or 1 for each if the values are all equal."""
    worst = max(values)
    distances = [worst - value for value in values]
    return distances if any(distances) else [1.0] * len(values)


def selection_probabilities(values: Sequence[float]) -> np.ndarray:
    """Give each of `values` a chance in proportion to its distance from the worst, if any."""
    fitness = np.array(_fitness(values), dtype=float)
    return fitness / fitness.sum()


def roulette(values: Sequence[float], rng: Generator) -> list[int]:
    """Select parents: spin the wheel with `rng` once for each of `values`. Returns positions."""
    wheel = list(accumulate(_fitness(values)))  # where each member's slice ends
    return [bisect(wheel, spin * wheel[-1]) for spin in rng.random(len(values)).tolist()]


def pox_child(keeper: Chromosome, donor: Chromosome, kept: Collection[int]) -> Chromosome:
    """Keep the `kept` orders where `keeper` has them, and fill up in the order of `donor`."""
    child = []
    for own, other in zip(keeper, donor):
        rest = iter([gene for gene in other if gene not in kept])
        child.append(tuple([gene if gene in kept else next(rest) for gene in own]))
    return tuple(child)


def pox(a: Chromosome, b: Chromosome, rng: Generator) -> list[Chromosome]:
    """Cross `a` and `b` into two children. `rng` picks the orders to keep: some, but not all."""
    genes = list(range(len(a[0])))
    rng.shuffle(genes)
    kept = set(genes[: rng.integers(1, max(len(genes), 2))])
    return [pox_child(a, b, kept), pox_child(b, a, kept)]


def exchange(parent: Chromosome, station: int, one: int, other: int) -> Chromosome:
    """Return `parent` with the genes `one` and `other` in each other's place at `station`."""
    swapped = tuple([other if g == one else one if g == other else g for g in parent[station]])
    return (*parent[:station], swapped, *parent[station + 1 :])


def rem(parent: Chromosome, rng: Generator) -> Chromosome:
    """Mutate `parent`: exchange two genes at one station, all picked by `rng`."""
    genes = list(range(len(parent[0])))
    rng.shuffle(genes)
    return exchange(parent, int(rng.integers(len(parent))), genes[0], genes[-1])


def adjacent_swaps(parent: Chromosome, rng: Generator) -> list[Chromosome]:
    """List the neighbours of `parent`, in which two adjacent stations trade their sequences.

    With one station, the chromosome is its own neighbour. `rng` is not needed here.
    """
    found = []
    for s in range(len(parent) - 1):
        traded = list(parent)
        traded[s], traded[s + 1] = traded[s + 1], traded[s]
        found.append(tuple(traded))
    return found or [parent]
