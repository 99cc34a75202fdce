"""Roles are proposed from the data, and options overrule them. Optima are by brute force."""

import datetime as dt
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter
from files.advice import pasted
from helpers import brute_force

import ffss

MISREAD = Path(__file__).parent / "misread"
WEEK = {"start": "2027-03-01 08:00", "hours": "Mon-Fri 08:00-16:00"}
TIMES = [[3, 2], [1, 2], [2, 3]]
LONG = "{n},Saw,{1}\n{n},Sand,{2}"


def optimum(shop):
    return brute_force(shop, "tardiness" if shop.has_due_dates else "makespan")


def table(header, *rows):
    """Alder, Birch and Cedar with their `TIMES`, each in its own row or all in the one given."""
    values = zip(rows * 3, ["Alder", "Birch", "Cedar"], TIMES, [1, 2, 3])
    lines = [row.format(name, *times, k=k, n=name, t=sum(times)) for row, name, times, k in values]
    return "\n".join([header, *lines]) + "\n"


@pytest.mark.parametrize(
    "name, options, value, note",
    [
        ("row-numbers.csv", {}, 8, "'Lp.' seems only to number the rows"),
        ("subtotals.csv", {}, 9, "row 4 ('Week 9'), row 7 ('Week 10')"),
        ("total-step.csv", {}, 6, "as the sums of others"),
        ("merged.xlsx", {}, 12, "C2:C3"),
        ("due-date-and-time.csv", WEEK, 0, "time of day"),
        ("one-machine.csv", {}, 6, "'W' is read as 'weight'"),
        ("due-per-operation.csv", {}, 1, "That of the last counts"),
        ("labelled-rows.txt", {}, 8, "Each row is read as a station"),
        ("erp-export.csv", {}, 6, "the time in 'Expected Duration'"),
        ("shifts.csv", WEEK | {"hours": "Mon-Fri 8-12,1-5"}, 4, ""),
        ("other-numbers.csv", {"stations": "saw,SAND"}, 8, "'Shift', 'Done %', 'Copies'"),
        ("foreign-weight.csv", {"column": {"due": "Entrega", "weight": "Peso"}}, 2, ""),
        ("foreign-weight.csv", {"column": "due=entrega, weight=Peso"}, 2, ""),
        ("two-date-columns.csv", WEEK | {"column": ["due=Promised date"]}, 0, ""),
        ("cancelled.csv", {"skip": "status=cancelled"}, 6, "row 4"),
        ("hidden.xlsx", {}, 61, "column D, row 4"),
        ("order-case.csv", {}, 6, "'Fir' and 'FIR'"),
        ("blank-time.csv", {}, 4, "no time in row 3"),
    ],
)
def test_each_kind_of_file_gives_its_optimum(name, options, value, note):
    shop = ffss.read(MISREAD / name, **options)
    assert optimum(shop) == value and note in " ".join(shop.notices)


@pytest.mark.parametrize(
    "name, options, value",
    [
        ("other-numbers.csv", {}, 8),
        ("two-date-columns.csv", WEEK, 0),
        ("cancelled.csv", {}, 6),
        ("hidden.xlsx", {}, 6),
    ],
)
def test_a_warning_ends_with_the_option_for_the_other_reading(name, options, value):
    warning = ffss.read(MISREAD / name, **options).warnings[0]
    assert optimum(ffss.read(MISREAD / name, **options, **pasted(warning))) == value


def test_sums_can_be_kept_and_dropped_by_the_option_in_their_warning(read):
    warning = ffss.read(MISREAD / "subtotals.csv").warnings[0]
    assert len(ffss.read(MISREAD / "subtotals.csv", **pasted(warning)).orders) == 6
    content = (MISREAD / "subtotals.csv").read_text().replace("Sand\n", "Sand\nmachines,1,1\n")
    shop = read(content)
    assert (optimum(read(content, **pasted(shop.warnings[0]))), len(shop.orders)) == (9, 6)


