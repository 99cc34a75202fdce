"""A shop as a model for PyJobShop, which can do more than ffss."""

import math
import warnings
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
    not whole numbers, they are multiplied by 100, and so is a tardiness. Times and weights that
    are still not whole are rounded. A warning then says by how much, and what would be exact.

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

    Raises
    ------
    InputError
        If the numbers are too large for PyJobShop, or if nothing is left to minimise: no order
        has a due date, or all times or all weights are rounded to 0.
    """
    require_shop(shop)
    objective = objective or shop.default_objective
    require_objective(shop, objective)
    require_whole("scale", scale, 1)
    t = _whole_times(timing(shop, "physical"), objective, scale)
    t = t._replace(weight=_whole_weights(shop, objective))
    return build_model(shop, t, objective, pooled=False)


def _whole_times(t: Timing, objective: str, scale: int) -> Timing:
    """Multiply the times by the scale and round them. Warn if that changes one that matters."""
    hold, lag, release, due = (
        np.rint(t.hours(x) * scale) for x in (t.hold, t.lag, t.release, t.due)
    )
    span = t.hours(t.release.max() + np.maximum(t.hold, t.lag).sum() - min(0, t.due.min()))
    if span * scale > LONGEST:
        raise InputError(f"with scale={scale}, the times are too large for PyJobShop; use less")

    tables = [t.hold, t.lag, t.release] + ([t.due] if objective == "tardiness" else [])
    ticks = np.concatenate([table.ravel() for table in tables])
    exact_scale = FINEST // math.gcd(FINEST, t.tick * int(np.gcd.reduce(ticks)))
    cure = f"scale={exact_scale} would be exact"
    if span * exact_scale > LONGEST:
        cure += ", but is too large for PyJobShop"
    if not hold.any():
        raise InputError(f"with scale={scale}, all times are rounded to 0; {cure}")
    if scale % exact_scale:
        times = t.hours(ticks)
        change = np.abs(np.rint(times * scale) / scale - times).max()
        rounding = f"times are rounded by up to {change:.2g} in the shop's unit"
        warnings.warn(f"with scale={scale}, {rounding}; {cure}", stacklevel=3)
    return t._replace(hold=hold, lag=lag, release=release, due=due)


def _whole_weights(shop: Shop, objective: str) -> np.ndarray:
    """Return the weights as whole numbers, with 0 for an order that has no due date."""
    factor = 100 if (shop.weight % 1).any() else 1
    weight = shop.weight * np.isfinite(shop.due)
    whole = np.rint(weight * factor)
    if objective == "makespan":  # which does not use them
        return whole
    if whole.sum() >= HEAVIEST:
        limit = f"{HEAVIEST // factor:,}"
        raise InputError(f"PyJobShop needs weights that add up to less than {limit}; divide them")
    if _are_whole(weight * factor):
        return whole

    cure = "multiply all weights by a large number to lose less"
    for multiple in range(2, 1001):
        if _are_whole(weight * multiple):
            cure = f"multiplying all weights by {multiple} would be exact"
            break
    if not whole.any():
        raise InputError(f"with two decimals, all weights are rounded to 0; {cure}")
    worst = np.argmax(np.abs(whole / factor - weight))
    change = f"the largest change is from {weight[worst]:g} to {whole[worst] / factor:g}"
    warnings.warn(f"weights are rounded to two decimals, and {change}; {cure}", stacklevel=3)
    return whole


def _are_whole(numbers: np.ndarray) -> bool:
    return np.allclose(numbers, np.rint(numbers), rtol=1e-9, atol=0)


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
