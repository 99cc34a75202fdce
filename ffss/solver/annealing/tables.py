"""The shop, laid out for the annealing loops."""

from typing import NamedTuple

import numpy as np

from ...model.timing import Timing, at_next_visit


class Tables(NamedTuple):
    """A `Timing` in floats, whose min and max the processor does without guessing."""

    machines: np.ndarray
    visitors: np.ndarray  # how many orders visit each station
    hold: np.ndarray  # [station, order]; -1 where the order skips the station
    lag: np.ndarray
    route: np.ndarray  # [order, station] -> (hold, lag): the same, one order's data side by side
    release: np.ndarray
    due: np.ndarray
    weight: np.ndarray
    load: np.ndarray  # per station: its work per machine
    share: np.ndarray  # per machine: how much it sets the shop's pace; the busiest do most
    work: np.ndarray  # per order: its times, averaged by those shares
    unit: float  # the mean time of an operation: the yardstick for temperatures and margins


def tables(t: Timing) -> Tables:
    """Lay out `t`, with weights scaled to a mean near 1 by a power of two, which loses nothing."""
    hold, lag = np.where(t.visits, t.hold, -1.0), t.lag * 1.0
    load = t.hold.sum(axis=1) / t.machines
    pace = (load / load.max()) ** 4
    share = pace / pace.sum() / t.machines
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
        np.repeat(share, t.machines),
        share @ t.hold,
        float(t.hold[t.hold > 0].mean()),
    )


def mirror(t: Timing) -> Timing:
    """The shop with time running backwards. Its schedules, reversed, are the shop's."""
    visits, hold, lag = t.visits[::-1], t.hold[::-1], t.lag[::-1]
    is_last = ~at_next_visit(visits, visits)
    back = hold + at_next_visit(lag - hold, visits) + is_last * t.release
    return t._replace(
        machines=t.machines[::-1],
        visits=visits,
        hold=hold,
        lag=back * visits,
        release=np.zeros_like(t.release),
    )