@pytest.mark.parametrize(
    "content",
    [
        table("order,Saw,Sand", "{n},{1},{2}") + "Oak,4,1\nRazem,10,8\n",
        table("order,Saw,Sand", "{n},{1},{2}") + "Oak,4,1\nRazem,6,7\n",
        table("order,Saw,Sand", "{n},{1},{2}") + "Oak,4,1\nTotal,10,8\n",
        "order,Saw,Sand\nAlder,3,2\nOak,4,1\nKW 9,7,3\nBirch,1,2\nCedar,2,3\nKW 10,3,5\n",
        "Machine,Alder,Oak,KW 9,Birch,Cedar,KW 10\nSaw,3,4,7,1,2,3\nSand,2,1,3,2,3,5\n",
        table("order,stage,time", LONG) + "Oak,Saw,4\nOak,Sand,1\nRazem,Saw,10\nRazem,Sand,8\n",
        table("order,stage,time", LONG) + "Oak,Saw,4\nOak,Sand,1\nTotal,,18\n",
    ],
)
def test_a_sum_is_left_out_whether_or_not_it_counts_a_skipped_order(read, content):
    shop = read(content, skip="#3" if content.startswith("Machine") else "order=Oak")
    assert shop.processing.tolist() == TIMES and "sums of others" in " ".join(shop.notices)


def test_a_sum_may_count_hidden_rows_and_columns(tmp_path):
    rows = ["order,Saw,Oil,Sand,Razem", "Alder,3,1,2,6", "Oak,4,2,1,7", "KW 9,7,3,3,13"]
    rows += ["Birch,1,5,2,8", "Cedar,2,4,3,9", "KW 10,3,9,5,17"]
    with xlsxwriter.Workbook(tmp_path / "a.xlsx", {"strings_to_numbers": True}) as book:
        sheet = book.add_worksheet()
        for k, row in enumerate(rows):
            sheet.write_row(k, 0, row.split(","))
        sheet.set_row(2, options={"hidden": True})
        sheet.set_column(2, 2, options={"hidden": True})
    assert ffss.read(tmp_path / "a.xlsx", skip="hidden").processing.tolist() == TIMES


def test_a_last_row_that_outweighs_all_others_is_named(read):
    shop = read(table("order,Saw,Sand", "{n},{1},{2}") + "Razem,10,8\n")
    assert pasted(shop.warnings[0]) == {"skip": ["#5"]}


def test_an_order_without_a_due_date_is_named():
    shop = ffss.read(MISREAD / "stock-order.csv")
    assert shop.warnings == ("An order without a due date is never late: 'Stock'.",)
    assert ffss.exact(shop).value == 1


def test_half_converted_dates_are_refused_and_can_be_swapped_back(read):
    path = MISREAD / "half-converted-dates.xlsx"
    with pytest.raises(ffss.InputError, match="row 3, .*swapped day and month") as refusal:
        ffss.read(path, **WEEK)
    days = ffss.read(path, **WEEK, **pasted(str(refusal.value))).due_dates.values()
    assert list(days) == [dt.date(2027, 3, day) for day in (2, 15, 4)]
    plausible = read("order,due,Saw\nA,2027-03-02,1\nB,15/03/2027,1\n", **WEEK)
    assert (
        plausible.due_dates["A"] == dt.date(2027, 3, 2) and "as they stand" in plausible.warnings[0]
    )


