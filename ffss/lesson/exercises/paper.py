"""The checks of notebooks 01 to 14."""

import inspect
import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import permutations, product
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import default_rng

from ...model.chromosome import Chromosome, parse
from ...model.schedule import decode
from ...model.shop import Shop
from ...search.gats import gats, gats_method
from ...search.operators import pox_child, selection_probabilities
from ...search.result import Result
from ...study.analysis import anova
from ...study.evaluator import Evaluator
from ...study.experiments import experiment
from ...study.published import case_study, facts
from ...study.races import race
from ..edits import paper_gats
from . import Wrong, exercise, expect, expect_near, near


@exercise("01.1")
def decoding_by_hand(start: float, machine: int) -> None:
    operations = decode(case_study(), ["123456789"] * 4, "paper").operations
    right = operations.query("station == 'S1' and order == '7'").iloc[0]
    expect(not near(start, right["start"] - 0.15), "Processing begins after a setup of 0.15.")
    expect(start != 0, "Order 3 has no work at S1, but orders 1, 2 and 4 each take a machine.")
    expect(
        near(start, right["start"]),
        "Order 7 starts when the first of the three machines is free. Orders without work at S1 "
        "take no time there, not even a setup.",
    )
    expect(machine == right["machine"], "The start is right. Which machine, from 1, is free then?")


@exercise("01.2")
def search_space(chromosomes: float, years: float) -> None:
    right = math.factorial(9) ** 4
    expect(
        near(chromosomes / right, 1, 0.03),
        "Each of the 9! sequences at one station goes with each at the next, so multiply.",
    )
    expect(
        near(years / (right / 1e6 / (3600 * 24 * 365.25)), 1, 0.1),
        "The count is right. Divide it by a million, and by the seconds in a year.",
    )


@exercise("01.3")
def extra_machine(with_extra_machine: Callable[[Shop, Chromosome, int], float]) -> None:
    shop = case_study()
    for text in "423798156", "987654321":
        for station, name in enumerate(shop.stations):
            machines = shop.machines.tolist()
            machines[station] += 1
            larger = Shop(
                shop.processing, machines, due=shop.due, setup=shop.setup, batch=shop.batch
            )
            right = decode(larger, [text] * 4, "paper").total_tardiness
            found = with_extra_machine(shop, parse(shop, [text] * 4), station)
            what = f"With the sequence {text} everywhere and 4 machines at {name}, T"
            why = "Change only that station's machines, and decode as this notebook does, unedited."
            expect_near(found, right, what, why)


@exercise("02.1")
def chances_by_hand(first: Sequence[float], second: Sequence[float]) -> None:
    for answer, worst in (first, 30), (second, 300):
        expect(len(answer) == 4, "Give four chances in each list.")
        expect(near(sum(answer), 1, 0.03), f"With {worst}, your chances do not add up to 1.")
        expect(
            np.allclose(answer, selection_probabilities([10, 12, 20, worst]), atol=0.011),
            f"With {worst}, a member's fitness is {worst} less its T. Divide by the sum of these.",
        )
        expect(answer[-1] == 0, f"With {worst}, what exactly is the worst member's fitness?")


@exercise("02.2")
def beating_edd(
    same_everywhere: Callable[..., Chromosome], share_better: Callable[..., float]
) -> None:
    shop, rng = case_study(), default_rng(0)
    made = [same_everywhere(shop, rng) for _ in range(5)]
    for chromosome in map(np.array, made):
        expect(chromosome.shape == (4, 9), "The case study needs 4 sequences of 9 genes.")
        expect((chromosome == chromosome[0]).all(), "Shuffle once, and use that at every station.")
        expect(sorted(chromosome[0]) == list(range(9)), "A sequence holds the genes 0 to 8 once.")
    expect(len({str(c) for c in made}) > 1, "same_everywhere gives the same sequence every time.")
    again = same_everywhere(shop, default_rng(0))
    expect(np.array_equal(again, made[0]), "Draw from the rng that you are given, and no other.")

    evaluate = Evaluator(shop, model="paper")
    values = sorted(evaluate(chromosome) for chromosome in made)
    for target in values[2], values[-1] + 1:
        right = sum(value < target for value in values) / len(values)
        what = f"For T = {values} and a target of {target:g}, the share"
        expect_near(share_better(made, evaluate, target), right, what, "Only a lower T is better.")


