"""The digest of the package changes with its modules, and with nothing else."""

import shutil

import pytest

from ffss.study import fingerprint


@pytest.fixture
def package(tmp_path, monkeypatch):
    """A copy of the package. The names of the folders above it do not matter."""
    copy = tmp_path / ".my folder" / "ffss"
    shutil.copytree(fingerprint.PACKAGE, copy, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(fingerprint, "PACKAGE", copy)
    return copy


def test_the_copies_that_other_programs_leave_do_not_count(package):
    (package / "search/.ipynb_checkpoints").mkdir()
    for name in [
        ".ipynb_checkpoints/gats-checkpoint.py",
        ".ipynb_checkpoints/gats.py",
        "._gats.py",
        "gats-Copy1.py",
        "gats - Copy.py",
        "gats.old.py",
    ]:
        (package / "search" / name).write_bytes(b"\x00\x05\x16\x07\xff\xfe")
        assert fingerprint.source_digest() == fingerprint.VERSION, name


def test_line_ends_do_not_count(package):
    for path in package.rglob("*.py"):
        path.write_text(path.read_text("utf-8"), "utf-8", newline="\r\n")
    assert fingerprint.source_digest() == fingerprint.VERSION


@pytest.mark.parametrize("name", ["__init__.py", "solver/annealing/moves.py", "search/new.py"])
def test_every_module_counts(package, name):
    with open(package / name, "a") as file:
        file.write("LIMIT = 1\n")
    assert fingerprint.source_digest() != fingerprint.VERSION
