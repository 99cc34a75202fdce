"""The data of a flexible flow shop."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .calendar import Calendar
from .errors import InputError

MAX_ORDERS = 20_000
MAX_STATIONS = 100
MAX_MACHINES = 1_000  # over all stations
MAX_VALUE = 1e9  # of any one time or weight
MAX_WORK = 1e11  # of all processing and setup together, so that ticks fit in 64 bits


class Shop:
    """Orders that pass, left to right, through stations of identical machines.

    Parameters
    ----------
    processing
        One row per order, one column per station. Zero means no work there.
    machines
        The number of machines at each station.
    due
        Per order. May be negative (already late) or NaN (none: good for makespan only).
    setup
        Per station: the time a machine needs before each order.
    batch
        Like `processing`: the time to make one transfer batch. Zero or NaN means none.
    release, weight
        Per order: the earliest start (default 0) and the cost of an hour late (default 1).
    orders, stations
        Names; by default "1", "2", ...
    name
        What reports and messages call the shop.

    Attributes
    ----------
    file, roles
        Set by `ffss.read`: where the shop came from, and each column there, as a dict of its
        heading (`column`), its `role` and a `sample` value.
    notices, warnings
        Set by `ffss.read`: what was ignored or assumed, and which of that may well be wrong.
    unit
        The unit of all times, such as "hours"; empty if the shop's file names none. Charts show
        it on their axes, and you may set it yourself.
    calendar, due_dates
        Set by `ffss.read` with `start`: the working hours that all times count, and by order
        the due dates that were given as dates.
    """

    _file = ""  # text, because a Path that was pickled on Windows cannot be unpickled on Linux

    def __init__(
        self,
        processing: ArrayLike,
        machines: ArrayLike,
        *,
        due: ArrayLike = np.nan,
        setup: ArrayLike = 0,
        batch: ArrayLike = 0,
        release: ArrayLike = 0,
        weight: ArrayLike = 1,
        orders: Iterable[object] | None = None,
        stations: Iterable[object] | None = None,
        name: str = "shop",
    ) -> None:
        shape = _floats("processing", processing).shape
        if len(shape) != 2 or 0 in shape:
            raise InputError("processing must be a table: a row per order, a column per station")
        self.name = name
        self.roles: tuple[dict[str, str], ...] = ()
        self.notices: tuple[str, ...] = ()
        self.warnings: tuple[str, ...] = ()
        self.unit = ""
        self.calendar: Calendar | None = None
        self.due_dates: dict[str, dt.date] = {}
        self.orders = _names("order", orders, shape[0], MAX_ORDERS)
        self.stations = _names("station", stations, shape[1], MAX_STATIONS)
        by_order, by_station = {"order": self.orders}, {"station": self.stations}
        self.processing = _table("processing", processing, by_order | by_station)
        self.batch = _table("batch", batch, by_order | by_station, blank=0)
        self.due = _table("due", due, by_order, low=-MAX_VALUE, blank=np.nan)
        self.release = _table("release", release, by_order)
        self.weight = _table("weight", weight, by_order)
        self.setup = _table("setup", setup, by_station)
        counts = _table("machines", machines, by_station, low=1)
        self.machines = counts.astype(np.int64)
        self.machines.flags.writeable = False

        for station, count in zip(self.stations, counts):
            if not count.is_integer():
                raise InputError(f"machines of station {station!r} is not a whole number")
        if counts.sum() > MAX_MACHINES:
            raise InputError(f"{counts.sum():,.0f} machines are over the limit of {MAX_MACHINES:,}")
        for order, work in zip(self.orders, self.processing.sum(axis=1)):
            if work == 0:
                raise InputError(f"order {order!r} has no processing time at any station")
        if (self.processing + self.setup).sum() > MAX_WORK:
            raise InputError(f"the times add up to more than {MAX_WORK:g}; use a larger unit")

    @property
    def file(self) -> Path | None:
        """The file that the shop was read from, or None."""
        return Path(self._file) if self._file else None

    @file.setter
    def file(self, path: Path | None) -> None:
        self._file = str(path or "")

    @property
    def has_due_dates(self) -> bool:
        """Whether some order has a due date. If none has, only the makespan can be judged."""
        return not np.isnan(self.due).all()

    @property
    def default_objective(self) -> str:
        """The objective if none is chosen: "tardiness", or "makespan" without due dates."""
        return "tardiness" if self.has_due_dates else "makespan"

    @property
    def weighted(self) -> bool:
        """Whether some order has a weight other than 1."""
        return bool((self.weight != 1).any())

    def order_table(self) -> pd.DataFrame:
        """One row per order, without the optional columns that this shop does not use."""
        columns = [("order", np.array(self.orders, dtype=object)), ("due", self.due)]
        if self.release.any():
            columns.append(("release", self.release))
        if self.weighted:
            columns.append(("weight", self.weight))
        columns += zip(self.stations, self.processing.T)
        columns += [(f"{s} batch", b) for s, b in zip(self.stations, self.batch.T) if b.any()]
        return pd.concat([pd.Series(values, name=name) for name, values in columns], axis=1)

    def station_table(self) -> pd.DataFrame:
        """One row per station: its machines and its setup time."""
        return pd.DataFrame(
            {"station": self.stations, "machines": self.machines, "setup": self.setup}
        )

    def __repr__(self) -> str:
        sizes = zip([*self.processing.shape, self.machines.sum()], ["order", "station", "machine"])
        words = [f"1 {noun}" if count == 1 else f"{count} {noun}s" for count, noun in sizes]
        return f"{self.name}: {', '.join(words)}"


def _floats(what: str, values: ArrayLike) -> np.ndarray:
    try:
        return np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must hold numbers only, in rows of one length") from None


def _names(kind: str, given: Iterable[object] | None, count: int, limit: int) -> tuple[str, ...]:
    if count > limit:
        raise InputError(f"{count:,} {kind}s are over the limit of {limit:,}")
    names = tuple(map(str, range(1, count + 1) if given is None else given))
    if len(names) != count:
        raise InputError(f"{kind}s has {len(names)} names, but processing has {count} {kind}s")
    name, times = Counter(names).most_common(1)[0]
    if times > 1:
        raise InputError(f"{kind} {name!r} appears {times} times; names must be unique")
    return names


def _table(
    what: str,
    given: ArrayLike,
    axes: dict[str, tuple[str, ...]],
    low: float = 0,
    blank: float | None = None,
) -> np.ndarray:
    """A checked, read-only array. One number fills it; NaN, where allowed, becomes `blank`."""
    shape = tuple(len(names) for names in axes.values())
    values = _floats(what, given)
    if values.shape not in ((), shape):
        raise InputError(f"{what} needs one value per {' and '.join(axes)}: shape {shape}")
    values = np.broadcast_to(values, shape).copy()
    good = (low <= values) & (values <= MAX_VALUE)
    if blank is not None:
        good |= np.isnan(values)
        values[np.isnan(values)] = blank
    if not good.all():
        index = np.argwhere(~good)[0]
        place = " at ".join(f"{kind} {axes[kind][i]!r}" for kind, i in zip(axes, index))
        found = values[tuple(index)]
        raise InputError(f"{what} of {place} must be from {low:g} to {MAX_VALUE:g}, not {found:g}")
    values.flags.writeable = False
    return values
