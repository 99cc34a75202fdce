"""A shop as a model for PyJobShop, which can do more than ffss."""

import math
from typing import Any

import numpy as np

from ..model.errors import InputError, require_whole
from ..model.shop import Shop
from ..model.timing import FINEST, Timing, require_objective, timing
from ..search.problem import require_shop

LONGEST = 2**42  # PyJobShop's largest time
HEAVIEST = 2**62 // LONGEST  # the sum of weights from which CP-SAT's objective could overflow


def to_pyjobshop(shop: Shop, objective: str | None = None, scale: int = 3600) -> Any:
    """Return a shop as a `pyjobshop.Model`, to which you can add changeovers.

    The model has the same optimum as `ffss.exact`, multiplied by the scale. If some weights are
    not whole numbers, a tardiness is also multiplied by 100. A shop that cannot be modelled
    exactly is refused, and the message says what to change.

    The jobs are the shop's orders. Tasks and machines are named after their station. A task cannot
    be interrupted, so for breaks you need a model of your own. Needs `pip install pyjobshop`.

    Parameters
    ----------
    shop
        The shop, under the physical model.
    objective
        "tardiness" or "makespan"; by default tardiness, unless the shop has no due dates.
    scale
        PyJobShop takes whole numbers, so all times are multiplied by this. By default, hours
        become seconds.
    """
    require_shop(shop)
    objective = objective or shop.default_objective
    require_objective(shop, objective)
    require_whole("scale", scale, 1)
    t = timing(shop, "physical")
    _require_whole_times(t, objective, scale)
    hold, lag, release, due = (
        np.rint(t.hours(x) * scale) for x in (t.hold, t.lag, t.release, t.due)
    )
    if release.max() + np.maximum(hold, lag).sum() - min(0, due.min()) > LONGEST:
        raise InputError(f"with scale={scale}, the times are too large for PyJobShop; use less")
    weight = _whole_weights(shop, objective)
    t = t._replace(hold=hold, lag=lag, release=release, due=due, weight=weight)
    return build_model(shop, t, objective, pooled=False)


def _require_whole_times(t: Timing, objective: str, scale: int) -> None:
    """Refuse a scale with which a time would be rounded, as that would change the optimum."""
    times = [t.hold, t.lag, t.release] + ([t.due] if objective == "tardiness" else [])
    step = t.tick * int(np.gcd.reduce(np.concatenate([table.ravel() for table in times])))
    needed = FINEST // math.gcd(FINEST, step)
    if scale % needed:
        raise InputError(f"with scale={scale}, some times are not whole; pass scale={needed}")


def _whole_weights(shop: Shop, objective: str) -> np.ndarray:
    """Return the weights as whole numbers, with 0 for an order that has no due date."""
    factor = 100 if (shop.weight % 1).any() else 1
    weight = shop.weight * factor * np.isfinite(shop.due)
    whole = np.rint(weight)
    if objective == "tardiness" and not np.allclose(weight, whole, rtol=1e-9, atol=0):
        raise InputError("PyJobShop needs weights with two decimals at most; multiply all of them")
    if objective == "tardiness" and whole.sum() >= HEAVIEST:
        limit = f"{HEAVIEST // factor:,}"
        raise InputError(f"PyJobShop needs weights that add up to less than {limit}; divide them")
    return whole


def build_model(shop: Shop, t: Timing, objective: str, pooled: bool) -> Any:
    """Build the PyJobShop model of a shop.

    Parameters
    ----------
    t
        The shop's times and weights, as whole numbers.
    pooled
        Whether a station is one resource with a capacity, instead of separate machines.
    """
    from pyjobshop import Model

    model = Model()
    resources: list[list[Any]] = [
        [model.add_renewable(int(k))] if pooled else [model.add_machine(name=s) for _ in range(k)]
        for s, k in zip(shop.stations, t.machines)
    ]
    for j, order in enumerate(shop.orders):
        job = model.add_job(int(t.weight[j]), int(t.release[j]), due_date=int(t.due[j]), name=order)
        route = np.flatnonzero(t.visits[:, j])
        tasks = [model.add_task(job, name=shop.stations[s]) for s in route]
        for s, task in zip(route, tasks):
            for resource in resources[s]:
                model.add_mode(task, resource, int(t.hold[s, j]), 1 if pooled else None)
        for s, task, following in zip(route, tasks, tasks[1:]):
            if t.lag[s, j] == t.hold[s, j]:  # which stays true if the task is made longer
                model.add_end_before_start(task, following)
            else:
                model.add_start_before_start(task, following, int(t.lag[s, j]))
    goal = "weight_makespan" if objective == "makespan" else "weight_total_tardiness"
    model.set_objective(**{goal: 1})
    return model
