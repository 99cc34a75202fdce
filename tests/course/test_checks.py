"""The checks of the course take other right answers, and name the likely mistakes.

With the worked solution, each has two right answers and at least two wrong ones.
"""

from functools import cache, partial
from itertools import permutations

import numpy as np
import pytest

import ffss
from ffss.lesson import borrow
from ffss.lesson.exercises import checks, course, judge
from ffss.pipeline import notebooks
from ffss.study import Evaluator

shuffled, descend, insert, swap = borrow("21", "shuffled", "descend", "insert", "swap")
decoder, halving = borrow("25", "decode_with_changeovers", "halving")


def first_improvement(sequence, move, evaluate):
    value = evaluate(sequence)
    for i, j in permutations(range(len(sequence)), 2):
        if evaluate(move(sequence, i, j)) < value:
            return first_improvement(move(sequence, i, j), move, evaluate)
    return sequence, value


def local_search(kicks=3, kick=insert, move=insert, descent=descend, accepts=np.less_equal):
    def method(shop, evaluate, rng):
        sequence, value = descend(shuffled(shop, rng), move, evaluate)
        while evaluate.spent < evaluate.budget:
            found = sequence
            for _ in range(kicks):
                found = kick(found, *rng.integers(len(found), size=2))
            found, new = descent(found, move, evaluate)
            if accepts(new, value):
                sequence, value = found, new

    return method


def bound(times, least=np.min):
    before, after = times.cumsum(1) - times, times[:, ::-1].cumsum(1)[:, ::-1] - times
    return (least(before, axis=0) + times.sum(axis=0) + least(after, axis=0)).max()


def running_time(times, budget):
    successes = len(times) - times.count(None)
    return sum(time or budget for time in times) / successes if successes else np.inf


class Remembering:
    def __init__(self, evaluate, key=tuple):
        self.evaluate, self.key, self.known = evaluate, key, {}

    def __call__(self, sequence):
        if self.key(sequence) not in self.known:
            self.known[self.key(sequence)] = self.evaluate(sequence)
        return self.known[self.key(sequence)]

    def __getattr__(self, name):
        return getattr(self.evaluate, name)


class ForgetsZero(Remembering):
    def __call__(self, sequence):
        self.known[tuple(sequence)] = self.known.get(tuple(sequence)) or self.evaluate(sequence)
        return self.known[tuple(sequence)]


def only_values(evaluate):
    known = cache(evaluate)
    return lambda sequence: known(tuple(sequence))


def without_use_decoder(evaluate):
    remembered = only_values(evaluate)
    remembered.budget, remembered.objective, remembered.spent = 99, "tardiness", 2
    return remembered


def promise(trials, noise, rng, best=min):
    return sum(best(rng.normal(0, noise, trials)) for _ in range(2000)) / 2000