@exercise("03.1")
def pox_by_hand(one: Sequence[int], other: Sequence[int]) -> None:
    a, b = (1, 2, 3, 4, 5, 6), (6, 4, 2, 5, 3, 1)
    right = {pox_child((a,), (b,), {2, 5})[0], pox_child((b,), (a,), {2, 5})[0]}
    children = tuple(map(int, one)), tuple(map(int, other))
    for child in children:
        expect(sorted(child) == list(a), f"{child} does not hold each order from 1 to 6 once.")
        expect(
            child[1::3] == (2, 5) or child[2:4] == (2, 5),
            f"In {child}, the orders 2 and 5 do not stand where a parent has them.",
        )
        expect(child in right, f"In {child}, the gaps should follow the other parent's sequence.")
    expect(set(children) == right, "The second child keeps the second parent's places.")


@exercise("03.2")
def stations_that_differ(answer: Sequence[str]) -> None:
    words = set(re.findall(r"\w+", str(answer).lower().replace("neighbor", "neighbour")))
    expect("crossover" not in words, "POX keeps the same orders at every station. What follows?")
    expect("neighbourhood" not in words, "What changes when two equal sequences are traded?")
    expect(words == {"mutation"}, "Use the three given words. Which one changes a single station?")


@exercise("03.3")
def origins_of_entrants(origins: Callable[[Result], Sequence[int]]) -> None:
    for seed in range(3):
        run = gats(case_study(), seed=seed, model="paper")
        kinds: Counter[str] = Counter()
        for step in run.steps:
            offspring = {member.name: member.name[0] for member in step.children + step.mutants}
            kinds.update(offspring.get(member.parents[0], "member") for member in step.entered)
        found, right = list(origins(run)), [kinds["member"], kinds["C"], kinds["M"]]
        expect(
            sum(found) == sum(right),
            f"With seed {seed}, {sum(right)} neighbours entered, but you count {sum(found)}.",
        )
        expect(found == right, f"With seed {seed} the counts are {right}, not {found}.")


@exercise("04.1")
def stopping_by_hand(first: int, second: int) -> None:
    expect(first != 23, "The population of the improving iteration is the first of the ten.")
    expect(first == 22, "The last value stands in iteration 13. When has it stood ten times?")
    expect(second == 14, "The first is right. In the second case, does iteration 15 ever come?")


@exercise("04.2")
def more_patience(patient: Callable[..., object]) -> None:
    shop = case_study()
    evaluate, asked = Evaluator(shop, model="paper", budget=20_000), set()

    def noted(chromosome: Chromosome) -> float:
        value = evaluate(chromosome)
        asked.add(tuple(map(tuple, chromosome)))
        return value

    with _unedited_gats(patient):
        patient(shop, evaluate.wrap(noted), default_rng(1))

    def follows(patience: int) -> bool:
        steps = gats(shop, patience=patience, seed=1, model="paper").steps
        return all(member.chromosome in asked for step in steps for member in step.neighbours)

    expect(asked, "Pass on the evaluate that you are given, so that the race can count its calls.")
    expect(follows(10), "This is another run than the paper's settings and the given rng make.")
    expect(follows(30), "This run gives up before a patience of 30 would.")
    expect(not follows(31), "This run goes on for longer than a patience of 30 would.")


@contextmanager
def _unedited_gats(answer: Callable[..., object]) -> Iterator[None]:
    """Let an answer's `gats` be the paper's for a while, so that an edited one is no mistake."""

    def unedited(shop: Shop, evaluate: Any, rng: Any, settings: Any, patience: int = 10) -> None:
        paper_gats(**dict(settings, patience=patience))(shop, evaluate, rng)

    names = getattr(inspect.unwrap(answer), "__globals__", {})
    own = names.get("gats", gats)
    if own is not gats:
        names["gats"] = unedited
    try:
        yield
    finally:
        if own is not gats:
            names["gats"] = own


