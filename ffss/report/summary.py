"""A shop and a result as the command prints them."""

import datetime as dt
from itertools import pairwise

import pandas as pd

from ..model.schedule import Schedule
from ..model.shop import Shop
from ..search.result import Result

MOST_LATE = 20  # late orders listed
MOST_COLUMNS = 30  # of the file, listed with their roles


def describe_shop(shop: Shop) -> list[str]:
    """Return lines that say how the shop was read, so that a misreading shows at once."""
    rows = [("column", "role", "sample"), *(tuple(role.values()) for role in shop.roles)]
    rows = [tuple(" ".join(cell.split())[:30] for cell in row) for row in rows[: MOST_COLUMNS + 1]]
    width = max(len(row[0]) for row in rows)
    lines = [f"{column:{width}}  {role:12}  {sample}".rstrip() for column, role, sample in rows]
    if shop.roles[MOST_COLUMNS:]:
        lines.append(f"and {len(shop.roles) - MOST_COLUMNS} more, which --json lists")
    lines += ["", str(shop)]
    for s, (station, work) in enumerate(zip(shop.stations, shop.processing.T)):
        sizes = f"machines {shop.machines[s]}, setup {shop.setup[s]:g}"
        lines.append(f"  {station}: {sizes}, orders {sum(work > 0)}, work {work.sum():,.2f}")
    if calendar := shop.calendar:
        amount = f"{calendar.weekly_hours:g} a week, days off {len(calendar.days_off)}"
        lines.append(f"Times are working hours from {_when(calendar.start)}: {amount}")
        lines.append(f"  {calendar.week}")
    return lines


def describe_result(result: Result, rule: Result) -> list[str]:
    """Return lines with the result, the best dispatching rule's result, and the late orders."""
    schedule, shop = result.schedule, result.schedule.shop
    weighted = result.objective == "tardiness" and shop.weighted
    goal = "Weighted tardiness" if weighted else result.objective.capitalize()
    limit = " without overtaking" if result.same_sequence else ""
    status = "proved optimal" if result.status == "optimal" else "feasible, not proved optimal"
    if result.interrupted:
        status += "; interrupted"
    lines = ["", f"{goal}{limit}: {result.value:.2f} by {result.method} ({status})"]
    lines += [f"  WARNING: {warning}" for warning in shop.warnings]
    if result.status != "optimal" and result.bound:
        saving = f"at most {result.gap:.1f}% can be saved"
        lines.append(f"No schedule{limit} is below {result.bound:.2f}, so {saving}")
    if result.objective == "makespan" and _overtakes(schedule):
        lines.append(
            "Orders overtake each other here. Published flow shop values forbid that: "
            "to compare with them, add --same-sequence"
        )
    lines.append(f"Best dispatching rule{limit}: {rule.value:.2f} by {rule.method}")
    if shop.has_due_dates:
        total = schedule.total_tardiness
        lines.append(f"Total tardiness {total:.2f}, makespan {schedule.makespan:.2f}")
    if shop.calendar:
        last = schedule.orders["completion_date"].max()
        lines.append(f"The last order is complete on {_when(last)}")
    return lines + _late_orders(shop, schedule.orders) if shop.has_due_dates else lines


def _overtakes(schedule: Schedule) -> bool:
    """Whether a shop with one machine per station has two orders pass each other."""
    shop = schedule.shop
    if shop.machines.max() > 1:
        return False
    starts = schedule.operations.pivot(index="order", columns="station", values="start")
    for a, b in pairwise(name for name in shop.stations if name in starts):
        both = starts[[a, b]].dropna().sort_values([a, b])
        if not both[b].is_monotonic_increasing:
            return True
    return False


def as_json(result: Result) -> dict[str, object]:
    """Return the result for programs. With a calendar, it also has ISO dates and the orders."""
    schedule = result.schedule
    content: dict[str, object] = {
        "value": result.value,
        "status": result.status,
        "bound": result.bound,
        "gap": result.gap,
        "same_sequence": result.same_sequence,
        "total_tardiness": schedule.total_tardiness,
        "makespan": schedule.makespan,
        "roles": schedule.shop.roles,
        "notes": schedule.shop.notices,
        "warnings": schedule.shop.warnings,
        "operations": _records(schedule.operations),
    }
    if schedule.shop.calendar:
        content["hours"] = schedule.shop.calendar.week
        content["orders"] = _records(schedule.orders)
    return content


def _late_orders(shop: Shop, orders: pd.DataFrame) -> list[str]:
    late = orders.query("tardiness > 0").sort_values("tardiness", ascending=False, kind="stable")
    lines = ["", f"Late orders: {len(late)} of {len(orders)}"]
    for row in late.head(MOST_LATE).itertuples():
        due, complete = f"{row.due:.2f}", f"{row.completion:.2f}"
        if shop.calendar:
            due += f" ({_when(shop.due_dates.get(row.order, row.due_date))})"
            complete += f" ({_when(row.completion_date)})"
        lines.append(f"  {row.order}: due {due}, complete {complete}, late by {row.tardiness:.2f}")
    if len(late) > MOST_LATE:
        lines.append(f"  and {len(late) - MOST_LATE} more, which --out lists in the workbook")
    return lines


def _when(day: dt.date) -> str:
    if pd.isna(day):
        return "a day too far off to name"
    return f"{day:%a %Y-%m-%d %H:%M}" if isinstance(day, dt.datetime) else f"{day:%a %Y-%m-%d}"


def _records(table: pd.DataFrame) -> list[dict[str, object]]:
    dates = table.select_dtypes("datetime")
    table = table.assign(**{name: dates[name].dt.strftime("%Y-%m-%dT%H:%M:%S") for name in dates})
    return table.astype(object).where(table.notna(), None).to_dict("records")
