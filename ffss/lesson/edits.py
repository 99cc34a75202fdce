"""Try out the functions that a notebook builds: are their results valid, and are they the paper's?

A student may edit any of them. A valid edit is an experiment, of which the notebook only takes
note. An invalid result raises an error that says what is wrong with it.
"""

import dataclasses
import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np
from numpy.random import Generator, default_rng

from ..model.chromosome import Chromosome
from ..model.errors import InputError
from ..model.schedule import decode
from ..model.shop import Shop
from ..search import operators
from ..search.gats import evolve, initial_population
from ..search.iteration import Iteration, iterate
from ..search.rules import RULES, rule_sequences
from ..search.settings import Settings
from . import validity
from .context import Lesson
from .display import listing, say
from .records import chromosomes, same_times

TRIALS = 30
Function = Callable[..., Any]


def edited(lesson: Lesson, **functions: Function) -> list[str]:
    """Return the names of those functions whose results are not the package's.

        edited(lesson, breed=breed, mutate=mutate)

    Each function and its twin in the package get the same inputs and random numbers, 30 times.
    An invalid result, such as a child that has an order twice, raises an error that explains it.

    Parameters
    ----------
    lesson
        Gives the shop and the model.
    functions
        Any of decode and tardiness (notebook 01); rules, random_chromosome, first_population,
        chances and roulette (02); pox_child, breed, mutate, best_neighbour and replace (03).
    """
    trials, differing = _Trials(lesson), []
    for name, function in functions.items():
        if name.startswith("_") or not hasattr(_Trials, name):
            raise InputError(f"the package has no twin of {name!r} to compare it with")
        with validity.blaming(name):
            agreed = [getattr(trials, name)(function, *case) for case in enumerate(trials.steps)]
        if not all(agreed):
            differing.append(name)
    return differing


def compare_code(lesson: Lesson, if_edited: str = "", **functions: Function) -> None:
    """Say whether a notebook's functions give the same results as the package's.

    Parameters
    ----------
    lesson, functions
        As in `edited`.
    if_edited
        A further sentence for the case that they do not, such as whose code a later table shows.
    """
    if differing := edited(lesson, **functions):
        say(
            f"This is edited code: the results of {listing(differing)} are valid, but differ",
            "from the package's, which follows the paper.",
            if_edited,
        )
        trials = _Trials(lesson)
        for name in differing:
            for caution in trials._cautions(name, functions[name]):
                say(caution)
    else:
        say(f"In all {TRIALS} trials, the results of {listing(functions)} are the package's.")


def paper_gats(**settings: Any) -> Callable[[Shop, Function, Generator], None]:
    """Make the package's GATS a method for a race against `gats` of notebook 04.

    `ffss.gats_method` also evaluates each child and mutant, for its records. The notebook's GATS
    does not, so it would win by that alone. This method makes just the notebook's evaluations.

    Parameters
    ----------
    settings
        As in `ffss.gats_method`.
    """
    given = Settings(**settings)
    find_neighbours = given.neighbours or operators.adjacent_swaps

    def method(shop: Shop, evaluate: Function, rng: Generator) -> None:
        values: dict[Chromosome, float] = {}

        def paid_for(chromosome: Chromosome) -> float:
            if chromosome not in values:
                values[chromosome] = evaluate(chromosome)
            return values[chromosome]

        def if_known(chromosome: Chromosome) -> float:
            return values.get(chromosome, math.nan)

        def best_neighbour(parent: Chromosome, rng: Generator) -> list[Chromosome]:
            found = [tuple(map(tuple, rows)) for rows in find_neighbours(parent, rng)]
            return [min(found, key=paid_for)]

        chosen = dataclasses.replace(given, neighbours=best_neighbour)
        members = initial_population(shop, chosen.population, paid_for, rng)
        for _ in evolve(shop, members, if_known, rng, chosen):
            pass  # the race keeps the best

    return method


