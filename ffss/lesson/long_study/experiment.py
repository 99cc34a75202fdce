"""An experiment that is described but not yet made, so that we can look for its stored runs."""

import inspect
import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...search.gats import gats_method
from ...search.settings import Settings
from ...study.designs import Design
from ...study.races import Method
from ...study.repeats import Search
from ..context import Lesson


class Experiment(NamedTuple):
    """An experiment or a race, with everything but its size.

    Attributes
    ----------
    title
        What a sentence calls it.
    file
        The name of the file that would hold its runs.
    arguments
        All that the runs depend on, besides the code, as plain numbers and text.
    groups
        The columns that tell its cells or methods apart.
    make
        Makes the runs, for a number of replicates or a range of them.
    """

    title: str
    file: str
    arguments: dict[str, Any]
    groups: list[str]
    make: Callable[[int | range], pd.DataFrame]

    def count(self, table: pd.DataFrame) -> int:
        """Count the runs in a table of this experiment. A race has several rows for each."""
        return len(table.drop_duplicates([*self.groups, "replicate"]))


def of_gats(lesson: Lesson, name: str, factors: Any = None, **settings: Any) -> Experiment:
    """Describe an experiment of `Lesson.runs`."""
    design = Design(factors)
    varied = {factor: list(levels.values()) for factor, levels in design.levels.items()}
    given = plain(Settings()) | settings
    fixed = {setting: level for setting, level in given.items() if setting not in varied}

    def make(replicates: int | range) -> pd.DataFrame:
        return lesson.runs(name, replicates, design, **settings).drop(columns="seed")

    arguments = _arguments(lesson, name, factors=varied, settings=fixed)
    return Experiment(
        f"the experiment “{name}”", _file("runs", name), arguments, list(varied), make
    )


def of_searches(lesson: Lesson, name: str, searches: Mapping[str, Search]) -> Experiment:
    """Describe an experiment of `Lesson.repeat`."""

    def make(replicates: int | range) -> pd.DataFrame:
        return lesson.repeat(name, searches, replicates).drop(columns="seed")

    arguments = _arguments(lesson, name, searches=searches)
    return Experiment(f"the experiment “{name}”", _file("runs", name), arguments, ["method"], make)


def of_race(
    lesson: Lesson, name: str, methods: Mapping[str, Method], evaluations: int
) -> Experiment:
    """Describe a race of `Lesson.race`."""
    arguments = _arguments(lesson, name, methods=methods, evaluations=evaluations)
    make = partial(lesson.race, name, methods, evaluations)
    file = _file("race", f"{name} {evaluations}")
    return Experiment(f"the race “{name}”", file, arguments, ["method"], make)


def _file(kind: str, name: str) -> str:
    words = re.findall(r"\w+", name)
    return f"{kind}_{'_'.join(words)}.csv.gz"


def _arguments(lesson: Lesson, name: str, **more: Any) -> dict[str, Any]:
    shop = "the paper's case study" if lesson.is_paper else "another shop or model"
    return plain({"name": name, "seed": lesson.seed, "shop": shop, "model": lesson.model, **more})


def plain(thing: Any) -> Any:
    """Write an argument as JSON could hold it.

    A function becomes its name. A partial or a `gats_method` adds the values that it was given.
    The code does not count: making some runs again is the test of that.
    """
    if isinstance(thing, np.ndarray | np.generic):
        return plain(thing.tolist())
    if thing is None or isinstance(thing, int | float | str):
        return thing
    if isinstance(thing, Mapping):
        return {str(key): plain(value) for key, value in thing.items()}
    if isinstance(thing, list | tuple | range):
        return [plain(item) for item in thing]
    if isinstance(thing, partial):
        return plain({"function": thing.func, "args": thing.args, "keywords": thing.keywords})
    if isinstance(thing, Settings):
        return plain(vars(thing))
    if inspect.isfunction(thing) and thing.__module__ == gats_method.__module__:
        bound = inspect.getclosurevars(thing).nonlocals
        return plain({"function": thing.__qualname__, **bound})
    return getattr(thing, "__qualname__", f"an object of the class {type(thing).__qualname__}")
