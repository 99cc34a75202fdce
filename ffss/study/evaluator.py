"""The `evaluate` that a method is given: it scores schedules, and counts the work."""

import math
from collections.abc import Callable, Iterable
from operator import attrgetter
from reprlib import repr as brief
from typing import Any

import numpy as np

from ..model.decoder import checked_cost
from ..model.errors import InputError, require_choice
from ..model.shop import Shop
from ..search.problem import Problem

Operation = tuple[int, int, int, float, float]  # order, station, machine, start, end
Decoder = Callable[[Shop, list[list[int]]], Iterable[Operation]]
_GENE = np.dtype(np.int64)


class BudgetSpent(BaseException):
    """Ends a method. Like KeyboardInterrupt, it passes through `except Exception`."""


class Evaluator:
    """A function that scores solutions of a shop, and counts how often it is called.

    Call it with one sequence, or with a sequence per station. Genes are positions in
    `shop.orders`, counted from 0. A single sequence may leave orders out. It is then scored as
    if they did not exist, and counts as work but never as a result.

    Parameters
    ----------
    model, objective
        As in `ffss.gats`.
    budget
        How many calls are allowed. The next one raises an exception that ends the method.
    decoder
        A function `decoder(shop, chromosome)` of your own, to use in place of the model. Like
        `decode` of notebook 01, it gets a list of genes per station, and returns the operations
        as (order, station, machine, start, end). An order is complete when its last one ends.

    Attributes
    ----------
    budget, spent
        How many calls are allowed, and how many were made.
    objective
        "tardiness" or "makespan".
    best, improvements
        The best value so far, and a pair (calls made, value) for each time that it fell.
    """

    def __init__(
        self,
        shop: Shop,
        *,
        model: str = "physical",
        objective: str = "tardiness",
        budget: float = math.inf,
        decoder: Decoder | None = None,
    ) -> None:
        problem = Problem(shop, model, objective)
        if decoder is not None and not callable(decoder):
            wanted = "a function of a shop and a chromosome"
            raise InputError(f"decoder must be {wanted}, not {decoder!r:.60}")
        self._shop, self._decoder, self._fcfs = shop, decoder, False
        self._timing, self._makespan = problem.timing, problem.makespan
        self._timing_tuple = tuple(problem.timing)
        self._shape = len(shop.stations), len(shop.orders)
        self.objective, self.budget, self.spent = objective, budget, 0
        self.best = math.inf
        self.improvements: list[tuple[int, float]] = []

    def __call__(self, candidate: Any) -> float:
        if self.spent >= self.budget:
            raise BudgetSpent
        self.spent += 1
        rows = self._rows(candidate)
        ticks = checked_cost(self._timing_tuple, rows, self._makespan, self._fcfs)
        if ticks < 0:
            raise _refusal(candidate, self._wrong_gene(rows))
        if self._decoder is None:
            value = self._timing.value(ticks, self.objective)
        else:
            value = self._own_value(self._decoder, rows.tolist())
        if value < self.best and rows.shape[1] == self._shape[1]:
            self.best = value
            self.improvements.append((self.spent, value))
        return value

    def use_decoder(self, name: str) -> None:
        """Choose how a single sequence is decoded from now on.

        Parameters
        ----------
        name
            "permutation": all stations follow the sequence, as they do at first.
            "fcfs": the first station follows it, and the others serve first come, first served.
        """
        require_choice("the decoder", name, ("permutation", "fcfs"))
        self._fcfs = name == "fcfs"

    def wrap(self, function: Callable[[Any], float]) -> "Evaluator":
        """Return an `evaluate` that passes every call to a function of your own.

        Any method can use the result, as it has this one's attributes and `use_decoder`.
        Only the calls that reach this one are counted.

        Parameters
        ----------
        function
            Takes a candidate, and returns its value. It may print the candidate, keep it, or
            answer from memory.

        Examples
        --------
        >>> def loud(candidate):
        ...     print(candidate)
        ...     return evaluate(candidate)
        >>> method(shop, evaluate.wrap(loud), rng)
        """
        return _Wrapper(self, function)

    def _rows(self, candidate: Any) -> np.ndarray:
        """The genes as a table: one row, or one for each station."""
        try:
            genes = np.array(candidate, order="C")
        except ValueError:
            raise _refusal(candidate, "its sequences differ in length") from None
        if genes.dtype != _GENE:
            if genes.dtype.kind not in "iu" and genes.size > 0:
                raise _refusal(candidate, "it takes lists of genes, which are whole numbers")
            genes = genes.astype(_GENE)
        if genes.ndim == 1:
            return genes[np.newaxis]
        if genes.shape != self._shape:
            stations, orders = self._shape
            raise _refusal(candidate, f"a chromosome has {stations} sequences of {orders} genes")
        return genes

    def _wrong_gene(self, rows: np.ndarray) -> str:
        orders = self._shape[1]
        unknown = rows[(rows < 0) | (rows >= orders)]
        if len(unknown) > 0:
            return f"genes run from 0 to {orders - 1}, so there is no {unknown[0]}"
        repeated = [gene for row in rows.tolist() for gene in row if row.count(gene) > 1]
        return f"a sequence repeats gene {repeated[0]}"

    def _own_value(self, decoder: Decoder, rows: list[list[int]]) -> float:
        """The objective of one row of genes, or of a chromosome, under the user's decoder."""
        shop, stations, chromosome = self._shop, self._shape[0], rows
        if len(rows) == 1:
            chromosome = [list(rows[0]) for _ in range(stations)]
        if len(rows) == 1 and self._fcfs:  # only that decoder can tell when the orders arrive
            for station in range(1, stations):
                arrival = _last_ends(shop, decoder(shop, chromosome), before=station)
                chromosome[station] = sorted(chromosome[station - 1], key=arrival.__getitem__)
        ends = _last_ends(shop, decoder(shop, chromosome), before=stations)
        present = rows[0]
        if self._makespan:
            return float(max((ends[order] for order in present), default=0))
        late = np.fmax(np.array(ends) - shop.due, 0)  # fmax gives 0 where there is no due date
        return float(late[present] @ shop.weight[present])


