"""Calendar dates, as people write them. A `date` is a whole day, and a `datetime` a moment."""

import datetime as dt
import re
from contextlib import suppress

from .cells import is_date, is_number
from .table import Cell, Table

ORDERS = {"dmy": "the day first", "mdy": "the month first", "ymd": "the year first"}
_NAMES = (  # English, German, French and Spanish
    "january januar janvier enero ene",
    "february februar février febrero",
    "march märz mär mrz mars marzo",
    "april avril abril abr",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto ago",
    "september sept septembre septiembre",
    "october oktober okt octobre octubre",
    "november novembre noviembre",
    "december dezember dez décembre diciembre dic",
)
_MONTHS = {name: k for k, names in enumerate(_NAMES, 1) for name in [names[:3], *names.split()]}
_WEEKDAY = re.compile(
    r"\b((mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|mo|di|mi|do|fr|sa|so)\b"
)
_TIME = re.compile(
    r"(?:t|\s+(?:at\s+)?)(?P<hour>\d\d?)(?=:|\s*[ap]\.?m)(?::(?P<minute>\d\d)(?::(?P<second>\d\d)"
    r"(?:[.,]\d+)?)?)?\s*(?:(?P<half>[ap])\.?m\.?|uhr|h)?\s*(?:z|utc|[+-]\d\d:?(?:\d\d)?)?$"
)
EXAMPLE = "write a date such as 2027-03-09 or 2027-03-09 14:30"
START = 'give the start of the plan, as in --start "2027-03-03 08:00"'
EXCEL_EPOCH = dt.datetime(1899, 12, 30)


def readings(cell: object, near: dt.date) -> dict[str, dt.date]:
    """Return the dates that a cell could mean, by the order of day, month and year.

    Parameters
    ----------
    near
        A year that is missing, or has two digits, is taken to be close to this date.
    """
    if isinstance(cell, dt.datetime):  # a spreadsheet's whole day is its midnight
        day, time = cell.date(), cell.time()
        cell = day if time == dt.time() else dt.datetime.combine(day, time)
    if isinstance(cell, dt.date):
        return dict.fromkeys(ORDERS, cell)
    written = " ".join(str(cell).casefold().split())
    clock = _TIME.search(written)
    days = _days(_WEEKDAY.sub("", written[: clock.start()] if clock else written), near)
    if not clock:
        return days
    hour, minute, second = (int(clock[part] or 0) for part in ("hour", "minute", "second"))
    latest = (12, 59, 59) if clock["half"] else (24, 0, 0)
    if max(minute, second) > 59 or (hour, minute, second) > latest:
        return {}
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    since = dt.timedelta(hours=hour, minutes=minute, seconds=second)
    with suppress(OverflowError):
        return {order: dt.datetime.combine(day, dt.time()) + since for order, day in days.items()}
    return {}


def time_of_day(cell: Cell) -> dt.time | None:
    """Return the time in a cell such as 14:30, 2:30 PM or 14h30, if it holds one."""
    written = re.sub(r"(?i)h(?=\d\d$)|\.(?=\d\d ?(uhr|h|[ap]m)$)", ":", cell.text)
    found = readings(f"2000-01-01 {written}", dt.date.min).get("ymd")
    return found.time() if isinstance(found, dt.datetime) else None


def _days(written: str, near: dt.date) -> dict[str, dt.date]:
    written = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\b(of|de)\b|[年月日]", " ", written)
    parts = re.findall(r"\d+|[^\W\d]+", written)
    if len(parts) == 1 and re.fullmatch(r"\d{8}", digits := parts[0]):
        year_first = _days(f"{digits[:4]}-{digits[4:6]}-{digits[6:]}", near)
        if year_first and digits[:2] in ("19", "20"):
            return year_first
        year_last = _days(f"{digits[:2]}/{digits[2:4]}/{digits[4:]}", near)
        return year_last if digits[4:6] == "20" else {}
    words = [part for part in parts if not part.isdecimal()]
    if len(parts) not in (2, 3) or len(words) > 1 or (words and words[0] not in _MONTHS):
        return {}
    days = {}
    for order in ORDERS if len(parts) == 3 else ("dmy", "mdy"):
        with suppress(ValueError):
            days[order] = _day(dict(zip(order, parts)), near)
    if "ymd" in days and len(days) > 1:  # 27-03-09 may begin or end with its year
        distances = {order: abs((day - near).days) for order, day in days.items()}
        if distances["ymd"] > 366:
            del days["ymd"]
        else:
            days = {order: day for order, day in days.items() if distances[order] < 3660}
    is_plain = (words or len(parts[0]) == 4) and len(set(days.values())) == 1
    return dict.fromkeys(ORDERS, days.popitem()[1]) if is_plain else days


def _day(parts: dict[str, str], near: dt.date) -> dt.date:
    month, day = _MONTHS.get(parts["m"]) or int(parts["m"]), int(parts["d"])
    if len(parts["d"]) > 2 or len(parts.get("y", "00")) not in (2, 4):
        raise ValueError("no day or no year")
    year = int(parts.get("y", near.year + round((near.month - month) / 12)))
    if len(parts.get("y", "")) == 2:
        year += 100 * round((near.year - year) / 100)
    return dt.date(year, month, day)


def possible_orders(written: list[str], found: list[dict[str, dt.date]]) -> list[str]:
    """Return the orders of day, month and year that fit all dates.

    Of several orders that give the same dates, only the first is kept.
    """
    fitting = [order for order in ORDERS if all(order in days for days in found)]
    open_ones = [cell for cell, days in zip(written, found) if len(set(days.values())) > 1]
    if "dmy" in fitting and all("." in cell[:3] for cell in open_ones):
        return ["dmy"]  # nobody puts the month first between dots
    distinct = {tuple(days[order] for days in found): order for order in reversed(fitting)}
    return [order for order in fitting if order in distinct.values()]