class _Trials:
    """A method for each taught function, which tells whether it agrees with the package.

    Its inputs come from a seed, and from the record of an iteration that the package made.
    """

    def __init__(self, lesson: Lesson) -> None:
        self.shop, self.score = lesson.shop, cache(lesson.evaluate)
        self.steps = [step for step, _ in zip(self._iterations(), range(TRIALS))]

    def _iterations(self) -> Iterator[Iteration]:
        rng = default_rng(0)
        while True:
            members = initial_population(self.shop, 9, self.score, rng)
            yield from evolve(self.shop, members, self.score, rng, Settings(patience=4))

    def _results(self, name: str, own: Function) -> list[Any]:
        """All that a function returns in the trials."""
        results = []

        def noted(*arguments: Any) -> Any:
            results.append(own(*arguments))
            return results[-1]

        with validity.blaming(name):
            for case in enumerate(self.steps):
                getattr(self, name)(noted, *case)
        return results

    def _cautions(self, name: str, own: Function) -> Iterator[str]:
        """What is valid in a function's results, but probably not what its author meant."""
        results = self._results(name, own)
        if repr(results) != repr(self._results(name, own)):
            yield (
                f"Take care: from the same seed, {name} gives other results each time, so no run "
                "can be repeated. Draw all random numbers from its argument rng."
            )
        returns_population = name in ("first_population", "replace")
        if returns_population and any(found != sorted(found, key=self.score) for found in results):
            yield (
                f"Take care: {name} does not sort the population by T, best first. The pairing, "
                "the threshold and the stopping rule count on that."
            )

    def _evaluate(self, chromosome: Any) -> float:
        return self.score(validity.chromosome(self.shop, chromosome))

    def _valid(self, found: Any, may_be_empty: bool = False) -> list[Chromosome]:
        return validity.chromosomes(self.shop, found, may_be_empty)

    def _shuffled(self, seed: int) -> Chromosome:
        return _random_chromosome(self.shop, default_rng(seed))

    def _offspring(
        self, step: Iteration, seed: int, **chances: Any
    ) -> tuple[list[Chromosome], list[int], list[Chromosome]]:
        """The members, the elite, and the children and mutants that the package makes of them."""
        elite = [step.population.index(member) for member in step.elite]
        rng = default_rng(seed)
        made = iterate(step.population, {}, self.score, rng, select=lambda *_: elite, **chances)
        return chromosomes(step.population), elite, chromosomes(made.children + made.mutants)

    def decode(self, own: Function, seed: int, step: Iteration) -> bool:
        trial = self._shuffled(seed)
        operations = validity.operations(self.shop, own(self.shop, trial))
        return same_times(self.shop, trial, operations, "paper")

    def tardiness(self, own: Function, seed: int, step: Iteration) -> bool:
        shop = self.shop
        names = [[shop.orders[gene] for gene in row] for row in self._shuffled(seed)]
        schedule = decode(shop, names, "paper")
        operations = [
            (
                shop.orders.index(o.order),
                shop.stations.index(o.station),
                o.machine - 1,
                o.start,
                o.end,
            )
            for o in schedule.operations.itertuples()
        ]
        found = validity.number(own(shop, operations))
        return bool(np.isclose(found, schedule.weighted_tardiness, atol=1e-4))

    def rules(self, own: Function, seed: int, step: Iteration) -> bool:
        found = own(self.shop)
        if not isinstance(found, dict):
            raise validity.Invalid(
                f"it must return a dict from names to chromosomes, not {found!r:.60}"
            )
        self._valid(list(found.values()))
        rows = {rule: rule_sequences(self.shop, rule).tolist() for rule in RULES}
        return found == {rule: tuple(map(tuple, rows[rule])) for rule in RULES}

    def random_chromosome(self, own: Function, seed: int, step: Iteration) -> bool:
        found = validity.chromosome(self.shop, own(self.shop, default_rng(seed)))
        return found == self._shuffled(seed)

    def first_population(self, own: Function, seed: int, step: Iteration) -> bool:
        found = self._valid(own(self.shop, 9, self._evaluate, default_rng(seed)))
        return found == chromosomes(initial_population(self.shop, 9, self.score, default_rng(seed)))

    def chances(self, own: Function, seed: int, step: Iteration) -> bool:
        values = [member.value for member in step.population]
        found = validity.chances(own(list(values)), len(values))
        return np.allclose(found, operators.selection_probabilities(values))

    def roulette(self, own: Function, seed: int, step: Iteration) -> bool:
        values = [member.value for member in step.population]
        found = validity.positions(own(list(values), default_rng(seed)), len(values))
        return found == operators.roulette(values, default_rng(seed))

    def pox_child(self, own: Function, seed: int, step: Iteration) -> bool:
        first, second = self._shuffled(seed), step.population[0].chromosome
        kept = set(first[0][::2])
        found = validity.chromosome(self.shop, own(first, second, set(kept)))
        return found == operators.pox_child(first, second, kept)

    def breed(self, own: Function, seed: int, step: Iteration) -> bool:
        members, elite, children = self._offspring(step, seed, crossover=0.8, mutation=0)
        found = _call_with_population(own, members, elite, 0.8, default_rng(seed))
        return self._valid(found, may_be_empty=True) == children

    def mutate(self, own: Function, seed: int, step: Iteration) -> bool:
        members, elite, mutants = self._offspring(step, seed, crossover=0, mutation=0.5)
        rng = default_rng(seed)
        rng.random(len(elite))  # the package has drawn these for its crossover list
        found = _call_with_population(own, members, elite, 0.5, rng)
        return self._valid(found, may_be_empty=True) == mutants

    def best_neighbour(self, own: Function, seed: int, step: Iteration) -> bool:
        parents = chromosomes(step.population + step.children + step.mutants)
        found = self._valid([own(parent, self._evaluate) for parent in parents])
        return found == chromosomes(step.neighbours)

    def replace(self, own: Function, seed: int, step: Iteration) -> bool:
        members, candidates = chromosomes(step.population), chromosomes(step.neighbours)
        tabu = set(step.tabu) - set(chromosomes(step.entered))  # the list before this iteration
        found = _call_with_population(own, members, candidates, tabu, 2, self._evaluate)
        return self._valid(found) == chromosomes(step.next_population)


def _call_with_population(own: Function, members: list[Chromosome], *others: Any) -> Any:
    """The result of a step, which must leave the population that it is given as it was."""
    given = list(members)
    found = own(given, *others)
    if given != members:
        raise validity.Invalid(
            "it changes the list of members that it was given, which the notebook still needs; "
            "leave that list as it is, and return a new one"
        )
    return found


def _random_chromosome(shop: Shop, rng: Generator) -> Chromosome:
    return tuple(tuple(rng.permutation(len(shop.orders)).tolist()) for _ in shop.stations)
