import pandas as pd
import pytest

import ffss
from ffss.lesson import Member, display, genes, listing, lowest, overhang, show, tabu_tally

NAMES = ["<b>x</b>", "007", "a & b " * 20 + "end"]


@pytest.fixture
def shown(monkeypatch):
    outputs = []
    monkeypatch.setattr(display, "html", lambda markup, text: outputs.append(markup))
    return outputs


def test_names_in_tables_stay_whole_and_stay_text(shown):
    show(pd.DataFrame({"<i>": NAMES, "p": [0.5, 1e-9, None], "T": [1234.5, 0.0, 1.0]}))
    shop = ffss.Shop([[1]] * 3, [1], orders=NAMES, stations=["<i>"])
    genes(shop, [Member("EDD", ((0, 1, 2),), 1234.5)])
    for markup in shown:
        assert "<i>" not in markup and "<b>x" not in markup
        for text in "&lt;b&gt;x&lt;/b&gt;", "007", "a &amp; b " * 20 + "end", "1,234.50":
            assert text in markup
    assert "&lt;0.001" in shown[0] and "nan" not in shown[0].lower()


def test_ties_are_listed():
    assert listing(lowest({"a": 0.1 + 0.2, "b": 0.3, "c": 0.31})) == "a and b"
    assert [listing(items) for items in ("", "a", "abc")] == ["none", "a", "a, b and c"]


def test_bars_past_the_makespan_are_explained():
    shop = ffss.Shop([[6, 2]], [1, 1], batch=[[1.5, 0.5]])
    assert "complete at 3.50, while station 1 works on it until 6.00" in overhang(
        ffss.decode(shop, "1 1", "paper")
    )
    assert overhang(ffss.decode(shop, "1 1", "physical")) == ""


@pytest.mark.parametrize("threshold", [1, 2])
def test_former_members_come_up_but_never_pass_the_threshold(case, threshold):
    runs = [ffss.gats(case, threshold=threshold, seed=seed, model="paper") for seed in range(5)]
    present, former = sum(tabu_tally(run).iloc[:, 1:].to_numpy() for run in runs)
    assert present[1] > 0 and former[0] > 0 and former[1] == 0
