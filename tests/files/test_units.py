import pytest

import ffss

MINUTES = [
    "(min)",
    "(min.)",
    "[Mins]",
    "(in minutes)",
    "in minutes",
    "minutes",
    "/ min",
    "- min",
    "(Minuten)",
    "（分钟）",
]


@pytest.mark.parametrize(
    "heading", [*(f"Saw {unit}" for unit in MINUTES), "Saw_min", "SawMinutes", "Saw, min"]
)
def test_a_unit_is_converted_however_it_is_spelt(read, heading):
    shop = read(f"order;Due (h);{heading};Oil (s)\nmachines;;1;1\nsetup;;6;36\nA;5;90;1800\n")
    assert shop.stations == ("Saw", "Oil") and shop.due.tolist() == [5]
    assert (shop.processing.tolist(), shop.setup.tolist()) == ([[1.5, 0.5]], [0.1, 0.01])


@pytest.mark.parametrize(
    "name", ["Line D", "Press S", "Station M", "Coat second", "Wash parts", "H", "Saw (big)"]
)
def test_a_name_is_not_taken_for_a_unit(read, name):
    shop = read(f"order,Oil,{name}\nmachines,1,1\nA,2,90\n")
    assert (shop.stations[1], shop.processing.tolist()) == (name, [[2, 90]])


@pytest.mark.parametrize(
    "content",
    [
        "order,due (min),Saw (min)\nA,100,90\n",
        "order,due,Saw\n,min,min\nA,100,90\n",
        "order,due,Saw\nmachines,,1\nunit,min,min\nA,100,90\n",
        "All times in minutes\norder,due,Saw\nA,100,90\n",
        "order,due,Saw (min)\nA,100,90\n",
    ],
)
def test_one_unit_throughout_is_kept(read, content):
    shop = read(content)
    assert (shop.due[0], shop.processing[0, 0]) == (100, 90)
    assert "All times are in minutes." in shop.notices


@pytest.mark.parametrize(
    "station, time, due, unit, work",
    [
        ("Saw (min)", 90, 2, "hours", 1.5),
        ("Saw (days)", 3, 4, "days", 3),
        ("Saw (days)", 3, 80, "hours", 72),
    ],
)
def test_due_dates_without_a_unit_get_the_plausible_one_and_a_note(
    read, station, time, due, unit, work
):
    shop = read(f"order,due,{station}\nA,{due},{time}\n")
    assert (shop.due[0], shop.processing[0, 0]) == (due, work)
    assert f"no unit for 'due', and took {unit}" in " ".join(shop.notices)


def test_cells_may_name_their_own_unit(read):
    shop = read("order,Saw\nA,90 min\nB,1h 30m\nC,1h30\nD,1.5 hrs\nE,1:30\n")
    assert shop.processing.ravel().tolist() == [1.5] * 5


@pytest.mark.parametrize(
    "heading, value",
    [
        ("Saw (h/pc)", 0.05),
        ("Saw per piece", 0.05),
        ("Saw (min per unit)", 3),
        ("Saw per piece (min)", 3),
        ("Saw min/pc", 3),
        ("Saw [s/Stk.]", 180),
        ("Saw (minutes each)", 3),
        ("Saw (h/100 pcs)", 5),
        ("Saw (pcs/h)", 20),
        ("Saw (units per minute)", 1 / 3),
    ],
)
def test_times_per_piece_are_multiplied_but_setups_are_not(read, heading, value):
    shop = read(f"order,Quantity (pcs),{heading},Oil (h)\nsetup (h),,0.5,\nA,40,{value},3\n")
    assert shop.processing.ravel() == pytest.approx([2, 3])
    assert (shop.stations, shop.setup.tolist()) == (("Saw", "Oil"), [0.5, 0])


@pytest.mark.parametrize(
    "heading, batches",
    [
        ("Saw batch (pieces)", [2, 0, 1, 0]),
        ("Saw batch size", [2, 0, 1, 0]),
        ("Batch Saw [pcs]", [2, 0, 1, 0]),
        ("Transfer batch", [2, 0, 1, 3]),
    ],
)
def test_a_batch_in_pieces_holds_where_it_arrives_too(read, heading, batches):
    shop = read(f"order,qty,Saw,Drill,Sand,Oil,{heading}\nA,200,8,0,4,12,50\n")
    assert shop.batch.tolist() == [batches]


def test_setups_by_order_are_added_to_the_work(read):
    shop = read("order,qty,Saw setup (min),Saw run (min/pc),Oil (min)\nA,10,15,2,5\nB,1,30,,5\n")
    assert shop.processing.tolist() == [[35, 5], [0, 5]]


@pytest.mark.parametrize(
    "content, message",
    [
        ("order,Saw (h/pc)\nA,2\n", "row 1, column B .*no column 'quantity'"),
        ("order,qty,Saw (h/pc)\nA,3,2\nB,,2\n", "row 3, column B .*needs the number of pieces"),
        ("order,Saw,Oil,Saw batch (pcs)\nA,2,3,50\n", "row 1, column D .*no column 'quantity'"),
        ("order,Saw (min)\nA,1:30\n", "row 2, column B .*a clock time"),
    ],
)
def test_what_a_unit_needs_is_asked_for(read, content, message):
    with pytest.raises(ffss.InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    "heading, options, unit",
    [("Saw", {}, ""), ("Saw (min)", {}, "minutes"), ("Saw", {"start": "2027-03-01"}, "hours")],
)
def test_the_shop_has_a_unit_if_the_file_or_a_calendar_gives_one(read, heading, options, unit):
    assert read(f"order,{heading}\nA,90\n", **options).unit == unit
