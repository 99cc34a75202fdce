"""GATS, the paper's genetic algorithm with tabu search: steps 1, 2 and 7 around `iterate`."""

import time
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.random import Generator

from ..model.chromosome import Chromosome
from ..model.errors import InputError, require_number, require_seconds, require_whole
from ..model.shop import Shop
from .guards import guarded
from .iteration import Iteration, Member, iterate
from .problem import Problem
from .result import Result
from .rules import RULES, rule_sequences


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
    """Run GATS once. `Result.steps` holds every iteration.

    Parameters
    ----------
    population, crossover, mutation, threshold
        The paper's P, Pc, Pm and K. A neighbour must beat the member ranked P // K.
    patience
        The run ends when this many populations in a row have had the same best value.
    time_limit
        Seconds after which no further iteration begins.
    select, cross, mutate, neighbours
        Functions to use in place of `roulette`, `pox`, `rem` and `adjacent_swaps`
        of `ffss.operators`, with the same arguments and results.
    """
    # Step 1: set up.
    check_parameters(population, crossover, mutation, threshold, patience, seed, time_limit)
    problem = Problem(shop, model, objective)
    own = {"select": select, "cross": cross, "mutate": mutate, "neighbours": neighbours}
    settings: dict[str, Any] = {
        "crossover": crossover,
        "mutation": mutation,
        "threshold": threshold,
    }
    settings |= {role: guarded(role, f, shop) for role, f in own.items() if f is not None}
    rng = np.random.default_rng(seed)
    evaluate = cache(problem.evaluate)  # so each distinct chromosome is decoded once

    # Step 2: the first population, which is also the first tabu list.
    members = initial_population(shop, population, evaluate, rng)
    tabu = {member.chromosome: member.name for member in reversed(members)}
    steps: list[Iteration] = []
    history: dict[str, list[float]] = {"iteration": [], "evaluations": [], "best": [], "mean": []}
    deadline = time.perf_counter() + (time_limit or np.inf)
    interrupted = False

    while True:
        history["iteration"].append(len(steps))
        history["evaluations"].append(evaluate.cache_info().currsize)
        history["best"].append(members[0].value)
        history["mean"].append(sum(member.value for member in members) / population)
        # Step 7: stop when the best value has stood long enough.
        if history["best"].count(members[0].value) >= patience or time.perf_counter() > deadline:
            break
        try:
            step = iterate(members, tabu, evaluate, rng, suffix=f"@{len(steps) + 1}", **settings)
        except KeyboardInterrupt:
            interrupted = True
            break
        steps.append(step)
        members, tabu = step.next_population, step.tabu

    best, count = np.array(members[0].chromosome), evaluate.cache_info().currsize
    return problem.result(
        "GATS", best, history, evaluations=count, interrupted=interrupted, steps=tuple(steps)
    )


def initial_population(
    shop: Shop, size: int, evaluate: Callable[[Chromosome], float], rng: Generator
) -> list[Member]:
    """The four rules and random chromosomes, best first."""
    rows: dict[str, Any] = {rule: rule_sequences(shop, rule).tolist() for rule in RULES}
    for k in range(size - len(RULES)):
        rows[f"R{k + 1}"] = [rng.permutation(len(shop.orders)).tolist() for _ in shop.stations]
    chromosomes = {name: tuple(map(tuple, sequences)) for name, sequences in rows.items()}
    members = [Member(name, genes, evaluate(genes)) for name, genes in chromosomes.items()]
    return sorted(members, key=lambda member: member.value)


def check_parameters(
    population: int,
    crossover: float,
    mutation: float,
    threshold: int,
    patience: int,
    seed: int,
    time_limit: float | None,
    **others: Any,
) -> None:
    """Refuse, by name, a parameter with which GATS cannot run."""
    for name, chance, keyword in (
        ("crossover", crossover, "cross"),
        ("mutation", mutation, "mutate"),
    ):
        if callable(chance):
            raise InputError(f"{name} is a probability; pass your function as {keyword}=")
        require_number(name, chance, 0, 1)
    require_whole("population", population, len(RULES))
    require_whole("threshold", threshold, 1, population)
    require_whole("patience", patience, 2)
    require_whole("seed", seed, 0)
    if time_limit is not None:
        require_seconds(time_limit)
