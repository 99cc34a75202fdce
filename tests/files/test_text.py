import pandas as pd
import pytest
from helpers import contents

import ffss

CLEAN = """order,due,release,weight,Saw,Paint,Saw batch
machines,,,,1,2,
setup,,,,0.25,0.5,
007,9,0,2,3,1.5,0.75
NA,-2,1,1,,2,
Café,30,0,1,1.5,,
"""
EXPECTED = contents(
    ffss.Shop(
        [[3, 1.5], [0, 2], [1.5, 0]],
        [1, 2],
        due=[9, -2, 30],
        release=[0, 1, 0],
        weight=[2, 1, 1],
        setup=[0.25, 0.5],
        batch=[[0.75, 0], [0, 0], [0, 0]],
        orders=["007", "NA", "Café"],
        stations=["Saw", "Paint"],
    )
)
LINES = CLEAN.splitlines()
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


FORMS = {
    "clean": CLEAN,
    **{e: CLEAN.encode(e) for e in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": GERMAN,
    "quoted decimal commas": CLEAN.replace("1.5", '"1,5"'),
    "sep line": "sep=;\n" + GERMAN,
    "three decimals": GERMAN.replace("1,5", "1,500"),
    "spaces": CLEAN.replace(",", " , "),
    "case": CLEAN.replace("order,due", "ORDER,Due")
    .replace("machines", "Machines")
    .replace("Saw b", "SAW  B"),
    "usual names": CLEAN.replace("order,due,release", "Job,due date,release_time"),
    "units": CLEAN.replace("due", "Due (h)").replace("Saw,", "Saw [h],"),
    "unknown first heading": CLEAN.replace("order", "Auftrag"),
    "titles": "Week 12; all orders; draft\nOrder,list\n\n" + CLEAN,
    "empty rows and columns": "\n,,,\n".join(f",{line.replace(',', ',,')},," for line in LINES),
    "machines last": "\n".join([LINES[0], *LINES[3:], *LINES[1:3]]),
    "dashes": CLEAN.replace("1,,2", "1,-,2").replace("1.5,,", "1.5,–,-"),
    "durations": CLEAN.replace("1.5", "1:30").replace("0.25", "0:15:00").replace("30,0", "30:00,0"),
    "remarks": "\n".join([f"{LINES[0]},Remarks", *(f"{line},checked" for line in LINES[1:])]),
    "totals": CLEAN + "all,,,,4.5,3.5,\n",
    "short rows": "\n".join(line.rstrip(",") for line in LINES),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_shop(read, form):
    assert contents(read(FORMS[form])) == EXPECTED


@pytest.mark.parametrize(
    "name, encoding",
    [
        ("Заказ для школы", "cp1251"),
        ("Müller & Søn €", "cp1252"),
        ("注文テスト", "cp932"),
        ("Đơn 注文", "utf-8"),
    ],
)
def test_names_in_other_scripts(read, name, encoding):
    shop = read(CLEAN.replace("Café", name).encode(encoding))
    assert shop.orders[2] == name
    assert any(encoding in notice for notice in shop.notices) == (encoding != "utf-8")


def test_the_encoding_can_be_named(read):
    assert (
        read(CLEAN.replace("Café", "Čeněk").encode("cp1250"), encoding="cp1250").orders[2]
        == "Čeněk"
    )


def test_other_columns_are_named_in_a_notice(read):
    shop = read(CLEAN.replace("Saw batch", "Saw batch,customer").replace("0.75", '0.75,"Ann, Ltd"'))
    assert contents(shop) == EXPECTED and "'customer'" in shop.notices[0]


def test_a_dataframe_is_read_like_a_file(tmp_path):
    (tmp_path / "a.csv").write_text(CLEAN, encoding="utf-8")
    frame = pd.read_csv(tmp_path / "a.csv", keep_default_na=False, na_values=[""])
    assert contents(ffss.read(frame)) == contents(ffss.read(frame.set_index("order"))) == EXPECTED


@pytest.mark.parametrize(
    "old, new, message",
    [
        (
            ",3,",
            ",three,",
            r"row 4, column E \('Saw'\): found 'three', which is not a number; write",
        ),
        (",3,", ",nan,", "row 4, column E .*not a number"),
        (",3,", ",-3,", "row 4, column E .*'-3', which is negative"),
        (",3,", ",1e12,", "row 4, column E .*over the limit"),
        (",3,", ",1:75,", "row 4, column E .*not a number"),
        (",3,", ',"1,234",', "row 4, column E .*'1,234', which could be 1234"),
        (",3,", ",3,5,", "row 4, .*8 cells where the header has 7"),
        ("1,1.5,,", "1,1,5,,", "row 6, .*8 cells where the header has 7"),
        (",9,", ",2026-03-01,", "row 4, column B .*hours from the start"),
        (",9,", ",1.3.2026,", "row 4, column B .*calendar date"),
        (",9,", ",3 Mar,", "row 4, column B .*calendar date"),
        ("NA", "007", "row 5, column A .*'007', a duplicate of row 4"),
        ("NA", "", "row 5, column A .*no name"),
        ("NA", '"NA', "row 5: .*quotation mark"),
        ("setup", "machines", "row 3, .*second 'machines' row"),
        (",1,2,", ",1,2.5,", "row 2, column F .*'2.5', .*whole number of machines"),
        (",1,2,", ",1,0,", "row 2, column F .*whole number of machines"),
        (",1,2,", ",1,,", "row 2, column F .*found nothing, .*number of machines"),
        (",1,2,", ",1,5000,", "row 2, column F .*1 to 1000"),
        ("Saw batch", "Drill batch", "row 1, column G .*no station 'drill'"),
        ("Paint", "saw", "row 1, column F .*same heading as in column E"),
        ("1,,2,", "1,,0,", "row 5, column A .*'NA' with no time at any station"),
        ("Café", "Total", "row 6, column A .*totals row"),
        ("\n".join(LINES[3:]), "", "no orders"),
        (CLEAN, "", "nothing in it"),
        (CLEAN, "hello,world", "no header"),
    ],
)
def test_one_message_names_the_place_and_the_cause(read, old, new, message):
    with pytest.raises(ffss.InputError, match=f"shop.csv.*{message}"):
        read(CLEAN.replace(old, new))


def test_a_point_among_decimal_commas_is_ambiguous(read):
    with pytest.raises(ffss.InputError, match="'1.234', which could be 1234"):
        read(GERMAN.replace(";3;", ";1.234;"))
    assert read(GERMAN.replace(";3;", ";1.234,5;")).processing[0, 0] == 1234.5


@pytest.mark.slow
def test_limits(read):
    with pytest.raises(ffss.InputError, match="limit of 20 MB"):
        read(b"x" * 20_000_001)
    with pytest.raises(ffss.InputError, match="limit of 20,000"):
        read("order,A\nmachines,1\n" + "".join(f"{j},1\n" for j in range(20_001)))
    with pytest.raises(ffss.InputError, match="101 stations are over the limit of 100"):
        read("order" + "".join(f",S{s}" for s in range(101)) + "\nA" + ",1" * 101)


def test_both_benchmark_layouts(read):
    makespan = read("3\n2\n1\t2\t\n1 2\n3 4\n5 0\n")
    tardiness = read("77\r\n3\r\n2\r\n1 2\r\n1 2\r\n3 4\r\n5 0\r\n9\r\n-1\r\n7\r\n")
    for shop in makespan, tardiness:
        assert (shop.orders, shop.stations) == (("1", "2", "3"), ("1", "2"))
        assert shop.processing.tolist() == [[1, 2], [3, 4], [5, 0]]
        assert shop.machines.tolist() == [1, 2]
    assert tardiness.due.tolist() == [9, -1, 7]
    with pytest.raises(ffss.InputError, match="2 in rows 3-5, 1 in row 6.*file is whole"):
        read("3\n2\n1 2\n1 2\n3 4\n5\n")
    with pytest.raises(ffss.InputError, match="row 5: found 'x'"):
        read("3\n2\n1 2\n1 2\n3 x\n5 0\n")
