"""Step 1 of GATS: its parameters and operators, checked so that a slip shows where it is made."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from operator import index
from reprlib import repr as brief
from typing import Any

from ..model.chromosome import Chromosome
from ..model.errors import InputError, require_number, require_whole
from ..model.shop import Shop
from .rules import RULES

ROLES = {  # each operator's keyword, and what it returns
    "select": "a list of positions in the population",
    "cross": "a list of chromosomes",
    "mutate": "one chromosome",
    "neighbours": "a list of chromosomes",
}


@dataclass(frozen=True)
class Settings:
    """The parameters and operators of GATS, which `gats` explains.

    A value with which GATS cannot run is refused by name.
    """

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
        arguments = {name: getattr(self, name) for name in ("crossover", "mutation", "threshold")}
        for role in ROLES:
            if getattr(self, role) is not None:
                arguments[role] = _guarded(role, getattr(self, role), shop)
        return arguments


def _guarded(role: str, operator: Callable[..., Any], shop: Shop) -> Callable[..., Any]:
    """Wrap `operator`, so that its result is checked and made tuples. `role` is its keyword."""
    who = f"the {role} operator {getattr(operator, '__name__', repr(operator))!r}"
    checked_once = cache(partial(_chromosome, shop=shop))  # the same ones come up again and again

    def chromosome(result: Any) -> Chromosome:
        return checked_once(tuple(map(tuple, result)))

    def checked(*arguments: Any) -> Any:
        try:
            result = operator(*arguments)
            if hasattr(result, "__next__"):
                result = list(result)
        except Exception as error:
            raise InputError(f"{who} raised {type(error).__name__}: {error}") from error
        try:
            if role == "mutate":
                return chromosome(result)
            if role != "cross" and len(result) == 0:
                raise ValueError("it is empty")
            if role == "select":
                return _positions(result, len(arguments[0]))
            return [chromosome(item) for item in result]
        except (TypeError, ValueError) as error:
            cause = f": {error}" if isinstance(error, ValueError) else ""
            message = f"{who} must return {ROLES[role]}, but returned {brief(result)}{cause}"
            raise InputError(message) from None

    return checked


def _positions(result: Any, size: int) -> list[int]:
    positions = [index(i) for i in result]
    if not all(0 <= i < size for i in positions):
        raise ValueError(f"positions run from 0 to {size - 1}")
    return positions


def _chromosome(result: Any, shop: Shop) -> Chromosome:
    chromosome = tuple(tuple(map(index, sequence)) for sequence in result)
    if len(chromosome) != len(shop.stations):
        raise ValueError(f"a chromosome has {len(shop.stations)} sequences, not {len(chromosome)}")
    genes = list(range(len(shop.orders)))
    for station, sequence in zip(shop.stations, chromosome):
        if sorted(sequence) != genes:
            raise ValueError(f"station {station!r} must hold each gene from 0 to {genes[-1]} once")
    return chromosome
