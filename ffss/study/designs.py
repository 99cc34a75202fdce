"""What a design means: its cells, a label for each level, and the way back from a label."""

import inspect
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import fields
from itertools import product
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ..model.errors import InputError, require_whole
from ..search.gats import gats
from ..search.settings import Settings
from .labels import distinct_labels, label, texts

Plan: TypeAlias = Mapping[str, Iterable[Any]] | pd.DataFrame | Sequence[Mapping[str, Any]]

DEFAULTS = {  # the settings that an experiment may give to GATS
    name: parameter.default
    for name, parameter in inspect.signature(gats).parameters.items()
    if name not in ("shop", "seed")
}
SYMBOLS = {"population": "P", "crossover": "Pc", "mutation": "Pm", "threshold": "K"}
COUNTS = ("population", "threshold", "patience")
ARGUMENTS = {  # with which GATS calls each operator
    "select": ("values", "rng"),
    "cross": ("a", "b", "rng"),
    "mutate": ("chromosome", "rng"),
    "neighbours": ("chromosome", "rng"),
}


class Design:
    """Turn the plan of an experiment into cells, and give every level a label of its own.

    A label is what a table of runs shows for a level. A number is its own label, a function has
    its name, and None is "default". Different levels with one name are numbered: "swap #2".

    Parameters
    ----------
    plan
        A dict gives a full factorial: for each setting, it has a list of levels, or a dict from
        labels to levels. A table (a DataFrame, or a list of dicts) has a row for each cell.

    Attributes
    ----------
    levels
        For each setting, a dict from its labels to its levels, in the order given.
    factors
        The settings that have more than one level.
    cells
        For each cell, a dict from the settings to their labels.
    """

    def __init__(self, plan: "Plan | Design | None") -> None:
        self.levels: dict[str, dict[Any, Any]]
        self.cells: list[dict[str, Any]]
        if isinstance(plan, Design):
            self.levels, self.cells = plan.levels, plan.cells
        elif plan is None or isinstance(plan, Mapping):
            self.levels = {name: _factor(name, given) for name, given in (plan or {}).items()}
            self.cells = [dict(zip(self.levels, own)) for own in product(*self.levels.values())]
        else:
            self.levels, self.cells = _from_rows(_rows(plan))
        self.factors = [name for name, own in self.levels.items() if len(own) > 1]

    def __repr__(self) -> str:
        return f"Design({ {name: list(own) for name, own in self.levels.items()} })"

    def settings(self, cell: Mapping[str, Any]) -> dict[str, Any]:
        """Return the levels that some labels stand for, as arguments for `ffss.gats`.

        Parameters
        ----------
        cell
            A label for each setting, such as one of `cells` or a row of the runs. Whatever is not
            a setting of this design is left out.
        """
        found = {}
        for name, own in self.levels.items():
            if name in cell:
                if cell[name] not in own:
                    raise InputError(f"{name} has no level {cell[name]!r}; it has {list(own)}")
                found[name] = own[cell[name]]
        return found

    def name(self, cell: Mapping[str, Any]) -> str:
        """Write labels in the paper's symbols, so that no two cells read alike: "P 9, Pc 0.8".

        Parameters
        ----------
        cell
            A label or a level for each setting, which need not be one of the design.
        """
        words = []
        for name, own in cell.items():
            known = self.levels.get(name, {})
            if own is None or callable(own):
                own = next((key for key, level in known.items() if level is own), own)
            text = texts([*known, own])[-1]
            words.append(f"{SYMBOLS.get(name, name)} {text}")
        return ", ".join(words)

    def require_runnable(self, **fixed: Any) -> None:
        """Refuse a design with a cell in which GATS could not run.

        Parameters
        ----------
        fixed
            The settings that are the same in all cells.
        """
        for name in [*self.levels, *fixed]:
            if name not in DEFAULTS:
                known = ", ".join(sorted(DEFAULTS))
                raise InputError(f"gats has no setting {name!r}; it has {known}")
            if name in self.levels and name in fixed:
                raise InputError(f"{name} is given both as a factor and as a fixed setting")
        for cell in self.cells:
            given = DEFAULTS | fixed | self.settings(cell)
            Settings(**{field.name: given[field.name] for field in fields(Settings)})

    def require_testable(self, replicates: int, **fixed: Any) -> None:
        """Refuse a design whose runs could not be made or not be analysed, before they begin.

        Parameters
        ----------
        replicates
            The number of runs in each cell.
        fixed
            The settings that are the same in all cells.
        """
        require_whole("replicates", replicates, 1)
        self.require_runnable(**fixed)
        if not self.factors:
            raise InputError(
                f"the design varies nothing: none of the factors {list(self.levels)} has two "
                "levels to compare"
            )
        combinations = math.prod(map(len, self.levels.values()))
        different = {tuple(cell.values()) for cell in self.cells}
        if not len(self.cells) == len(different) == combinations:
            raise InputError(
                "this analysis needs every combination of levels once; give the design as a dict "
                "from settings to their levels"
            )
        if len(self.factors) == 1 and replicates == 1:
            raise InputError("one factor needs at least 2 replicates to be tested")


