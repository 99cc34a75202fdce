"""Schedules and templates as files. Each is written whole or not at all."""

import io
import os
import re
import tempfile
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from ..model.errors import InputError
from ..model.schedule import Schedule
from ..model.shop import Shop
from .grid import letters
from .reading import EXAMPLE

OUTPUTS = ("schedule.csv", "schedule.xlsx", "gantt.png")


def write(schedule: Schedule, folder: str | os.PathLike[str]) -> list[Path]:
    """Write schedule.csv, schedule.xlsx and gantt.png into `folder`, and return their paths."""
    from ..plots.schedules import gantt_png

    refuse_overwriting(schedule.shop, folder)
    rank = {station: s for s, station in enumerate(schedule.shop.stations)}
    operations = schedule.operations.sort_values(
        ["station", "machine", "start"], key=lambda c: c.map(rank) if c.name == "station" else c
    )
    orders = schedule.orders
    sheets = {
        "Orders": orders.assign(weight=schedule.shop.weight) if schedule.shop.weighted else orders
    }
    for k, ((station, machine), work) in enumerate(
        operations.groupby(["station", "machine"], sort=False)
    ):
        # Excel allows a sheet 31 characters, not all of them, and no two names that differ in case.
        name = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", str(station))[:20].strip() + f" {machine}"
        taken = name.casefold() in map(str.casefold, sheets)
        sheets[f"{name} ({k + 1})" if taken else name] = work
    contents = csv_bytes(operations), _workbook(sheets), gantt_png(schedule)
    return write_files(folder, dict(zip(OUTPUTS, contents)))


def refuse_overwriting(shop: Shop, folder: str | os.PathLike[str]) -> None:
    """Refuse a folder in which `write` would replace the shop's own file, or could not write."""
    if Path(folder).exists() and not Path(folder).is_dir():
        raise InputError(f"{folder}: this is a file; name a folder to write into")
    for target in (Path(folder, name) for name in OUTPUTS):
        if shop.file and shop.file.exists() and target.exists() and target.samefile(shop.file):
            raise InputError(
                f"{target}: this is the input file; choose another folder to write into"
            )


def write_template(path: Path) -> None:
    """Write the example shop as a CSV file or a workbook, but never over an existing file."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{path}: the template's name must end in .csv or .xlsx")
    if path.exists():
        raise InputError(f"{path}: this file exists already; choose another name")
    is_csv = path.suffix.lower() == ".csv"
    content = EXAMPLE.read_bytes() if is_csv else _workbook({"Shop": pd.read_csv(EXAMPLE)})
    write_files(path.parent, {path.name: content})


def csv_bytes(table: pd.DataFrame, float_format: str | None = None) -> bytes:
    """A table as CSV. Text that a spreadsheet would run as a formula gets an apostrophe first."""

    def inert(cell: Any) -> Any:
        return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell

    safe = table.rename(columns=inert).apply(
        lambda c: c if c.dtype.kind in "biuf" else c.map(inert)
    )
    content = safe.to_csv(index=False, lineterminator="\n", float_format=float_format)
    return content.encode("utf-8" if content.isascii() else "utf-8-sig")  # Excel needs the mark


def write_files(folder: str | os.PathLike[str], contents: Mapping[str, bytes]) -> list[Path]:
    """Write every file aside first, and move them into place only when all are complete."""
    targets = [Path(folder, name) for name in contents]
    with staging(Path(folder)) as aside:
        for k, (target, content) in enumerate(zip(targets, contents.values())):
            if target.is_dir():
                raise InputError(f"{target}: cannot be written: a folder has this name")
            target.parent.mkdir(parents=True, exist_ok=True)
            (aside / str(k)).write_bytes(content)
        for k, target in enumerate(targets):
            os.replace(aside / str(k), target)
    return targets


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """A temporary folder inside `folder`, so that files move out of it in one step."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".ffss-", dir=folder) as aside:
            yield Path(aside)
    except OSError as error:
        raise InputError(
            f"{error.filename2 or folder}: cannot be written: {error.strerror}"
        ) from None


def _workbook(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
    from openpyxl.styles import Font

    book, bold = Workbook(write_only=True), Font(bold=True)

    def cell(sheet: Any, value: Any, heading: bool = False) -> Any:
        if not isinstance(value, str):
            return None if pd.isna(value) else value
        made = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value))
        made.data_type = "s"  # text, even if it begins with =
        if heading:
            made.font = bold
        return made

    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "B2"
        for k, column in enumerate(table):
            widest = max(len(str(value)) for value in [column, *table[column][:200]])
            sheet.column_dimensions[letters(k)].width = min(widest, 40) + 3
        sheet.append([cell(sheet, column, heading=True) for column in table])
        for row in table.itertuples(index=False):
            sheet.append([cell(sheet, value) for value in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return _undated(buffer)


def _undated(workbook: io.BytesIO) -> bytes:
    """The workbook without the time of writing, so that one schedule always gives one file."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(workbook) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if name == "docProps/core.xml":
                content = re.sub(rb"<dcterms:(\w+).*?</dcterms:\1>", b"", content)
            new.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
