"""One annealing chain: its state, and which loop moves it."""

import numpy as np

from .ends import anneal_ends
from .insertion import anneal_insertions
from .lineup import anneal_line
from .plan import Plan
from .sequences import anneal_sequences
from .shuttle import shuttle
from .weave import weave


class Chain:
    """A line-up in phase 1, which becomes one sequence per station in phase 2.

    Each phase has a loop for tardiness, one for makespan, and one for the makespan of a classic
    flow shop, where heads and tails make a move much cheaper.
    """

    def __init__(self, plan: Plan, rng: np.random.Generator) -> None:
        self.plan, self.rng = plan, rng
        self.line = plan.line.copy()
        self.sequences: np.ndarray | None = None
        self.cost = np.inf  # the best of its last round

    def adopt(self, other: "Chain") -> None:
        """Go on from where `other` is, with this chain's own random numbers."""
        self.line = other.line.copy()
        self.sequences = None if other.sequences is None else other.sequences.copy()

    def run(self, done: float, moves: int) -> tuple[float, np.ndarray]:
        """Make one round of moves. Return the best sequences of the round, and their cost first."""
        plan, t, makespan = self.plan, self.plan.tables, self.plan.problem.makespan
        effort = self.rng, plan.temperature(done), int(moves)
        if plan.phase(done) == 1:
            best_line = self.line  # most loops end on their last line, not their best
            if not makespan:
                anneal_line(plan.lenient, self.line, *effort)
            elif plan.problem.flow_shop:
                best_line = self.line.copy()
                anneal_insertions(t, plan.back, self.line, best_line, *effort)
            else:
                anneal_ends(t, plan.back, self.line, *effort)
            best = plan.sequences(best_line)
        else:
            if self.sequences is None:
                self.sequences = plan.sequences(self.line)
            best = self.sequences.copy()
            if plan.weaves:
                weave(t, plan.back, self.sequences, best, *effort)
            elif makespan:
                forth, back = (x._replace(due=x.due.copy()) for x in (t, plan.back))
                shuttle(forth, back, self.sequences, best, *effort)
            else:
                anneal_sequences(t, self.sequences, best, *effort, False)
        self.cost = plan.problem.cost(best)
        return self.cost, best
