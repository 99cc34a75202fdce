"""Checks that tell a student what is wrong with an answer.

A check is a plain function in a module of this folder. It takes the student's answer, tries it,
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

A check passes the same kinds of things as the notebook does, so that a right answer runs in both.
Its annotations say what kind of thing each answer is, and `kinds` words a mistake from them.
"""

import io
import math
import traceback
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from typing import Any, Literal, NamedTuple

from ...model.errors import InputError
from ...study.evaluator import BudgetSpent
from ..display import say
from .kinds import Trial

Check = Callable[..., None]
_CHECKS: dict[str, Check] = {}


class Wrong(Exception):
    """What is wrong with an answer, in words for the student."""


class Verdict(NamedTuple):
    """What a check found."""

    state: Literal["not done", "wrong", "right"]
    words: str


def exercise(*labels: str) -> Callable[[Check], Check]:
    """Make the decorated function the check of the exercise with these labels, such as "01.2"."""

    def register(function: Check) -> Check:
        _CHECKS.update(dict.fromkeys(labels, function))
        return function

    return register


def expect(condition: object, otherwise: str) -> None:
    """End a check with the given words, unless the condition holds."""
    if not condition:
        raise Wrong(otherwise)


def near(found: float, right: float, within: float = 0.01) -> bool:
    """Tell whether a number is right, by default to two decimals."""
    return math.isclose(found, right, abs_tol=within)


def expect_near(found: float, right: float, what: str, why: str, within: float = 0.01) -> None:
    """End a check unless a number is right, and then give both numbers.

    Parameters
    ----------
    what
        The name of the number, with which the message begins.
    why
        A hint, with which the message ends.
    """
    expect(near(found, right, within), f"{what} should be {right:g}, not {found:g}. {why}")


def checks() -> dict[str, Check]:
    """Return the checks, by label."""
    from . import course, paper  # noqa: F401 - they register their checks

    return _CHECKS


def check(label: str, *answers: Any) -> None:
    """Say whether an exercise is not done yet, wrong or right.

    Parameters
    ----------
    label
        The notebook's number and the exercise's number, such as "01.2".
    answers
        The values or functions that the exercise asks for. `...` stands for one not given yet.
    """
    say(judge(label, *answers).words)


def judge(label: str, *answers: Any) -> Verdict:
    """Return the verdict that `check` shows. What the answer prints on the way is dropped."""
    if label not in checks():
        raise InputError(f"exercise {label!r} has no check; these have: {', '.join(_CHECKS)}")
    not_done = Verdict("not done", f"Exercise {label} is not done yet.")
    if any(answer is ... for answer in answers):
        return not_done
    trial = Trial(_CHECKS[label], answers)
    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            _CHECKS[label](*trial.watched)
    except (Exception, SystemExit, BudgetSpent) as error:
        cause: BaseException = error
        while cause.__cause__:  # `gats` and `race` wrap the errors of the functions they call
            cause = cause.__cause__
        if isinstance(cause, NotImplementedError):
            return not_done
        fault = trial.wrong_answer()
        if not fault:
            fault = str(error) if isinstance(error, Wrong) else _explain(cause, trial)
        return Verdict("wrong", f"Exercise {label} is not right yet. {fault}")
    return Verdict("right", f"Exercise {label} is right.")


def _explain(error: BaseException, trial: Trial) -> str:
    """An error in words. Python's own words are given only for what the student's code raised."""
    if isinstance(error, BudgetSpent):
        return "It goes on evaluating when it should have ended."
    own = trial.own_functions()
    frames = [f for f in traceback.extract_tb(error.__traceback__) if (f.filename, f.name) in own]
    if frames:
        what, line = f"{type(error).__name__}: {error}", frames[-1].line
        which = f"the line `{line}`" if line else "a line"  # %%time does not keep a cell's text
        return f"In {frames[-1].name}, {which} raised {what}."
    if isinstance(error, InputError):
        return f"It was refused: {error}."
    return trial.wrong_result()
