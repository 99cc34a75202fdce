"""A calendar from the words of `--start`, `--hours` and `--days-off`."""

import datetime as dt
import re
from collections.abc import Iterable

from ..model.calendar import ALWAYS, DAY, Calendar, Shift
from ..model.errors import InputError
from .dates import EXAMPLE, moment, possible_orders, readings

_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_GROUPS = {"daily": "mon-sun", "weekdays": "mon-fri", "weekends": "sat-sun"}
_CLOCK = r"(\d\d?)(?:[:.]([0-5]\d))? ?(?:([ap])m)?"
_PART = re.compile(rf"[ ,;:&]*(?:{_CLOCK}-{_CLOCK}|([a-z]{{2,}})(?:-([a-z]{{2,}}))?)[ ,;]*")


def make_calendar(
    start: str | dt.date | None,
    hours: str | None,
    days_off: str | Iterable[str | dt.date] | None,
    date_order: str | None,
) -> Calendar | None:
    """The calendar that these options describe, if any is given."""
    if not start:
        if hours or days_off:
            raise InputError(
                '--hours and --days-off need --start, such as --start "2027-03-03 08:00"'
            )
        return None
    begin = moment(_date("--start", start, dt.date.today(), date_order))
    if isinstance(days_off, str):
        days_off = re.split(r"[;,](?! ?\d{4} ?(?:[;,]|\.\.|$))", days_off)  # not in "March 9, 2027"
    elif not isinstance(days_off, Iterable):
        days_off = [days_off] if days_off else []
    off: set[dt.date] = set()
    for given in filter(lambda day: str(day).strip(), days_off):
        ends = re.split(r"\.\.| to ", given, maxsplit=1) if isinstance(given, str) else [given]
        first, last = (
            moment(_date("--days-off", end, begin.date(), date_order))
            for end in (ends[0], ends[-1])
        )
        if not 0 <= (last - first).days <= 366 or first.time() != dt.time():
            raise InputError(
                f"--days-off: found {given!r:.60}; write whole days, or a range of up to a year "
                "such as 2027-12-24..2027-12-31"
            )
        off.update(first.date() + dt.timedelta(k) for k in range((last - first).days + 1))
    return Calendar(begin, _shifts(str(hours or "always")), tuple(sorted(off)))


def _date(option: str, given: object, near: dt.date, date_order: str | None) -> dt.date:
    found = readings(given, near)
    orders = [date_order] if date_order in found else possible_orders([str(given).strip()], [found])
    if len(orders) != 1:
        problem = "in which day and month could be swapped" if orders else "which is not a date"
        raise InputError(f"{option}: found {str(given).strip()!r:.60}, {problem}; {EXAMPLE}")
    if not 1900 <= found[orders[0]].year < 9000:
        raise InputError(f"{option}: found {given!r:.60}, whose year is out of range; {EXAMPLE}")
    return found[orders[0]]


def _shifts(hours: str) -> tuple[Shift, ...]:
    """Read "Mon-Thu 08:00-12:00,13:00-17:00; Fri 8-13": days, and then their hours."""
    words = re.sub(r" ?(?:[-–—]|\bto\b) ?", "-", " ".join(hours.casefold().split()))
    if words in ("always", "24/7", ""):
        return ALWAYS
    words = re.sub("|".join(_GROUPS), lambda group: _GROUPS[group[0]], words)
    groups: list[tuple[list[int], list[tuple[int, int]]]] = [([], [])]
    position = 0
    while position < len(words):
        part = _PART.match(words, position)
        if part is None:
            raise _unreadable(words[position:])
        if part[7] and (groups[-1][1] or words[:position].rstrip().endswith(";")):
            groups.append(([], []))
        if part[7]:
            first, last = _weekday(part[7]), _weekday(part[8] or part[7])
            groups[-1][0].extend((first + k) % 7 for k in range((last - first) % 7 + 1))
        else:
            groups[-1][1].append(_span(part))
        position = part.end()
    if len(groups) > 1 and not groups[0][0]:  # the hours come before their days
        raise _unreadable(hours)
    return tuple(
        Shift(day, begin, end)
        for days, spans in groups
        for day in days or range(7)
        for begin, end in spans or [(0, DAY)]
    )


def _weekday(word: str) -> int:
    for day, name in enumerate(_WEEK):
        if name.startswith(word):
            return day
    raise _unreadable(word)


def _span(part: re.Match[str]) -> tuple[int, int]:
    times = []
    for hour, minute, half in part.groups()[:3], part.groups()[3:6]:
        hours = int(hour) % 12 + (12 if half == "p" else 0) if half else int(hour)
        times.append(hours * 3600 + int(minute or 0) * 60)
    begin, end = times
    # "9-5" is an office day to its writer, but would be a shift of twenty hours.
    unsure = end < begin <= 12 * 3600 and not (part[6] or part[4].startswith("0"))
    if begin >= DAY or end > DAY or unsure or (part[6] and not part[3]):
        raise _unreadable(part[0])
    return begin, end if end > begin else end + DAY


def _unreadable(words: str) -> InputError:
    return InputError(
        f"--hours: cannot read {words.strip(' ,;')!r:.60}; write days, and then hours by the "
        '24-hour clock, such as "Mon-Fri 08:00-12:00,13:00-17:00; Sat 08:00-12:00"'
    )
