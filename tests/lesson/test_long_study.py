"""The stored runs are what the code makes, and they never speak for anything else."""

import gzip
import hashlib
import json
import shutil

import pandas as pd
import pytest
from helpers import cell_with, editing, random_shop

import ffss
from ffss.cli import main
from ffss.lesson import Lesson, LongStudy, borrow
from ffss.lesson.long_study import files, plan
from ffss.study import experiments, published

DEFAULT = published.facts()["default"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A copy of the long study, which this process uses in place of the real one."""
    copy = shutil.copytree(files.shipped(), tmp_path / "long_study")
    monkeypatch.setattr(files, "shipped", lambda: copy)
    return copy


def long_study(sample=4, **options):
    return LongStudy(Lesson("unused", workers=1, **options), sample)


@pytest.mark.slow
def test_a_larger_sample_of_every_experiment_comes_out_the_same(said):
    lesson = Lesson("unused", workers=1)
    larger, found = LongStudy(lesson, sample=70), []

    def check(experiment, size):
        table = larger._checked(experiment)  # which raises if a run differs
        assert table["replicate"].nunique() == plan.REPLICATES[size]
        found.append(experiment.file)
        return table

    plan.go_through(lesson, check)
    assert sorted(found) == sorted(path.name for path in files.shipped().glob("*.gz"))


def test_the_files_are_small_and_pandas_alone_reads_them():
    assert sum(path.stat().st_size for path in files.shipped().iterdir()) <= 3_000_000
    runs = pd.read_csv(files.shipped() / "runs_tuning.csv.gz")
    assert list(runs) == "population crossover replicate value iterations evaluations".split()  # noqa: SIM905

    # As docs/long-study.md says, any one of them can be made again.
    stored = runs.query("replicate == 1234").reset_index(drop=True)
    again = Lesson("unused").runs(
        "tuning", range(1234, 1235), published.facts()["tuning"]["levels"]
    )
    pd.testing.assert_frame_equal(again.drop(columns="seed"), stored)


def alter(folder, file, column, row, mend_the_list):
    runs = pd.read_csv(folder / file)
    runs.loc[row, column] += 1
    text = runs.to_csv(index=False).encode()
    (folder / file).write_bytes(gzip.compress(text, 1))
    if mend_the_list:
        listed = json.loads((folder / files.LIST).read_bytes())
        listed["files"][file]["sha256"] = hashlib.sha256(text).hexdigest()
        (folder / files.LIST).write_text(json.dumps(listed))


@pytest.mark.parametrize("column", ["value", "iterations", "evaluations"])
def test_one_altered_run_in_the_sample_is_caught(folder, said, column):
    alter(folder, "runs_default.csv.gz", column, 13_500, mend_the_list=True)  # the fourth of four
    study = long_study()
    assert len(study.runs("default", 0, short=3, **DEFAULT)) == 3
    assert "came out differently" in said[0]
    assert len(study.runs("no crossover", 0, short=3, crossover=0.0)) == 1000
    assert (
        "1,000 stored runs" in study.summary()[0] and "3 runs made just now" in study.summary()[2]
    )


def test_one_altered_point_of_a_race_is_caught(folder, said):
    methods = {f"P {size}": ffss.gats_method(population=size) for size in (6, 9, 12, 15, 24)}
    alter(folder, "race_population_600.csv.gz", "evaluations", 1, mend_the_list=True)
    assert long_study().race("population", methods, 600, 0, short=1)["replicate"].max() == 1
    assert "came out differently" in said[0]


@pytest.mark.parametrize(
    "harm",
    [
        lambda folder: (folder / "runs_default.csv.gz").unlink(),
        lambda folder: (folder / "runs_default.csv.gz").write_bytes(b""),
        lambda folder: (folder / "runs_default.csv.gz").write_bytes(gzip.compress(b"1" * 99)[:15]),
        lambda folder: alter(folder, "runs_default.csv.gz", "value", 77, mend_the_list=False),
        lambda folder: (folder / files.LIST).write_text('{"format": 1, "fil'),
        lambda folder: (folder / files.LIST).write_text('{"format": 1, "files": {"a": {}}}'),
        lambda folder: (folder / files.LIST).write_text("[]"),
        shutil.rmtree,
    ],
)
def test_a_missing_or_damaged_file_gets_one_sentence_and_a_short_study(folder, said, harm):
    harm(folder)
    assert len(long_study().runs("default", 0, short=3, **DEFAULT)) == 3
    assert " ".join(said).count("install ffss again") == 1


def test_stored_runs_are_found_by_their_arguments(said):
    spelled_out = DEFAULT | {"threshold": 2, "patience": 10}
    assert len(long_study().runs("default", 0, short=3, **spelled_out)) == 18_000
    assert len(long_study().runs("default", 0, short=3)) == 18_000
    assert len(long_study().runs("default", 5, short=3)) == 5
    assert long_study().stored("default", patience=11) is None

    for study, settings in [
        (long_study(seed=1), {}),
        (long_study(model="physical"), {}),
        (long_study(shop=random_shop(0, 4, 2)), {}),
        (long_study(), {"mutation": 0.2 + 1e-9}),  # which no sample would tell from 0.2
        (long_study(), {"mutate": lambda parent, rng: ffss.operators.rem(parent, rng)}),
    ]:
        assert len(study.runs("default", 0, short=3, **settings)) == 3
        assert "another seed, shop or setting" in said[-1]


def test_a_race_is_found_by_the_settings_of_its_methods(said):
    for mutation, replicates in (0.2, 1000), (0.2 + 1e-9, 1):
        sizes = 6, 9, 12, 15, 24
        methods = {f"P {n}": ffss.gats_method(population=n, mutation=mutation) for n in sizes}
        race = long_study().race("population", methods, 600, 0, short=1)
        assert race["replicate"].max() == replicates


def test_one_more_iteration_in_gats_is_caught(monkeypatch, said):
    def longer(*arguments, evolve=experiments.evolve):
        steps = list(evolve(*arguments))
        return [*steps, steps[-1]]

    monkeypatch.setattr(experiments, "evolve", longer)
    assert len(long_study().runs("default", 0, short=3)) == 3


def test_an_edit_to_03_reaches_the_other_readings_only(copies, said):
    with editing(copies, "03") as book:
        cell = cell_with(book, "def rem(")
        cell.source = cell.source.replace(
            "def rem(", "def rem(parent, rng):\n    return parent\ndef _("
        )
    study, searches = long_study(), borrow("08", "readings_with")(DEFAULT)
    assert len(study.repeat("readings, default", searches, 0, short=1)) == 5
    assert len(study.runs("default", 0, short=1)) == 18_000


@pytest.mark.slow
def test_the_command_resumes_and_its_study_can_be_used(tmp_path, monkeypatch, capsys, said):
    monkeypatch.setattr(plan, "REPLICATES", dict.fromkeys(plan.REPLICATES, 1))
    made, run = [], experiments._run

    def interrupted_once(**arguments):
        made.append(arguments["seed"])
        if len(made) == 20:
            raise KeyboardInterrupt
        return run(**arguments)

    monkeypatch.setattr(experiments, "_run", interrupted_once)
    command = ["long-study", "--out", str(tmp_path), "--workers", "1"]
    assert main(command) == 130
    assert [path.name for path in tmp_path.iterdir()] == [plan.CHECKPOINT]
    assert main(command) == 0
    assert len(made) == len(set(made)) + 1  # only the run that was interrupted is made twice
    assert not (tmp_path / plan.CHECKPOINT).exists()
    assert "differ from those that come with ffss: runs_default.csv.gz" in capsys.readouterr().out

    monkeypatch.setattr(files, "shipped", lambda: tmp_path)
    assert len(long_study().runs("default", 0, short=3)) == 1