@exercise("05.1")
def f_ratio(answer: Callable[..., Any]) -> None:
    from scipy import stats

    why = "Count each group's mean once per run. The degrees of freedom are the groups less 1, "
    why += "and the runs less the groups."
    for groups in [[5, 6, 7], [2, 3, 4]], [[1, 2], [4, 8], [9, 10]], [[1, 2, 6, 7], [8, 11]]:
        right = stats.f_oneway(*groups).statistic
        expect_near(answer([list(group) for group in groups]), right, f"For {groups}, F", why)


@exercise("05.2")
def screen(answer: Callable[..., Any]) -> None:
    shop, design = case_study(), facts()["screening"]["levels"]
    found = answer(shop, 2)
    expect(isinstance(found, pd.DataFrame) and "F" in found, "Return the table of ffss.anova.")
    expect(len(found) == 8, "The table needs all three factors, and so has eight rows.")
    expect(found["df"].iloc[-1] == 8, "With 2 replicates, the residual should have 8 df.")
    factors = list(found.index[:3])
    expect(set(factors) == set(design), "The factors are population, crossover and mutation.")
    for order in permutations(factors):  # a cell's seeds depend on the order of the factors
        runs = experiment(shop, {name: design[name] for name in order}, 2, model="paper")
        if np.allclose(found["sum of squares"], anova(runs, factors)["sum of squares"]):
            return
    raise Wrong('These are other runs. List the lower level first; use seed=0 and model="paper".')


@exercise("06.2")
def best_cells(answer: Callable[..., Any]) -> None:
    cells = {"population": [8, 8, 8, 8, 9, 9], "crossover": [0.5, 0.5, 0.9, 0.9, 0.5, 0.5]}
    for values, right, hint in (
        ([0, 9, 2, 4, 5, 5], [(8, 0.9)], "Compare the cells' means, not their best runs."),
        ([1, 3, 7, 7, 2, 2], [(8, 0.5), (9, 0.5)], "Where cells tie, return them all."),
    ):
        found = np.array(list(answer(pd.DataFrame(cells | {"value": values}))))
        expect(found.shape[1:] == (2,), f"It should return a list of pairs, such as {right}.")
        pairs = sorted(map(tuple, found.tolist()))
        expect(pairs == right, f"Expected {right}, but got {pairs}. {hint}")


@exercise("07.2")
def tournament(answer: Callable[..., Any]) -> None:
    values, rng = [30.0, 10.0, 40.0, 20.0], default_rng(0)
    rounds = [answer(list(values), rng) for _ in range(1000)]
    expect(
        all(np.shape(drawn) == (4,) for drawn in rounds),
        f"For 4 values it should return a list of 4 positions, not {rounds[0]!r:.60}.",
    )
    expect(
        all(isinstance(k, int | np.integer) and 0 <= k < 4 for drawn in rounds for k in drawn),
        "Return the winners' positions, 0 to 3 here, and not their values.",
    )
    again = answer(list(values), default_rng(0))
    expect(list(again) == list(rounds[0]), "Draw from rng alone, so that a seed fixes the result.")
    expect(any(len(set(drawn)) > 1 for drawn in rounds), "Draw a new pair for each place.")
    shares = np.bincount(np.ravel(rounds), minlength=4) / 4000
    may_repeat, different = np.array([3, 7, 1, 5]) / 16, np.array([1, 3, 0, 2]) / 6
    expect(
        np.allclose(shares, may_repeat, atol=0.03) or np.allclose(shares, different, atol=0.03),
        f"For the values {values}, it picks the shares {shares.round(2).tolist()}. The lower of "
        f"two drawn at random would give about {may_repeat.round(2).tolist()}.",
    )


