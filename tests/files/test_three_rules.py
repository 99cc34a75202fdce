"""Nothing is left out unseen, a weak guess is a warning, and advice leads to the right reading."""

import pytest
from files.advice import pasted
from helpers import brute_force

import ffss
from ffss.files import reading

TIMES = [[3, 2], [1, 2], [2, 3]]
PLAIN = "order,Saw,Sand\nAsh,3,2\nElm,1,2\nOak,2,3\n"


def test_names_with_decimals_are_no_changeover_matrix(read):
    rows = "1.1,9,2,3\n1.2,8,1,2\n1.3,7,2.1,2.2\n2.1,6,3,1\n2.2,9,2,4\n3.1,5,1,1\n"
    shop = read("order,due,Saw,Sand\n" + rows)
    assert len(shop.orders) == 6 and shop.warnings == ()
    assert ffss.exact(shop).value == pytest.approx(10.7)


def test_times_that_repeat_down_the_first_column_are_no_changeover_matrix(read):
    rows = "1,3.5,1.5,A\n0.5,1.5,1,B\n2,6.5,1.5,C\n6.5,0.5,5.5,D\n1.5,2,4.5,E\n"
    shop = read("Saw,Sand,Drill,order\n" + rows)
    assert (shop.orders, shop.warnings) == (tuple("ABCDE"), ())


@pytest.mark.parametrize(
    "content, options, note",
    [
        ("job,stage,time\nA,Saw,3\nA,Sand,9\nA,Oil,1\n", {"stations": "Saw,Oil"}, ": 'Sand'"),
        ("job,Saw,Sand,Oil\nA,3,9,1\n", {"stations": "Saw,Oil"}, "Ignored columns: 'Sand'"),
        ("job,A\nSaw,3\nSand,9\nOil,1\n", {"stations": "Saw,Oil"}, "Ignored rows: 'Sand'"),
        ("2 3\n1 2\n3 4\n5 6\n", {"stations": "1,3"}, "Ignored columns: '2'"),
        ("job,Saw,Saw setup,Setup Saw\nA,3,1,2\n", {}, "Ignored columns: 'Saw setup'"),
        ("job,Saw,Saw batch,Batch Saw\nA,3,1,2\n", {}, "Ignored columns: 'Saw batch'"),
        ("Plant,1000\nWeek,9\n" + PLAIN, {}, "row 1 (1000), row 2 (9)"),
        (PLAIN, {"skip": "order=Elm"}, "row 3 ('Elm')"),
    ],
)
def test_what_is_left_out_for_a_good_reason_is_named_in_a_note(read, content, options, note):
    shop = read(content, **options)
    assert note in " ".join(shop.notices) and shop.warnings == ()


@pytest.mark.parametrize(
    "content, place",
    [
        (PLAIN + "\n,Ash,Elm,Oak\nAsh,,2,1\nElm,3,,2\nOak,1,4,\n", "row 7 (2, 1), row 8 (3, 2)"),
        ("order,due,Saw\nsetup,4,1\nA,5,3\n", "row 2 (4)"),
        ("job,due,Machine 1,Time 1,Machine 2,Time 2\nA,5,X,1,Y,2\nB,7,,,,\n", "row 3 (7)"),
        ("3 2\n13 11 12\n12 12 13\ndue dates : 5 6 7\n", "row 4"),
    ],
)
def test_other_numbers_that_are_left_out_get_a_warning(read, content, place):
    assert place in " ".join(read(content).warnings)


@pytest.mark.parametrize(
    "content, place",
    [
        (PLAIN, "row 3 (1, 2)"),
        ("Machine,Ash,Elm,Oak\nSaw,3,1,2\nSand,2,2,3\n", "row 2 (1), row 3 (2)"),
        ("job,stage,time\nAsh,Saw,3\nElm,Saw,1\nElm,Sand,2\nOak,Saw,2\n", "row 3 (1), row 4 (2)"),
    ],
)
def test_a_step_that_loses_an_order_is_found_out(read, monkeypatch, content, place):
    monkeypatch.setattr(reading, "drop_totals", lambda table, options: table.remove([1]))
    assert read(content).warnings == (f"Left out these numbers: {place}.",)


