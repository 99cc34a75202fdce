"""Tables with two columns for each step of an order: its machine, and its time."""

import re
from dataclasses import replace

from ..table import Cell
from ..words import MACHINE, MACHINES, STATION, TIME, plain
from .sheet import Sheet


def unpair(sheet: Sheet) -> Sheet:
    """Under headings such as "Machine 1, Time 1, Machine 2, Time 2", make each pair a row."""
    words = [
        re.sub(r"\b(op|operation|step)? ?\d+|\d+", "", plain(c.value)).strip() for c in sheet.header
    ]
    pairs = [
        c
        for c in range(1, len(words) - 1)
        if (MACHINE.fullmatch(words[c]) or STATION.fullmatch(words[c]))
        and TIME.fullmatch(words[c + 1])
    ]
    if len(pairs) < 2 or any(plain(row[0].value) in MACHINES for row in sheet.rows):
        return sheet
    others = [c for c in range(len(words)) if c not in pairs and c - 1 not in pairs]

    def cut(row: list[Cell], pair: int) -> list[Cell]:
        return [row[c] for c in [*others, pair, pair + 1]]

    header = cut(sheet.header, pairs[0])
    header[-2] = header[-2]._replace(value="station")
    header[-1] = header[-1]._replace(
        value=re.sub(r"(?i)(op|operation|step)? ?\d+", "", header[-1].text).strip()
    )
    rows = [cut(row, c) for row in sheet.rows for c in pairs if row[c].filled or row[c + 1].filled]
    return replace(sheet, header=header, rows=rows)
