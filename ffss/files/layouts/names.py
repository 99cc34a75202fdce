"""Which column of a table names its rows."""

import re
from itertools import pairwise, takewhile

from ..cells import is_number
from ..table import Column
from ..words import ORDER, ORDER_TOO, PRODUCT, ROLES, TIME, names_stations
from .sheet import Sheet, counts_up


def name_column(sheet: Sheet) -> int | None:
    """The column with the most telling heading, or else the first that looks like names."""
    columns = sheet.columns(sheet.rows[:1000])
    worded = [column for column in columns if not column.holds_numbers()]
    spanning = [left for left, right in pairwise(columns[1:]) if not right.label]  # "Job" over 1, 2
    choices = [c for c in columns if ORDER_TOO.fullmatch(c.label) and c not in spanning]
    choices += [c for c in columns if PRODUCT.fullmatch(c.label) and c not in spanning]
    if not any(TIME.fullmatch(column.label) for column in columns):  # else rows are operations
        choices += [c for c in worded + columns[:1] if names_stations(c.label) and c in columns[:2]]
    choices += [column for column in worded + columns if column.label in ORDER]

    ids = columns[:1] if _holds_ids(columns) else []
    leading = [
        c for c in takewhile(worded.__contains__, columns[len(ids) :]) if not c.holds_dates()
    ]
    choices += [c for c in leading if len({cell.text for cell in c.cells}) == len(c.cells)]
    choices += ids + leading + [column for column in worded if not column.label]
    return columns.index(choices[0]) if choices else None


def _holds_ids(columns: list[Column]) -> bool:
    """Whether a first column of numbers names the rows, and is not the first station."""
    first = columns[0]
    values = [cell.text for cell in first.cells if is_number(cell.value)]
    if not first.holds_numbers() or any(first.label in words for words in ROLES.values()):
        return False
    if first.label in ("", "index", "unnamed 0"):
        return True
    stems = {re.sub(r"\d+|\b\w$", "", column.label) for column in columns[:2]}
    if len(stems) == 1 or not all(value.isdecimal() for value in values):  # M1 beside M2
        return False
    rising = all(int(a) < int(b) for a, b in pairwise(values))
    return counts_up(values) or (rising and len(values[0]) > 2)
