"""The cooling schedule: how the budget is divided, and the temperature at each point of it.

A single long cooling would have nothing good to show until late. So a run is made of passes, each
a complete cooling, and much longer than the one before: an easy shop is then solved at once, and
Ctrl-C finds a good schedule at any time. A pass is made of rounds, each at one temperature.
"""

import math
import time
from collections.abc import Iterator

import numpy as np

from ...search.problem import Problem
from .tables import Tables

PASS_GROWTH = 20  # each pass ends this many times as late as the one before
SHORTEST_PASS = 0.1  # seconds
FEWEST_ROUNDS = 50  # per pass, so that the temperature falls in small steps
LONGEST_ROUND = 0.1  # seconds
CHAIN_MOVES = 400  # a chain needs about this many moves, times the orders squared, to converge
FEWEST_MOVES = 200_000  # per chain; with fewer, its rounds would be mostly Python overhead
MOST_CHAINS = 32
TARDINESS_SWITCH, FLOW_SHOP_SWITCH, MAKESPAN_SWITCH = 0.35, 0.42, 0.25  # phase 1's share of a pass


class CoolingSchedule:
    """The number of chains, the phases and the temperatures of one pass.

    Parameters
    ----------
    moves
        About how many moves the pass will have.
    cost
        The cost of the solution from which it starts.
    """

    def __init__(self, problem: Problem, t: Tables, moves: float, cost: float) -> None:
        self.unit = t.mean_time * t.weight.mean()  # of the temperatures below
        orders = len(t.release)
        per_chain = CHAIN_MOVES * orders**2.0
        # With few orders, local optima are further apart, so phase 2 has to start hotter.
        hot = max(0.03, 1.5 / orders) if problem.makespan else max(0.3, 4.2 / orders)
        # `first` and `second` are each phase's initial and final temperature.
        if not problem.makespan:
            # A large sum needs far higher temperatures. With little tardiness they waste time,
            # which is better spent on more chains: these end in different local optima.
            size = cost / (t.mean_time * (problem.timing.weight.mean() or 1))
            heat = float(np.clip(math.sqrt(size) / 14, 0.3, 1))
            self.switch, first, second = TARDINESS_SWITCH, (3.5 * heat, 0.25), (hot, 0.022)
            per_chain *= heat
        elif problem.flow_shop:
            self.switch, first, second = FLOW_SHOP_SWITCH, (0.05, 0.008), (hot, 0.007)
        else:
            self.switch, first, second = MAKESPAN_SWITCH, (0.05, 0.005), (hot, 0.003)
        if problem.same_sequence:  # there is no phase 2, so phase 1 has to finish the cooling
            self.switch, first = 1, (first[0], second[1])
        self.ranges = first, second
        self.chains = int(np.clip(moves / max(per_chain, FEWEST_MOVES), 2, MOST_CHAINS))

    def phase(self, done: float) -> int:
        """Return the phase, 1 or 2, when a given share of the pass is over."""
        return 1 if done < self.switch else 2

    def temperature(self, done: float) -> float:
        """Return the temperature in ticks. It falls geometrically in each phase."""
        hot, cold = self.ranges[self.phase(done) - 1]
        switch = self.switch
        part = done / switch if done < switch else (done - switch) / (1 - switch)
        return float(self.unit * hot * (cold / hot) ** part)


class Budget:
    """A limit of evaluations, or else of seconds. Only the latter depends on clock and cores."""

    def __init__(
        self, evaluations: int | None, seconds: float, operations: int, workers: int
    ) -> None:
        self.timed = evaluations is None
        self.workers = workers if self.timed else 2
        # A rough number of moves per second. It sizes passes and rounds; no limit depends on it.
        self.speed = self.workers * 4e8 / (operations + 100)
        self.limit = evaluations or seconds
        self.second = 1 if self.timed else self.speed  # in the unit of the limit
        self.began, self.evaluations = time.perf_counter(), 0
        self._start = self._end = self._round_began = 0.0
        self._phase = self._moves = 0

    def used(self) -> float:
        """Return the seconds or the evaluations used so far."""
        return time.perf_counter() - self.began if self.timed else self.evaluations

    def passes(self) -> Iterator[float]:
        """Begin each pass in turn, and yield about how many moves it will have."""
        ends = [self.limit]
        while ends[-1] / PASS_GROWTH >= SHORTEST_PASS * self.second:
            ends.append(ends[-1] / PASS_GROWTH)
        for end in reversed(ends):
            self._start, self._end, self._phase = self.used(), end, 0
            if self._start < end:
                yield (end - self._start) / self.second * self.speed

    def done(self) -> float:
        """Return the share of the current pass that is over."""
        return (self.used() - self._start) / (self._end - self._start)

    def next_round(self, chains: int, phase: int) -> list[int]:
        """Begin a round, and return the number of moves for each chain."""
        now, longest = self.used(), LONGEST_ROUND * self.second
        length = min((self._end - self._start) / FEWEST_ROUNDS, longest, self._end - now)
        if not self.timed:
            total = math.ceil(length)
        elif phase != self._phase:  # the time per move is not known yet, so start small
            total = max(chains, int(length * self.speed / 20))
        else:  # as many as fit, at the speed of the last round
            growth = min(5, length / (now - self._round_began + 1e-9))
            total = max(chains, int(min(self._moves * growth, 1000 * length * self.speed)))
        self._phase, self._round_began, self._moves = phase, now, total
        self.evaluations += total
        return [(total + k) // chains for k in range(chains)]

    def columns(self) -> dict[str, float]:
        """Return what has been used, as the first columns of the history."""
        return ({"seconds": self.used()} if self.timed else {}) | {"evaluations": self.evaluations}
