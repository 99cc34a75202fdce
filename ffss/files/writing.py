"""Tables as files. Files that belong together are all written, or none is."""

import datetime as dt
import io
import os
import secrets
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import pandas as pd

from ..model.errors import InputError
from .reading import EXAMPLE

PREFIX = ".ffss-"  # of the hidden folders in which files are made
STARTING = 60  # seconds that a run may take between making its folder and locking it


def write_files(folder: str | os.PathLike[str], contents: Mapping[str, bytes]) -> list[Path]:
    """Write every file aside, then move them into place. If one fails, put the old ones back."""
    targets = [Path(folder, name) for name in contents]
    with staging(Path(folder)) as aside:
        moved = []
        try:
            for k, (target, content) in enumerate(zip(targets, contents.values())):
                _require_replaceable(target)
                target.parent.mkdir(parents=True, exist_ok=True)
                (aside / f"new{k}").write_bytes(content)
                if os.path.lexists(target):
                    shutil.copy2(target, aside / f"old{k}", follow_symlinks=False)
            for k, target in enumerate(targets):
                os.replace(aside / f"new{k}", target)
                moved.append((target, aside / f"old{k}"))
        except OSError as error:
            raise _unwritable(target, error) from None
        finally:
            for target, old in moved if len(moved) < len(targets) else []:  # after Ctrl-C too
                with suppress(OSError):  # restore the others even so
                    if os.path.lexists(old):
                        os.replace(old, target)
                    else:
                        target.unlink()
    return targets


def require_writable(folder: str | os.PathLike[str], names: Iterable[str]) -> None:
    """Refuse now what `write_files` would refuse after a long search."""
    if os.path.isfile(folder):
        raise InputError(f"{folder}: this is a file; name a folder to write into")
    with staging(Path(folder)):
        for name in names:
            _require_replaceable(Path(folder, name))


def _require_replaceable(target: Path) -> None:
    if os.path.isdir(target):
        raise InputError(f"{target}: cannot be written: a folder has this name")
    if os.path.exists(target):
        try:
            os.rename(target, target)  # changes nothing, but Windows refuses it for an open file
        except OSError as error:
            raise _unwritable(target, error) from None


def _unwritable(target: Path, error: OSError) -> InputError:
    message = f"{target}: cannot be written: {error.strerror}"
    if isinstance(error, PermissionError) and os.path.exists(target):
        message += "; if another program has it open, close it there"
    return InputError(message)


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """Give an empty temporary folder inside another, so that files move out of it in one step.

    The run holds a lock beside it, which the system frees however the run ends. So a later
    run can tell what a killed one left behind, and removes it.
    """
    own = folder / f"{PREFIX}{secrets.token_hex(6)}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for other in folder.glob(f"{PREFIX}*"):
            with suppress(OSError):  # it is in use, or not ours to remove
                _remove_abandoned(other)
        # On Windows, mkdtemp would keep the files private, and hang where it may not write.
        own.mkdir()
        with Path(own, "lock").open("wb") as lock:
            with suppress(OSError):  # on a drive without locks, nothing is ever swept
                _lock(lock)
            aside = Path(own, "files")
            aside.mkdir()
            yield aside
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
    finally:
        shutil.rmtree(own, ignore_errors=True)


def _remove_abandoned(other: Path) -> None:
    if other.is_symlink():
        return
    if (other / "files").exists() or time.time() - other.stat().st_mtime > STARTING:
        with (other / "lock").open("ab") as lock:
            _lock(lock)
        shutil.rmtree(other)


def _lock(lock: BinaryIO) -> None:
    """Lock an open file until it is closed. Raises OSError if another run holds it."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)


def write_template(path: Path) -> None:
    """Write the example shop as a CSV file or a workbook, but never over an existing file."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{path}: the template's name must end in .csv or .xlsx")
    if os.path.lexists(path):
        raise InputError(f"{path}: this file exists already; choose another name")
    if path.suffix.lower() == ".csv":
        content = EXAMPLE.read_bytes()
    else:
        content = workbook_bytes({"Shop": pd.read_csv(EXAMPLE)})
    write_files(path.parent, {path.name: content})


def csv_bytes(table: pd.DataFrame, float_format: str | None = None) -> bytes:
    """Return a table as CSV.

    Text that a spreadsheet would run as a formula gets an apostrophe in front.
    """

    def inert(cell: object) -> object:
        return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell

    safe = table.rename(columns=inert).apply(
        lambda column: column if column.dtype.kind in "biufM" else column.map(inert)
    )
    content = safe.to_csv(
        index=False, lineterminator="\n", float_format=float_format, date_format="%Y-%m-%d %H:%M:%S"
    )
    return content.encode("utf-8" if content.isascii() else "utf-8-sig")  # Excel needs the mark


def workbook_bytes(
    sheets: Mapping[str, pd.DataFrame], row_done: Callable[[], object] = lambda: None
) -> bytes:
    """Return tables as the sheets of a workbook. The same tables always give the same bytes."""
    from xlsxwriter import Workbook

    buffer = io.BytesIO()
    options = {"in_memory": True, "default_date_format": "ddd yyyy-mm-dd hh:mm"}
    with Workbook(buffer, options) as book:
        book.set_properties({"created": dt.datetime(2000, 1, 1)})
        bold = book.add_format({"bold": True})
        for name, table in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 1)
            for column, heading in enumerate(table):
                sheet.write_string(0, column, heading, bold)
                widest = max(len(str(value)) for value in [heading, *table[heading][:200]])
                sheet.set_column(column, column, min(widest, 40) + 3)
            for row, values in enumerate(table.itertuples(index=False), 1):
                for column, value in enumerate(values):
                    if isinstance(value, str) and value.startswith("<r>"):
                        # In one piece, XlsxWriter would take it for its own markup.
                        sheet.write_rich_string(row, column, value[0], value[1], value[2:])
                    elif isinstance(value, str):
                        sheet.write_string(row, column, value)  # text, even if it begins with =
                    elif not pd.isna(value):
                        sheet.write(row, column, value)
                row_done()
    return buffer.getvalue()
