"""Step 1 of GATS: its parameters and operators."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..model.errors import InputError, require_number, require_whole
from ..model.shop import Shop
from .guards import guarded
from .rules import RULES

ROLES = ("select", "cross", "mutate", "neighbours")


@dataclass(frozen=True)
class Settings:
    """What `gats` documents. A value with which GATS cannot run is refused by name."""

    population: int = 9
    crossover: float = 0.8
    mutation: float = 0.2
    threshold: int = 2
    patience: int = 10
    select: Callable[..., Any] | None = None
    cross: Callable[..., Any] | None = None
    mutate: Callable[..., Any] | None = None
    neighbours: Callable[..., Any] | None = None

    def __post_init__(self) -> None:
        for name, keyword in ("crossover", "cross"), ("mutation", "mutate"):
            chance = getattr(self, name)
            if callable(chance):
                raise InputError(f"{name} is a probability; pass your function as {keyword}=")
            require_number(name, chance, 0, 1)
        require_whole("population", self.population, len(RULES))
        require_whole("threshold", self.threshold, 1, self.population)
        require_whole("patience", self.patience, 2)
        for role in ROLES:
            operator = getattr(self, role)
            if operator is not None and not callable(operator):
                raise InputError(f"{role} must be a function, not {operator!r}")

    def for_iterate(self, shop: Shop) -> dict[str, Any]:
        """The keyword arguments of `iterate`, with a guard around each operator of the user's."""
        arguments: dict[str, Any] = {
            "crossover": self.crossover,
            "mutation": self.mutation,
            "threshold": self.threshold,
        }
        for role in ROLES:
            if getattr(self, role) is not None:
                arguments[role] = guarded(role, getattr(self, role), shop)
        return arguments
