"""A small file of each kind, through the command. Its optimum was found by brute force."""

import json
from pathlib import Path

import pytest

from ffss.cli import main

FORMS = Path(__file__).parent / "forms"
WEEK = ["--start", "2027-03-03 08:00", "--hours", "Mon-Fri 08:00-12:00,13:00-17:00"]


def solve(capsys, path, *arguments):
    assert main(["solve", str(path), "--json", "--time-limit", "120", *arguments]) == 0
    out, notes = capsys.readouterr()
    found = json.loads(out)
    assert found["status"] == "optimal"
    return found["value"], notes


@pytest.mark.parametrize(
    "name, arguments, value, note",
    [
        ("row-per-station.txt", [], 31, None),
        ("square.txt", [], 31, "a row of times per order, and a row per station"),
        ("square.txt", ["--rows", "stations"], 24, None),
        ("plain-matrix.txt", [], 46, None),
        ("two-instances.txt", [], 46, "holds 2 instances"),
        ("two-instances.txt", ["--instance", "2"], 38, None),
        ("pairs.txt", [], 46, None),
        ("blank-corner.csv", [], 46, "one machine each: Saw, Sand, Oil"),
        ("no-machines-row.csv", [], 46, "one machine each: Saw, Sand, Oil"),
        ("no-due-dates.csv", [], 46, "no due dates, so the objective is the makespan"),
        ("orders-as-columns.csv", [], 46, "each column as an order"),
        ("row-per-operation.csv", [], 46, "The route is Saw, Sand, Oil"),
        ("overtaking.csv", [], 14, "makespan"),
        ("dates.csv", WEEK, 14, None),
        ("compact-dates.csv", [], 0, "look like calendar dates"),
        ("compact-dates.csv", ["--start", "2027-03-01"], 2, None),
        ("per-piece.csv", [], 31, "taken from 'qty'"),
        ("mixed-units.csv", [], 4, "minutes are converted to hours"),
        ("total-column.csv", [], 26, "'Total' holds the sums"),
        ("machine-numbers.csv", [], 25, "1, 2, 3 are read as counts"),
        ("column-per-machine.csv", [], 47, "'Saw 1', 'Saw 2' are read as stations in series"),
        ("batch-in-pieces.csv", [], 12, "exceeds its processing time"),
        ("no-break-space.csv", [], 1, "cp1252"),
        ("chinese-names.csv", [], 26, None),
    ],
)
def test_each_form_gives_its_optimum(capsys, name, arguments, value, note):
    found, notes = solve(capsys, FORMS / name, *arguments)
    assert found == pytest.approx(value)
    assert note in notes if note else "Note" not in notes


def test_a_batch_in_pieces(capsys, tmp_path):
    content = (FORMS / "batch-in-pieces.csv").read_text()
    (tmp_path / "a.csv").write_text(content.replace("Saw batch", "Saw batch (pieces)"))
    value, notes = solve(capsys, tmp_path / "a.csv")
    assert value == 9 and "exceeds" not in notes


@pytest.mark.parametrize("name, cause", [("job-shop.txt", "a job shop"), ("dates.csv", "--start")])
def test_a_refusal_names_the_cause(capsys, name, cause):
    assert main(["solve", str(FORMS / name)]) == 2
    assert cause in capsys.readouterr().err
