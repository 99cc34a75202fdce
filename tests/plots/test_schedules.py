import numpy as np
import pandas as pd
from matplotlib.font_manager import FontProperties, findfont
from matplotlib.ft2font import FT2Font

import ffss
from ffss import plots
from ffss.plots import fonts
from ffss.plots.fonts import font_notice


def test_the_chart_says_when_work_goes_on_after_the_papers_makespan():
    shop = ffss.Shop([[10, 2]], [1, 1], due=5, batch=[[1, 0]])
    ax = plots.gantt(ffss.decode(shop, "1 1", model="paper"))
    assert "makespan 3.00,\nbut work goes on until 10.00" in ax.get_title("left")
    (mark,) = (line for line in ax.lines if "in the paper model" in line.get_label())
    assert list(mark.get_xdata()) == [3, 3]
    physical = plots.gantt(ffss.decode(shop, "1 1"))
    assert physical.get_title("left") == "Tardiness 7.00, makespan 12.00"
    assert physical.get_legend() is None


def test_without_due_dates_nothing_is_on_time_or_late():
    shop = ffss.Shop(np.ones((30, 2)), [1, 1])
    schedule = ffss.dispatch(shop, objective="makespan").schedule
    chart, by_order = plots.gantt(schedule), plots.lateness(schedule)
    assert chart.get_title("left") == "Makespan 31.00" and chart.get_legend() is None
    assert len(np.unique(chart.collections[0].get_facecolor(), axis=0)) > 2
    assert [text.get_text() for text in by_order.get_legend().get_texts()] == ["in the shop"]


def test_a_calendar_puts_dates_on_the_axis():
    orders = pd.DataFrame({"order": ["A"], "Saw": [50]})
    shop = ffss.read(orders, start="2027-03-04 08:00", hours="Mon-Fri 08:00-16:00")
    ax = plots.gantt(ffss.dispatch(shop, objective="makespan").schedule)
    ticks = dict(zip(ax.get_xticks(), (label.get_text() for label in ax.get_xticklabels())))
    assert (ticks[8], ticks[16]) == ("Fri 05 Mar\n08:00", "Mon 08 Mar\n08:00")


def test_a_font_that_has_the_names_is_picked():
    name = "A\U0001d49c"  # a script A, which only another of Matplotlib's fonts has
    shop = ffss.Shop([[1]], [1], due=1, orders=[name], stations=[name])
    ax = plots.gantt(ffss.dispatch(shop).schedule)
    assert len(ax.texts[0].get_fontfamily()) > 1 and font_notice(shop) == ""
    for text in ax.texts[0], ax.get_yticklabels()[0]:
        files = [findfont(FontProperties(family=[family])) for family in text.get_fontfamily()]
        assert all(any(FT2Font(file).get_char_index(ord(c)) for file in files) for c in name)


def test_the_chart_says_if_no_font_has_the_names(monkeypatch):
    monkeypatch.setattr(fonts, "_installed", lambda: [(fonts.OWN, findfont(fonts.OWN))])
    shop = ffss.Shop([[1]], [1], due=1, orders=["\u9f98"])
    assert "No installed font has the characters '\u9f98'" in font_notice(shop)
    assert "no installed font" in plots.gantt(ffss.dispatch(shop).schedule).get_xlabel()
