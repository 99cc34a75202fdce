"""Forward-backward improvement: phase 2 for makespan, with parallel machines or skipped stations.

Decoding a schedule in the reversed shop shifts every operation as late as it can go, and decoding
that forwards shifts it early again. Neither lengthens the schedule, and each closes gaps that the
other cannot. Each also gives every operation its tail: the time that must still follow it.
"""

import numpy as np
from numpy.random import Generator

from ...model.decoder import sort_by
from ...model.jit import compiled, inner, unsigned
from .decoding import ready_times, schedule_station
from .moves import copy, draw_threshold, maximum, move, nearby_index, random_index, update_best
from .sequence_search import sequence_search
from .tables import Tables

SWEEP_MOVES = 50  # per direction; a `_station_search` takes about as long, and counts the same
TARGET_GAP = 0.6  # how far the target is below the makespan on average, in mean operation times
# On Pan's files, 1 s ended 0.21% worse with a rate of 0, and 0.10% with 1 (standard error 0.06).
STATION_RATE = 0.7  # the share of sweeps that use `_station_search`, not `sequence_search`
STATION_TEMPERATURE = 1.5  # relative to that of the other sweeps
STATION_MOVES = 2  # per operation
STATION_REACH = 4  # how many positions they go at most


@compiled
def forward_backward(
    t: Tables,
    backward: Tables,
    sequences: np.ndarray,
    best: np.ndarray,
    rng: Generator,
    temperature: float,
    moves: int,
) -> None:
    """Anneal in sweeps, backwards and forwards in turn.

    Most moves leave the makespan as it is. So a sweep minimises the tardiness against a target
    a little below the makespan. For that it overwrites the due dates of `t` and `backward`.
    """
    m = len(sequences)
    ready, scratch = ready_times(t, sequences), sequences.copy()
    best_value = update_best(sequences, maximum(ready[m]), best, np.inf)
    for sweep in range(2 * max(1, moves // (2 * SWEEP_MOVES))):
        forwards = sweep % 2 == 1
        old, new = (backward, t) if forwards else (t, backward)
        _reverse(old, ready, sequences)
        target = maximum(ready[m]) - TARGET_GAP * t.mean_time * (0.3 + 1.4 * rng.random())
        if rng.random() < STATION_RATE:
            squared_temperature = STATION_TEMPERATURE * temperature * t.mean_time  # as its cost is
            _station_search(new, sequences, ready, target, rng, squared_temperature)
        else:
            new.due[:] = target
            sequence_search(new, sequences, scratch, rng, temperature, SWEEP_MOVES)
        ready = ready_times(new, sequences)
        if forwards:
            best_value = update_best(sequences, maximum(ready[m]), best, best_value)


@compiled
def _reverse(t: Tables, ready: np.ndarray, sequences: np.ndarray) -> None:
    """Turn `sequences` into those of the reversed shop: what ended last now starts first."""
    m, n = sequences.shape
    old, key = sequences.copy(), np.zeros(n)
    for s in range(m):
        new, visitors = sequences[m - 1 - s], t.visitors[s]
        for j in range(n):
            new[j] = old[s, visitors - 1 - j if j < visitors else j]
            key[j] = t.lag[s, j] - t.hold[s, j] - ready[s + 1, j]  # minus its end
        sort_by(new[:visitors], key)


@compiled
def _station_search(
    t: Tables,
    sequences: np.ndarray,
    tails: np.ndarray,
    target: float,
    rng: Generator,
    temperature: float,
) -> None:
    """Anneal each station alone, for the least squared tardiness of its operations.

    An operation is due at `target` less its tail, which is its ready time in the reversed shop.
    A move then decodes a few operations, not the whole shop.
    """
    m, n = sequences.shape
    ready, onward, due = t.release.copy(), np.zeros(n), np.zeros(n)
    for s in range(m):
        sequence, size = sequences[s, : t.visitors[s]], t.visitors[s]
        for j in range(n):
            due[j] = target - tails[m - 1 - s, j]
        # Row i is the state after i orders: of the current sequence in layer 0, the trial in 1.
        free, cost = np.zeros((2, n + 1, t.machines[s])), np.zeros((2, n + 1))
        _accept(sequence, 0, size, np.inf, ready, t.hold[s], due, free, cost)
        for _ in range(STATION_MOVES * size if size > 1 else 0):
            a = random_index(rng, size)
            b, swap = nearby_index(rng, a, size, STATION_REACH), rng.random() < 0.5
            move(sequence, a, b, swap)
            first, last, threshold = min(a, b), max(a, b), draw_threshold(rng, temperature)
            if not _accept(sequence, first, last, threshold, ready, t.hold[s], due, free, cost):
                move(sequence, b, a, swap)
        schedule_station(t, s, sequence, ready, onward, cost[0])  # `cost` is only scratch here
        ready, onward = onward, ready


@inner
def _accept(
    sequence: np.ndarray,
    first: int,
    last: int,
    threshold: float,
    ready: np.ndarray,
    hold: np.ndarray,
    due: np.ndarray,
    free: np.ndarray,
    cost: np.ndarray,
) -> bool:
    """Evaluate a move within positions first..last. If it is accepted, update layer 0."""
    machines, one = unsigned(free.shape[2]), unsigned(1)
    copy(free[0, first], free[1, first])
    delta, i = 0.0, first
    while i < len(sequence):
        order = unsigned(sequence[i])
        before, after, was = free[1, i], free[1, i + 1], free[0, i + 1]
        end = later = max(before[0], ready[order]) + hold[order]
        delay, change, k = 0.0, 0.0, unsigned(0)
        while k < machines:  # `occupy`, and in the same loop the comparison with layer 0
            following = before[k + one] if k + one < machines else later
            after[k], later = min(following, later), max(following, later)
            delay, change = delay + (after[k] - was[k]), change + abs(after[k] - was[k])
            k += one
        i += 1
        cost[1, i] = max(0.0, end - due[order]) ** 2
        delta += cost[1, i] - cost[0, i]
        if i > last and (change == 0 or (delta > threshold and delay >= 0)):
            break
    if delta <= threshold:
        for row in range(first + 1, i + 1):
            cost[0, row] = cost[1, row]
            copy(free[1, row], free[0, row])
    return delta <= threshold
