"""The checks of notebooks 21 to 24.

They borrow nothing, so that no edit of a notebook can change a verdict.
"""

import math
from bisect import bisect
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np
from numpy.random import Generator, default_rng

from ...model.errors import forbid_decoding
from ...model.generator import generate
from ...model.shop import Shop
from ...study.evaluator import BudgetSpent, Evaluator, Operation
from ...study.races import Method, race
from ...study.ranking import gaps
from ..records import same_times
from . import exercise, expect, expect_near, near


@exercise("21.1")
def johnson_by_hand(sequence: Sequence[int], makespan: float) -> None:
    shop = Shop([[5, 2], [1, 6], [9, 7], [3, 8], [10, 4]], 1)
    right, given = [1, 3, 2, 4, 0], list(sequence)
    expect(sorted(given) == [0, 1, 2, 3, 4], "The sequence must hold each of 0 to 4 once.")
    expect(set(given[:2]) == set(right[:2]), "Which orders are quicker at station 1? They lead.")
    expect(given[:2] == right[:2], "The front goes by rising time at station 1.")
    expect(given == right, "The front is right. The rest go by falling time at station 2.")
    expect(
        makespan == Evaluator(shop, objective="makespan")(right),
        "The sequence is right. Station 2 starts an order when both that order and it are free.",
    )


@exercise("21.2")
def reversal(reverse: Callable[[list[int], int, int], list[int]]) -> None:
    cases = {(1, 3): "58649", (3, 1): "58649", (0, 4): "98645", (3, 4): "54698"}
    for (i, j), digits in cases.items():
        sequence, right = [5, 4, 6, 8, 9], list(map(int, digits))
        call = f"reverse({sequence}, {i}, {j})"
        found = np.array(reverse(sequence, i, j)).tolist()
        expect(sequence == [5, 4, 6, 8, 9], "It changed the list that it was given. Use a copy.")
        expect(found == right, f"{call} should be {right}, not {found}.")


@exercise("21.3")
def station_bound(lower_bound: Callable[[np.ndarray], float]) -> None:
    cases = [
        ([[3], [4]], 7, "With one station, it is just that station's work."),
        ([[2, 9], [5, 8]], 19, "Station 2 waits at least 2 hours, and then has 17 of work."),
        ([[9, 5], [8, 1]], 18, "Station 1 has 17 hours of work, and at least 1 follows."),
        (
            [[1, 4, 20, 3, 1], [5, 1, 30, 1, 2]],
            58,
            "Add up each order's times before station 3, and then take the least: 5 + 50 + 3.",
        ),
    ]
    for times, right, why in cases:
        expect_near(lower_bound(np.array(times)), right, f"For {times} it", why)


@exercise("21.4")
def exchange(may_lead: Callable[[int, int, int, int], bool]) -> None:
    for times in product([1, 2, 3], repeat=4):
        a_i, b_i, a_j, b_j = times
        first, second = a_i + max(b_i, a_j) + b_j, a_j + max(b_j, a_i) + b_i
        expect(
            may_lead(*times) == (first <= second),
            f"may_lead{times} should be {first <= second}: these two orders alone take {first} "
            f"with i first, and {second} with j first.",
        )


@exercise("22.1")
def temperature_by_hand(temperature: float, chance: float) -> None:
    expect(temperature > 0, "A temperature is positive: the logarithm of a chance is negative.")
    expect(near(temperature, 13.03, 0.1), "Solve exp(-30 / θ) = 0.1, with the natural logarithm.")
    expect(near(chance, 0.01, 0.0005), "The temperature θ is right. Now work out exp(-60 / θ).")


@exercise("22.2")
def one_point_crossover(one_point: Callable[[list[int], list[int], int], list[int]]) -> None:
    for cut, digits in {2: "20413", 3: "20341", 0: "42103", 5: "20314"}.items():
        mother, father, right = [2, 0, 3, 1, 4], [4, 2, 1, 0, 3], list(map(int, digits))
        call = f"one_point({mother}, {father}, {cut})"
        child = np.array(one_point(mother, father, cut)).tolist()
        expect([mother, father] == [[2, 0, 3, 1, 4], [4, 2, 1, 0, 3]], "It changed a parent.")
        expect(sorted(child) == [0, 1, 2, 3, 4], f"{call} gave {child}: not each order once.")
        expect(child == right, f"{call} should be {right}, not {child}.")


