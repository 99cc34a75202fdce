"""The shop and the reversed shop as arrays for the compiled searches."""

from typing import NamedTuple

import numpy as np

from ...model.timing import Timing, at_next_visit


class Tables(NamedTuple):
    """The arrays of a `Timing` in floats, whose min and max need no branch, and some statistics."""

    machines: np.ndarray
    visitors: np.ndarray  # how many orders visit each station
    hold: np.ndarray  # [station, order]; -1 where the order skips the station
    lag: np.ndarray
    route: np.ndarray  # [order, station] -> (hold, lag): the same, one order's data side by side
    release: np.ndarray
    due: np.ndarray
    weight: np.ndarray
    load: np.ndarray  # per station: its work per machine
    criticality: np.ndarray  # per machine: weights that add up to 1, largest at the bottleneck
    work: np.ndarray  # per order: the sum of its times, weighted by criticality
    mean_time: float  # of an operation: the unit of temperatures and margins


def tables(t: Timing) -> Tables:
    """Convert a shop's timing to tables.

    Weights are scaled to a mean near 1. The factor is a power of two, so nothing is rounded.
    """
    hold, lag = np.where(t.visits, t.hold, -1.0), t.lag * 1.0
    load = t.hold.sum(axis=1) / t.machines
    pressure = (load / load.max()) ** 4
    criticality = pressure / pressure.sum() / t.machines
    return Tables(
        np.ascontiguousarray(t.machines),
        t.visits.sum(axis=1),
        np.ascontiguousarray(hold),
        np.ascontiguousarray(lag),
        np.ascontiguousarray(np.stack([hold.T, lag.T], axis=2)),
        t.release * 1.0,
        t.due * 1.0,
        t.weight / 2 ** np.round(np.log2(t.weight.mean() or 1)),
        load,
        np.repeat(criticality, t.machines),
        criticality @ t.hold,
        float(t.hold[t.hold > 0].mean()),
    )


def reversed_shop(t: Timing) -> Timing:
    """Return the shop with time running backwards. Its schedules, reversed, fit the real shop."""
    visits, hold, lag = t.visits[::-1], t.hold[::-1], t.lag[::-1]
    is_last = ~at_next_visit(visits, visits)
    reversed_lag = hold + at_next_visit(lag - hold, visits) + is_last * t.release
    return t._replace(
        machines=t.machines[::-1],
        visits=visits,
        hold=hold,
        lag=reversed_lag * visits,
        release=np.zeros_like(t.release),
    )
