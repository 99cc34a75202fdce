"""Experiments and races, their statistics, and the paper's printed numbers."""

from . import published
from .analysis import best_levels, mean_interval, power, rank_test, summarise
from .evaluator import Evaluator
from .ranking import at_budget, gaps, pairwise, standings

__all__ = [
    "Evaluator",
    "at_budget",
    "best_levels",
    "gaps",
    "mean_interval",
    "pairwise",
    "power",
    "published",
    "rank_test",
    "standings",
    "summarise",
]
