"""A design means the same in each of its forms, and different levels never merge."""

from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
import pandas as pd
import pytest

import ffss
from ffss.lesson import levels, listing, require_alpha
from ffss.study import Design


def shuffle(chromosome, rng, times=1, step=ffss.operators.rem):
    for _ in range(times):
        chromosome = step(chromosome, rng)
    return chromosome


def closure(times):
    def mutate(chromosome, rng):
        return shuffle(chromosome, rng, times)

    return mutate


def default(chromosome, rng):
    return chromosome


class Plain:
    def __init__(self, times):
        self.times = times

    def __call__(self, chromosome, rng):
        return shuffle(chromosome, rng, self.times)


@dataclass
class Described:
    times: int
    __call__ = Plain.__call__


OPERATORS = [
    None,
    default,
    shuffle,
    lambda chromosome, rng: chromosome,
    lambda chromosome, rng: chromosome[::-1],
    partial(shuffle, step=lambda chromosome, rng: chromosome),
    partial(shuffle, step=lambda chromosome, rng: chromosome[::-1]),
    partial(shuffle, step=Plain(2)),
    *(make(times) for make in (closure, Plain, Described) for times in (1, 2)),
    *(partial(shuffle, times=times) for times in (1, 2)),
    *(Plain(times).__call__ for times in (1, 2)),
]
CHANCES = [0, 1 / 3, 0.333, 0.33333, np.float32(0.5), np.float64(0.7), 0.1 + 0.2, 0.3, 1]


@pytest.mark.parametrize("seed", range(20))
def test_any_levels_keep_apart_and_come_back_from_their_labels(seed):
    rng = np.random.default_rng(seed)
    plan = {
        "mutate": [OPERATORS[i] for i in rng.permutation(len(OPERATORS))[: rng.integers(2, 19)]],
        "crossover": [CHANCES[i] for i in rng.permutation(len(CHANCES))[: rng.integers(1, 10)]],
    }
    rows = [dict(zip(plan, picked)) for picked in product(*plan.values())]
    for form in plan, rows, pd.DataFrame(rows):
        design = Design(form)
        assert design.cells == Design(plan).cells
        assert [design.settings(cell) for cell in design.cells] == rows
        names = {design.name(cell) for cell in design.cells}
        assert len(names) == len(rows) and not any("0x" in name for name in names)


def test_labels_say_what_a_level_is():
    given = [None, shuffle, partial(shuffle, times=3), Described(2), Plain(1), closure(1)]
    assert list(Design({"mutate": [*given, closure(2)]}).levels["mutate"]) == [
        *("default", "shuffle", "shuffle(times=3)", "Described(times=2)", "Plain"),
        *("mutate #1", "mutate #2"),
    ]
    assert listing(np.linspace(0.1, 0.9, 4)) == "0.1, 0.367, 0.633 and 0.9"
    assert levels({"crossover": 1.1 / 3, "mutation": 0.1234}) == "Pc 0.367, Pm 0.1234"


def test_a_table_may_make_an_equal_operator_for_each_row():
    rows = [
        {"mutate": partial(shuffle, times=times), "cross": None, "population": size}
        for times, size in product([1, 3], [6, 9])
    ]
    design = Design(rows)
    assert list(design.levels["mutate"]) == ["shuffle(times=1)", "shuffle(times=3)"]
    assert design.factors == ["mutate", "population"]


def test_counts_may_come_from_numpy(case):
    plain = ffss.experiment(case, {"population": [4, 8, 16]}, workers=1, patience=2)
    plan = {"population": np.geomspace(4, 16, 3)}
    for form in plan, pd.DataFrame(plan), Design(plan):
        assert ffss.experiment(case, form, workers=1, patience=2).equals(plain)


def test_the_runs_of_unnamed_operators_can_be_analysed_and_repeated(case):
    design = Design({"mutate": [partial(shuffle, times=1), closure(2), closure(3)]})
    runs = ffss.experiment(case, design, 2, workers=1, patience=3)
    assert ffss.anova(runs, ["mutate"])["df"].tolist() == [2, 3]
    for run in runs.to_dict("records"):
        again = ffss.gats(case, seed=run["seed"], patience=3, **design.settings(run))
        assert (again.value, again.evaluations) == (run["value"], run["evaluations"])


@pytest.mark.parametrize(
    "plan, replicates, message",
    [
        ({"crossover": [1, 1.0]}, 2, "all different"),
        ({"mutate": [shuffle, shuffle]}, 2, "all different"),
        ({"population": {1: 5, "1": 6}}, 2, "all different"),
        ({"population": [[5, 6]]}, 2, "a single value"),
        ({"mutate": [None, closure]}, 2, r"'closure' must take the arguments \(chromosome, rng\)"),
        ({"population": [8], "crossover": np.array([0.5])}, 2, "varies nothing"),
        ({}, 2, "varies nothing"),
        ({"population": [8, 3]}, 2, "population must be"),
        ({"size": [8, 9]}, 2, "no setting 'size'"),
        ([{"population": 5, "patience": 2}, {"population": 6, "patience": 3}], 2, "combination"),
        ({"population": [8, 9], "crossover": [0.5]}, 1, "at least 2 replicates"),
    ],
)
def test_what_cannot_work_is_refused_with_its_cause(plan, replicates, message):
    with pytest.raises(ffss.InputError, match=message):
        Design(plan).require_testable(replicates)


@pytest.mark.parametrize("alpha", [5, 1, 0, -0.05, float("nan"), "0.05", True])
def test_alpha_lies_between_0_and_1(alpha):
    with pytest.raises(ffss.InputError, match="alpha must lie between 0 and 1"):
        require_alpha(alpha)
