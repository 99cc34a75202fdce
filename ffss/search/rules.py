"""Dispatching rules: sort the orders, and decode."""

import numpy as np

from ..model.errors import require_choice
from ..model.shop import Shop
from .problem import Problem
from .result import Result

RULES = ("EDD", "ERD", "SPT", "LPT")
SAME_SEQUENCE_RULES = ("EDD", "ERD")  # the other two sort each station by its own times


def rule_sequences(shop: Shop, rule: str) -> np.ndarray:
    """The chromosome of a rule. Ties keep the shop's own order."""
    key = {
        "EDD": shop.due,  # earliest due date
        "ERD": shop.release,  # earliest release date
        "SPT": shop.processing.T,  # shortest processing time, station by station
        "LPT": -shop.processing.T,  # longest processing time, station by station
    }[rule]
    return np.broadcast_to(key, shop.processing.T.shape).argsort(kind="stable").copy(order="C")


def best_rule(problem: Problem) -> str:
    """The rule that does best on `problem`."""
    rules = SAME_SEQUENCE_RULES if problem.same_sequence else RULES
    return min(rules, key=lambda rule: problem.cost(rule_sequences(problem.shop, rule)))


def dispatch(
    shop: Shop, rule: str | None = None, *, objective: str = "tardiness", model: str = "physical"
) -> Result:
    """Schedule a shop by a dispatching rule.

    Parameters
    ----------
    rule
        "EDD" (earliest due date first), "ERD" (earliest release), "SPT" (shortest processing
        time) or "LPT" (longest processing time). By default, the best of the four.
    objective, model
        As in `ffss.gats`.
    """
    problem = Problem(shop, model, objective)
    rule = best_rule(problem) if rule is None else str(rule).upper()
    require_choice("rule", rule, RULES)
    sequences = rule_sequences(shop, rule)
    history = [{"evaluations": 1, "best": problem.evaluate(sequences)}]
    return problem.result(rule, sequences, history, evaluations=1)
