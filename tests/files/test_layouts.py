"""One shop in many arrangements."""

import pandas as pd
import pytest

import ffss

TIMES = [[9, 2, 14], [11, 3, 6], [4, 1, 12], [13, 5, 8]]
NAMES = ["Alder", "Birch", "Cedar", "Elm"]
DUE = [30, 24, 20, 34]


def wide(header, row="{name},{a},{b},{c}"):
    """The shop with a row per order."""
    values = zip(range(1, 5), NAMES, DUE, TIMES)
    rows = [
        row.format(j=j, name=name, due=due, a=a, b=b, c=c, total=a + b + c)
        for j, name, due, (a, b, c) in values
    ]
    return "\n".join([header, *rows]) + "\n"


def transposed(header, stations, row="{station},{times}"):
    times = [",".join(map(str, column)) for column in zip(*TIMES)]
    rows = [row.format(station=s, times=t) for s, t in zip(stations.split(","), times)]
    return "\n".join([header, *rows]) + "\n"


def long(header, row, order=lambda rows: rows):
    rows = [
        row.format(j=j + 1, name=NAMES[j], due=DUE[j], s=s + 1, station=station, time=TIMES[j][s])
        for j in range(4)
        for s, station in enumerate(["Saw", "Sand", "Oil"])
    ]
    return "\n".join([header, *order(rows)]) + "\n"


def backwards(rows):
    return [row for j in range(4) for row in reversed(rows[3 * j : 3 * j + 3])]


