"""`ffss solve`: read a shop, search, and report."""

import json
import sys
import time
from argparse import Namespace
from typing import Any

import numpy as np
from numba.core import event

from ..files.reading import read
from ..files.writing import refuse_overwriting, write
from ..model.checker import check
from ..model.errors import require_seconds, require_whole
from ..model.shop import Shop
from ..model.timing import require_objective
from ..search.anneal import anneal, warm_up
from ..search.exact import SMALL, exact
from ..search.gats import gats
from ..search.result import Result
from ..search.rules import RULES, dispatch

METHODS = ["anneal", "gats", "exact", *map(str.lower, RULES)]
MOST_LATE = 20  # late orders listed


def solve(options: Namespace) -> None:
    """Carry out the command."""
    shop = read(options.file, encoding=options.encoding)
    # Only a benchmark file in the makespan layout lacks due dates without its reader minding.
    for_makespan = np.isnan(shop.due).all() and not shop.missing_due
    objective = options.objective or ("makespan" if for_makespan else "tardiness")
    require_objective(shop, objective)
    require_whole("seed", options.seed, 0)
    limit = options.time_limit
    if limit is None:
        limit = float(np.clip(np.count_nonzero(shop.processing) // 40, 5, 30))
    require_seconds(limit)
    if options.out:
        refuse_overwriting(shop, options.out)

    aside = sys.stderr if options.json else sys.stdout
    lines = [] if options.json else _understood(shop)
    for line in lines + [f"Note: {notice}" for notice in shop.notices]:
        print(_printable(line), file=aside, flush=True)
    with event.install_listener("numba:compile", _CompileNotice()):
        goal = {"objective": objective, "model": options.model}
        rule = dispatch(shop, **goal)
        result = _search(shop, options.method, limit, options.seed, goal)
    files = write(result.schedule, options.out) if options.out else []

    print(json.dumps(_as_json(result)) if options.json else _report(result, rule))
    if options.model == "paper" and (faults := check(result.schedule)):
        print(_printable(f"Note: no factory can run this schedule: {faults[0]}."), file=aside)
    if files:
        print(f"Wrote {', '.join(map(str, files))}.", file=aside)


def _search(shop: Shop, method: str | None, limit: float, seed: int, goal: Any) -> Result:
    if method and method.upper() in RULES:
        return dispatch(shop, method, **goal)
    if method is None and np.count_nonzero(shop.processing) <= SMALL and limit >= 1:
        warm_up(goal["objective"])
        began = time.perf_counter()
        proof = exact(shop, limit * 0.4, seed=seed, **goal)
        if proof.status == "optimal" or proof.interrupted:
            return proof
        rest = max(limit * 0.1, began + limit - time.perf_counter())
        return min(anneal(shop, rest, seed=seed, **goal), proof, key=lambda result: result.value)
    search: Any = {"gats": gats, "exact": exact}.get(method or "", anneal)
    return search(shop, time_limit=limit, seed=seed, **goal)


class _CompileNotice(event.Listener):
    """Explains the wait when Numba finds no compiled code in its cache."""

    said = False

    def on_start(self, _: Any) -> None:
        if not self.said:
            print(
                "Compiling the solver (up to 30 s; the result is kept if it can be)...",
                file=sys.stderr,
            )
        self.said = True

    def on_end(self, _: Any) -> None:
        pass


def _understood(shop: Shop) -> list[str]:
    optional = {
        "due dates": not np.isnan(shop.due).all(),
        "releases": shop.release.any(),
        "weights": shop.weighted,
        "transfer batches": shop.batch.any(),
    }
    used = [name for name, present in optional.items() if present]
    lines = [f"{shop}" + f"; with {', '.join(used)}" * bool(used)]
    for station, machines, setup, work in zip(
        shop.stations, shop.machines, shop.setup, shop.processing.T
    ):
        lines.append(
            f"  {station}: machines {machines}, setup {setup:g}, "
            f"orders {np.count_nonzero(work)}, work {work.sum():,.2f}"
        )
    return lines


def _report(result: Result, rule: Result) -> str:
    schedule = result.schedule
    weighted = result.objective == "tardiness" and schedule.shop.weighted
    goal = "Weighted tardiness" if weighted else result.objective.capitalize()
    status = "proved optimal" if result.status == "optimal" else "feasible, not proved optimal"
    status += "; interrupted" * result.interrupted
    late = schedule.orders.query("tardiness > 0").sort_values(
        "tardiness", ascending=False, kind="stable"
    )
    lines = [
        "",
        f"{goal}: {result.value:.2f} by {result.method} ({status})",
        f"Best dispatching rule: {rule.value:.2f} by {rule.method}",
        f"Total tardiness {schedule.total_tardiness:.2f}, makespan {schedule.makespan:.2f}",
        "",
        f"Late orders: {len(late)} of {len(schedule.orders)}",
    ]
    for order, due, completion, tardiness in late.head(MOST_LATE).itertuples(index=False):
        lines.append(
            f"  {order}: due {due:.2f}, complete {completion:.2f}, late by {tardiness:.2f}"
        )
    if len(late) > MOST_LATE:
        lines.append(f"  and {len(late) - MOST_LATE} more, which --out lists in the workbook")
    return "\n".join(map(_printable, lines))


def _as_json(result: Result) -> dict[str, Any]:
    return {
        "value": result.value,
        "status": result.status,
        "total_tardiness": result.schedule.total_tardiness,
        "makespan": result.schedule.makespan,
        "operations": result.schedule.operations.to_dict("records"),
    }


def _printable(line: str) -> str:
    """Keep control characters in names from steering the terminal."""
    return "".join(c if c >= " " and not "\x7f" <= c <= "\x9f" else repr(c)[1:-1] for c in line)
