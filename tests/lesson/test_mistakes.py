"""The checks of the paper's notebooks name the mistakes that students are likely to make."""

import pytest

import ffss
from ffss.lesson.exercises import judge


def strictly_downhill(current, move, evaluate, moves, rng):
    for _ in range(moves):
        current = min(current, move(current, rng), key=evaluate)
    return current


@pytest.mark.parametrize(
    ("label", "answers", "words"),
    [
        ("01.1", (6.83, 2), "setup"),
        ("01.1", (6.98, 1), "Which machine"),
        ("01.2", (1_451_520, 0), "multiply"),
        ("01.3", (lambda shop, chromosome, station: 9.41,), "4 machines at S2"),
        ("02.1", ([0.25] * 4, [0.25] * 4), "30 less its T"),
        ("02.2", (lambda shop, rng: [range(9)] * 4, max), "same sequence every time"),
        ("03.1", ([1, 2, 3, 4, 5, 6], [1, 3, 2, 5, 4, 6]), "other parent's sequence"),
        ("03.2", (["crossover", "mutation"],), "same orders at every station"),
        ("03.3", (lambda run: [0, 0, 0],), "but you count 0"),
        ("04.1", (23, 14), "first of the ten"),
        ("04.2", (ffss.gats_method(),), "gives up before"),
        ("04.2", (ffss.gats_method(population=10, patience=30),), "another run"),
        ("04.2", (ffss.gats_method(patience=60),), "longer than"),
        ("09.1", (1.5, 6.5, 3.5), "count back"),
        ("09.2", (0.61, 0.08, 4.6), "logarithms"),
        ("09.3", (strictly_downhill,), "leaves T as it is"),
    ],
)
def test_a_likely_mistake_is_named(label, answers, words):
    verdict = judge(label, *answers)
    assert verdict.state == "wrong" and words in verdict.words