PLAIN = wide("Job,Saw,Sand,Oil")
WITHOUT_DUE = {
    "numbered orders": wide("Job,M1,M2,M3", "{j},{a},{b},{c}"),
    "numbered both": wide("Job,1,2,3", "{j},{a},{b},{c}"),
    "numbered both, blank corner": wide(",1,2,3", "{j},{a},{b},{c}"),
    "the same with tabs": wide("\t1\t2\t3", "{j}\t{a}\t{b}\t{c}"),
    "tabs and numbers only": wide("Job\tM1\tM2\tM3", "{j}\t{a}\t{b}\t{c}"),
    "lettered stations": wide("Job,A,B,D", "J{j},{a},{b},{c}"),
    "split corner": wide("Job\\Machine,1,2,3"),
    "corner names the header": wide("Machine,M1,M2,M3", "J{j},{a},{b},{c}"),
    "no names": wide("M1,M2,M3", "{a},{b},{c}"),
    "no names, any stations": wide("Saw,Sand,Oil", "{a},{b},{c}"),
    "unknown first heading": wide("Holz;Säge;Schliff;Öl", "{name};{a},0;{b},0;{c},0"),
    "unknown heading over ids": wide("Beleg,Saw,Sand,Oil", "470{j},{a},{b},{c}"),
    "index first": wide(",Job,Saw,Sand,Oil", "{j},{name},{a},{b},{c}"),
    "serial number first": wide("S.No,Job,Saw,Sand,Oil", "{j},{name},{a},{b},{c}"),
    "names last": wide("Saw,Sand,Oil,Order", "{a},{b},{c},{name}"),
    "titles": "Exercise 3\nPlant:,1000\n\n" + PLAIN,
    "titles over a blank corner": "Table 1,times\n" + wide(",Saw,Sand,Oil"),
    "spanning heading": wide("Job,Machine,,\n,1,2,3"),
    "spanning heading with a unit": wide("Job,Processing time (h),,\n,Saw,Sand,Oil"),
    "spanning heading above": wide(",Processing time,,\nJob,Saw,Sand,Oil"),
    "row of units": wide("Job,Saw,Sand,Oil\n,h,[h],(hours)"),
    "row of dashes": wide("Job,Saw,Sand,Oil\n,-,-,-"),
    "row of unknown units": wide("Job,Saw,Sand,Oil\n,TU,TU,TU"),
    "fenced, wide digits": f"```csv\n{PLAIN}```\n".replace("14", "１４．０"),
    "transposed, remarks": transposed("Machine,a,b,c,d,Remarks", "X,Y,Z", "{station},{times},old"),
    "long, spellings": long("Job,Process,Time", "{name},{station},{time}").replace(
        "Elm,Oil", "Elm,ＯＩＬ."
    ),
    "total": wide("Job,Saw,Sand,Oil,Total time", "{name},{a},{b},{c},{total}"),
    "spaces": wide("Job M1 M2 M3", "{j} {a} {b} {c}"),
    "aligned": wide("Job    Machine 1  Machine 2  Machine 3", "Job {j}  {a:9}  {b:9}  {c:9}"),
    "printed by pandas": pd.DataFrame(TIMES, NAMES, ["Saw", "Sand", "Oil"]).to_string(),
    "printed with numbers": pd.DataFrame(TIMES, columns=["M1", "M2", "M3"]).to_string(),
    "markdown": wide("| Job | M1 | M2 | M3 |\n|---|--:|--:|--:|", "| {name} | {a} | {b} | {c} |"),
    "aligned under a title": wide("Table 1\nJob M1 M2 M3", "J{j} {a} {b} {c}"),
    "no corner cell": wide("M1,M2,M3"),
    "machine beside time": wide(
        "Job,Machine 1,Time 1,Machine 2,Time 2,Machine 3,Time 3", "{name},7,{a},8,{b},9,{c}"
    ),
    "transposed, symbols": transposed("Job j,1,2,3,4", "p1j,p2j,p3j"),
    "transposed, times": transposed("Book,1,2,3,4", "Typesetting time,Time to proof,Gluing time"),
    "long, unknown heading": long("Job,Cell,Time", "{name},{station},{time}"),
    "transposed, job corner": transposed("Job,1,2,3,4", "M1,M2,M3"),
    "transposed, processes": transposed("Jobs,A,B,C,D", "Cutting,Sewing,Packing"),
    "transposed, blank corner": transposed(",J1,J2,J3,J4", "Hobel,Fräse,Lack"),
    "transposed, numbers": transposed("Machine,1,2,3,4", "1,2,3"),
    "transposed, split corner": transposed("Machines / Jobs,1,2,3,4", "A,B,C"),
    "transposed, two corners": transposed(
        "Job,1,2,3,4\nMachine,,,,", "Machine A,Machine B,Machine C"
    ),
    "transposed, spanning": transposed("Station,Job,,,\n,1,2,3,4", "A,B,C"),
    "transposed, counts": transposed("Stage,Machines,a,b,c,d", "X,Y,Z", "{station},1,{times}"),
    "transposed, units": transposed("Stage,Unit,J1,J2,J3,J4", "X,Y,Z", "{station},h,{times}"),
    "transposed, total": transposed("Job,1,2,3,4", "M1,M2,M3") + "Total,25,20,17,26\n",
    "long, numbers": long("job_id,machine_id,processing_time", "{j},{s},{time}"),
    "long, tabs": long("job\tmachine\ttime", "{j}\t{s}\t{time}"),
    "long, by station": long(
        "Order,Station,Hours", "{name},S{s},{time}", lambda r: r[::3] + r[1::3] + r[2::3]
    ),
    "long, steps": long("Order,Op,Work center,Duration", "{name},{s}0,{station},{time}", backwards),
    "long, stages": long("job,stage,time", "{name},{s},{time}", backwards),
    "long, station first": long("Machine,Job,Time", "{station},{name},{time}"),
    "long, merged cells": long("Job,Process,Time", "{name},{station},{time}").replace(
        "Elm,Oil", ",Oil"
    ),
    "long, a station called machine": long("Job,Process,Time", "{name},{station},{time}").replace(
        "Sand", "Machine"
    ),
}
WITH_DUE = {
    "textbook symbols": wide("j,p1,p2,p3,d", "{j},{a},{b},{c},{due}"),
    "subscripts": wide("Job j,p_1j,p_2j,p_3j,d_j", "{j},{a},{b},{c},{due}"),
    "order list": wide(
        "Order No.,Customer,Customer no,Item,Qty,Unit price,Priority,Weight (kg),Order date,"
        "Due in hours,Saw,Sand,Oil,Rush",
        "{name},Ltd,71{j},4{j}07,5{j},9.90,2,80,2027-02-0{j},{due},{a},{b},{c},No",
    ),
    "spanning heading": wide("Job,Times,,,Due date\n,A,B,C,", "{name},{a},{b},{c},{due}"),
    "transposed": transposed("Job,A,B,C,D", "X,Y,Z") + "Due date,30,24,20,34\n",
    "long": long("Order,Due,Station,Time", "{name},{due},{station},{time}"),
    "long, said once": long("Order,Station,Time,Due", "{name},Z{s},{time},{due}").replace(
        "Z2,2,30", "Z2,2,"
    ),
}


