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
    total = 0.0
    for order, completion in enumerate(place(t, sequences)[2]):
        if makespan:
            total = max(total, completion)
        else:
            total += t.weight[order] * max(0, completion - t.due[order])
    return total


def sequences_by_start(t: Timing, start: np.ndarray) -> np.ndarray:
    """A chromosome for any feasible start times. Decoded, it starts nothing later."""
    return np.ascontiguousarray(np.lexsort((t.hold, start)))
