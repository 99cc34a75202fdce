"""Random shops for experiments and benchmarks."""

import numpy as np

from .errors import require_number, require_whole
from .shop import MAX_ORDERS, MAX_STATIONS, Shop


def generate(
    orders: int,
    stations: int,
    *,
    machines: int | None = None,
    tightness: float = 0.4,
    due_range: float = 0.6,
    seed: int = 0,
) -> Shop:
    """Make a random shop, without setups or batches. Times are whole numbers from 1 to 99.

    Parameters
    ----------
    orders, stations
        How many of each.
    machines
        The number at each station; by default 2 to 4, at random.
    tightness, due_range
        With L an estimate of the makespan, the due dates are spread evenly around
        L * (1 - tightness), over a width of L * due_range.
    seed
        Fixes the shop.
    """
    require_whole("orders", orders, 1, MAX_ORDERS)
    require_whole("stations", stations, 1, MAX_STATIONS)
    require_number("tightness", tightness, 0, 1)
    require_number("due_range", due_range, 0, 2)
    require_whole("seed", seed, 0)
    if machines is not None:
        require_whole("machines", machines, 1)
    rng = np.random.default_rng(seed)
    processing = rng.integers(1, 100, (orders, stations))
    counts = rng.integers(2, 5, stations) if machines is None else np.full(stations, machines)
    elsewhere = (processing.sum(axis=1, keepdims=True) - processing).min(axis=0)
    span = max((processing.sum(axis=0) / counts + elsewhere).max(), processing.sum(axis=1).max())
    due = span * (1 - tightness + due_range * rng.uniform(-0.5, 0.5, orders))
    return Shop(processing, counts, due=due.round(), name=f"random shop {seed}")
