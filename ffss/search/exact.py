"""An older path to `ffss.exact`, which lives in `ffss.solver`."""

from ..solver.exact import SMALL, exact  # noqa: F401
