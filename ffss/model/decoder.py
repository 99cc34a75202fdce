"""The decoder: from one sequence of orders per station to start times."""

import numpy as np

from .jit import compiled, inner
from .timing import Timing


@compiled
def place(t: Timing, sequences: np.ndarray, fcfs: bool = False) -> tuple[np.ndarray, ...]:
    """Schedule the orders station by station, each on the machine that is free first.

    An operation starts at max(the machine is free, the order is ready).

    Parameters
    ----------
    t
        The shop under one model.
    sequences
        A row of genes for each station.
    fcfs
        If true, only the first row counts: later stations serve first come, first served.

    Returns
    -------
    The start and the machine of every operation, and the completion of every order.
    """
    start = np.zeros(t.hold.shape, np.int64)
    machine = np.zeros(t.hold.shape, np.int64)
    ready, queue = t.release.copy(), sequences[0]
    for s in range(len(t.machines)):
        if fcfs and s > 0:
            queue = queue.copy()
            sort_by(queue, ready)
        else:
            queue = sequences[s]
        free = np.zeros(t.machines[s], np.int64)
        for order in queue:
            if not t.visits[s, order]:
                continue
            first = 0
            for k in range(1, len(free)):
                if free[k] < free[first]:
                    first = k
            machine[s, order] = first
            start[s, order] = max(free[first], ready[order])
            free[first] = start[s, order] + t.hold[s, order]
            ready[order] = start[s, order] + t.lag[s, order]
    return start, machine, ready


@inner
def sort_by(queue: np.ndarray, ready: np.ndarray) -> None:
    """Sort orders by their `ready` times, by insertion: it keeps ties, and is quick if few move."""
    for k in range(1, len(queue)):
        while k > 0 and ready[queue[k]] < ready[queue[k - 1]]:
            queue[k], queue[k - 1] = queue[k - 1], queue[k]
            k -= 1


@compiled
def cost(timing: tuple, sequences: np.ndarray, makespan: bool, fcfs: bool) -> float:
    """The makespan or the weighted tardiness of a chromosome, in ticks.

    `timing` is a Timing as a plain tuple, which Python hands over to Numba more quickly.
    """
    t = Timing(*timing)
    completion = place(t, sequences, fcfs)[2]
    total = 0.0
    for order in sequences[0]:  # so the orders that a partial sequence lacks do not count
        if makespan:
            total = max(total, completion[order])
        else:
            total += t.weight[order] * max(0, completion[order] - t.due[order])
    return total


@compiled
def checked_cost(timing: tuple, rows: np.ndarray, makespan: bool, fcfs: bool) -> float:
    """`cost` for genes that a user wrote, or -1 if a row has an unknown or a repeated gene.

    A single row serves all stations, or with `fcfs` the first.
    """
    t = Timing(*timing)
    orders = len(t.release)
    sequences = np.empty((len(t.machines), rows.shape[1]), np.int64)
    seen_at = np.full(orders, -1)
    for s in range(len(t.machines)):
        for position, gene in enumerate(rows[s % len(rows)]):
            if gene < 0 or gene >= orders or seen_at[gene] == s:
                return -1.0
            seen_at[gene] = s
            sequences[s, position] = gene
    return cost(timing, sequences, makespan, fcfs and len(rows) == 1)


def sequences_by_start(t: Timing, start: np.ndarray) -> np.ndarray:
    """A chromosome for any feasible start times. Decoded, it starts nothing later."""
    return np.ascontiguousarray(np.lexsort((t.hold, start)))
