"""Tell a student that an answer is the wrong kind of thing, from the annotations of its check."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial, wraps
from numbers import Real
from typing import Any, get_args, get_origin

import numpy as np

from ..sentences import count


class Trial:
    """The answers to one check. Each function among them is watched while the check calls it.

    Attributes
    ----------
    watched
        The answers, to be given to the check.
    """

    def __init__(self, check: Callable[..., None], answers: Sequence[Any]) -> None:
        self.answers = answers
        self.kinds = [p.annotation for p in inspect.signature(check).parameters.values()]
        self.calls: dict[int, tuple[tuple[Any, ...], dict[str, Any]]] = {}
        self.returned: dict[int, Any] = {}  # the function that ended last stands last
        self.watched = [
            self._watch(k, answer) if inspect.isfunction(answer) else answer
            for k, answer in enumerate(answers)
        ]

    def _watch(self, k: int, function: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(function)
        def watched(*arguments: Any, **keywords: Any) -> Any:
            self.calls[k] = arguments, keywords
            self.returned.pop(k, None)
            self.returned[k] = function(*arguments, **keywords)
            return self.returned[k]

        return watched

    def own_functions(self) -> set[tuple[str, str]]:
        """Return the file and the name of each function of the answers, also of inner ones."""
        functions = [a.func if isinstance(a, partial) else a for a in self.answers]
        codes = [function.__code__ for function in functions if hasattr(function, "__code__")]
        for code in codes:  # the list grows on the way
            codes += filter(inspect.iscode, code.co_consts)
        return {(code.co_filename, code.co_name) for code in codes}

    def wrong_answer(self) -> str:
        """Say which answer is of the wrong kind, or return "" if none is."""
        if len(self.answers) != len(self.kinds):
            return f"It needs {count(len(self.kinds), 'answer')}, but got {len(self.answers)}."
        for k, (answer, kind) in enumerate(zip(self.answers, self.kinds)):
            if not _is(answer, kind):
                which = f"Answer {k + 1}" if len(self.answers) > 1 else "The answer"
                return f"{which} should be {_name(kind)}, not {_show(answer)}."
        for k, (arguments, keywords) in self.calls.items():
            function, signature = self.answers[k], inspect.signature(self.answers[k])
            try:
                signature.bind(*arguments, **keywords)
            except TypeError:
                number = count(len(arguments) + len(keywords), "argument")
                return f"{function.__name__} should take {number}, as in the starter cell."
        return ""

    def wrong_result(self) -> str:
        """Say why the check could not go on with what it was given."""
        if not self.returned:
            return "The check cannot use this answer. Read again what the exercise asks for."
        k, result = list(self.returned.items())[-1]
        name, parts = self.answers[k].__name__, get_args(self.kinds[k])
        if result is None:
            return f"{name} returns nothing. Is a `return` missing?"
        if parts and not _is(result, parts[-1]):
            return f"{name} should return {_name(parts[-1])}, not {_show(result)}."
        return f"{name} returned {_show(result)}, which is not the kind of value asked for."


def _is(thing: Any, kind: Any) -> bool:
    """Whether a thing fits an annotation. Only numbers, lists and functions are told apart."""
    if isinstance(thing, np.ndarray):
        thing = thing.tolist()
    if kind in (int, float):
        return isinstance(thing, Real)
    if get_origin(kind) is Callable:
        return callable(thing)
    if get_origin(kind) in (Sequence, list, tuple):
        is_list = isinstance(thing, Iterable) and not isinstance(thing, Mapping)
        return is_list and all(_is(item, get_args(kind)[0]) for item in thing)
    return True


def _name(kind: Any, plural: bool = False) -> str:
    if get_origin(kind) is Callable:
        return "a function, given by its name without brackets"
    if get_origin(kind) in (Sequence, list, tuple):
        items = _name(get_args(kind)[0], plural=True)
        return f"lists of {items}" if plural else f"a list of {items}"
    noun = {int: "number", float: "number", str: "word"}.get(kind, "value")
    return f"{noun}s" if plural else f"a {noun}"


def _show(thing: Any) -> str:
    if inspect.isfunction(thing):
        return "a function"
    if isinstance(thing, str):
        return f"the text {thing!r:.60}"
    text = " ".join(repr(thing).split())
    return text if len(text) <= 60 else f"{text[:60]}…"
