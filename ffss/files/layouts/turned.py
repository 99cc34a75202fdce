"""Tables with a row per station and a column per order."""

import re
from dataclasses import replace

from ..cells import is_number
from ..table import Cell, listed
from ..units import Unit, split_unit
from ..words import (
    MACHINES,
    MACHINES_TOO,
    ROLES,
    ROLES_TOO,
    SETUP,
    names_orders,
    names_stations,
    plain,
)
from .sheet import Sheet
from .subheadings import join_units

_ORDER = re.compile(r"(j|wo|po|so) ?\d+|(job|order|part|product|item|lot|auftrag) ?(\d+|\b\w)")
_STATION = re.compile(
    r"(m|s|mc|m/c|ws|wc|op) ?\d+|(machine|(work ?)?station|stage|work ?cent(er|re)|operation"
    r"|process|step|maschine|m[aá]quina) ?(\d+|\b[a-z]|\b[ivx]+)\b.*"
    r"|(saw|cut|drill|mill|turn|lathe|grind|sand|polish|paint|weld|assembl[ey]?|pack|print|bind"
    r"|sew|wash|dry|press|bend|coat|test|inspect|finish|mix|bak|plan|shap|stamp|fabricat|machin)"
    r"([bdgnpt]?ing|ion|aging)?"
)
_TIMES = re.compile(r"\b(times?|duration|processing)\b|^p ?\d+ ?[ij]$|^p ?[ij] ?\d*$")
_CORNER = 0.4  # "Job" in the corner may head the names below it, or those beside it


def orders_as_rows(sheet: Sheet, rows: str | None) -> Sheet:
    """The sheet, turned if its rows are stations: as `rows` says, or else as the labels do."""
    lean = _lean(sheet)
    if rows is None and lean < 0:
        sheet.notices.append(
            "Each row is read as a station, and each column as an order; "
            "if it is the other way round, pass --rows orders."
        )
    elif rows is None and lean <= _CORNER and min(len(sheet.rows), len(sheet.header) - 1) > 1:
        sheet.notices.append(
            "Each row is read as an order; if the rows are stations, pass --rows stations."
        )
    if rows == "orders" or (rows is None and lean >= 0):
        return sheet
    header, *body = map(list, zip(sheet.header, *sheet.rows))
    sheet = join_units(replace(sheet, header=header, rows=body, line="column"))
    remarks = [row for row in sheet.rows if _is_remarks(row)]
    if remarks:
        sheet.notices.append(f"Ignored columns: {listed(repr(row[0].text) for row in remarks)}.")
    return replace(sheet, rows=[row for row in sheet.rows if row not in remarks])


def _is_remarks(row: list[Cell]) -> bool:
    """Whether a line holds no number at all, as one of comments or descriptions."""
    return not any(is_number(cell.value) for cell in row[1:])


def _lean(sheet: Sheet) -> float:
    """Above 0 if the labels speak for a row per order, and below if for a row per station."""
    for name, *cells in sheet.rows:
        if plain(name.value) in MACHINES and any(is_number(cell.value) for cell in cells):
            return 9
    across, down = sheet.header[1:], [row[0] for row in sheet.rows[:1000]]
    corner = re.split(r" ?[/\\] ?", plain(sheet.header[0].value))[0]
    lean = _as_stations(across) - _as_stations(down)
    if names_orders(corner):
        return lean + _CORNER
    return lean - _CORNER if names_stations(corner) else lean


def _as_stations(cells: list[Cell]) -> float:
    """Above 0 if these look like the headings of stations, and below if like names of orders."""
    labels = [plain(cell.value) for cell in cells if cell.filled]
    score = 0.0
    for cell, label in zip((cell for cell in cells if cell.filled), labels):
        if _STATION.fullmatch(label) or _TIMES.search(label) or split_unit(cell.text)[1] != Unit():
            score += 1 / len(labels)
        elif _ORDER.fullmatch(label):
            score -= 1 / len(labels)
    if any(label in ROLES["due"] or ROLES_TOO["due"].fullmatch(label) for label in labels):
        score += 1
    if any(label in MACHINES | SETUP or MACHINES_TOO.fullmatch(label) for label in labels):
        score -= _CORNER / 2
    return score
