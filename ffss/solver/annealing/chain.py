"""One Markov chain of the annealer: its initial solution, and the search for each phase."""

import heapq

import numpy as np

from ...model.decoder import sequences_by_start
from ...search.problem import Problem
from .decoding import start_times
from .forward_backward import forward_backward
from .idle_time_search import idle_time_search
from .non_permutation_insertion import non_permutation_insertion
from .permutation_search import permutation_search
from .sequence_search import sequence_search
from .tables import reversed_shop, tables
from .taillard_insertion import taillard_insertion

# Phase 1 relaxes each due date by this many mean operation times, which phase 2 about wins back.
DUE_DATE_SLACK = 0.7


class Instance:
    """A problem with the tables that its chains share."""

    def __init__(self, problem: Problem) -> None:
        self.problem, t = problem, problem.timing
        if problem.makespan:
            t = t._replace(weight=np.ones_like(t.weight))
        self.tables, self.backward = tables(t), tables(reversed_shop(t))
        slack = 0 if problem.same_sequence else DUE_DATE_SLACK * self.tables.mean_time
        self.relaxed = self.tables._replace(due=self.tables.due + slack)
        self.classic_makespan = problem.makespan and problem.flow_shop and bool(t.visits.all())

    def sequences(self, permutation: np.ndarray) -> np.ndarray:
        """Convert a permutation to one sequence per station, with the station's visitors first."""
        t = self.problem.timing
        if self.problem.same_sequence or self.classic_makespan:
            return np.tile(permutation, (len(t.machines), 1))
        start = start_times(self.tables, permutation).T
        if self.problem.makespan and not self.problem.flow_shop and not t.release.any():
            # Decode the rear half in the reversed shop, as `idle_time_search` does.
            rear = permutation[len(permutation) // 2 :]
            backwards = start_times(self.backward, rear[::-1].copy()).T[::-1] + t.hold
            start[:, rear] = (start.max() + 1 + backwards.max() - backwards)[:, rear]
        return sequences_by_start(t, np.where(t.visits, start, np.inf))

    def initial_permutation(self, earlier: list[np.ndarray]) -> np.ndarray:
        """Return the best of some earlier permutations and those of some priority rules.

        The start matters on shops too large to converge. At 2,000 orders and 2 s, due dates alone
        ended with 7% more tardiness, and releases alone with 70% more than `_dispatch`.
        """
        t = self.problem.timing
        if self.problem.makespan:  # Palmer's slope index: short early and long late goes first
            keys = [np.linspace(1, -1, len(t.hold)) @ t.hold]
        else:  # blends of earliest due date and weighted shortest processing time
            urgent, quick = _ranks(t.due), _ranks(self.tables.work / np.maximum(t.weight, 1e-9))
            keys = [urgent + mix * quick for mix in (0, 0.1, 0.3, 1, 3)]
        ruled = [key.argsort(kind="stable") for key in keys]
        if t.release.any():
            ruled += [self._dispatch(priority) for priority in ruled]
        return min(earlier + ruled, key=lambda orders: self.problem.cost(self.sequences(orders)))

    def _dispatch(self, priority: np.ndarray) -> np.ndarray:
        """Take the first released order of `priority` each time, at the bottleneck's mean rate."""
        release, step = self.tables.release, self.tables.load.max() / len(priority)
        future = sorted(zip(release[priority], range(len(priority))), reverse=True)
        waiting: list[int] = []
        clock, result = 0.0, []
        while future or waiting:
            clock = clock + step if waiting else max(clock + step, future[-1][0])
            while future and future[-1][0] <= clock:
                heapq.heappush(waiting, future.pop()[1])
            result.append(heapq.heappop(waiting))
        return priority[result]


def _ranks(values: np.ndarray) -> np.ndarray:
    return values.argsort(kind="stable").argsort()


class Chain:
    """A current solution: a permutation in phase 1, and one sequence per station in phase 2."""

    def __init__(self, instance: Instance, start: np.ndarray, rng: np.random.Generator) -> None:
        self.instance, self.permutation, self.rng = instance, start.copy(), rng
        self.sequences: np.ndarray | None = None
        self.cost = np.inf  # the best of its last round

    def copy_from(self, other: "Chain") -> None:
        """Take over another chain's solution, but keep this chain's random numbers."""
        self.permutation = other.permutation.copy()
        self.sequences = None if other.sequences is None else other.sequences.copy()

    def run(self, phase: int, temperature: float, moves: int) -> tuple[float, np.ndarray]:
        """Make one round of moves. Return the round's best cost, and the sequences that have it."""
        instance, problem = self.instance, self.instance.problem
        t, backward = instance.tables, instance.backward
        settings = self.rng, temperature, int(moves)
        if phase == 1:
            result = self.permutation  # only `taillard_insertion` keeps track of its best
            if not problem.makespan:
                permutation_search(instance.relaxed, self.permutation, *settings)
            elif problem.flow_shop:
                result = self.permutation.copy()
                taillard_insertion(t, backward, self.permutation, result, *settings)
            else:
                idle_time_search(t, backward, self.permutation, *settings)
            best = instance.sequences(result)
        else:
            if self.sequences is None:
                self.sequences = instance.sequences(self.permutation)
            best = self.sequences.copy()
            if not problem.makespan:
                sequence_search(t, self.sequences, best, *settings)
            elif instance.classic_makespan:
                non_permutation_insertion(t, backward, self.sequences, best, *settings)
            else:  # it overwrites due dates, and other threads share the tables
                t, backward = (x._replace(due=x.due.copy()) for x in (t, backward))
                forward_backward(t, backward, self.sequences, best, *settings)
        self.cost = problem.cost(best)
        return self.cost, best