def _factor(name: str, given: Any) -> dict[Any, Any]:
    """The levels of one setting of a full factorial, by their labels."""
    if isinstance(given, np.ndarray):
        given = given.tolist()
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"the levels of {name} must be a list, not {given!r}")
    if isinstance(given, Mapping):
        levels = [_level(name, level) for level in given.values()]
        labels = [label(own) for own in given]
    else:
        levels = [_level(name, level) for level in given]
        labels = distinct_labels(levels)
    if not labels or min(len(set(labels)), len(set(map(str, labels)))) < len(labels):
        raise InputError(f"the levels of {name} must be one or more, all different, not {labels}")
    return dict(zip(labels, levels))


def _rows(plan: Any) -> Sequence[Mapping[str, Any]]:
    if isinstance(plan, pd.DataFrame):
        if plan.columns.has_duplicates:
            raise InputError(f"the design has a column twice: {list(plan.columns)}")
        plan = plan.to_dict("records")
    if isinstance(plan, Sequence) and all(isinstance(row, Mapping) for row in plan):
        return plan
    raise InputError(
        "the design must be a dict from settings to levels, or a table with the settings' names, "
        f"such as pd.DataFrame(rows, columns=['population', 'crossover']), not {plan!r:.60}"
    )


def _from_rows(
    rows: Sequence[Mapping[str, Any]],
) -> tuple[dict[str, dict[Any, Any]], list[dict[str, Any]]]:
    """The levels of each setting by their labels, and the cells, of a table."""
    if not rows:
        raise InputError("the design has no rows")
    names = list(rows[0])
    for number, row in enumerate(rows, 1):
        if set(row) != set(names):
            raise InputError(f"row {number} of the design has {list(row)}, but row 1 has {names}")
    levels = {}
    cells: list[dict[str, Any]] = [{} for _ in rows]
    for name in names:
        column = [_level(name, row[name]) for row in rows]
        labels = distinct_labels(column)
        levels[name] = dict(zip(labels, column))
        for cell, own in zip(cells, labels):
            cell[name] = own
    return levels, cells


def _level(name: str, level: Any) -> Any:
    """A level as GATS takes it. An array has 8.0, or even 7.999999999999999, for the count 8."""
    if isinstance(level, np.generic):
        level = level.item()
    if name in COUNTS and isinstance(level, float) and math.isfinite(level):
        return round(level) if math.isclose(level, round(level)) else level
    if not callable(level) and not isinstance(level, Hashable):
        raise InputError(f"each level of {name} must be a single value, not {level!r}")
    if name in ARGUMENTS and callable(level):
        _require_arguments(name, level)
    return level


def _require_arguments(name: str, operator: Any) -> None:
    try:
        signature = inspect.signature(operator, follow_wrapped=False)
    except (TypeError, ValueError):  # some compiled functions do not tell
        return
    try:
        signature.bind(*ARGUMENTS[name])
    except TypeError as error:
        raise InputError(
            f"the {name} operator {label(operator)!r} must take the arguments "
            f"({', '.join(ARGUMENTS[name])}): {error}"
        ) from None
