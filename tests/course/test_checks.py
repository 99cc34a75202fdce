"""The checks recognise the mistakes that students make, and say which one it is."""

import numpy as np
import pytest

from ffss.lesson import borrow
from ffss.lesson.exercises import judge

shuffled, descend, insert = borrow("21", "shuffled", "descend", "insert")
random_move = borrow("22", "random_move")
decoder, halving = borrow("25", "decode_with_changeovers", "halving")


def local_search(kicks=3, descends=True, accepts=lambda new, old: new <= old):
    def method(shop, evaluate, rng):
        sequence, value = descend(shuffled(shop, rng), insert, evaluate)
        while True:
            found = sequence
            for _ in range(kicks):
                found = random_move(found, rng)
            found, new = descend(found, insert, evaluate) if descends else (found, evaluate(found))
            if accepts(new, value):
                sequence, value = found, new

    return method


def forgets_zero(evaluate):
    known = {}

    def remembered(sequence):
        known[tuple(sequence)] = known.get(tuple(sequence)) or evaluate(sequence)
        return known[tuple(sequence)]

    return remembered


MISTAKES = [
    ("21.1", [[1, 3, 0, 4, 2], 30], "falling time"),
    ("21.1", [[1, 3, 2, 4, 0], 28], "The sequence is right"),
    ("21.2", [lambda s, i, j: s[:i] + s[i:j][::-1] + s[j:]], "should be [5, 8, 6, 4, 9]"),
    ("21.2", [borrow("21", "swap")], "should be [9, 8, 6, 4, 5]"),
    ("21.3", [lambda times: times.sum(axis=0).max()], "waits at least 2"),
    ("22.1", [30, 0.01], "natural logarithm"),
    ("22.1", [13.03, 0.05], "The temperature is right"),
    ("22.2", [lambda mother, father, cut: mother[:cut] + father[cut:]], "not each order once"),
    ("22.3", [borrow("21", "insertion_descents")], "for ever"),
    ("22.3", [local_search(kicks=0)], "Kick it three times"),
    ("22.3", [local_search(kicks=50)], "further than three moves"),
    ("22.3", [local_search(accepts=lambda new, old: new < old)], "no worse"),
    ("22.3", [local_search(descends=False)], "descend after each kick"),
    ("22.3", [local_search(accepts=lambda new, old: True)], "Turn a worse result down"),
    ("23.1", [lambda times, budget: np.mean([t or budget for t in times])], "is no success"),
    ("23.2", [forgets_zero], "A value may be 0"),
    ("23.3", [borrow("21", "random_search")], "its mean gap is"),
    ("23.3", [lambda shop, evaluate, rng: evaluate([0, 0])], "repeats gene 0"),
    ("24.1", [lambda n, noise, rng: rng.normal(0, noise, (2000, n)).mean()], "lowest score"),
    ("24.2", [lambda candidates, run, runs: min(candidates, key=run)], "should get"),
    ("24.2", [lambda c, run, runs: halving(c, lambda one: -run(one), runs)], "Lower scores"),
    ("24.3", [lambda shop, genes, table: decoder(shop, genes, 0 * table)], "12 longer"),
    ("24.3", [lambda shop, genes, table: decoder(shop, genes, table.swapaxes(1, 2))], "12 longer"),
    ("24.3", [lambda shop, genes, table: decoder(shop, genes, table % 100)], "its own table"),
]


@pytest.mark.parametrize(("label", "answers", "words"), MISTAKES, ids=[m[0] for m in MISTAKES])
def test_a_mistake_is_named(label, answers, words):
    verdict = judge(label, *answers)
    assert verdict.state == "wrong" and words in verdict.words
