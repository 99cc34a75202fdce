import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import ffss
from ffss.lesson import Lesson

SHOP = ffss.Shop([[1, 2], [3, 1], [2, 2]], [1, 1], due=0)


@pytest.mark.parametrize(
    "chromosome, tardiness",
    [
        (((0, 1, 2), (0, 1, 2)), 3 + 5 + 8),
        (np.array([[0, 1, 2], [0, 2, 1]], np.int32), 3 + 8 + 9),
        ([[2, 0], [2, 0]], 4 + 6),  # as if the second order did not exist
    ],
)
def test_evaluate_gives_the_tardiness_worked_by_hand(chromosome, tardiness):
    assert Lesson("", SHOP, "physical").evaluate(chromosome) == tardiness


@pytest.mark.parametrize(
    "chromosome",
    [
        [[1, 2, 3], [1, 2, 3]],
        [[0, 1, -1], [0, 1, -1]],
        [[0, 0, 1], [0, 0, 1]],
        [[0, 1], [1, 2]],
        [[0, 1, 2], [0, 1]],
        [[0.5, 1, 2], [0.5, 1, 2]],
        [["0", "1", "2"], ["0", "1", "2"]],
        [[0, 1, 2]],
        [0, 1, 2],
        "123 123",
        [],
    ],
)
def test_evaluate_refuses_what_is_no_chromosome(chromosome):
    with pytest.raises(ffss.InputError, match="2 sequences, each with the genes 0 to 2 once"):
        Lesson("", SHOP, "physical").evaluate(chromosome)


def test_a_loading_cell_that_runs_again_reads_the_edited_file(tmp_path):
    file = tmp_path / "shop.csv"
    file.write_text("order,due,Saw\na,1,2\n")
    shop = Lesson("", str(file)).shop
    file.write_text("order,due,Saw\na,1,2\nb,1,3\n")
    assert Lesson("", shop).shop.orders == ("a", "b")
    assert Lesson("", SHOP).shop is SHOP


@pytest.mark.parametrize("kind, beginning", [("pdf", b"%PDF"), ("svg", b"<?xml")])
def test_a_figure_is_also_written_for_print_and_the_same_each_time(tmp_path, kind, beginning):
    lesson = Lesson(str(tmp_path), figure_format=kind)
    for name in "one", "two":
        lesson.figure(ffss.plots.gantt(ffss.dispatch(SHOP).schedule), name, "A chart")
    one, two = ((tmp_path / f"{name}.{kind}").read_bytes() for name in ("one", "two"))
    assert one.startswith(beginning) and one == two and (tmp_path / "one.png").exists()
    with pytest.raises(ffss.InputError, match="figure_format must be one of png, pdf, svg"):
        Lesson(str(tmp_path), figure_format="doc")


def test_a_students_own_chart_keeps_its_formulas(tmp_path):
    lesson, ax = Lesson(str(tmp_path)), plt.subplots()[1]
    ax.semilogy([1, 1000])
    lesson.figure(ax, "own", "A logarithmic axis, whose labels are formulas")
    assert all(label.get_parse_math() for label in ax.get_yticklabels())


def test_levels_may_come_from_a_generator():
    runs = Lesson("", SHOP, workers=1).runs("sizes", 1, {"population": (2 * k for k in (2, 3))})
    assert runs["population"].tolist() == [4, 6]


def test_a_shop_may_be_a_dataframe_also_when_its_cell_runs_again():
    shop = Lesson("", pd.DataFrame({"order": ["a", "b"], "due": [1, 1], "Saw": [2, 3]})).shop
    assert Lesson("", shop, "physical").evaluate([[0, 1]]) == 1 + 4


@pytest.mark.parametrize("as_table", [False, True])
def test_a_shop_with_dates_is_told_what_to_type(tmp_path, as_table):
    file = tmp_path / "Ann's --rows.csv"
    file.write_text("order,due,Saw (h)\na,2027-03-03 09:00,2\nb,2027-03-03 10:00,3\n")
    names = {"your_table": pd.read_csv(file)}
    with pytest.raises(ffss.InputError, match="Write into the parameters cell") as refusal:
        Lesson("", names["your_table"] if as_table else str(file))
    exec(str(refusal.value).partition("parameters cell: ")[2], names)
    assert Lesson("", names["shop"], "physical").evaluate([[0, 1]]) == 1 + 3