MISLEADING = {
    "numbers after the names": table("Zakázka,Poř.,Pila,Brus", "{n},{k},{1},{2}"),
    "numbers as decimals": table("Lp.,Zlecenie,Pila,Szlif", "{k}.0,{n},{1},{2}"),
    "numbers last": table("Commande,Scie,Ponce,N°", "{n},{1},{2},{k}"),
    "numbers with dots": table("Sıra;Sipariş;Testere;Zımpara", "{k}.;{n};{1};{2}"),
    "numbers with gaps": table("Rivi,Tilaus,Saha,Hionta", "{k}{t},{n},{1},{2}"),
    "numbers from 101": table("order,Beleg,Saw,Sand", "{n},10{k},{1},{2}"),
    "numbers without a heading": table("order,Saw,Sand,#", "{n},{1},{2},{k}"),
    "numbers across": "Machine,Alder,Birch,Cedar\nLfd,1,2,3\nSaw,3,1,2\nSand,2,2,3\n",
    "a foreign total": table("order,Saw,Sand", "{n},{1},{2}") + "Razem,6,7\n",
    "a total on top": table("order,Saw,Sand\nYhteensä,6,7", "{n},{1},{2}"),
    "a named total": table("order,Saw,Sand\nmachines,1,1", "{n},{1},{2}") + "Week total,6,7\n",
    "a nameless total": table("order,Saw,Sand", "{n},{1},{2}") + ",6,\n",
    "a total without a due date": table("order,due,Saw,Sand\nmachines,,1,1", "{n},9,{1},{2}")
    + "all,,6,7\n",
    "one subtotal": "order,Saw,Sand\nAlder,3,2\nBirch,1,2\nKW 9,4,4\nCedar,2,3\n",
    "subtotals of one": "order,Saw,Sand\nAlder,3,2\nKW 9,3,2\nBirch,1,2\nCedar,2,3\nKW 10,3,5\n"
    "Alles,6,7\n",
    "subtotals above": "order,Saw,Sand\nKW 9,4,4\nAlder,3,2\nBirch,1,2\nKW 10,2,3\nCedar,2,3\n",
    "a pivot table": "order,Customer,Saw,Sand\nAlder,Bo,3,2\nBirch,Bo,1,2\n,Bo total,4,4\n"
    "Cedar,Al,2,3\n,Al total,2,3\n,Grand total,6,7\n",
    "dated subtotals": "order,due,Saw,Sand\nAlder,5,3,2\nBirch,6,1,2\nKW 9,6,4,4\nCedar,9,2,3\n",
    "a total column": table("order,Pila,Szlif,Razem", "{n},{1},{2},{t}"),
    "a total column first": table("order,Throughput time,Saw,Sand", "{n},{t},{1},{2}"),
    "a total order across": "Machine,Alder,Birch,Cedar,Razem\nSaw,3,1,2,6\nSand,2,2,3,7\n",
    "a foreign total step": table("job,stage,time", LONG + "\n{n},Razem,{t}"),
    "a total step first": table("job,stage,time", "{n},Yhteensä,{t}\n" + LONG),
    "a total without a step": table("job,stage,time", LONG + "\n{n} total,,{t}") + "Total,,13\n",
    "foreign operations": table("Zlecenie,Stanowisko,Czas", LONG),
    "numbered operations": "Lp.,Zlecenie,Stanowisko,Czas\n1,Alder,Saw,3\n2,Alder,Sand,2\n"
    "3,Birch,Saw,1\n4,Birch,Sand,2\n5,Cedar,Saw,2\n6,Cedar,Sand,3\n",
    "actual hours first": table(
        "job,stage,Actual (h),Planned (h)", "{n},Saw,0,{1}\n{n},Sand,0,{2}"
    ),
    "real durations first": table(
        "job,stage,Real duration,Expected duration", "{n},Saw,1,{1}\n{n},Sand,0,{2}"
    ),
    "labelled orders": "Job 1: 3 2\nJob 2: 1 2\nJob 3: 2 3\n",
    "labelled lists": "Exercise 4\n\nMachine 1 = [3, 1, 2]\nMachine 2 = [2,2,3]\n",
    "labelled with a header": "Jobs: 1 2 3\nSaw: 3 1 2\nSand: 2 2 3\n",
    "labels without colons": "J1,3,2\nJ2,1,2\nJ3,2,3\n",
    "symbols across": "Job,1,2,3\nP1,3,1,2\nP2,2,2,3\nD,6,4,9\nW,1,2,3\n",
    "hours per machine": table("order,Saw,Sand\nopen,06:00-14:00,08:00-16:00", "{n},{1},{2}"),
    "changeovers below": table("order,Saw,Sand", "{n},{1},{2}")
    + "\nChangeovers\n,Alder,Birch,Cedar\nAlder,,2,1\nBirch,3,,2\nCedar,1,4,\n",
}


@pytest.mark.parametrize("form", MISLEADING)
def test_what_is_no_work_is_left_out(read, form):
    assert read(MISLEADING[form]).processing.tolist() == TIMES


