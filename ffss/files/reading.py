"""One way in for every kind of file."""

import datetime as dt
import os
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from ..model.errors import InputError, require_choice
from ..model.shop import Shop
from .choice import choose
from .dates import ORDERS
from .delimited import decode_text, read_delimited
from .doubts import doubts
from .grid import Grid
from .hours import make_calendar
from .layouts import to_table
from .layouts.benchmark import from_benchmark
from .layouts.lines import as_text, is_benchmark
from .table import Table
from .validator import to_shop
from .workbook import read_workbook

MAX_BYTES = 20_000_000
ROWS = ("orders", "stations")
EXAMPLE = Path(__file__).parent / "print_shop.csv"


def read(
    source: str | os.PathLike[str] | pd.DataFrame,
    *,
    encoding: str | None = None,
    rows: str | None = None,
    instance: int | str | None = None,
    start: str | dt.date | None = None,
    hours: str | None = None,
    days_off: str | Iterable[str | dt.date] | None = None,
    date_order: str | None = None,
) -> Shop:
    """Read a shop from a CSV, TSV, xlsx or benchmark file, or from a DataFrame laid out alike.

    `Shop.notices` tells what was ignored or assumed. Anything wrong raises `InputError`.
    Messages name the keywords as the command does: `--days-off` is `days_off`. An empty
    text is the same as leaving a keyword out.

    Parameters
    ----------
    encoding
        The code page of a text file that is not Unicode.
    rows
        "orders" or "stations": what a row of times is, where the file leaves that open.
    instance
        The number (from 1) or the name of a benchmark file's instance, or of a workbook's sheet.
    start
        When the plan begins, such as "2027-03-03 08:00". With it, due and release may be dates,
        all times become working hours, and schedules gain dates.
    hours
        When the shop works, such as "Mon-Fri 08:00-12:00,13:00-17:00"; by default always.
    days_off
        Dates without work, such as "2027-03-26,2027-12-24..2027-12-31", or a list of them.
    date_order
        "dmy", "mdy" or "ymd", for dates such as 03/04/2027.
    """
    if rows:
        require_choice("rows", rows, ROWS)
    if date_order:
        require_choice("date_order", date_order, ORDERS)
    calendar = make_calendar(start, hours, days_off, date_order)
    instance = None if instance == "" else instance
    if isinstance(source, pd.DataFrame):
        table = to_table(_frame_grid(source), rows or None)
    elif isinstance(source, str | os.PathLike):
        table = _file_table(os.fspath(source), encoding, rows or None, instance)
    else:
        raise InputError(f"read takes a path or a DataFrame, not {source!r:.60}")

    shop = to_shop(table, calendar, date_order)
    shop.notices = tuple(table.notices + (doubts(table, shop) if table.typed else []))
    if not isinstance(source, pd.DataFrame):
        shop.name, shop.file = Path(source).name, Path(source).absolute()
    if instance is not None:
        shop.name += f", instance {instance}"
    return shop


def _file_table(
    path: str, encoding: str | None, rows: str | None, instance: int | str | None
) -> Table:
    """A file's content tells its kind; its name may not."""
    data = _file_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{path}: an old (xls) or locked workbook; save it as xlsx, without a password"
        )
    if data.startswith(b"PK\x03\x04"):
        grid, instance = read_workbook(data, path, instance), None
    else:
        content, notices = decode_text(data, path, encoding)
        if is_benchmark(content):
            return from_benchmark(content, path, rows, instance)
        grid = read_delimited(content, path)
        grid.notices += notices
    if numbers := as_text(grid):
        table = from_benchmark(numbers, grid.source, rows, instance)
        table.notices += grid.notices
        return table
    if instance is not None:
        choose([""], instance, path)
    return to_table(grid, rows)


def _file_bytes(path: str) -> bytes:
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise InputError(
            f"{path}: over the limit of {MAX_BYTES // 10**6} MB; keep only the shop in it"
        )
    return data


def example_shop() -> Shop:
    """A small print shop, made up for this project, that uses every feature of the format."""
    return read(EXAMPLE)


def _frame_grid(frame: pd.DataFrame) -> Grid:
    """Rows are numbered as in a spreadsheet, with the header as row 1."""
    if frame.index.name is not None or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    grid = Grid("DataFrame")
    grid.add(1, frame.columns)
    for number, row in enumerate(frame.astype(object).itertuples(index=False), 2):
        grid.add(number, (None if pd.isna(cell) is True else cell for cell in row))
    return grid
