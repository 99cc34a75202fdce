"""Experiments and races, their statistics, and the paper's printed numbers."""

from . import published, readings
from .analysis import best_levels, contenders, power, rank_test, replicates_needed, summarise
from .evaluator import Evaluator
from .intervals import difference, mean_interval, sample_test, trend
from .ranking import at_budget, gaps, pairwise, standings
from .replay import neighbour_choices

__all__ = [
    "Evaluator",
    "at_budget",
    "best_levels",
    "contenders",
    "difference",
    "gaps",
    "mean_interval",
    "neighbour_choices",
    "pairwise",
    "power",
    "published",
    "rank_test",
    "readings",
    "replicates_needed",
    "rivals",  # it needs the solver, so it loads only when it is imported by name
    "sample_test",
    "standings",
    "summarise",
    "trend",
]
