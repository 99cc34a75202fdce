"""A decoded chromosome, in the shop's own names and units."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape

import numpy as np
import pandas as pd

from .calendar import Calendar
from .chromosome import parse
from .decoder import place
from .errors import require_free_decoding
from .shop import Shop
from .timing import Timing, timing


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """When and on which machine every operation runs.

    Attributes
    ----------
    model
        "physical" or "paper": the rules under which the times were worked out.
    sequences
        The order names at each station, as `decode` takes them.
    operations
        Columns order, station, machine (from 1), start and end, in the order of decoding.
        The setup lies between start and end. The paper model lists empty visits too.
    orders
        Columns order, due, completion and tardiness. An order without a due date is never late.
    total_tardiness, weighted_tardiness
        The sum of the orders' tardiness, without and with their weights.
    makespan
        The latest completion.

    If the shop has a calendar, times are working hours. Then `operations` also has the columns
    start_date and end_date, and `orders` has due_date and completion_date.
    """

    shop: Shop
    model: str
    sequences: list[list[str]]
    operations: pd.DataFrame
    orders: pd.DataFrame
    total_tardiness: float
    weighted_tardiness: float
    makespan: float

    def __repr__(self) -> str:
        if not self.shop.has_due_dates:
            return f"Schedule under the {self.model} model: makespan {self.makespan:,.2f}"
        weighted = f" (weighted {self.weighted_tardiness:,.2f})" if self.shop.weighted else ""
        late = int((self.orders["tardiness"] > 0).sum())
        return (
            f"Schedule under the {self.model} model: total tardiness {self.total_tardiness:,.2f}"
            f"{weighted}, makespan {self.makespan:,.2f}, {late} of {len(self.orders)} orders late"
        )

    def _repr_html_(self) -> str:
        table = self.orders.to_html(index=False, max_rows=20, float_format="{:.2f}".format)
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(repr(self))}</p>{table}</div>'
        )


def decode(shop: Shop, chromosome: str | Iterable[object], model: str = "physical") -> Schedule:
    """Turn a chromosome into a schedule.

    Parameters
    ----------
    chromosome
        A sequence of the orders for each station: text such as "132 312", or lists of names.
    model
        "physical" gives a schedule that can be run. The paper's values need "paper".
    """
    require_free_decoding()
    return build(shop, model, timing(shop, model), np.array(parse(shop, chromosome)))


def build(shop: Shop, model: str, t: Timing, sequences: np.ndarray) -> Schedule:
    """The schedule of a chromosome that is known to be valid."""
    start, machine, completion = place(t, sequences, False)
    names = np.array(shop.orders, dtype=object)
    s, position = np.nonzero(np.take_along_axis(t.visits, sequences, axis=1))
    j = sequences[s, position]
    operations = {
        "order": names[j],
        "station": np.array(shop.stations, dtype=object)[s],
        "machine": machine[s, j] + 1,
        "start": t.hours(start[s, j]),
        "end": t.hours(start[s, j] + t.hold[s, j]),
    }
    late = np.where(np.isnan(shop.due), 0, np.maximum(completion - t.due, 0))
    orders = {
        "order": names,
        "due": shop.due,
        "completion": t.hours(completion),
        "tardiness": t.hours(late),
    }
    if shop.calendar:
        _add_dates(shop, shop.calendar, operations, orders)
    return Schedule(
        shop,
        model,
        names[sequences].tolist(),
        pd.DataFrame(operations, copy=False),
        pd.DataFrame(orders),
        total_tardiness=float(t.hours(late.sum(dtype=float))),
        weighted_tardiness=t.value((t.weight * late).sum(), "tardiness"),
        makespan=t.value(completion.max(), "makespan"),
    )


def _add_dates(
    shop: Shop, calendar: Calendar, operations: dict[str, np.ndarray], orders: dict[str, np.ndarray]
) -> None:
    operations["start_date"] = calendar.moments(operations["start"])
    ends = calendar.moments(operations["end"], ending=True)
    operations["end_date"] = np.maximum(ends, operations["start_date"])  # for empty visits
    orders["due_date"] = calendar.moments(shop.due, ending=True)
    for j, name in enumerate(shop.orders):
        if day := shop.due_dates.get(name):  # as it was given, even on a day without work
            is_moment = isinstance(day, dt.datetime)
            orders["due_date"][j] = day if is_moment else dt.datetime.combine(day, dt.time(23, 59))
    orders["completion_date"] = calendar.moments(orders["completion"], ending=True)
