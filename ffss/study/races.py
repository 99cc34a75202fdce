"""Races: any methods on the same shops, with the same number of counted evaluations."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from ..model.errors import InputError, require_whole
from ..model.labels import objective_label
from ..model.shop import Shop
from .engine import Engine, replicate_numbers, run_seed
from .evaluator import BudgetSpent, Decoder, Evaluator

Method = Callable[[Shop, Evaluator, Generator], object]
COLUMNS = ["method", "shop", "replicate", "seed", "evaluations", "best"]


def race(
    methods: Mapping[str, Method],
    shops: Shop | Iterable[Shop] | Mapping[str, Shop],
    evaluations: int,
    replicates: int | range = 1,
    *,
    seed: int | Sequence[int] = 0,
    model: str = "physical",
    objective: str = "tardiness",
    decoder: Decoder | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | Path | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Run several methods on the same shops, each with the same number of evaluations.

    Parameters
    ----------
    methods
        By name, functions `method(shop, evaluate, rng)`; see `ffss.study.Evaluator`. A method is
        stopped when it asks for more than the budget, and started again if it returns early
        without having reached 0.
    shops
        One shop, several, or a dict from labels to shops.
    evaluations
        The budget of one run: how often a method may call `evaluate`.
    replicates
        How many runs each method makes on each shop, or a range of their numbers.
    seed
        From it, each shop and replicate gets a seed that all methods share.
    model, objective
        As in `ffss.gats`.
    decoder
        A function of your own that times the schedules, as in `ffss.study.Evaluator`.
    workers, scheduler, checkpoint, progress
        As in `ffss.experiment`. The result does not depend on them.

    Returns
    -------
    For each run, a row at every improvement and one at the budget: method, shop, replicate,
    seed, evaluations and best. `best` is infinite if a run has scored no whole schedule.
    """
    require_whole("evaluations", evaluations, 1)
    numbers = replicate_numbers(replicates)
    engine = Engine(workers, scheduler, checkpoint, progress)
    if not isinstance(methods, Mapping) or not methods:
        raise InputError(f"methods must be a dict from names to functions, not {methods!r:.60}")
    for name, method in methods.items():
        if not callable(method):
            raise InputError(f"the method {name!r} must be a function, not {method!r:.60}")
    labelled = _labelled(shops)
    rules: dict[str, Any] = {"budget": evaluations, "model": model, "objective": objective}
    rules["decoder"] = decoder
    for shop in labelled.values():
        Evaluator(shop, **rules)  # refuses a bad model, objective or decoder before any run

    runs = []
    tasks: dict[str, dict[str, Any]] = {}
    for m, (name, method) in enumerate(methods.items()):
        for s, (label, shop) in enumerate(labelled.items()):
            arguments = rules | {"method": method, "shop": shop}
            identity = engine.identity(arguments, otherwise=f"{m}-{s}")
            for replicate in numbers:
                own = run_seed(seed, s, replicate - 1)
                key, who = f"{identity}-{own}", f"the method {name!r} on {label!r} (seed {own})"
                runs.append((key, [name, label, replicate, own]))
                tasks[key] = arguments | {"seed": own, "who": who}

    # Methods take turns, so that a broken one shows at once and the slow ones are spread out.
    in_turn = dict(sorted(tasks.items(), key=lambda task: task[1]["seed"]))
    done = engine.run_all(_run, in_turn, "races")
    rows = [[*run, *point] for key, run in runs for point in json.loads(done[key][0])]
    table = pd.DataFrame(rows, columns=COLUMNS)
    labels = {objective_label(shop, objective) for shop in labelled.values()}
    table.attrs["label"] = labels.pop() if len(labels) == 1 else objective  # for charts' axes
    return table


def _labelled(shops: Shop | Iterable[Shop] | Mapping[str, Shop]) -> dict[str, Shop]:
    """The shops by label. A name that is taken gets a number."""
    if isinstance(shops, Mapping):
        pairs = list(shops.items())
    else:
        listed = shops if isinstance(shops, Iterable) and not isinstance(shops, str) else [shops]
        pairs = [(getattr(shop, "name", ""), shop) for shop in listed]
    if not pairs:
        raise InputError("a race needs at least one shop")
    labelled: dict[str, Shop] = {}
    for name, shop in pairs:
        label, number = name, 1
        while label in labelled:
            number += 1
            label = f"{name} ({number})"
        labelled[label] = shop
    return labelled


def _run(method: Method, shop: Shop, seed: int, who: str, **rules: Any) -> tuple[str]:
    """One run's pairs of evaluations and best value, as JSON."""
    record = Evaluator(shop, **rules)
    evaluate = record.wrap(record.__call__)  # so that the method cannot change the record
    rng = np.random.default_rng(seed)
    while record.spent < record.budget and record.best > 0:  # nothing is better than 0
        before = record.spent
        try:
            method(shop, evaluate, rng)
        except BudgetSpent:
            break
        except InputError as error:
            raise InputError(f"{who}: {error}") from error
        except (Exception, SystemExit) as error:
            raise InputError(f"{who} raised {type(error).__name__}: {error}") from error
        if record.spent == before:
            raise InputError(f"{who} returned without calling evaluate")
    points = dict(record.improvements) | {int(record.budget): record.best}
    return (json.dumps(list(points.items())),)
