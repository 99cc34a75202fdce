"""Full factorial experiments with GATS."""

import inspect
import time
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..model.errors import InputError, require_seconds, require_whole
from ..model.shop import Shop
from ..search.gats import evolve, gats, initial_population
from ..search.problem import Problem
from ..search.settings import Settings
from .engine import Engine, Outcome, run_seed

OUTCOMES = ["value", "iterations", "evaluations"]


def experiment(
    shop: Shop,
    factors: Mapping[str, Iterable[Any]] | None = None,
    replicates: int = 1,
    *,
    seed: int | Sequence[int] = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | Path | None = None,
    progress: bool | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Run GATS on `shop`, `replicates` times at every combination of levels.

    Parameters
    ----------
    factors
        For each argument of `gats` to vary: a list of levels, or a dict from labels to levels.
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
    require_whole("replicates", replicates, 1)
    engine = Engine(workers, scheduler, checkpoint, progress)
    levels = {name: _labelled(name, given) for name, given in (factors or {}).items()}
    defaults = {name: p.default for name, p in inspect.signature(gats).parameters.items()}
    known = sorted(defaults.keys() - {"shop", "seed"})
    for name in [*levels, *settings]:
        if name not in known:
            raise InputError(f"gats has no setting {name!r}; it has {', '.join(known)}")
        if name in levels and name in settings:
            raise InputError(f"{name} is given both as a factor and as a fixed setting")

    rows, tasks = [], {}
    for cell, labels in enumerate(product(*levels.values())):
        chosen = {name: levels[name][label] for name, label in zip(levels, labels)}
        given = {name: defaults[name] for name in known} | settings | chosen
        identity = engine.identity(given | {"shop": shop}, otherwise=str(cell))
        problem = Problem(shop, given.pop("model"), given.pop("objective"))
        if (seconds := given.pop("time_limit")) is not None:
            require_seconds(seconds)
        arguments = {"problem": problem, "chosen": Settings(**given), "time_limit": seconds}
        for replicate in range(replicates):
            own = run_seed(seed, cell, replicate)
            rows.append([*labels, replicate + 1, own])
            tasks[f"{identity}-{own}"] = arguments | {"seed": own}

    done = engine.run_all(_run, tasks, "runs")
    table = [[*row, *done[key]] for row, key in zip(rows, tasks)]
    return pd.DataFrame(table, columns=[*levels, "replicate", "seed", *OUTCOMES])


def _labelled(name: str, given: Any) -> dict[Any, Any]:
    """The levels of one factor by their labels. A function's label is its name."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"the levels of {name} must be a list, not {given!r}")
    if isinstance(given, Mapping):
        pairs = list(given.items())
    else:
        pairs = [(getattr(v, "__name__", "default" if v is None else v), v) for v in given]
    if not pairs or len({repr(label) for label, _ in pairs}) < len(pairs):
        labels = [label for label, _ in pairs]
        raise InputError(f"the levels of {name} must be one or more, all different, not {labels}")
    if not all(isinstance(label, Hashable) for label, _ in pairs):
        raise InputError(f"each level of {name} must be a single value, not {given!r}")
    return dict(pairs)


def _run(problem: Problem, chosen: Settings, time_limit: float | None, seed: int) -> Outcome:
    """Run `gats` without making its schedule and tables, which take a fifth of its time."""
    evaluate, rng = cache(problem.evaluate), np.random.default_rng(seed)
    deadline = time.perf_counter() + (time_limit or np.inf)
    members, iterations = initial_population(problem.shop, chosen.population, evaluate, rng), 0
    for step in evolve(problem.shop, members, evaluate, rng, chosen, deadline):
        members, iterations = step.next_population, iterations + 1
    return members[0].value, iterations, evaluate.cache_info().currsize
