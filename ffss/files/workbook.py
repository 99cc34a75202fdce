"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from ..model.errors import InputError
from .cells import is_number
from .choice import choose
from .grid import Grid, Uncomputed
from .layouts.header import by_machines_row
from .words import names_orders, plain

MAX_UNPACKED = 100_000_000  # bytes
MAX_CELLS = 10_000_000  # per sheet, empty ones between others included


def read_workbook(data: bytes, source: str, instance: int | str | None) -> Grid:
    """The cells of the sheet that `instance` names, or else of the likeliest one."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
                raise InputError(
                    f"{source}: unpacked, it is over the limit of {MAX_UNPACKED // 10**6} MB; "
                    "copy the shop into a workbook of its own"
                )
            stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml")))
        with warnings.catch_warnings(action="ignore"):  # about styles and features that we skip
            return _choose_sheet(data, source, stale, instance)
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in the zip and XML readers
        raise InputError(
            f"{source}: this is not a readable xlsx workbook ({error!s:.80}); "
            "save it again as xlsx or CSV"
        ) from None


def _choose_sheet(data: bytes, source: str, stale: bool, instance: int | str | None) -> Grid:
    """A `machines` row decides. Among equals, the sheet that was open last goes first."""
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True)
    results = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if instance is not None:
        sheets = [sheets[choose([sheet.title for sheet in sheets], instance, source)]]
    sheets.sort(key=lambda sheet: sheet is not book.active)
    grids = []
    for sheet in sheets:
        grid = Grid(f"{source}, sheet {sheet.title!r}")
        formulas = []
        for number, row in _rows(sheet, grid.source):
            grid.add(number, map(_value, row))
            formulas += [(number, c) for c, cell in enumerate(row) if cell.data_type == "f"]
        if formulas:
            _fill_in(grid, formulas, results[sheet.title], stale)
        if others := [repr(other.title) for other in sheets if other is not sheet]:
            grid.notices.append(
                f"Read sheet {sheet.title!r}, not {', '.join(others)}; --instance picks another."
            )
        if by_machines_row(grid):
            return grid
        grids.append(grid)
    return max(grids, key=_promise)


def _promise(grid: Grid) -> tuple[int, bool, bool]:
    """How like a shop a sheet begins: it has numbers, a heading for orders, or anything."""
    cells = [cell for row in list(grid.rows.values())[:30] for cell in row]
    return (
        min(sum(map(is_number, cells)), 4),
        any(names_orders(plain(c)) for c in cells),
        bool(cells),
    )


def _rows(sheet: Any, source: str) -> Iterator[tuple[int, Any]]:
    sheet.reset_dimensions()  # some programs declare a wrong size
    cells = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells += len(row) or 1
        if cells > MAX_CELLS:
            raise InputError(
                f"{source}: over the limit of {MAX_CELLS:,} cells; copy the shop into a new sheet"
            )
        if row:
            yield number, row


def _fill_in(grid: Grid, formulas: list[tuple[int, int]], sheet: Any, stale: bool) -> None:
    """Replace formulas by their stored results.

    Programs that write formulas without computing them store nothing, or 0 for all of them
    and a request to recompute.
    """
    wanted, results = set(formulas), {}
    for number, row in _rows(sheet, grid.source):
        for column, cell in enumerate(row):
            if (number, column) in wanted:
                empty_text = cell.value is None and cell.data_type == "str"
                results[number, column] = "" if empty_text else _value(cell)
    placeholders = stale and all(value == 0 for value in results.values())
    for (number, column), value in results.items():
        if value is None or placeholders:
            value = Uncomputed(grid.rows[number][column])
        grid.rows[number][column] = value.strip() if type(value) is str else value
    grid.rows = {n: row for n, row in grid.rows.items() if any(cell != "" for cell in row)}


def _value(cell: Any) -> Any:
    from openpyxl.utils.datetime import to_excel

    value = cell.value
    if isinstance(value, datetime):
        codes = re.sub(r'\[.*?\]|".*?"|\\.', "", cell.number_format)  # not [Red], nor "days"
        days = to_excel(value, cell.parent.parent.epoch)
        if not re.search("[dy]", codes, re.IGNORECASE) and abs(days) < 3650:
            return timedelta(days=days)  # negative, or 24 hours or more, shown as h:mm
    if type(value) is int and re.fullmatch("00+", cell.number_format):  # 7, shown as 007
        return f"{value:0{len(cell.number_format)}d}"
    return value