@pytest.mark.parametrize(
    "content, name",
    [
        ("JobNo,Customer,Qty,SaleValue\nAsh,North,20,900\nElm,South,5,450\n", "SaleValue"),
        ("job,stage,SaleValue\nAsh,Saw,900\nAsh,Sand,450\n", "SaleValue"),
        ("job,stage,Start,Finish\nAsh,Saw,0,3\nAsh,Sand,3,5\n", "Finish"),
        ("job,Saw,Sand,Bonus\nAsh,3,2,4\nElm,1,2,1\n", "Bonus"),
        ("job,Saw,Delivery time\nAsh,3,8\nElm,1,5\n", "Delivery time"),
        ("job,p,d,Finish\nAsh,2,3,2\nElm,4,5,6\n", "Finish"),
        ("job,M1,M2,M1 end,M2 end\nAsh,3,2,3,5\nElm,1,2,4,7\n", "M1 end"),
        ("job,Saw,Crew,Sand\nAsh,3,4,2\nElm,1,2,2\n", "Crew"),
        ("Machine,J1,J2,J3\nSaw,3,1,2\nCrew,2,2,3\n", "Crew"),
        ("job,Saw,Bonus,Sand\nAsh,3,40,2\nElm,1,15,2\n", "Bonus"),
        ("job,Saw,Crew,Sand,Helpers\nAsh,3,2,2,3\nElm,1,2,2,1\n", "Crew"),
        ("Machine,J1,J2,J3\nSerra,3,1,2\nLixa,2,2,3\nEntrega,9,7,14\n", "Entrega"),
        ("job,Saw,Sand,Pickup\nAsh,1:30,2:00,14:00\nElm,0:45,1:15,9:30\n", "Pickup"),
        ("Oven,Saw\n120,3\n150,1\n400,2\n", "Oven"),
    ],
)
def test_a_weak_guess_is_a_warning_that_names_the_column(read, content, name):
    assert repr(name) in read(content).warnings[0]


@pytest.mark.parametrize(
    "content, options",
    [
        ("job,Cut,Sand,Finish\nAsh,3,2,4\nElm,1,2,1\n", {}),
        ("job,Oven (min)\nAsh,30\n", {}),
        ("job,Oven\nmachines,1\nAsh,3\n", {}),
        ("job,Oven,Kiln\nAsh,1:30,2:00\nElm,0:45,1:15\n", {}),
        ("job,Oven\nsetup,1\nAsh,3\n", {}),
        ("job,Oven\nAsh,3\n", {"stations": "Oven"}),
        ("job,stage,Soll\nAsh,Saw,3\nAsh,Sand,2\n", {"column": "time=Soll"}),
        ("job,Saw,Window\nAsh,3,08:00-12:00\nElm,1,13:00-17:00\n", {}),
        ("job,M2,M1,M3\nAsh,3,7,4\n", {}),
        ("Saw,Sand\n1,4\n2,9\n3,5\n", {}),
    ],
)
def test_no_warning_where_something_speaks_for_the_reading(read, content, options):
    assert read(content, **options).warnings == ()


@pytest.mark.parametrize(
    "start, end", [("Start", "Finish"), ("Begin", "Done"), ("M1 in", "M1 out")]
)
def test_the_results_of_a_worked_plan_are_no_stations(read, start, end):
    rows = "Ash,2,3,0,2\nElm,4,5,2,6\nOak,3,8,6,9\n"
    shop = read(f"Job,Processing Time,Due Date,{start},{end}\n{rows}")
    assert brute_force(shop, "tardiness") == 2 and repr(end) in shop.warnings[0]


@pytest.mark.parametrize("rows", ["1,2,3\nJ2,3,1,2\nJ3,2,3,1", "0,1,2\nJ2,0,1,2\nJ3,2,1,0"])
def test_routes_are_not_taken_for_times_in_silence(read, rows):
    content = f"job,O1,O2,O3\nJ1,{rows}\n"
    (warning,) = read(content).warnings
    assert "numbers of the machines" in warning and read(content, **pasted(warning)).warnings == ()


@pytest.mark.parametrize(
    "content",
    [
        "job,Stage1,Stage10,Stage2\nAsh,3,7,5\n",
        "job,Ash\nStage1,3\nStage10,7\nStage2,5\n",
        "job,stage,time\nAsh,M1,3\nAsh,M10,7\nAsh,M2,5\n",
    ],
)
def test_stations_sorted_as_text_get_the_option_that_sorts_them(read, content):
    (warning,) = read(content).warnings
    shop = read(content, **pasted(warning))
    assert (shop.processing.tolist(), shop.warnings) == ([[3, 5, 7]], ())


