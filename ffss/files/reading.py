"""One way in for every kind of file."""

import os
from pathlib import Path

import pandas as pd

from ..model.errors import InputError
from ..model.shop import Shop
from .benchmark import is_benchmark, read_benchmark
from .delimited import decode_text, read_delimited
from .grid import Grid
from .table import to_shop
from .workbook import read_workbook

MAX_BYTES = 20_000_000
EXAMPLE = Path(__file__).parent / "print_shop.csv"


def read(source: str | os.PathLike[str] | pd.DataFrame, *, encoding: str | None = None) -> Shop:
    """Read a shop from a CSV, TSV, xlsx or benchmark file, or from a DataFrame laid out alike.

    `encoding` names the code page of a text file that is not Unicode. `Shop.notices` tells
    what was ignored or assumed. Anything wrong or ambiguous raises `InputError`.
    """
    if isinstance(source, pd.DataFrame):
        return to_shop(_frame_grid(source))
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"read takes a path or a DataFrame, not {source!r:.60}")
    path, where = Path(source), os.fspath(source)
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{where}: cannot be read: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise InputError(
            f"{where}: over the limit of {MAX_BYTES // 10**6} MB; keep only the shop in it"
        )
    shop = _interpret(data, where, encoding)
    shop.name, shop.file = path.name, path.absolute()
    return shop


def _interpret(data: bytes, where: str, encoding: str | None) -> Shop:
    """A file's content tells its kind; its name may not."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{where}: an old (xls) or locked workbook; save it as xlsx, without a password"
        )
    if data.startswith(b"PK\x03\x04"):
        return to_shop(read_workbook(data, where))
    content, notices = decode_text(data, where, encoding)
    if is_benchmark(content):
        return read_benchmark(content, where)
    grid = read_delimited(content, where)
    grid.notices += notices
    return to_shop(grid)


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
