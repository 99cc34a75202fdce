"""The role of each column: the one that an option gives it, or else the one that it seems to have.

Rows that describe the stations, and rows to skip, are taken out here too.
"""

import re
from itertools import pairwise
from statistics import median

from .cells import is_date, is_number
from .dates import START, time_of_day
from .headings import QUANTITY, Unit, fold, parse_unit, says, split_unit, stem
from .options import OPERATION_ROLES, Options
from .table import Column, Table, listed

_SYMBOLS = {"due": "d", "release": "r", "weight": "w"}
_BATCH = re.compile(r"(.+?)(?: transfer)? batch(?: time| size)?|batch(?: time| size)? (.+)")
_EVERY_BATCH = re.compile(r"transfer (batch|lot|qty|quantity)( size| qty)?")
_SETUP = re.compile(r"(.+) set ?up(?: time)?|set ?up(?: time)?(?: at| on)? (?!time$)(.+)")


def propose(table: Table, options: Options) -> None:
    """Give the columns their roles. One that ends without a role is ignored."""
    for kind in [] if table.long else ["machines", "setup"]:
        _take_station_row(table, kind)
    _skip(table, options)
    table.refuse_too_many()
    for role in filter(options.columns.get, options.columns):
        table.roles[role] = _assign(table, options.columns[role], role, f"--column {role}")
    names = table.roles.setdefault("order", table.columns[0])
    names.role = names.role or "order"
    extras = [] if table.long else _claim_stations(table, options)
    clocks = _times_of_day(table, options)
    for role in "due", "release", "weight", "quantity":
        _choose(table, role, _candidates(table, role), options)
        if table.roles.get(role) in clocks:
            _choose(table, f"{role}-time", [clocks[table.roles[role]]], options)
    if table.long:
        _operation_roles(table, options)
    elif not options.stations:
        _guess_stations(table)
    for column in extras:
        _attach(table, column, options)


def is_station_like(column: Column, columns: list[Column]) -> bool:
    """Tell whether a heading speaks for a station: by a unit, a word or a series (M1, M2)."""
    if column.says("delivery", "start", "end") and column.label != "finish":
        return False
    alike = [other for other in columns if other.label and stem(other.label) == stem(column.label)]
    return column.unit != Unit() or column.says("a station", "time", "about time") or len(alike) > 1


def _free(table: Table) -> list[Column]:
    return [column for column in table.columns[1:] if not column.role]


def _assign(table: Table, wanted: str, role: str, option: str) -> Column:
    column = table.find(wanted, option)
    if column.role and {column.role, role} != {"station", "step"}:
        raise table.error(f"{option} names {column}, which is named twice")
    column.role = role
    return column


def _choose(table: Table, role: str, candidates: list[Column], options: Options) -> None:
    """Give a role to its first candidate, unless an option has settled it."""
    for column in candidates:
        column.role = column.role or "ignored"
    if not candidates or role in options.columns:
        return
    first, *others = candidates
    is_guess = role in _SYMBOLS and not first.says(role)
    if is_guess and first.holds(is_date) and not options.calendar:
        table.note(f"Ignored the dates in {first}. To use them as {role} dates, {START}", True)
        return
    first.role, table.roles[role] = role, first
    if others and (role != "quantity" or any(c.unit.per or c.unit.pieces for c in table.columns)):
        option = table.as_role(role, others[0])
        table.note(f"{first} is read as '{role}', not {listed(others)}. Otherwise: {option}", True)
    elif is_guess:
        table.note(f"{first} is read as '{role}'. To ignore it: {table.as_role(role, None)}")


def _candidates(table: Table, role: str) -> list[Column]:
    """The columns that could hold the orders' due, release, weight or quantity, the best first."""
    valued = [column for column in _free(table) if column.holds(is_number) or column.holds(is_date)]
    if role == "quantity":
        return [column for word in QUANTITY for column in valued if column.label == word]
    sure = [column for column in _free(table) if column.says(role)]
    # The textbook's d, r and w are none of the stations a, b, c, d. As capitals, they need times.
    symbol, others = _SYMBOLS[role], table.columns[1:]
    letters = {column.label for column in others if re.fullmatch("[a-z]", column.label)}
    symbols = [symbol] if chr(ord(symbol) - 1) not in letters else []
    if letters <= set("ptdrwij") and any(c.says("time", "about time", "a station") for c in others):
        symbols.append(symbol.upper())
    guesses = [c for c in valued if c.says(f"like {role}") or c.name in symbols]
    guesses += [c for c in valued if role == "due" and c.says("delivery") and c.holds(is_date)]
    return list(dict.fromkeys(sure + [c for c in guesses if not sure or len(c.label) > 3]))


