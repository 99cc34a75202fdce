import ffss
from ffss import plots


def test_the_chart_says_when_work_goes_on_after_the_papers_makespan():
    shop = ffss.Shop([[10, 2]], [1, 1], due=5, batch=[[1, 0]])
    ax = plots.gantt(ffss.decode(shop, "1 1", model="paper"))
    assert "makespan 3.00,\nbut work goes on until 10.00" in ax.get_title("left")
    (mark,) = (line for line in ax.lines if "as the paper counts" in line.get_label())
    assert list(mark.get_xdata()) == [3, 3]
    physical = plots.gantt(ffss.decode(shop, "1 1"))
    assert physical.get_title("left") == "Tardiness 7.00, makespan 12.00"
    assert physical.get_legend() is None
