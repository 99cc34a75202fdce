"""The problem as a model for CP-SAT, and one search of that model."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import combinations

import numpy as np
from ortools.sat.python import cp_model

from ..model.decoder import place, sequences_by_start
from ..model.timing import Timing
from ..search.problem import Problem

Variables = dict[tuple[int, int], cp_model.IntVar]  # by station and order
MOST_PAIRS = 50_000  # of operations, for `same_sequence`; more take seconds just to build


def can_model(problem: Problem) -> bool:
    """Tell whether the model is small enough, and its costs exact in CP-SAT's float bound."""
    t = problem.timing
    if problem.same_sequence and len(t.machines) * math.comb(len(t.release), 2) > MOST_PAIRS:
        return False
    return (_horizon(t) + max(0, -int(t.due.min()))) * max(1.0, t.weight.sum()) < 2**53


def _horizon(t: Timing) -> int:
    """Return an upper bound on the makespan of any decoded schedule."""
    return int(t.release.max() + np.maximum(t.hold, t.lag).sum())


def _build_model(problem: Problem, hint: np.ndarray) -> tuple[cp_model.CpModel, Variables]:
    """Build the model of all schedules that are at least as good as the chromosome `hint`.

    Also return the variables by which each station sorts its orders: their starts or positions.
    Machines are identical, so a station needs only one cumulative constraint: never more
    operations at once than machines. The decoder assigns the machines afterwards.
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
    return cp, _same_sequence(cp, t, starts, hint[0]) if problem.same_sequence else starts


def _same_sequence(
    cp: cp_model.CpModel, t: Timing, starts: Variables, hint: np.ndarray
) -> Variables:
    """Add one precedence variable per pair of orders, for all stations. Return their positions.

    The positions also rule out cycles among orders that skip stations: A before B at
    one station, B before C at another, and C before A at a third.
    """
    m, n = t.hold.shape
    positions = [cp.new_int_var(0, n - 1, "") for _ in range(n)]
    for position, j in enumerate(hint):
        cp.add_hint(positions[j], position)
    for i, j in combinations(hint.tolist(), 2):
        as_hinted = cp.new_bool_var("")
        cp.add_hint(as_hinted, True)
        for first, second, chosen in (i, j, as_hinted), (j, i, ~as_hinted):
            cp.add(positions[first] < positions[second]).only_enforce_if(chosen)
            for s in np.flatnonzero(t.visits[:, i] & t.visits[:, j]).tolist():
                end = starts[s, first] + int(t.hold[s, first])
                cp.add(end <= starts[s, second]).only_enforce_if(chosen)
    return {(s, j): positions[j] for s in range(m) for j in range(n)}


def search(
    problem: Problem, hint: np.ndarray, offer: Callable, deadline: float, workers: int, seed: int
) -> tuple[int, bool]:
    """Run CP-SAT, and report each solution that it finds.

    Return the bound that it proved, in ticks, and whether Ctrl-C stopped it.

    Parameters
    ----------
    hint
        The chromosome from which it starts.
    offer
        The function that gets each solution as a chromosome.
    deadline
        When to stop, by `time.perf_counter`.
    """
    model, keys = _build_model(problem, hint)

    class Callback(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            times = np.zeros(hint.shape, np.int64)
            for operation, variable in keys.items():
                times[operation] = self.value(variable)
            offer(sequences_by_start(problem.timing, times))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(0, deadline - time.perf_counter())
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.catch_sigint_signal = False  # its handler would replace Python's

    interrupted = False
    with ThreadPoolExecutor(1) as pool:  # this thread stays free to receive Ctrl-C
        solving = pool.submit(solver.solve, model, Callback())
        while not solving.done():
            try:
                if interrupted:  # repeatedly, as the search may not have begun yet
                    solver.stop_search()
                wait([solving], timeout=0.1)
            except KeyboardInterrupt:
                interrupted = True
    if solving.result() not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return 0, interrupted
    return math.ceil(solver.best_objective_bound - 1e-6), interrupted
