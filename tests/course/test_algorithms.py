"""The algorithms that the notebooks teach, against answers found in other ways."""

import math
from functools import partial
from itertools import permutations

import numpy as np
import pytest
from helpers import completions

import ffss
from ffss.lesson import borrow
from ffss.study import Evaluator, at_budget

TAILLARD, OPTIMA, random_shop = borrow("21", "TAILLARD", "OPTIMA", "random_shop")
johnson, neh, descend, swap, insert = borrow("21", "johnson", "neh", "descend", "swap", "insert")
busy_shop = borrow("22", "busy_shop")
METHODS = borrow("23", "METHODS")
RUNNERS = METHODS | {"FCFS": borrow("22", "fcfs_annealing"), "our entry": borrow("25", "method")}
ESCAPES = ["tabu search", "annealing", "iterated greedy", "genetic", "memetic"]


def makespan(shop, sequence):
    return completions(shop, [sequence] * len(shop.stations)).max()


def tardiness(shop, sequence):
    return np.maximum(completions(shop, [sequence] * len(shop.stations)) - shop.due, 0).sum()


@pytest.mark.parametrize("seed", range(10))
def test_johnsons_rule_is_optimal_also_with_tied_times(seed):
    shop = ffss.Shop(np.random.default_rng(seed).integers(1, 3 + 5 * seed, (5, 2)), 1)
    assert makespan(shop, johnson(shop)) == min(makespan(shop, p) for p in permutations(range(5)))


def test_taillards_shops_have_his_published_lower_bounds():
    lower_bound = borrow("25", "lower_bound")
    assert TAILLARD["ta001"].processing[:5, 0].tolist() == [54, 83, 15, 71, 77]
    bounds = [lower_bound(shop.processing) for shop in TAILLARD.values()]
    assert bounds == [1232, 1290, 1073, 1268, 1198, 1180, 1226, 1170, 1206, 1082]
    assert all(bound <= optimum for bound, optimum in zip(bounds, OPTIMA.values(), strict=True))


def test_neh_gives_the_published_makespan():
    evaluate = Evaluator(TAILLARD["ta001"], objective="makespan")
    sequence, value = neh(TAILLARD["ta001"], evaluate)
    assert value == makespan(TAILLARD["ta001"], sequence) == 1286
    assert evaluate.spent == 20 * 21 / 2


@pytest.mark.parametrize("move", [swap, insert])
def test_descent_ends_at_a_local_optimum(move):
    shop = busy_shop(9, np.random.default_rng(1))
    sequence, value = descend(list(range(9)), move, Evaluator(shop))
    assert value == tardiness(shop, sequence) < tardiness(shop, range(9))
    assert min(tardiness(shop, move(sequence, *ij)) for ij in permutations(range(9), 2)) >= value


@pytest.mark.parametrize("seed", range(5))
def test_the_taught_fcfs_decoder_is_the_librarys_also_with_tied_times(seed):
    rng, fcfs = np.random.default_rng(seed), borrow("21", "first_come_first_served")
    shop = ffss.Shop(rng.integers(1, 4, (12, 4)), rng.integers(1, 4, 4), due=0)
    evaluate = Evaluator(shop)
    evaluate.use_decoder("fcfs")
    for sequence in [rng.permutation(12).tolist() for _ in range(20)]:
        assert evaluate(sequence) == completions(shop, fcfs(shop, sequence)).sum()


def test_one_sequence_loses_where_an_order_must_overtake():
    pair = ffss.Shop([[1, 4, 4, 1], [4, 1, 1, 4]], 1)
    assert borrow("21", "loss_of_one_sequence")(pair) == pytest.approx(100 * (14 / 12 - 1))


@pytest.mark.parametrize("name", ESCAPES)
def test_each_escape_can_start_from_neh(name):
    method, shop = partial(METHODS[name], start="NEH"), TAILLARD["ta001"]
    runs = ffss.race({name: method}, shop, 211, objective="makespan", workers=1)
    assert runs["best"].min() == 1286


def test_random_moves_reach_just_the_insertion_neighbourhood():
    random_move, rng = borrow("22", "random_move"), np.random.default_rng(0)
    reached = {tuple(random_move([0, 1, 2, 3, 4], rng)) for _ in range(500)}
    assert len(reached) == (5 - 1) ** 2 and (0, 1, 2, 3, 4) not in reached


def test_heads_and_tails_give_the_makespan_of_every_place():
    shop, others = random_shop(7, 4, np.random.default_rng(2)), [5, 0, 3, 6, 1, 4]
    expected = [makespan(shop, [*others[:k], 2, *others[k:]]) for k in range(7)]
    assert borrow("23", "all_placings_at_once")(shop.processing, others, 2) == expected


