"""Files that can be read both ways, and rows below an empty row at the end of a table."""

import pytest
from files.advice import pasted

import ffss

FOUR_ORDERS = [[7, 1], [2, 8], [5, 4], [3, 6]]
BY_STATION, BY_ORDER = "7 2 5 3\n1 8 4 6\n", "7 1\n2 8\n5 4\n3 6\n"
TIMES = [[3, 2], [1, 4], [2, 3]]
WIDE = "Job,Saw,Sand\nAsh,3,2\nElm,1,4\nOak,2,3\n"
TURNED = "Machine,Ash,Elm,Oak\nSaw,3,1,2\nSand,2,4,3\n"
BLOCKS = ["Ash,Saw,3\nAsh,Sand,2\n", "Elm,Saw,1\nElm,Sand,4\n", "Oak,Saw,2\nOak,Sand,3\n"]
LONG = "Job,Station,Time\n" + "".join(BLOCKS)


@pytest.mark.parametrize(
    "content",
    [
        "2 4\n" + BY_STATION,
        "2 4\n" + BY_ORDER,
        "2\n4\n" + BY_ORDER,
        "2 4 12345 30 20\n" + BY_STATION,
        "machines, jobs\n2 4\n" + BY_STATION,
        ("2 4\n" + BY_STATION).replace(" ", ";"),
        "Job,1,2,3,4\n1,7,2,5,3\n2,1,8,4,6\n",
        ",A,B,C,D\nX,7,2,5,3\nY,1,8,4,6\n",
        "Machine,X,Y\nA,7,1\nB,2,8\nC,5,4\nD,3,6\n",
    ],
)
def test_more_stations_than_orders_get_a_warning_that_turns_the_file(read, content):
    wrong = read(content)
    shop = read(content, **pasted(wrong.warnings[-1]))
    assert wrong.processing.shape == (2, 4)
    assert (shop.processing.tolist(), shop.warnings) == (FOUR_ORDERS, ())


def test_a_refusal_of_too_many_stations_offers_to_turn_the_file(read):
    content = "2 200\n" + ("17 " * 200 + "\n") * 2
    with pytest.raises(ffss.InputError, match="over the limit") as refusal:
        read(content)
    assert read(content, **pasted(str(refusal.value))).processing.shape == (200, 2)


@pytest.mark.parametrize(
    "content",
    [
        "4 2\n" + BY_STATION,
        "4 2\n" + BY_ORDER,
        "2 4\n1 2 2 1\n" + BY_STATION,
        "number of jobs, number of machines\n2 4\n" + BY_ORDER,
        "Job,M1,M2,M3,M4\n1,7,2,5,3\n2,1,8,4,6\n",
        ",1,2,3,4\nJ1,7,2,5,3\nJ2,1,8,4,6\n",
    ],
)
def test_no_warning_where_the_file_or_its_sizes_tell_the_way(read, content):
    assert read(content).warnings == ()


@pytest.mark.parametrize(
    "table",
    [
        WIDE,
        TURNED,
        LONG,
        WIDE.replace(",", ";"),
        WIDE.replace(",", "   "),
        WIDE.replace(",", " "),
        "| Job | Saw | Sand |\n|---|---|---|\n| 1 | 3 | 2 |\n| 2 | 1 | 4 |\n| 3 | 2 | 3 |\n",
    ],
)
@pytest.mark.parametrize(
    "footer",
    [
        "Source: planning office",
        "Source: planning office, Leeds",
        "Source: printed 2026-12-01\nPage 1 of 2",
        "Source: version 3, approved 1 Dec 2026",
        "Source\n\nAll machines run daily\nTimes are estimates\nAsk Ann\nor Bo\nor Cy",
    ],
)
def test_text_below_the_table_is_left_out_with_a_note(read, table, footer):
    shop = read(f"{table}\n{footer}\n")
    assert (shop.processing.tolist(), shop.warnings) == (TIMES, ())
    assert shop.notices[0].startswith("Left out") and "('Source" in shop.notices[0]


def test_a_saved_benchmark_file_may_end_with_text(read):
    assert read("3,2,\n3,1,2\n2,4,3\n,,\nOur own,,\n").processing.tolist() == TIMES


def test_text_below_the_table_may_still_belong_to_it(read):
    assert read(WIDE + "\nAll times in minutes\n").unit == "minutes"
    assert read(WIDE + "\nunit,min,min\n").unit == "minutes"
    dated = read(TURNED + "\ndue,2027-03-04,,\n", start="2027-03-03")
    assert dated.due[0] == 48
    named = read(TURNED + "\nClient,Ann,Bo,Cy\n", column="order=Client")
    assert named.orders == ("Ann", "Bo", "Cy")
    assert read(WIDE + "\nSource: planning office\n", skip="#6").warnings == ()