COUNTS, SUMS = [[1, 4], [2, 9], [3, 5]], [[1, 2], [2, 1], [3, 3]]


@pytest.mark.parametrize(
    "content, options, times",
    [
        ("order,Saw,Oil\nA,1,4\nB,2,9\nC,3,5\n", {}, COUNTS),
        ("order,X1,X2\nA,1,4\nB,2,9\nC,3,5\n", {}, COUNTS),
        ("order,Oven,Oil\nmachines,1,1\nA,1,4\nB,2,9\nC,3,5\n", {}, COUNTS),
        ("order,Oven,Oil\nA,1,4\nB,2,9\nC,3,5\n", {"stations": "Oven,Oil"}, COUNTS),
        ("Oven,Oil\n1,4\n2,9\n3,5\n", {"stations": ["Oven", "Oil"]}, COUNTS),
        ("order,Saw,Oil\nJ1,1,2\nJ2,2,1\nJ3,3,3\n", {}, SUMS),
        ("order,Saw,Oil\nmachines,1,1\nAsh,1,2\nElm,2,1\nFir,3,3\n", {}, SUMS),
        ("order,Saw,Oil\nAsh,1,2\nElm,2,1\nFir,3,3\n", {"stations": "Saw,Oil"}, SUMS),
        ("order,due,Saw,Oil\nAsh,4,1,2\nElm,5,2,1\nFir,8,3,3\n", {}, SUMS),
        ("order,Saw,Oil\nAsh,1,2\nElm,2,1\nFir,3,3\nOak,5,1\n", {}, [*SUMS, [5, 1]]),
        ("order,Saw\nAsh,1\nElm,3\nFir,4\n", {}, [[1], [3], [4]]),
        ("order,Saw,Sand,Paint\nAsh,1,2,3\nElm,4,1,5\n", {}, [[1, 2, 3], [4, 1, 5]]),
        ("order,due,Oven,Oil\nA,2027-03-02,1:30,2:00\n", WEEK, [[1.5, 2]]),
        ("order,due,Saw,Oil\nA,2027-03-02,8:30,2\n", WEEK, [[8.5, 2]]),
        ("order,due,Time\nA,2027-03-02,8:30\n", WEEK, [[8.5]]),
        ("Job,S,P,D\nA,4,6,1\n", {}, [[4, 6, 1]]),
        ("Job,P,D,W\nA,4,6,1\n", {"stations": "W,P,D"}, [[1, 4, 6]]),
        (",A,B\nA,1,2\nB,3,4\n", {}, [[1, 2], [3, 4]]),
        ("job,stage,time\na,Saw,3\nA,Saw,2\n", {}, [[3], [2]]),
        ("job Saw Oil\nA 1:30 2\nB 2:30 3\n", {}, [[1.5, 2], [2.5, 3]]),
    ],
)
def test_what_only_looks_like_it_stays(read, content, options, times):
    assert read(content, **options).processing.tolist() == times


@pytest.mark.parametrize(
    "header, row",
    [
        ("order,Due date,Due time,Saw", "A,2027-03-01,3:00 PM,2"),
        ("order,Uhrzeit,Termin,Saw", "A,15:00 Uhr,01.03.2027,2"),
        ("order,Saw,due,Heure", "A,2,2027-03-01,15h00"),
        ("order,due,Hora,Saw\nmachines,,,1", "A,2027-03-01,15:00:00,2"),
        ("order,Due,Saw,Due time", "A,2027-03-01,2,15:00"),
        ("order,Due,Time,Saw", "A,46447,15:00,2"),
        ("job,stage,Duration,Due,Time", "A,Saw,2,2027-03-01,15:00"),
    ],
)
def test_a_time_of_day_goes_with_its_date(read, header, row):
    shop = read(f"{header}\n{row}\n", **WEEK)
    assert (shop.due.tolist(), shop.processing.tolist()) == ([7], [[2]])


