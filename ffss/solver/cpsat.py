"""The problem as a model for CP-SAT, and one search of that model."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
from ortools.sat.python import cp_model

from ..model.decoder import place, sequences_by_start
from ..model.timing import Timing
from ..search.problem import Problem

Starts = dict[tuple[int, int], cp_model.IntVar]  # by station and order


def fits(t: Timing) -> bool:
    """Whether every cost is exact in a float, which is how CP-SAT reports its bound."""
    return (_horizon(t) + max(0, -int(t.due.min()))) * max(1.0, t.weight.sum()) < 2**53


def _horizon(t: Timing) -> int:
    """No decoded schedule runs longer."""
    return int(t.release.max() + np.maximum(t.hold, t.lag).sum())


def formulate(problem: Problem, hint: np.ndarray) -> tuple[cp_model.CpModel, Starts]:
    """The model of schedules at least as good as the chromosome `hint`, and its start times.

    Machines are identical, so a station needs only one cumulative constraint: never more
    operations at once than machines. The decoder hands out the machines afterwards.
    """
    cp = cp_model.CpModel()
    t, horizon = problem.timing, _horizon(problem.timing)
    hinted_start, _, hinted_completion = place(t, hint)
    if problem.makespan:
        horizon = int(hinted_completion.max())

    def variable(high: int, hinted: int) -> cp_model.IntVar:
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

    cost: cp_model.LinearExpr
    if problem.makespan:
        cost = variable(horizon, horizon)
        cp.add_max_equality(cost, ready)
    else:
        terms = []
        for j, due in enumerate(t.due.tolist()):
            late = variable(max(0, horizon - due), max(0, hinted_completion[j] - due))
            cp.add_max_equality(late, [0, ready[j] - due])
            terms.append(int(t.weight[j]) * late)
        cost = cp_model.LinearExpr.sum(terms)
    cp.add(cost <= int(problem.cost(hint)))
    cp.minimize(cost)
    return cp, starts


class Watcher(cp_model.CpSolverSolutionCallback):
    """Hands each solution to `offer`, as a chromosome."""

    def __init__(self, t: Timing, starts: Starts, offer: Callable[[np.ndarray], None]) -> None:
        super().__init__()
        self.t, self.starts, self.offer = t, starts, offer

    def on_solution_callback(self) -> None:
        times = np.zeros(self.t.hold.shape, np.int64)
        for operation, variable in self.starts.items():
            times[operation] = self.value(variable)
        self.offer(sequences_by_start(self.t, times))


def search(
    model: cp_model.CpModel, watcher: Watcher, seconds: float, workers: int, seed: int
) -> tuple[int, bool]:
    """Run CP-SAT. Return the bound that it proved, in ticks, and whether Ctrl-C stopped it."""
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(0, seconds)
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.catch_sigint_signal = False  # its handler would replace Python's

    interrupted = False
    with ThreadPoolExecutor(1) as pool:  # this thread stays free to hear Ctrl-C
        solving = pool.submit(solver.solve, model, watcher)
        while not solving.done():
            try:
                if interrupted:  # again and again, as it may not have begun yet
                    solver.stop_search()
                wait([solving], timeout=0.1)
            except KeyboardInterrupt:
                interrupted = True
    if solving.result() not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return 0, interrupted
    return math.ceil(solver.best_objective_bound - 1e-6), interrupted
