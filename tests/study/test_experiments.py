import sqlite3
from functools import partial

import numpy as np
import pandas as pd
import pytest

import ffss
from ffss.study import experiments
from ffss.study.fingerprint import fingerprint

DESIGN = {"population": [5, 8], "crossover": [0.5, 0.9]}


@pytest.fixture
def calls(monkeypatch):
    """The seeds of the runs that are really made, in this process."""
    seeds, real = [], experiments._run
    monkeypatch.setattr(experiments, "_run", lambda **run: seeds.append(run["seed"]) or real(**run))
    return seeds


def test_every_run_can_be_repeated_from_its_row(case):
    runs = ffss.experiment(case, DESIGN, 3, seed=1, workers=1, model="paper")
    assert runs.groupby(list(DESIGN)).size().tolist() == [3] * 4
    assert runs["seed"].is_unique
    for run in runs.itertuples():
        again = ffss.gats(case, run.population, run.crossover, seed=run.seed, model="paper")
        assert (again.value, again.evaluations) == (run.value, run.evaluations)
    assert not runs["seed"].isin(ffss.experiment(case, DESIGN, 3, seed=2, workers=1)["seed"]).any()


def test_workers_change_nothing_even_with_a_local_operator(case):
    def reverse(chromosome, rng):
        return [row[::-1] for row in chromosome]

    design = {"mutate": [None, reverse]}
    one, two = (ffss.experiment(case, design, 4, workers=k) for k in (1, 2))
    assert one.equals(two)
    assert set(one["mutate"]) == {"default", "reverse"}


@pytest.mark.parametrize(
    "factors, message",
    [
        ({"size": [1]}, "no setting 'size'"),
        ({"population": []}, "levels of population"),
        ({"population": [8, 8]}, "all different"),
        ({"population": 8}, "must be a list"),
        ({"population": [8, 2]}, "population must be"),
    ],
)
def test_bad_designs_are_refused_before_any_run(case, calls, factors, message):
    with pytest.raises(ffss.InputError, match=message):
        ffss.experiment(case, factors, workers=1)
    assert calls == []


def test_an_interrupted_experiment_resumes(case, tmp_path, calls, monkeypatch):
    run = partial(ffss.experiment, case, DESIGN, 3, workers=1, checkpoint=tmp_path / "runs.db")
    counted = experiments._run

    def interrupt_the_sixth(**run):
        if len(calls) == 5:
            raise KeyboardInterrupt
        return counted(**run)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(experiments, "_run", interrupt_the_sixth)
        run()
    resumed = run()
    assert len(calls) == 12
    assert resumed.equals(run(checkpoint=None))


def test_runs_of_anything_else_are_never_reused(case, tmp_path, calls):
    run = partial(ffss.experiment, workers=1, checkpoint=tmp_path / "runs.db")
    later = ffss.Shop(case.processing, case.machines, due=case.due + 1)
    changes = [
        lambda: run(case),
        lambda: run(later),
        lambda: run(case, mutation=0.3),
        lambda: run(case, model="paper"),
        lambda: run(case, seed=1),
        lambda: run(case, neighbours=lambda c, rng: [c]),
        lambda: run(case, neighbours=lambda c, rng: [c[::-1]]),
    ]
    for change in changes * 2:
        change()
    assert len(calls) == len(changes)


CELL = """
import numpy as np
SIZE = 3
def helper(x): return x + 1
class Tool:
    def use(self): return 7
tool = Tool()
def operator(c, rng, step=2):
    return [helper(SIZE) for _ in c], tool.use(), np.abs(step), {"a", "b"}, operator
"""


@pytest.mark.parametrize(
    "old, new", [("= 3", "= 4"), ("+ 1", "+ 2"), ("=2", "=5"), ("7", "8"), ("abs", "exp")]
)
def test_a_fingerprint_follows_what_an_operator_uses_but_not_its_file(old, new):
    def digest(source, file):
        space = {"__name__": "__cell__"}
        exec(compile(source, file, "exec"), space)
        return fingerprint(space["operator"])

    assert (
        digest(CELL, "one") == digest("\n" + CELL, "two") != digest(CELL.replace(old, new), "one")
    )


def test_a_format_1_checkpoint_opens_and_other_files_stay_untouched(case, tmp_path):
    old, foreign, text = (tmp_path / name for name in ("old.db", "foreign.db", "notes.txt"))
    sqlite3.connect(old).executescript(
        "PRAGMA application_id = 1717990259; PRAGMA user_version = 1;"
        "CREATE TABLE runs (key TEXT PRIMARY KEY, value, iterations, evaluations);"
        "INSERT INTO runs VALUES ('earlier', 1.5, 12, 300);"
    )
    ffss.experiment(case, workers=1, checkpoint=old)
    assert sqlite3.connect(old).execute("SELECT count(*) FROM runs").fetchone() == (2,)

    sqlite3.connect(foreign).executescript("CREATE TABLE runs (x)")
    text.write_text("my notes\n" * 20)
    for path in foreign, text:
        before = path.read_bytes()
        with pytest.raises(ffss.InputError, match="cannot serve as a checkpoint"):
            ffss.experiment(case, workers=1, checkpoint=path)
        assert path.read_bytes() == before


def test_a_design_may_be_a_table_of_rows(case):
    rows = pd.DataFrame({"population": [5, 5, 8, 8], "crossover": [0.5, 0.9, 0.5, 0.9]})
    full = ffss.experiment(case, DESIGN, 2, workers=1)
    for design in rows, rows.astype(float), rows.to_dict("records"):  # pyDOE3 gives floats
        assert ffss.experiment(case, design, 2, workers=1).equals(full)

    fraction = ffss.experiment(case, rows.iloc[[3, 0, 0]], workers=1)
    assert fraction["population"].tolist() == [8, 5, 5] and fraction["seed"].is_unique
    for run in fraction.itertuples():
        assert ffss.gats(case, run.population, run.crossover, seed=run.seed).value == run.value
    with pytest.raises(ffss.InputError, match="ols and anova_lm, as notebook 05"):
        ffss.anova(fraction, list(DESIGN))


@pytest.mark.parametrize(
    "design, message",
    [
        (pd.DataFrame({"population": []}), "no rows"),
        (pd.DataFrame([[8, 0.5]]), "no setting 0"),
        (pd.DataFrame([[8, 9]], columns=["population"] * 2), "a column twice"),
        (pd.DataFrame({"population": [8.5]}), "population must be a whole number"),
        (pd.DataFrame({"population": [8, None]}), "population must be a whole number"),
        (np.array([[8, 0.5]]), "a table with the settings' names"),
        ([{"population": 8}, {"crossover": 0.5}], "row 2 of the design"),
    ],
)
def test_bad_tables_are_refused_before_any_run(case, calls, design, message):
    with pytest.raises(ffss.InputError, match=message):
        ffss.experiment(case, design, workers=1)
    assert calls == []
