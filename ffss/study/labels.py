"""What stands for a level of a factor, in a table of runs and in a sentence."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable
from functools import partial
from typing import Any

import numpy as np

from .fingerprint import Incomparable, fingerprint


def label(level: Any) -> Any:
    """Return what stands for a level: a name for an operator, and otherwise the level itself."""
    if level is None:
        return "default"
    if hasattr(level, "__name__"):
        return level.__name__
    if isinstance(level, partial):
        arguments = [_argument(value) for value in level.args]
        arguments += [f"{key}={_argument(value)}" for key, value in level.keywords.items()]
        return f"{label(level.func)}({', '.join(arguments)})"
    return _without_address(level) if callable(level) else level


def texts(levels: Iterable[Any]) -> list[str]:
    """Write levels or labels for a reader: 0.367, and more digits only if two would read alike."""
    labels = [label(level) for level in levels]
    different = len(set(map(str, labels)))
    for digits in range(3, 18):
        written = [_text(own, digits) for own in labels]
        if len(set(written)) >= different:
            break
    return written


def _text(own: Any, digits: int) -> str:
    """A label as text. A number that is short enough to have been typed stays as it is."""
    if not isinstance(own, float | np.floating) or float(f"{own:.6g}") == own:
        return str(own)
    return str(float(f"{own:.{digits}g}" if -1 < own < 1 else f"{own:.{digits}f}"))


def _argument(value: Any) -> str:
    if callable(value) or isinstance(value, int | float | str | np.generic):
        return texts([value])[0]
    return _without_address(value)


def _without_address(thing: object) -> str:
    """An object as Python writes it, or its class if that is long or holds a memory address."""
    written = repr(thing)
    if len(written) > 60 or re.search(r"0x[0-9a-fA-F]{4}|\n", written):
        return type(thing).__name__
    return written


def distinct_labels(levels: list[Any]) -> list[Any]:
    """Return a label for each level. Two get the same one only if they are the same level."""
    names = [label(level) for level in levels]
    keys = [(own, _identity(level)) for own, level in zip(names, levels)]
    namesakes = Counter(own for own, _ in set(keys))
    numbered: Counter[Any] = Counter()
    labels = {}
    for own, identity in dict.fromkeys(keys):
        numbered[own] += 1
        labels[own, identity] = own if namesakes[own] == 1 else f"{own} #{numbered[own]}"
    return [labels[key] for key in keys]


def _identity(level: Any) -> Hashable:
    """What tells a level from others. A table may make an equal partial anew for each row."""
    if not callable(level):
        return (level,)
    try:
        return fingerprint(level)
    except Incomparable:
        return id(level)
