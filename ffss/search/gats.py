"""GATS, the paper's genetic algorithm with tabu search: steps 2, 7 and 8 around `iterate`."""

import time
from collections.abc import Callable, Iterator
from dataclasses import fields
from functools import cache
from typing import Any

import numpy as np
from numpy.random import Generator

from ..model.chromosome import Chromosome
from ..model.errors import InputError, require_seconds, require_whole
from ..model.shop import Shop
from .iteration import Iteration, Member, iterate
from .problem import Problem
from .result import Result
from .rules import RULES, rule_sequences
from .settings import Settings


def gats(
    shop: Shop,
    population: int = 9,
    crossover: float = 0.8,
    mutation: float = 0.2,
    *,
    threshold: int = 2,
    patience: int = 10,
    seed: int = 0,
    model: str = "physical",
    objective: str = "tardiness",
    time_limit: float | None = None,
    select: Callable[..., Any] | None = None,
    cross: Callable[..., Any] | None = None,
    mutate: Callable[..., Any] | None = None,
    neighbours: Callable[..., Any] | None = None,
) -> Result:
    """Run GATS once on a shop. `Result.steps` holds every iteration.

    Parameters
    ----------
    population, crossover, mutation, threshold
        The paper's P, Pc, Pm and K. A neighbour must beat the member ranked P // K.
    patience
        The run ends when this many populations in a row have had the same best value.
    seed
        Fixes the run.
    model
        "physical" gives schedules that can be run. The paper's values need "paper".
    objective
        "tardiness" or "makespan".
    time_limit
        Seconds after which no further iteration begins.
    select, cross, mutate, neighbours
        Functions to use in place of `roulette`, `pox`, `rem` and `adjacent_swaps`
        of `ffss.operators`, with the same arguments and results.
    """
    settings = Settings(
        population, crossover, mutation, threshold, patience, select, cross, mutate, neighbours
    )
    require_whole("seed", seed, 0)
    if time_limit is not None:
        require_seconds(time_limit)
    problem = Problem(shop, model, objective)
    rng = np.random.default_rng(seed)
    evaluate = cache(problem.evaluate)  # so each distinct chromosome is decoded once
    deadline = time.perf_counter() + (time_limit or np.inf)

    members = initial_population(shop, population, evaluate, rng)
    steps: list[Iteration] = []
    history: list[dict[str, float]] = []

    def record() -> None:
        values = [member.value for member in members]
        done = {"iteration": len(steps), "evaluations": evaluate.cache_info().currsize}
        history.append(done | {"best": values[0], "mean": sum(values) / population})

    record()
    interrupted = False
    try:
        for step in evolve(shop, members, evaluate, rng, settings, deadline):
            steps.append(step)
            members = step.next_population
            record()
    except KeyboardInterrupt:
        interrupted = True

    best, count = np.array(members[0].chromosome), evaluate.cache_info().currsize
    return problem.result(
        "GATS", best, history, evaluations=count, interrupted=interrupted, steps=tuple(steps)
    )


def gats_method(**settings: Any) -> Callable[[Shop, Callable[..., float], Generator], None]:
    """Make GATS a method for `ffss.race`, which starts it again until the budget is spent.

    Within a run, it evaluates each distinct chromosome only once.

    Parameters
    ----------
    settings
        Any of the parameters and operators of `gats`, such as `population=15`.
    """
    known = [field.name for field in fields(Settings)]
    for name in settings:
        if name not in known:
            raise InputError(f"gats_method has no setting {name!r}; it has {', '.join(known)}")
    chosen = Settings(**settings)

    def method(shop: Shop, evaluate: Callable[..., float], rng: Generator) -> None:
        remembering = cache(evaluate)
        members = initial_population(shop, chosen.population, remembering, rng)
        for _ in evolve(shop, members, remembering, rng, chosen):
            pass  # the race keeps the best

    return method


def initial_population(
    shop: Shop, size: int, evaluate: Callable[[Chromosome], float], rng: Generator
) -> list[Member]:
    """Make the first population, sorted best first (the paper's step 2).

    It has the chromosomes of the rules EDD, ERD, SPT and LPT. The other members are random.

    Parameters
    ----------
    size
        The number of members, P.
    evaluate
        A function that gives a chromosome's T.
    """
    rows: dict[str, Any] = {rule: rule_sequences(shop, rule).tolist() for rule in RULES}
    for k in range(size - len(RULES)):
        rows[f"R{k + 1}"] = [rng.permutation(len(shop.orders)).tolist() for _ in shop.stations]
    chromosomes = {name: tuple(map(tuple, sequences)) for name, sequences in rows.items()}
    members = [Member(name, genes, evaluate(genes)) for name, genes in chromosomes.items()]
    return sorted(members, key=lambda member: member.value)


def evolve(
    shop: Shop,
    members: list[Member],
    evaluate: Callable[[Chromosome], float],
    rng: Generator,
    settings: Settings,
    deadline: float = np.inf,
) -> Iterator[Iteration]:
    """Yield one iteration after another, until the best value has stood long enough (step 7)."""
    arguments = settings.for_iterate(shop)
    tabu = {member.chromosome: member.name for member in reversed(members)}
    bests = [members[0].value]
    while bests.count(bests[-1]) < settings.patience and time.perf_counter() <= deadline:
        step = iterate(members, tabu, evaluate, rng, suffix=f"@{len(bests)}", **arguments)
        members, tabu = step.next_population, step.tabu
        bests.append(members[0].value)
        yield step
