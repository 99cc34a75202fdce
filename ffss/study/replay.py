"""The paper's worked iteration, run through `iterate` with the paper's dice and printed values."""

import math
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from ..model.chromosome import Chromosome, parse, spell
from ..search.iteration import Iteration, Member, iterate
from ..search.operators import adjacent_swaps, exchange, pox_child
from ..search.problem import Problem
from . import published


def replay() -> Iteration:
    """Repeat the paper's worked iteration with our own code.

    Only chance and the objective are scripted; the operators and all decisions are ours.
    The paper prints the best of each three neighbours, so the other two count as worse. The
    replay thus cannot test which one is best; `neighbour_choices` does.
    """
    shop, script = published.case_study(), published.facts()["iteration"]
    printed = {parse(shop, c): v for _, c, v in published.chromosomes().itertuples(index=False)}
    table = published.chromosomes(3)
    population = [
        Member(str(name), parse(shop, text), value)
        for name, text, value in zip(table.index, table["chromosome"], table["value"])
    ]
    elite, kept, swaps = script["elite"], iter(script["kept"]), iter(script["swaps"])

    def coins(chosen: list[str]) -> list[float]:
        """One toss per place in the elite. It succeeds at the first place of each chosen name."""
        return [float(name not in chosen or elite.index(name) < i) for i, name in enumerate(elite)]

    def cross(a: Chromosome, b: Chromosome, rng: Any) -> list[Chromosome]:
        genes = {order - 1 for order in next(kept)}
        return [pox_child(a, b, genes), pox_child(b, a, genes)]

    def mutate(parent: Chromosome, rng: Any) -> Chromosome:
        swap = next(swaps)
        return exchange(parent, swap["station"] - 1, *(order - 1 for order in swap["orders"]))

    dice: Any = SimpleNamespace(
        random=iter(coins(script["crossed"]) + coins(script["mutated"])).__next__
    )
    return iterate(
        population,
        {member.chromosome: member.name for member in population},
        lambda chromosome: printed.get(chromosome, math.inf),
        dice,
        select=lambda values, rng: [list(table.index).index(name) for name in elite],
        cross=cross,
        mutate=mutate,
    )


def neighbour_choices() -> pd.DataFrame:
    """Test whether our decoder picks the neighbours that Table 6 prints.

    A row for each parent whose neighbours differ: how many `choices` it has, the `printed` one
    and `ours`, our decoder's T for both, and whether they are the `same`.
    """
    shop, step = published.case_study(), replay()
    evaluate = Problem(shop, "paper", "tardiness").evaluate
    rows = []
    for parent, printed in zip(step.population + step.children + step.mutants, step.neighbours):
        choices = adjacent_swaps(parent.chromosome, np.random.default_rng(0))  # it draws nothing
        if len(set(choices)) > 1:
            ours = min(choices, key=evaluate)
            rows.append(
                {
                    "parent": parent.name,
                    "choices": len(set(choices)),
                    "printed": spell(shop, printed.chromosome),
                    "ours": spell(shop, ours),
                    "our T of printed": evaluate(printed.chromosome),
                    "our lowest T": evaluate(ours),
                    "same": ours == printed.chromosome,
                }
            )
    return pd.DataFrame(rows)