def test_both_readings_of_the_sizes_are_offered(read):
    content = "2\n4\n3 1 4 2\n2 5 1 3\n"
    with pytest.raises(ffss.InputError, match="--rows orders or --rows stations"):
        read(content)
    shop = read(content, rows="stations")
    assert (len(shop.orders), brute_force(shop, "makespan")) == (4, 12)
    turned = "2\n4\n3 2\n1 5\n4 1\n2 3\n"
    other = read(turned, **pasted(read(turned).notices[0]))
    assert other.processing.tolist() == shop.processing.tolist()


@pytest.mark.parametrize("first", [[5, 2], [1, 2]])
def test_without_a_header_the_first_times_are_no_names(read, first):
    content = "Shop A\n3\n{}; {};\n1; 4;\n3; 6;\n".format(*first)
    assert read(content, rows="orders").processing.tolist() == [first, [1, 4], [3, 6]]
    assert read(content, rows="stations").processing.T.tolist() == [first, [1, 4], [3, 6]]


@pytest.mark.parametrize(
    "content",
    [
        "Ordem,station,time\n4.2,Saw,3\n4.2,Sand,2\n1.1,Saw,1\n1.1,Sand,2\n",
        "Ref,Machine,time\n4.2,Saw,3\n4.2,Sand,2\n1.1,Saw,1\n1.1,Sand,2\n",
        "Saw\tSand\torder\n1\t1\tmachines\n3\t2\t4.2\n1\t2\t1.1\n",
    ],
)
def test_numbers_as_names_in_other_places(read, content):
    shop = read(content)
    assert (shop.orders, shop.processing.tolist()) == (("4.2", "1.1"), TIMES[:2])


def test_without_a_header_labels_that_count_up_stay_names(read):
    assert read("Shop A\n1,3,1,2\n2,2,2,3\n", rows="stations").processing.tolist() == TIMES


def test_bare_times_are_not_taken_for_sizes_that_fit_only_by_their_count(read):
    shop = read("1 3 1 2\n2 2 2 3\n", rows="orders")
    assert shop.processing.tolist() == [[1, 3, 1, 2], [2, 2, 2, 3]]


def test_long_order_numbers_are_names(read):
    shop = read("Ordem,Serra,Lixa\n4100000017,3,2\n4100000052,1,2\n4100000033,2,3\n")
    assert (shop.orders[0], shop.processing.tolist()) == ("4100000017", TIMES)


@pytest.mark.parametrize(
    "content",
    [
        "order,customer,Saw,Sand\nmachines,,2,1\n1,North,3,2\n2,South,1,2\n",
        "order,customer,Saw,Sand\nsetup,,2,1\n1,North,3,2\n2,South,1,2\n",
        "Stage,1,2\ncustomer,North,South\nSaw,3,1\nSand,2,2\n",
    ],
)
def test_the_old_column_of_names_is_no_station(read, content):
    shop = read(content, column="order=customer")
    assert (shop.orders, shop.processing.tolist()) == (("North", "South"), TIMES[:2])
    assert shop.warnings == ()


@pytest.mark.parametrize(
    "content",
    [
        "2 2\n0 3 1 2\n0 1 1 2\nReldue\n-1 6 -1 2\n-1 3 -1 1\n",
        "2 3\n2 2 1 4 2 5 1 3 2\n2 2 1 3 2 2 1 3 6\n",
    ],
)
def test_an_unknown_layout_is_blamed_on_nothing(read, content):
    with pytest.raises(ffss.InputError, match="fit no benchmark layout") as refusal:
        read(content)
    cause = str(refusal.value).partition("shop.csv")[2]
    assert "setup" not in cause and "job shop" not in cause


def test_no_note_denies_the_machines_that_an_option_gives(read):
    shop = read("3 2\n13 12\n11 12\n12 13\n", machines="2,1")
    assert shop.machines.tolist() == [2, 1] and "one machine" not in " ".join(shop.notices)


@pytest.mark.parametrize("options", [{}, {"skip": "#2"}])
def test_a_huge_table_is_refused_before_it_is_analysed(read, monkeypatch, options):
    monkeypatch.setattr("ffss.files.table.MAX_ORDERS", 10)
    monkeypatch.delattr(reading, "drop_totals")
    with pytest.raises(ffss.InputError, match="over the limit of 10 orders"):
        read("order,Saw\n" + "".join(f"J{j},1\n" for j in range(30)), **options)


def test_a_foreign_total_that_also_sums_the_due_dates_is_left_out(read):
    shop = read("order,due,Saw,Sand\nAsh,9,3,2\nElm,7,1,4\nOak,5,4,1\nRazem,21,8,7\n")
    assert shop.orders == ("Ash", "Elm", "Oak") and "Razem" in shop.warnings[0]
