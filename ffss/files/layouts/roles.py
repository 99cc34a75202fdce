"""The columns that describe a whole order: due, release, weight and quantity."""

import re

from ...model.errors import InputError
from ..cells import is_number
from ..table import Column, Table, listed
from ..words import DUE_IF_DATES, QUANTITY, ROLES, ROLES_TOO, is_fact, is_result

_LETTERS = {"due": "d", "release": "r", "weight": "w"}


def take_roles(table: Table, columns: list[Column]) -> list[Column]:
    """Give the table its columns with a role, and return the others."""
    for role, words in ROLES.items():
        found = [column for column in columns if column.label in words]
        if len(found) > 1:
            raise second(table, *found[:2])
        if not found:
            found = [column for column in columns if _may_be(role, column, columns)][:1]
            for column in found:
                column.guessed = True
        if found:
            table.roles[role] = found[0]
            columns = [column for column in columns if column is not found[0]]
    counts = [c for word in QUANTITY for c in columns if c.label == word and c.holds_numbers()]
    if counts:
        table.roles["quantity"] = counts[0]
    return [column for column in columns if column not in counts[:1]]


def _may_be(role: str, column: Column, columns: list[Column]) -> bool:
    letter = _LETTERS[role]
    if column.heading.text == letter:  # as in textbooks, unless the stations are a, b, c, d
        return all(other.label != chr(ord(letter) - 1) for other in columns)
    if role == "due" and DUE_IF_DATES.fullmatch(column.label) and column.holds_dates():
        return True
    return bool(ROLES_TOO[role].fullmatch(column.label)) and (
        column.holds_numbers() or column.holds_dates()
    )


def second(table: Table, first: Column, column: Column) -> InputError:
    """The error about two columns for one thing."""
    where = first.heading.line(table.across)
    same = "the same heading as" if first.label == column.label else f"a second {first}, as"
    return table.error(column.heading, f"found {same} in {where}; rename or remove one")


def note_ignored(table: Table, columns: list[Column]) -> None:
    """Name the columns that are not used, and apart from them those that seem to matter."""
    columns = [c for c in columns if c.label or any(cell.filled for cell in c.cells)]
    times = [
        column
        for column in columns
        if any(is_number(cell.value) for cell in column.cells)
        and (column.unit.time or not is_fact(column.label))
        and not is_result(column.label)
        and column.label
    ]
    if others := [column for column in columns if column not in times]:
        table.notices.append(f"Ignored {table.across}s: {listed(others, 30)}.")
    for column in times[:10]:
        table.notices.append(
            f"Ignored {table.across} {column}, though it seems to hold times. If it is a station, "
            "give it a number of machines; if it holds due dates, head it 'due'."
        )
    if times[10:]:
        table.notices.append(f"Likewise ignored: {listed(times[10:])}.")
    for column in others:
        routes = {cell.text for cell in column.cells if re.search(r"\w\W+\w", cell.text)}
        if re.search("rout(e|ing)|sequence", column.label) and len(routes) > 1:
            table.notices.append(
                f"Whatever {column} says, all orders pass the stations in one order. If their "
                "routes cross, this is a job shop, which ffss cannot schedule."
            )
    dates = [column for column in others if column.holds_dates()]
    if dates and "due" not in table.roles:
        table.notices.append(f"If {dates[0]} holds the due dates, head it 'due' and pass --start.")