@exercise("08.3", "13.1")
def ablations(answer: Callable[..., Any]) -> None:
    right = {
        "both": gats_method(),
        "no crossover": gats_method(crossover=0),
        "no mutation": gats_method(mutation=0),
    }
    found, shop = answer(), case_study()
    expect(
        isinstance(found, Mapping) and set(found) == set(right),
        f"It should return a dict with the keys {list(right)}.",
    )
    for name in right:
        yours, ours = (race({name: m[name]}, shop, 200, 3, workers=1) for m in (found, right))
        expect(
            yours.equals(ours),
            f"{name!r} runs otherwise than it should. Use ffss.gats_method, and change nothing but "
            "the chance of the operator that you switch off.",
        )


@exercise("09.1")
def batches_by_hand(start: float, complete: float, in_the_paper: float) -> None:
    shop = Shop([[6, 2]], [1, 1], batch=[[1.5, 0.5]])
    physical, paper = decode(shop, "1 1", "physical"), decode(shop, "1 1", "paper")
    expect(
        near(complete, physical.makespan),
        "The last batch leaves u when the work there ends, and then still needs its time at v.",
    )
    expect(
        near(start, physical.operations["start"][1]),
        "The end is right. The work at v runs without a break, so count back from there.",
    )
    expect(near(in_the_paper, paper.makespan), "The paper model waits only for the first batch.")


@exercise("09.2")
def acceptance_by_hand(of_one: float, of_five: float, temperature: float) -> None:
    for chance, loss in (of_one, 1), (of_five, 5):
        expect(near(chance, math.exp(-loss / 2)), f"For a loss of {loss}, work out e^(-{loss}/2).")
    expect(near(temperature, 1 / math.log(100)), "Solve e^(-1/θ) = 0.01 by taking logarithms.")


@exercise("09.3")
def no_heat(cold_search: Callable[..., Chromosome]) -> None:
    """Each move leads to the next unused chromosome of a list. They are lists, as `move` makes."""
    values, moved_from = [5, 7, 4, 4, 6, 2, 3], []
    chain = [[list(sequence)] for sequence in permutations(range(4))]
    evaluate = Evaluator(Shop([[1]] * 4, 1, due=0))

    def rigged(candidate: Chromosome) -> float:
        evaluate(candidate)
        return values[chain.index(np.array(candidate).tolist())]

    def move(current: Chromosome, rng: object) -> list[list[int]]:
        moved_from.append(chain.index(np.array(current).tolist()))
        expect(len(moved_from) <= 6, "It makes more moves than it was asked to.")
        return chain[len(moved_from)]

    found = cold_search(chain[0], move, evaluate.wrap(rigged), 6, default_rng(0))
    expect(len(moved_from) == 6, f"Asked for 6 moves, it made {len(moved_from)}.")
    expect(not {1, 4} & set(moved_from), "It accepted a move that made T worse.")
    expect(2 in moved_from, "After a move that helps, go on from the new chromosome.")
    expect(3 in moved_from, "Accept a move that leaves T as it is, too.")
    expect(evaluate.spent <= 7, "Evaluate each chromosome once; a race counts calls.")
    expect(np.array_equal(found, chain[5]), "Return the chromosome on which the search ends.")


@exercise("14.1")
def half_fraction(answer: Callable[..., Any]) -> None:
    for factors in ["a", "b", "c"], ["a", "b", "c", "d"]:
        coded = pd.DataFrame(product([-1.0, 1.0], repeat=len(factors)), columns=factors)
        coded["value"] = np.arange(len(coded)) - 3.5
        found = answer(coded.copy(), factors)
        expect(
            isinstance(found, pd.DataFrame) and set(coded) <= set(found),
            "Return a table with all the columns of the given one, and some of its rows.",
        )
        expect(
            (found[factors].prod(axis=1) == 1).all(),
            "In some of your rows, the product of the factors' codes is not +1. Multiply the "
            "columns that `factors` names, and no others.",
        )
        expect(
            found["value"].nunique() == len(found) == len(coded) // 2,
            f"Of {len(coded)} rows, {len(coded) // 2} belong to the half fraction, each once.",
        )
