"""Finished runs on disk, so that an interrupted experiment can resume."""

import math
import sqlite3
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..model.errors import InputError

APPLICATION = int.from_bytes(b"ffss")
FORMAT = 1
PAUSE = 0.2  # seconds between two writes, as a write may take a disk longer than a run takes
COLUMNS = {"runs": "value, iterations, evaluations", "races": "improvements"}


class Checkpoint:
    """An SQLite file that keeps the outcome of each finished run under a key.

    Parameters
    ----------
    path
        The file. With None, the outcomes are kept in memory only.
    table
        "runs" for an experiment, or "races" for a race.
    """

    def __init__(self, path: str | Path | None, table: str = "runs") -> None:
        self.path, self.table = path, table
        self._waiting: list[list[Any]] = []
        self._written = -math.inf  # when
        with self._explained("cannot serve as a checkpoint"):
            if path:
                Path(path).parent.mkdir(parents=True, exist_ok=True)
            self.db = sqlite3.connect(path or ":memory:", isolation_level=None, timeout=60)
            try:
                self._prepare()
            except sqlite3.Error:
                self.db.close()
                raise

    def _prepare(self) -> None:
        """Mark a new file as ours, and refuse one that is not."""
        with self.db:
            self.db.execute("BEGIN IMMEDIATE")
            if not self.db.execute("SELECT * FROM sqlite_master").fetchall():
                self.db.execute(f"PRAGMA application_id = {APPLICATION}")
                self.db.execute(f"PRAGMA user_version = {FORMAT}")
            mark = self.db.execute("SELECT * FROM pragma_application_id, pragma_user_version")
            if mark.fetchone() != (APPLICATION, FORMAT):
                raise sqlite3.DatabaseError("it was written by another program or a later ffss")
            for table in {"runs", self.table}:
                columns = f"key TEXT PRIMARY KEY, {COLUMNS[table]}"
                self.db.execute(f"CREATE TABLE IF NOT EXISTS {table} ({columns})")

    def find(self, keys: Iterable[str]) -> dict[str, tuple[Any, ...]]:
        """Return the stored outcomes that have one of these keys."""
        query = f"SELECT {COLUMNS[self.table]} FROM {self.table} WHERE key = ?"
        with self._explained("the checkpoint cannot be read"):
            return {key: row for key in keys if (row := self.db.execute(query, [key]).fetchone())}

    def add(self, key: str, outcome: tuple[Any, ...]) -> None:
        """Store one outcome. Those that come in quick succession are written together."""
        self._waiting.append([key, *outcome])
        if time.monotonic() - self._written >= PAUSE:
            self._write()

    def close(self) -> None:
        """Write the outcomes that are still waiting, and close the file."""
        try:
            if self._waiting:
                self._write()
        finally:
            self.db.close()

    def _write(self) -> None:
        rows, self._waiting = self._waiting, []
        marks = ", ".join("?" for _ in rows[0])
        with (
            self._explained("the checkpoint keeps its earlier runs, but can take no more"),
            self.db,
        ):
            self.db.execute("BEGIN IMMEDIATE")
            self.db.executemany(f"INSERT OR REPLACE INTO {self.table} VALUES ({marks})", rows)
        self._written = time.monotonic()

    @contextmanager
    def _explained(self, trouble: str) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            raise InputError(f"{self.path}: {trouble}: {error}") from None
