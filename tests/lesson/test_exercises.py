"""Every check fails its starter and passes its solution; and no mistake makes `check` raise."""

import ast
import re
from collections.abc import Callable

import pytest
from helpers import ROOT

import ffss
from ffss.lesson import check, exercises
from ffss.lesson.borrowing import load
from ffss.lesson.exercises import checks, expect, judge
from ffss.pipeline.notebooks import code_cells


def calls_of_check(tag):
    """Each call of `check` in a cell with this tag: its label, arguments and the cells so far."""
    for path in sorted((ROOT / "notebooks").glob("[0-9][0-9]_*.ipynb")):
        cells = code_cells(path)
        for k, cell in enumerate(cells):
            for node in ast.walk(ast.parse(cell.source)) if tag in cell.tags else []:
                if isinstance(node, ast.Call) and ast.unparse(node.func) == "check":
                    label = node.args[0].value
                    yield pytest.param(label, node.args[1:], cells[: k + 1], id=label)


STARTERS, SOLUTIONS = list(calls_of_check("exercise")), list(calls_of_check("solution"))


def answers(arguments, cells):
    names = {n.id for argument in arguments for n in ast.walk(argument) if isinstance(n, ast.Name)}
    namespace = load(cells, names, cells[-1].place, {})
    return [eval(ast.unparse(argument), namespace) for argument in arguments]


def test_every_check_has_a_starter_and_a_solution():
    every = set(checks().values())  # a check that has moved keeps its earlier label too
    assert len(STARTERS) == len(every)
    for calls in STARTERS, SOLUTIONS:
        assert {checks()[call.id] for call in calls} == every


@pytest.mark.parametrize(("label", "arguments", "cells"), STARTERS)
def test_the_starter_is_not_done(label, arguments, cells):
    assert judge(label, *answers(arguments, cells)).state == "not done"


@pytest.mark.parametrize(("label", "arguments", "cells"), STARTERS)
def test_an_answer_that_does_nothing_is_wrong(label, arguments, cells):
    assert judge(label, *[lambda *args, **keywords: None] * len(arguments)).state == "wrong"


@pytest.mark.parametrize(("label", "arguments", "cells"), STARTERS)
def test_an_answer_of_the_wrong_shape_gets_the_checks_words(label, arguments, cells):
    for thing in None, "seven", 7, [7, 7], [[7], [7, 7]], {"seven": 7}:
        for answer in thing, lambda *args, thing=thing, **keywords: thing:
            for number in len(arguments), len(arguments) + 1:
                verdict = judge(label, *[answer] * number)
                assert verdict.state == "wrong" and not re.search(r"\wError", verdict.words)


@pytest.mark.parametrize(
    ("label", "answers", "words"),
    [
        ("04.1", ["22", 14], "Answer 1 should be a number, not the text '22'."),
        ("09.1", [[4.5, 6.5, 3.5]], "It needs 3 answers, but got 1."),
        ("02.1", [[0.4, 0.4, 0.2, 0], 0.3], "Answer 2 should be a list of numbers, not 0.3."),
        ("05.1", [lambda groups: (13.5, 0.02)], "returned (13.5, 0.02), which is not the kind"),
    ],
)
def test_the_wrong_shape_is_named(label, answers, words):
    assert words in judge(label, *answers).words


@pytest.mark.slow
@pytest.mark.parametrize(("label", "arguments", "cells"), SOLUTIONS)
def test_the_solution_is_right(label, arguments, cells):
    verdict = judge(label, *answers(arguments, cells))
    assert verdict.state == "right", verdict.words


def doubling(double: Callable[[int], int]):
    expect(double(4) + 0 == 8, "Twice 4 is 8.")


def unfinished(x):
    raise NotImplementedError


def divides(x):
    return x / 0


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda x: print("noise") or 2 * x, "00.1 is right"),
        (unfinished, "not done yet"),
        (..., "not done yet"),
        (lambda x: x, "Twice 4 is 8."),
        (divides, "In divides, the line `return x / 0` raised ZeroDivisionError"),
        (lambda x: None, "returns nothing. Is a `return` missing?"),
        (lambda x: [8], "should return a number, not [8]."),
        (lambda: 8, "should take 1 argument, as in the starter"),
        (8, "The answer should be a function"),
        (lambda x: exit(), "SystemExit"),
    ],
)
def test_check_says_one_thing_and_never_raises(answer, words, monkeypatch, capsys):
    said = []
    monkeypatch.setitem(checks(), "00.1", doubling)
    monkeypatch.setattr(exercises, "say", said.append)
    assert check("00.1", answer) is None
    assert len(said) == 1 and words in said[0]
    assert capsys.readouterr() == ("", "")


def test_an_unknown_exercise_is_refused():
    with pytest.raises(ffss.InputError, match="'99.9' has no check"):
        check("99.9", ...)
