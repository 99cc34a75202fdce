"""Checks around operators that users wrote, so that a slip is reported where it happens."""

from collections.abc import Callable
from operator import index
from reprlib import repr as brief
from typing import Any

from ..model.chromosome import Chromosome
from ..model.errors import InputError
from ..model.shop import Shop

EXPECTED = {
    "select": "a list of positions in the population",
    "cross": "a list of chromosomes",
    "mutate": "one chromosome",
    "neighbours": "a list of chromosomes",
}


def guarded(role: str, operator: Callable[..., Any], shop: Shop) -> Callable[..., Any]:
    """`operator`, with its result checked and turned into tuples. `role` is its keyword."""
    who = f"the {role} operator {getattr(operator, '__name__', repr(operator))!r}"

    def checked(*arguments: Any) -> Any:
        try:
            result = operator(*arguments)
            if hasattr(result, "__next__"):
                result = list(result)
        except Exception as error:
            raise InputError(f"{who} raised {type(error).__name__}: {error}") from error
        try:
            if role == "mutate":
                return _chromosome(result, shop)
            if role != "cross" and len(result) == 0:
                raise ValueError("it is empty")
            if role == "select":
                return _positions(result, len(arguments[0]))
            return [_chromosome(item, shop) for item in result]
        except (TypeError, ValueError) as error:
            cause = f": {error}" if isinstance(error, ValueError) else ""
            message = f"{who} must return {EXPECTED[role]}, but returned {brief(result)}{cause}"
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
