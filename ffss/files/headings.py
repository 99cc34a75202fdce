"""What a heading says: its unit, as in "Saw (min/pc)", and the role that its words suggest."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from .cells import TIMES, text

QUANTITY = ("quantity", "qty", "order quantity", "order qty", "pieces", "pcs", "units", "menge",
            "stückzahl", "stück", "anzahl", "cantidad", "quantité", "数量", "qty ordered",
            "quantity ordered", "number of pieces", "no of pieces", "demand", "lot size",
            "order size", "amount", "batch size")  # fmt: skip
_TAG = r"s?( ?(id|no|nr|num|number|name|code|ref|[ij]))?"
WORDS = {
    # These have one meaning wherever they stand.
    "order": r"(orders?|jobs?|work order)( (id|no|nr|number|name))?|id|no|nr|number|name",
    "due": r"due( (dates?|time|by|at))?|duedate|deadline",
    "release": r"release( date| time|d)?|ready( time)?|arrival|earliest start",
    "weight": r"weights?",
    "machines": r"machines?|machine count|(number|no) of machines",
    "setup": r"setups?|set up|setup times?|set up time|changeover",
    "total": r"((grand|sub|row) ?)?totals?( (hours|time|work|processing|processing time))?"
    r"|sum|summe|suma|somme|gesamt|totaal|totale|итого|合计|合計|σ|∑",
    # These are guesses, which an option overrules.
    "like order": r"((\w+ )?(order|job)|[wmps]o|auftrag|pedido|orden|commande|trabajo|订单|工件)"
    + _TAG,
    "like due": r"(?!.*(qty|quantity|amount))(.* )?(due|deadlines?)\b.*|d ?\(?[dij]\)?"
    r"|(liefer)?termin|fällig.*|échéance|fecha de entrega|交货?期|納期",
    "like release": r"(release|arrival|ready) (dates?|times?|at|day|\(.*)( .*)?|r ?\(?[ij]\)?"
    r"|available (from|at)|earliest start .*|not before|freigabe",
    "like weight": r"(priority|tardiness|job|order) weight|weight \(?w ?[ij]?\)?|w ?\(?[ij]\)?",
    "like machines": r"(.* )?(machines|maschinen|m[aá]quinas|servers|workers|operators|resources)"
    r"( .*)?|capacity|count|parallel|n ?machines|machine (qty|quantity|count)|机器数量?",
    "like setup": r"(set ?ups?|change ?overs?)( times?)?( \(.*\)| per \w+)?|rüst(zeit|en)",
    "like batch": r"(transfer )?batch time|transfer batch( size| qty)?",
    "delivery": r".*(deliver|ship|requir|request|promis|need|target|liefer|entrega).*",
    "product": rf"(part|product|item|article|task|lot|sku){_TAG}",
    "station": rf"((work ?)?station|stage|work ?cent(er|re)|wc|department|工序){_TAG}",
    "machine": rf"(machine|m/c|resource|maschine|m[aá]quina|机器){_TAG}",
    "step": rf"((op|operation) )?(operation|op|step|process|seq|sequence|position|task){_TAG}",
    "time": r"((proc|process|processing|run|running|operation|op|machining|cycle|unit|std|standard)"
    r" ?)?(times?|duration|hours|hrs|minutes|mins?|seconds|days)|p ?(t|ij|j)?|processing|run"
    r"|dauer|zeit",
    "about time": r".*\b(times?|duration|processing)\b.*|[pt] ?(\d+ ?[ij]|[ij]? ?\d*)",
    "time of day": r"((due|delivery|ship|release|ready|start) )?time( of day| due)?",
    # One station or order, as opposed to a column of their names.
    "a station": r"(m|s|mc|m/c|ws|wc|op) ?\d+|(machine|(work ?)?station|stage|work ?cent(er|re)"
    r"|operation|process|step|maschine|m[aá]quina) ?(\d+|\b[a-z]|\b[ivx]+)\b.*"
    r"|(saw|cut|drill|mill|turn|lathe|grind|sand|polish|paint|weld|assembl[ey]?|pack|print|bind"
    r"|sew|wash|dry|press|bend|coat|test|inspect|finish|mix|bak|plan|shap|stamp|fabricat|machin"
    r"|oil|glue?|wrap|varnish|lacquer|trim|fold|punch|deburr|solder|clean|cast|dye|label|cnc"
    r"|laser|prep|qc|etch|anneal|harden|laminate?|rinse?|mou?ld|weave?|knit|shear|forge?|bore?)"
    r"([bdgnpt]?ing|ion|aging)?|sägen|fräsen|bohren|drehen|schleifen|schweissen|lackieren|montage",
    "an order": r"(j|wo|po|so) ?\d+|(job|order|part|product|item|lot|auftrag) ?(\d+|\b\w)",
    # Numbers that are no processing times: those that follow from them, and all others.
    "result": r"(total|sum)\b.*|.* (total|sum)|(start|end|completion|lead|flow|wait|waiting|idle"
    r"|queue)( times?)?|finish time|average|avg|mean|slack|tardiness|late(ness)?|delay|makespan",
    "start": r"(.* )?(start|started|begin|beginn?ing|beginn)\d*\b.*|.* in",
    "end": r"(.* )?(ende?|finish|finished|complete|completed|completion|done|stop)\d*\b.*|.* out",
    "attribute": r"(.* )?(id|no|nr|num|number|code|ref|sku|index|name|qty|quantity|amount|price"
    r"|cost|value|revenue|profit|margin|penalty|priority|prio|rank|customer|client|size|width"
    r"|length|height|thickness|diameter|volume|year|month|week|date|status|type|family|group"
    r"|class|category|zip|postcode|phone|rev|revision|version|kg|mm|eur|usd)( \(.*\))?"
    r"|(unnamed|qty|quantity|price|cost|weight|priority|no of|number of)\b.*"
    r"|.*[(\[](kg|g|t|lbs?|mm|cm|m2|m3|l|%|[€$£¥]|eur|usd|gbp)[)\]]"
    r"|line|pos|position|seq|sequence|row|plant|material|colou?r|batch|preis|kunde|priorität",
}
WORDS["order names"] = "|".join(WORDS[kind] for kind in ("order", "like order", "product"))
WORDS["station names"] = "|".join(WORDS[kind] for kind in ("station", "machine", "step"))
WORDS["attribute"] = "|".join([WORDS["attribute"], WORDS["order names"], *QUANTITY])
WORDS["result"] += "|" + WORDS["total"]
_PATTERNS = {kind: re.compile(words) for kind, words in WORDS.items()}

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


def parse_unit(words: str) -> Unit | None:
    """Return the unit that some words name, or None if they are more than a unit."""
    words = " ".join(re.sub(r"[._()\[\]]", " ", words).casefold().split())
    words = re.sub(r"^(time,? )?(in )?((working|work|decimal) )?", "", words)
    words = re.sub(rf"{_PER}(order|job|lot)$", "", words)
    words = re.sub(r"(^| )each$", "/piece", words)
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
    name, inside = heading, Unit()
    for brackets in _BRACKETS.finditer(heading):
        if unit := parse_unit(brackets[1]):
            rest = heading[: brackets.start()].rstrip() + heading[brackets.end() :]
            name, inside = rest.strip() or heading, unit
    name, after = _split_last_words(name)
    named = _ANYWHERE.search(name)  # "Minutes on the saw"
    time = inside.time or after.time or (TIMES[named[1].casefold()] if named else None)
    return name, Unit(time, inside.per or after.per, inside.pieces or after.pieces)


def _split_last_words(heading: str) -> tuple[str, Unit]:
    for start, end in [(0, 0), *(gap.span() for gap in _BREAK.finditer(heading))]:
        name, gap, words = heading[:start], heading[start:end], heading[end:]
        unit = parse_unit(words)
        is_name = _WEAK.fullmatch(words) and not (gap.strip() in (",", "/") and words.islower())
        is_name = is_name or (unit == Unit(pieces=True) and "batch" not in name.casefold())
        if unit is None or is_name or words.casefold().startswith("time") or heading == "h":
            continue  # "Line D", "Wash parts", or one of the stations a, b, c, ...
        return name or heading, unit
    return heading, Unit()


@lru_cache(maxsize=500_000)  # the name in each row is looked at several times
def plain(heading: str) -> str:
    """Return a heading's label: its words without unit, case, stray spaces and punctuation."""
    name = split_unit(heading)[0]
    label = re.sub(r"(?<=[a-z])(?=(Date|Time|ID|Id|No|Number|Name|Batch)$)", " ", name)
    return fold(re.sub(r"[-_.:#*\"]", " ", fold(label)))


def fold(words: str) -> str:
    """Return words in a form in which letter case, spaces and Unicode forms do not matter."""
    return " ".join(unicodedata.normalize("NFKC", words).casefold().split())


def stem(label: str) -> str:
    """Return a label without its number or letter in a series such as M1, M2."""
    return re.sub(r"\d+|\b([a-z]|[iv]+)$", "", label).strip()


def says(cell: object, *kinds: str) -> bool:
    """Tell whether a cell's label is among the `WORDS` of any of these kinds."""
    label = plain(text(cell))
    return any(_PATTERNS[kind].fullmatch(label) for kind in kinds)
