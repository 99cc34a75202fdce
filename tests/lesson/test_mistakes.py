"""The checks of the paper's notebooks take other right answers, and name the likely mistakes.

With the worked solution, each has two right answers and at least two wrong ones.
"""

from functools import partial

import numpy as np
import pytest

import ffss
from ffss.lesson import spell
from ffss.lesson.exercises import checks, judge

DESIGN = {"mutation": [0.2, 0.3], "population": [8, 12], "crossover": [0.6, 0.8]}
CELL = ["population", "crossover"]


def one_more(shop, chromosome, station, model="paper", keep=("due", "setup", "batch")):
    machines = shop.machines + (np.arange(4) == station)
    larger = ffss.Shop(shop.processing, machines, **{name: getattr(shop, name) for name in keep})
    return ffss.decode(larger, spell(shop, chromosome), model).total_tardiness


def tiled(shop, rng):
    return np.tile(rng.permutation(9), (4, 1))


def share(chromosomes, evaluate, target, better=np.less):
    return better([evaluate(chromosome) for chromosome in chromosomes], target).mean()


def origins(run, groups=("population", "children", "mutants")):
    pairs = [(step, new.parents[0]) for step in run.steps for new in step.entered]
    return tuple(sum(p in [m.name for m in getattr(s, g)] for s, p in pairs) for g in groups)


def restarting(shop, evaluate, rng):
    while True:
        ffss.gats_method(patience=30)(shop, evaluate, rng)


def f_ratio(groups, df=lambda k, n: (n - k) / (k - 1)):
    runs, within = np.concatenate(groups), sum(len(group) * np.var(group) for group in groups)
    return round((len(runs) * runs.var() / within - 1) * df(len(groups), len(runs)), 2)


def screen(shop, replicates, model="paper", factors=(*CELL, "mutation")):
    return ffss.anova(ffss.experiment(shop, DESIGN, replicates, model=model), list(factors))


def best_cells(runs, by="mean"):
    values = runs.groupby(CELL)["value"].agg(by)
    return values.index[values == values.min()]


def tournament(values, rng, winner=min):
    pairs = [rng.choice(len(values), 2, replace=False) for _ in values]
    return np.array([winner(pair, key=values.__getitem__) for pair in pairs])


def ablations(off=0.0, **settings):
    changes = {"no mutation": {"mutation": off}, "no crossover": {"crossover": off}, "both": {}}
    return {name: ffss.gats_method(**settings, **change) for name, change in changes.items()}


def cold(current, move, evaluate, moves, rng, key=str, accepts=np.less_equal):
    known = {key(current): evaluate(current)}
    for _ in range(moves):
        new = move(current, rng)
        known[key(new)] = evaluate(new)
        if accepts(known[key(new)], known[key(current)]):
            current = new
    return current


