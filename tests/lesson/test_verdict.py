"""The statistics that notebooks 07, 08 and 13 build, against independent answers."""

from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from helpers import random_shop
from scipy import stats
from statsmodels.stats.multitest import multipletests

import ffss
from ffss.lesson import borrow
from ffss.study import Evaluator, contenders
from ffss.study.intervals import Interval

SIZES = 10, 100, 1000, 400_000  # runs at each level


def test_holm_is_that_of_statsmodels():
    for p in [0.01, 0.04, 0.03], [0.5, 0.001, 0.5], [1.4, 0.2, 0.012]:
        assert borrow("08", "holm")(p) == pytest.approx(multipletests(p, method="holm")[1])


def grades_of(rule, effect, size):
    """The shares of a rule's grades, for a true effect in runs that scatter like those of GATS."""
    error = 2.3 * np.sqrt(2 / size)
    margin = stats.norm.isf(0.005 / 2) * error
    estimates = np.random.default_rng(size).normal(effect, error, 1000)
    grades = [rule(Interval(each, each - margin, each + margin)) for each in estimates]
    return pd.Series(grades).value_counts(normalize=True)


@pytest.mark.parametrize(
    "claim, effect, holds",
    [
        ("does not matter", 0, True),
        ("does not matter", -0.06, True),
        ("does not matter", 0.45, True),
        ("does not matter", 0.55, False),
        ("does not matter", -2, False),
        ("higher is better", -0.06, True),
        ("higher is better", 0.06, False),
        ("stronger", -2, True),
        ("stronger", -0.55, True),
        ("stronger", -0.06, False),
        ("stronger", 0, False),
        ("stronger", 2, False),
    ],
)
def test_more_runs_settle_a_grade_and_no_number_of_runs_bends_it(claim, effect, holds):
    grade_effect, grade_stronger = borrow("08", "grade_effect", "grade_stronger")
    rule = {
        "does not matter": lambda change: grade_effect(change, False, 0.5),
        "higher is better": lambda change: grade_effect(change, True, 0.5),
        "stronger": lambda change: grade_stronger(change, 0.5),
    }[claim]
    right, wrong = ("reproduced", "not reproduced")[:: 1 if holds else -1]
    shares = [grades_of(rule, effect, size) for size in SIZES]
    assert all(own.get(wrong, 0) <= 0.01 for own in shares)
    assert shares[0].get("cannot tell", 0) > 0.8 and shares[-1][right] > 0.99


@pytest.mark.parametrize("means, right", [([2.3, 2.15, 2], 2), ([2.3, 2, 2.15], 1)])
def test_the_best_level_at_small_and_large_sizes(means, right):
    grade_best, rng = borrow("08", "grade_best"), np.random.default_rng(0)
    for size, settled in (10, False), (50_000, True):
        level = np.repeat(range(3), size)
        runs = pd.DataFrame({"level": level, "value": rng.normal(np.take(means, level), 2.3)})
        left = contenders(runs, "level", 0.005).index
        for claimed in range(3):
            grade = "reproduced" if claimed == right else "not reproduced"
            assert grade_best(claimed, left) == (grade if settled else "cannot tell")


@pytest.mark.parametrize("size", [400, 18_000])
def test_a_table_from_our_own_kind_of_runs_passes_and_a_tighter_one_fails(size):
    p_values, rng = borrow("08", "p_values"), np.random.default_rng(size)
    runs = rng.gamma(2, 1.5, size)
    own = [all(p_values(rng.gamma(2, 1.5, 10), runs, 0) >= 0.05) for _ in range(100)]
    assert np.mean(own) >= 0.9

    # The permutation test alone would pass the mean of this table.
    table = np.linspace(3.5, 4.5, 10)
    assert borrow("08", "permutation_tests")(table, runs, 0)[0] > 0.05
    assert all(p_values(table, runs, 0) < 0.05)


def test_single_designs_are_tested_as_the_anova_does():
    factors, rng = ["a", "b", "c"], np.random.default_rng(0)
    rows = product([8, 12], [0, 1], [0, 1], range(1, 7))
    runs = pd.DataFrame(rows, columns=[*factors, "replicate"])
    runs["value"] = rng.normal(runs["b"])
    effect, p = borrow("08", "tests_by_design")(runs, factors, 3)
    table = ffss.anova(runs[runs["replicate"] > 3], factors)
    assert p.loc[1].tolist() == pytest.approx(table["p"][factors].tolist())

    size_of = borrow("08", "size_of")
    for term, squares in table["sum of squares"].drop("residual").items():
        assert size_of(term, runs[runs["replicate"] > 3]) == pytest.approx(np.sqrt(squares / 6))
    assert abs(effect["b"][1]) == pytest.approx(np.sqrt(table["sum of squares"]["b"] / 6))


def test_bests_of_ten_by_hand():
    # A set has a zero unless all its ten runs miss: 1 - 0.9^10 = 0.651, and 1 - 0.8^10 = 0.893.
    untuned, tuned = np.array([0] + [1] * 9), np.array([0] * 2 + [1] * 8)
    shares = borrow("07", "compare_bests")(untuned, tuned, np.random.default_rng(0), 100_000)
    lower, higher = 0.893 * (1 - 0.651), 0.651 * (1 - 0.893)
    expected = [lower, 1 - lower - higher, higher, 0.651, 0.893]
    assert list(shares.values()) == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize("seed", range(5))
def test_branch_and_bound_against_brute_force(seed):
    evaluate = Evaluator(random_shop(seed, 6, 3), model="paper")
    found = borrow("13", "lowest_tardiness")([], list(range(6)), evaluate)
    assert found == min(map(evaluate, permutations(range(6))))


def test_each_other_reading_changes_what_it_says():
    ours, with_ties = borrow("03", "replace"), borrow("08", "replace_with_ties")
    value = {"a": 1, "b": 2, "c": 3, "d": 4, "tie": 2}.get
    members = ["a", "b", "c", "d"]
    assert ours(members, ["tie"], set(), 2, value) == members
    assert with_ties(members, ["tie"], set(), 2, value) == ["a", "b", "tie", "c"]

    offer, without_tabu, offspring_too = borrow(
        "08", "offer", "offer_without_tabu", "offer_offspring_too"
    )
    parent, best, second = ("x", "y", "z"), ("x", "z", "y"), ("y", "x", "z")
    value = {best: 1, second: 2}.get
    assert offer([], [parent], {best}, value) == [best]
    assert without_tabu([], [parent], {best}, value) == [second]
    assert offspring_too([], [parent], {best}, value) == [best, parent]

    a, b = ((0, 1, 2, 3, 4, 5),), ((5, 4, 3, 2, 1, 0),)
    pox_child = borrow("03", "pox_child")
    with_two = {pox_child(a, b, set(kept)) for kept in permutations(range(6), 2)}
    breed = borrow("08", "breed_keeping_two")
    assert {breed([a, b], [0, 1], 1, np.random.default_rng(k))[0] for k in range(99)} == with_two
