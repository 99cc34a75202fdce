"""Races: any methods on the same shops, with the same number of counted evaluations."""

import json
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from reprlib import repr as brief
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from ..model.decoder import checked_cost
from ..model.errors import InputError, require_choice, require_whole
from ..model.labels import objective_label
from ..model.shop import Shop
from ..search.problem import Problem
from .engine import Engine, run_seed

Method = Callable[[Shop, "Evaluator", Generator], object]
COLUMNS = ["method", "shop", "replicate", "seed", "evaluations", "best"]


def race(
    methods: Mapping[str, Method],
    shops: Shop | Iterable[Shop] | Mapping[str, Shop],
    evaluations: int,
    replicates: int = 1,
    *,
    seed: int | Sequence[int] = 0,
    model: str = "physical",
    objective: str = "tardiness",
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | Path | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Run every method `replicates` times on every shop, for `evaluations` calls of `evaluate`.

    Parameters
    ----------
    methods
        By name, functions `method(shop, evaluate, rng)`; see `ffss.study.Evaluator`. A method is
        stopped when it asks for more than the budget, and started again if it returns early.
    shops
        One shop, several, or a dict from labels to shops.
    seed
        From it, each shop and replicate gets a seed that all methods share.
    model, objective
        As in `ffss.gats`.
    workers, scheduler, checkpoint, progress
        As in `ffss.experiment`. The result does not depend on them.

    Returns
    -------
    For each run, a row at every improvement and one at the budget: method, shop, replicate,
    seed, evaluations and best. `best` is infinite if a run has scored no whole schedule.
    """
    require_whole("evaluations", evaluations, 1)
    require_whole("replicates", replicates, 1)
    engine = Engine(workers, scheduler, checkpoint, progress)
    if not isinstance(methods, Mapping) or not methods:
        raise InputError(f"methods must be a dict from names to functions, not {methods!r:.60}")
    for name, method in methods.items():
        if not callable(method):
            raise InputError(f"the method {name!r} must be a function, not {method!r:.60}")
    labelled = _labelled(shops)
    for shop in labelled.values():
        Problem(shop, model, objective)  # refuses a bad model or objective before any run

    goal = {"budget": evaluations, "model": model, "objective": objective}
    runs = []
    tasks: dict[str, dict[str, Any]] = {}
    for m, (name, method) in enumerate(methods.items()):
        for s, (label, shop) in enumerate(labelled.items()):
            arguments = goal | {"method": method, "shop": shop}
            identity = engine.identity(arguments, otherwise=f"{m}-{s}")
            for replicate in range(replicates):
                own = run_seed(seed, s, replicate)
                key, who = f"{identity}-{own}", f"the method {name!r} on {label!r} (seed {own})"
                runs.append((key, [name, label, replicate + 1, own]))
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


def _run(
    method: Method, shop: Shop, budget: int, model: str, objective: str, seed: int, who: str
) -> tuple[str]:
    """One run's pairs of evaluations and best value, as JSON."""
    evaluate = Evaluator(shop, model=model, objective=objective, budget=budget)
    rng = np.random.default_rng(seed)
    while evaluate.spent < budget:
        before = evaluate.spent
        try:
            method(shop, evaluate, rng)
        except BudgetSpent:
            break
        except InputError as error:
            raise InputError(f"{who}: {error}") from error
        except (Exception, SystemExit) as error:
            raise InputError(f"{who} raised {type(error).__name__}: {error}") from error
        if evaluate.spent == before:
            raise InputError(f"{who} returned without calling evaluate")
    points = dict(evaluate.improvements) | {int(budget): evaluate.best}
    return (json.dumps(list(points.items())),)


class BudgetSpent(BaseException):
    """Ends a method. Like KeyboardInterrupt, it passes through `except Exception`."""


class Evaluator:
    """Score chromosomes or single sequences of a `shop` under a `model`, and count the calls.

    Genes are positions in `shop.orders`, counted from 0. A sequence may leave orders out: it is
    then scored as if they did not exist, and counts as work but never as a result.

    Attributes
    ----------
    budget, spent
        How many calls are allowed, and how many were made.
    objective
        "tardiness" or "makespan".
    best, improvements
        The best value so far, and a pair (calls made, value) for each time that it fell.
    """

    def __init__(
        self,
        shop: Shop,
        *,
        model: str = "physical",
        objective: str = "tardiness",
        budget: float = math.inf,
    ) -> None:
        problem = Problem(shop, model, objective)
        self._timing, self._makespan, self._fcfs = problem.timing, problem.makespan, False
        self._shape = len(shop.stations), len(shop.orders)
        self.objective, self.budget, self.spent = objective, budget, 0
        self.best = math.inf
        self.improvements: list[tuple[int, float]] = []

    def __call__(self, candidate: Any) -> float:
        if self.spent >= self.budget:
            raise BudgetSpent
        self.spent += 1
        rows = self._rows(candidate)
        ticks = checked_cost(tuple(self._timing), rows, self._makespan, self._fcfs)
        if ticks < 0:
            raise _refusal(candidate, self._wrong_gene(rows))
        value = self._timing.value(ticks, self.objective)
        if value < self.best and rows.shape[1] == self._shape[1]:
            self.best = value
            self.improvements.append((self.spent, value))
        return value

    def use_decoder(self, name: str) -> None:
        """Choose how a single sequence is decoded from now on.

        `name` is "permutation", where all stations follow it, as they do at first; or "fcfs",
        where the first station follows it and the others serve first come, first served.
        """
        require_choice("the decoder", name, ("permutation", "fcfs"))
        self._fcfs = name == "fcfs"

    def _rows(self, candidate: Any) -> np.ndarray:
        """The genes as a table: one row, or one for each station."""
        try:
            genes = np.array(candidate, order="C")
        except ValueError:
            raise _refusal(candidate, "its sequences differ in length") from None
        if genes.dtype != np.int64:
            if genes.dtype.kind not in "iu" and genes.size > 0:
                raise _refusal(candidate, "it takes lists of genes, which are whole numbers")
            genes = genes.astype(np.int64)
        if genes.ndim == 1:
            return genes[np.newaxis]
        if genes.shape != self._shape:
            stations, orders = self._shape
            raise _refusal(candidate, f"a chromosome has {stations} sequences of {orders} genes")
        return genes

    def _wrong_gene(self, rows: np.ndarray) -> str:
        orders = self._shape[1]
        unknown = rows[(rows < 0) | (rows >= orders)]
        if len(unknown) > 0:
            return f"genes run from 0 to {orders - 1}, so there is no {unknown[0]}"
        repeated = [gene for row in rows.tolist() for gene in row if row.count(gene) > 1]
        return f"a sequence repeats gene {repeated[0]}"


def _refusal(candidate: Any, cause: str) -> InputError:
    shown = candidate.tolist() if isinstance(candidate, np.ndarray) else candidate
    return InputError(f"evaluate cannot score {brief(shown)}: {cause}")
