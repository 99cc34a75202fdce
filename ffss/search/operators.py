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
    """Return each member's chance of being drawn as a parent (the paper's step 3).

    A member's fitness is F = T_max - T, and its chance is F divided by the sum of all F.
    If all members have the same T, all have the same chance.

    Parameters
    ----------
    values
        The T of each member.
    """
    fitness = np.array(_fitness(values), dtype=float)
    return fitness / fitness.sum()


def roulette(values: Sequence[float], rng: Generator) -> list[int]:
    """Select parents by spinning a roulette wheel once for each member.

    Parameters
    ----------
    values
        The T of each member. `selection_probabilities` gives the widths of the wheel's slices.

    Returns
    -------
    The positions of the members that were drawn. A position may come several times.
    """
    wheel = list(accumulate(_fitness(values)))  # where each member's slice ends
    return [bisect(wheel, spin * wheel[-1]) for spin in rng.random(len(values)).tolist()]


def pox_child(keeper: Chromosome, donor: Chromosome, kept: Collection[int]) -> Chromosome:
    """Make one child by precedence operation crossover (POX).

    Parameters
    ----------
    keeper, donor
        The two parents.
    kept
        The orders that stay where the keeper has them. The other orders fill the gaps, in the
        sequence in which the donor has them.
    """
    child = []
    for own, other in zip(keeper, donor):
        rest = iter([gene for gene in other if gene not in kept])
        child.append(tuple([gene if gene in kept else next(rest) for gene in own]))
    return tuple(child)


def pox(a: Chromosome, b: Chromosome, rng: Generator) -> list[Chromosome]:
    """Cross two parents into two children by POX (the paper's step 4).

    The orders to keep are drawn at random: at least one, and not all. They are the same at
    every station, and for both children.

    Parameters
    ----------
    a, b
        The parents. The first child keeps the places that a has, and the second those of b.
    """
    genes = list(range(len(a[0])))
    rng.shuffle(genes)
    kept = set(genes[: rng.integers(1, max(len(genes), 2))])
    return [pox_child(a, b, kept), pox_child(b, a, kept)]


def exchange(parent: Chromosome, station: int, one: int, other: int) -> Chromosome:
    """Return a copy of a chromosome in which two genes have swapped places at one station.

    Parameters
    ----------
    station
        The station's position, counted from 0.
    one, other
        The two genes.
    """
    swapped = tuple([other if g == one else one if g == other else g for g in parent[station]])
    return (*parent[:station], swapped, *parent[station + 1 :])


def rem(parent: Chromosome, rng: Generator) -> Chromosome:
    """Make a mutant by reciprocal exchange mutation (REM; the paper's step 4).

    Two random genes swap places at one random station.
    """
    genes = list(range(len(parent[0])))
    rng.shuffle(genes)
    return exchange(parent, int(rng.integers(len(parent))), genes[0], genes[-1])


def adjacent_swaps(parent: Chromosome, rng: Generator) -> list[Chromosome]:
    """List a chromosome's neighbours (the paper's step 5).

    In each neighbour, two adjacent stations have traded their sequences. With one station, the
    chromosome is its own neighbour. Nothing here is random, but all operators take `rng`.
    """
    found = []
    for s in range(len(parent) - 1):
        traded = list(parent)
        traded[s], traded[s + 1] = traded[s + 1], traded[s]
        found.append(tuple(traded))
    return found or [parent]