@exercise("22.3")
def kicks_and_descents(method: Method) -> None:
    """Where sequences tie, a descent is one round of neighbours, and the kicks are plain to see.

    Distances are in insertions. A swap is two, so a neighbour of a kicked sequence is up to 8 away.
    """
    level, pit = _asked(method, first_value=1), _asked(method, first_value=0)
    expect(
        np.median([_moves_apart(a, b) for a, b in zip(level, level[5:])]) <= 4,
        "It tries few neighbours of a sequence. Does it descend after each kick?",
    )
    away = [_moves_apart(pit[0], later) for later in pit]
    kick = max(away) - max(away[:10])  # less the one move to a neighbour
    expect(kick >= 3, "It hardly leaves its place. Kick it three times, each on top of the last.")
    expect(
        max(away) <= 8,
        "It strays far from a sequence that beats all others. Kick the current sequence only three "
        "times, and turn a worse result down.",
    )
    expect(
        max(_moves_apart(level[0], later) for later in level) > 8,
        "Where all sequences tie, it stays near its start. Go on from a result that is no worse.",
    )


def _asked(method: Method, first_value: float) -> list[list[int]]:
    """All that a method evaluates, if every sequence but its first has the value 1."""
    shop, asked = generate(20, 2), []
    evaluate = Evaluator(shop, budget=6000)

    def rigged(candidate: Sequence[int]) -> float:
        evaluate(candidate)
        asked.append(np.array(candidate).tolist())
        return first_value if asked[-1] == asked[0] else 1

    with suppress(BudgetSpent):
        method(shop, evaluate.wrap(rigged), default_rng(0))
    expect(len(asked) == 6000, "It should go on for ever: the race stops it at the budget.")
    expect(len(asked[0]) == 20, "Begin with a shuffle of all the orders.")
    return asked


def _moves_apart(one: list[int], other: list[int]) -> int:
    """The fewest insertions between two sequences: all orders but a longest common run move."""
    ends: list[int] = []  # for each length, the lowest place at which such a run ends
    for place in map(other.index, one):
        k = bisect(ends, place)
        ends[k : k + 1] = [place]
    return len(one) - len(ends)


@exercise("23.1")
def running_time(expected_running_time: Callable[[list[int | None], int], float]) -> None:
    cases: list[tuple[list[int | None], float, str]] = [
        ([100, 300], 200, "If all runs succeed, it is their mean."),
        ([100, None, 300, None], 1200, "Each failure costs the whole budget, and is no success."),
        ([None, None], math.inf, "Without a success, it is infinite."),
    ]
    for times, right, why in cases:
        found = expected_running_time(list(times), 1000)
        expect_near(found, right, f"For {times} and a budget of 1000 it", why)


@exercise("23.2")
def memory(remembering: Callable[[Evaluator], Any]) -> None:
    shop = Shop([[1], [2]], 1, due=[1, 3])
    evaluate = Evaluator(shop, budget=99)
    remembered = remembering(evaluate)
    expect(callable(remembered), "It should return a function, without calling it.")
    values = [remembered(sequence) for sequence in ([0, 1], [1, 0], [0, 1], [1, 0])]
    expect(values == [0, 2, 0, 2], "Its values differ from evaluate's. [0, 1] is not [1, 0].")
    spent = evaluate.spent
    expect(spent == 2, f"For 2 sequences it asked {spent} times. A value may be 0.")
    for name in "budget", "objective", "spent":
        same = getattr(remembered, name, None) == getattr(evaluate, name)
        expect(same, f"The values are right. Methods also need its `{name}`: use evaluate.wrap.")
    expect(
        hasattr(remembered, "use_decoder"), "Methods also need `use_decoder`: use evaluate.wrap."
    )
    other = remembering(Evaluator(shop, objective="makespan"))
    expect(other([0, 1]) == 3, "Two evaluators share one memory. Make it inside `remembering`.")


@exercise("23.3")
def contest_entry(method: Method) -> None:
    shops = [generate(30, 4, machines=2, tightness=0.5, seed=seed) for seed in range(5)]
    methods = {"yours": forbid_decoding()(method), "descents": _insertion_descents}
    runs = race(methods, shops, 8000, workers=1, progress=False)
    yours, theirs = gaps(runs).groupby("method", sort=False)["gap"].mean()
    expect(yours < math.inf, "It never evaluated a sequence of all the orders.")
    expect(
        yours < theirs,
        f"On 5 shops its mean gap is {yours:.1f}%, and that of insertion descents {theirs:.1f}%. "
        "Which ingredients helped in notebook 22?",
    )


