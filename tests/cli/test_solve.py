import json
import subprocess
import sys

import pytest

from ffss.cli import main
from ffss.study.published import DATA

CASE = str(DATA / "case_study.csv")


def test_a_small_shop_is_proved_reported_and_written(tmp_path, capsys):
    assert main(["solve", CASE, "--out", str(tmp_path), "--time-limit", "300"]) == 0
    report = capsys.readouterr().out
    for part in (
        "9 orders, 4 stations",
        "33.00 by CP-SAT (proved optimal)",
        "50.77 by EDD",
        "4: due",
    ):
        assert part in report
    assert {path.name for path in tmp_path.iterdir()} == {
        "schedule.csv",
        "schedule.xlsx",
        "gantt.png",
    }


@pytest.mark.parametrize("method", ["anneal", "gats", "exact", "edd", "erd", "spt", "lpt"])
def test_json_is_one_object(tmp_path, capsys, method):
    main(["template", str(tmp_path / "shop.xlsx")])
    capsys.readouterr()
    arguments = ["--method", method, "--time-limit", "0.2", "--json"]
    assert main(["solve", str(tmp_path / "shop.xlsx"), *arguments]) == 0
    out, err = capsys.readouterr()
    found = json.loads(out)
    assert set(found) >= {
        "value",
        "status",
        "bound",
        "gap",
        "total_tardiness",
        "makespan",
        "operations",
    }
    assert found["makespan"] == max(op["end"] for op in found["operations"])
    types = {key: type(value) for key, value in found["operations"][0].items()}
    assert types == {"order": str, "station": str, "machine": int, "start": float, "end": float}
    assert "'customer'" in err


def test_a_makespan_benchmark_needs_no_objective(tmp_path, capsys):
    (tmp_path / "a.txt").write_text("2\n2\n1 1\n5 1\n1 5\n")
    main(["solve", str(tmp_path / "a.txt"), "--json"])
    assert json.loads(capsys.readouterr().out)["value"] == 7


def test_the_gap_to_the_bound_is_reported(tmp_path, capsys):
    # Two machines share three orders of 2 hours: the optimum is 4 + 1, the bound 6 / 2 + 1.
    (tmp_path / "a.csv").write_text("order,due,A,B\nmachines,,2,3\nx,9,2,1\ny,9,2,1\nz,9,2,1\n")
    options = ["--objective", "makespan", "--method", "anneal", "--time-limit", "0.1"]
    assert main(["solve", str(tmp_path / "a.csv"), *options]) == 0
    assert "No schedule is below 4.00, so at most 20.0% can be saved" in capsys.readouterr().out


def test_the_paper_model_comes_with_a_warning(capsys):
    main(["solve", CASE, "--model", "paper", "--method", "edd"])
    out = capsys.readouterr().out
    assert "9.41" in out and "no factory can run" in out


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["missing.csv"], "missing.csv: cannot be read"),
        ([str(DATA)], "cannot be read"),
        ([CASE, "--time-limit", "nan"], "time_limit"),
        ([CASE, "--seed", "-1"], "seed"),
        ([CASE, "--out", CASE], "this is a file"),
        ([CASE, "--encoding", "nope"], "not an encoding"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(capsys, arguments, message):
    assert main(["solve", *arguments]) == 2
    out, err = capsys.readouterr()
    assert out == "" and message in err and err.count("\n") == 1


def test_import_leaves_the_heavy_libraries_alone():
    heavy = {"statsmodels", "ortools", "papermill", "matplotlib", "distributed"}
    code = f"import sys, ffss, ffss.cli; assert not {heavy} & set(sys.modules); ffss.plots.gantt"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_it_runs_where_numba_cannot_cache():
    code = (
        "from numba.core import caching; caching.CacheImpl._locator_classes = []\n"
        f"from ffss.cli import main; main(['solve', {CASE!r}, '--method', 'edd'])"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "50.77" in done.stdout and "Compiling" in done.stderr
