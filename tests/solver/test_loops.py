"""The searches evaluate incrementally. A mistake would show as a worse value at temperature 0."""

import numpy as np
import pytest
from helpers import completions, flow_shop, random_shop

import ffss
from ffss.search.problem import Problem
from ffss.solver.anneal import compile_for, warm_up
from ffss.solver.annealing import chain
from ffss.solver.annealing.chain import Instance
from ffss.solver.annealing.non_permutation_insertion import non_permutation_insertion
from ffss.solver.annealing.permutation_search import permutation_search
from ffss.solver.annealing.sequence_search import sequence_search
from ffss.solver.annealing.taillard_insertion import taillard_insertion

pytestmark = pytest.mark.slow


def tardiness(shop, sequences):
    return np.maximum(completions(shop, sequences) - shop.due, 0) @ shop.weight


def assert_descends(values):
    assert np.diff(values).max() < 1e-6 and values[-1] < values[0]


@pytest.mark.parametrize("seed", range(8))
def test_sequences_descend(seed):
    shop, rng = random_shop(seed, 30, 6), np.random.default_rng(seed)
    instance = Instance(Problem(shop, "physical", "tardiness"))
    sequences, values = instance.sequences(rng.permutation(30)), []
    for _ in range(60):
        best = sequences.copy()
        sequence_search(instance.tables, sequences, best, rng, 0.0, 200)
        values.append(tardiness(shop, sequences))
        assert tardiness(shop, best) == pytest.approx(values[-1])
    assert_descends(values)


@pytest.mark.parametrize("objective", ["tardiness", "makespan"])
@pytest.mark.parametrize("seed", range(4))
def test_a_single_sequence_descends(seed, objective):
    shop, rng = flow_shop(seed, 70, 5), np.random.default_rng(seed)
    instance = Instance(Problem(shop, "physical", objective, same_sequence=True))
    orders, values = rng.permutation(70), []
    for _ in range(60):
        if objective == "makespan":
            values.append(completions(shop, [orders] * 5).max())
            taillard_insertion(
                instance.tables, instance.backward, orders, orders.copy(), rng, 0.0, 30
            )
        else:
            values.append(tardiness(shop, [orders] * 5))
            permutation_search(instance.relaxed, orders, rng, 0.0, 30)
    assert_descends(values)


@pytest.mark.parametrize("seed", range(8))
def test_non_permutation_insertion_descends(seed):
    shop, rng = flow_shop(seed, 15, 8, skips=False), np.random.default_rng(seed)
    instance = Instance(Problem(shop, "physical", "makespan"))
    sequences, values = instance.sequences(rng.permutation(15)), []
    for _ in range(60):
        values.append(completions(shop, sequences).max())
        non_permutation_insertion(
            instance.tables, instance.backward, sequences, sequences.copy(), rng, 0.0, 10
        )
    assert_descends(values)


@pytest.mark.parametrize("skips, evaluations", [(False, 400_000), (True, 1_000_000)])
@pytest.mark.parametrize("seed", range(10))
def test_flow_shops_with_overtaking_reach_the_proved_optimum(seed, skips, evaluations):
    shop = flow_shop(seed, 6, 6, skips)
    poor = ffss.dispatch(shop, "ERD").schedule
    proved = ffss.exact(shop, 600, objective="makespan", start=poor)
    annealed = ffss.anneal(shop, evaluations=evaluations, objective="makespan")
    assert proved.status == "optimal" and annealed.value == proved.value


@pytest.mark.parametrize("objective", ["tardiness", "makespan"])
@pytest.mark.parametrize(
    "shop", [random_shop(1, 9, 4), flow_shop(1, 9, 4), flow_shop(1, 9, 4, skips=False)]
)
def test_every_loop_is_compiled_before_the_clock_starts(monkeypatch, shop, objective):
    called = set()
    for name in [
        "permutation_search",
        "idle_time_search",
        "taillard_insertion",
        "sequence_search",
        "forward_backward",
        "non_permutation_insertion",
    ]:
        monkeypatch.setattr(chain, name, lambda *_, name=name: called.add(name))
    warm_up.cache_clear()
    compile_for(Problem(shop, "physical", objective))
    warmed = called.copy()
    called.clear()
    ffss.anneal(shop, evaluations=100, objective=objective)
    warm_up.cache_clear()
    assert called == warmed and len(called) == 2
