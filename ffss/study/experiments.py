"""Full factorial experiments with GATS."""

import inspect
import time
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import joblib
import numpy as np
import pandas as pd

from ..model.errors import InputError, require_whole
from ..model.shop import Shop
from ..progress import bar
from ..search.gats import check_parameters, gats
from .checkpoint import Checkpoint
from .cluster import on_cluster
from .fingerprint import fingerprint, version

OUTCOMES = ["value", "iterations", "evaluations"]
WORTH_WORKERS = 4  # seconds of work that repay starting processes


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
    """Run GATS `replicates` times at every combination of levels.

    Parameters
    ----------
    factors
        For each argument of `gats` to vary: a list of levels, or a dict from labels to levels.
    seed
        One or several whole numbers, from which every run gets an independent seed.
    workers
        The number of processes; by default one per core, or none for a few seconds' work.
        The result does not depend on it.
    scheduler
        The address of a Dask scheduler, to run there instead.
    checkpoint
        A file that keeps every finished run, so that an interrupted experiment can resume.
    settings
        Arguments of `gats` that stay fixed, such as `model`.

    Returns
    -------
    One row per run: the factors, replicate, seed, value, iterations and evaluations.
    """
    require_whole("replicates", replicates, 1)
    if workers is not None:
        require_whole("workers", workers, 1)
    entropy = list(seed) if isinstance(seed, Sequence) else [seed]
    for part in entropy:
        require_whole("seed", part, 0)
    levels = {name: _labelled(name, given) for name, given in (factors or {}).items()}
    known = set(inspect.signature(gats).parameters) - {"shop", "seed"}
    for name in [*levels, *settings]:
        if name not in known:
            raise InputError(f"gats has no setting {name!r}; it has {', '.join(sorted(known))}")
        if name in levels and name in settings:
            raise InputError(f"{name} is given both as a factor and as a fixed setting")

    rows, tasks = [], {}
    for cell, labels in enumerate(product(*levels.values())):
        arguments = settings | {name: levels[name][label] for name, label in zip(levels, labels)}
        bound = inspect.signature(gats).bind(shop, **arguments)
        bound.apply_defaults()
        check_parameters(**bound.arguments)
        identity = fingerprint([version(), bound.arguments]) if checkpoint else cell
        for replicate in range(replicates):
            stream = np.random.SeedSequence(entropy, spawn_key=(cell, replicate))
            own = int(stream.generate_state(1, np.uint64)[0]) >> 16  # a spreadsheet keeps 15 digits
            rows.append([*labels, replicate + 1, own])
            tasks[f"{identity}-{own}"] = arguments | {"seed": own}

    with closing(Checkpoint(checkpoint)) as store, bar(len(tasks), "runs", progress) as shown:
        done = store.find(tasks)
        shown.update(len(done))
        todo = [(key, arguments) for key, arguments in tasks.items() if key not in done]
        run = partial(_run, shop)
        finished = on_cluster(run, todo, scheduler) if scheduler else _locally(run, todo, workers)
        for key, outcome in finished:
            store.add(key, outcome)
            done[key] = outcome
            shown.update()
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


def _run(shop: Shop, task: tuple[str, dict[str, Any]]) -> tuple[str, tuple[Any, ...]]:
    key, arguments = task
    result = gats(shop, **arguments)
    if result.interrupted:  # half a run is no data
        raise KeyboardInterrupt
    return key, (result.value, len(result.steps), result.evaluations)


def _locally(run: Any, tasks: list[Any], workers: int | None) -> Iterator[Any]:
    """Left to choose, stay in this process for as long as the rest looks quicker than workers."""
    here = 0
    if workers is None and tasks:
        yield run(tasks[0])  # not timed, as it may have to load the compiled decoder
        here, began = 1, time.perf_counter()
        while here < len(tasks):
            each = (time.perf_counter() - began) / max(here - 1, 5)
            if each * (len(tasks) - here) > WORTH_WORKERS:
                break
            yield run(tasks[here])
            here += 1
    if tasks[here:]:
        pool = joblib.Parallel(workers or -1, return_as="generator_unordered")
        yield from pool(joblib.delayed(run)(task) for task in tasks[here:])
