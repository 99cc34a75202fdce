"""The decoder: from one sequence of orders per station to start times."""

import numpy as np

from .jit import compiled
from .timing import Timing


@compiled
def place(t: Timing, sequences: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Give each order in turn the machine that is free first.

    Returns the start and the machine of every operation, and the completion of every order.
    """
    start = np.zeros(t.hold.shape, np.int64)
    machine = np.zeros(t.hold.shape, np.int64)
    ready = t.release.copy()
    for s in range(len(t.machines)):
        free = np.zeros(t.machines[s], np.int64)
        for order in sequences[s]:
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


@compiled
def cost(t: Timing, sequences: np.ndarray, makespan: bool) -> float:
    """The makespan or the weighted tardiness of a chromosome, in ticks."""
    completion = place(t, sequences)[2]
    total = 0.0
    for order in sequences[0]:  # so the orders that a partial sequence lacks do not count
        if makespan:
            total = max(total, completion[order])
        else:
            total += t.weight[order] * max(0, completion[order] - t.due[order])
    return total


@compiled
def checked_cost(t: Timing, rows: np.ndarray, makespan: bool) -> float:
    """`cost` for genes that a user wrote, or -1 if a row has an unknown or a repeated gene.

    A single row serves all stations.
    """
    orders = len(t.release)
    sequences = np.empty((len(t.machines), rows.shape[1]), np.int64)
    seen_at = np.full(orders, -1)
    for s in range(len(t.machines)):
        for position, gene in enumerate(rows[s % len(rows)]):
            if gene < 0 or gene >= orders or seen_at[gene] == s:
                return -1.0
            seen_at[gene] = s
            sequences[s, position] = gene
    return cost(t, sequences, makespan)


def sequences_by_start(t: Timing, start: np.ndarray) -> np.ndarray:
    """A chromosome for any feasible start times. Decoded, it starts nothing later."""
    return np.ascontiguousarray(np.lexsort((t.hold, start)))