def test_without_an_empty_row_an_order_without_times_is_refused(read):
    with pytest.raises(ffss.InputError, match="'Yew' with no time"):
        read(WIDE + "Yew\n")


@pytest.mark.parametrize(
    "content",
    [
        WIDE + "\nCost per hour,40,55\n",
        WIDE + ",,\nRate,40,55\n,,\nLimit,8,8\nSource: planning office\n",
        WIDE + "\nmachines,1,1\nRate,40,\n",
        WIDE.replace("\n", "\n\n") + "Yew,1,1\n\n\nRate,40,55\n",
        "Job,Saw,Sand\n\nJ1,3,2\n\nJ2,1,4\n\nJ3,2,3\n\nRate,40,55\n",
        WIDE.replace(",", "   ") + "\nCost per hour   40   55\n",
        "Saw,Sand\n3,2\n1,4\n2,3\n\n40,55\n",
        TURNED + "\nMax time,9,9,9\n",
        LONG + "\nCost per hour,Saw,40\nCost per hour,Sand,55\n",
    ],
)
def test_times_below_an_empty_row_get_a_warning_that_leaves_them_out(read, content):
    warning = read(content).warnings[-1]  # a large last row may also look like a total
    shop = read(content, **pasted(warning))
    assert "below an empty row" in warning
    assert (shop.processing.tolist()[:3], shop.warnings) == (TIMES, ())
    assert len(shop.orders) == 3 + ("Yew" in content)


@pytest.mark.parametrize(
    "row", ["Week,49", "2026", ",,40,55", "Total,,99", "Checked by,,Ann,2026", "Rates\nWeek,49"]
)
def test_numbers_below_an_empty_row_that_are_no_order_are_left_out_with_a_warning(read, row):
    shop = read(f"Job,due,Saw,Sand\nAsh,9,3,2\nElm,8,1,4\nOak,7,2,3\n\n{row}\n")
    assert shop.processing.tolist() == TIMES
    assert shop.warnings[-1].startswith("Left out, below an empty row: row")


def test_a_mistake_in_one_of_a_series_is_refused_also_below_an_empty_row(read):
    with pytest.raises(ffss.InputError, match="row 5.*'2O'"):
        read("Job,Saw,Sand\nJ1,3,2\nJ2,1,4\n\nJ3,3,2O\n")


@pytest.mark.parametrize("short", ["machines         2", "Yew              2"])
def test_an_aligned_table_with_an_empty_cell_is_refused(read, short):
    with pytest.raises(ffss.InputError):
        read(f"Job       due  Saw\n{short}\nAsh       9    3\nElm       8    1\n")


def test_the_title_of_an_aligned_table_may_have_a_comma(read):
    assert read("Plan, week 49\n\n" + WIDE.replace(",", "   ")).processing.tolist() == TIMES


def test_a_second_header_is_refused(read):
    with pytest.raises(ffss.InputError, match="row 5"):
        read("Job,Saw,Sand\nJ1,3,2\nJ2,1,4\n\nJob,Sand,Saw\nJ3,3,2\n")


@pytest.mark.parametrize(
    "content",
    [
        "Job,Saw,Sand\nJ1,3,2\nJ2,1,4\n\nJ3,2,3\n",
        ",Saw,Sand\nJ1,3,2\nJ2,1,4\n\nJ3,2,3\n",
        WIDE.replace("\n", "\n\n"),
        "Job,Saw,Sand\nmachines,1,1\n\nAsh,3,2\nElm,1,4\nOak,2,3\n",
        'Job,Saw,Sand\nAsh,3,2\n"Elm\n\ntable",1,4\nOak,2,3\n',
        WIDE.replace("Elm", "\nElm") + "Yew,1,1\n",
        WIDE + "\nTotal,6,9\n",
        WIDE + "\nmachines,2,1\nsetup,1,1\n",
        (WIDE + "Yew,1,1\n").replace("\n", "\n\n"),
        "Job,Station,Time\n" + "\n".join([*BLOCKS, "Yew,Saw,1\n"]),
    ],
)
def test_ordinary_empty_rows_get_no_warning(read, content):
    shop = read(content)
    assert (shop.processing.tolist()[:3], shop.warnings) == (TIMES, ())
