from dataclasses import replace

import pandas as pd
import pytest

import ffss

SHOP = ffss.Shop(
    [[4, 2], [3, 0]], [1, 2], batch=[[1, 1], [0, 0]], release=[1, 0], orders="AB", stations="UV"
)
GOOD = [["A", "U", 1, 1, 5], ["B", "U", 1, 5, 8], ["A", "V", 1, 4, 6]]


def faults(rows):
    schedule = ffss.decode(SHOP, "AB AB")
    operations = pd.DataFrame(rows, columns=schedule.operations.columns)
    return ffss.check(replace(schedule, operations=operations))


def test_the_good_schedule_passes():
    assert faults(GOOD) == []


@pytest.mark.parametrize(
    "index, row, message",
    [
        (0, ["A", "U", 1, 0, 4], "before its release"),
        (0, ["A", "U", 1, 1, 4], "lasts 3 but needs 4"),
        (0, ["A", "U", 1, float("nan"), 5], "needs finite times"),
        (1, ["B", "U", 1, 5, float("inf")], "from 5 to inf, but needs finite times"),
        (1, ["B", "U", 1, -float("inf"), 8], "needs finite times"),
        (3, ["B", "V", 2, 8, float("inf")], "needs finite times"),
        (1, ["B", "U", 1, 4, 7], "orders A and B overlap"),
        (1, ["B", "U", 2, 5, 8], "machine 2, which does not exist"),
        (1, ["B", "U", 1, 6, 9], "reported complete at 8"),
        (2, ["A", "V", 1, 1.5, 3.5], "before its first batch arrives"),
        (2, ["A", "V", 1, 3, 5], "its last batch leaves"),
        (2, None, "never processed at station V"),
        (3, ["A", "V", 2, 4, 6], "scheduled twice"),
        (3, ["B", "V", 2, 8, 9], "no work there"),
        (3, ["C", "V", 2, 8, 9], "not in the shop"),
    ],
)
def test_each_kind_of_fault_is_named(index, row, message):
    rows = GOOD[:index] + [row] * bool(row) + GOOD[index + 1 :]
    assert any(message in fault for fault in faults(rows))


def test_an_order_that_is_never_complete_is_a_fault():
    schedule = ffss.decode(SHOP, "AB AB")
    never = replace(schedule, orders=schedule.orders.assign(completion=[6, float("inf")]))
    assert ffss.check(never) == ["order B is reported complete at inf, but its work ends at 8"]


def test_the_papers_zero_tardiness_schedule_cannot_be_run(case):
    schedule = ffss.decode(case, "394218756 394127586 342791856 432198756", "paper")
    assert any(fault.startswith("order 4 is reported complete") for fault in ffss.check(schedule))