def _times_of_day(table: Table, options: Options) -> dict[Column, Column]:
    """For a column of dates, the one beside it that holds a time of day and not a duration."""
    columns = table.columns
    clocks: dict[Column, Column] = {}
    dated = [c for c in columns if c.holds(is_date) or (options.calendar and c.says("due"))]
    numeric = [c for c in columns[1:] if c.holds(is_number) and c.role != "ignored"]
    numeric = [c for c in numeric if not c.says("attribute", "step", "setup", "due", "release")]
    for k, column in enumerate(columns if dated else []):
        is_named, times = column.says("time of day"), list(map(time_of_day, column.sample()))
        by_day = times and all(times) and median(time.hour for time in times if time) >= 6
        is_work = numeric == [column] or (is_station_like(column, columns) and not is_named)
        near = [c for c in dated if is_named and c.label[:3] == column.label[:3]]  # "Due time"
        near += [c for c in dated if abs(columns.index(c) - k) == 1 and c.role != "ignored"]
        near = [c for c in near if c is not column and c not in clocks]
        if near and by_day and not is_work and not column.role:
            clocks[near[0]], column.role = column, "ignored"
            work = [c for c in columns if c in numeric or c is column]
            option = table.as_role("time", column) if table.long else table.as_stations(work)
            note = f"{column} is read as the time of day of {near[0]}. If it is work: {option}"
            table.note(note, serious=not is_named)
    return clocks


def _take_station_row(table: Table, kind: str) -> None:
    """Move the row of "machines" or of "setup" times from the table to its columns."""
    names = table.columns[0].cells
    found = [k for k, name in enumerate(names) if says(name.value, kind)]
    if len(found) > 1:
        problem = f"found a second '{kind}' {table.line}, after {names[found[0]].place}; keep one"
        raise table.error(problem, names[found[1]])
    if not found:  # one with a due date is an order, whatever its name
        dues = [column for column in table.columns if column.says("due")]
        found = [k for k, name in enumerate(names) if says(name.value, f"like {kind}")]
        found = [k for k in found if not any(column.cells[k].filled for column in dues)]
        if len(found) != 1:
            return
        table.note(f"{names[found[0]].text!r:.60} is read as the '{kind}' {table.line}.")
    for column in table.columns:
        setattr(column, kind, column.cells[found[0]])
    if kind == "setup":
        table.setup_unit = split_unit(names[found[0]].text)[1].time
    table.remove(found)


def _skip(table: Table, options: Options) -> None:
    """Leave out the rows that --skip names."""
    for given in (given for given in options.skip if given.lower() != "hidden"):
        heading, equals, value = given.partition("=")
        if equals:
            held = [cell.text for cell in table.find(heading, "--skip").cells]
        elif re.fullmatch(r"#\d+", given):
            held, value = [f"#{cell.number(table.line)}" for cell in table.columns[0].cells], given
        else:
            raise table.error(f'--skip takes HEADING=VALUE, "#7" or hidden, not {given!r:.60}')
        found = [k for k, words in enumerate(held) if fold(words) == fold(value)]
        if not found:
            there = listed(map(repr, dict.fromkeys(held)))
            table.note(f"Left out nothing for {given!r:.60}, as there are only {there}.", True)
        table.leave_out(found, f"for {given!r:.60}")


