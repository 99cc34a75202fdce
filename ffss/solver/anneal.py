"""Simulated annealing with several chains in parallel. Its parts are in `annealing/`."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import repeat

import joblib
import numpy as np

from ..model.errors import InputError, require_seconds, require_whole
from ..model.shop import Shop
from ..progress import bar
from ..search.problem import Problem
from ..search.result import Result
from ..search.rules import best_rule, rule_sequences
from .annealing.chain import Chain, Instance
from .annealing.cooling import Budget, CoolingSchedule

# When in a pass the worst chains are replaced. On four shops with loose due dates, keeping
# all starts alive until 0.65 ended with 3% more tardiness (standard error 1).
SELECT_FROM, SELECT_EVERY = 0.4, 0.04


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
    shop
        The shop to schedule.
    time_limit
        Seconds, not counting the one-time compilation; 5 if no limit is given.
    evaluations
        A number of moves to try instead. A seed then gives one result on any number of cores.
    seed
        The seed of the random numbers.
    objective
        "tardiness" or "makespan".
    model
        The timing model: "physical", which a factory can run, or "paper".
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

    budget = Budget(evaluations, time_limit or 5, int(problem.timing.visits.sum()), workers)
    best = rule_sequences(shop, best_rule(problem))
    best_cost, bound, interrupted = problem.cost(best), problem.bound(), False
    history = [budget.columns() | {"best": problem.value(best_cost), "phase": 0}]

    shown = bar(budget.limit, "annealing", progress, counts=False)
    with shown, ThreadPoolExecutor(workers) as pool:
        rounds = _rounds(problem, budget, np.random.default_rng(seed), pool)
        try:
            while best_cost > bound and (finished := next(rounds, None)):
                cost, sequences, phase = finished
                if cost < best_cost:
                    best, best_cost = sequences, cost
                value = problem.value(best_cost)
                history.append(budget.columns() | {"best": value, "phase": phase})
                shown.set_postfix_str(f"best {value:,.2f}", refresh=False)
                shown.update(min(budget.used(), budget.limit) - shown.n)
        except KeyboardInterrupt:
            interrupted = True
    return problem.result(
        "annealing",
        best,
        history,
        bound=problem.value(bound),
        evaluations=budget.evaluations,
        interrupted=interrupted,
    )


def _rounds(
    problem: Problem, budget: Budget, rng: np.random.Generator, pool: ThreadPoolExecutor
) -> Iterator[tuple[float, np.ndarray, int]]:
    """Run the chains, and after each round yield its best cost and sequences, and its phase.

    Rounds are short, because Ctrl-C cannot stop a compiled loop.
    """
    instance = Instance(problem)
    chains: list[Chain] = []
    for length in budget.passes():
        start = instance.initial_permutation([chain.permutation for chain in chains[:1]])
        cost, next_selection = problem.cost(instance.sequences(start)), SELECT_FROM
        cooling = CoolingSchedule(problem, instance.tables, length, cost)
        count = math.ceil(cooling.chains / budget.workers) * budget.workers
        chains = [Chain(instance, start, own) for own in rng.spawn(count)]
        while (done := budget.done()) < 1:
            phase, temperature = cooling.phase(done), cooling.temperature(done)
            moves = budget.next_round(count, phase)
            results = pool.map(Chain.run, chains, repeat(phase), repeat(temperature), moves)
            cost, sequences = min(results, key=lambda result: result[0])
            yield cost, sequences, phase
            chains.sort(key=lambda chain: chain.cost)
            if done >= next_selection:  # the worst quarter become copies of the best
                next_selection += SELECT_EVERY
                for k in range(max(1, count // 4)):
                    chains[-1 - k].copy_from(chains[k])


def compile_for(problem: Problem) -> None:
    """Compile the loops that a problem needs, or load them, before any clock starts."""
    warm_up(problem.objective, problem.flow_shop, not problem.timing.visits.all())


@cache
def warm_up(objective: str, flow_shop: bool = False, skips: bool = False) -> None:
    """Compile the loops for a kind of shop, by making one move in each phase on a tiny one."""
    shop = Shop([[1, 2], [2, 1], [1, 0 if skips else 1]], [1, 1 if flow_shop else 2], due=0)
    instance = Instance(Problem(shop, "physical", objective))
    chain = Chain(instance, instance.initial_permutation([]), np.random.default_rng(0))
    for phase in 1, 2:
        chain.run(phase, temperature=1.0, moves=1)
