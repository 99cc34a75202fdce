"""Numbers and durations, as people write them."""

import datetime as dt
import re
from collections.abc import Iterable
from typing import Any

from .grid import Uncomputed

EMPTY = ("", "-", "–", "—", "−")
UNITS = {
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours", "h:mm", "hh:mm"], "hours"),
    **dict.fromkeys(["m", "min", "mins", "minute", "minutes"], "minutes"),
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], "seconds"),
    **dict.fromkeys(["d", "day", "days"], "days"),
    **dict.fromkeys(["week", "weeks"], "weeks"),
}
_GAP = "[ \u00a0\u202f'’]"
_PLAIN = re.compile(r"(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # a thousand and some, or one and a bit?
_GROUPED = re.compile(
    rf"[1-9]\d{{0,2}}(?P<gap>[.,]|{_GAP})\d{{3}}((?P=gap)\d{{3}})*(?P<rest>(?!(?P=gap))[.,]\d+)?"
)
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_DATE = re.compile(
    rf"\d{{1,4}}([-/.])\d\d?\1\d{{2,4}}(?![\d.])|\d{{4}}-\d\d?-\d|\d.*({_MONTH})|({_MONTH}).*\d",
    re.IGNORECASE,
)
UNCOMPUTED = "a formula without a result; open the workbook in a spreadsheet and save it"
_NO_DATES = "a calendar date; times are hours from the start of the plan, such as 36 or 36:00"


class Numbers:
    """Reads the cells of one table. Its other cells decide what `1,234` or `1.234` means."""

    def __init__(self, cells: Iterable[Any], delimiter: str, unit: str) -> None:
        marks = set()
        for cell in cells:
            if isinstance(cell, str) and ("," in cell or "." in cell):
                digits = cell.lstrip("+-−").rstrip("h ")
                if _PLAIN.fullmatch(digits) and not _EITHER.fullmatch(digits):
                    marks.add("," if "," in digits else ".")
        self.decimal_marks = marks or ({"."} if delimiter != ";" else set())
        self.unit = unit

    def read(self, cell: Any, time: bool) -> float | None:
        """The cell's number, or None if it is empty. A ValueError says what the cell is instead."""
        if isinstance(cell, Uncomputed):
            raise ValueError(UNCOMPUTED)
        if isinstance(cell, dt.date):
            raise ValueError(_NO_DATES)
        if isinstance(cell, dt.time):
            cell = dt.datetime.combine(dt.date.min, cell) - dt.datetime.min
        if isinstance(cell, dt.timedelta):
            return self._hours(cell.total_seconds() / 3600, time)
        if isinstance(cell, float):
            return cell
        if cell in EMPTY:
            return None
        written = str(cell)
        if len(written) > 100:
            raise ValueError("which is too long for a number; write a number")
        sign = -1 if written[0] in "-−–" else 1
        digits = written[1:].lstrip() if written[0] in "+-−–" else written
        if time and (suffix := re.fullmatch(r"(.*\d)\s*([a-z]+)", digits, re.IGNORECASE)):
            digits = suffix[1] if UNITS.get(suffix[2].lower()) == self.unit else digits
        if clock := _CLOCK.fullmatch(digits):
            hours = sum(float(part or 0) / 60**k for k, part in enumerate(clock.groups()))
            return self._hours(sign * hours, time)
        if _EITHER.fullmatch(digits) and self.decimal_marks != {digits[-4]}:
            whole, part = digits[:-4], digits[-3:]
            raise ValueError(
                f"which could be {whole}{part} or {whole} and {part} thousandths; "
                f"write {whole}{part} or {digits}0"
            )
        if _PLAIN.fullmatch(digits):
            return sign * float(digits.replace(",", "."))
        if grouped := _GROUPED.fullmatch(digits):
            return sign * float(digits.replace(grouped["gap"], "").replace(",", "."))
        if _DATE.search(written):
            raise ValueError(_NO_DATES)
        example = f"a number of {self.unit}, such as 1.5" if time else "a number, such as 2"
        raise ValueError(f"which is not a number; write {example}")

    def _hours(self, hours: float, time: bool) -> float:
        if not time or self.unit != "hours":
            raise ValueError("a clock time, where a plain number belongs; write a number")
        return hours