class _Forwarded:
    """An attribute that a wrapper reads from the evaluator behind it, until it is given its own.

    `__getattr__` could do the same, but would add a tenth to the time of an evaluation.
    """

    def __init__(self, read: Callable[[Evaluator], Any]) -> None:
        self.read = read

    def __get__(self, wrapper: "_Wrapper | None", owner: type) -> Any:
        return self if wrapper is None else self.read(wrapper._evaluate)


class _Wrapper(Evaluator):
    """What `wrap` returns. Nothing that is assigned to it changes the evaluator behind it."""

    spent: Any = _Forwarded(attrgetter("spent"))
    best: Any = _Forwarded(attrgetter("best"))
    improvements: Any = _Forwarded(lambda evaluate: list(evaluate.improvements))

    def __init__(self, evaluate: Evaluator, function: Callable[[Any], float]) -> None:
        self._evaluate, self._function = evaluate, function
        self.budget, self.objective = evaluate.budget, evaluate.objective

    def __call__(self, candidate: Any) -> float:
        return self._function(candidate)

    def use_decoder(self, name: str) -> None:
        self._evaluate.use_decoder(name)


def _last_ends(shop: Shop, operations: Iterable[Operation], before: int) -> list[float]:
    """When each order has passed all stations before one; its release if it visits none."""
    ends = shop.release.tolist()
    for order, station, _machine, _start, end in operations:
        if station < before and end > ends[order]:
            ends[order] = end
    return ends


def _refusal(candidate: Any, cause: str) -> InputError:
    shown = candidate.tolist() if isinstance(candidate, np.ndarray) else candidate
    return InputError(f"evaluate cannot score {brief(shown)}: {cause}")
