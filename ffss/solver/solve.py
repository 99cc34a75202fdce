"""One call for a good schedule: try for a proof where the shop is small, and then anneal."""

import time
from dataclasses import replace

import numpy as np

from ..model.errors import require_choice, require_seconds, require_whole
from ..model.shop import Shop
from ..model.timing import require_objective
from ..search.gats import gats
from ..search.problem import require_shop
from ..search.result import Result
from ..search.rules import RULES, dispatch
from .anneal import anneal, warm_up
from .exact import SMALL, exact

METHODS = ("anneal", "gats", "exact", *(rule.lower() for rule in RULES))
PROOF_SHARE = 0.4  # of the time limit, for CP-SAT


def solve(
    shop: Shop,
    time_limit: float | None = None,
    *,
    method: str | None = None,
    objective: str | None = None,
    model: str = "physical",
    seed: int = 0,
) -> Result:
    """Find a good schedule. Ctrl-C returns the best one so far.

    `Result.bound` is the best lower bound that was proved, and `Result.gap` says how far
    from the optimum the schedule can be at most.

    Parameters
    ----------
    time_limit
        Seconds, not counting the one-time compilation; by default 5 to 30, by the shop's size.
    method
        "anneal", "gats", "exact" or a dispatching rule. By default, CP-SAT first tries for a
        proof if the shop is small, and annealing gets the remaining time.
    objective
        "tardiness" or "makespan"; by default tardiness, unless the shop has no due dates.
    """
    require_shop(shop)
    require_whole("seed", seed, 0)
    if objective is None:
        objective = "tardiness" if shop.has_due_dates else "makespan"
    operations = np.count_nonzero(shop.processing)
    if time_limit is None:
        time_limit = float(np.clip(operations // 40, 5, 30))
    require_seconds(time_limit)

    if method is None:
        if operations <= SMALL and time_limit >= 1:
            return _prove_or_anneal(shop, time_limit, objective, model, seed)
        method = "anneal"
    method = str(method).lower()
    require_choice("method", method, METHODS)
    if method == "anneal":
        return anneal(shop, time_limit, objective=objective, model=model, seed=seed)
    if method == "exact":
        return exact(shop, time_limit, objective=objective, model=model, seed=seed)
    if method == "gats":
        return gats(shop, time_limit=time_limit, objective=objective, model=model, seed=seed)
    return dispatch(shop, method, objective=objective, model=model)


def _prove_or_anneal(shop: Shop, seconds: float, objective: str, model: str, seed: int) -> Result:
    """The better schedule of the two searches, with CP-SAT's bound whichever that is."""
    require_objective(shop, objective)
    warm_up(objective)
    deadline = time.perf_counter() + seconds
    proof = exact(shop, seconds * PROOF_SHARE, objective=objective, model=model, seed=seed)
    if proof.status == "optimal" or proof.interrupted:
        return proof
    rest = max(seconds / 10, deadline - time.perf_counter())
    annealed = anneal(shop, rest, objective=objective, model=model, seed=seed)
    better = annealed if annealed.value <= proof.value else proof
    return replace(better, bound=proof.bound, interrupted=annealed.interrupted)
