"""Runs of any search that stops by itself, such as a notebook's own version of GATS."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from ..model.errors import InputError
from ..model.shop import Shop
from .engine import Engine, Outcome, replicate_numbers, run_seed
from .evaluator import Evaluator

Search = Callable[[Shop, Evaluator, Generator], tuple[float, int]]
COLUMNS = ["method", "replicate", "seed", "value", "iterations", "evaluations"]


def repeat(
    searches: Mapping[str, Search],
    shop: Shop,
    replicates: int | range,
    *,
    seed: int | Sequence[int],
    model: str,
    objective: str,
    workers: int | None,
    scheduler: str | None,
    checkpoint: str | Path | None,
) -> pd.DataFrame:
    """Run each of some searches several times. Every run has a seed of its own.

    Parameters
    ----------
    searches
        By name, functions `search(shop, evaluate, rng)`. Each returns the value with which its
        run ends, and its number of iterations.
    replicates, seed, model, objective, workers, scheduler, checkpoint
        As in `ffss.experiment`.

    Returns
    -------
    One row per run: the method, replicate, seed, value, iterations and evaluations.
    """
    numbers = replicate_numbers(replicates)
    engine = Engine(workers, scheduler, checkpoint, None)
    rows, tasks = [], {}
    for position, (name, search) in enumerate(searches.items()):
        arguments = {"search": search, "shop": shop, "model": model, "objective": objective}
        identity = engine.identity(arguments, otherwise=str(position))
        for replicate in numbers:
            own = run_seed(seed, position, replicate - 1)
            rows.append([name, replicate, own])
            tasks[f"{identity}-{own}"] = arguments | {"name": name, "seed": own}

    done = engine.run_all(_run, tasks, "runs")
    return pd.DataFrame([[*row, *done[key]] for row, key in zip(rows, tasks)], columns=COLUMNS)


def _run(search: Search, shop: Shop, name: str, seed: int, **rules: Any) -> Outcome:
    evaluate = Evaluator(shop, **rules)
    try:
        value, iterations = search(shop, evaluate, np.random.default_rng(seed))
    except InputError as error:
        raise InputError(f"the search {name!r} (seed {seed}): {error}") from error
    return value, iterations, evaluate.spent
