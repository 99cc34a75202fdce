import numpy as np
import pytest
from helpers import completions, shops
from hypothesis import given
from hypothesis import strategies as st

import ffss
from ffss.study import published

PRINTED = published.chromosomes()


@pytest.mark.parametrize(
    "name, paper, physical",
    [
        ("EDD", 9.41, 50.77),
        ("ERD", 13.68, 67.05),
        ("SPT", 16.34, 53.55),
        ("one run", 2.37, 81.08),
        ("best tuned", 0, 80.76),
        ("LPT", 103.97, 109.45),
        ("best of ten", 19.43, 73.21),
    ],
)
def test_known_values_are_exact(case, name, paper, physical):
    chromosome = PRINTED["chromosome"][name]
    assert ffss.decode(case, chromosome, model="paper").total_tardiness == paper
    assert ffss.decode(case, chromosome).total_tardiness == physical


def test_five_of_29_printed_values_match(case):
    ours = [ffss.decode(case, c, "paper").total_tardiness for c in PRINTED["chromosome"]]
    assert len(PRINTED) == 29
    matching = PRINTED.index[PRINTED["value"] == ours].tolist()
    assert matching == ["EDD", "ERD", "SPT", "one run", "best tuned"]


def test_hand_worked_schedule():
    shop = ffss.Shop(
        [[6, 0, 2], [1, 2, 3]],
        [1, 1, 1],
        setup=[0.5, 0, 0],
        batch=[[1.5, 0, 0.5], [0, 0, 0]],
        release=[1, 0],
        due=[7, 20],
        weight=[3, 1],
        orders=["A", "B"],
    )
    schedule = ffss.decode(shop, [["A", "B"]] * 3)
    assert schedule.operations.to_numpy().tolist() == [
        ["A", "1", 1, 1, 7.5],
        ["B", "1", 1, 7.5, 9],
        ["B", "2", 1, 9, 11],
        ["A", "3", 1, 6, 8],  # its last batch arrives at 7.5 and needs 0.5
        ["B", "3", 1, 11, 14],
    ]
    assert (schedule.total_tardiness, schedule.weighted_tardiness, schedule.makespan) == (1, 3, 14)


@given(shops(), st.randoms())
def test_any_chromosome_decodes_to_the_physical_model(shop, random):
    n = len(shop.orders)
    sequences = [random.sample(range(n), n) for _ in shop.stations]
    schedule = ffss.decode(shop, [[shop.orders[j] for j in row] for row in sequences])
    assert ffss.check(schedule) == []
    assert np.allclose(schedule.orders["completion"], completions(shop, sequences))
    assert ffss.decode(shop, schedule.sequences).operations.equals(schedule.operations)


def test_on_time_to_the_tick_is_not_late():
    shop = ffss.Shop([[0.1, 0.2], [1 / 3, 1 / 3]], [2, 2], due=[0.3, 2 / 3])
    assert ffss.decode(shop, "12 12").total_tardiness == 0


@pytest.mark.parametrize(
    "chromosome, message",
    [
        ("123456789", "each of 4 stations, but has 1"),
        ("123456789 " * 3 + "236194567", "'S4' repeats order '6' and lacks order '8'"),
        ("12345678x " * 4, "unknown order 'x'"),
        (5, "one list of order names"),
    ],
)
def test_bad_chromosomes(case, chromosome, message):
    with pytest.raises(ffss.InputError, match=message):
        ffss.decode(case, chromosome)


def test_long_names_are_separated_by_commas_and_shown_as_text():
    shop = ffss.Shop([[1], [2]], [1], orders=["<b>", "A1"], due=[0, 0])
    schedule = ffss.decode(shop, "A1, <b>")
    assert schedule.total_tardiness == 5
    assert "&lt;b&gt;" in schedule._repr_html_()