def moment(day: dt.date, ending: bool = False) -> dt.datetime:
    """Return the beginning of a day, or its end. A moment is returned as it is."""
    if isinstance(day, dt.datetime):
        return day
    midnight = dt.datetime.combine(day, dt.time())
    return midnight + dt.timedelta(days=1) if ending and day < dt.date.max else midnight


def find_dates(table: Table, start: dt.datetime | None, order: str | None) -> dict[Cell, dt.date]:
    """Return the date in each due or release cell that holds one.

    All cells must put the day and the month in the same order.
    """
    columns = [table.roles[role] for role in ("due", "release") if role in table.roles]
    found: dict[Cell, dict[str, dt.date]] = {}
    for cell in (cell for column in columns for cell in column.cells if cell.filled):
        if start is None:
            if is_date(cell.value):
                raise table.wrong(cell, f"a calendar date; write hours from the start, or {START}")
        elif days := _cell_readings(cell, start):
            found[cell] = days
        elif is_date(cell.value) or re.fullmatch(r"(19|20)\d{6}", cell.text):
            raise table.wrong(cell, f"which is not a valid date; {EXAMPLE}")
        elif not is_number(cell.value):
            raise table.wrong(cell, f"which is neither a date nor a number of hours; {EXAMPLE}")
    _repair_swapped(table, found, order)
    headings = " ".join(column.heading.text for column in columns).lower()  # "Due (dd/mm/yyyy)"
    named = re.search(r"\b([dmy])\1*[-/.]([dmy])\2*[-/.]([dmy])\3*\b", headings)
    if not order and named and "".join(named.groups()) in ORDERS:
        order = "".join(named.groups())
    orders = [order] if order else possible_orders([c.text for c in found], list(found.values()))
    for cell, days in found.items() if len(orders) > 1 else []:
        a, b = orders[:2]
        if days[a] != days[b]:
            problem = f"which could be {days[a]:%d %B %Y} or {days[b]:%d %B %Y}, and no other date"
            raise table.wrong(cell, f"{problem} tells: --date-order {a} or --date-order {b}")
    # If none fits all, the dates that break the most common order are the wrong ones.
    order = max(orders or ORDERS, key=lambda order: sum(order in days for days in found.values()))
    for cell, days in found.items():
        if order not in days:
            raise table.wrong(cell, f"which is no date with {ORDERS[order]}; {EXAMPLE}")
    dates = {cell: days[order] for cell, days in found.items()}

    for cell, days in found.items():  # one example, if the order or the year was a choice
        if len(set(days.values())) > 1 or str(dates[cell].year) not in cell.text:
            table.note(f"{cell.text!r} is read as {dates[cell]:%d %B %Y}, and other dates alike.")
            break
    for column in columns:
        clocks = table.roles.get(f"{column.role}-time")
        for cell, clock in zip(column.cells, clocks.cells if clocks else []):
            if cell in dates and clock.filled:
                if (time := time_of_day(clock)) is None:
                    raise table.wrong(clock, "which is no time of day; write one such as 14:30")
                dates[cell] = dt.datetime.combine(dates[cell], time)
    return dates


def _cell_readings(cell: Cell, start: dt.datetime) -> dict[str, dt.date]:
    if is_date(cell.value) or re.fullmatch(r"\d{8}( .*)?", cell.text):
        return readings(cell.value if isinstance(cell.value, dt.date) else cell.text, start.date())
    if re.fullmatch(r"\d{5}([.,]\d+)?", cell.text):  # a spreadsheet's date that lost its format
        seconds = round(float(cell.text.replace(",", ".")) * 86_400)
        serial = EXCEL_EPOCH + dt.timedelta(seconds=seconds)
        if abs(serial - start).days < 3650:
            return readings(serial, start.date())
    has_month = re.search(r"\d.*[^\W\d]{3}.*\d|^[^\W\d]{3}", cell.text)  # in another language
    return readings(cell.text, start.date()) if has_month else {}


def _repair_swapped(table: Table, found: dict[Cell, dict[str, dt.date]], order: str | None) -> None:
    """Find the dates whose day and month a spreadsheet has swapped, and swap them back on request.

    It converts 02/03/2027 in its own order, and leaves 15/03/2027 as text if that does not fit.
    """
    texts = [cell for cell, days in found.items() if len(days) == 1]
    converted = {cell: days["ymd"] for cell, days in found.items() if len(days) == len(ORDERS)}
    could_swap = all(day.day <= 12 for day in converted.values())
    if not (texts and converted and could_swap) or len(texts) + len(converted) < len(found):
        return
    swapped = {cell: day.replace(month=day.day, day=day.month) for cell, day in converted.items()}
    ((written, near),) = found[texts[0]].items()
    before = sum(abs(day.toordinal() - near.toordinal()) for day in converted.values())
    after = sum(abs(day.toordinal() - near.toordinal()) for day in swapped.values())
    cause = "is still text, so a spreadsheet may have swapped day and month in the other dates"
    if after < before and not order:
        raise table.wrong(texts[0], f"which {cause}; to swap them back: --date-order {written}")
    found |= {cell: dict.fromkeys(ORDERS, day) for cell, day in swapped.items() if after < before}
    outcome = "swapped back" if after < before else "read as they stand"
    table.note(f"{texts[0].text!r} {cause}. They are {outcome}.", serious=True)
