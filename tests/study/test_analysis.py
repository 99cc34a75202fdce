import numpy as np
import pandas as pd
import pytest

import ffss
from ffss.model.chromosome import parse
from ffss.study import published, readings
from ffss.study.analysis import best_levels, power, rank_test, summarise

# Cell means 2, 4, 6 and 12 around a mean of 6; every run is 1 away from its cell's mean.
RUNS = pd.DataFrame(
    {"C": [1] * 4 + [2] * 4, "due date": [5, 5, 9, 9] * 2, "value": [1, 3, 3, 5, 5, 7, 11, 13]}
)
FACTORS = ["C", "due date"]


@pytest.mark.parametrize("offset", [0, 1e9])
def test_anova_equals_the_hand_calculation(offset):
    table = ffss.anova(RUNS.assign(value=RUNS["value"] + offset), FACTORS)
    assert table.index.tolist() == ["C", "due date", "C × due date", "residual"]
    assert table["sum of squares"].tolist() == pytest.approx([8 * 3**2, 8 * 2**2, 8 * 1**2, 8])
    assert table["df"].tolist() == [1, 1, 1, 4]
    assert table["F"][:3].tolist() == pytest.approx([36, 16, 4])
    assert table["p"].iloc[2] == pytest.approx(0.1161, abs=1e-4)  # t = 2 with 4 df, two-sided
    assert table["share"]["C"] == pytest.approx(72 / 120)
    assert table["finding"][:3].tolist() == ["significant", "significant", "not significant"]


def test_numeric_levels_are_categories():
    runs = pd.DataFrame({"x": [1, 1, 2, 2, 3, 3], "value": [0, 2, 6, 8, 0, 2]})
    assert ffss.anova(runs, ["x"]).loc["x", ["df", "sum of squares"]].tolist() == pytest.approx(
        [2, 48]
    )


@pytest.mark.parametrize("value", [0, 2.37, [0.1 + 0.2, 0.3] * 4])
def test_a_constant_response_is_reported_as_such(value):
    table = ffss.anova(RUNS.assign(value=value), FACTORS)
    assert table["p"].isna().all()
    assert set(table["finding"][:3]) == {"constant response"}


def test_without_noise_nothing_is_tested():
    table = ffss.anova(RUNS.assign(value=RUNS["C"] * 0.1), FACTORS)
    assert table["p"].isna().all() and table["sum of squares"].tolist()[1:] == [0, 0, 0]


def test_one_replicate_uses_the_interaction_as_residual():
    table = ffss.anova(RUNS[::2], FACTORS)
    assert table["sum of squares"].to_dict() == pytest.approx(
        {"C": 36, "due date": 16, "residual": 4}
    )


def test_unbalanced_runs_are_refused():
    with pytest.raises(ffss.InputError, match="same number of runs"):
        ffss.anova(RUNS[1:], FACTORS)


def test_intervals_levels_and_ranks():
    row = summarise(RUNS, "C").loc[1]
    assert row["high"] == pytest.approx(3 + 3.182 * (8 / 3) ** 0.5 / 2, abs=1e-3)
    assert best_levels(RUNS, FACTORS) == {"C": 1, "due date": 5}
    assert rank_test([1, 2, 3], [4, 5, 6]) == pytest.approx(2 / 20)
    assert rank_test([1, 1], [1, 1]) == 1


def test_power_equals_simulation():
    runs = np.random.default_rng(0).normal(0, 2, (20_000, 8, 5))
    runs[:, 4:] += 1
    effect = runs[:, 4:].mean(axis=(1, 2)) - runs[:, :4].mean(axis=(1, 2))
    f = 10 * effect**2 / runs.var(axis=2, ddof=1).mean(axis=1)
    assert power(1, 2, 5) == pytest.approx((f > 4.149).mean(), abs=0.01)  # F(1, 32) at 5%
    assert power(0, 2, 5) == pytest.approx(0.05)


def test_the_unchanged_reading_is_the_decoder(case):
    for text in published.chromosomes()["chromosome"]:
        expected = ffss.decode(case, text, "paper").total_tardiness
        assert readings.tardiness(case, parse(case, text), {}) == pytest.approx(expected)