def recursive_halving(candidates, run, runs, totals=None):
    if len(candidates) == 1:
        return candidates[0]
    totals = {c: (totals or {}).get(c, 0) + sum(map(run, [c] * runs)) for c in candidates}
    better = sorted(totals, key=totals.get)[: (len(candidates) + 1) // 2]
    return recursive_halving(better, run, runs, totals)


def changing(shop, chromosome, changeover):
    rows = [[order, -1, -1, 0, 0] for order in range(len(shop.orders))]
    for s, sequence in enumerate(chromosome):
        for j in sequence:
            last = {row[2]: row for row in rows if row[1] == s}
            k = min(range(shop.machines[s]), key=lambda k: last[k][4] if k in last else 0)
            start = max(row[4] for row in rows if row[0] == j or row[1:3] == [s, k])
            extra = changeover[s][last[k][0]][j] if k in last else 0
            rows.append([j, s, k, start, start + shop.setup[s] + shop.processing[j, s] + extra])
    return rows[len(shop.orders) :]


def reverse(sequence, i, j):
    return tuple(sequence[i + j - k] if (k - i) * (k - j) <= 0 else sequence[k] for k in range(5))


RIGHT = [
    ("21.1", [np.array([1, 3, 2, 4, 0]), 30.0]),
    ("21.2", [reverse]),
    ("21.3", [bound]),
    ("21.4", [lambda a_i, b_i, a_j, b_j: min(a_i, b_i, a_j, b_j) in (a_i, b_j)]),
    ("22.1", [13, 0.0099]),
    ("22.2", [lambda mother, father, cut: np.array([*dict.fromkeys(mother[:cut] + father)])]),
    ("22.3", [local_search(kick=swap)]),
    ("22.3", [local_search(move=swap)]),
    ("22.3", [local_search(kick=swap, move=swap, descent=first_improvement)]),
    ("23.1", [running_time]),
    ("23.2", [partial(Remembering, key=str)]),
    ("23.3", [borrow("22", "fcfs_annealing")]),
    ("24.1", [promise]),
    ("24.2", [recursive_halving]),
    ("24.3", [changing]),
]
MISTAKES = [
    ("21.1", [[1, 3, 0, 4, 2], 30], "falling time"),
    ("21.1", [[1, 3, 2, 4, 0], 28], "The sequence is right"),
    ("21.2", [lambda s, i, j: s[:i] + s[i:j][::-1] + s[j:]], "should be [5, 8, 6, 4, 9]"),
    ("21.2", [borrow("21", "swap")], "should be [9, 8, 6, 4, 5]"),
    ("21.3", [lambda times: times.sum(axis=0).max()], "waits at least 2"),
    ("21.3", [partial(bound, least=np.max)], "should be 19, not 22"),
    ("21.4", [lambda a_i, b_i, a_j, b_j: min(a_i, b_j) < min(a_j, b_i)], "should be True"),
    ("21.4", [lambda a_i, b_i, a_j, b_j: a_i <= a_j], "may_lead(2, 1, 1, 1)"),
    ("22.1", [30, 0.01], "natural logarithm"),
    ("22.1", [13.03, 0.05], "is right"),
    ("22.2", [lambda mother, father, cut: mother[:cut] + father[cut:]], "not each order once"),
    ("22.2", [lambda mother, father, cut: [*dict.fromkeys(father[:cut] + mother)]], "should be"),
    ("22.3", [borrow("21", "insertion_descents")], "for ever"),
    ("22.3", [local_search(kicks=0)], "Kick it three times"),
    ("22.3", [local_search(kicks=1, kick=swap, move=swap)], "Kick it three times"),
    ("22.3", [local_search(kicks=50)], "only three times"),
    ("22.3", [local_search(accepts=np.less)], "no worse"),
    ("22.3", [local_search(descent=lambda s, move, evaluate: (s, evaluate(s)))], "descend after"),
    ("22.3", [local_search(accepts=lambda new, old: True)], "turn a worse result down"),
    ("23.1", [lambda times, budget: np.mean([t or budget for t in times])], "is no success"),
    ("23.1", [lambda times, budget: np.mean([t for t in times if t])], "costs the whole budget"),
    ("23.2", [ForgetsZero], "A value may be 0"),
    ("23.2", [partial(Remembering, key=frozenset)], "is not [1, 0]"),
    ("23.2", [only_values], "need its `budget`"),
    ("23.2", [without_use_decoder], "need `use_decoder`"),
    ("23.3", [borrow("21", "random_search")], "its mean gap is"),
    ("23.3", [lambda shop, evaluate, rng: evaluate([0, 0])], "repeats gene 0"),
    ("23.3", [lambda shop, evaluate, rng: Evaluator(shop)], "uncounted"),
    ("24.1", [partial(promise, best=max)], "should be -0.56, not 0.5"),
    ("24.1", [lambda n, noise, rng: rng.normal(0, noise, (2000, n)).mean()], "lowest score"),
    ("24.2", [lambda candidates, run, runs: min(candidates, key=run)], "should get"),
    ("24.2", [lambda c, run, runs: halving(c, lambda one: -run(one), runs)], "Lower scores"),
    ("24.3", [lambda shop, genes, table: decoder(shop, genes, 0 * table)], "12 longer"),
    ("24.3", [lambda shop, genes, table: decoder(shop, genes, table.swapaxes(1, 2))], "12 longer"),
    ("24.3", [lambda shop, genes, table: decoder(shop, genes, table % 100)], "its own table"),
]


@pytest.mark.parametrize(("label", "answers"), RIGHT, ids=[case[0] for case in RIGHT])
def test_another_right_answer_passes(label, answers):
    verdict = judge(label, *answers)
    assert verdict.state == "right", verdict.words


def test_no_verdict_depends_on_the_students_notebooks(tmp_path, monkeypatch):
    monkeypatch.setattr(notebooks, "FOLDER", tmp_path)
    with pytest.raises(ffss.InputError):
        borrow("21", "johnson")
    for label, answers in dict(RIGHT).items():
        assert judge(label, *answers).state == "right", label


def test_what_the_checks_know_is_what_the_notebook_teaches():
    shop = ffss.Shop([[5, 2], [1, 6], [9, 7], [3, 8], [10, 4]], 1)
    assert judge("21.1", borrow("21", "johnson")(shop), 30).state == "right"
    rivals = borrow("21", "insertion_descents"), course._insertion_descents
    taught, own = (ffss.race({"": m}, ffss.generate(15, 4), 2000, 3, workers=1) for m in rivals)
    assert own.equals(taught)


def test_every_check_is_tried_on_a_right_answer_and_two_wrong_ones():
    right, wrong = ([case[0] for case in cases] for cases in (RIGHT, MISTAKES))
    for label in checks():
        assert label < "20" or (label in right and wrong.count(label) >= 2), label


@pytest.mark.parametrize(("label", "answers", "words"), MISTAKES, ids=[m[0] for m in MISTAKES])
def test_a_mistake_is_named(label, answers, words):
    verdict = judge(label, *answers)
    assert verdict.state == "wrong" and words in verdict.words
