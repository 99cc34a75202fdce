"""The operators of GATS, as plain functions that a student can replace.

A chromosome is a tuple of sequences, one per station. A gene is an order's position in
`shop.orders`, counted from 0. Chance comes only from the generator `rng`.
"""

from collections.abc import Collection, Sequence

import numpy as np
from numpy.random import Generator

from ..model.chromosome import Chromosome


def selection_probabilities(values: Sequence[float]) -> np.ndarray:
    """Shares of the wheel: fitness is the distance from the worst value. Equals share equally."""
    fitness = max(values) - np.array(values, dtype=float)
    total = fitness.sum()
    return fitness / total if total else np.full(len(values), 1 / len(values))


def roulette(values: Sequence[float], rng: Generator) -> list[int]:
    """Selection: spin the wheel once per member, and return the positions that it picked."""
    wheel = selection_probabilities(values).cumsum()
    return wheel.searchsorted(rng.random(len(values)) * wheel[-1], side="right").tolist()


def pox_child(keeper: Chromosome, donor: Chromosome, kept: Collection[int]) -> Chromosome:
    """The `kept` orders stay where `keeper` has them; the rest fill up in `donor`'s order."""
    child = []
    for own, other in zip(keeper, donor):
        rest = iter([gene for gene in other if gene not in kept])
        child.append(tuple([gene if gene in kept else next(rest) for gene in own]))
    return tuple(child)


def pox(a: Chromosome, b: Chromosome, rng: Generator) -> list[Chromosome]:
    """Crossover: two children, keeping one random set of orders (not none, not all) throughout."""
    orders = len(a[0])
    kept = set(rng.permutation(orders)[: rng.integers(1, max(orders, 2))].tolist())
    return [pox_child(a, b, kept), pox_child(b, a, kept)]


def exchange(parent: Chromosome, station: int, one: int, other: int) -> Chromosome:
    """`parent` with the genes `one` and `other` in each other's place at one station."""
    swapped = tuple([other if g == one else one if g == other else g for g in parent[station]])
    return (*parent[:station], swapped, *parent[station + 1 :])


def rem(parent: Chromosome, rng: Generator) -> Chromosome:
    """Mutation: exchange two random genes at one random station."""
    genes = rng.permutation(len(parent[0])).tolist()
    return exchange(parent, int(rng.integers(len(parent))), genes[0], genes[-1])


def adjacent_swaps(parent: Chromosome, rng: Generator) -> list[Chromosome]:
    """Neighbourhood: two adjacent stations trade their whole sequences.

    With one station there is nothing to trade, and the chromosome is its own neighbour.
    """
    found = []
    for s in range(len(parent) - 1):
        traded = list(parent)
        traded[s], traded[s + 1] = traded[s + 1], traded[s]
        found.append(tuple(traded))
    return found or [parent]
