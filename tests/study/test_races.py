import math
import sqlite3
from functools import partial

import numpy as np
import pytest
from helpers import completions, random_shop, shops
from hypothesis import given

import ffss
from ffss.study import Evaluator, at_budget, races

# One machine, times 3, 1 and 2, all due at 0: a sequence costs the sum of its completions.
LINE = ffss.Shop([[3], [1], [2]], [1], due=0)


def random_search(shop, evaluate, rng):
    while True:
        evaluate(rng.permutation(len(shop.orders)))


def playing(*candidates):
    return lambda shop, evaluate, rng: [evaluate(candidate) for candidate in candidates]


def points(runs):
    return runs[["evaluations", "best"]].to_numpy().tolist()


def test_rows_are_the_improvements_and_the_budget_and_every_call_counts():
    script = playing([1], [0, 2, 1], [0, 2, 1], [2, 0, 1], [0, 2, 1], [1, 2, 0])
    runs = ffss.race({"script": script}, LINE, evaluations=9)
    assert list(runs) == ["method", "shop", "replicate", "seed", "evaluations", "best"]
    assert points(runs) == [[2, 14], [4, 13], [6, 10], [9, 10]]
    assert points(ffss.race({"script": script}, LINE, 6)) == [[2, 14], [4, 13], [6, 10]]
    assert points(ffss.race({"script": script}, LINE, 5)) == [[2, 14], [4, 13], [5, 13]]
    assert points(ffss.race({"script": script}, LINE, 1)) == [[1, math.inf]]


def test_a_method_is_stopped_even_if_it_catches_errors_and_started_again_if_it_returns():
    stubborn_values, brief_draws = [], []

    def stubborn(shop, evaluate, rng):
        for _ in range(100):
            try:
                stubborn_values.append(evaluate([0, 1, 2]))
            except Exception:
                stubborn_values.append(None)

    def brief(shop, evaluate, rng):
        brief_draws.append(rng.random())
        evaluate([0, 1, 2])

    ffss.race({"stubborn": stubborn, "brief": brief}, LINE, 7, workers=1)
    assert stubborn_values == [13] * 7 and len(set(brief_draws)) == 7


@pytest.mark.parametrize(
    "mistake",
    [
        "evaluate.best = 0",
        "evaluate.improvements.append((1, 0))",
        "evaluate.improvements.clear()",
        "evaluate.improvements = [(1, 0)]",
        "evaluate.spent = 0",
        "evaluate.spent += 1",
        "evaluate.budget = 1000",
        "evaluate.objective = 'makespan'",
        "evaluate.wrap(lambda candidate: 0)(range(9))",
        "evaluate.wrap(evaluate).best = 0",
    ],
)
def test_a_method_cannot_change_the_races_record(case, mistake):
    def careless(shop, evaluate, rng):
        for _ in range(50):
            evaluate(rng.permutation(9))
            exec(mistake)

    honest, spoilt = (ffss.race({"": m}, case, 20, workers=1) for m in (random_search, careless))
    assert spoilt.equals(honest)


def test_a_wrapper_sees_every_call_and_stands_where_its_evaluator_does():
    evaluate, asked = Evaluator(ffss.Shop([[5, 2], [1, 3]], [2, 1], due=0), budget=9), []
    inner = evaluate.wrap(lambda candidate: asked.append(candidate) or evaluate(candidate))
    outer = inner.wrap(lambda candidate: -inner(candidate))
    assert outer([0, 1]) == -17
    outer.use_decoder("fcfs")
    assert (outer([0, 1]), evaluate([1]), asked) == (-11, 4, [[0, 1], [0, 1]])
    assert (outer.budget, outer.spent, outer.objective, outer.best) == (9, 3, "tardiness", 11)
    assert outer.improvements == [(1, 17), (2, 11)]


def slow_machines(shop, chromosome, factor=2):
    """The textbook decoder, on machines that take longer than the shop says."""
    ready = list(shop.release)
    for station, sequence in enumerate(chromosome):
        free = [0] * shop.machines[station]
        for order in sequence:
            machine = free.index(min(free))
            start = max(free[machine], ready[order])
            free[machine] = ready[order] = start + factor * shop.processing[order, station]
            yield order, station, machine, start, ready[order]


