"""On made-up runs with a known best level, what is said agrees with the truth and the ANOVA."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm

import ffss
from ffss.lesson import (
    best_in_words,
    choice_in_words,
    design_table,
    levels_table,
    lowest_in_words,
    residuals_in_words,
    unusual,
)
from ffss.study import Design

FACTORS = ["crossover", "patience"]


def made_up(rng, size, best, gain, replicates=4):
    """Runs in which one level of crossover gains, beside a far larger effect of patience."""
    rows = product(range(size), [3, 20], range(replicates))
    runs = pd.DataFrame(rows, columns=[*FACTORS, "replicate"])
    truth = 50 - gain * (runs["crossover"] == best) - 30 * (runs["patience"] == 20)
    return runs.assign(value=truth + rng.normal(size=len(runs)))


def disguised(runs, rng):
    """The same runs in another order and under other names, and the name of each level."""
    pool = ["None", "NA", "zebra", 0.25, 7, "apple"]
    names = {level: pool[k] for level, k in enumerate(rng.permutation(len(pool)))}
    shuffled = runs.sample(frac=1, random_state=rng)
    return shuffled.assign(crossover=shuffled["crossover"].astype(object).map(names)), names


def may_be_best(runs):
    words = levels_table(runs, FACTORS, 0.05)["may be best"]["crossover"]
    return set(words.replace(" and ", ", ").split(", "))


@pytest.mark.parametrize("size, best", [(2, 0), (2, 1), (3, 0), (3, 1), (3, 2), (5, 2), (5, 4)])
def test_a_clear_best_level_is_named_wherever_it_stands(size, best):
    rng = np.random.default_rng([size, best])
    runs, names = disguised(made_up(rng, size, best, gain=8), rng)
    name = runs["crossover"][runs["value"].idxmin()]
    assert name == names[best] and may_be_best(runs) == {str(name)}
    design = Design({factor: runs[factor].unique() for factor in FACTORS})
    assert lowest_in_words(runs, design) == f"The experiment chooses Pc {name}, patience 20."
    words = best_in_words(runs, FACTORS, 0.05)
    assert f"Pc {name}, patience 20 has the lowest" in words and "significantly worse" in words
    words = choice_in_words(runs, {"crossover": names[(best + 1) % size], "patience": 20}, 0.05)
    assert "did worse; patience 20 has the lowest mean" in words


@pytest.mark.parametrize("size", [2, 3, 4])
def test_order_and_names_change_no_conclusion_where_no_level_is_best(size):
    rng = np.random.default_rng(size)
    runs = made_up(rng, size, None, gain=0)
    other, names = disguised(runs, rng)
    assert may_be_best(other) == {str(names[int(level)]) for level in may_be_best(runs)}
    assert residuals_in_words(other, FACTORS, 0.05) == residuals_in_words(runs, FACTORS, 0.05)
    textbook = anova_lm(ols("value ~ C(crossover) * C(patience)", runs).fit())["PR(>F)"]
    assert np.allclose(ffss.anova(other, FACTORS)["p"], textbook, equal_nan=True)


def test_of_two_levels_one_is_dropped_exactly_if_the_anova_is_significant():
    rng, outcomes = np.random.default_rng(0), set()
    for _ in range(20):
        runs = made_up(rng, 2, rng.integers(2), gain=1.1)
        textbook = anova_lm(ols("value ~ C(crossover) * C(patience)", runs).fit())
        significant = textbook["PR(>F)"].iloc[0] < 0.05
        assert (len(may_be_best(runs)) == 1) == significant
        outcomes.add(significant)
    assert outcomes == {True, False}


def test_a_tie_is_called_one():
    runs = made_up(np.random.default_rng(0), 2, None, gain=0).assign(value=0.1)
    design = Design({"crossover": [0, 1]})
    assert "For crossover, 0 and 1 tie" in lowest_in_words(runs, design)
    assert "Pc 1 ties for the lowest" in choice_in_words(runs, {"crossover": 1}, 0.05)


def test_a_label_hides_no_setting():
    design = Design({"population": {"small": 6, "large": 12}, "crossover": [1 / 3, 0.333]})
    assert design_table(design)["levels"].tolist() == [
        "small (6) and large (12)",
        "0.3333 and 0.333",
    ]
    settings = {"population": 9, "mutation": 0.7, "cross": None, "mutate": ffss.operators.rem}
    assert list(unusual(settings)) == ["mutation", "mutate"]
