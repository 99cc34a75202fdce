"""The loops keep their own books. A mistake in those would show as a step uphill without heat."""

import numpy as np
import pytest
from helpers import completions, flow_shop, random_shop

import ffss
from ffss.search.problem import Problem
from ffss.solver.anneal import compile_for, warm_up
from ffss.solver.annealing import chain
from ffss.solver.annealing.insertion import anneal_insertions
from ffss.solver.annealing.lineup import anneal_line
from ffss.solver.annealing.plan import Plan
from ffss.solver.annealing.sequences import anneal_sequences
from ffss.solver.annealing.weave import weave


def tardiness(shop, sequences):
    return np.maximum(completions(shop, sequences) - shop.due, 0) @ shop.weight


def assert_descends(values):
    assert np.diff(values).max() < 1e-6 and values[-1] < values[0]


@pytest.mark.parametrize("seed", range(8))
def test_sequences_descend(seed):
    shop, rng = random_shop(seed, 30, 6), np.random.default_rng(seed)
    plan = Plan(Problem(shop, "physical", "tardiness"), 1, [])
    sequences, values = plan.sequences(rng.permutation(30)), []
    for _ in range(60):
        best = sequences.copy()
        anneal_sequences(plan.tables, sequences, best, rng, 0.0, 200, False)
        values.append(tardiness(shop, sequences))
        assert tardiness(shop, best) == pytest.approx(values[-1])
    assert_descends(values)


@pytest.mark.parametrize("objective", ["tardiness", "makespan"])
@pytest.mark.parametrize("seed", range(4))
def test_a_single_sequence_descends(seed, objective):
    shop, rng = flow_shop(seed, 70, 5), np.random.default_rng(seed)
    plan = Plan(Problem(shop, "physical", objective, same_sequence=True), 1, [])
    line, values = rng.permutation(70), []
    for _ in range(60):
        if objective == "makespan":
            values.append(completions(shop, [line] * 5).max())
            anneal_insertions(plan.tables, plan.back, line, line.copy(), rng, 0.0, 30)
        else:
            values.append(tardiness(shop, [line] * 5))
            anneal_line(plan.lenient, line, rng, 0.0, 30)
    assert_descends(values)


@pytest.mark.parametrize("seed", range(8))
def test_weaving_descends(seed):
    shop, rng = flow_shop(seed, 15, 8, skips=False), np.random.default_rng(seed)
    plan = Plan(Problem(shop, "physical", "makespan"), 1, [])
    sequences, values = plan.sequences(rng.permutation(15)), []
    for _ in range(60):
        values.append(completions(shop, sequences).max())
        weave(plan.tables, plan.back, sequences, sequences.copy(), rng, 0.0, 10)
    assert_descends(values)


@pytest.mark.parametrize("skips", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_flow_shops_with_overtaking_come_close_to_the_proved_optimum(seed, skips):
    shop = flow_shop(seed, 6, 6, skips)
    poor = ffss.dispatch(shop, "ERD").schedule
    proved = ffss.exact(shop, 600, objective="makespan", start=poor)
    annealed = ffss.anneal(shop, evaluations=100_000, objective="makespan")
    assert proved.status == "optimal" and proved.value <= annealed.value <= 1.005 * proved.value


@pytest.mark.parametrize("objective", ["tardiness", "makespan"])
@pytest.mark.parametrize(
    "shop", [random_shop(1, 9, 4), flow_shop(1, 9, 4), flow_shop(1, 9, 4, skips=False)]
)
def test_every_loop_is_compiled_before_the_clock_starts(monkeypatch, shop, objective):
    called = set()
    for name in [
        "anneal_line",
        "anneal_ends",
        "anneal_insertions",
        "anneal_sequences",
        "shuttle",
        "weave",
    ]:
        monkeypatch.setattr(chain, name, lambda *_, name=name: called.add(name))
    warm_up.cache_clear()
    compile_for(Problem(shop, "physical", objective))
    warmed = called.copy()
    called.clear()
    ffss.anneal(shop, evaluations=100, objective=objective)
    warm_up.cache_clear()
    assert called == warmed and len(called) == 2
