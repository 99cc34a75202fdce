"""The statistics that notebooks 07, 08 and 13 build, against independent answers."""

from itertools import permutations

import numpy as np
import pytest
from helpers import random_shop
from statsmodels.stats.multitest import multipletests

from ffss.lesson import borrow
from ffss.study import Evaluator


def test_holm_is_that_of_statsmodels():
    for p in [0.01, 0.04, 0.03], [0.5, 0.001, 0.5], [1.4, 0.2, 0.012]:
        assert borrow("08", "holm")(p) == pytest.approx(multipletests(p, method="holm")[1])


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
