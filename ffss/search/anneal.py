"""An older path to `ffss.anneal`, which lives in `ffss.solver`."""

from ..solver.anneal import anneal, warm_up  # noqa: F401