@pytest.mark.parametrize("objective", ["tardiness", "makespan"])
@pytest.mark.parametrize("serving", ["permutation", "fcfs"])
def test_a_decoder_of_ones_own_scores_like_the_shop_that_it_stands_for(objective, serving):
    rng = np.random.default_rng(0)
    times = rng.integers(1, 5, (7, 4))
    data = {"due": [9, 20, np.nan, 5, 30, 14, 0], "release": rng.integers(0, 9, 7)}
    data["weight"] = rng.integers(1, 4, 7)
    shop, slow = (ffss.Shop(factor * times, [2, 1, 3, 2], **data) for factor in (1, 2))
    own = Evaluator(shop, objective=objective, decoder=slow_machines)
    library = Evaluator(slow, objective=objective)
    candidates = [rng.permutation(7)[:length] for length in [0, 3, 7] * 10]
    candidates += [[rng.permutation(7) for _ in range(4)] for _ in range(10)]
    for evaluate in own, library:
        evaluate.use_decoder(serving)
    assert list(map(own, candidates)) == list(map(library, candidates))
    assert own.improvements == library.improvements
    with pytest.raises(ffss.InputError, match="repeats gene 0"):
        own([0, 0])


def test_a_race_keeps_the_values_of_its_decoder_and_no_others(tmp_path):
    script = {"script": playing([0, 2, 1], [1, 2, 0])}
    for factor in 2, 3:
        decoder = partial(slow_machines, factor=factor)
        runs = ffss.race(script, LINE, 2, decoder=decoder, workers=2, checkpoint=tmp_path / "a.db")
        assert points(runs) == [[1, 14 * factor], [2, 10 * factor]]


@given(shops())
def test_evaluate_equals_the_physical_model_written_out(shop):
    rng, stations = np.random.default_rng(0), len(shop.stations)
    chromosome = [rng.permutation(len(shop.orders)) for _ in shop.stations]
    tardiness, makespan = Evaluator(shop), Evaluator(shop, objective="makespan")
    sequence = chromosome[0].astype(np.int32)
    for given_as, rows in (chromosome, chromosome), (sequence, [sequence] * stations):
        done = completions(shop, rows)
        assert tardiness(given_as) == pytest.approx(np.maximum(done - shop.due, 0) @ shop.weight)
        assert makespan(given_as) == pytest.approx(done.max())


def test_first_come_first_served_by_hand():
    # Orders 0 and 1 leave station 1 at 5 and 1. Order 1 first: they end at 7 and 4, not 7 and 10.
    evaluate = Evaluator(ffss.Shop([[5, 2], [1, 3]], [2, 1], due=0))
    evaluate.use_decoder("fcfs")
    assert (evaluate([0, 1]), evaluate([[0, 1], [0, 1]]), evaluate.spent) == (11, 17, 2)
    evaluate.use_decoder("permutation")
    assert (evaluate([0, 1]), evaluate.best) == (17, 11)
    with pytest.raises(ffss.InputError, match="permutation, fcfs, not 'fifo'"):
        evaluate.use_decoder("fifo")


def test_an_order_that_skips_the_first_station_arrives_at_its_release():
    shop = ffss.Shop([[3, 2], [0, 2], [0, 2]], 1, due=0, release=[0, 4, 1], weight=[1, 10, 100])
    evaluate = Evaluator(shop)
    evaluate.use_decoder("fcfs")
    assert evaluate([0, 1, 2]) == 5 + 10 * 7 + 100 * 3


@pytest.mark.parametrize("decoder", ["permutation", "fcfs"])
@pytest.mark.parametrize("objective", ["tardiness", "makespan"])
def test_a_partial_sequence_scores_like_a_shop_of_those_orders(objective, decoder):
    shop, some = random_shop(3, 8, 3), [5, 0, 2]
    data = {name: getattr(shop, name)[some] for name in ("due", "batch", "release", "weight")}
    smaller = ffss.Shop(shop.processing[some], shop.machines, setup=shop.setup, **data)
    evaluate, alone = Evaluator(shop, objective=objective), Evaluator(smaller, objective=objective)
    evaluate.use_decoder(decoder)
    alone.use_decoder(decoder)
    assert evaluate(some) == pytest.approx(alone([0, 1, 2]))
    assert (evaluate([]), evaluate.spent, evaluate.best) == (0, 2, math.inf)


