"""What every search starts from."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..model.decoder import cost
from ..model.errors import InputError, require_free_decoding
from ..model.schedule import build
from ..model.shop import Shop
from ..model.timing import Timing, require_objective, timing
from .result import Result


def require_shop(shop: object) -> None:
    """Refuse anything but a Shop, such as the name of its file."""
    if not isinstance(shop, Shop):
        raise InputError(f"shop must be a Shop, as ffss.read returns, not {shop!r:.60}")


class Problem:
    """A shop with a model and an objective: what a search works on.

    With `same_sequence`, only schedules in which no order overtakes another count.
    """

    def __init__(self, shop: Shop, model: str, objective: str, same_sequence: bool = False) -> None:
        require_free_decoding()
        require_shop(shop)
        require_objective(shop, objective)
        if not isinstance(same_sequence, bool | np.bool_):
            raise InputError(f"same_sequence must be True or False, not {same_sequence!r}")
        for station, machines in zip(shop.stations, shop.machines):
            if same_sequence and machines > 1:
                raise InputError(
                    f"{shop.name}: the same sequence at all stations needs one machine per "
                    f"station, but station {station!r} has {machines}"
                )
        self.same_sequence = bool(same_sequence)
        self.shop, self.model, self.objective = shop, model, objective
        self.makespan = objective == "makespan"
        self.timing: Timing = timing(shop, model)
        self._timing_tuple = tuple(self.timing)
        self.flow_shop = bool(self.timing.machines.max() == 1)  # one machine per station

    def cost(self, sequences: np.ndarray) -> float:
        """The objective of a chromosome, in ticks."""
        return cost(self._timing_tuple, sequences, self.makespan, False)

    def value(self, ticks: float) -> float:
        """A cost in ticks, in the shop's units."""
        return self.timing.value(ticks, self.objective)

    def evaluate(self, chromosome: ArrayLike) -> float:
        """The objective of a chromosome (tuples, lists or an array), in the shop's units."""
        ticks = cost(self._timing_tuple, np.array(chromosome, np.int64), self.makespan, False)
        return self.timing.value(ticks, self.objective)

    def bound(self) -> float:
        """A simple lower bound on the cost, in ticks."""
        t = self.timing
        alone = t.release + t.lag.sum(axis=0)  # each order's completion in an empty shop
        if not self.makespan:
            return float((t.weight * np.maximum(alone - t.due, 0)).sum())
        bound = alone.max()
        heads = t.release + t.lag.cumsum(axis=0) - t.lag
        for head, hold, machines in zip(heads, t.hold, t.machines):
            # Each machine waits for its first order, works, and sees its last order finish.
            busy = hold > 0
            k = min(machines, busy.sum())
            tail = (alone - head - hold)[busy]
            if k and tail.min() >= 0:  # only the paper model completes unfinished orders
                total = np.sort(head[busy])[:k].sum() + hold.sum() + np.sort(tail)[:k].sum()
                bound = max(bound, -(-total // k))
        return float(bound)

    def result(
        self, method: str, sequences: np.ndarray, history: list[dict[str, Any]], **facts: Any
    ) -> Result:
        """Wrap up a search that ended on `sequences`. `facts` are further fields of `Result`."""
        return Result(
            method=method,
            objective=self.objective,
            value=self.evaluate(sequences),
            schedule=build(self.shop, self.model, self.timing, sequences),
            history=pd.DataFrame(history),
            same_sequence=self.same_sequence,
            **facts,
        )
