"""Dates on an axis that counts working hours."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..model.calendar import Calendar

STEPS = ("15min", "1h", "2h", "4h", "6h", "12h", "D", "2D", "W-MON", "2W-MON", "MS", "QS", "YS")
LABEL = 0.85  # inches that one label needs


def label_dates(ax: Axes, calendar: Calendar) -> None:
    """Put ticks at round times, as many as fit. A tick in a pause moves to where work resumes."""
    left, right = ax.get_xlim()
    first, last = calendar.moments([left, right])
    if np.isnat(first) or np.isnat(last):
        return
    room = LABEL * (right - left) / (ax.bbox.width / ax.figure.dpi)
    for step in STEPS:
        if step in STEPS[:6] and last - first > np.timedelta64(120, "D"):
            continue
        rounded = pd.date_range(pd.Timestamp(first).normalize(), last, freq=step, unit="s")
        hours = np.unique(calendar.hours(rounded.append(pd.DatetimeIndex([first]))))
        hours = hours[hours >= left - 1e-3]
        if len(hours) <= (right - left) / room + 1:
            break
    ticks = [hours[0]]
    for hour in hours[1:]:
        if hour - ticks[-1] >= room * 0.8:
            ticks.append(hour)
    moments = pd.DatetimeIndex(calendar.moments(ticks))
    layout = "%a %d %b\n%H:%M" if STEPS.index(step) < STEPS.index("MS") else "%d %b\n%Y"
    ax.set_xticks(ticks, moments.strftime(layout), fontsize=9)
    ax.set_xlim(left, right)
    ax.set_xlabel(f"working time from {calendar.start:%d %B %Y}, with all pauses left out")