RIGHT = [
    ("14.1", (lambda coded, factors: coded.query(" * ".join(factors) + " > 0"),)),
    ("01.1", (0.15 + 6.83, 2.0)),
    ("01.2", (1.7e22, 5.5e8)),
    ("01.3", (one_more,)),
    ("02.1", ((0.42, 0.37, 0.21, 0), np.array([0.34, 0.34, 0.33, 0]))),
    ("02.2", (tiled, share)),
    ("03.1", ("132546", (6, 2, 4, 3, 5, 1))),
    ("03.2", (["Mutation"],)),
    ("03.2", ("mutation",)),
    ("03.3", (origins,)),
    ("04.1", (13 + 9.0, np.int64(14))),
    ("04.2", (lambda s, e, rng: e.spent < e.budget and ffss.gats_method(patience=30)(s, e, rng),)),
    ("05.1", (f_ratio,)),
    ("05.2", (screen,)),
    ("06.2", (best_cells,)),
    ("07.2", (tournament,)),
    ("08.3", (ablations,)),
    ("13.1", (partial(ablations, population=9),)),
    ("09.1", (6.5 - 2, 6 + 0.5, 1.5 + 2)),
    ("09.2", (np.exp(-0.5), 0.082, 0.21)),
    ("09.3", (partial(cold, key=lambda chromosome: tuple(map(tuple, chromosome))),)),
]
MISTAKES = [
    ("01.1", (6.83, 2), "setup"),
    ("01.1", (6.98, 1), "Which machine"),
    ("01.2", (1_451_520, 0), "multiply"),
    ("01.2", (1.7e22, 5.5e14), "Divide it by a million"),
    ("01.3", (lambda shop, chromosome, station: 9.41,), "4 machines at S2"),
    ("01.3", (partial(one_more, keep=["due"]),), "Change only"),
    ("01.3", (partial(one_more, model="physical"),), "decode as this notebook does"),
    ("02.1", ([0.25] * 4, [0.25] * 4), "30 less its T"),
    ("02.1", ([20, 18, 10, 0], [290, 288, 280, 0]), "do not add up to 1"),
    ("02.2", (lambda shop, rng: [range(9)] * 4, share), "same sequence every time"),
    ("02.2", (tiled, partial(share, better=np.less_equal)), "should be 0.4, not 0.6"),
    ("03.1", ([1, 2, 3, 4, 5, 6], [1, 3, 2, 5, 4, 6]), "other parent's sequence"),
    ("03.1", ([6, 2, 4, 3, 5, 1], [6, 2, 4, 3, 5, 1]), "second parent's places"),
    ("03.2", (["Crossover", "mutation"],), "same orders at every station"),
    ("03.2", (["mutation", "neighborhood"],), "traded"),
    ("03.2", (["mutation", "POX"],), "three given words"),
    ("03.3", (lambda run: [0, 0, 0],), "but you count 0"),
    ("03.3", (partial(origins, groups=["mutants", "children", "population"]),), "the counts are"),
    ("04.1", (23, 14), "first of the ten"),
    ("04.1", (22, 24), "ever come"),
    ("04.2", (ffss.gats_method(patience=29),), "gives up before"),
    ("04.2", (ffss.gats_method(population=10, patience=30),), "another run"),
    ("04.2", (ffss.gats_method(patience=31),), "longer than"),
    ("04.2", (restarting,), "should have ended"),
    ("05.1", (partial(f_ratio, df=lambda k, n: 1),), "should be 13.5, not 3.38"),
    ("05.1", (partial(f_ratio, df=lambda k, n: n - k),), "the groups less 1"),
    ("05.2", (partial(screen, model="physical"),), 'model="paper"'),
    ("05.2", (partial(screen, factors=CELL),), "all three factors"),
    ("06.2", (partial(best_cells, by="min"),), "not their best runs"),
    ("06.2", (lambda runs: best_cells(runs)[:1],), "return them all"),
    ("06.2", (lambda runs: best_cells(runs)[0],), "list of pairs"),
    ("07.2", (partial(tournament, winner=max),), "The lower of two"),
    ("07.2", (lambda values, rng: [values[k] for k in tournament(values, rng)],), "positions"),
    ("07.2", (lambda values, rng: [tournament(values, rng)[0]] * 4,), "new pair"),
    ("08.3", (partial(ablations, off=1),), "'no crossover' runs otherwise"),
    ("08.3", (lambda: list(ablations().values()),), "a dict with the keys"),
    ("09.1", (1.5, 6.5, 3.5), "count back"),
    ("09.1", (6, 8, 8), "last batch"),
    ("09.2", (0.61, 0.08, 4.6), "logarithms"),
    ("09.2", (0.14, 0, 0.22), "For a loss of 1"),
    ("09.3", (partial(cold, accepts=np.less),), "leaves T as it is"),
    ("09.3", (partial(cold, accepts=np.greater),), "made T worse"),
    ("09.3", (partial(cold, key=lambda chromosome: chromosome),), "unhashable"),
    ("14.1", (lambda coded, factors: coded[coded.prod(axis=1) > 0],), "and no others"),
    ("14.1", (lambda coded, factors: coded[(coded[factors] == 1).all(axis=1)],), "4 belong"),
]


@pytest.mark.parametrize(("label", "answers"), RIGHT, ids=[case[0] for case in RIGHT])
def test_another_right_answer_passes(label, answers):
    verdict = judge(label, *answers)
    assert verdict.state == "right", verdict.words


@pytest.mark.parametrize(("label", "answers", "words"), MISTAKES, ids=[m[0] for m in MISTAKES])
def test_a_likely_mistake_is_named(label, answers, words):
    verdict = judge(label, *answers)
    assert verdict.state == "wrong" and words in verdict.words


def test_every_check_is_tried_on_a_right_answer_and_two_wrong_ones():
    right, wrong = ([checks()[case[0]] for case in cases] for cases in (RIGHT, MISTAKES))
    for label, check in checks().items():
        assert label > "20" or (check in right and wrong.count(check) >= 2), label
