import math

import numpy as np
import pandas as pd
import pytest

import ffss
from ffss import plots
from ffss.lesson.sentences import ranking_in_words
from ffss.study import at_budget, gaps, pairwise, standings
from ffss.study.ranking import against_the_best

RUNS = pd.DataFrame(
    [
        ["_a", "x", 1, 7, 1, 30.0],
        ["_a", "x", 1, 7, 4, 12.0],
        ["_a", "x", 1, 7, 10, 12.0],
        ["_a", "y", 1, 8, 1, 2.0],
        ["_a", "y", 1, 8, 10, 0.0],
        ["b", "x", 1, 7, 5, 10.0],
        ["b", "x", 1, 7, 10, 10.0],
        ["b", "y", 1, 8, 2, 1.0],
        ["b", "y", 1, 8, 10, 1.0],
    ],
    columns=["method", "shop", "replicate", "seed", "evaluations", "best"],
)
# Student's sleep data (1908): the paired test gives t = -4.0621 and p = 0.002833.
DRUG_1 = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0]
DRUG_2 = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]


def blocks(**methods):
    table = pd.DataFrame(methods).rename_axis("shop").reset_index()
    return table.melt("shop", var_name="method", value_name="gap").assign(replicate=1)


def test_values_and_gaps_by_hand():
    assert at_budget(RUNS, 4)["value"].tolist() == [12, 2, math.inf, 1]
    assert gaps(RUNS)["gap"].tolist() == [20, 0, 0, 100]
    assert gaps(RUNS, {"x": 8}, evaluations=5)["gap"].tolist() == [50, 200, 25, 100]


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: at_budget(RUNS, 11), "from 1 to 10"),
        (lambda: at_budget(RUNS[:-1]), "different budgets"),
        (lambda: gaps(RUNS, {"z": 1}), "no such shop"),
        (lambda: standings(gaps(RUNS, evaluations=4)), "'b' has a run without a whole schedule"),
        (lambda: standings(gaps(RUNS)[1:]), "every method needs runs in every shop"),
        (lambda: plots.reached(RUNS, {"x": 1}), "no target for the shop 'y'"),
    ],
)
def test_unfair_comparisons_are_refused(call, message):
    with pytest.raises(ffss.InputError, match=message):
        call()


def test_the_paired_test_equals_the_textbook():
    table = blocks(two=DRUG_2, one=DRUG_1)
    test = pairwise(table).iloc[0]
    assert (test["first"], test["finding"]) == ("one", "better")
    expected = [-1.58, -2.4599, -0.7001, 0.002833]
    assert test[["difference", "low", "high", "p"]].tolist() == pytest.approx(expected, rel=1e-3)
    assert standings(table).loc["one"].tolist() == pytest.approx([10, 0.75, -0.5298, 2.0298], 1e-3)


def test_more_seeds_on_the_same_shops_are_no_more_blocks():
    table = blocks(one=DRUG_1, two=DRUG_2)
    repeated = pd.concat(table.assign(replicate=k) for k in range(4))
    pd.testing.assert_frame_equal(pairwise(repeated), pairwise(table))
    one_shop = table.assign(replicate=table["shop"], shop="only")
    pd.testing.assert_frame_equal(pairwise(one_shop), pairwise(table))


def test_tests_are_corrected_and_ties_are_ties():
    table = blocks(one=DRUG_1, twin=DRUG_1, two=DRUG_2)
    tests = pairwise(table)
    assert tests["finding"].tolist() == ["tie", "better", "better"]
    assert tests["p"].tolist() == pytest.approx([1, 3 * 0.002833, 3 * 0.002833], rel=1e-3)
    assert "belongs to one and twin" in ranking_in_words(standings(table), tests)
    assert pairwise(blocks(a=[1, 1], b=[2, 2]))["finding"].tolist() == ["cannot tell"]


def test_a_method_is_behind_by_the_textbooks_one_sided_test_for_its_number_of_rivals():
    table = blocks(one=DRUG_1, twin=DRUG_1, two=DRUG_2)
    p = 2 * 0.002833 / 2  # two rivals, and one side
    assert against_the_best(table, alpha=1.01 * p).tolist() == ["tie", "tie", "behind"]
    assert against_the_best(table, alpha=0.99 * p)["two"] == "cannot tell"
    for shops, finding in (1, "cannot tell"), (4, "cannot tell"), (5, "behind"):  # 1/16 and 1/32
        assert against_the_best(blocks(a=[1] * shops, b=[2] * shops))["b"] == finding


def a_class(rng, means, spreads, shops=10):
    """Gaps that are skewed, as real ones are, on shops that differ in difficulty."""
    noise = (rng.gamma(4, 0.5, (shops, len(means))) - 2) * spreads
    values = means + noise + rng.normal(0, 5, (shops, 1))
    return blocks(**{f"entry {k}": column for k, column in enumerate(values.T)})


@pytest.mark.parametrize("entries", [2, 40])
def test_among_equal_entries_any_given_one_is_rarely_called_behind(entries):
    rng = np.random.default_rng(0)
    classes = [a_class(rng, np.zeros(entries), 3) for _ in range(300)]
    behind = np.mean([against_the_best(table) == "behind" for table in classes])
    assert 0.01 < behind < 0.07  # the limit is 0.05, and 300 classes are a sample


def test_clearly_worse_entries_are_found_though_one_is_wild():
    rng = np.random.default_rng(0)
    means, spreads = np.repeat([0, 8, 60], [20, 19, 1]), np.repeat([3, 3, 20], [20, 19, 1])
    classes = [a_class(rng, means, spreads) for _ in range(100)]
    behind = np.array([against_the_best(table) == "behind" for table in classes])
    assert behind[:, :20].mean() < 0.05
    assert behind[:, 20:39].mean() > 0.95 and behind[:, 39].all()


def test_the_pictures_show_the_hand_worked_values():
    def height(line, x):
        return line.get_ydata()[np.searchsorted(line.get_xdata(), x, "right") - 1]

    ax = plots.race_curves(RUNS)
    a, b = ax.get_lines()
    assert [height(a, x) for x in (1, 4, 10)] == [200, 110, 10]
    assert (b.get_xdata()[0], height(b, 5)) == (5, 50)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["_a", "b"]
    a, b = plots.reached(RUNS, {"x": 12, "y": 0}).get_lines()
    assert [height(line, x) for line in (a, b) for x in (3, 4, 10)] == [0, 0.5, 1, 0, 0, 0.5]
