"""Incremental evaluation of a move on per-station sequences.

At each station, decoding starts at the first operation that the move affects, and stops when
the machines are free at the same times as before.
"""

from typing import NamedTuple

import numpy as np

from ...model.jit import compiled, inner, unsigned
from .decoding import occupy, ready_times, tardiness
from .tables import Tables


class State(NamedTuple):
    """The current schedule, with all that is needed to resume decoding at any position."""

    sequences: np.ndarray
    position: np.ndarray  # [station, order]; n if the order skips the station
    ready: np.ndarray
    free: np.ndarray  # [position, machine]: the free times before it, by station, in rising order
    column: np.ndarray  # where each station's machines begin in `free`


class Trial(NamedTuple):
    """How the schedule after a move differs from the current one."""

    sequences: np.ndarray
    begin: np.ndarray  # per station: only the positions begin:end may differ
    end: np.ndarray
    delay: np.ndarray  # per order: how much later it is after the last station decoded so far
    free: np.ndarray  # the free times at the station that is being decoded


@compiled
def prepare(t: Tables, sequences: np.ndarray) -> tuple[State, Trial]:
    """Decode sequences. Return their state, and a trial that does not differ from it yet."""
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
    commit(t, now, trial, 0, m - 1)
    return now, trial


@inner
def propagate(t: Tables, now: State, trial: Trial, s: int, last: int) -> None:
    """Decode the trial at one station, until nothing differs from the current schedule.

    Parameters
    ----------
    last
        The last position that the move changed. Decoding goes at least this far.
    """
    hold, lag, ready, onward = t.hold[s], t.lag[s], now.ready[s], now.ready[s + 1]
    free, column, machines = trial.free, unsigned(now.column[s]), unsigned(t.machines[s])
    i, unchanged = trial.begin[s], False
    for k in range(machines):
        free[k] = now.free[unsigned(i), column + k]
    while i < t.visitors[s] and not unchanged:
        order = unsigned(trial.sequences[s, unsigned(i)])
        start = max(free[0], ready[order] + trial.delay[order])
        trial.delay[order] = start + lag[order] - onward[order]
        occupy(free, free, 0, machines, start + hold[order])
        i += 1
        if i > last:
            difference, k = 0.0, unsigned(0)
            while k < machines:
                difference = max(difference, abs(free[k] - now.free[unsigned(i), column + k]))
                k += unsigned(1)
            unchanged = difference == 0
    trial.end[s] = i


@inner
def estimate_delta(t: Tables, now: State, trial: Trial, s: int) -> tuple[float, bool, int, int]:
    """Estimate the delta as if each order kept its delay to the end. At the end, that is exact.

    Also return whether any order has a delay, and the first and last position of such an order
    at station s, or n and -1.
    """
    n, completion, position = len(t.release), now.ready[-1], now.position[s]
    delta, delayed, first, last = 0.0, False, n, -1
    for j in range(n):  # this vectorises; a list of the delayed orders pays only if n is huge
        delay = trial.delay[j]
        delta += tardiness(t, j, completion[j] + delay) - tardiness(t, j, completion[j])
        delayed |= delay != 0
        arrives = (delay != 0) & (position[j] < n)
        first = min(first, position[j] if arrives else n)
        last = max(last, position[j] if arrives else -1)
    return delta, delayed, first, last


@inner
def commit(t: Tables, now: State, trial: Trial, first: int, last: int) -> None:
    """Make the trial, which differs at the stations first..last, the current schedule."""
    for s in range(first, last + 1):
        hold, lag, ready, onward = t.hold[s], t.lag[s], now.ready[s], now.ready[s + 1]
        for i in range(unsigned(trial.begin[s]), unsigned(trial.end[s])):
            order = unsigned(trial.sequences[s, i])
            now.sequences[s, i], now.position[s, order] = order, i
            before, after = now.free[i], now.free[i + unsigned(1)]
            start = max(before[unsigned(now.column[s])], ready[order])
            onward[order] = start + lag[order]
            occupy(before, after, now.column[s], now.column[s + 1], start + hold[order])
        for i in range(t.visitors[s], len(ready)):  # the orders that skip the station
            order = unsigned(now.sequences[s, i])
            onward[order] = ready[order]


@inner
def undo(now: State, trial: Trial, first: int, last: int) -> None:
    """Restore the trial's sequences at the stations first..last."""
    for s in range(first, last + 1):
        for i in range(unsigned(trial.begin[s]), unsigned(trial.end[s])):
            trial.sequences[s, i] = now.sequences[s, i]
