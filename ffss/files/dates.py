"""Calendar dates, as people write them. A `date` is a whole day, and a `datetime` a moment."""

import datetime as dt
import re
from contextlib import suppress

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
    r"(?:[.,]\d+)?)?)?\s*(?:(?P<half>[ap])\.?m\.?|uhr|h)?\s*(?P<zone>z|utc|[+-]\d\d:?(?:\d\d)?)?$"
)
EXAMPLE = "write a date such as 2027-03-09 or 2027-03-09 14:30"


def readings(cell: object, near: dt.date) -> dict[str, dt.date]:
    """What a cell means under each of the `ORDERS` that it allows; empty if it is no date.

    A year that is missing or has two digits is taken to be close to `near`.
    """
    if isinstance(cell, dt.datetime):  # a spreadsheet's whole day is its midnight
        moment = dt.datetime.combine(cell.date(), cell.time())
        return dict.fromkeys(ORDERS, moment.date() if moment.time() == dt.time() else moment)
    if isinstance(cell, dt.date):
        return dict.fromkeys(ORDERS, cell)
    written = " ".join(str(cell).casefold().split())
    clock = _TIME.search(written)
    days = _days(_WEEKDAY.sub("", written[: clock.start()] if clock else written), near)
    if not clock:
        return days
    hour, minute, second = (int(clock[part] or 0) for part in ("hour", "minute", "second"))
    if max(minute, second) > 59 or (hour, minute, second) > (
        (12, 59, 59) if clock["half"] else (24, 0, 0)
    ):
        return {}
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    since = dt.timedelta(hours=hour, minutes=minute, seconds=second)
    with suppress(OverflowError):
        return {order: dt.datetime.combine(day, dt.time()) + since for order, day in days.items()}
    return {}


def has_zone(cell: object) -> bool:
    """Whether a date names a time zone, which `readings` leaves aside."""
    if isinstance(cell, dt.datetime):
        return cell.tzinfo is not None
    clock = _TIME.search(str(cell).casefold())
    return bool(clock and clock["zone"])


def _days(written: str, near: dt.date) -> dict[str, dt.date]:
    written = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\b(of|de)\b|[年月日]", " ", written)
    parts = re.findall(r"\d+|[^\W\d]+", written)
    if len(parts) == 1 and re.fullmatch(r"\d{8}", parts[0]):
        digits = parts[0]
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
    if "y" not in parts:
        year = near.year + round((near.month - month) / 12)
    else:
        year = int(parts["y"])
        if len(parts["y"]) == 2:
            year += 100 * round((near.year - year) / 100)
    return dt.date(year, month, day)


def possible_orders(written: list[str], found: list[dict[str, dt.date]]) -> list[str]:
    """The orders that fit all dates. Of those that give the same dates, only the first is kept."""
    fitting = [order for order in ORDERS if all(order in days for days in found)]
    if "dmy" in fitting and all(
        "." in cell[:3] for cell, days in zip(written, found) if len(set(days.values())) > 1
    ):
        return ["dmy"]  # nobody puts the month first between dots
    distinct = {tuple(days[order] for days in found): order for order in reversed(fitting)}
    return [order for order in fitting if order in distinct.values()]


def moment(day: dt.date, ending: bool = False) -> dt.datetime:
    """A moment as it is, and a whole day as its beginning or its end."""
    if isinstance(day, dt.datetime):
        return day
    midnight = dt.datetime.combine(day, dt.time())
    return midnight + dt.timedelta(days=1) if ending and day < dt.date.max else midnight
