"""Follow a change through the shop, at the cost of what it changes.

At each station, decoding starts at the first operation that the change reaches, and stops when
the machines are free at the same times as before.
"""

from typing import NamedTuple

import numpy as np

from ...model.jit import compiled, inner, unsigned
from .stations import ready_times, tardiness
from .tables import Tables


class State(NamedTuple):
    """The current schedule, with all that is needed to decode from the middle of it."""

    sequences: np.ndarray
    place: np.ndarray  # [station, order]: its position in the sequence; n if it skips the station
    ready: np.ndarray
    free: np.ndarray  # [position, machine]: the free times before it, by station, in rising order
    column: np.ndarray  # where each station's machines begin in `free`


class Trial(NamedTuple):
    """How a schedule on trial differs from the current one."""

    sequences: np.ndarray
    begin: np.ndarray  # per station: the positions from `begin` to before `end` may differ
    end: np.ndarray
    delay: np.ndarray  # per order: how much later it is after the last station decoded so far
    free: np.ndarray  # the free times at the station that is being decoded


@compiled
def prepare(t: Tables, sequences: np.ndarray) -> tuple[State, Trial]:
    """The state of `sequences`, and a trial that does not differ from it yet."""
    m, n = sequences.shape
    ready, column = ready_times(t, sequences), np.zeros(m + 1, np.int64)
    for s in range(m):
        column[s + 1] = column[s] + t.machines[s]
    now = State(sequences, np.full((m, n), n), ready, np.zeros((n + 1, column[m])), column)
    trial = Trial(
        sequences=sequences.copy(),
        begin=np.zeros(m, np.int64),
        end=t.visitors.copy(),
        delay=np.zeros(n),
        free=np.zeros(n),
    )
    keep(t, now, trial, 0, m - 1)
    return now, trial


@inner
def follow(t: Tables, now: State, trial: Trial, s: int, last: int, stop: int) -> bool:
    """Decode station s until the change has died out after position `last`, or up to `stop`.

    Return whether all that it changes there was decoded.
    """
    hold, lag, ready, onward = t.hold[s], t.lag[s], now.ready[s], now.ready[s + 1]
    free, column, machines = trial.free, unsigned(now.column[s]), unsigned(t.machines[s])
    i, died_out = trial.begin[s], False
    for k in range(machines):
        free[k] = now.free[unsigned(i), column + k]
    while i < stop and not died_out:
        order = unsigned(trial.sequences[s, unsigned(i)])
        start = max(free[0], ready[order] + trial.delay[order])
        trial.delay[order] = start + lag[order] - onward[order]
        _occupy(free, free, 0, machines, start + hold[order])
        i += 1
        if i > last:
            difference, k = 0.0, unsigned(0)
            while k < machines:
                difference = max(difference, abs(free[k] - now.free[unsigned(i), column + k]))
                k += unsigned(1)
            died_out = difference == 0
    trial.end[s] = i
    return died_out or i == t.visitors[s]


@inner
def forecast(t: Tables, now: State, trial: Trial, s: int) -> tuple[float, bool, int, int]:
    """The loss if each order kept its delay to the end, and whether any order has a delay.

    Also the first and last position of such an order at station s, or n and -1.
    """
    n, completion, place = len(t.release), now.ready[-1], now.place[s]
    loss, delayed, first, last = 0.0, False, n, -1
    for j in range(n):  # on vector instructions; a list of the delayed ones pays only if n is huge
        delay = trial.delay[j]
        loss += tardiness(t, j, completion[j] + delay) - tardiness(t, j, completion[j])
        delayed |= delay != 0
        arrives = (delay != 0) & (place[j] < n)
        first, last = min(first, place[j] if arrives else n), max(last, place[j] if arrives else -1)
    return loss, delayed, first, last


@inner
def keep(t: Tables, now: State, trial: Trial, first: int, last: int) -> None:
    """Make the trial, which differs at the stations `first` to `last`, the current schedule."""
    for s in range(first, last + 1):
        hold, lag, ready, onward = t.hold[s], t.lag[s], now.ready[s], now.ready[s + 1]
        for i in range(unsigned(trial.begin[s]), unsigned(trial.end[s])):
            order = unsigned(trial.sequences[s, i])
            now.sequences[s, i], now.place[s, order] = order, i
            before, after = now.free[i], now.free[i + unsigned(1)]
            start = max(before[unsigned(now.column[s])], ready[order])
            onward[order] = start + lag[order]
            _occupy(before, after, now.column[s], now.column[s + 1], start + hold[order])
        for i in range(t.visitors[s], len(ready)):  # the orders that skip the station
            order = unsigned(now.sequences[s, i])
            onward[order] = ready[order]
    _forget_delays(trial)


@inner
def drop(now: State, trial: Trial, first: int, last: int) -> None:
    """Undo the trial at the stations `first` to `last`."""
    for s in range(first, last + 1):
        for i in range(unsigned(trial.begin[s]), unsigned(trial.end[s])):
            trial.sequences[s, i] = now.sequences[s, i]
    _forget_delays(trial)


@inner
def _forget_delays(trial: Trial) -> None:
    for j in range(len(trial.delay)):
        trial.delay[j] = 0


@inner
def _occupy(before: np.ndarray, after: np.ndarray, first: int, end: int, until: float) -> None:
    """Of the machines `first` to before `end`, the first is busy `until` then. Sort that in."""
    k, one = unsigned(first), unsigned(1)
    while k + one < unsigned(end):
        after[k], until = min(before[k + one], until), max(before[k + one], until)
        k += one
    after[k] = until
