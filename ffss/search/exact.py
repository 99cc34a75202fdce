"""An older path to `ffss.exact`, which lives in `ffss.solver`."""

from ..solver.exact import SMALL, exact

__all__ = ["SMALL", "exact"]
