"""The cells of an experiment, from a dict of levels or from a table of rows."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from ..model.errors import InputError

Design: TypeAlias = Mapping[str, Iterable[Any]] | pd.DataFrame | Sequence[Mapping[str, Any]]
COUNTS = ("population", "threshold", "patience")


class Cell(NamedTuple):
    """One combination of levels, and what to write for them in the table of runs."""

    levels: dict[str, Any]
    labels: list[Any]


def read_design(design: Design | None) -> tuple[list[str], list[Cell]]:
    """Return the factors of a design, and its cells. No design is one cell without factors."""
    if isinstance(design, pd.DataFrame):
        if design.columns.has_duplicates:
            raise InputError(f"the design has a column twice: {list(design.columns)}")
        return _from_rows(design.to_dict("records"))
    if design is None or isinstance(design, Mapping):
        return _full_factorial(design or {})
    if isinstance(design, Sequence) and all(isinstance(row, Mapping) for row in design):
        return _from_rows(design)
    raise InputError(
        "the design must be a dict from settings to levels, or a table with the settings' names, "
        f"such as pd.DataFrame(rows, columns=['population', 'crossover']), not {design!r:.60}"
    )


def label(level: Any) -> Any:
    """Return what a table of runs shows for a level: a function's name, or the level itself."""
    return "default" if level is None else getattr(level, "__name__", level)


def _full_factorial(design: Mapping[str, Iterable[Any]]) -> tuple[list[str], list[Cell]]:
    by_label = {name: _labelled(name, given) for name, given in design.items()}
    cells = []
    for labels in product(*by_label.values()):
        levels = {name: by_label[name][own] for name, own in zip(design, labels)}
        cells.append(Cell(levels, list(labels)))
    return list(design), cells


def _labelled(name: str, given: Any) -> dict[Any, Any]:
    """Return the levels of one factor by their labels."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"the levels of {name} must be a list, not {given!r}")
    pairs = list(given.items()) if isinstance(given, Mapping) else [(label(v), v) for v in given]
    labels = [own for own, _ in pairs]
    if not pairs or len(set(map(repr, labels))) < len(pairs):
        raise InputError(f"the levels of {name} must be one or more, all different, not {labels}")
    if not all(isinstance(own, Hashable) for own in labels):
        raise InputError(f"each level of {name} must be a single value, not {given!r}")
    return dict(pairs)


def _from_rows(rows: Sequence[Mapping[str, Any]]) -> tuple[list[str], list[Cell]]:
    if not rows:
        raise InputError("the design has no rows")
    names, cells = list(rows[0]), []
    for number, row in enumerate(rows, 1):
        if set(row) != set(names):
            raise InputError(f"row {number} of the design has {list(row)}, but row 1 has {names}")
        levels = {name: row[name] for name in names}
        for name, level in levels.items():  # a table made from an array has 8.0 for 8
            if name in COUNTS and isinstance(level, float) and level.is_integer():
                levels[name] = int(level)
        cells.append(Cell(levels, [label(level) for level in levels.values()]))
    return names, cells
