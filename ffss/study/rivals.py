"""Every method at the same task and time limit, for the benchmark notebook."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..files.reading import read
from ..model.checker import check
from ..model.decoder import place, sequences_by_start
from ..model.errors import InputError, require_choice
from ..model.shop import Shop
from ..search.gats import gats
from ..search.problem import Problem
from ..search.result import Result
from ..search.rules import best_rule, dispatch, rule_sequences
from ..solver.anneal import anneal
from ..solver.exact import exact

METHODS = ("rules", "GATS", "annealing", "CP-SAT", "PyJobShop")
LARGE = 40  # orders above which CP-SAT and PyJobShop do better with another set-up


def installed(method: str) -> bool:
    """PyJobShop is an optional extra; the other methods are always there."""
    require_choice("method", method, METHODS)
    return method != "PyJobShop" or find_spec("pyjobshop") is not None


def solve(method: str, shop: Shop, seconds: float, seed: int = 0) -> float:
    """The value of the checked schedule that `method` finds: makespan without due dates."""
    goal: Any = {"objective": "makespan" if np.isnan(shop.due).all() else "tardiness"}
    # CP-SAT starts from the best rule: from annealing, it would mostly repeat that result.
    rule, large = dispatch(shop, **goal), len(shop.orders) > LARGE
    goal |= {"seed": seed}
    result = {
        "rules": lambda: rule,
        "GATS": lambda: gats(shop, time_limit=seconds, **goal),
        "annealing": lambda: anneal(shop, seconds, progress=False, **goal),
        "CP-SAT": lambda: exact(
            shop, seconds, start=rule.schedule, workers=8 if large else 2, **goal
        ),
        "PyJobShop": lambda: pyjobshop(shop, seconds, pooled=large, **goal),
    }[method]()
    if faults := check(result.schedule):
        raise RuntimeError(f"{method} on {shop.name}: {faults[0]}")
    return result.value


def read_folder(folder: str) -> tuple[list[Shop], dict[str, float]]:
    """The .txt files of a folder, and column `best_known` of its reference.csv, if it has one."""
    shops = [read(path) for path in sorted(Path(folder).glob("*.txt"))]
    if not shops:
        raise InputError(f"{folder}: found no benchmark files (*.txt) in this folder")
    reference = Path(folder, "reference.csv")
    if not reference.exists():
        return shops, {}
    table = pd.read_csv(reference)
    if not {"instance", "best_known"} <= set(table):
        raise InputError(f"{reference}: needs the columns instance and best_known")
    return shops, dict(zip(table["instance"], table["best_known"]))


def pyjobshop(
    shop: Shop,
    seconds: float,
    objective: str,
    seed: int = 0,
    pooled: bool = True,
    workers: int = 8,
) -> Result:
    """Solve with PyJobShop on OR-Tools, started from the best rule.

    A station is one resource with a capacity if `pooled`, else separate machines.
    """
    import pyjobshop as pjs

    problem = Problem(shop, "physical", objective)
    t, model = problem.timing, pjs.Model()
    best = rule_sequences(shop, best_rule(problem))
    start, machine, _ = place(t, best)
    if pooled:
        resources = [[model.add_renewable(int(k))] for k in t.machines]
    else:
        resources = [[model.add_machine() for _ in range(k)] for k in t.machines]
    first_resource = np.cumsum([0, *map(len, resources)])
    hints, operations, modes = [], [], 0
    for j in range(len(shop.orders)):
        job = model.add_job(int(t.weight[j]), int(t.release[j]), due_date=max(0, int(t.due[j])))
        previous = None
        for s in np.flatnonzero(t.visits[:, j]):
            task, hold = model.add_task(job), int(t.hold[s, j])
            for resource in resources[s]:
                model.add_mode(task, resource, hold, 1 if pooled else None)
            if previous:
                model.add_start_before_start(previous[0], task, previous[1])
            previous = task, int(t.lag[s, j])
            k, begin = 0 if pooled else int(machine[s, j]), int(start[s, j])
            hints.append(
                pjs.ScheduledTask(modes + k, [int(first_resource[s]) + k], begin, begin + hold)
            )
            operations.append((s, j))
            modes += len(resources[s])
    model.set_objective(**{"weight_makespan" if problem.makespan else "weight_total_tardiness": 1})
    hint = pjs.Solution(model.data(), hints)
    found = model.solve(
        time_limit=seconds,
        display=False,
        num_workers=workers,
        initial_solution=hint,
        random_seed=seed,
    )
    for operation, task in zip(operations, found.best.tasks):
        start[operation] = task.start
    return problem.result(
        "PyJobShop", min(best, sequences_by_start(t, start), key=problem.cost), []
    )
