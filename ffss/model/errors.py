"""The one error that bad input raises, and the checks that many places share."""

import math
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from numbers import Integral, Real
from threading import Event
from typing import Any

_DECODING_FORBIDDEN = Event()


class InputError(ValueError):
    """Something that the user gave is wrong; the message names the place and the cause."""


def require_whole(name: str, value: Any, low: int, high: float = math.inf) -> None:
    """Refuse anything but a whole number from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        allowed = f"of at least {low}" if high == math.inf else f"from {low} to {high}"
        raise InputError(f"{name} must be a whole number {allowed}, not {value!r}")


def require_number(name: str, value: Any, low: float, high: float) -> None:
    """Refuse anything but a number from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        raise InputError(f"{name} must be a number from {low:g} to {high:g}, not {value!r}")


def require_alpha(alpha: Any) -> None:
    """Refuse a significance level that does not lie between 0 and 1.

    Parameters
    ----------
    alpha
        The level, such as 0.05.
    """
    if not isinstance(alpha, Real) or not 0 < float(alpha) < 1:
        raise InputError(f"alpha must lie between 0 and 1, such as 0.05 for 5%, not {alpha!r}")


def require_seconds(value: Any) -> None:
    """Refuse a time limit that is not a positive, finite number of seconds."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"time_limit must be a positive number of seconds, not {value!r}")


def require_choice(name: str, value: Any, choices: Collection[str]) -> None:
    """Refuse anything but one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def require_free_decoding() -> None:
    """Refuse a new decoder to an entry in the contest, which may use only its `evaluate`."""
    if _DECODING_FORBIDDEN.is_set():
        raise InputError("this would decode schedules uncounted; use only the given evaluate")


@contextmanager
def forbid_decoding() -> Iterator[None]:
    """Make `require_free_decoding` refuse during the block, or in a decorated function."""
    _DECODING_FORBIDDEN.set()
    try:
        yield
    finally:
        _DECODING_FORBIDDEN.clear()
