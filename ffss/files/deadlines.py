"""The calendar dates among a table's due dates and releases."""

import datetime as dt
import re

from ..model.calendar import Calendar
from .cells import is_date, is_number
from .dates import EXAMPLE, ORDERS, has_zone, possible_orders, readings
from .table import Cell, Table

EXCEL_EPOCH = dt.datetime(1899, 12, 30)
START = 'give the start of the plan, as in --start "2027-03-03 08:00"'


def find_dates(table: Table, calendar: Calendar | None, order: str | None) -> dict[Cell, dt.date]:
    """The date of each due or release cell that holds one. All must put day and month alike."""
    if calendar is None:
        _refuse_dates(table)
        return {}
    columns = [table.roles[role] for role in ("due", "release") if role in table.roles]
    found: dict[Cell, dict[str, dt.date]] = {}
    for cell in (cell for column in columns for cell in column.cells if cell.filled):
        days = _readings(cell, calendar.start)
        if days:
            found[cell] = days
        elif is_date(cell.value) or re.fullmatch(r"(19|20)\d{6}", cell.text):
            raise table.wrong(cell, f"which is not a valid date; {EXAMPLE}")
        elif not is_number(cell.value):
            raise table.wrong(cell, f"which is neither a date nor a number of hours; {EXAMPLE}")
    if not found:
        return {}
    order = order or _named_order([column.heading.text for column in columns])
    order = order or _settle_order(table, found)
    for cell, days in found.items():
        if order not in days:
            raise table.wrong(cell, f"which is no date with {ORDERS[order]}; {EXAMPLE}")
    dates = {cell: days[order] for cell, days in found.items()}

    for cell, days in found.items():  # one example, if the order or the year was a choice
        if len(set(days.values())) > 1 or str(dates[cell].year) not in cell.text:
            example = f"The date {cell.text!r} is read as {dates[cell]:%d %B %Y}"
            table.notices.append(f"{example}, and the others alike.")
            break
    if any(has_zone(cell.value) for cell in found):
        table.notices.append("Time zones are left aside: each time is read as the local time.")
    return dates


def _refuse_dates(table: Table) -> None:
    """Dates mean nothing without a start. Under an unusual heading, they can be left aside."""
    for role in "due", "release":
        column = table.roles.get(role)
        dates = [cell for cell in column.cells if is_date(cell.value)] if column else []
        if column and dates and column.guessed:
            table.notices.append(
                f"Ignored the dates in {column}. To use them as {role} dates, {START}."
            )
            del table.roles[role]
        elif dates:
            raise table.wrong(dates[0], f"a calendar date; {START}, or write hours from the start")


def _readings(cell: Cell, start: dt.datetime) -> dict[str, dt.date]:
    if is_date(cell.value) or re.fullmatch(r"\d{8}( .*)?", cell.text):
        return readings(cell.value if isinstance(cell.value, dt.date) else cell.text, start.date())
    if re.fullmatch(r"\d{5}([.,]\d+)?", cell.text):  # a spreadsheet's date that lost its format
        seconds = round(float(cell.text.replace(",", ".")) * 86_400)
        moment = EXCEL_EPOCH + dt.timedelta(seconds=seconds)
        if abs(moment - start).days < 3650:
            return readings(moment, start.date())
    if re.search(r"\d.*[^\W\d]{3}.*\d|^[^\W\d]{3}", cell.text):  # a month in another language
        return readings(cell.text, start.date())
    return {}


def _named_order(headings: list[str]) -> str | None:
    """The order in a heading such as "Due (dd/mm/yyyy)"."""
    named = re.search(r"\b([dmy])\1*[-/.]([dmy])\2*[-/.]([dmy])\3*\b", " ".join(headings).lower())
    return "".join(named.groups()) if named and "".join(named.groups()) in ORDERS else None


def _settle_order(table: Table, found: dict[Cell, dict[str, dt.date]]) -> str:
    orders = possible_orders([cell.text for cell in found], list(found.values()))
    if len(orders) > 1:
        first, second = orders[:2]
        cell, days = next((c, days) for c, days in found.items() if days[first] != days[second])
        raise table.wrong(
            cell, f"which could be {days[first]:%d %B %Y} or {days[second]:%d %B %Y}, and no other "
            f"date settles it; pass --date-order {first} or --date-order {second}",
        )  # fmt: skip
    # If none fits all, the dates that break the most common order are the wrong ones.
    return (
        orders[0]
        if orders
        else max(ORDERS, key=lambda o: sum(o in days for days in found.values()))
    )
