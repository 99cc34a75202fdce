"""Phase 2: search one sequence per station.

Nearly all changes are bad, and show it close to where they were made. So each gets a glance
first, which decodes only a few operations per station. Only what passes is decoded in full.
"""

import numpy as np
from numpy.random import Generator

from ...model.jit import compiled, inner
from .changes import Change, draw, reorder, requeue
from .moves import below, tolerance
from .ripple import State, Trial, drop, follow, forecast, keep, prepare
from .stations import latest, record, tardiness
from .tables import Tables

WINDOW = 5  # how many operations after the two orders a glance decodes
# In mean operation times:
DOUBT = 2.0  # what the operations that a glance leaves out might still win back
GLANCE_MARGIN, MARGIN = 1.2, 4.0  # and what each later station might, at a glance and in full


@compiled
def anneal_sequences(
    t: Tables,
    sequences: np.ndarray,
    best: np.ndarray,
    rng: Generator,
    temperature: float,
    moves: int,
    makespan: bool,
) -> None:
    """Try `moves` changes to `sequences`, for less weighted tardiness.

    The sequences with the least tardiness on the way, or the least `makespan`, go into `best`.
    """
    m, n = sequences.shape
    now, trial = prepare(t, sequences)
    current = 0.0
    for j in range(n):
        current += tardiness(t, j, now.ready[m, j])
    best_value = record(sequences, latest(now.ready[m]) if makespan else current, best, np.inf)
    for _ in range(moves):
        if best_value == 0:
            break
        pivot = below(rng, m)
        if t.visitors[pivot] < 2:
            continue
        change, allowed = draw(t, now, rng, pivot), tolerance(rng, temperature)
        # For makespan only the last orders count, and a glance would not reach them.
        for window in (n if makespan else WINDOW, n):
            loss, sure, reached = _try(t, now, trial, change, window, allowed)
            if sure and loss <= allowed:
                keep(t, now, trial, change.first, reached)
                current += loss
                value = latest(now.ready[m]) if makespan else current
                best_value = record(sequences, value, best, best_value)
            else:
                drop(now, trial, change.first, reached)
            if sure or loss > allowed + DOUBT * t.unit:
                break


@inner
def _try(
    t: Tables, now: State, trial: Trial, change: Change, window: int, allowed: float
) -> tuple[float, bool, int]:
    """Follow `change` from station to station.

    Return its loss, whether that is sure enough to decide on, and the last station reached.
    """
    m, n = now.sequences.shape
    margin = t.unit * (GLANCE_MARGIN if window < n else MARGIN)
    loss, sure, flowing = 0.0, True, False
    begin, last = n, -1  # the positions at this station between which something has changed
    for s in range(change.first, m):
        if flowing:
            low, high = requeue(t, now, trial, s, change)
        else:
            low, high = reorder(t, now, trial, s, change)
            flowing = change.flow and low < n
        begin, last = min(begin, low), max(last, high)
        trial.begin[s] = trial.end[s] = begin
        if begin < n:
            i, j = now.place[s, change.one], now.place[s, change.other]
            stop = max(begin, high, i if i < n else 0, j if j < n else 0) + 1 + window
            sure &= follow(t, now, trial, s, last, min(stop, t.visitors[s]))

        loss, delayed, begin, last = forecast(t, now, trial, min(s + 1, m - 1))
        if loss > allowed + margin * (m - 1 - s) and s < m - 1:  # hardly to be saved
            return loss, True, s
        if not delayed and (flowing or s >= change.last):  # the change has died out
            break
    return loss, sure, s
