"""Put the plain lists that a notebook's functions make into the package's records, to show them."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from ..model.chromosome import Chromosome
from ..model.schedule import Schedule
from ..model.shop import Shop
from ..search.iteration import Iteration, Member
from .records import Operation, chromosomes


def as_schedule(shop: Shop, operations: Sequence[Operation]) -> Schedule:
    """Make a schedule, which tables and charts can show, from the result of a notebook's decoder.

    Parameters
    ----------
    operations
        Tuples of order, station, machine, start and end. As in the paper model, an order is
        complete at the end of its operation at the last station that lists it.
    """
    rows = [(shop.orders[j], shop.stations[s], m + 1, *times) for j, s, m, *times in operations]
    table = pd.DataFrame(rows, columns=["order", "station", "machine", "start", "end"])
    table = table.astype({"start": float, "end": float})
    ends = {order: end for order, *_, end in sorted(operations, key=lambda own: own[1])}
    complete = np.array([ends[order] for order in range(len(shop.orders))], float)
    late = np.fmax(complete - shop.due, 0)
    columns = {"order": shop.orders, "due": shop.due, "completion": complete, "tardiness": late}
    sequences = [list(table["order"][table["station"] == name]) for name in shop.stations]
    totals = late.sum(), late @ shop.weight, complete.max()
    return Schedule(shop, "paper", sequences, table, pd.DataFrame(columns), *totals)


def as_record(
    step: Iteration,
    evaluate: Callable[[Chromosome], float],
    members: Sequence[Chromosome],
    elite: Sequence[int] = (),
    children: Sequence[Chromosome] = (),
    mutants: Sequence[Chromosome] = (),
    candidates: Sequence[Chromosome] = (),
    survivors: Sequence[Chromosome] = (),
) -> Iteration:
    """Give names and parents to the chromosomes of a notebook's first iteration, or of its start.

    As far as they are the package's, its record has the names and parents. Edited code does not
    tell who the parents were, so there a child or mutant is said to come from the member of the
    elite that it resembles most. A chromosome of unknown origin is named X and a number.

    Parameters
    ----------
    step
        The package's record of the same iteration.
    evaluate
        A function that gives a chromosome's T.
    members, elite
        The population, and the positions in it that were drawn.
    children, mutants, candidates, survivors
        The results of the crossover, the mutation, the neighbourhood and the replacement.
    """
    strangers: list[Member] = []

    def find(wanted: Sequence[Chromosome], known: list[Member]) -> list[Member]:
        found, left = [], list(known)
        for chromosome in wanted:
            if chromosome in chromosomes(left):
                found.append(left.pop(chromosomes(left).index(chromosome)))
            else:
                strangers.append(Member(f"X{len(strangers) + 1}", chromosome, evaluate(chromosome)))
                found.append(strangers[-1])
        return found

    def named(letter: str, made: Sequence[Chromosome], parents: list[Member]) -> list[Member]:
        return [
            Member(f"{letter}{k}@1", chromosome, evaluate(chromosome), (parent.name,))
            for k, (chromosome, parent) in enumerate(zip(made, parents), 1)
        ]

    def offspring(letter: str, made: Sequence[Chromosome], theirs: list[Member]) -> list[Member]:
        if drawn == step.elite and list(made) == chromosomes(theirs):
            return theirs
        return named(letter, made, [_most_alike(chromosome, drawn) for chromosome in made])

    population = find(members, step.population)
    drawn = [population[k] for k in elite]
    bred, mutated = offspring("C", children, step.children), offspring("M", mutants, step.mutants)
    neighbours = named("N", candidates, population + bred + mutated)
    staying = find(survivors, population + neighbours)
    entered = [member for member in neighbours + strangers if member in staying]
    entered = [member for member in entered if member not in population]
    return Iteration(
        population,
        drawn,
        bred,
        mutated,
        neighbours,
        threshold=population[min(step.population.index(step.threshold), len(population) - 1)],
        barred=[member for member in neighbours if member.chromosome in members],
        entered=entered,
        left=[member for member in population if member not in staying],
        next_population=staying,
        tabu={member.chromosome: member.name for member in reversed(population + entered)},
    )


def _most_alike(chromosome: Chromosome, members: list[Member]) -> Member:
    """The member with the most pairs of orders in the same sequence, station by station."""

    def precedes(genes: Chromosome) -> np.ndarray:
        places = np.argsort(genes)
        return places[:, :, np.newaxis] < places[:, np.newaxis, :]

    own = precedes(chromosome)
    return max(members, key=lambda member: int((precedes(member.chromosome) == own).sum()))
