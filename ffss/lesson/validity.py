"""Say what is wrong with a result that a student's function gave."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from numbers import Integral, Real
from reprlib import repr as brief
from typing import Any

import numpy as np

from ..model.chromosome import Chromosome
from ..model.errors import InputError
from ..model.shop import Shop
from .records import Operation


class Invalid(Exception):
    """What is wrong with a result. `blaming` adds whose result it is."""


class InvalidResult(InputError):
    """An invalid result, and the function that gave it."""

    def _render_traceback_(self) -> list[str]:
        """What Jupyter shows. The function has returned, so a traceback would show only ours."""
        return [str(self)]


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Turn an invalid result into an error that names the function which gave it."""
    try:
        yield
    except Invalid as fault:
        message = f"{name}, or a function that it calls, gives an invalid result: {fault}"
        raise InvalidResult(message) from None


def require_orders(orders: Iterable[int], **sequences: Any) -> None:
    """Raise an error that says what is wrong, unless each sequence holds each order once.

        require_orders(range(8), swap=swap(sequence, 1, 5))

    Parameters
    ----------
    orders
        The orders that a sequence must hold.
    sequences
        Each sequence, under the name of the function that made it.
    """
    wanted = list(orders)
    for name, found in sequences.items():
        with blaming(name):
            _require_list(found, "a list of orders")
            _require_genes(found, wanted, "the sequence")


def chromosome(shop: Shop, found: Any) -> Chromosome:
    """Return a chromosome, if it is a tuple that has a tuple of all orders for each station."""
    _require_list(found, "a chromosome")
    for sequence in found:
        _require_list(sequence, "a sequence for each station")
    if len(found) != len(shop.stations):
        raise Invalid(f"a chromosome needs {len(shop.stations)} sequences, not {len(found)}")
    for station, sequence in zip(shop.stations, found):
        _require_genes(
            sequence, list(range(len(shop.orders))), f"at station {station}, the sequence"
        )
    if not all(isinstance(part, tuple) for part in (found, *found)):
        raise Invalid(
            "a chromosome and its sequences must be tuples, as a set cannot hold lists; "
            f"put tuple(...) around each list in {brief(found)}"
        )
    return found


def chromosomes(shop: Shop, found: Any, may_be_empty: bool) -> list[Chromosome]:
    """Return a list of chromosomes, if it is one."""
    if not isinstance(found, list):
        raise Invalid(f"we need a list of chromosomes, not {_in_words(found)}")
    if not found and not may_be_empty:
        raise Invalid("the list of chromosomes is empty")
    return [chromosome(shop, each) for each in found]


def positions(found: Any, size: int) -> list[int]:
    """Return some positions in a population, if that is what they are."""
    _require_list(found, "a list of positions")
    if len(found) == 0 or not all(isinstance(k, Integral) and 0 <= int(k) < size for k in found):
        raise Invalid(f"we need positions in the population, 0 to {size - 1}, not {brief(found)}")
    return list(found)


def number(found: Any) -> float:
    """Return a number, if it is one."""
    if not isinstance(found, Real) or math.isnan(found):
        raise Invalid(f"we need a number, not {_in_words(found)}")
    return float(found)


def chances(found: Any, size: int) -> list[float]:
    """Return a chance for each member, if none is negative and they add up to 1."""
    _require_list(found, "a list of chances")
    shares = [number(share) for share in found]
    if len(shares) != size:
        raise Invalid(f"{size} members need {size} chances, not {len(shares)}")
    if min(shares) < 0:
        raise Invalid(f"a chance cannot be negative, as {min(shares):.3g} is")
    if not math.isclose(sum(shares), 1, abs_tol=1e-6):
        raise Invalid(f"the chances must add up to 1, not to {sum(shares):.6g}")
    return shares


def operations(shop: Shop, found: Any) -> list[Operation]:
    """Return a schedule's operations, if each is there once and none overlap on a machine."""
    _require_list(found, "a list of operations")
    for operation in found:
        if not isinstance(operation, tuple | list) or len(operation) != 5:
            wanted = "an operation is (order, station, machine, start, end)"
            raise Invalid(f"{wanted}, not {brief(operation)}")
    times = Counter((order, station) for order, station, *_ in found)
    for order, station in np.argwhere(shop.processing > 0).tolist():
        if times[order, station] != 1:
            place = f"order {shop.orders[order]} at station {shop.stations[station]}"
            raise Invalid(f"{place} needs one operation, not {times[order, station]}")

    work = defaultdict(list)
    for order, station, machine, start, end in found:
        place = f"order {shop.orders[order]} at station {shop.stations[station]}"
        if machine not in range(shop.machines[station]):
            last = shop.machines[station] - 1
            raise Invalid(f"{place} needs one of the machines 0 to {last}, not {machine!r}")
        if number(end) < number(start):
            raise Invalid(f"{place} ends at {end:g}, before its start at {start:g}")
        if end > start:
            work[shop.stations[station], machine].append((start, end, shop.orders[order]))
    for (name, _), spans in work.items():
        for (_, end, one), (start, _, other) in pairwise(sorted(spans)):
            if start < end - 1e-6:
                raise Invalid(
                    f"a machine of station {name} starts order {other} at {start:g}, "
                    f"but works on order {one} until {end:g}"
                )
    return list(found)


def _require_list(found: Any, wanted: str) -> None:
    if not isinstance(found, list | tuple | np.ndarray):
        raise Invalid(f"we need {wanted}, not {_in_words(found)}")


def _in_words(found: Any) -> str:
    return "None (is a `return` missing?)" if found is None else brief(found)


def _require_genes(sequence: Any, genes: list[int], which: str) -> None:
    if not all(issubclass(kind, Integral) for kind in set(map(type, sequence))):
        raise Invalid(f"{which} must hold whole numbers, not {brief(sequence)}")
    found = list(map(int, sequence))
    if sorted(found) == sorted(genes):
        return
    times = Counter(found)
    faults = [f"has the unknown gene {gene}" for gene in times if gene not in genes][:2]
    faults += [f"repeats gene {gene}" for gene in times if times[gene] > 1][:2]
    faults += [f"lacks gene {gene}" for gene in genes if gene not in times][:2]
    raise Invalid(f"{which} {str(found):.100} {' and '.join(faults)}; each order must come once")
