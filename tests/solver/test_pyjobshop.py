"""The model for PyJobShop has the shop's own optimum, or is refused."""

import numpy as np
import pytest
from helpers import brute_force, random_shop

import ffss

pytest.importorskip("pyjobshop")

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
        ({"due": 2, "weight": 0.004}, "two decimals"),
        ({"due": 2, "weight": [1, 1, 0.333]}, "two decimals"),
        ({"due": 2, "weight": 4000.5}, "less than 10,485"),
        ({"due": 2, "weight": 400_000}, "less than 1,048,576"),
    ],
)
def test_a_tardiness_that_would_be_wrong_is_refused_but_the_makespan_is_not(settings, message):
    shop = ffss.Shop(TIMES, [1, 1], **settings)
    with pytest.raises(ffss.InputError, match=message):
        ffss.to_pyjobshop(shop, "tardiness")
    assert optimum(shop, "makespan") == 8


def test_times_are_never_rounded():
    shop = ffss.Shop([[0.333, 2], [1, 0.0001]], [1, 1])
    with pytest.raises(ffss.InputError, match="pass scale=10000$"):
        ffss.to_pyjobshop(shop)
    assert optimum(shop, "makespan", 10_000) == pytest.approx(brute_force(shop, "makespan"))
    with pytest.raises(ffss.InputError, match="too large"):
        ffss.to_pyjobshop(shop, scale=10**13)