@pytest.mark.parametrize(
    "content", ["Job,1,2\nP,4,3\nD,6,5\nW,1,2\n", "j,T,d(j),Wj\n1,4,6,1\n2,3,5,2\n"]
)
def test_the_textbooks_symbols(read, content):
    shop = read(content)
    assert [*shop.processing.ravel(), *shop.due, *shop.weight] == [4, 3, 6, 5, 1, 2]


def test_options_work_in_every_layout(read):
    options = {"stations": "Oil,Saw", "machines": "2,1", "column": "due=Frist", "skip": "job=B"}
    wide = "job,Saw,Glue,Oil (h),Frist\nmachines,3,1,,\nA,1,7,2,9\nB,5,5,5,5\nC,3,7,4,8\n"
    across = "job,A,B,C\nSaw,1,5,3\nGlue,7,5,7\nOil,2,5,4\nFrist,9,5,8\n"
    long = "job,Platz,Frist,Los,Soll\nA,Saw,9,4,1\nA,Oil,9,4,2\nB,Saw,5,1,5\nC,Oil,8,2,4\n"
    long += "C,Glue,8,2,7\nC,Saw,8,2,3\n"
    more = {"column": ["due=Frist", "station=Platz", "time=Soll"]}
    for shop in read(wide, **options), read(across, **options), read(long, **options | more):
        assert (shop.orders, shop.stations) == (("A", "C"), ("Oil", "Saw"))
        assert shop.processing.tolist() == [[2, 1], [4, 3]]
        assert (shop.machines.tolist(), shop.due.tolist()) == ([2, 1], [9, 8])
    shop = read("2 3\n1 2\n3 4\n5 6\n", stations=[3, 1], machines=[2, 1], skip="order=1")
    assert (shop.processing.tolist(), shop.machines.tolist()) == ([[6, 2]], [2, 1])


def test_the_roles_are_kept_and_any_can_be_withheld():
    frame = pd.DataFrame({"Part": ["a", "a"], "Los": ["x", "y"], "weight": [80, 5], "Saw": [1, 2]})
    shop = ffss.read(frame, column={"order": "los", "weight": None})
    assert shop.orders == ("x", "y") and not shop.weighted
    assert [tuple(role.values()) for role in shop.roles] == [
        ("Part", "ignored", "a"),
        ("Los", "order", "x"),
        ("weight", "ignored", "80"),
        ("Saw", "station", "1"),
    ]


@pytest.mark.parametrize(
    "content, times",
    [
        ('order,"Saw, big",$Oil!,Saw\nA,1,2,3\nB,x,1,1\n', [[1, 2, 3]]),
        ("order,Saw,Saw\nA,1,2\n", [[1]]),
        ("order,Saw\nA,1\nPrinted today\n", [[1]]),
        ("order,Saw,Oil,Drill batch\nA,1,2,3\n", [[1, 2]]),
        ("order,Saw,Oil\nmachines,1,two\nA,1,2\n", [[1, 2]]),
        ("order,due,Saw\nA,soon,1\n", [[1]]),
        ("job,stage,time\nA,X,3\nA,Y,4\nB,Y,5\nB,X,6\n", [[3, 4], [6, 5]]),
        ("job,stage,time,weight\nA,X,3,9\nA,Y,4,8\n", [[3, 4]]),
        ("Zlecenie,Gniazdo,Op,Koszt,Czas\nA,X,1,9,3\nA,Y,2,8,4\nB,X,1,7,5\nB,Y,2,1,6\n", None),
        ("Work Order,Station,Time,MO\nCut,X,3,A\nCut,X,4,B\n", [[3], [4]]),
        ("Sales order,Work order,Saw\nSO1,W1,3\nSO1,W2,4\n", [[3], [4]]),
        ("Saw,Sand,EAN13\n3,4,4006381333931\n5,6,4006381333948\n", None),
    ],
)
def test_a_refusal_ends_with_an_option_that_cures_it(read, content, times):
    with pytest.raises(ffss.InputError) as refusal:
        read(content)
    shop = read(content, **pasted(str(refusal.value)))
    assert shop.processing.tolist() == (times or [[3, 4], [5, 6]])


