"""Numbers and durations, as people write them."""

import datetime as dt
import math
import re
from collections.abc import Iterable
from functools import cache
from numbers import Real

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
_SPELLINGS = {
    "seconds": "s sec secs second seconds sek sekunden seg segundos secondes 秒",
    "minutes": "m min mins minute minutes mn minuten minutos minuti мин 分 分钟 phút",
    "hours": "h hr hrs hour hours h:mm hh:mm h:mm:ss hh:mm:ss std stunden horas heures uur ч "
    "小时 時間 giờ",
    "days": "d day days tage días dias jours 天",
    "weeks": "wk wks week weeks wochen",
}
TIMES = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
EMPTY = ("", "-", "–", "—", "−", "n/a", "N/A")
_WIDE = str.maketrans("．，：－", ".,:-")  # as typed among Chinese or Japanese text
_GAP = "[ \u00a0\u202f'’]"
_PLAIN = re.compile(r"(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # a thousand and some, or one and a bit?
_GROUPED = re.compile(
    rf"[1-9]\d{{0,2}}(?P<gap>[.,]|{_GAP})\d{{3}}((?P=gap)\d{{3}})*(?P<rest>(?!(?P=gap))[.,]\d+)?"
)
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_SUFFIX = re.compile(r"(.*\d)\s*([^\W\d]+)\.?")
_HOURS_AND_MINUTES = re.compile(r"(\d+) ?h(?:rs?|ours?)? ?([0-5]?\d) ?(?:m|mins?|minutes)?")
_MONTH = "jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz]"
_DATE = re.compile(
    r"([a-z]+\.?,? )?(\d{1,4}([-/.]) ?\d\d?\3 ?\d{1,4}(?![\d.])|\d{4}年|\d{8}T|\d\d?\.\d\d?\.$)"
    rf"|\d\d?/\d\d?$|(.*\W)?\d+(st|nd|rd|th)?\W*(of )?({_MONTH})|(.*\W)?({_MONTH})\w*\W*\d",
    re.IGNORECASE,
)
UNCOMPUTED = "a formula without a result; open the workbook in a spreadsheet and save it"


class Uncomputed(str):
    """A formula whose result the file does not hold."""


def text(cell: object) -> str:
    """Return a cell as its author sees it: the number 7.0 as 7."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def is_date(cell: object) -> bool:
    """Tell whether a cell looks like a calendar date, valid or not."""
    if isinstance(cell, str):
        return len(cell) < 60 and bool(_DATE.match(cell))
    return isinstance(cell, dt.date)


def is_number(cell: object) -> bool:
    """Tell whether a cell looks like a number or a duration, valid or not."""
    if not isinstance(cell, str):
        return isinstance(cell, Real | dt.time | dt.timedelta) and type(cell) is not bool
    if cell.isdecimal() or isinstance(cell, Uncomputed):
        return True
    digits = "" if len(cell) > 100 else _split_suffix(cell.translate(_WIDE).lstrip("+-−– "))[0]
    return any(form.fullmatch(digits) for form in (_PLAIN, _GROUPED, _CLOCK))


def _split_suffix(written: str) -> tuple[str, str | None]:
    """Take "90 min" apart into "90" and "minutes"."""
    if both := _HOURS_AND_MINUTES.fullmatch(written.lower()):
        return f"{both[1]}:{both[2]:0>2}", "hours"
    suffix = _SUFFIX.fullmatch(written)
    if suffix and suffix[2].lower() in TIMES:
        return suffix[1], TIMES[suffix[2].lower()]
    return written, None


class Numbers:
    """Reads the cells of one table. Its other cells decide what `1,234` or `1.234` means."""

    def __init__(self, cells: Iterable[object], delimiter: str) -> None:
        marks = set()
        for cell in {cell for cell in cells if isinstance(cell, str) and len(cell) <= 100}:
            digits = _split_suffix(cell.lstrip("+-−"))[0]
            if _PLAIN.fullmatch(digits) and not _EITHER.fullmatch(digits):
                marks |= set(digits) & {",", "."}
        self.decimal_marks = marks or ({"."} if delimiter != ";" else set())
        self._parsed = cache(self._parse)  # a table repeats its numbers

    def read(self, cell: object, unit: str | None) -> float:
        """Return the number in a cell, or NaN if the cell is empty.

        For any other cell, a ValueError says what it holds instead.

        Parameters
        ----------
        unit
            The unit to which a time is converted; None for a plain number.
        """
        if isinstance(cell, float):
            return cell
        if isinstance(cell, Uncomputed):
            raise ValueError(UNCOMPUTED)
        if isinstance(cell, dt.timedelta):
            return _clock_time(cell.total_seconds() / 3600, unit)
        return math.nan if cell in EMPTY else self._parsed(str(cell), unit)

    def _parse(self, cell: str, unit: str | None) -> float:
        written = cell.translate(_WIDE)
        if len(written) > 100:
            raise ValueError("which is too long for a number; write a number")
        sign = -1 if written[0] in "-−–" else 1
        digits = written[1:].lstrip() if written[0] in "+-−–" else written
        digits, own_unit = _split_suffix(digits) if unit else (digits, None)
        value = self._unsigned(digits, own_unit or unit, cell)
        if unit and own_unit and own_unit != unit:
            value = value * SECONDS[own_unit] / SECONDS[unit]
        return sign * value

    def lenient(self, cell: object) -> float:
        """Return the cell's number, with 0 for one that is empty or unreadable."""
        try:
            return 0 if cell in EMPTY else self.read(cell, "hours")
        except ValueError:
            return 0

    def _unsigned(self, digits: str, unit: str | None, cell: str) -> float:
        if clock := _CLOCK.fullmatch(digits):
            hours = sum(float(part or 0) / 60**k for k, part in enumerate(clock.groups()))
            return _clock_time(hours, unit)
        if _EITHER.fullmatch(digits) and self.decimal_marks != {digits[-4]}:
            whole, part = digits[:-4], digits[-3:]
            problem = f"which could be {whole}{part} or {whole} and {part} thousandths"
            raise ValueError(f"{problem}; write {whole}{part} or {digits}0")
        if _PLAIN.fullmatch(digits):
            return float(digits.replace(",", "."))
        if grouped := _GROUPED.fullmatch(digits):
            return float(digits.replace(grouped["gap"], "").replace(",", "."))
        found = "a calendar date" if is_date(cell) else "which is not a number"
        example = f"a number of {unit}, such as 1.5" if unit else "a number, such as 2"
        raise ValueError(f"{found}; write {example}")


def _clock_time(hours: float, unit: str | None) -> float:
    if unit != "hours":  # among minutes, 1:30 may as well be a minute and a half
        raise ValueError("a clock time, where a plain number belongs; write a number")
    return hours
