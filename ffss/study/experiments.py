"""Designed experiments with GATS."""

import time
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..model.errors import require_seconds
from ..model.labels import objective_label
from ..model.shop import Shop
from ..search.gats import evolve, initial_population
from ..search.problem import Problem
from ..search.settings import Settings
from .designs import DEFAULTS, Design, Plan
from .engine import Engine, Outcome, replicate_numbers, run_seed

OUTCOMES = ["value", "iterations", "evaluations"]


def experiment(
    shop: Shop,
    factors: Plan | Design | None = None,
    replicates: int | range = 1,
    *,
    seed: int | Sequence[int] = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | Path | None = None,
    progress: bool | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Run GATS several times in every cell of a design.

    Parameters
    ----------
    factors
        The design. A dict gives a full factorial: for each argument of `gats` to vary, it has a
        list of levels, or a dict from labels to levels. A table (a DataFrame, or a list of dicts)
        gives any design: it has a column for each such argument, and a row for each cell.
        `ffss.study.Design` says how the levels are labelled.
    replicates
        The number of runs in each cell. A range, such as `range(7, 9)`, makes only the runs with
        those numbers.
    seed
        One or several whole numbers, from which every run gets an independent seed.
    workers
        The number of processes; by default one per core, or none for a few seconds' work or
        while all cores are busy. The result does not depend on it.
    scheduler
        The address of a Dask scheduler, to run there instead.
    checkpoint
        A file that keeps every finished run, so that an interrupted experiment can resume.
    progress
        Whether to show a bar; by default, in a terminal or a live notebook.
    settings
        Arguments of `gats` that stay fixed, such as `model`.

    Returns
    -------
    One row per run: the factors, replicate, seed, value, iterations and evaluations.
    """
    numbers = replicate_numbers(replicates)
    engine = Engine(workers, scheduler, checkpoint, progress)
    design = Design(factors)
    design.require_runnable(**settings)

    rows, tasks, quantities = [], {}, set()
    for number, cell in enumerate(design.cells):
        given = DEFAULTS | settings | design.settings(cell)
        identity = engine.identity(given | {"shop": shop}, otherwise=str(number))
        problem = Problem(shop, given.pop("model"), given.pop("objective"))
        quantities.add(objective_label(shop, problem.objective))
        if (seconds := given.pop("time_limit")) is not None:
            require_seconds(seconds)
        arguments = {"problem": problem, "chosen": Settings(**given), "time_limit": seconds}
        for replicate in numbers:
            own = run_seed(seed, number, replicate - 1)
            rows.append([*cell.values(), replicate, own])
            tasks[f"{identity}-{own}"] = arguments | {"seed": own}

    done = engine.run_all(_run, tasks, "runs")
    rows = [[*row, *done[key]] for row, key in zip(rows, tasks)]
    table = pd.DataFrame(rows, columns=[*design.levels, "replicate", "seed", *OUTCOMES])
    table.attrs["label"] = " or ".join(sorted(quantities))  # for the axes of charts
    return table


def _run(problem: Problem, chosen: Settings, time_limit: float | None, seed: int) -> Outcome:
    """Run `gats` without making its schedule and tables, which take a fifth of its time."""
    evaluate, rng = cache(problem.evaluate), np.random.default_rng(seed)
    deadline = time.perf_counter() + (time_limit or np.inf)
    members, iterations = initial_population(problem.shop, chosen.population, evaluate, rng), 0
    for step in evolve(problem.shop, members, evaluate, rng, chosen, deadline):
        members, iterations = step.next_population, iterations + 1
    return members[0].value, iterations, evaluate.cache_info().currsize