def test_a_heading_that_a_shell_would_garble_goes_by_its_number(read):
    content = 'order,"Saw, big",$Oil!,Done %\nA,1,2,3\n'
    assert pasted(read(content).warnings[0]) == {"stations": "#2,#3,Done %"}
    assert read(content, stations='#3,"saw, big"').stations == ("$Oil!", "Saw, big")


@pytest.mark.parametrize(
    "options, message",
    [
        ({"stations": "Saw,Snd"}, "no column 'snd'; choose from order, Status, Saw, Sand"),
        ({"stations": "Saw,saw"}, "named twice"),
        ({"stations": "Saw", "column": "due=Saw"}, "named twice"),
        ({"machines": "2"}, "'Saw', 'Sand' need a number of machines each"),
        ({"machines": "2,0"}, "machines of station 'Sand' must be from 1"),
        ({"column": "deadline=Saw"}, "roles order, due"),
        ({"column": "due=When"}, "--column due found no column 'when'"),
        ({"skip": "Cancelled"}, "--skip takes HEADING=VALUE"),
        ({"skip": "State=Open"}, "--skip found no column 'state'"),
    ],
)
def test_a_wrong_option_is_refused(options, message):
    with pytest.raises(ffss.InputError, match=f"(?i){message}"):
        ffss.read(MISREAD / "cancelled.csv", **options)


def test_a_value_that_skips_nothing_is_a_warning():
    shop = ffss.read(MISREAD / "cancelled.csv", skip="Status=Canceled")
    assert len(shop.orders) == 3 and "only 'Open', 'Cancelled'" in shop.warnings[0]


@pytest.mark.parametrize(
    "content, cause",
    [
        ((MISREAD / "changeover-matrix.csv").read_text(), "depend on the sequence"),
        ("Rüsten;Rot;Blau\nRot;-;2\nBlau;3;-\n", "depend on the sequence"),
        ("Job,1,2,3\n1,0,2,1\n2,3,0,2\n3,1,4,0\n", "depend on the sequence"),
        ("order,Saw,Ash,Elm\nAsh,5,0,2\nElm,6,1,0\n", "depend on the sequence"),
        ("From,To,Setup\nA,B,2\nB,A,3\n", "depend on the sequence"),
        ("order,Saw,Oil\nSpeed,1.5,1\nA,3,4\n", "unequal machines"),
        ("job,stage,machine,time\nA,Saw,S1,3\nA,Saw,S2,4\n", "unequal machines"),
        ("job,op,machine,time\nA,1,X,3\nA,1,Y,4\n", "unequal machines"),
        ("Machine,Shift,A,B\nSaw,06:00-14:00,1,2\nOil,8am-4pm,3,4\n", "calendars per machine"),
    ],
)
def test_what_ffss_cannot_model_is_named_with_the_way_on(read, content, cause):
    try:
        said = " ".join(read(content).warnings)
    except ffss.InputError as refusal:
        said = str(refusal)
    assert cause in said and "ffss.to_pyjobshop" in said


def test_merged_and_hidden_cells_and_a_second_sheet(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        matrix, sheet = book.add_worksheet("Setups"), book.add_worksheet("Plan")
        for k, row in enumerate([["Job", "Ash", "Elm"], ["Ash", 0, 1], ["Elm", 2, 0]]):
            matrix.write_row(k, 0, row)
        sheet.merge_range("A1:D1", "Week 9")
        sheet.merge_range("A2:A3", "Job")
        sheet.merge_range("B2:C2", "Times")
        sheet.merge_range("D2:D3", "Due")
        rows = [[None, "Saw", "Oil"], ["Ash", 1], ["Elm", 2], ["Fir", 3, 6, 8]]
        for k, row in enumerate(rows, 2):
            sheet.write_row(k, 0, row)
        sheet.merge_range("C4:C5", 5)
        sheet.merge_range("D4:D5", 9)
        sheet.set_row(3, options={"hidden": True})
    shop = ffss.read(tmp_path / "a.xlsx", skip="hidden")
    assert (shop.processing.tolist(), shop.due.tolist()) == ([[2, 5], [3, 6]], [9, 8])
    assert "Read sheet 'Plan', not 'Setups'" in shop.notices[0]
