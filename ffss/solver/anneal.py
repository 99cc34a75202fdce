"""Simulated annealing: the fast solver. Its inner loops are in `annealing/`."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import joblib
import numpy as np

from ..model.errors import InputError, require_seconds, require_whole
from ..model.shop import Shop
from ..progress import bar
from ..search.problem import Problem
from ..search.result import Result
from ..search.rules import best_rule, rule_sequences
from .annealing.chain import Chain
from .annealing.pace import Pace
from .annealing.plan import Plan

CULL_FROM, CULL_EVERY = 0.5, 0.04  # of a pass; earlier, a chain's value is mostly heat


def anneal(
    shop: Shop,
    time_limit: float | None = None,
    *,
    evaluations: int | None = None,
    seed: int = 0,
    objective: str = "tardiness",
    model: str = "physical",
    workers: int | None = None,
    progress: bool | None = None,
    same_sequence: bool = False,
) -> Result:
    """Search by simulated annealing. Ctrl-C returns the best schedule so far.

    The search ends early when it meets a simple lower bound, such as zero tardiness.

    Parameters
    ----------
    time_limit
        Seconds, not counting the one-time compilation; 5 if no limit is given.
    evaluations
        A number of moves to try instead. A seed then gives one result on any number of cores.
    workers
        The number of threads; by default one per core.
    progress
        Whether to show a bar; by default, in a terminal or a live notebook.
    same_sequence
        Keep one sequence at all stations, as published flow shop values assume. Every station
        must have one machine.
    """
    if time_limit is not None:
        require_seconds(time_limit)
    if evaluations is not None:
        require_whole("evaluations", evaluations, 1)
        if time_limit is not None:
            raise InputError("give either time_limit or evaluations, not both")
    require_whole("seed", seed, 0)
    workers = joblib.cpu_count() if workers is None else workers
    require_whole("workers", workers, 1)
    problem = Problem(shop, model, objective, same_sequence)
    compile_for(problem)

    pace = Pace(evaluations, time_limit or 5, int(problem.timing.visits.sum()), workers)
    best = rule_sequences(shop, best_rule(problem))
    best_cost, bound, interrupted = problem.cost(best), problem.bound(), False
    history = [pace.record() | {"best": problem.value(best_cost), "phase": 0}]

    shown = bar(pace.limit, "annealing", progress, counts=False)
    with shown, ThreadPoolExecutor(workers) as pool:
        rounds = _rounds(problem, pace, np.random.default_rng(seed), pool)
        try:
            while best_cost > bound and (finished := next(rounds, None)):
                cost, sequences, phase = finished
                if cost < best_cost:
                    best, best_cost = sequences, cost
                history.append(pace.record() | {"best": problem.value(best_cost), "phase": phase})
                shown.set_postfix_str(f"best {problem.value(best_cost):,.2f}", refresh=False)
                shown.update(min(pace.used(), pace.limit) - shown.n)
        except KeyboardInterrupt:
            interrupted = True
    return problem.result(
        "annealing",
        best,
        history,
        bound=problem.value(bound),
        evaluations=pace.spent,
        interrupted=interrupted,
    )


def _rounds(
    problem: Problem, pace: Pace, rng: np.random.Generator, pool: ThreadPoolExecutor
) -> Iterator[tuple[float, np.ndarray, int]]:
    """Run the chains, and after each round yield its best cost and sequences, and its phase.

    Rounds are short, because Ctrl-C cannot stop a compiled loop.
    """
    chains: list[Chain] = []
    for moves in pace.passes():
        plan = Plan(problem, moves, [chain.line for chain in chains[:1]])
        count = math.ceil(plan.chains / pace.workers) * pace.workers
        chains, next_cull = [Chain(plan, own) for own in rng.spawn(count)], CULL_FROM
        while (done := pace.done()) < 1:
            shares = pace.next_round(count, plan.phase(done))
            results = pool.map(Chain.run, chains, [done] * count, shares)
            cost, sequences = min(results, key=lambda result: result[0])
            yield cost, sequences, plan.phase(done)
            chains.sort(key=lambda chain: chain.cost)
            if done >= next_cull:  # the worst quarter start again as copies of the best
                next_cull += CULL_EVERY
                for k in range(max(1, count // 4)):
                    chains[-1 - k].adopt(chains[k])


def compile_for(problem: Problem) -> None:
    """Compile the loops that `problem` needs, or load them, before any clock starts."""
    warm_up(problem.objective, problem.flow_shop, not problem.timing.visits.all())


@cache
def warm_up(objective: str, flow_shop: bool = False, skips: bool = False) -> None:
    """Make one move in each phase, on a tiny shop of the given kind."""
    shop = Shop([[1, 2], [2, 1], [1, 0 if skips else 1]], [1, 1 if flow_shop else 2], due=0)
    plan = Plan(Problem(shop, "physical", objective), 1, [])
    chain = Chain(plan, np.random.default_rng(0))
    chain.run(0, 1)
    chain.run(1, 1)
