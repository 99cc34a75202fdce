"""The model for PyJobShop has the shop's own optimum, or warns of what it has rounded."""

import re

import numpy as np
import pytest
from helpers import brute_force, random_shop

import ffss

pytest.importorskip("pyjobshop")
pytestmark = pytest.mark.filterwarnings("error:.*rounded")  # unless a test expects it

TIMES = [[3, 2], [1, 2], [2, 3]]


def optimum(shop, objective="tardiness", scale=3600):
    found = ffss.to_pyjobshop(shop, objective, scale).solve(display=False, num_workers=1)
    assert found.status.name == "OPTIMAL"
    in_hundredths = objective == "tardiness" and any(shop.weight % 1)
    return found.objective / scale / (100 if in_hundredths else 1)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("objective", ["tardiness", "makespan"])
def test_a_shop_with_every_feature_has_the_same_optimum(seed, objective):
    shop = random_shop(seed, 3, 3)
    assert optimum(shop, objective, scale=100) == pytest.approx(brute_force(shop, objective))


@pytest.mark.parametrize(
    "due, weight",
    [([-5, -1, 4], 1), (2, [0.01, 0.07, 0.29]), (2, [10_000.5, 400, 1]), (2, [1e6, 4e4, 1])],
)
def test_overdue_orders_and_extreme_weights(due, weight):
    shop = ffss.Shop(TIMES, [1, 1], due=due, weight=weight)
    assert optimum(shop) == pytest.approx(brute_force(shop, "tardiness"))


def test_an_order_without_a_due_date_is_never_late():
    shop = ffss.Shop(TIMES, [1, 1], due=[4, np.nan, np.nan])
    assert optimum(shop) == 1


@pytest.mark.parametrize(
    "settings, message",
    [
        ({}, "no due dates"),
        ({"due": 2, "weight": 0.004}, "all weights are rounded to 0; .* by 250 would be exact"),
        ({"due": 2, "weight": 4000.5}, "less than 10,485"),
        ({"due": 2, "weight": 400_000}, "less than 1,048,576"),
    ],
)
def test_a_senseless_or_overflowing_tardiness_is_refused_but_not_the_makespan(settings, message):
    shop = ffss.Shop(TIMES, [1, 1], **settings)
    with pytest.raises(ffss.InputError, match=message):
        ffss.to_pyjobshop(shop, "tardiness")
    assert optimum(shop, "makespan") == 8


def test_rounded_times_get_a_warning_with_the_change_and_the_exact_scale():
    shop = ffss.Shop([[1.333, 2], [1, 0.0001]], [1, 1])
    # In seconds, 4798.8 becomes 4799 and 0.36 becomes 0.
    with pytest.warns(UserWarning, match=r"by up to 0\.0001 .*; scale=10000 would be exact$"):
        assert optimum(shop, "makespan") == pytest.approx((4799 + 7200) / 3600)
    assert optimum(shop, "makespan", 10_000) == pytest.approx(brute_force(shop, "makespan"))


def test_ordinary_shops_are_rounded_and_the_scale_that_the_warning_names_is_exact(case):
    rates = ffss.Shop(np.array([[100], [250]]) / [70, 45], [1, 1], due=5)  # pieces, and per hour
    for shop, scale in (rates, 3600), (case, 60):
        with pytest.warns(UserWarning, match="times are rounded") as caught:
            assert len(ffss.to_pyjobshop(shop, scale=scale).jobs) == len(shop.orders)
        assert [warning.filename for warning in caught] == [__file__]
        exact = int(re.search(r"scale=(\d+) would be exact", str(caught[0].message))[1])
        ffss.to_pyjobshop(shop, scale=exact)  # without a warning


@pytest.mark.parametrize(
    "weight, rounded, message",
    [
        ([1 / 3, 1, 2], [0.33, 1, 2], "from 0.333333 to 0.33; multiplying all weights by 3 would"),
        ([0.004, 1, 2], [0, 1, 2], "from 0.004 to 0; multiplying all weights by 250 would"),
        ([2**0.5, 1, 2], [1.41, 1, 2], "from 1.41421 to 1.41; multiply all weights by a large"),
    ],
)
def test_rounded_weights_get_a_warning(weight, rounded, message):
    with pytest.warns(UserWarning, match=message):
        found = optimum(ffss.Shop(TIMES, [1, 1], due=2, weight=weight))
    as_rounded = ffss.Shop(TIMES, [1, 1], due=2, weight=rounded)
    assert found == pytest.approx(brute_force(as_rounded, "tardiness"))


def test_times_that_vanish_or_overflow_are_refused():
    shop = ffss.Shop([[0.25, 0.1]], [1, 1])
    with pytest.raises(ffss.InputError, match="all times are rounded to 0; scale=20 would"):
        ffss.to_pyjobshop(shop, scale=1)
    with pytest.raises(ffss.InputError, match="too large"):
        ffss.to_pyjobshop(shop, scale=10**14)
    with pytest.warns(UserWarning, match="would be exact, but is too large"):
        ffss.to_pyjobshop(ffss.Shop([[1e6, 1 / 7]], [1, 1]))