@pytest.mark.parametrize("form", WITHOUT_DUE)
def test_every_arrangement_gives_the_same_times(read, form):
    shop = read(WITHOUT_DUE[form])
    assert shop.processing.tolist() == TIMES
    assert shop.machines.tolist() == [1, 1, 1] and not shop.has_due_dates


@pytest.mark.parametrize("form", WITH_DUE)
def test_and_the_same_due_dates(read, form):
    shop = read(WITH_DUE[form])
    assert (shop.processing.tolist(), shop.due.tolist()) == (TIMES, DUE)
    assert not shop.weighted


def test_dataframes_need_no_names():
    for frame in pd.DataFrame(TIMES), pd.DataFrame(TIMES, NAMES, ["Saw", "Sand", "Oil"]):
        assert ffss.read(frame).processing.tolist() == TIMES
    assert ffss.read(frame.T).processing.tolist() == TIMES


def test_where_the_labels_tell_nothing_rows_decides(read):
    content = transposed(",Alder,Birch,Cedar,Elm", "X,Y,Z")
    guessed = read(content)
    assert guessed.orders == ("X", "Y", "Z") and "--rows stations" in guessed.notices[0]
    assert read(content, rows="stations").processing.tolist() == TIMES
    assert read(transposed("Job,1,2,3,4", "M1,M2,M3"), rows="orders").orders == ("M1", "M2", "M3")


@pytest.mark.parametrize("label", ["# machines", "Parallel machines", "Maschinen", "Capacity"])
def test_a_row_of_counts_is_not_taken_for_an_order(read, label):
    shop = read(wide(f"Job,Saw,Sand,Oil\n{label},2,1,3"))
    assert (shop.machines.tolist(), shop.processing.tolist()) == ([2, 1, 3], TIMES)


def test_operations_with_skips_counts_and_setups(read):
    shop = read(
        "order,station,machines,setup (min),time (min)\n"
        "A,Saw,2,10,30\nA,Oil,1,5,20\nB,saw,2,10,40\nB,Sand,1,0,15\nB,Oil,1,8,25\n"
    )
    assert shop.stations == ("Saw", "Sand", "Oil") and shop.machines.tolist() == [2, 1, 1]
    assert shop.setup.tolist() == [10, 0, 0]
    assert shop.processing.tolist() == [[30, 0, 25], [40, 15, 33]]


def test_operations_with_a_column_of_units(read):
    rows = "order,station,time,unit\nA,Saw,90,min\nA,Oil,2,{}\n"
    assert read(rows.format("h")).processing.tolist() == [[1.5, 2]]
    shop = read(rows.format("MIN"))
    assert shop.processing.tolist() == [[90, 2]] and "All times are in minutes." in shop.notices


