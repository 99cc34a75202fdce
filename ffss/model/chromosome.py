"""Chromosomes: one sequence of orders per station, and how people write them."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

from .errors import InputError
from .shop import Shop

# A gene is an order's position in `shop.orders`, counted from 0.
Chromosome = tuple[tuple[int, ...], ...]


def parse(shop: Shop, written: str | Iterable[Any]) -> Chromosome:
    """Turn the names of orders into a chromosome of genes.

    Parameters
    ----------
    written
        A sequence for each station: "132 312", "A,C,B C,A,B", or lists of names.
    """
    try:
        rows = re.sub(r"\s*,\s*", ",", written).split() if isinstance(written, str) else written
        sequences = [_names(shop, row) for row in rows]
    except TypeError:
        raise InputError("a chromosome is text, or one list of order names per station") from None
    if len(sequences) != len(shop.stations):
        raise InputError(
            f"the chromosome needs one sequence for each of {len(shop.stations)} stations, "
            f"but has {len(sequences)}"
        )
    gene = {name: j for j, name in enumerate(shop.orders)}
    for station, names in zip(shop.stations, sequences):
        count = Counter(names)
        faults = [f"has the unknown order {name!r}" for name in count if name not in gene]
        faults += [f"repeats order {name!r}" for name in count if count[name] > 1]
        faults += [f"lacks order {name!r}" for name in gene if name not in count]
        if faults:
            raise InputError(f"the sequence of station {station!r} {' and '.join(faults[:3])}")
    return tuple(tuple(gene[name] for name in names) for names in sequences)


def spell(shop: Shop, chromosome: Chromosome) -> str:
    """Write a chromosome as text: "132 312", or "A1,A2 A2,A1" where names are longer."""
    glue = "" if all(len(name) == 1 for name in shop.orders) else ","
    return " ".join(glue.join(shop.orders[gene] for gene in row) for row in chromosome)


def _names(shop: Shop, row: Any) -> list[str]:
    if not isinstance(row, str):
        return [str(name) for name in row]
    return [row] if row in shop.orders else row.split(",") if "," in row else list(row)
