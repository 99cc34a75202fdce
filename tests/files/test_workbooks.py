import datetime as dt
import zipfile

import openpyxl
import pytest
import xlsxwriter
from files.advice import pasted

import ffss

HEAD = [["order", "due", "Saw"], ["machines", None, 1]]


def save(path, rows, formats=None):
    book = openpyxl.Workbook()
    book.active.title = "Notes"
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Week")
    for row in [["Plan"], [], *HEAD, *rows]:
        sheet.append(row)
    for cell, code in (formats or {}).items():
        sheet[cell].number_format = code
    book.save(path / "shop.xlsx")
    return path / "shop.xlsx"


def test_time_cells_and_names_as_shown(tmp_path):
    rows = [[7, dt.timedelta(hours=30), dt.time(1, 30)], [12.0, 1.5, "0:45"], ["007x", 4, 2]]
    shop = ffss.read(save(tmp_path, rows, {"A5": "000", "B6": "h:mm"}))
    assert shop.orders == ("007", "12", "007x")
    assert shop.due.tolist() == [30, 36, 4]
    assert shop.processing.ravel().tolist() == [1.5, 0.75, 2]
    assert "'Week', not 'Notes'" in shop.notices[0]


@pytest.mark.parametrize("result", [6, 0])
def test_formulas_give_their_stored_result_but_not_a_placeholder(tmp_path, result):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([*HEAD, ["A", None, 2]]):
            sheet.write_row(number, 0, row)
        sheet.write_formula("B3", "=C3*3", None, result)
    if result:
        assert ffss.read(tmp_path / "a.xlsx").due.tolist() == [6]
    else:
        with pytest.raises(ffss.InputError, match="formula without a result"):
            ffss.read(tmp_path / "a.xlsx")


@pytest.mark.parametrize(
    "cell, message",
    [
        ("=2*3", "formula without a result"),
        (dt.datetime(2026, 3, 1), "hours from the start"),
        ("#DIV/0!", "not a number"),
        (True, "not a number"),
    ],
)
def test_bad_cells(tmp_path, cell, message):
    with pytest.raises(ffss.InputError, match=f"sheet 'Week', row 5, column B .*{message}"):
        ffss.read(save(tmp_path, [["A", cell, 1]]))


def test_damaged_old_and_oversized_workbooks(tmp_path):
    path = save(tmp_path, [["A", 1, 1]])
    whole = path.read_bytes()
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(100_000_001))
    cases = [(path.read_bytes(), "limit of 100 MB"), (whole[:900], "not a readable xlsx")]
    for content, message in [*cases, (b"\xd0\xcf\x11\xe0" + bytes(99), "save it as xlsx")]:
        path.write_bytes(content)
        with pytest.raises(ffss.InputError, match=message):
            ffss.read(path)


def test_a_coloured_time_format_is_no_date(tmp_path):
    rows = [["A", 1.25, 1 / 16], ["B", -0.25, 2.5]]
    formats = dict.fromkeys(["B5", "C5", "B6", "C6"], "h:mm;[Red]-h:mm")
    shop = ffss.read(save(tmp_path, rows, formats))
    assert (shop.due.tolist(), shop.processing.ravel().tolist()) == ([30, -6], [1.5, 60])


def test_date_cells(tmp_path):
    rows = [["A", dt.date(2027, 3, 4), 1], ["B", dt.datetime(2027, 3, 4, 10, 30), 1]]
    assert ffss.read(save(tmp_path, rows), start="2027-03-03").due.tolist() == [48, 34.5]


