"""Compare the annealer with variants of itself, at equal time on generated shops.

Without options, each of its devices is switched off in turn. The result is the percent by which
a variant ends above the annealer as it is, so a device that pays shows a positive number.
Leave the machine idle meanwhile.
"""

import argparse
import ast
import io
import os
import subprocess
import sys
import tempfile
import zipfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from importlib import import_module
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from tqdm import tqdm

ROOT = Path(__file__).resolve().parent.parent
# Orders and stations.
SIZES = [(14, 7), (30, 8), (40, 10), (50, 6), (70, 8), (120, 6), (200, 10), (400, 5)]
# By kind of problem and group: what `ffss.generate` gets besides a size.
SHOPS: dict[str, dict[str, dict[str, float]]] = {
    "tardiness": {"tight": {"tightness": 0.5}, "loose": {"tightness": 0.33}},
    "makespan": {"3 machines": {"machines": 3}, "2 machines": {"machines": 2}},
    "flow-shop": {"all": {"machines": 1}},
}
# The settings that switch each device off. Compiled code needs a large number in place of infinity.
DEVICES = {
    "tardiness": {
        "cut-off in phase 1": "permutation_search.CUTOFF_MARGIN=1e9",
        "relaxed due dates": "chain.DUE_DATE_SLACK=0.0",
        "forecast in phase 2": "sequence_search.FORECAST_MARGIN=1e9",
        "requeuing": "sequence_search.REQUEUE_RATE=0.0",
        "selection of chains": "anneal.SELECT_FROM=2",
    },
    "makespan": {
        "phase 1": "cooling.MAKESPAN_SWITCH=0",
        "sweeps of single stations": "forward_backward.STATION_RATE=0.0",
        "sweeps of the whole shop": "forward_backward.STATION_RATE=1.0",
    },
    "flow-shop": {
        "short insertions": "taillard_insertion.FAR_RATE=1.0",
        "phase 2": "cooling.FLOW_SHOP_SWITCH=1",
        "random bias": "non_permutation_insertion.MAX_BIAS=0.0",
    },
}


class Variant(NamedTuple):
    """The package at a git `commit`, or as it is; with `settings` such as "chain.NAME=1"."""

    commit: str = ""
    settings: str = ""


def load(variant: Variant, scratch: str) -> None:
    """Make this process's ffss the variant. Numba reads the constants when it first compiles."""
    folder = tempfile.mkdtemp(dir=scratch)
    os.environ["NUMBA_CACHE_DIR"] = folder  # cached code would hold the usual constants
    if variant.commit:
        command = ["git", "archive", "--format=zip", variant.commit, "ffss"]
        zipfile.ZipFile(io.BytesIO(subprocess.check_output(command, cwd=ROOT))).extractall(folder)
    sys.path.insert(0, folder if variant.commit else str(ROOT))
    for setting in variant.settings.split():
        name, _, value = setting.partition("=")
        file, _, constant = name.partition(".")
        module = import_module(f"ffss.solver.{file if file == 'anneal' else 'annealing.' + file}")
        getattr(module, constant)  # refuses a name that is not there
        setattr(module, constant, ast.literal_eval(value))


def run(kind: str, group: str, size: tuple[int, int], seconds: float, seed: int) -> float:
    """Anneal the shop of this group and size, and return the value."""
    ffss = import_module("ffss")
    shop = ffss.generate(*size, **SHOPS[kind][group], seed=sum(size))
    objective = "tardiness" if kind == "tardiness" else "makespan"
    return ffss.anneal(shop, seconds, objective=objective, seed=seed, progress=False).value


def measure(kind: str, variants: dict[str, Variant], seconds: float, seeds: range) -> pd.DataFrame:
    """Return a row of values per shop and seed. Variants take turns, as machines vary in speed."""
    runs = list(product(seeds, SHOPS[kind], SIZES))
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as stack:
        processes = []
        for variant in variants.values():
            process = stack.enter_context(ProcessPoolExecutor(1, get_context("spawn")))
            process.submit(load, variant, scratch).result()
            processes.append(process)
        for compiling in [p.submit(run, kind, runs[0][1], SIZES[0], 0.01, 0) for p in processes]:
            compiling.result()
        values = [
            [p.submit(run, kind, group, size, seconds, seed).result() for p in processes]
            for seed, group, size in tqdm(runs, kind, disable=None)
        ]
    index = pd.MultiIndex.from_tuples(runs, names=["seed", "group", "size"])
    return pd.DataFrame(values, index, list(variants))


def summary(values: pd.DataFrame) -> pd.DataFrame:
    """Give each column's percent above the first, by group, with its 95% interval over the runs."""
    from ffss.study import mean_interval  # not at the top, where each variant would import it

    def interval(column: pd.Series) -> str:
        return str(mean_interval(column))

    usual = values.iloc[:, 0]
    scale = np.maximum(usual.groupby(["group", "size"]).transform("mean"), 1)
    above = 100 * values.iloc[:, 1:].sub(usual, axis=0).div(scale, axis=0)
    groups = dict(list(above.groupby("group", sort=False))) | {"all": above}
    return pd.DataFrame({g: own.apply(interval) for g, own in groups.items()})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--kind", choices=SHOPS, action="append", help="repeatable; by default all")
    add("--commit", action="append", default=[], help="compare with a git commit, such as HEAD")
    add("--set", action="append", default=[], help='or with settings: "sequence_search.REACH=6"')
    add("--seconds", type=float, default=1.0, help="per run (default: 1)")
    add("--seeds", type=int, default=5, help="runs per shop (default: 5)")
    add("--first-seed", type=int, default=0)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    given = {commit: Variant(commit=commit) for commit in options.commit}
    given |= {settings: Variant(settings=settings) for settings in options.set}
    for kind in options.kind or SHOPS:
        without = {f"without {name}": Variant(settings=s) for name, s in DEVICES[kind].items()}
        values = measure(kind, {"as it is": Variant()} | (given or without), options.seconds, seeds)
        print(summary(values).rename_axis(columns=kind).to_string(), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
