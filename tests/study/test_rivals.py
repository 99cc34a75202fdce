import re
from itertools import count, pairwise, permutations
from types import SimpleNamespace

import pytest
from helpers import ROOT

import ffss
from ffss.study import rivals


@pytest.fixture
def folder(tmp_path):
    for name in "ta1", "Ta2", "v1.5":
        (tmp_path / f"{name}.txt").write_text("3 2\n1 1\n3 4\n5 6\n7 8\n")
    return tmp_path


@pytest.mark.parametrize(
    "text",
    [
        "instance,best_known\nta1,1.000E+01\nTA2.dat,12.5\nv1.5,n/a\nta9.txt,7\n",
        "\ufeffBest values\r\nBest known;Instance\r\n10;ta1.txt\r\n12,5; ta2\r\n7;ta9.txt\r\n",
    ],
)
def test_references_match_without_suffixes_and_the_rest_is_reported(folder, text):
    (folder / "reference.csv").write_bytes(text.encode())
    shops, reference = rivals.read_folder(folder)
    assert reference == {"ta1.txt": 10, "Ta2.txt": 12.5, "ta9.txt": 7}
    unknown, lacking = rivals.mismatches(shops, reference)
    assert "folder: ta9.txt." in unknown and "no reference value for v1.5.txt." in lacking


@pytest.mark.parametrize(
    "rows, message",
    [
        ("ta1,ten", "row 2: cannot read"),
        ("ta1,1,278", "row 2: cannot read"),
        ('ta1,"1,278"', "row 2: cannot read"),
        ("ta1,5\nta1.txt,6", "two different values"),
    ],
)
def test_a_doubtful_reference_is_refused(folder, rows, message):
    (folder / "reference.csv").write_text(f"instance,best_known\n{rows}\n")
    with pytest.raises(ffss.InputError, match=message):
        rivals.read_folder(folder)


def test_gats_is_started_again_until_the_time_is_up(case, monkeypatch):
    values = []

    def recorded(*arguments, **settings):
        result = ffss.gats(*arguments, **settings)
        values.append(result.value)
        return result

    monkeypatch.setattr(rivals, "gats", recorded)
    monkeypatch.setattr(rivals, "time", SimpleNamespace(perf_counter=count(step=100).__next__))
    assert rivals.solve("GATS", case, 550) == min(values)
    assert len(values) == 6 and len(set(values)) > 1


def test_a_rival_without_time_ends_on_a_starting_value():
    pytest.importorskip("pyjobshop")
    shop = ffss.generate(200, 5, seed=200)
    rule, tidied = rivals.starting_values(shop)
    assert rivals.solve("PyJobShop", shop, 1e-6) == tidied < rule == ffss.dispatch(shop).value


def test_the_changeover_example_in_the_docs(tmp_path, monkeypatch):
    pytest.importorskip("pyjobshop")
    page = (ROOT / "docs/your-shop.md").read_text("utf-8").partition("## Beyond ffss")[2]
    orders, code = re.findall(r"```\w+\n(.*?)```", page, re.DOTALL)[:2]
    monkeypatch.chdir(tmp_path)
    (tmp_path / "orders.csv").write_text(orders)
    exec(code, example := {})

    def makespan(sequence):  # with two stations, one sequence at both is best
        sawn = sanded = 0
        for before, j in pairwise([None, *sequence]):
            saw, sand = example["shop"].processing[j]
            sawn += saw + (0 if before is None else example["changeover"][before][j])
            sanded = max(sanded, sawn) + sand
        return sanded

    best = min(map(makespan, permutations(range(3))))
    assert example["result"].objective == 3600 * best and f"# {best:.1f}" in code