def _claim_stations(table: Table, options: Options) -> list[Column]:
    """Mark the stations that --stations or the stations' rows name. Returns batches and setups."""
    table.stations = [_assign(table, name, "station", "--stations") for name in options.stations]
    extras = []
    for column in _free(table):
        count = column.machines.text if column.machines and column.machines.filled else ""
        is_counted = count not in ("", "0", "0.0")
        is_marked = count or (column.setup and column.setup.filled)
        owner, kind = _owner(column)
        has_owner = kind and _key(owner) in {_key(other.label) for other in table.columns[1:]}
        is_extra = kind and not is_counted and (has_owner or not owner)
        if kind == "batch" and owner and not column.label.endswith("size"):
            is_extra = has_owner or not (is_counted or says(owner, "attribute") or owner == "time")
        if is_extra:
            column.role = "ignored"
            extras.append(column)
        elif is_counted or (is_marked and not column.says(*_SYMBOLS)):
            # A column of text, such as comments, may have some in the machines row too.
            texts = [count, *(cell.text for cell in column.sample())]
            has_numbers = any(re.match(r"[\d=]", words) for words in texts)
            column.role = "station" if has_numbers and not options.stations else "ignored"
    return extras


def _guess_stations(table: Table) -> None:
    """Without a machines row, numbers are times, unless their heading or their run says no."""
    numeric = [c for c in _free(table) if c.holds(is_number) and not c.machines]
    is_plan = any(column.says("start") for column in numeric)  # then "Finish" is no work
    for k, column in enumerate(numeric):
        is_index = not any(other.label for other in numeric[: k + 1])
        is_other = column.says("attribute", "machines") and not column.unit.time
        is_result = column.says("result") or (is_plan and column.says("start", "end"))
        if not (is_index or is_other or is_result or column.says("setup")):
            column.role = "station"
    table.stations = [column for column in table.columns if column.role == "station"]
    names = table.roles["order"].heading.number(table.across)
    ahead = [c for c in table.stations if c.heading.number(table.across) < names]
    for column in [c for c in table.stations if c in numeric]:
        is_id = column in ahead and ahead != table.stations and whole_numbers(column)
        counts = counts_rows(table, column)
        if (counts or is_id) and table.stations[1:] and not is_station_like(column, table.stations):
            note = f"{column} seems only to number the {table.line}s. If it is a station"
            table.note(f"{note}: {table.as_stations(table.stations)}", not (counts and is_id))
            column.role = "row number"
            table.stations.remove(column)


def whole_numbers(column: Column) -> list[int]:
    """Return a column's numbers if all of them are whole, and else nothing."""
    texts = [re.sub(r"[.,]0*$", "", c.text) for c in column.sample() if is_number(c.value)]
    return list(map(int, texts)) if all(t.isdecimal() and len(t) < 20 for t in texts) else []


def counts_rows(table: Table, column: Column) -> bool:
    """Tell whether a column counts, as 1, 2, 3 does, for longer than times would by chance."""
    numbers = whole_numbers(column)
    offsets = {number - cell.number(table.line) for number, cell in zip(numbers, column.sample())}
    counts = len(offsets) == 1 or {b - a for a, b in pairwise(numbers)} in ({1}, {10})
    return counts and len(numbers) > (4 if 1 < numbers[0] < 100 else 2)


def _owner(column: Column) -> tuple[str, str]:
    """For "Saw batch" or "Saw setup", the station's label and which of the two it holds."""
    if _EVERY_BATCH.fullmatch(column.label) or (column.label == "batch" and column.unit.pieces):
        return "", "batch"
    for kind, pattern in ("batch", _BATCH), ("setup", _SETUP):
        if found := pattern.fullmatch(column.label):
            return found[1] or found[2], kind
    return "", "setup" if column.says("setup") else ""


def _key(label: str) -> str:
    """The station's own name in a label such as "saw run time"."""
    return re.sub(r"(?<=.)( (run|processing))?( time)?$|^(run|processing)( time)? ", "", label)


def _attach(table: Table, column: Column, options: Options) -> None:
    """Hand a column of batches or setups to its station, or without one to all."""
    owner, kind = _owner(column)
    stations = [s for s in table.stations if s.label == owner]
    stations = stations or [s for s in table.stations if _key(s.label) == _key(owner)]
    if not owner and (kind == "batch" or len(table.stations) == 1):
        stations = [station for station in table.stations if kind == "setup" or not station.batch]
    if kind == "batch" and (not owner or ("size" in column.label.split() and not column.unit.time)):
        if "quantity" not in table.roles and not column.unit.pieces:
            return
        column.unit = Unit(pieces=True)
    if kind == "batch" and owner and not stations and not options.stations:
        problem = f"found batch times, but no station {owner!r}; correct the heading, or ignore it"
        raise table.error(f"{problem}: {table.as_stations(table.stations)}", column.heading)
    for station in stations:
        setattr(station, "batch" if kind == "batch" else "setups", column)
        column.role = kind


