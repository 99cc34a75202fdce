"""`results/run.json`: the parameters, package versions and files of each notebook's last run."""

import json
import platform
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from ..model.errors import InputError

NAME = "results/run.json"
FORMAT = 1
PACKAGES = ["ffss", "numpy", "pandas", "numba", "scipy", "statsmodels", "matplotlib", "ortools",
            "optuna", "papermill", "joblib"]  # fmt: skip
LONGEST_LOCK = 20  # seconds, for what takes a fraction of one; an older lock is a killed run's

Entries = dict[str, dict[str, Any]]  # by the notebook's name


def load(out: Path) -> Entries:
    """Read the entries of a folder's record. A folder without a record has none."""
    path = out / NAME
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
        entries = record["notebooks"]
        if record["format"] == FORMAT and all(type(e["files"]) is list for e in entries.values()):
            return entries
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, AttributeError):
        pass
    raise InputError(f"{path}: this is no record of an ffss run; move it or choose another --out")


def entry(
    parameters: dict[str, Any],
    files: list[str],
    gallery: dict[str, str],
    captions: dict[str, dict[str, str]] | None = None,
) -> dict[str, Any]:
    """Make the entry for a run that has just ended.

    Parameters
    ----------
    files
        The names of the results that the notebook wrote.
    gallery
        For each file that the notebook compared with the paper, what it said.
    captions
        For each file, its section of the notebook and its description.
    """
    versions = {"python": platform.python_version()}
    for name in PACKAGES:
        with suppress(PackageNotFoundError):  # conda installs some without their metadata
            versions[name] = version(name)
    plain = {name: _plain(value) for name, value in parameters.items()}
    made = {"files": files, "gallery": gallery, "captions": captions or {}}
    return {"parameters": plain, "versions": versions, **made}


def _plain(value: object) -> object:
    """`value`, or its description if JSON cannot hold it."""
    try:
        json.dumps(value, allow_nan=False)
    except (TypeError, ValueError):
        return str(value)
    return value


def content(entries: Entries) -> bytes:
    """Return the content of the file that holds these entries."""
    record = {"format": FORMAT, "notebooks": dict(sorted(entries.items()))}
    return (json.dumps(record, indent=1) + "\n").encode()


@contextmanager
def locked(out: Path) -> Iterator[None]:
    """Lock the record against other runs. The lock is a folder, which only one can make."""
    lock = out / ".ffss.lock"
    holder, since = None, time.monotonic()
    while True:
        try:
            lock.mkdir()
            break
        except FileExistsError:
            time.sleep(0.05)
        with suppress(FileNotFoundError):  # its holder has finished
            made = lock.stat().st_mtime_ns
            if made != holder:
                holder, since = made, time.monotonic()
            elif time.monotonic() - since > LONGEST_LOCK:
                lock.rmdir()
    try:
        yield
    finally:
        with suppress(FileNotFoundError):
            lock.rmdir()
