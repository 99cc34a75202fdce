"""What to write on an axis that shows a time or an objective."""

from .shop import Shop

UNIT_SYMBOLS = {"seconds": "s", "minutes": "min", "hours": "h"}


def with_unit(words: str, shop: Shop) -> str:
    """Add the shop's unit of time to a label, if the shop has one: "time (h)"."""
    if not shop.unit:
        return words
    return f"{words} ({UNIT_SYMBOLS.get(shop.unit, shop.unit)})"


def objective_label(shop: Shop, objective: str) -> str:
    """Name an objective with its unit: "total tardiness T (h)"."""
    if objective == "makespan":
        return with_unit("makespan", shop)
    return with_unit("weighted tardiness T" if shop.weighted else "total tardiness T", shop)
