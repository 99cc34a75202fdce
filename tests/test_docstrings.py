"""A public docstring begins with a plain sentence, and explains what is not obvious below it."""

import inspect
import re

import pytest

import ffss
from ffss import lesson, operators, plots, study
from ffss.study import published, readings, rivals

# These mean the same wherever they appear, or are named by what they are.
OBVIOUS = """self shop schedule chromosome parent rng ax runs factors table members values items
settings sentences function p number run step result""".split()  # noqa: SIM905


def public():
    found = {}
    for module in ffss, lesson, plots, study:
        found |= {f"{module.__name__}.{name}": getattr(module, name) for name in module.__all__}
    owners = [thing for thing in found.values() if inspect.isclass(thing)]
    for owner in *owners, operators, lesson.pictures, published, readings, rivals:
        home = getattr(owner, "__module__", owner.__name__)
        for name, function in inspect.getmembers(owner, inspect.isfunction):
            if function.__module__ == home and not name.startswith("_"):
                found[f"{owner.__name__}.{name}"] = function
    return {name: f for name, f in found.items() if callable(f) and f is not ffss.InputError}


def faults(function):
    """What is wrong with a docstring. Arguments belong on the heading lines of a section."""
    first, *rest = (inspect.getdoc(function) or "\n").split("\n")
    arguments = list(inspect.signature(function).parameters)
    headings = re.findall(r"^(\w+(?:, \w+)*)\n    ", "\n".join(rest), re.MULTILINE)
    explained = ", ".join(headings).split(", ")
    found = []
    if not first.endswith((".", '."')) or rest[:1] not in ([], [""]):
        found.append("the first line does not stand alone")
    found += [f"{name} is in the first line" for name in arguments if f"`{name}`" in first]
    found += [f"{name} is not explained" for name in arguments if name not in explained + OBVIOUS]
    return found


def test_riddles_and_gaps_are_noticed():
    def riddle(sample, rng, alpha):
        """Test with `rng` whether `sample` could be drawn,
        at the level `alpha`."""

    def plain(sample, rng, alpha):
        """Test whether a sample is an ordinary one.

        Parameters
        ----------
        sample, alpha
            The values, and the significance level.
        """

    assert faults(plain) == []
    assert faults(riddle) == [
        "the first line does not stand alone",
        "sample is in the first line",
        "rng is in the first line",
        "sample is not explained",
        "alpha is not explained",
    ]


@pytest.mark.parametrize("name, function", public().items(), ids=list(public()))
def test_public_docstrings_are_plain_and_complete(name, function):
    assert faults(function) == []
