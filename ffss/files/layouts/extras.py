"""Columns that belong to a station: its transfer batches, and setups that differ by order."""

import re

from ..table import Cell, Column, Table
from ..units import Unit
from ..words import SETUP, is_fact
from .roles import second

_BATCH = re.compile(r"(.+?)(?: transfer)? batch(?: time| size)?|batch(?: time| size)? (.+)")
_EVERY_BATCH = re.compile(r"transfer (batch|lot|qty|quantity)( size| qty)?")
_SETUP = re.compile(r"(.+) set ?up(?: time)?|set ?up(?: time)?(?: at| on)? (?!time$)(.+)")


def _key(label: str) -> str:
    """The station's own name in a label such as "saw run time"."""
    return re.sub(r"(?<=.)( (run|processing))?( time)?$|^(run|processing)( time)? ", "", label)


def _owner(column: Column) -> tuple[str, str]:
    """For "Saw batch" or "Saw setup", the station's label and which of the two it holds."""
    if _EVERY_BATCH.fullmatch(column.label) or (column.label == "batch" and column.unit.pieces):
        return "", "batch"
    for kind, pattern in ("batch", _BATCH), ("setup", _SETUP):
        if found := pattern.fullmatch(column.label):
            return found[1] or found[2], kind
    return "", "setup" if column.label in SETUP else ""


def is_extra(column: Column, columns: list[Column], counted: bool) -> bool:
    """Whether a column holds the batches or setups of another."""
    owner, kind = _owner(column)
    labels = {_key(other.label) for other in columns if kind}
    if kind == "batch" and owner and not column.label.endswith("size"):
        return _key(owner) in labels or not (counted or is_fact(owner) or owner == "time")
    return bool(kind) and not counted and (_key(owner) in labels or not owner)


def attach(table: Table, column: Column, ignored: list[Column], counts: dict[Column, Cell]) -> bool:
    """Hand a column of batches or setups to its station. False if it is of no use."""
    owner, kind = _owner(column)
    stations = [s for s in table.stations if s.times.label == owner]
    stations = stations or [s for s in table.stations if _key(s.times.label) == _key(owner)]
    if kind == "setup":
        if not owner and len(table.stations) == 1:
            stations = table.stations
        for station in stations:
            station.setups = column
        return bool(stations)
    if not owner or ("size" in column.label.split() and not column.unit.time):
        if "quantity" not in table.roles and not column.unit.pieces:
            return False
        column.unit = Unit(pieces=True)
    if not owner:
        for station in table.stations:
            station.batch = station.batch or column
        return True
    if not stations:
        uncounted = [c for c in ignored if c.label == owner and c in counts]
        if uncounted:
            problem = "found no number of machines for a station with a batch column; give it one"
            raise table.error(counts[uncounted[0]], problem)
        problem = f"found batch times, but no station {owner!r}; correct or remove the column"
        raise table.error(column.heading, problem)
    if stations[0].batch and _owner(stations[0].batch)[0]:
        raise second(table, stations[0].batch, column)
    stations[0].batch = column
    return True
