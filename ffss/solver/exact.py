"""Proofs of optimality, with the CP-SAT solver of OR-Tools."""

import time
from functools import partial

import joblib
import numpy as np

from ..model.chromosome import parse
from ..model.errors import InputError, require_seconds, require_whole
from ..model.schedule import Schedule
from ..model.shop import Shop
from ..search.problem import Problem
from ..search.result import Result
from .anneal import anneal, compile_for

SMALL = 150  # operations up to which a fixed annealing budget takes a fraction of a second


def exact(
    shop: Shop,
    time_limit: float = 60,
    *,
    objective: str = "tardiness",
    model: str = "physical",
    seed: int = 0,
    start: Schedule | None = None,
    workers: int | None = None,
    same_sequence: bool = False,
) -> Result:
    """Search for an optimal schedule and a proof. Ctrl-C returns the best schedule so far.

    `Result.bound` is the best lower bound that was proved.

    Parameters
    ----------
    shop, objective, same_sequence
        As in `anneal`. With `same_sequence`, the proof too is for one sequence at all stations.
    time_limit
        Seconds, not counting the one-time compilation.
    model
        The timing model: "physical" or "paper". Under the latter, CP-SAT ignores that an operation
        of no length needs a free machine. Its bound holds, but the decoded schedule may stay above
        it, and is then only "feasible".
    seed
        The seed for CP-SAT and for the annealing run.
    start
        The schedule to begin from, and to return if none is better; by default that of a short
        annealing run, which on a small shop has a fixed number of moves and so is repeatable.
    workers
        The number of CP-SAT's strategies that run at once; by default one per core, and at least 8.
    """
    from . import cpsat  # a module of its own, as OR-Tools is slow to load

    require_seconds(time_limit)
    require_whole("seed", seed, 0)
    workers = max(8, joblib.cpu_count()) if workers is None else workers
    require_whole("workers", workers, 1)
    if start is not None and not isinstance(start, Schedule):
        raise InputError("start must be a Schedule, such as ffss.dispatch(shop).schedule")
    problem = Problem(shop, model, objective, same_sequence)
    if start is None:
        compile_for(problem)  # before the clock starts
    began, bound, interrupted = time.perf_counter(), problem.bound(), False
    if start is None:
        short = partial(anneal, shop, objective=objective, model=model, same_sequence=same_sequence)
        small = problem.timing.visits.sum() <= SMALL and time_limit >= 1
        first = short(evaluations=200_000, seed=seed) if small else short(time_limit / 5, seed=seed)
        start, interrupted = first.schedule, first.interrupted
    best = np.array(parse(shop, start.sequences))
    if same_sequence and (best != best[0]).any():
        raise InputError("with same_sequence, start must have the same sequence at all stations")
    history = []

    def offer(sequences: np.ndarray) -> None:
        """Keep a solution if it is better, and add a row to the history."""
        nonlocal best
        best = min(best, sequences, key=problem.cost)
        seconds, value = time.perf_counter() - began, problem.evaluate(best)
        history.append({"seconds": seconds, "best": value, "bound": problem.value(bound)})

    offer(best)
    if not interrupted and problem.cost(best) > bound and cpsat.can_model(problem):
        try:
            deadline = began + time_limit
            proved, interrupted = cpsat.search(problem, best, offer, deadline, workers, seed)
            bound = max(bound, proved)
            offer(best)
        except KeyboardInterrupt:
            interrupted = True
    lowest = problem.value(bound)
    return problem.result("CP-SAT", best, history, bound=lowest, interrupted=interrupted)
