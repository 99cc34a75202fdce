import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ffss import operators
from ffss.study import published


@st.composite
def parents(draw):
    orders, stations = draw(st.integers(1, 8)), draw(st.integers(1, 4))
    chromosome = st.tuples(*[st.permutations(range(orders)).map(tuple)] * stations)
    return draw(chromosome), draw(chromosome), np.random.default_rng(draw(st.integers(0, 999)))


@given(parents(), st.sets(st.integers(0, 7)))
def test_pox_keeps_places_from_one_parent_and_order_from_the_other(drawn, kept):
    a, b, _ = drawn
    for child, own, other in zip(operators.pox_child(a, b, kept), a, b, strict=True):
        assert all(child.index(gene) == own.index(gene) for gene in own if gene in kept)
        assert [g for g in child if g not in kept] == [g for g in other if g not in kept]


@given(parents())
def test_pox_gives_two_valid_children(drawn):
    first, second = operators.pox(*drawn)
    assert [sorted(row) for row in first + second] == [sorted(row) for row in drawn[0] * 2]


@given(parents())
def test_rem_changes_two_genes_at_one_station(drawn):
    a, _, rng = drawn
    mutant = operators.rem(a, rng)
    changes = sorted((np.array(a) != mutant).sum(axis=1))
    assert changes == [0] * (len(a) - 1) + [2 if len(a[0]) > 1 else 0]
    assert (np.sort(a) == np.sort(mutant)).all()


def test_neighbours_trade_adjacent_stations():
    assert operators.adjacent_swaps(tuple("abc"), None) == [tuple("bac"), tuple("acb")]
    assert operators.adjacent_swaps(("a",), None) == [("a",)]


def test_probabilities_are_those_of_table_3():
    table = published.chromosomes(3)
    ours = operators.selection_probabilities(list(table["value"]))
    assert ours == pytest.approx(table["probability"].tolist(), abs=0.0006)


@pytest.mark.parametrize("values, shares", [([1, 3, 4], [0.75, 0.25, 0]), ([2, 2], [0.5, 0.5])])
def test_roulette_frequencies(values, shares):
    rng = np.random.default_rng(0)
    draws = np.ravel([operators.roulette(values, rng) for _ in range(1000)])
    assert np.bincount(draws, minlength=len(values)) / len(draws) == pytest.approx(shares, abs=0.03)
