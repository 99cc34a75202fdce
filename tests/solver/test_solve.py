from dataclasses import replace

import pytest

import ffss
from ffss.solver import solve as policy


def test_a_small_shop_is_proved(case):
    result = ffss.solve(case, 300)
    assert (result.value, result.bound, result.gap, result.status) == (33, 33, 0, "optimal")


def test_a_large_shop_is_annealed():
    result = ffss.solve(ffss.generate(40, 4), 1)
    assert result.method == "annealing" and ffss.check(result.schedule) == []


def test_without_due_dates_the_objective_is_makespan():
    result = ffss.solve(ffss.Shop([[5, 1], [1, 5]], [1, 1]))
    assert (result.objective, result.value) == ("makespan", 7)


@pytest.mark.parametrize("bound, status, gap", [(24.75, "feasible", 25), (33, "optimal", 0)])
def test_cp_sats_bound_is_kept_when_annealing_wins(case, monkeypatch, bound, status, gap):
    unfinished = replace(ffss.dispatch(case, "LPT"), bound=bound)
    annealed = ffss.anneal(case, evaluations=200_000)
    monkeypatch.setattr(policy, "exact", lambda *_, **__: unfinished)
    monkeypatch.setattr(policy, "anneal", lambda *_, **__: annealed)
    result = ffss.solve(case)
    assert (result.method, result.value, result.bound) == ("annealing", 33, bound)
    assert (result.status, result.gap) == (status, gap)


def test_a_rule_has_no_gap(case):
    result = ffss.solve(case, method="EDD")
    assert (result.value, result.gap) == (50.77, None)


@pytest.mark.parametrize(
    "options",
    [{"method": "magic"}, {"objective": "cost"}, {"time_limit": 0}, {"seed": -1}, {"model": "x"}],
)
def test_bad_arguments_are_refused_by_name(case, options):
    with pytest.raises(ffss.InputError, match=f"^{next(iter(options))} must"):
        ffss.solve(case, **options)


def test_a_file_name_is_no_shop():
    with pytest.raises(ffss.InputError, match="ffss.read"):
        ffss.solve("orders.csv")
