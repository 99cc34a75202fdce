"""What every search returns."""

from dataclasses import dataclass
from html import escape

import pandas as pd

from ..model.schedule import Schedule
from .iteration import Iteration


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The best schedule that a search found, and how the search went.

    Attributes
    ----------
    method
        The name of the search, such as "GATS".
    objective, value
        "tardiness" or "makespan", and the schedule's value in that. Tardiness is weighted.
    history
        The progress of the search. Column `best` is the best value so far.
    bound
        A value that no schedule can beat, where the method proves one.
    evaluations
        How many candidates the search evaluated, where the method counts them.
    interrupted
        Whether Ctrl-C ended the search.
    steps
        For GATS, every iteration with all its intermediate populations.
    same_sequence
        Whether overtaking was ruled out. `bound` and `status` then hold only under that rule.
    """

    method: str
    objective: str
    value: float
    schedule: Schedule
    history: pd.DataFrame
    bound: float | None = None
    evaluations: int | None = None
    interrupted: bool = False
    steps: tuple[Iteration, ...] = ()
    same_sequence: bool = False

    @property
    def status(self) -> str:
        """Either "optimal", when that is proved, or "feasible"."""
        return "optimal" if self.value <= (self.bound or 0) else "feasible"

    @property
    def gap(self) -> float | None:
        """How much of `value`, in percent, a better schedule could save at most, if known."""
        if self.status == "optimal":
            return 0.0
        if self.bound is None:
            return None
        return 100 * (self.value - self.bound) / self.value

    def __repr__(self) -> str:
        rule = " without overtaking" if self.same_sequence else ""
        return f"{self.method}: {self.objective}{rule} {self.value:,.2f} ({self.status})"

    def _repr_html_(self) -> str:
        return f"<p><b>{escape(repr(self))}</b></p>{self.schedule._repr_html_()}"
