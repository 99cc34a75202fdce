"""Checks that tell a student what is wrong with an answer.

A check is a plain function in any module of this folder. It takes the student's answer, tries it,
and says through `expect` what it finds wrong:

    @exercise("02.9")
    def doubling(double):
        found = double(4)
        expect(found == 8, f"double(4) should be 8, not {found}.")

The notebook has a starter, in a cell tagged `exercise`. It raises NotImplementedError; where the
answer is a value and no function, the starter is `...`, as in `check("02.8", ...)`.

    def double(x):
        raise NotImplementedError  # your code here

    check("02.9", double)

The notebook of solutions has the same cell, filled in and tagged `solution`. A test finds both by
their call of `check`. So that it need not run the notebooks, an answer uses only what `borrow`
could lend: imports, functions and CONSTANTS, but no variables such as `shop`.
"""

import io
import pkgutil
import traceback
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from typing import Any, Literal, NamedTuple

from ...model.errors import InputError
from ..display import say

Check = Callable[..., None]
_CHECKS: dict[str, Check] = {}


class Wrong(Exception):
    """What is wrong with an answer, in words for the student."""


class Verdict(NamedTuple):
    """What a check found."""

    state: Literal["not done", "wrong", "right"]
    words: str


def exercise(label: str) -> Callable[[Check], Check]:
    """Make the decorated function the check of an exercise, such as "01.2"."""

    def register(function: Check) -> Check:
        _CHECKS[label] = function
        return function

    return register


def expect(condition: object, otherwise: str) -> None:
    """End a check with the words `otherwise`, unless the condition holds."""
    if not condition:
        raise Wrong(otherwise)


def checks() -> dict[str, Check]:
    """The checks of all modules in this folder, by label."""
    for module in pkgutil.iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    return _CHECKS


def check(label: str, *answers: Any) -> None:
    """Say that the answer to an exercise is not done yet, what is wrong, or that it is right."""
    say(judge(label, *answers).words)


def judge(label: str, *answers: Any) -> Verdict:
    """The verdict that `check` shows. What the answer prints on the way is dropped."""
    if label not in checks():
        raise InputError(f"exercise {label!r} has no check; these have: {', '.join(_CHECKS)}")
    not_done = Verdict("not done", f"Exercise {label} is not done yet.")
    if any(answer is ... for answer in answers):
        return not_done
    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            _CHECKS[label](*answers)
    except (Exception, SystemExit) as error:
        cause: BaseException = error
        while cause.__cause__:  # `gats` and `race` wrap the errors of the functions they call
            cause = cause.__cause__
        if isinstance(cause, NotImplementedError):
            return not_done
        fault = str(error) if isinstance(error, Wrong) else _explain(cause, answers)
        return Verdict("wrong", f"Exercise {label} is not right yet. {fault}")
    return Verdict("right", f"Exercise {label} is right.")


def _explain(error: BaseException, answers: tuple[Any, ...]) -> str:
    """An error in words, with the student's own line if it came through one."""
    codes = [answer.__code__ for answer in answers if hasattr(answer, "__code__")]
    own = [(code.co_filename, code.co_name) for code in codes]
    frames = [f for f in traceback.extract_tb(error.__traceback__) if (f.filename, f.name) in own]
    what = f"{type(error).__name__}: {error}"
    if frames:
        return f"In {frames[-1].name}, the line `{frames[-1].line}` raised {what}."
    if isinstance(error, InputError):
        return f"It was refused: {error}."
    return f"Does it take the arguments and return the kind of value asked for? Trying gave {what}."
