import csv
import os
from pathlib import Path

import openpyxl
import pytest

import ffss
from ffss.files.writing import write_template

NAMES = ["=1+1", "$x^$", "<b>", "007", "注文"]
STATIONS = ["=Cut/[a very long name of a station] A", "=cut/[a very long name of a station] B"]
SHOP = ffss.Shop([[1, 2]] * 5, [1, 2], due=3, orders=NAMES, stations=STATIONS)


def test_names_stay_text(tmp_path):
    schedule = ffss.dispatch(SHOP).schedule
    table, workbook, chart = ffss.write(schedule, tmp_path)
    rows = list(csv.DictReader(table.read_text("utf-8-sig").splitlines()))
    assert [row["order"] for row in rows[:5]] == ["'=1+1", *NAMES[1:]]
    assert [float(row["end"]) for row in rows[:5]] == [1, 2, 3, 4, 5]
    orders, *machines = openpyxl.load_workbook(workbook)
    assert [(cell.value, cell.data_type) for cell in orders["A"][1:]] == [(n, "s") for n in NAMES]
    assert [sheet.max_row - 1 for sheet in machines] == [5, 3, 2]
    assert all(len(sheet.title) <= 31 for sheet in machines)
    assert chart.read_bytes().startswith(b"\x89PNG")


def test_the_input_is_never_overwritten(tmp_path):
    write_template(tmp_path / "schedule.csv")
    schedule = ffss.dispatch(ffss.read(tmp_path / "schedule.csv")).schedule
    with pytest.raises(ffss.InputError, match="this is the input file"):
        ffss.write(schedule, tmp_path / ".." / tmp_path.name)
    assert [path.name for path in tmp_path.iterdir()] == ["schedule.csv"]


def test_a_full_disk_leaves_the_earlier_files(tmp_path, monkeypatch, case):
    before = {
        path: path.read_bytes() for path in ffss.write(ffss.dispatch(case).schedule, tmp_path)
    }
    real = Path.write_bytes

    def full(path, data):
        if data.startswith(b"\x89PNG"):
            raise OSError(28, "No space left on device")
        real(path, data)

    monkeypatch.setattr(Path, "write_bytes", full)
    with pytest.raises(ffss.InputError, match="No space left"):
        ffss.write(ffss.dispatch(SHOP).schedule, tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_an_open_workbook_leaves_no_new_table_beside_it(tmp_path, monkeypatch, case):
    paths = ffss.write(ffss.dispatch(case).schedule, tmp_path)
    before = {path: path.read_bytes() for path in paths}
    real = os.replace

    def as_on_windows(source, target):
        if Path(target).suffix == ".xlsx":
            raise PermissionError(13, "Access is denied")
        real(source, target)

    monkeypatch.setattr(os, "replace", as_on_windows)
    with pytest.raises(ffss.InputError, match="schedule.xlsx: cannot be written.*close it"):
        ffss.write(ffss.dispatch(SHOP).schedule, tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_names_that_look_like_markup_stay_text_in_the_workbook(tmp_path):
    names = ["{=1+1}", "<r>&</r>", "mailto:a", "1e3"]
    shop = ffss.Shop([[1]] * 4, [1], due=1, orders=names)
    workbook = ffss.write(ffss.dispatch(shop).schedule, tmp_path)[1]
    cells = openpyxl.load_workbook(workbook)["Orders"]["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in names]


def test_one_schedule_always_gives_the_same_files(tmp_path):
    schedule = ffss.dispatch(SHOP).schedule
    first, second = (ffss.write(schedule, tmp_path / name) for name in "ab")
    assert [path.read_bytes() for path in first] == [path.read_bytes() for path in second]
    assert openpyxl.load_workbook(first[1]).properties.modified.year == 2000


def test_writing_shows_progress(tmp_path, capsys):
    ffss.write(ffss.dispatch(SHOP).schedule, tmp_path, progress=True)
    shown = capsys.readouterr().err
    assert "Writing the workbook" in shown and "Drawing the chart" in shown
