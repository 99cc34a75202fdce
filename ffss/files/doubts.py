"""Notes on what can be read, but looks like a mistake. Each check yields a sentence or none."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ..model.shop import Shop
from .dates import readings
from .deadlines import START
from .table import Table, listed
from .words import is_result, plain

_NUMBERED = re.compile(r"(.*?[^\W\d])(?:[\s_#.-]*\(?\d+\)?|[\s_-]+(?:[A-Za-z]|[IV]+))")
_GENERAL = re.compile(r"(machine|station|stage|cent(er|re)|operation|process|step|time|\bm|工序)$")
_ODD_UNIT = re.compile(
    r"[(\[].*(shifts?|months?|years?|\bms\b|mm:ss|/|\bper\b).*[)\]]", re.IGNORECASE
)


def doubts(table: Table, shop: Shop) -> list[str]:
    """Every note on a table and the shop that was read from it."""
    checks = (_total_row, _total_station, _machine_numbers, _alternatives, _odd_units,
              _long_batches, _numbers_for_dates, _due_dates)  # fmt: skip
    return [note for check in checks for note in check(table, shop)]


def _total_row(table: Table, shop: Shop) -> Iterator[str]:
    times, last = shop.processing, table.orders.cells[-1]
    if len(times) > 2 and np.allclose(times[-1], times[:-1].sum(axis=0)):
        others = "rows above" if table.line == "row" else "columns before it"
        problem = f"found {last.text!r:.60}, whose times are the totals of the {others}"
        if np.isnan(shop.due[-1]) and not np.isnan(shop.due[:-1]).all():
            raise table.error(last, f"{problem}; remove the {table.line}")
        if len(shop.stations) > 1:
            yield f"In {last.line(table.line)}: {problem}. It is scheduled as an order."
    elif is_result(plain(last.value)):
        yield f"{last.text!r:.60} is scheduled as an order; if it is a summary, remove it."


def _total_station(table: Table, shop: Shop) -> Iterator[str]:
    for station, times in zip(table.stations, shop.processing.T):
        is_sum = min(shop.processing.shape) > 2 and np.allclose(
            2 * times, shop.processing.sum(axis=1)
        )
        if is_sum or (is_result(station.times.label) and len(table.stations) > 1):
            yield (
                f"{station.times} looks like a total or a result, but is scheduled as a station; "
                "if it is none, remove it."
            )


def _machine_numbers(table: Table, shop: Shop) -> Iterator[str]:
    counts = shop.machines
    steps = set(np.diff(counts))
    if (len(counts) > 2 and steps in ({1}, {10})) or (steps and min(steps) > 0 and counts[0] >= 10):
        yield (
            f"The machines {listed(counts)} are read as counts: station {shop.stations[-1]!r:.60} "
            f"has {counts[-1]} machines. If they only number the machines, write 1 for each."
        )


def _alternatives(table: Table, shop: Shop) -> Iterator[str]:
    """Stations such as "Saw 1" and "Saw 2", unless all are named alike, as "Stage 1" is."""
    families = defaultdict(list)
    for station in shop.stations:
        numbered = _NUMBERED.fullmatch(station)
        families[(numbered[1] if numbered else station).casefold()].append(station)
    for word, names in families.items():
        is_general = _GENERAL.search(plain(word)) and len(families) == 1
        if len(names) > 1 and not is_general and not re.fullmatch("[a-z]{1,2}", word):
            yield (
                f"{listed(map(repr, names))} are read as stations in series, and an order visits "
                "each for which it has a time. If they are alternatives, make them one station "
                f"with {len(names)} machines."
            )


def _odd_units(table: Table, shop: Shop) -> Iterator[str]:
    odd = [station.times for station in table.stations if _ODD_UNIT.search(station.times.name)]
    if odd:
        yield f"The unit in {listed(odd)} is not known, so those numbers are not converted."


def _long_batches(table: Table, shop: Shop) -> Iterator[str]:
    longer = (shop.batch > shop.processing + 1e-9) & (shop.processing > 0)
    if longer.any():
        j, s = np.argwhere(longer)[0]
        note = (
            f"The batch time of order {shop.orders[j]!r:.60} at {shop.stations[s]!r:.60}, "
            f"{shop.batch[j, s]:g}, exceeds its processing time, {shop.processing[j, s]:g}"
        )
        if longer.sum() > 1:
            note += f" (one of {longer.sum()} such cases)"
        batch = table.stations[s].batch
        if batch and all(cell.text.isdecimal() for cell in batch.cells if cell.filled):
            heading = f"{shop.stations[s]} batch (pieces)"
            note += f"; if these batches are numbers of pieces, head them {heading!r:.80}"
        yield f"{note}."


def _numbers_for_dates(table: Table, shop: Shop) -> Iterator[str]:
    work = shop.processing.sum() + shop.setup.sum() * len(shop.orders)
    for role in "due", "release":
        column = table.roles.get(role)
        for name, cell in zip(shop.orders, column.cells if column else []):
            if shop.calendar is None and _looks_like_date(cell.text, work):
                yield (
                    f"The numbers in {column}, such as {cell.text}, look like calendar dates, but "
                    f"are read as times from the start. If they are dates, {START}."
                )
                break
            if shop.calendar and role == "due" and cell.filled and name not in shop.due_dates:
                yield (
                    f"A number in {column}, such as {cell.text}, is read as working time from the "
                    "start, and not as a date or a time of day."
                )
                break


def _due_dates(table: Table, shop: Shop) -> Iterator[str]:
    if not shop.has_due_dates:
        yield "Found no due dates, so the objective is the makespan."
    moments = [day for day in shop.due_dates.values() if isinstance(day, dt.datetime)]
    if moments and all(moment.time() == dt.time() for moment in moments):
        yield "Due at 00:00 means as that day begins; a date without a time means its end."
    if shop.due_dates and (shop.due <= 0).all():
        yield "Every order is due before work begins; check --start."


def _looks_like_date(written: str, work: float) -> bool:
    """20270309, or a number far beyond all work such as 270309 or a spreadsheet's 46455."""
    if re.fullmatch(r"\d{8}", written):
        return bool(readings(written, dt.date(2030, 1, 1)))
    digits = re.fullmatch(r"([3-6]\d{4})([.,]\d+)?|(\d{6,7})", written)
    return bool(digits and int(digits[1] or digits[3]) > 5 * work)
