"""`ffss long-study`: make all the stored runs behind the verdict again."""

import argparse
from functools import partial
from pathlib import Path

from ..model.errors import require_whole


def declare(command: argparse.ArgumentParser) -> None:
    """Give the command its arguments."""
    add = command.add_argument
    add("--out", type=Path, default=Path("output/long_study"), metavar="DIR",
        help="where the runs go (default: output/long_study)")  # fmt: skip
    add("--workers", type=int, default=0, metavar="N",
        help="the number of processes (default: one per core)")  # fmt: skip
    add("--scheduler", default="", metavar="ADDRESS",
        help="a Dask scheduler, to run there instead")  # fmt: skip


def run(options: argparse.Namespace) -> None:
    """Make the study, and say whether its runs are those that come with ffss."""
    import joblib

    from ..lesson.long_study import files, plan

    require_whole("--workers", options.workers, 0)
    try:
        shipped = files.read_list(files.shipped())  # read now, as --out may be that very folder
    except files.Unusable as reason:
        print(reason)
        shipped = {}

    print("This takes about 20 minutes on two cores. If you stop it, the same command resumes it.")
    workers = options.workers or joblib.cpu_count()
    plan.make(options.out, workers, options.scheduler, partial(print, flush=True))

    made = files.read_list(options.out)
    print(f"Wrote {sum(entry.runs for entry in made.values()):,} runs into {options.out}.")
    different = [file for file, entry in made.items() if entry != shipped.get(file)]
    if not different:
        print("All equal the runs that come with ffss.")
    elif shipped:
        print(f"These files differ from those that come with ffss: {', '.join(different)}.")