@pytest.mark.parametrize(
    "method, message",
    [
        (lambda shop, evaluate, rng: None, "returned without calling evaluate"),
        (lambda shop, evaluate, rng: 1 / 0, "raised ZeroDivisionError"),
        (playing([0, 1, 1]), "repeats gene 1"),
        (playing(range(1, 10)), "there is no 9"),
        (playing([-1]), "there is no -1"),
        (playing([0.5, 1]), "whole numbers"),
        (playing("123456789"), "whole numbers"),
        (playing(None), "whole numbers"),
        (playing(3), "4 sequences of 9 genes"),
        (playing([range(9)] * 3), "4 sequences of 9 genes"),
        (playing([range(8)] * 4), "4 sequences of 9 genes"),
        (playing([range(9)] * 3 + [range(8)]), "differ in length"),
        (playing([range(9)] * 3 + [[0] * 9]), "repeats gene 0"),
        (ffss.gats_method(neighbours=lambda c, rng: []), "neighbours operator"),
        ("random", "must be a function"),
    ],
)
def test_a_faulty_method_is_named(case, method, message):
    with pytest.raises(ffss.InputError, match=f"the method 'mine'.*{message}"):
        ffss.race({"good": random_search, "mine": method}, case, 50)


@pytest.mark.parametrize(
    "change, message",
    [
        ({"methods": [random_search]}, "dict from names"),
        ({"shops": []}, "at least one shop"),
        ({"shops": "orders.csv"}, "must be a Shop"),
        ({"shops": ffss.Shop([[1]], [1])}, "no due date"),
        ({"evaluations": 0}, "evaluations must"),
        ({"decoder": "fcfs"}, "decoder must be a function"),
        ({"seed": -1}, "seed must"),
    ],
)
def test_a_bad_race_is_refused(change, message):
    with pytest.raises(ffss.InputError, match=message):
        ffss.race(**{"methods": {"r": random_search}, "shops": LINE, "evaluations": 5} | change)


def test_gats_enters_as_the_same_run_and_then_restarts(case):
    settings = {"population": 6, "mutate": lambda c, rng: c[::-1]}
    runs = ffss.race({"GATS": ffss.gats_method(**settings)}, case, 1000, 5, model="paper")
    ends = at_budget(runs)
    firsts = [ffss.gats(case, seed=seed, model="paper", **settings) for seed in ends["seed"]]
    for k, first in enumerate(firsts):
        assert at_budget(runs, first.evaluations)["value"][k] <= first.value
        assert at_budget(runs, 6)["value"][k] == first.history["best"][0]
    assert ends["value"].sum() < sum(first.value for first in firsts)
    with pytest.raises(ffss.InputError, match="no setting 'seed'"):
        ffss.gats_method(seed=1)


def test_workers_and_other_entrants_change_nothing():
    field = [ffss.generate(6, 2), ffss.generate(8, 2)]
    methods = {"GATS": ffss.gats_method(), "random": lambda *given: random_search(*given)}
    one, two = (ffss.race(methods, field, 60, 3, workers=k) for k in (1, 2))
    assert one.equals(two)
    assert one["shop"].unique().tolist() == ["random shop 0", "random shop 0 (2)"]
    assert one["seed"].nunique() == 6
    alone = ffss.race({"random": random_search}, field, 60, 3)
    assert alone.equals(one[one["method"] == "random"].reset_index(drop=True))


def test_a_race_resumes_in_a_format_1_checkpoint_and_reuses_nothing_else(tmp_path, monkeypatch):
    sqlite3.connect(tmp_path / "old.db").executescript(
        "PRAGMA application_id = 1717990259; PRAGMA user_version = 1;"
        "CREATE TABLE runs (key TEXT PRIMARY KEY, value, iterations, evaluations);"
        "INSERT INTO runs VALUES ('earlier', 1.5, 12, 300);"
    )
    made, real = [], races._run
    monkeypatch.setattr(races, "_run", lambda **run: made.append(run["seed"]) or real(**run))
    run = partial(ffss.race, shops=LINE, workers=1, checkpoint=tmp_path / "old.db")
    run({"r": random_search}, evaluations=9, replicates=2)
    resumed = run({"r": random_search}, evaluations=9, replicates=3)
    assert len(made) == 3
    run({"r": random_search}, evaluations=8)
    run({"r": random_search}, evaluations=9, objective="makespan")
    run({"r": playing([0, 1, 2])}, evaluations=9)
    run({"r": ffss.gats_method(population=5)}, evaluations=9)
    run({"r": ffss.gats_method(population=6)}, evaluations=9)
    assert len(made) == 8
    assert resumed.equals(ffss.race({"r": random_search}, LINE, 9, 3))
    kept = sqlite3.connect(tmp_path / "old.db").execute("SELECT * FROM runs").fetchall()
    assert kept == [("earlier", 1.5, 12, 300)]
