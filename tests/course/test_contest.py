"""The class contest: every entry is ranked, or listed with the reason why not."""

import os
import time

import pytest

import ffss
from ffss.lesson import run_contest
from ffss.study import at_budget

SHOPS = [ffss.generate(10, 3, tightness=0.7, seed=seed) for seed in range(8)]
HEAD = "def method(shop, evaluate, rng):\n    "
RANDOM = HEAD + "evaluate(rng.permutation(len(shop.orders)))\n"
LATEST_FIRST = HEAD + "evaluate((-shop.due).argsort(kind='stable'))\n"
NOISY = "print('x' * 10**6)\nopen('litter.txt', 'w').close()\n" + RANDOM
BROKEN = {
    "syntax.py": ("x = 1\ndef method(shop, evaluate, rng)\n    pass", "line 2: SyntaxError"),
    "raises.py": (HEAD + "1 / 0", "line 2: ZeroDivisionError"),
    "exits.py": ("import sys\nsys.exit(0)", "line 2: it called exit()"),
    "dies.py": (HEAD + "import os; os._exit(3)", "exit code 3"),
    "asks.py": ("input('your name?')", "line 1: EOFError"),
    "repeats.py": (HEAD + "evaluate([0, 0])", "repeats gene 0"),
    "partial.py": (HEAD + "evaluate([0, 1])", "without having evaluated a whole sequence"),
    "idle.py": (HEAD + "pass", "it returned without calling evaluate"),
    "unnamed.py": ("def mine(shop, evaluate, rng):\n    pass", "defines no function method"),
    "notebook.ipynb": ("{}", "not a .py file"),
}


def fill(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def held(tmp_path_factory):
    files = {name: text for name, (text, _) in BROKEN.items()}
    files |= {"007.py": RANDOM, "=<b>Zoë.PY": "\ufeff" + NOISY, "late.py": LATEST_FIRST}
    folder = fill(tmp_path_factory.mktemp("entries"), files | {"._007.py": "\0"})
    return folder, run_contest(folder, SHOPS, 200, 2, seed=5)


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_entry_is_listed_with_its_cause(held, name):
    folder, contest = held
    causes = contest.failures.set_index("entry")["cause"]
    assert set(causes.index) == set(BROKEN)
    assert BROKEN[name][1] in causes[name]
    assert str(folder) not in causes[name] and "seed" not in causes[name]


def test_equal_entries_share_a_rank_and_keep_their_names(held):
    board = held[1].leaderboard
    assert board["entry"].tolist() == ["007.py", "=<b>Zoë.PY", "late.py"]
    assert board["rank"].tolist() == [1, 1, 3]
    assert board["against the leader"].tolist() == ["", "", "behind"]


def test_the_gaps_are_those_of_a_plain_race(held):
    def shuffle(shop, evaluate, rng):
        evaluate(rng.permutation(len(shop.orders)))

    values = at_budget(ffss.race({"random": shuffle}, SHOPS, 200, 2, seed=5, workers=1))
    best = values.groupby("shop")["value"].transform("min")
    expected = (100 * (values["value"] / best - 1)).mean()
    assert held[1].leaderboard["mean gap"][0] == pytest.approx(expected)


def test_the_entries_leave_no_litter(held):
    assert not {"litter.txt", "__pycache__"} & {*os.listdir(held[0]), *os.listdir()}


def test_an_entry_that_never_ends_is_stopped_and_the_next_one_runs(tmp_path):
    pulse = tmp_path / ".pulse"
    endless = HEAD + f"while True: open({str(pulse)!r}, 'w').close()"
    folder = fill(tmp_path, {"a.py": endless, "b.py": RANDOM})
    board, failures = run_contest(folder, SHOPS[:2], 5, seconds=4)
    assert failures.values.tolist() == [["a.py", "it had not finished after 4 s"]]
    assert board[["rank", "entry", "mean gap"]].values.tolist() == [[1, "b.py", 0]]
    pulse.unlink()
    time.sleep(0.1)
    assert not pulse.exists()


def test_without_a_working_entry_the_leaderboard_is_empty(tmp_path):
    board, failures = run_contest(fill(tmp_path, {"a.py": ""}), SHOPS[:1], 5)
    assert board.empty and failures["entry"].tolist() == ["a.py"]


def test_the_teachers_mistakes_are_not_blamed_on_the_entries(tmp_path):
    with pytest.raises(ffss.InputError, match="no such folder"):
        run_contest(tmp_path / "missing", SHOPS, 5)
    with pytest.raises(ffss.InputError, match="holds no .py file"):
        run_contest(tmp_path, SHOPS, 5)
    fill(tmp_path, {"a.py": RANDOM})
    for wrong in {"replicates": 0}, {"seconds": 0}, {"objective": "speed"}, {"seed": -1}:
        with pytest.raises(ffss.InputError, match=next(iter(wrong))):
            run_contest(tmp_path, SHOPS, 5, **wrong)
