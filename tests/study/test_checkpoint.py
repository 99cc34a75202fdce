"""A checkpoint returns a stored run only if it is the same run, and fails in words."""

import importlib
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from functools import partial

import pytest

import ffss
from ffss.study import engine, fingerprint

HELPER = """
def change(chromosome):
    return [row{} for row in chromosome]
def mutate(chromosome, rng):
    return change(chromosome)
"""
BEFORE, AFTER = HELPER.format(""), HELPER.format("[::-1]")


def cell(source):
    space = {"__name__": "__cell__"}
    exec(source, space)
    return space["mutate"]


def stored(path):
    with closing(sqlite3.connect(path)) as db:
        return db.execute("SELECT count(*) FROM runs").fetchone()[0]


@pytest.fixture
def save(tmp_path, monkeypatch):
    """Saves the module ffss_ops, in a folder whose name begins like the package's."""
    monkeypatch.setattr(fingerprint, "PACKAGE", tmp_path / "ffss")
    monkeypatch.setattr(engine, "source_digest", lambda: fingerprint.VERSION)
    monkeypatch.syspath_prepend(tmp_path)

    def write(source):
        (tmp_path / "ffss_ops.py").write_text(source)
        sys.modules.pop("ffss_ops", None)
        importlib.invalidate_caches()

    yield write
    sys.modules.pop("ffss_ops", None)


@pytest.fixture
def run(case, tmp_path):
    settings = {"mutation": 1.0, "workers": 1, "checkpoint": tmp_path / "runs.db"}
    return partial(ffss.experiment, case, replicates=3, **settings)


CALL = "\ndef mutate(c, rng): return "


@pytest.mark.parametrize(
    "source",
    [
        "from ffss_ops import mutate",
        f"import ffss_ops{CALL}ffss_ops.change(c)",
        f"import ffss_ops, types; box = types.SimpleNamespace(f=ffss_ops.change){CALL}box.f(c)",
        f"import ffss_ops, collections as k; q = k.deque([ffss_ops.change]){CALL}q[0](c)",
        "import ffss_ops, functools; mutate = functools.partial(ffss_ops.mutate)",
        "import ffss_ops, functools, ffss\n@functools.wraps(ffss.operators.rem)"
        f"{CALL}ffss_ops.change(c)",
    ],
)
def test_runs_are_reused_until_a_helper_changes(save, run, tmp_path, source):
    tables = []
    for text, count in (BEFORE, 3), (BEFORE, 3), (AFTER, 6):
        save(text)
        tables.append(run(mutate=cell(source)))
        assert stored(tmp_path / "runs.db") == count
    assert tables[2].equals(run(mutate=cell(source), checkpoint=None))
    assert not tables[2].equals(tables[0])


@pytest.mark.parametrize(
    "source",
    [
        "def mutate(c, rng):\n import ffss_ops\n return ffss_ops.change(c)",
        "def mutate(c, rng):\n from ffss_ops import change\n return change(c)",
        f"{CALL}__import__('ffss_ops').change(c)",
        f"from importlib import import_module as get{CALL}get('ffss_ops').change(c)",
        f"import sys, ffss_ops{CALL}sys.modules['ffss_ops'].change(c)",
        f"from ffss_ops import change{CALL}globals()['change'](c)",
        f"import ffss_ops, threading; lock = threading.Lock(){CALL}lock and ffss_ops.change(c)",
    ],
)
def test_what_cannot_be_compared_is_run_again(save, run, tmp_path, source):
    tables = []
    for text in BEFORE, AFTER:
        save(text)
        with pytest.warns(UserWarning, match="without the checkpoint"):
            tables.append(run(mutate=cell(source)))
    assert not tables[0].equals(tables[1]) and stored(tmp_path / "runs.db") == 0


def test_workers_see_an_edited_helper(save, run):
    for text in BEFORE, AFTER:
        save(text)
        mutate = cell("from ffss_ops import mutate")
        assert run(mutate=mutate, workers=2).equals(run(mutate=mutate, checkpoint=None))


def test_nothing_is_reused_once_the_package_is_edited(run, tmp_path, monkeypatch):
    run()
    monkeypatch.setattr(engine, "source_digest", lambda: "edited")
    with pytest.warns(UserWarning, match="files of ffss have changed"):
        run()
    monkeypatch.setattr(engine, "VERSION", "edited")  # as after a restart
    run()
    assert stored(tmp_path / "runs.db") == 6


def test_a_fingerprint_is_the_same_in_another_process():
    code = """
import dataclasses, functools, heapq, typing, numpy as np, ffss
from ffss.study.fingerprint import fingerprint
@dataclasses.dataclass
class Move: size: int = 2
class Pair(typing.NamedTuple): a: int
@functools.cache
def table(n): return np.arange(n)
def method(shop, evaluate, rng):
    import math
    return Move(), Pair(1), table(3), heapq, {"a", "b", "c"}, ffss.operators.rem, np.exp, method
print(fingerprint([method, ffss.gats_method(population=5), ffss.case_study()]))
"""
    one, other = (
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": k}
        )
        for k in "12"
    )
    assert one == other


def test_a_finished_experiment_needs_no_scheduler(run, monkeypatch):
    first = run()
    monkeypatch.setattr(engine, "on_cluster", lambda *_: pytest.fail("it asked the cluster"))
    assert run(scheduler="a scheduler that has gone").equals(first)


def test_a_read_only_checkpoint_serves_what_it_has(run, monkeypatch):
    first, connect = run(), sqlite3.connect
    monkeypatch.setattr(
        sqlite3, "connect", lambda path, **how: connect(f"{path.as_uri()}?mode=ro", uri=True, **how)
    )
    assert run().equals(first)
    with pytest.raises(ffss.InputError, match="runs.db: .* can take no more: .*readonly"):
        run(seed=1)


def test_a_full_checkpoint_keeps_its_runs(run, tmp_path, monkeypatch):
    run()
    connect = sqlite3.connect

    def cramped(*arguments, **how):
        db = connect(*arguments, **how)
        db.execute("PRAGMA max_page_count = 1")  # which means: no more than now
        return db

    monkeypatch.setattr(sqlite3, "connect", cramped)
    with pytest.raises(ffss.InputError, match="runs.db: .* can take no more: .*full"):
        run(replicates=100, patience=2)
    assert 3 < stored(tmp_path / "runs.db") < 103