def _insertion_descents(shop: Shop, evaluate: Evaluator, rng: Generator) -> None:
    """The rival of exercise 23.3. It makes the same runs as the one in notebook 21."""
    orders = len(shop.orders)
    sequence = rng.permutation(orders).tolist()
    value, i, failures = evaluate(sequence), 0, 0
    while failures < orders:
        order, rest = sequence[i], sequence[:i] + sequence[i + 1 :]
        failures += 1
        for neighbour in [[*rest[:j], order, *rest[j:]] for j in range(orders) if j != i]:
            new_value = evaluate(neighbour)
            if new_value < value:
                sequence, value, failures = neighbour, new_value, 0
        i = (i + 1) % orders


@exercise("24.1")
def winners_curse(empty_promise: Callable[[int, float, Generator], float]) -> None:
    why = "Take the lowest score of each tuning, and then the mean of those."
    for trials, noise, right in (1, 1, 0), (2, 1, -0.56), (27, 3, -6):  # normal order statistics
        found = empty_promise(trials, noise, default_rng(1))
        what = f"With trials={trials} and noise={noise}, but for chance, it"
        expect_near(found, right, what, why, within=0.1 * noise)


@exercise("24.2")
def successive_halving(halving: Callable[[list[str], Callable[[str], float], int], str]) -> None:
    # The scores of each round. c starts best, and a ends best, but b has the best mean.
    scores = {"d": [7] * 3, "a": [4, 3, 0], "e": [9] * 3, "b": [2, 1, 2], "c": [0, 9, 9]}
    made: Counter[str] = Counter()

    def run(candidate: str) -> float:
        made[candidate] += 1
        expect(made[candidate] <= 6, "Five candidates need three rounds: 5, 3 and 2 take part.")
        return scores[candidate][(made[candidate] - 1) // 2]

    winner = halving(list(scores), run, 2)
    counts = sorted(made.values())
    expect(
        counts == [2, 2, 4, 6, 6],
        f"With runs=2, five candidates should get [2, 2, 4, 6, 6] runs, not {counts}.",
    )
    expect(made["e"] == 2, "The worst candidate survived. Lower scores are better.")
    expect(winner == "b", f"It returned {winner!r}, not the candidate with the best mean of all.")


@exercise("24.3")
def changeovers(decoder: Callable[[Shop, list[list[int]], np.ndarray], list[Operation]]) -> None:
    """Cases worked by hand. Order b after order a costs 10 a + b, and 100 more at station 1."""
    table = np.zeros((2, 3, 3))
    for station, a, b in product(range(2), range(3), range(3)):
        table[station, a, b] = 100 * station + 10 * a + b
    one, two = Shop([[1], [2], [4]], 1), Shop([[1], [2], [4]], 2)
    line = Shop([[1, 1], [2, 2], [4, 4]], 1, setup=[0, 0.5])
    cases = [
        (one, [[2]], [4], "A machine's first order needs no changeover."),
        (one, [[1, 2]], [2, 18], "Order 2 after order 1 takes changeover[0][1][2] = 12 longer."),
        (one, [[0, 2, 1]], [1, 7, 30], "Order 0 counts as a previous order, and so does the next."),
        (two, [[1, 2, 0]], [2, 4, 13], "The previous order is the one on the same machine."),
        (line, [[1, 2], [1, 2]], [2, 18, 4.5, 134.5], "Each station has its own table and setup."),
    ]
    for shop, chromosome, right, why in cases:
        operations = decoder(shop, chromosome, table[: len(shop.stations)])
        ends = [float(operation[4]) for operation in operations]
        expect(ends == right, f"For {chromosome} the ends should be {right}, not {ends}. {why}")
    rng, shop = default_rng(0), generate(8, 3, seed=0)
    chromosome = [rng.permutation(8).tolist() for _ in range(3)]
    found = decoder(shop, chromosome, np.zeros((3, 8, 8)))
    expect(
        same_times(shop, chromosome, found, "paper"),
        "Without changeovers, it should give what `decode` gives.",
    )
