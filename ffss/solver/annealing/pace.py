"""How far along a run is, and how many moves its next round gets.

A long run stays hot for a long time. So it is made of passes, each a complete cooling and 20
times as long as the one before: an easy shop is then solved at once, and Ctrl-C finds a good
schedule at any time.
"""

import math
import time
from collections.abc import Iterator

GROWTH = 20
SHORTEST_PASS = 0.1  # seconds
ROUNDS = 50  # per pass at least, so that the temperature falls in small steps
LONGEST_ROUND = 0.1  # seconds


class Pace:
    """A budget of evaluations, or else of seconds. Only the latter depends on clock and cores."""

    def __init__(
        self, evaluations: int | None, seconds: float, operations: int, workers: int
    ) -> None:
        self.timed = evaluations is None
        self.workers = workers if self.timed else 2
        # Roughly the moves that a second buys. It sizes passes and rounds; no limit depends on it.
        self.speed = self.workers * 4e8 / (operations + 100)
        self.limit = evaluations or seconds
        self.second = 1 if self.timed else self.speed  # in the unit of the limit
        self.began, self.spent = time.perf_counter(), 0
        self._start = self._end = self._round_began = 0.0
        self._phase = self._moves = 0

    def used(self) -> float:
        """How much of the limit is gone."""
        return time.perf_counter() - self.began if self.timed else self.spent

    def passes(self) -> Iterator[float]:
        """Begin each pass in turn, and yield about how many moves it will have."""
        ends = [self.limit]
        while ends[-1] / GROWTH >= SHORTEST_PASS * self.second:
            ends.append(ends[-1] / GROWTH)
        for end in reversed(ends):
            self._start, self._end, self._phase = self.used(), end, 0
            if self._start < end:
                yield (end - self._start) / self.second * self.speed

    def done(self) -> float:
        """The share of the current pass that is over."""
        return (self.used() - self._start) / (self._end - self._start)

    def next_round(self, chains: int, phase: int) -> list[int]:
        """The moves of each chain in the next round."""
        now = self.used()
        aim = min((self._end - self._start) / ROUNDS, LONGEST_ROUND * self.second, self._end - now)
        if not self.timed:
            total = math.ceil(aim)
        elif phase != self._phase:  # its moves have another price, so start small
            total = max(chains, int(aim * self.speed / 20))
        else:  # as many as the last round's pace allows
            growth = min(5, aim / (now - self._round_began + 1e-9))
            total = max(chains, int(min(self._moves * growth, 1000 * aim * self.speed)))
        self._phase, self._round_began, self._moves = phase, now, total
        self.spent += total
        return [(total + k) // chains for k in range(chains)]

    def record(self) -> dict[str, float]:
        """The first columns of the history."""
        return ({"seconds": self.used()} if self.timed else {}) | {"evaluations": self.spent}
