"""Proofs of optimality, with the CP-SAT solver of OR-Tools."""

import math
import time
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import joblib
import numpy as np

from ..model.chromosome import parse
from ..model.decoder import place, sequences_by_start
from ..model.errors import InputError, require_seconds, require_whole
from ..model.schedule import Schedule
from ..model.shop import Shop
from ..model.timing import Timing
from ..search.problem import Problem
from ..search.result import Result
from .anneal import anneal, warm_up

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
) -> Result:
    """Search for an optimal schedule and a proof. Ctrl-C returns the best schedule so far.

    `Result.bound` is the best lower bound. The search begins from the schedule `start`, by
    default that of a short annealing run, and keeps it unless it finds a better one.
    `workers` is the number of CP-SAT's strategies that run side by side.

    Under the paper model CP-SAT does not see that an empty visit needs a free machine. Its
    bound holds, but the decoded schedule may stay above it, and is then only "feasible".
    """
    from ortools.sat.python import cp_model

    require_seconds(time_limit)
    require_whole("seed", seed, 0)
    if workers is not None:
        require_whole("workers", workers, 1)
    if start is not None and not isinstance(start, Schedule):
        raise InputError("start must be a Schedule, such as ffss.dispatch(shop).schedule")
    problem = Problem(shop, model, objective)
    t, interrupted = problem.timing, False
    if start is None:
        warm_up(objective)
    began = time.perf_counter()
    if start is None:
        small = t.visits.sum() <= SMALL and time_limit >= 1
        effort: Any = {"evaluations": 200_000} if small else {"time_limit": time_limit / 5}
        first = anneal(shop, seed=seed, objective=objective, model=model, **effort)
        start, interrupted = first.schedule, first.interrupted
    best, bound = np.array(parse(shop, start.sequences)), problem.bound()
    history = []

    def offer(sequences: np.ndarray) -> None:
        nonlocal best
        best = min(best, sequences, key=problem.cost)
        values = {"best": problem.evaluate(best), "bound": problem.value(bound)}
        history.append({"seconds": time.perf_counter() - began} | values)

    class Watcher(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            times = np.zeros(t.hold.shape, np.int64)
            for operation, variable in starts.items():
                times[operation] = self.value(variable)
            offer(sequences_by_start(t, times))

    offer(best)
    try:
        if not interrupted and problem.cost(best) > bound and _fits(t):
            cp = cp_model.CpModel()
            starts = _formulate(cp, problem, best)
            solver = cp_model.CpSolver()
            solver.parameters.max_time_in_seconds = max(0, began + time_limit - time.perf_counter())
            solver.parameters.num_workers = workers or max(8, joblib.cpu_count())
            solver.parameters.random_seed = seed % 2**31
            solver.parameters.catch_sigint_signal = False  # its handler would replace Python's
            with ThreadPoolExecutor(1) as pool:
                solving = pool.submit(solver.solve, cp, Watcher())
                while not solving.done():
                    try:
                        if interrupted:
                            solver.stop_search()
                        wait([solving], timeout=0.1)
                    except KeyboardInterrupt:
                        interrupted = True
            if solving.result() in (cp_model.OPTIMAL, cp_model.FEASIBLE):
                bound = max(bound, math.ceil(solver.best_objective_bound - 1e-6))
            offer(best)
    except KeyboardInterrupt:
        interrupted = True
    return problem.result(
        "CP-SAT", best, history, bound=problem.value(bound), interrupted=interrupted
    )


def _horizon(t: Timing) -> int:
    """No decoded schedule runs longer."""
    return int(t.release.max() + np.maximum(t.hold, t.lag).sum())


def _fits(t: Timing) -> bool:
    """Whether every cost is exact in a float, which is how CP-SAT reports its bound."""
    return (_horizon(t) + max(0, -int(t.due.min()))) * max(1.0, t.weight.sum()) < 2**53


def _formulate(cp: Any, problem: Problem, hint: np.ndarray) -> dict[tuple[int, int], Any]:
    """Write the problem into the model `cp`, and return the start variables.

    Machines are identical, so a station needs only one cumulative constraint: never more
    operations at once than machines. The decoder hands out the machines afterwards.
    """
    t, horizon = problem.timing, _horizon(problem.timing)
    hinted_start, _, hinted_completion = place(t, hint)
    if problem.makespan:
        horizon = int(hinted_completion.max())

    def variable(high: int, hinted: int) -> Any:
        new = cp.new_int_var(0, high, "")
        cp.add_hint(new, int(hinted))
        return new

    starts, ready = {}, t.release.tolist()
    for s, machines in enumerate(t.machines.tolist()):
        intervals = []
        for j in np.flatnonzero(t.visits[s]).tolist():
            starts[s, j] = start = variable(horizon, hinted_start[s, j])
            cp.add(start >= ready[j])
            ready[j] = start + int(t.lag[s, j])
            intervals.append(cp.new_fixed_size_interval_var(start, int(t.hold[s, j]), ""))
        cp.add_cumulative(intervals, [1] * len(intervals), machines)

    if problem.makespan:
        cost = variable(horizon, horizon)
        cp.add_max_equality(cost, ready)
    else:
        terms = []
        for j, due in enumerate(t.due.tolist()):
            late = variable(max(0, horizon - due), max(0, hinted_completion[j] - due))
            cp.add_max_equality(late, [0, ready[j] - due])
            terms.append(int(t.weight[j]) * late)
        cost = sum(terms)
    cp.add(cost <= int(problem.cost(hint)))
    cp.minimize(cost)
    return starts
