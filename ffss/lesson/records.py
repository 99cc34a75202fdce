"""Read the package's records of schedules and runs, to compare with them or to explain them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

import numpy as np
import pandas as pd

from ..model.chromosome import Chromosome, spell
from ..model.schedule import Schedule, decode
from ..model.shop import Shop
from ..search.iteration import Iteration, Member
from ..search.result import Result
from ..study import published

Name = TypeVar("Name")
Operation = tuple[int, int, int, float, float]  # order, station, machine, start, end


def chromosomes(members: Iterable[Member]) -> list[Chromosome]:
    """Return the chromosomes of some members, without their names."""
    return [member.chromosome for member in members]


def lowest(values: Mapping[Name, float]) -> list[Name]:
    """Return the keys of a dict that share its lowest value."""
    least = min(values.values())
    return [name for name, value in values.items() if np.isclose(value, least, 1e-12, 1e-9)]


def same_times(
    shop: Shop, chromosome: Iterable[Iterable[int]], operations: Sequence[Operation], model: str
) -> bool:
    """Tell whether a notebook's decoder gave the same times as `ffss.decode`.

    Machines are not compared. Where two are free at once, rounding may favour either of them,
    and as they are identical, no time depends on it.

    Parameters
    ----------
    operations
        What the notebook's decoder returned: tuples of order, station, machine, start and end.
    model
        The model that it is meant to follow.
    """
    names = [[shop.orders[gene] for gene in sequence] for sequence in chromosome]
    expected = decode(shop, names, model).operations
    listed = [[shop.orders[order], shop.stations[station]] for order, station, *_ in operations]
    if listed != expected[["order", "station"]].to_numpy().tolist():
        return False
    times = [(start, end) for *_, start, end in operations]
    return np.allclose(times, expected[["start", "end"]], rtol=1e-9, atol=1e-4)


def waiting(schedule: Schedule) -> pd.DataFrame:
    """List a schedule's operations, with when the machine was free and what held each up."""
    operations = schedule.operations
    free = operations.groupby(["station", "machine"])["end"].shift(fill_value=0)
    steps = operations.assign(free=free, waits_for="the machine")
    steps.loc[steps["start"] > free, "waits_for"] = "the order"
    steps.loc[steps["start"] == 0, "waits_for"] = "nothing"
    return steps[["station", "order", "machine", "free", "start", "end", "waits_for"]]


def overhang(schedule: Schedule) -> str:
    """Explain why work in a schedule goes on after its makespan; return "" if none does."""
    last = schedule.operations.loc[schedule.operations["end"].idxmax()]
    if last["end"] <= schedule.makespan:
        return ""
    complete = schedule.orders.set_index("order")["completion"][last["order"]]
    return (
        f"Our makespan is {schedule.makespan:,.2f}, yet bars run until {last['end']:,.2f}. The "
        "paper model counts an order as complete when it leaves the last station, whatever still "
        f"runs before it: order {last['order']} counts as complete at {complete:,.2f}, while "
        f"station {last['station']} works on it until {last['end']:,.2f}. No factory could do that."
    )


def tabu_tally(run: Result) -> pd.DataFrame:
    """Count the tabu candidates of a run: present and former members, and the good ones."""
    present, former = [], []
    for step in run.steps:
        for member in step.barred:
            passes = member.value < step.threshold.value
            if member.chromosome in chromosomes(step.population):
                present.append(passes)
            else:
                former.append(passes)
    return pd.DataFrame(
        {
            "the candidate was": ["a present member", "a former member"],
            "times": [len(present), len(former)],
            "of these, better than the threshold": [sum(present), sum(former)],
        }
    )


def replayed_tables(step: Iteration) -> tuple[dict[str, pd.DataFrame], str]:
    """Return the replayed Tables 4 to 7 by file name, and say in words how far they match."""
    case = published.case_study()
    groups = {4: step.children, 5: step.mutants, 6: step.neighbours, 7: step.next_population}
    tables, sentences = {}, ["Chromosomes that match."]
    for number, group in groups.items():
        ours = [spell(case, member.chromosome) for member in group]
        printed = published.chromosomes(number)["chromosome"]
        names = dict(zip(printed, printed.index))
        tables[f"table_0{number}_replayed"] = pd.DataFrame(
            {
                "name": [member.name for member in group],
                "published name": [names.get(text) for text in ours],
                "chromosome": ours,
                "published T": [member.value for member in group],
                "our T": [decode(case, text, "paper").total_tardiness for text in ours],
            }
        )
        sentences.append(f"Table {number}: {printed.isin(ours).sum()} of {len(printed)}.")
    same_tabu = list(step.tabu.values()) == published.facts()["iteration"]["tabu"]
    sentences.append("The tabu list matches." if same_tabu else "The tabu list differs.")
    return tables, " ".join(sentences)
