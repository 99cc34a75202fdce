"""One real run of notebooks 21 to 25, on a small scale and with another seed."""

import nbformat
import pandas as pd
import pytest
from helpers import ROOT, reproduce

pytestmark = pytest.mark.slow

SMALL = {"seed": 3, "evaluations": 900, "short_budget": 100, "shop_count": 2, "replicates": 1}
SMALL |= {"run_budget": 70, "tunings": 2, "judging_runs": 4, "project_budget": 150, "workers": 1}
SMALL |= {"tuning_shops": 1}


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder, entries = tmp_path_factory.mktemp("course"), tmp_path_factory.mktemp("entries")
    (entries / "=&copy;x.py").write_text(
        "from ffss.lesson import borrow\nmethod = borrow('25', 'method')"
    )
    options = [word for pair in (SMALL | {"entries": entries}).items() for word in ("-p", *pair)]
    reproduce(folder, "--out", ".", "--only", "course", "25", *options)
    return folder


def outputs(out, number):
    book = nbformat.read(next((out / "notebooks").glob(f"{number}_*.ipynb")), 4)
    return [output for cell in book.cells for output in cell.get("outputs", [])]


def test_the_run_makes_just_the_committed_files(out):
    made, committed = (sorted((base / "results/course").iterdir()) for base in (out, ROOT))
    assert [path.name for path in made] == [path.name for path in committed]


@pytest.mark.parametrize("number", range(21, 26))
def test_the_outputs_are_clean_and_the_checks_speak(out, number):
    assert {output.output_type for output in outputs(out, number)} == {"display_data"}
    words = " ".join(output.data["text/plain"] for output in outputs(out, number))
    assert " nan" not in words and "not right yet" not in words
    exercises = {21: 4, 25: 13}.get(number, 3)
    assert words.count("is right." if number == 25 else "not done yet") == exercises


def test_a_table_that_no_seed_touches_is_as_committed(out):
    ours, theirs = (pd.read_csv(base / "results/course/21_neh.csv") for base in (out, ROOT))
    assert ours["NEH"].equals(theirs["NEH"]) and ours["NEH"][0] == 1286
    assert not ours["best shuffle"].equals(theirs["best shuffle"])


def test_an_entrys_name_stays_text(out):
    assert pd.read_csv(out / "results/course/23_leaderboard.csv")["entry"].tolist() == [
        "'=&copy;x.py"
    ]
    page = " ".join(output.data.get("text/html", "") for output in outputs(out, 23))
    assert "=&amp;copy;x.py" in page and "=&copy;x" not in page
