"""One iteration of GATS: steps 3 to 6 of the paper."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from numpy.random import Generator

from ..model.chromosome import Chromosome
from . import operators


class Member(NamedTuple):
    """A chromosome in a population, with its name and its origin.

    Attributes
    ----------
    name
        Such as "EDD", "R1" for a random member, or "C2@5" for child 2 of iteration 5.
    value
        Its objective value T.
    parents
        The names of the members from which it was made.
    """

    name: str
    chromosome: Chromosome
    value: float
    parents: tuple[str, ...] = ()


@dataclass(frozen=True)
class Iteration:
    """Every population that one iteration goes through. Populations are sorted best first."""

    population: list[Member]
    elite: list[Member]
    children: list[Member]
    mutants: list[Member]
    neighbours: list[Member]
    threshold: Member
    barred: list[Member]  # the neighbours that were tabu
    entered: list[Member]
    left: list[Member]
    next_population: list[Member]
    tabu: dict[Chromosome, str]  # afterwards: every chromosome that was ever in, with its name


def iterate(
    population: list[Member],
    tabu: dict[Chromosome, str],
    evaluate: Callable[[Chromosome], float],
    rng: Generator,
    *,
    crossover: float = 0.8,
    mutation: float = 0.2,
    threshold: int = 2,
    select: Callable[..., Sequence[int]] = operators.roulette,
    cross: Callable[..., Sequence[Chromosome]] = operators.pox,
    mutate: Callable[..., Chromosome] = operators.rem,
    neighbours: Callable[..., Sequence[Chromosome]] = operators.adjacent_swaps,
    suffix: str = "",
) -> Iteration:
    """Make the next population, and return a record of all the steps on the way.

    Parameters
    ----------
    population
        The members, best first.
    tabu
        The chromosomes that may not enter, each with its name.
    evaluate
        A function that gives a chromosome's T.
    crossover, mutation, threshold, select, cross, mutate, neighbours
        As in `ffss.gats`.
    suffix
        The ending of new members' names, such as "@5" in iteration 5.
    """

    def add(group: list[Member], letter: str, chromosome: Chromosome, *parents: str) -> None:
        name = f"{letter}{len(group) + 1}{suffix}"
        group.append(Member(name, chromosome, evaluate(chromosome), parents))

    # Step 3: draw the elite.
    drawn = select([member.value for member in population], rng)
    elite = [population[i] for i in drawn]

    # Step 4: cross and mutate. The crossover list is in the population's order, without
    # repeats. If its length is odd, the last member stays single.
    listed = [population[i] for i in sorted({i for i in drawn if rng.random() < crossover})]
    children: list[Member] = []
    for a, b in zip(listed[::2], listed[1::2]):
        for k, child in enumerate(cross(a.chromosome, b.chromosome, rng)):
            add(children, "C", child, *((b.name, a.name) if k % 2 else (a.name, b.name)))
    mutants: list[Member] = []
    for parent in [member for member in elite if rng.random() < mutation]:
        add(mutants, "M", mutate(parent.chromosome, rng), parent.name)

    # Step 5: every member of the union gives its best neighbour.
    found: list[Member] = []
    for parent in population + children + mutants:
        add(found, "N", min(neighbours(parent.chromosome, rng), key=evaluate), parent.name)

    # Step 6: neighbours that are new and beat the threshold enter, and the worst leave.
    to_beat = population[len(population) // threshold - 1]
    admitted: dict[Chromosome, Member] = {}
    for member in found:
        if member.value < to_beat.value and member.chromosome not in tabu:
            admitted.setdefault(member.chromosome, member)
    ranked = sorted([*population, *admitted.values()], key=lambda member: member.value)
    staying = ranked[: len(population)]
    entered = [member for member in admitted.values() if member in staying]
    return Iteration(
        population,
        elite,
        children,
        mutants,
        found,
        threshold=to_beat,
        barred=[member for member in found if member.chromosome in tabu],
        entered=entered,
        left=[member for member in population if member not in staying],
        next_population=staying,
        tabu=tabu | {member.chromosome: member.name for member in entered},
    )
