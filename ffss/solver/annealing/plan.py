"""What all chains of a pass share: where they start, and how they cool."""

import heapq
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model.decoder import sequences_by_start
from ...search.problem import Problem
from .lineup import starts
from .tables import Tables, mirror, tables


class Recipe(NamedTuple):
    """How a pass cools. Temperatures are in mean operation times."""

    first: tuple[float, float]  # the first and last temperature of phase 1
    second: tuple[float, float]
    switch: float  # the share of the pass that phase 1 gets
    spare: float  # phase 2 starts hotter once there are moves for more than this many chains


# Tardiness adds up over many orders, so it needs far more heat than makespan.
TARDINESS = Recipe((3.5, 0.25), (0.22, 0.022), switch=0.38, spare=4)
MAKESPAN = Recipe((0.05, 0.005), (0.03, 0.003), switch=0.25, spare=8)
FLOW_SHOP = Recipe((0.05, 0.008), (0.02, 0.007), switch=0.42, spare=1.5)
SETTLE = 400  # a chain needs about this many moves, times the orders squared, to settle
FEWEST_MOVES = 200_000  # per chain; with fewer, its rounds would be mostly Python overhead
MOST_CHAINS = 32
GRACE = 0.4  # phase 2 speeds every order up by about this much, so phase 1 may be that late


class Plan:
    """The plan for a pass of about `evaluations` moves, which may start from one of `lines`."""

    def __init__(self, problem: Problem, evaluations: float, lines: list[np.ndarray]) -> None:
        self.problem, t = problem, problem.timing
        if problem.makespan:
            t = t._replace(weight=np.ones_like(t.weight))
        self._timing, self.tables = t, tables(t)
        self.weaves = problem.makespan and problem.flow_shop and bool(t.visits.all())
        self.unit = self.tables.unit * self.tables.weight.mean()

        # Moves beyond what a chain needs buy more chains, and a hotter start for phase 2.
        plenty = evaluations / (SETTLE * len(t.release) ** 2)
        self.chains = int(np.clip(min(plenty, evaluations / FEWEST_MOVES), 2, MOST_CHAINS))
        recipe = MAKESPAN if problem.makespan else TARDINESS
        if problem.makespan and problem.flow_shop:
            recipe = FLOW_SHOP
        first, (hot, cold), self.switch, spare = recipe
        if problem.same_sequence:  # phase 1 is all there is, so it has to finish the cooling
            first, self.switch = (first[0], cold), 1
        self.heat = first, (hot * float(np.clip(plenty / spare, 1, 3)), cold)
        lines = lines + self._candidates()
        self.line = min(lines, key=lambda line: problem.cost(self.sequences(line)))

    @cached_property
    def back(self) -> Tables:
        """For makespan: the shop with time running backwards."""
        return tables(mirror(self._timing))

    @cached_property
    def lenient(self) -> Tables:
        """For tardiness: the shop with the later due dates that phase 1 aims at."""
        grace = 0 if self.problem.same_sequence else GRACE
        return self.tables._replace(due=self.tables.due + grace * self.tables.unit)

    def phase(self, done: float) -> int:
        """Phase 1 searches one line-up, phase 2 a sequence per station."""
        return 1 if done < self.switch else 2

    def temperature(self, done: float) -> float:
        """In ticks. Within a phase it falls by the same factor in equal times."""
        hot, cold = self.heat[self.phase(done) - 1]
        switch = self.switch
        part = done / switch if done < switch else (done - switch) / (1 - switch)
        return float(self.unit * hot * (cold / hot) ** part)

    def sequences(self, line: np.ndarray) -> np.ndarray:
        """The per-station sequences that a line-up stands for, visitors first."""
        t = self.problem.timing
        if self.problem.same_sequence or self.weaves:
            return np.tile(line, (len(t.machines), 1))
        start = starts(self.tables, line).T
        if self.problem.makespan and not self.problem.flow_shop and not t.release.any():
            # The rear half is planned backwards, as it was judged.
            rear = line[len(line) // 2 :]
            backwards = starts(self.back, rear[::-1].copy()).T[::-1] + t.hold
            start[:, rear] = (start.max() + 1 + backwards.max() - backwards)[:, rear]
        return sequences_by_start(t, np.where(t.visits, start, np.inf))

    def _candidates(self) -> list[np.ndarray]:
        """Line-ups by rules of thumb, to start from the best."""
        t = self.problem.timing
        if self.problem.makespan:  # orders that are short early and long late go first
            keys = [np.linspace(1, -1, len(t.hold)) @ t.hold]
        else:  # blends of "due soon" and "little work at the busiest stations, for its weight"
            urgent, quick = _ranks(t.due), _ranks(self.tables.work / np.maximum(t.weight, 1e-9))
            keys = [urgent + mix * quick for mix in (0, 0.1, 0.3, 1, 3)]
        lines = [key.argsort(kind="stable") for key in keys]
        if t.release.any():
            lines += [self._as_released(line) for line in lines]
        return lines

    def _as_released(self, line: np.ndarray) -> np.ndarray:
        """`line`, but each order is held back until the shop's clock has reached its release."""
        release, step = self.tables.release, self.tables.load.max() / len(line)
        future = sorted(zip(release[line], range(len(line))), reverse=True)
        waiting: list[int] = []
        clock, result = 0.0, []
        while future or waiting:
            clock = clock + step if waiting else max(clock + step, future[-1][0])
            while future and future[-1][0] <= clock:
                heapq.heappush(waiting, future.pop()[1])
            result.append(heapq.heappop(waiting))
        return line[result]


def _ranks(values: np.ndarray) -> np.ndarray:
    return values.argsort(kind="stable").argsort()