@pytest.mark.parametrize(
    "content, message",
    [
        (PLAIN.replace("11", "eleven"), r"row 3, column B \('Saw'\): found 'eleven'"),
        (PLAIN.replace("Sand", ""), "row 1, column C: found no name for this station"),
        (PLAIN.replace("11", "1,1"), "row 3, .*5 cells where the header has 4"),
        (PLAIN.split("\n", 1)[1], "row 1: found times where the header belongs"),
        ("Job,Customer\nA,Ann\nB,Bo\n", "found no times beside these names, only 'Customer'"),
        ("Job,Saw,Oil\n", "found no orders"),
        ("Job:Saw\nA:1\n", "only one column"),
        ("X1,1,2,3\nX2,4,5,6\n", "row 1: found times where the header belongs"),
        ("Job,Op1 machine,Op1 time,Op2 machine,Op2 time\nA,X,5,Y,3\nB,Y,4,X,6\n", "a job shop"),
        (transposed("Job,1,2,3,4", "M1,M2,M3").replace("3,1,5", "3,x,5"), "row 3, column D .*'x'"),
        (transposed("Job,1,2,2,4", "M1,M2,M3"), "row 1, column D .*duplicate of column C"),
        ("job,machine,time\nA,1,3\nA,2,4\nB,2,5\nB,1,6\n", "row [35], .*routes differ.*job shop"),
        ("job,stage,machine,time\nA,1,X,3\nA,2,Y,4\nB,1,Y,5\nB,2,X,6\n", "job shop"),
        ("job,stage,time\nA,Saw,3\nA,Oil,4\nA,Saw,5\n", "row 4, .*already in row 2"),
        ("job,stage,time,weight\nA,Saw,3,9\nA,Oil,4,8\n", "row 3, column D .*'9' in row 2"),
        ("job,stage,time\nA,Saw,3\nA,,4\n", "row 3, column B .*no station"),
        ("job,stage,time\nA,Saw,3\nA,Oil,x\n", "row 3, column C .*not a number"),
    ],
)
def test_a_refusal_names_the_cell_as_it_lies_in_the_file(read, content, message):
    with pytest.raises(ffss.InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    "content, note",
    [
        (wide("Job,Saw,Sand,Oil\nmachines,1,,1"), "'Sand', though it seems to hold times"),
        (
            wide("Job,A,B,C,Z\nmachines,1,1,1,3", "{name},{a},{b},{c},{total}"),
            "'Z' looks like a total",
        ),
        (wide("Job,A,B,Total\nmachines,1,1,1"), "'Total' looks like a total"),
        (wide("Job,Saw,Sand,Oil\nMachine,101,102,205"), "read as counts"),
        (wide("Job,Saw,Sand,Oil\nMachine no,101,102,205"), "no order: row 2 ('Machine no')"),
        ("Oak,1,2\n" + PLAIN, "Left out these numbers: row 1 (1, 2)"),
        (PLAIN + "Average,9,3,10\n", "may be a total: 'Average'"),
        ("Job,Route,X,Y\nA,X-Y,3,4\nB,Y-X,1,2\n", "this is a job shop"),
        (wide("Job,Saw A,Saw B,Oil"), "'Saw A', 'Saw B' are read as stations in series"),
        (wide("Job,Saw (shifts),Sand,Oil"), "unit in 'Saw (shifts)' is not known"),
        (wide("Job,Saw,due", "{name},{a},4645{j}"), "look like calendar dates"),
        (wide("Job,Saw,due", "{name},{a},27030{j}"), "look like calendar dates"),
        (wide("Job,Saw,When", "{name},{a},2027-03-0{j}"), "If 'When' holds the due dates"),
        (wide("Job,Saw,Qty", "{name},{a},{b}"), "read as that of a whole order"),
    ],
)
def test_what_looks_like_a_mistake_gets_a_note(read, content, note):
    assert note in " ".join(read(content).notices)


def test_an_ordinary_table_gets_no_note(read):
    header = "Job,due,Stage 1,Stage 2,Stage 3\nmachines,,2,1,3"
    assert read(wide(header, "{name},{due},{a},{b},{c}")).notices == ()
