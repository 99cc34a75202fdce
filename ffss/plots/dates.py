"""Dates on an axis that counts working hours."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..model.calendar import Calendar

DAYS = ("D", "2D", "W-MON", "2W-MON", "MS", "QS", "YS")  # between ticks, in pandas' terms
HOURS = (0.25, 0.5, 1, 2, 4, 6, 12)
LABEL = 0.9  # inches that one label needs


def label_dates(ax: Axes, calendar: Calendar) -> None:
    """Put ticks where days begin, as many as fit, and between them if there is room."""
    left, right = ax.get_xlim()
    first, last = calendar.moments([left, right])
    if np.isnat(first) or np.isnat(last):
        return
    room = LABEL * (right - left) / (ax.bbox.width / ax.figure.dpi)  # hours per label
    for days in DAYS:
        midnights = pd.date_range(pd.Timestamp(first).normalize(), last, freq=days, unit="s")
        hours = np.unique(np.clip(calendar.hours([first, *midnights]), left, right))
        if len(hours) <= (right - left) / room + 2:
            break
    ticks = [hours[-1]]
    for hour in reversed(hours[:-1]):
        if ticks[0] - hour >= room * 0.8:
            ticks.insert(0, hour)
    step = next((step for step in HOURS if step >= room), None)
    if step and days == "D":
        for begin, end in zip(ticks.copy(), [*ticks[1:], right + room * 0.8]):
            ticks.extend(np.arange(begin + step, end - room * 0.8, step))
    ticks.sort()
    layout = "%d %b\n%Y" if days.endswith("S") else "%a %d %b\n%H:%M"
    ax.set_xticks(ticks, pd.DatetimeIndex(calendar.moments(ticks)).strftime(layout), fontsize=9)
    ax.set_xlim(left, right)
    ax.set_xlabel(f"working time from {calendar.start:%d %B %Y}, with all pauses left out")
