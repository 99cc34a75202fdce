"""`-p` sets a parameter in every notebook that has it, so its name must mean one thing."""

import re
from collections import defaultdict

import pytest
from helpers import ROOT

from ffss.cli import main
from ffss.pipeline import notebooks, parameters, reproduce

TOGETHER = {"default": notebooks.DEFAULT, "course": notebooks.COURSE}
EXCEPTIONS = {"default": {"evaluations"}, "course": set()}  # see parameters.share_out


def alike(values):
    """Whether defaults can mean the same: they are equal, or numbers within a factor of ten."""
    if all(value == values[0] for value in values):
        return True
    numbers = all(type(value) in (int, float) for value in values)
    return numbers and 0 < max(values) <= 10 * min(values)


@pytest.mark.parametrize("group", TOGETHER)
def test_a_shared_name_has_like_defaults(group):
    found = defaultdict(list)
    for path in notebooks.select(list(TOGETHER[group])):
        for name, value in parameters.defaults(path).items():
            found[name].append(value)
    assert {name for name, values in found.items() if not alike(values)} == EXCEPTIONS[group]


@pytest.mark.parametrize("group", TOGETHER)
def test_the_manual_gives_a_shared_name_one_meaning(group):
    manual = (ROOT / "docs/notebooks.md").read_text(encoding="utf-8")
    table = manual.partition("| parameters | in | meaning |")[2].partition("\n\n")[0]
    described = []
    for names, where in re.findall(r"^\| (`.*?) \| (.*?) \|", table, re.MULTILINE):
        if where.startswith("all") or set(re.findall(r"\d\d", where)) & set(TOGETHER[group]):
            described += re.findall(r"`(\w+)`", names)
    assert "seed" in described
    assert {name for name in described if described.count(name) > 1} == EXCEPTIONS[group]


@pytest.mark.parametrize(
    "line, budgets, said",
    [
        ("-p evaluations 1000000", {"09": 10**6, "10": 10**6}, "14 keeps its own"),
        ("-p shop shop.csv -p evaluations 1000000", {"10": 10**6}, "14 keeps its own"),
        ("--only 14 -p evaluations 2000", {"14": 2000}, None),
        ("--only 10 14 -p evaluations 2000", {"10": 2000, "14": 2000}, "also sets"),
        ("-p shop shop.csv -p evaluations 30 -p fresh_runs 3", {"10": 30, "14": 30}, "also sets"),
        ("--only 09 10 -p evaluations 50", {"09": 50, "10": 50}, None),
        ("-p seed 1", {}, None),
    ],
)
def test_14_gets_evaluations_only_from_a_command_that_is_meant_for_it(
    tmp_path, monkeypatch, capsys, line, budgets, said
):
    given = {}

    def run(path, values, out, kernel):
        given[path.name[:2]] = parameters.taken_by(parameters.defaults(path), values)
        return 0.0

    monkeypatch.setattr(reproduce, "_run", run)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shop.csv").write_text("order,due,Saw\nmachines,,1\nA,1,5\nB,2,3\n")
    assert main(["reproduce", *line.split()]) == 0
    assert {n: own["evaluations"] for n, own in given.items() if "evaluations" in own} == budgets
    assert "shop" not in line or given["14"]["shop"] == "shop.csv"
    lines = [text for text in capsys.readouterr().out.splitlines() if "evaluations" in text]
    assert [said in text for text in lines] == ([True] if said else [])
