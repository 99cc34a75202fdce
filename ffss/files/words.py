"""The words by which headings and labels are recognised. All apply to `plain` text."""

import re
import unicodedata
from functools import lru_cache

from ..model.shop import MAX_ORDERS
from .grid import text
from .units import split_unit

# These have one meaning wherever they stand.
ORDER = {
    f"{noun} {tag}".strip()
    for noun in ("order", "orders", "job", "jobs", "work order", "")
    for tag in ("", "id", "no", "nr", "number", "name")
} - {""}
ROLES = {
    "due": {"due", "due date", "duedate", "due dates", "due time", "due by", "due at", "deadline"},
    "release": {"release", "release date", "release time", "released", "ready", "ready time",
                "arrival", "earliest start"},
    "weight": {"weight", "weights"},
}  # fmt: skip
MACHINES = {"machines", "machine", "machine count", "number of machines", "no of machines"}
SETUP = {"setup", "setups", "set up", "setup time", "setup times", "set up time", "changeover"}

# These count only where the words above are missing.
_TAG = r"s?( ?(id|no|nr|num|number|name|code|ref|[ij]))?"
ORDER_TOO = re.compile(
    rf"((\w+ )?(order|job)|wo|mo|po|so|auftrag|pedido|orden|commande|trabajo|订单|工件){_TAG}"
)
PRODUCT = re.compile(rf"(part|product|item|article|task|lot|sku){_TAG}")
STATION = re.compile(rf"((work ?)?station|stage|work ?cent(er|re)|wc|department|工序){_TAG}")
MACHINE = re.compile(rf"(machine|m/c|resource|maschine|m[aá]quina|机器){_TAG}")
STEP = re.compile(
    rf"((op|operation) )?(operation|op|step|process|seq|sequence|position|task){_TAG}"
)
TIME = re.compile(
    r"((proc|process|processing|run|running|operation|op|machining|cycle|unit|std|standard) ?)?"
    r"(times?|duration|hours|hrs|minutes|mins?|seconds|days)|p ?(t|ij|j)?|processing|run|dauer|zeit"
)
MACHINES_TOO = re.compile(
    r"(.* )?(machines|maschinen|m[aá]quinas|servers|workers|operators|resources)( .*)?"
    r"|capacity|count|parallel|n ?machines|machine (qty|quantity)|机器数量?"
)
SETUP_TOO = re.compile(r"(set ?ups?|change ?overs?)( times?)?( \(.*\)| per \w+)?|rüst(zeit|en)")
ROLES_TOO = {
    "due": re.compile(
        r"(?!.*(qty|quantity|amount))(.* )?(due|deadlines?)\b.*|d ?[dij]"
        r"|(liefer)?termin|fällig.*|échéance|fecha de entrega|交货?期|納期"
    ),
    "release": re.compile(
        r"(release|arrival|ready) (dates?|times?|at|day|\(.*)( .*)?|r ?[ij]|available (from|at)"
        r"|earliest start .*|not before|freigabe"
    ),
    "weight": re.compile(r"(priority|tardiness|job|order) weight|weight \(?w ?[ij]?\)?|w ?[ij]"),
}
DUE_IF_DATES = re.compile(r".*(deliver|ship|requir|request|promis|need|target|liefer|entrega).*")
QUANTITY = ("quantity", "qty", "order quantity", "order qty", "pieces", "pcs", "units", "menge",
            "stückzahl", "stück", "anzahl", "cantidad", "quantité", "数量", "qty ordered",
            "quantity ordered", "number of pieces", "no of pieces", "demand", "lot size",
            "order size", "amount", "batch size")  # fmt: skip

# Columns of numbers that are no stations.
TOTAL = re.compile(
    r"((grand|sub|row) ?)?totals?( (hours|time|work|processing|processing time))?"
    r"|sum|summe|suma|somme|gesamt|totaal|totale|итого|合计|合計|σ|∑"
)
RESULT = re.compile(
    r"(total|sum)\b.*|.* (total|sum)|(start|end|completion|lead|flow|wait|waiting|idle|queue)"
    r"( times?)?|finish time|average|avg|mean|slack|tardiness|lateness|makespan"
)
FACT = re.compile(
    r"(.* )?(id|no|nr|num|number|code|ref|sku|index|name|qty|quantity|amount|price|cost|value"
    r"|revenue|profit|margin|penalty|priority|prio|rank|customer|client|size|width|length|height"
    r"|thickness|diameter|volume|year|month|week|date|status|type|family|group|class|category"
    r"|zip|postcode|phone|rev|revision|version|kg|mm|eur|usd)( \(.*\))?"
    r"|(unnamed|qty|quantity|price|cost|weight|priority|no of|number of)\b.*"
    r"|.*[(\[](kg|g|t|lbs?|mm|cm|m2|m3|l|%|[€$£¥]|eur|usd|gbp)[)\]]"
    r"|line|pos|position|seq|sequence|row|plant|material|colou?r|batch|preis|kunde|priorität"
)


def plain(cell: object) -> str:
    """A label without its unit, case, stray spaces and punctuation."""
    return _plain(text(cell))


@lru_cache(maxsize=MAX_ORDERS + 5_000)  # each order's name is looked at several times
def _plain(label: str) -> str:
    label = unicodedata.normalize("NFKC", split_unit(label)[0])
    label = re.sub(r"(?<=[a-z])(?=(Date|Time|ID|Id|No|Number|Name|Batch)$)", " ", label)
    return " ".join(re.sub(r"[-_.:#*\"]", " ", label).casefold().split())


def is_label(cell: str) -> bool:
    """Whether a cell is one of the words that mark a shop's table."""
    return any(plain(cell.strip()) in words for words in (ORDER, MACHINES, *ROLES.values()))


def names_orders(label: str) -> bool:
    """Whether a heading is one for the names of orders."""
    return label in ORDER or bool(ORDER_TOO.fullmatch(label) or PRODUCT.fullmatch(label))


def names_stations(label: str) -> bool:
    """Whether a heading is one for the names of stations."""
    return any(words.fullmatch(label) for words in (STATION, MACHINE, STEP))


def is_fact(label: str) -> bool:
    """Whether a heading is one for numbers that are no times, such as a price."""
    return label in QUANTITY or names_orders(label) or bool(FACT.fullmatch(label))


def is_result(label: str) -> bool:
    """Whether a heading is one for times that follow from the others, such as a total."""
    return bool(TOTAL.fullmatch(label) or RESULT.fullmatch(label))
