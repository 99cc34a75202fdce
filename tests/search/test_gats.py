import numpy as np
import pytest
from helpers import shops
from hypothesis import given
from hypothesis import strategies as st

import ffss
from ffss.model.chromosome import spell
from ffss.study import published
from ffss.study.replay import replay


@pytest.mark.parametrize("rule", ["EDD", "ERD", "SPT", "LPT"])
def test_rules_give_table_3(case, rule):
    sequences = ffss.dispatch(case, rule).schedule.sequences
    assert " ".join(map("".join, sequences)) == published.chromosomes(3)["chromosome"][rule]


def test_the_papers_iteration_replays_exactly(case):
    step = replay()

    def rows(members):
        return [[spell(case, m.chromosome), m.value] for m in members]

    def printed(table):
        return published.chromosomes(table)[["chromosome", "value"]].to_numpy().tolist()

    assert rows(step.children) == printed(4)
    assert rows(step.mutants) == printed(5)
    neighbours = printed(6)
    neighbours[4:6] = neighbours[5], neighbours[4]  # the paper lists R4's before R1's
    assert rows(step.neighbours) == neighbours
    assert rows(step.next_population) == printed(7)
    assert step.threshold.name == "SPT"
    assert [m.name for m in step.barred] == ["N1", "N2"]
    assert [m.name for m in step.left] == ["R3", "R5", "LPT"]
    assert list(step.tabu.values()) == published.facts()["iteration"]["tabu"]
    assert [m.parents for m in step.children[:2]] == [("EDD", "ERD"), ("ERD", "EDD")]


@given(shops(), st.integers(4, 11), st.sampled_from([0, 0.5, 1]), st.integers(1, 4))
def test_a_run_keeps_the_papers_rules(shop, size, chance, k):
    result = ffss.gats(shop, size, chance, chance, threshold=k)
    assert ffss.check(result.schedule) == []
    assert result.value == result.schedule.weighted_tardiness <= ffss.dispatch(shop).value
    best = result.history["best"].tolist()
    assert best == sorted(best, reverse=True) and best.count(result.value) == 10
    seen = {member.chromosome for member in result.steps[0].population}
    for step in result.steps:
        assert len(step.next_population) == len(step.elite) == size
        assert len(step.neighbours) == size + len(step.children) + len(step.mutants)
        for member in step.entered:
            assert member.chromosome not in seen
            assert member.value < step.population[size // k - 1].value
            seen.add(member.chromosome)
        assert set(step.tabu) == seen


def test_one_seed_gives_one_run(case):
    first, again, other = (ffss.gats(case, seed=seed, model="paper") for seed in (3, 3, 4))
    assert first.steps == again.steps != other.steps


def test_the_last_of_an_odd_crossover_list_stays_single(case):
    step = ffss.gats(case, crossover=1, select=lambda values, rng: [2, 0, 1, 0]).steps[0]
    assert {child.parents[0] for child in step.children} == {m.name for m in step.population[:2]}


@pytest.mark.parametrize(
    "name, value",
    [
        ("population", 3),
        ("population", 9.5),
        ("crossover", 1.2),
        ("crossover", ffss.operators.pox),
        ("mutation", float("nan")),
        ("threshold", 10),
        ("patience", 0),
        ("seed", -1),
        ("model", "real"),
        ("objective", "profit"),
        ("time_limit", 0),
        ("neighbours", 3),
    ],
)
def test_impossible_parameters_are_refused_by_name(case, name, value):
    with pytest.raises(ffss.InputError, match=f"^{name} "):
        ffss.gats(case, **{name: value})


def test_own_operators_may_return_lists_or_arrays(case):
    result = ffss.gats(case, mutation=1, mutate=lambda c, rng: np.array(c)[:, ::-1])
    step = result.steps[0]
    assert step.mutants[0].chromosome == tuple(row[::-1] for row in step.elite[0].chromosome)


@pytest.mark.parametrize(
    "role, returned, message",
    [
        ("mutate", lambda c: None, "must return one chromosome"),
        ("mutate", lambda c: [(0,) * 9] * 4, "station 'S1' must hold each gene"),
        ("mutate", lambda c: 1 / 0, "raised ZeroDivisionError"),
        ("cross", lambda c: [c[:2]], "4 sequences, not 2"),
        ("neighbours", lambda c: c, "must return a list of chromosomes"),
        ("neighbours", lambda c: [], "it is empty"),
        ("select", lambda values: [-1], "from 0 to 8"),
    ],
)
def test_a_faulty_operator_is_named(case, role, returned, message):
    def my_operator(first, *rest):
        return returned(first)

    with pytest.raises(ffss.InputError, match=f"{role} operator 'my_operator'.*{message}"):
        ffss.gats(case, crossover=1, mutation=1, **{role: my_operator})
