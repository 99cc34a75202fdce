"""The layouts of public benchmark files, with numbers of our own."""

import numpy as np
import pytest

import ffss


def times(orders, stations, seed=0):
    return np.random.default_rng(seed).integers(11, 99, (orders, stations))


def lines(table, gap=" "):
    return "".join(gap.join(map(str, row)) + "\n" for row in table)


def pairs(table, first=0):
    return lines([[x for s, time in enumerate(row) for x in (s + first, time)] for row in table])


def taillard(table):
    return (
        "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
        f"  {len(table)}  {len(table.T)}  12345  999  900\nprocessing times :\n{lines(table.T)}"
    )


def library(table, name):
    rule = " +++++++++++++++++++++++++++++\n"
    n, m = table.shape
    return f"{rule}\n instance {name}\n\n{rule} Made-up {n}x{m} instance\n {n} {m}\n{pairs(table)}"


SIZES = [(n, m) for n in (1, 2, 3, 4, 5, 6, 10) for m in (1, 2, 3, 5, 6)]


@pytest.mark.parametrize("n, m", SIZES)
def test_every_layout_at_every_small_size(read, n, m):
    t, counts, due = times(n, m), [2, 1, 3, 2, 2, 4][:m], np.arange(n) * 50 - 7
    counted = [
        f"{n}\n{m}\n{lines([counts])}{lines(t)}",
        f"77\n{n}\n{m}\n{lines([counts])}{lines(t)}{lines(due[:, None])}",
    ]
    single = [taillard(t), f"{n} {m}\n{pairs(t)}", f"{n} {m}\n{pairs(t, 1)}", library(t, "a1")]
    if n != m:
        counted.append(f"{n}\t{m}\n{lines([counts])}{lines(t.T, chr(9))}")
        single += [f"{n} {m}\n{lines(t)}", f"# sizes\n{n} {m} # jobs, machines\n{lines(t.T)}"]
    for content in counted + single:
        shop = read(content)
        assert shop.processing.tolist() == t.tolist(), content
        assert shop.machines.tolist() == (counts if content in counted else [1] * m), content
    assert read(counted[1]).due.tolist() == due.tolist()


def test_a_square_gets_a_note_and_rows_settles_it(read):
    t = times(4, 4)
    for content, usual in (f"4 4\n1 2 2 1\n{lines(t)}", t), (f"4 4\n{lines(t)}", t.T):
        shop = read(content)
        assert (shop.processing == usual).all() and "Both readings" in shop.notices[0]
        assert (read(content, rows="orders").processing == t).all()
        assert (read(content, rows="stations").processing == t.T).all()
    assert read(taillard(t)).notices == ()


def test_lines_that_tell_nothing_get_a_note(read):
    t = times(4, 3)
    for gap in " ", "\n":
        content = gap.join(f"4 3 1 2 1 {lines(t)}".split())
        shop = read(content)
        assert (shop.processing == t).all() and "--rows stations" in shop.notices[0]
        assert (read(content, rows="stations").processing == t.reshape(3, 4).T).all()


def test_wrapped_rows_sizes_swapped_no_sizes_and_spreadsheets(read):
    t = times(6, 4)
    assert (read(f"6 4\n{lines(t.T.reshape(-1, 3))}").processing == t).all()
    assert (read(f"4 6\n{lines(t.T)}", rows="stations").processing == t).all()
    assert (read(lines(t.T, ","), rows="stations").processing == t).all()
    assert (read(f"6;4;;;;\n{lines(t.T, ';')}").processing == t).all()


@pytest.mark.parametrize("n, m", [(5, 3), (4, 5), (2, 2), (7, 1)])
def test_instances_by_number_and_by_name(read, n, m):
    tables = [times(n, m, 1), times(n + 1, m, 2), times(n, m, 3)]
    named = "This file holds 3 instances (2027).\n" + "".join(
        library(t, f"car{k}") for k, t in enumerate(tables, 1)
    )
    for content in named + " +++ END OF DATA +++\n", "".join(map(taillard, tables)):
        assert "holds 3 instances" in read(content).notices[0]
        for k, t in enumerate(tables, 1):
            assert read(content, instance=k).processing.tolist() == t.tolist()
    assert read(named, instance="CAR2").processing.tolist() == tables[1].tolist()
    with pytest.raises(ffss.InputError, match="no instance 4.*1 to 3, named car1, car2, car3"):
        read(named, instance=4)


def taillard_job_shop(m):
    routes = [np.roll(np.arange(1, m + 1), j) for j in range(3)]
    head = f"Nb of jobs, Nb of Machines, seeds, bounds\n3 {m} 111 222 900 800\n"
    return f"{head}Times\n{lines(times(3, m))}Machines\n{lines(routes)}"


def test_a_block_of_machines_below_the_times_may_give_one_route(read):
    shop = read("2 3\nTimes\n4 5 6\n7 8 9\nMachines\n1 2 3\n1 2 3\n")
    assert shop.processing.tolist() == [[4, 5, 6], [7, 8, 9]]


T = times(4, 3)
UNKNOWN = "fit no benchmark layout that ffss knows"


@pytest.mark.parametrize(
    "content, message",
    [
        ("2 2\n0 4 1 3\n1 2 0 6\n", "row 3: .*a job shop"),
        (taillard_job_shop(4), "a job shop"),
        (taillard_job_shop(6) * 2, "a job shop"),
        ("2 3 1.5\n2 1 1 5 2 2 4 3 6\n1 1 3 7\n", UNKNOWN),
        ("2 2\n4 0 3 1\n2 0 6 1\n", UNKNOWN),  # each time before its machine
        (f"4 3\n2 1 2\n{lines(T[:3])}", "one order too few.*--rows orders or --rows stations"),
        (f"4 3\n2 1 2\n{lines(T.T[:2])}", "3 in row 2, 4 in rows 3-4.*file is whole"),
        (taillard(T)[:-4], "4 in rows 4-5, 3 in row 6.*file is whole"),
        (f"4 3\n{lines(T.T[:1])}1 2 3\n{lines(T.T[2:])}", "4 in row 2, 3 in row 3, 4 in row 4"),
        (f"4 3\n{pairs(T)}SSD\n{lines(T)}", "6 in rows 2-5, 3 in rows 7-10"),
        (taillard(T).replace(str(T[1, 1]), "1O"), "row 5: found '1O'"),
        (f"4 3\n{lines(-T.T)}", "row 2: .*negative"),
        (lines(T), "4 rows of 3 numbers.*--rows orders or --rows stations"),
        ("7 8 9 10 11 12 13 14\n1 2\n3\n", UNKNOWN),
    ],
)
def test_a_refusal_names_the_real_cause(read, content, message):
    with pytest.raises(ffss.InputError, match=message):
        read(content)


def test_rows_cannot_scramble_a_file(read):
    with pytest.raises(ffss.InputError, match="rows are stations, not orders"):
        read(f"4 3\n2 1 2\n{lines(T.T)}", rows="orders")
