"""Give a notebook the long study's runs where they apply, and new runs where they do not."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from ...study.races import Method
from ...study.repeats import Search
from ..context import Lesson
from ..display import say
from ..sentences import count
from . import files
from .experiment import Experiment, of_gats, of_race, of_searches

BY_HAND = "You gave the number of runs."
OTHER_ARGUMENTS = "The long study was made with another seed, shop or setting."
OTHER_CODE = (
    "A sample of the long study's runs came out differently when we made it again, "
    "so the code or a library has changed."
)


class Source(NamedTuple):
    """Where an experiment's runs came from. `reason` says why, if they are not stored ones."""

    runs: int
    checked: int
    reason: str = ""


class LongStudy:
    """Take a notebook's experiments from the stored long study, or else make a short study.

    Stored runs are used only if they have the same arguments, and if a sample of them comes out
    the same when it is made again. Each experiment is decided alone, and says what it got.
    Stored experiments have no column `seed`, so the short ones have none either.

    Parameters
    ----------
    lesson
        The notebook's shop, model and seed.
    sample
        About how many runs of each experiment to make again. Every cell gets at least two.
    """

    def __init__(self, lesson: Lesson, sample: int = 24) -> None:
        self._lesson, self._sample = lesson, sample
        self._sources: dict[str, Source] = {}
        self._entries: dict[str, files.Entry] | None = None
        try:
            self._entries = files.read_list(files.shipped())
        except files.Unusable as reason:
            say(str(reason))

    def runs(
        self, name: str, replicates: int, factors: Any = None, *, short: int, **settings: Any
    ) -> pd.DataFrame:
        """Return the runs of an experiment with GATS.

        Parameters
        ----------
        name, factors, settings
            As in `Lesson.runs`.
        replicates
            With 0, the stored runs are used if they apply. Any other number is made afresh.
        short
            The number of replicates to make if the stored runs do not apply.
        """
        return self._get(of_gats(self._lesson, name, factors, **settings), replicates, short)

    def repeat(
        self, name: str, searches: Mapping[str, Search], replicates: int, *, short: int
    ) -> pd.DataFrame:
        """Return the runs of searches that a notebook has built.

        Parameters
        ----------
        name, searches
            As in `Lesson.repeat`.
        replicates, short
            As in `runs`.
        """
        return self._get(of_searches(self._lesson, name, searches), replicates, short)

    def race(
        self,
        name: str,
        methods: Mapping[str, Method],
        evaluations: int,
        replicates: int,
        *,
        short: int,
    ) -> pd.DataFrame:
        """Return the table of a race.

        Parameters
        ----------
        name, methods, evaluations
            As in `Lesson.race`.
        replicates, short
            As in `runs`.
        """
        return self._get(of_race(self._lesson, name, methods, evaluations), replicates, short)

    def stored(self, name: str, factors: Any = None, **settings: Any) -> pd.DataFrame | None:
        """Return the stored runs of an experiment with GATS, or None if they do not apply.

        Parameters
        ----------
        name
            As in `Lesson.runs`.
        """
        try:
            return self._checked(of_gats(self._lesson, name, factors, **settings))
        except files.Unusable as reason:
            say(str(reason), "So we do not quote the long study here.")
            return None

    def summary(self) -> list[str]:
        """Return paragraphs that say where all the runs so far came from."""
        stored = [source for source in self._sources.values() if source.checked]
        fresh = [source for source in self._sources.values() if not source.checked]
        paragraphs = []
        if stored:
            total, checked = sum(s.runs for s in stored), sum(s.checked for s in stored)
            paragraphs += [
                f"We use {total:,} stored runs from one long study with our own program. "
                f"As a check, {checked:,} of them were made again, and all came out the same.",
                "Such a sample can miss a rare change of the program. "
                "The command “ffss long-study” makes all the runs again.",
            ]
        if fresh:
            made = f"We use {count(sum(s.runs for s in fresh), 'run')} made just now"
            reasons = dict.fromkeys(source.reason for source in fresh if source.reason)
            paragraphs += [" ".join([f"{made}, in place of the long study's.", *reasons])]
        return paragraphs

    def _get(self, experiment: Experiment, replicates: int, short: int) -> pd.DataFrame:
        reason = BY_HAND
        if replicates == 0:
            try:
                return self._checked(experiment)
            except files.Unusable as unusable:
                reason, replicates = str(unusable), short
        table = experiment.make(replicates)
        source = Source(experiment.count(table), 0, reason)
        self._sources[experiment.file] = source
        say(f"For {experiment.title}, we made {count(source.runs, 'run')} just now.", reason)
        return table

    def _checked(self, experiment: Experiment) -> pd.DataFrame:
        """The stored runs, after a sample that is spread evenly over them has been made again."""
        if self._entries is None:
            raise files.Unusable("")  # the reason was said at the start
        entry = self._entries.get(experiment.file)
        if entry is None or entry.arguments != experiment.arguments:
            raise files.Unusable(OTHER_ARGUMENTS)
        table = files.read_table(files.shipped(), experiment.file, entry)

        cells = entry.runs // entry.replicates
        wanted = max(2, math.ceil(self._sample / cells))
        numbers = range(1, entry.replicates + 1, math.ceil(entry.replicates / wanted))
        again, sample = experiment.make(numbers), table[table["replicate"].isin(numbers)]
        if again.round(9).to_dict("list") != sample.round(9).to_dict("list"):
            raise files.Unusable(OTHER_CODE)

        source = Source(entry.runs, experiment.count(again))
        self._sources[experiment.file] = source
        say(
            f"For {experiment.title}, we use {source.runs:,} stored runs of the long study.",
            f"We made {source.checked:,} of them again, and all came out the same.",
        )
        table.attrs = again.attrs
        return table