def test_a_typical_loss_passes_with_the_chance_asked_for():
    temperature_for, accepts = borrow("22", "temperature_for", "accepts")
    rng = np.random.default_rng(0)
    hot = temperature_for(0.25, [0, 1], lambda sequence: 40 * sequence[0], rng)
    assert hot == pytest.approx(40 / math.log(4))
    assert np.mean([accepts(40, hot, rng) for _ in range(5000)]) == pytest.approx(0.25, abs=0.02)
    assert accepts(0, 0, rng) and not accepts(1, 0, rng)


def test_a_tabu_order_moves_only_by_aspiration():
    watch, tabu_search = borrow("22", "watch", "tabu_search")
    shop = busy_shop(12, np.random.default_rng(3))
    walk = watch(tabu_search, shop, 100 * 132, 0, tenure=6, sample=132)
    early = [k for k in walk.index if walk["order"][k] in walk["order"][max(k - 6, 0) : k].tolist()]
    assert early and all(walk["T"][k] < walk["T"][:k].min() for k in early)
    assert (walk["T"].diff() > 0).any()
    forgetful = watch(tabu_search, shop, 100 * 132, 0, tenure=0, sample=132)["sequence"].tolist()
    assert forgetful[-1] in forgetful[:-1]


def test_the_crossover_is_the_papers():
    cross = borrow("22", "cross")
    mother, father = (3, 0, 5, 1, 4, 2), (2, 1, 0, 4, 5, 3)
    kept = np.flatnonzero(np.random.default_rng(0).random(6) < 0.5).tolist()
    child = cross(mother, father, np.random.default_rng(0))
    assert (tuple(child),) == ffss.operators.pox_child((mother,), (father,), kept)


@pytest.mark.parametrize("name", ESCAPES)
def test_each_escape_finds_a_small_shops_optimum_and_beats_chance_on_a_larger(name):
    rng = np.random.default_rng(4)
    shops = {"small": busy_shop(6, rng), "larger": busy_shop(20, rng)}
    methods = {key: METHODS[key] for key in (name, "random search")}
    ends = at_budget(ffss.race(methods, shops, 3000, workers=1)).set_index(["method", "shop"])
    optimum = min(tardiness(shops["small"], p) for p in permutations(range(6)))
    assert ends["value"][name, "small"] == optimum
    assert ends["value"][name, "larger"] < 0.9 * ends["value"]["random search", "larger"]


@pytest.mark.parametrize("name", ["factorial", "random", "Optuna"])
def test_the_tuners_do_equal_work_and_find_a_plain_slope(name):
    tried = []

    def trial(settings):
        tried.append(settings)
        return math.log2(settings["population"]) - 4 * settings["mutation"]

    chosen = borrow("24", "TUNERS")[name](trial, np.random.default_rng(0))
    assert len(tried) == 27 and chosen in tried
    assert all(4 <= s["population"] <= 64 and 0.1 <= s["crossover"] <= 0.9 for s in tried)
    assert chosen["population"] < 16 and chosen["mutation"] > 0.5


@pytest.mark.parametrize("name", ["NEH and descent", "annealing", "GATS", "FCFS", "our entry"])
def test_without_changeovers_the_projects_race_is_the_librarys(name):
    run_with, decoder = borrow("24", "run_with"), borrow("25", "decode_with_changeovers")
    shop = busy_shop(8, np.random.default_rng(5))
    run = partial(run_with, decoder, RUNNERS[name], shop, evaluations=300, seed=7)
    runs = ffss.race({name: RUNNERS[name]}, shop, 300, seed=7, workers=1)
    assert run(np.zeros((4, 8, 8))) == dict(zip(runs["evaluations"], runs["best"]))
    assert run(np.full((4, 8, 8), 20))[300] > runs["best"].min()


def test_with_changeovers_the_orders_queue_as_they_then_arrive():
    # Station 1 ends 0 at 1, 1 at 4, and 2 at 2, or at 12 after a changeover. Each then takes 1.
    shop, changeover = ffss.Shop([[1, 1], [4, 1], [1, 1]], [2, 1], due=0), np.zeros((2, 3, 3))
    changeover[0, 0, 2] = 10

    def method(shop, evaluate, rng):
        evaluate.use_decoder("fcfs")
        evaluate([0, 1, 2])

    run_with, decoder = borrow("24", "run_with"), borrow("25", "decode_with_changeovers")
    assert run_with(decoder, method, shop, changeover, 1, 0) == {1: 2 + 5 + 13}


@pytest.mark.parametrize("name", RUNNERS)
def test_every_method_can_be_watched_and_can_remember(name):
    spy_on, remembering = borrow("23", "spy_on"), borrow("25", "remembering")
    shop, method = busy_shop(20, np.random.default_rng(6)), RUNNERS[name]
    plain = spy_on(method, shop, 250, 0)
    frugal = spy_on(
        lambda shop, evaluate, rng: method(shop, remembering(evaluate), rng), shop, 250, 0
    )
    assert len(plain) == len(frugal) == 250 and frugal[:5] == list(dict.fromkeys(plain))[:5]
