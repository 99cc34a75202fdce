"""`ffss solve`: read a shop, search, and report."""

import json
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import numpy as np
from numba.core import event

from ..files.reading import read
from ..model.checker import check
from ..model.errors import require_seconds, require_whole
from ..model.shop import Shop
from ..model.timing import MODELS, OBJECTIVES, require_objective
from ..report.folder import require_folder, write
from ..search.result import Result
from ..search.rules import dispatch
from ..solver.solve import METHODS, solve

MOST_LATE = 20  # late orders listed


def declare(parser: ArgumentParser) -> None:
    """Add the command's arguments to its parser."""
    add = parser.add_argument
    add("file", help="a CSV, TSV, xlsx or benchmark file")
    add("--method", choices=METHODS, type=str.lower,
        help="default: exact if the shop is small, and then anneal")  # fmt: skip
    add("--objective", choices=OBJECTIVES, help="default: tardiness, weighted if there are weights")
    add("--model", choices=MODELS, default="physical", help="default: physical")
    add("--time-limit", type=float, metavar="S", help="seconds (default: 5 to 30, by size)")
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    add("--encoding", metavar="NAME", help="the code page of a text file, such as cp1250")
    add("--out", type=Path, metavar="DIR", help="write schedule.csv, schedule.xlsx and gantt.png")
    add("--json", action="store_true", help="print one JSON object instead of the report")


def run(options: Namespace) -> None:
    """Carry out the command."""
    shop = read(options.file, encoding=options.encoding)
    # Only a benchmark file in the makespan layout lacks due dates without its reader minding.
    for_makespan = np.isnan(shop.due).all() and not shop.missing_due
    objective = options.objective or ("makespan" if for_makespan else "tardiness")
    require_objective(shop, objective)
    require_whole("seed", options.seed, 0)
    if options.time_limit is not None:
        require_seconds(options.time_limit)
    if options.out:
        require_folder(shop, options.out)

    aside = sys.stderr if options.json else sys.stdout
    lines = [] if options.json else _understood(shop)
    for line in lines + [f"Note: {notice}" for notice in shop.notices]:
        print(_printable(line), file=aside, flush=True)
    with event.install_listener("numba:compile", _CompileNotice()):
        rule = dispatch(shop, objective=objective, model=options.model)
        result = solve(
            shop,
            options.time_limit,
            method=options.method,
            objective=objective,
            model=options.model,
            seed=options.seed,
        )
    files = write(result.schedule, options.out) if options.out else []

    print(json.dumps(_as_json(result)) if options.json else _report(result, rule))
    if options.model == "paper" and (faults := check(result.schedule)):
        print(_printable(f"Note: no factory can run this schedule: {faults[0]}."), file=aside)
    if files:
        print(f"Wrote {', '.join(map(str, files))}.", file=aside)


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
        *_gap(result),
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


def _gap(result: Result) -> list[str]:
    """A line on how much better a schedule could be, where there is anything to say."""
    if result.status == "optimal" or not result.bound:
        return []
    return [f"No schedule is below {result.bound:.2f}, so at most {result.gap:.1f}% can be saved"]


def _as_json(result: Result) -> dict[str, Any]:
    return {
        "value": result.value,
        "status": result.status,
        "bound": result.bound,
        "gap": result.gap,
        "total_tardiness": result.schedule.total_tardiness,
        "makespan": result.schedule.makespan,
        "operations": result.schedule.operations.to_dict("records"),
    }


def _printable(line: str) -> str:
    """Keep control characters in names from steering the terminal."""
    return "".join(c if c >= " " and not "\x7f" <= c <= "\x9f" else repr(c)[1:-1] for c in line)
