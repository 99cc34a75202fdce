"""Units, as headings spell them: "Saw (min.)", "saw_minutes", "Saw [h/pc]", "Saw (pcs/h)"."""

import re
from typing import NamedTuple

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
_PIECE = r"(?:pcs?|pce|pieces?|units?|u|items?|parts?|ea|each|qty|stk?|stück|pzas?|piezas?|件)"
_PER = r" ?(?:/|\bper\b|\bpro\b|\bje\b|\bpor\b) ?"
# Without brackets, these are more likely part of a name: "Line D", "Paint second".
_WEAK = re.compile(r"[msdMSDH]|(?i:mn|seg|std|second|day|week|wk|分|天)")
_BRACKETS = re.compile(r"[(\[（]([^()\[\]（）]*)[)\]）]")
_BREAK = re.compile(r"[\s,_/:.-]+|(?<=[a-z])(?=[A-Z])")
_ANYWHERE = re.compile(r"\b(seconds|secs|minutes|mins|hours|hrs|days|weeks)\b", re.IGNORECASE)


class Unit(NamedTuple):
    """What a column's numbers measure."""

    time: str | None = None  # one of SECONDS, if it is named
    per: int = 0  # the number of pieces that a time is for; 0 means the whole order
    pieces: bool = False  # a count of pieces or, with `time`, a rate

    def __str__(self) -> str:
        if self.pieces:
            return f"pieces per {self.time}" if self.time else "pieces"
        return f"{self.time or ''} per {self.per} pieces" if self.per else self.time or ""


def parse_unit(words: str) -> Unit | None:
    """The unit that `words` name, if that is all they do."""
    words = " ".join(re.sub(r"[._()\[\]]", " ", words).casefold().split())
    words = re.sub(r"^(time,? )?(in )?((working|work|decimal) )?", "", words)
    words = re.sub(rf"{_PER}(order|job|lot)$", "", words)
    words = re.sub(r"(^| )each$", "/piece", words) if words != "each" else "/piece"
    if words in TIMES:
        return Unit(TIMES[words])
    if re.fullmatch(_PIECE, words):
        return Unit(pieces=True)
    per_piece = re.fullmatch(rf"(\w*?){_PER}(?:([1-9]\d*) ?{_PIECE}?|{_PIECE})", words)
    if per_piece and per_piece[1] in (*TIMES, ""):
        return Unit(TIMES.get(per_piece[1]), per=int(per_piece[2] or 1))
    rate = re.fullmatch(rf"{_PIECE}{_PER}(\w+)", words)
    if rate and rate[1] in TIMES:
        return Unit(TIMES[rate[1]], pieces=True)
    return None


def split_unit(heading: str) -> tuple[str, Unit]:
    """Take "Saw per piece (min)" apart into "Saw" and its unit."""
    if len(heading) > 200:
        return heading, Unit()
    name, inside = _in_brackets(heading)
    name, after = _at_the_end(name)
    named = _ANYWHERE.search(name)  # "Minutes on the saw"
    time = inside.time or after.time or (TIMES[named[1].casefold()] if named else None)
    return name, Unit(time, inside.per or after.per, inside.pieces or after.pieces)


def _in_brackets(heading: str) -> tuple[str, Unit]:
    for brackets in reversed(list(_BRACKETS.finditer(heading))):
        if unit := parse_unit(brackets[1]):
            rest = heading[: brackets.start()].rstrip() + heading[brackets.end() :]
            return rest.strip() or heading, unit
    return heading, Unit()


def _at_the_end(heading: str) -> tuple[str, Unit]:
    for start, end in [(0, 0), *(gap.span() for gap in _BREAK.finditer(heading))]:
        name, gap, words = heading[:start], heading[start:end], heading[end:]
        unit = parse_unit(words)
        if unit is None or words.casefold().startswith("time"):
            continue
        if _WEAK.fullmatch(words) and not (gap.strip() in (",", "/") and words.islower()):
            continue
        if unit == Unit(pieces=True) and "batch" not in name.casefold():
            continue  # "Wash parts"
        if words == "h" and not name:
            continue  # one of the stations a, b, c, ...
        return name or heading, unit
    return heading, Unit()
