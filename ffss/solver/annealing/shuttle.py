"""Phase 2 for makespan: shuttle between the shop and its mirror image.

Decoding a schedule backwards pushes every operation as late as it can go, and decoding that
forwards pulls it early again. Neither lengthens the schedule, and each closes gaps that the
other cannot see. It also tells each operation how much must still follow it, its tail.
"""

import numpy as np
from numpy.random import Generator

from ...model.jit import compiled, inner, unsigned
from .moves import below, copy, move, near, sort_by, tolerance
from .sequences import anneal_sequences
from .stations import latest, ready_times, record, run_station
from .tables import Tables

LEG = 50  # the moves of one leg; a leg of `_relieve` takes about as long, and counts the same
SHORTFALL = 0.6  # of the target below the makespan, on average, in mean operation times
RELIEF_HEAT = 1.5  # the temperature of `_relieve`, relative to that of the other legs
RELIEF_SHARE = 0.7  # of the legs
RELIEF_MOVES = 2  # per operation
RELIEF_REACH = 4  # how far they go at most


@compiled
def shuttle(
    t: Tables,
    back: Tables,
    sequences: np.ndarray,
    best: np.ndarray,
    rng: Generator,
    temperature: float,
    moves: int,
) -> None:
    """Anneal backwards and forwards in turn. The best sequences on the way go into `best`.

    Makespan alone is a plateau. Each leg gives it a slope by counting all that ends after a
    target, a little short of the makespan. For that it overwrites the shops' due dates.
    """
    m = len(sequences)
    ready, found = ready_times(t, sequences), sequences.copy()
    best_value = record(sequences, latest(ready[m]), best, np.inf)
    for leg in range(2 * max(1, moves // (2 * LEG))):
        forwards = leg % 2 == 1
        old, new = (back, t) if forwards else (t, back)
        _turn(old, ready, sequences)
        target = latest(ready[m]) - SHORTFALL * t.unit * (0.3 + 1.4 * rng.random())
        if rng.random() < RELIEF_SHARE:
            _relieve(new, sequences, ready, target, rng, RELIEF_HEAT * temperature * t.unit)
        else:
            new.due[:] = target
            anneal_sequences(new, sequences, found, rng, temperature, LEG, True)
            if forwards:
                best_value = record(found, latest(ready_times(t, found)[m]), best, best_value)
        ready = ready_times(new, sequences)
        if forwards:
            best_value = record(sequences, latest(ready[m]), best, best_value)


@compiled
def _turn(t: Tables, ready: np.ndarray, sequences: np.ndarray) -> None:
    """Make `sequences` those of the mirror image: what ended last now starts first."""
    m, n = sequences.shape
    old, key = sequences.copy(), np.zeros(n)
    for s in range(m):
        turned, visitors = sequences[m - 1 - s], t.visitors[s]
        for j in range(n):
            turned[j] = old[s, visitors - 1 - j if j < visitors else j]
            key[j] = t.lag[s, j] - t.hold[s, j] - ready[s + 1, j]  # minus its end
        sort_by(turned[:visitors], key)


@compiled
def _relieve(
    t: Tables,
    sequences: np.ndarray,
    mirrored: np.ndarray,
    target: float,
    rng: Generator,
    temperature: float,
) -> None:
    """Anneal each station alone, to pull in operations whose end plus tail is past `target`.

    The tails are the ready times in the mirror image. A move here re-plans a few operations,
    not the whole shop.
    """
    m, n = sequences.shape
    ready, onward, due = t.release.copy(), np.zeros(n), np.zeros(n)
    for s in range(m):
        sequence, size = sequences[s], t.visitors[s]
        for j in range(n):
            due[j] = target - mirrored[m - 1 - s, j]
        # As for a line-up: row i is the state after i orders, layer 1 the sequence on trial.
        free, cost = np.zeros((2, n + 1, t.machines[s])), np.zeros((2, n + 1))
        _retry(sequence[:size], 0, size, np.inf, ready, t.hold[s], due, free, cost)
        for _ in range(RELIEF_MOVES * size if size > 1 else 0):
            a = below(rng, size)
            b, swap = near(rng, a, size, RELIEF_REACH), rng.random() < 0.5
            move(sequence, a, b, swap)
            first, last, allowed = min(a, b), max(a, b), tolerance(rng, temperature)
            if not _retry(sequence[:size], first, last, allowed, ready, t.hold[s], due, free, cost):
                move(sequence, b, a, swap)
        run_station(t, s, sequence, ready, onward, cost[0])
        ready, onward = onward, ready


@inner
def _retry(
    sequence: np.ndarray,
    first: int,
    last: int,
    allowed: float,
    ready: np.ndarray,
    hold: np.ndarray,
    due: np.ndarray,
    free: np.ndarray,
    cost: np.ndarray,
) -> bool:
    """Evaluate a change to positions first..last, and keep it if the loss is `allowed`."""
    machines = free.shape[2]
    copy(free[0, first], free[1, first])
    loss, i = 0.0, first
    while i < len(sequence):
        order, before, after, was = (
            unsigned(sequence[i]),
            free[1, i],
            free[1, i + 1],
            free[0, i + 1],
        )
        end = later = max(before[0], ready[order]) + hold[order]
        delay = change = 0.0
        k = unsigned(0)
        while k < unsigned(machines):
            following = before[k + unsigned(1)] if k + unsigned(1) < unsigned(machines) else later
            after[k], later = min(following, later), max(following, later)
            delay, change = delay + (after[k] - was[k]), change + abs(after[k] - was[k])
            k += unsigned(1)
        i += 1
        cost[1, i] = max(0.0, end - due[order]) ** 2
        loss += cost[1, i] - cost[0, i]
        if i > last and (change == 0 or (loss > allowed and delay >= 0)):
            break
    if loss <= allowed:
        for row in range(first + 1, i + 1):
            cost[0, row] = cost[1, row]
            copy(free[1, row], free[0, row])
    return loss <= allowed