def lists_operations(table: Table, options: Options) -> bool:
    """Tell whether each row is an operation, with a column for its station and one for its time."""
    orders, *columns = table.columns
    if any(options.columns.get(role) for role in OPERATION_ROLES):
        return True
    stations, times = _station_columns(orders, columns), _time_columns(columns)
    is_wide = any(says(cell.value, "machines") for cell in orders.cells)
    if not stations or is_wide or any(table.matching(name) for name in options.stations):
        return False
    repeats = times != [] and len({cell.text for cell in orders.cells}) < len(orders.cells)
    return repeats or orders.recurs() or (len(times) == 1 and not stations[0].holds(is_number))


def tells_rows_apart(orders: Column, column: Column) -> bool:
    """Tell whether orders repeat, each time with another of a few values in this column."""
    pairs = ((order.text, cell.text) for order, cell in zip(orders.cells, column.cells))
    return orders.recurs() and column.recurs() and len(set(pairs)) == len(orders.cells)


def _station_columns(orders: Column, columns: list[Column]) -> list[Column]:
    """The columns that could name the station, the best first."""
    stations = [column for column in columns if column.says("station")]
    machines = [c for c in columns if c.says("machine") and c.label != "machines"]
    if stations and machines:
        pairs = {(m.text, s.text) for m, s in zip(machines[0].cells, stations[0].cells) if m.filled}
        if len(pairs) > len(dict(pairs)):  # a machine at two stages: they only number the steps
            return machines
    worded_first = sorted(columns, key=lambda column: column.holds(is_number))
    named = [c for c in worded_first if c in stations] + machines
    named += [column for column in worded_first if column.says("step")]
    return named or [column for column in worded_first if tells_rows_apart(orders, column)]


def _time_columns(columns: list[Column]) -> list[Column]:
    """The columns whose heading speaks of an operation's time."""
    named = [c for c in columns if c.says("time") and not c.holds(is_date)]
    measured = [c for c in columns if c.unit.time or c.unit.per or c.label.endswith(" time")]
    others = ("due", "release", "setup", "set up", "batch", "start", "end", "ready", "arrival")
    return named or [c for c in measured if not c.label.startswith(others) and c.holds(is_number)]


def _operation_roles(table: Table, options: Options) -> None:
    """Find the columns of the station, the step and the time, and those that go with them."""
    stations = _station_columns(table.roles["order"], _free(table))
    steps = [c for c in _free(table) if c.says("step") or c.label.startswith("stage")]
    steps = [column for column in steps if all(cell.text.isdecimal() for cell in column.cells)]
    _choose(table, "step", sorted(steps, key=lambda c: c in stations[:1])[:1], options)
    _choose(table, "station", stations[:1], options)
    for role in "setup", "batch", "machines":
        _choose(table, role, [c for c in _free(table) if c.says(f"like {role}")][:1], options)
    for column in _free(table):
        units = {parse_unit(words) for words in {cell.text for cell in column.sample()}}
        are_times = units and all(unit and unit.time and unit == Unit(unit.time) for unit in units)
        if are_times and re.search("unit|uom|einheit", column.label):
            _choose(table, "unit", [column], options)

    numeric = [c for c in _free(table) if c.holds(is_number) and not c.says("attribute", "result")]
    used = {c: sum(bool(re.search("[1-9]", cell.text)) for cell in c.sample()) for c in numeric}
    numeric = sorted(filter(used.get, numeric), key=lambda c: -used[c])  # planned before actual
    headed = _time_columns(_free(table))
    headed += [column for column in numeric if column not in headed and column.says("about time")]
    headed.sort(key=lambda column: column not in numeric)
    numeric = [c for c in numeric if c not in steps and not counts_rows(table, c)] or numeric
    _choose(table, "time", headed or (numeric if len(numeric) == 1 else []), options)
    for role, likeliest in ("station", _free(table)[:1]), ("time", numeric[-1:]):
        if role not in table.roles:
            option = table.as_role(role, likeliest[0]) if likeliest else f"--column {role}=HEADING"
            problem = f"each row seems to be an operation, but no heading says which is its {role}"
            raise table.error(f"{problem}; name the column, as in {option}")