def test_the_sheet_of_orders_is_found_or_named(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        for name, rows in {
            "Plant": [["Machine", "Age"], ["Saw", 7], ["Oil", 3]],
            "Week 1": [["Job", "Saw", "Oil"], ["A", 1, 2], ["B", 3, 4]],
            "Week 2": [["Job", "Saw", "Oil"], ["C", 5, 6], ["D", 7, 8]],
        }.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    assert ffss.read(tmp_path / "a.xlsx").orders == ("A", "B")
    for instance in "week 2", 3:
        assert ffss.read(tmp_path / "a.xlsx", instance=instance).orders == ("C", "D")


def test_line_breaks_in_cells_and_a_main_part_of_any_name(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["order", "Due\r\ndate", "Saw\r"])
        sheet.write_row(1, 0, ["Oak\r\ntable", 5, 2])
    with (
        zipfile.ZipFile(tmp_path / "a.xlsx") as old,
        zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new,
    ):
        for name in old.namelist():
            content = old.read(name).replace(b"xl/workbook.xml", b"xl/main.xml")
            new.writestr(name.replace("workbook.xml", "main.xml"), content)
    shop = ffss.read(tmp_path / "b.xlsx")
    assert (shop.orders, shop.stations, shop.due.tolist()) == (("Oak\ntable",), ("Saw",), [5])


def write_sheets(path, sheets, hidden=()):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
            if name in hidden:
                sheet.hide()
    return path


def rewritten(path, old, new):
    """A copy of a workbook, with a text replaced in all of its parts."""
    copy = path.with_name("copy.xlsx")
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return copy


ORDERS = [["job", "Saw", "due"], ["A", 3, 10], ["B", 1, 20], ["C", 2, 30]]


DATA = [["", "Press", "Paint"], ["A", 4, 3], ["B", 2, 5], ["C", 3, 1]]
SETTINGS = [["", "setting"], ["Jobs", 3], ["Stages", 2], ["Machines", 1], ["tightness", 0.6]]
MISTYPED = [["job", "Saw", "Sand"], ["X", 3, "2h3O"], ["Y", 1, 4]]


@pytest.mark.parametrize("shop", [DATA, ORDERS, [[3, 2], [4, 2, 3], [3, 5, 1]]])
@pytest.mark.parametrize(
    "other",
    [
        SETTINGS,
        [["job", "weight", "due"], ["A", 2, 7], ["B", 1, 4]],
        [["Station", "Cost", "Size"], ["Oven", 40, 3], ["Kiln", 55, 2]],
        [["Station", "Machines"], ["Press", 2], ["Paint", 1]],
        [["Plant", 1000], ["Week", 9]],
        [["Jobs", 20], ["Machines", 2], ["Seed", 42], ["Population", 50]],
        [["", "Q1", "Q2"], ["Sales", 120, 135], ["Wages", 60, 61]],
        [list(range(1001))],  # over the limit of columns
    ],
)
def test_a_plain_shop_is_read_without_a_warning_whatever_precedes_it(tmp_path, other, shop):
    found = ffss.read(write_sheets(tmp_path / "a.xlsx", {"Other": other, "Data": shop}))
    assert (len(found.orders), found.warnings) == (3, ())
    assert "'Data', not 'Other'" in found.notices[0]


@pytest.mark.parametrize(
    "other",
    [ORDERS[:3], MISTYPED, [[*row, "Sand" if row[0] == "job" else 2] for row in ORDERS[:3]]],
)
def test_another_sheet_that_looks_like_a_shop_gets_a_warning(tmp_path, other):
    shop = ffss.read(write_sheets(tmp_path / "a.xlsx", {"Now": ORDERS, "Old": other}))
    (warning,) = shop.warnings
    assert shop.orders == ("A", "B", "C") and "may be in 'Old'" in warning


def test_products_are_likelier_orders_than_materials(tmp_path):
    stock = [["Material", "On hand", "Reorder at"], ["Screws", 400, 100], ["Film", 12, 5]]
    plan = [["Product", "Oven", "Kiln"], ["Mugs", 4, 3], ["Jugs", 2, 5]]
    shop = ffss.read(write_sheets(tmp_path / "a.xlsx", {"Stock": stock, "Plan": plan}))
    assert shop.orders == ("Mugs", "Jugs") and "may be in 'Stock'" in shop.warnings[0]


def test_a_sheet_is_read_in_place_of_a_refused_one_and_a_warning_says_why(tmp_path):
    path = write_sheets(tmp_path / "a.xlsx", {"Plan": MISTYPED, "Data": DATA})
    shop = ffss.read(path)
    (warning,) = shop.warnings
    assert shop.orders == ("A", "B", "C") and "'Plan', row 2" in warning and "'2h3O'" in warning
    with pytest.raises(ffss.InputError, match="'2h3O'"):
        ffss.read(path, instance="Plan")


def test_settings_do_not_stand_in_for_a_mistyped_shop_but_are_offered(tmp_path):
    path = write_sheets(tmp_path / "a.xlsx", {"Settings": SETTINGS, "Plan": MISTYPED})
    with pytest.raises(ffss.InputError, match="'2h3O'.*not 'Settings'. For another: --instance 1"):
        ffss.read(path)


def test_rows_below_an_empty_row_of_a_sheet(tmp_path):
    path = write_sheets(tmp_path / "a.xlsx", {"Plan": [*DATA, [], ["Rate", 4, 5], [], ["", "Ann"]]})
    (warning,) = ffss.read(path).warnings
    shop = ffss.read(path, **pasted(warning))
    assert (shop.orders, shop.warnings) == (("A", "B", "C"), ())


def test_a_hidden_row_is_no_empty_row(tmp_path):
    rows = [DATA[0], ["Ash", 4, 3], ["Elm", 2, 5], ["Oak", 3, 1]]
    path = write_sheets(tmp_path / "a.xlsx", {"Plan": rows})
    shop = ffss.read(rewritten(path, b'<row r="3"', b'<row r="3" hidden="1"'), skip="hidden")
    assert (shop.orders, shop.warnings) == (("Ash", "Oak"), ())


def test_a_hidden_sheet_is_named_and_read_only_on_request(tmp_path):
    sheets = {"Plan": ORDERS, "Old": [*HEAD, ["Z", 5, 1]]}
    path = write_sheets(tmp_path / "a.xlsx", sheets, hidden=["Old"])
    note = ffss.read(path).notices[0]
    assert "'Plan', not 'Old'" in note and ffss.read(path, **pasted(note)).orders == ("Z",)


def test_values_under_a_merged_cell_are_not_read(tmp_path):
    path = write_sheets(tmp_path / "a.xlsx", {"Plan": ORDERS})
    merged = b'</sheetData><mergeCells><mergeCell ref="C2:C4"/></mergeCells>'
    assert ffss.read(rewritten(path, b"</sheetData>", merged)).due.tolist() == [10, 10, 10]


def test_a_sheet_with_a_text_filter(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(ORDERS):
            sheet.write_row(number, 0, row)
        sheet.autofilter("A1:C4")
        sheet.filter_column("A", "x != Z*")
    assert ffss.read(tmp_path / "a.xlsx").orders == ("A", "B", "C")


def test_strict_open_xml_is_named(tmp_path):
    path = write_sheets(tmp_path / "a.xlsx", {"Plan": ORDERS})
    usual = b"schemas.openxmlformats.org/officeDocument/2006"
    with pytest.raises(ffss.InputError, match="Strict Open XML; save it as 'Excel Workbook"):
        ffss.read(rewritten(path, usual, b"purl.oclc.org/ooxml/officeDocument"))


def test_a_changed_library_is_not_blamed_on_the_file(tmp_path, monkeypatch):
    path = write_sheets(tmp_path / "a.xlsx", {"Plan": ORDERS})
    with pytest.raises(ffss.InputError, match="not a readable xlsx"):
        ffss.read(rewritten(path, b"</sheetData>", b""))
    monkeypatch.setattr(openpyxl, "load_workbook", lambda file: None)
    with pytest.raises(TypeError, match="read_only"):
        ffss.read(path)
