"""Phase 1 for tardiness: search a single line-up of the orders, which serves every station.

The orders go through the whole shop one after another. Each takes the machine that fits best:
the one that became free last before it arrives. That leaves the early machines to quick orders
further down the line, which can so overtake.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...model.jit import compiled, inner, unsigned
from .moves import below, copy, move, near, tolerance
from .stations import latest, tardiness
from .tables import Tables

SWAPS = 0.35  # the share of moves that swap two orders; the others move one
SHORT = 20  # longer moves are guessed at first, and most of them are not worth planning
TRUST = 0.95  # the share of guesses that count, so that a poor one cannot bar a move for good
MOST_SHIFTED = 10.0  # late orders; further on, gaps in the plan have swallowed a delay
# In mean operation times: how far off a guess may be, and what the rest of the line may win back.
GUESS_MARGIN, MARGIN = 1.0, 1.0


@inner
def send(t: Tables, order: int, before: np.ndarray, after: np.ndarray, start: np.ndarray) -> float:
    """Send one order through the shop; note its starts and return its completion.

    `before` and `after` hold the machines' free times, station by station, each in rising order.
    """
    route, ready = t.route[unsigned(order)], t.release[unsigned(order)]
    k, one = unsigned(0), unsigned(1)
    for s in range(len(t.machines)):
        last, here = k + unsigned(t.machines[s]) - one, before[k]
        start[s] = begin = max(here, ready)
        if route[s, 0] >= 0:
            arrival, later, ready = ready, begin + route[s, 0], begin + route[s, 1]
        else:  # a skipped station gets back the free time that the loop below takes out
            arrival, later = -np.inf, here
        while k < last:  # take out the machine that fits best, and sort in its new free time
            following = before[k + one]
            kept = following if following > arrival else here
            after[k], later, here = min(kept, later), max(kept, later), following
            k += one
        after[k] = later
        k += one
    return ready


@compiled
def starts(t: Tables, line: np.ndarray) -> np.ndarray:
    """The start times of the orders in `line`, a row per order."""
    start, free = np.zeros((len(t.release), len(t.machines))), np.zeros(t.machines.sum())
    for order in line:
        send(t, order, free, free, start[order])
    return start


class Layers(NamedTuple):
    """Row i holds the state after i orders, so a move re-plans only what follows it.

    Layer 0 is the current line, layer 1 the one on trial.
    """

    free: np.ndarray  # [layer, row, machine]
    total: np.ndarray  # [layer, row]: the tardiness so far
    completion: np.ndarray  # [layer, position]
    late: np.ndarray  # [row]: the weight of the late orders still to come in the current line
    start: np.ndarray  # scratch for `send`


@compiled
def anneal_line(
    t: Tables, line: np.ndarray, rng: Generator, temperature: float, moves: int
) -> None:
    """Try `moves` changes to `line`, for less weighted tardiness."""
    m, n = t.hold.shape
    free = np.zeros((2, n + 1, t.machines.sum()))
    layers = Layers(free, np.zeros((2, n + 1)), np.zeros((2, n)), np.zeros(n + 1), np.zeros(m))
    _replan(t, line, 0, n, np.inf, layers)
    busy = latest(t.release) == 0  # waiting for releases leaves gaps, of which a guess is unaware
    for _ in range(moves):
        if layers.total[0, n] == 0:
            break
        a = below(rng, n)
        b, swap = near(rng, a, n, n), rng.random() < SWAPS
        allowed = tolerance(rng, temperature)
        if busy and abs(a - b) > SHORT and rng.random() < TRUST:
            guess = _guess(t, line, a, b, layers) + (_guess(t, line, b, a, layers) if swap else 0)
            if guess > allowed + GUESS_MARGIN * t.unit:
                continue
        move(line, a, b, swap)
        if not _replan(t, line, min(a, b), max(a, b), allowed, layers):
            move(line, b, a, swap)


@inner
def _delay(t: Tables, free: np.ndarray, other: np.ndarray) -> float:
    """How much later the machines are `free` than in `other`; the busiest count most."""
    total = 0.0
    for k in range(len(free)):
        total += t.share[k] * (free[k] - other[k])
    return total


@inner
def _guess(t: Tables, line: np.ndarray, a: int, b: int, layers: Layers) -> float:
    """Roughly what it costs to move the order at a to b, without planning anything.

    It ends when the order at b does now, or shifts as far as the busy machines do between a
    and b, whichever is sooner. The late orders in between shift by its work.
    """
    order, completion = line[a], layers.completion[0]
    shift = _delay(t, layers.free[0, b], layers.free[0, a])
    end = min(completion[b], completion[a] + shift)
    own = tardiness(t, order, end) - tardiness(t, order, completion[a])
    between = layers.late[min(a, b) + 1] - layers.late[max(a, b)]
    return own + between * (t.work[order] if b < a else -t.work[order])


@inner
def _replan(
    t: Tables, line: np.ndarray, first: int, last: int, allowed: float, layers: Layers
) -> bool:
    """Evaluate a change to positions first..last, and keep it if the loss is `allowed`."""
    n = len(line)
    free, total, completion, late, start = layers
    copy(free[0, first], free[1, first])
    so_far = total[0, first]
    for i in range(first, n):
        completion[1, i] = send(t, line[i], free[1, i], free[1, i + 1], start)
        so_far += tardiness(t, line[i], completion[1, i])
        total[1, i + 1] = so_far
        if so_far > total[0, n] + allowed:
            return False
        if i > last:  # the next late orders will shift about as the busy machines do
            delay = _delay(t, free[1, i + 1], free[0, i + 1])
            loss = so_far - total[0, i + 1] + delay * min(late[i + 1], MOST_SHIFTED)
            if loss > allowed + MARGIN * t.unit:
                return False
    for i in range(first, n):
        total[0, i + 1], completion[0, i] = total[1, i + 1], completion[1, i]
        copy(free[1, i + 1], free[0, i + 1])
    for i in range(n - 1, -1, -1):  # an order that is about on time counts half
        lateness = (completion[0, i] - t.due[line[i]]) / t.unit
        late[i] = late[i + 1] + t.weight[line[i]] * min(1.0, max(0.0, (1 + lateness) / 2))
    return True
