import inspect

import joblib
import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

import ffss
from ffss.lesson import borrow, borrowing

BOOKS = {
    "31": [
        "import math\nshop = 1 / 0  # an experiment",
        "%time 1",
        "SIDES = 4\ndef side(area):\n    return math.sqrt(area)",
        "def fence(area):\n    shop = [side(area) for _ in range(SIDES)]\n    return sum(shop)",
        "def orders():\n    return [order for order in shop]",
        "def indirect():\n    return orders()",
        "def side(area):\n    raise NotImplementedError",
    ],
    "32": [
        "from ffss.lesson import borrow\nfence = borrow('31', 'fence')",
        "def price(area):\n    return 10 * fence(area)",
    ],
}


@pytest.fixture(autouse=True)
def books(tmp_path, monkeypatch):
    for number, sources in BOOKS.items():
        cells = [new_code_cell(source) for source in sources]
        for cell in cells:
            if "NotImplementedError" in cell.source:
                cell.metadata.tags = ["exercise"]
        nbformat.write(new_notebook(cells=cells), tmp_path / f"{number}_book.ipynb")
    monkeypatch.setattr(borrowing, "select", lambda only: [tmp_path / f"{only[0]}_book.ipynb"])


def test_a_function_comes_with_what_it_uses_and_nothing_else_runs():
    side, fence = borrow("31", "side", "fence")
    assert (side(9), fence(9)) == (3, 12)
    assert inspect.getsource(side) == "def side(area):\n    return math.sqrt(area)\n"


def test_a_function_that_borrows_in_turn_runs_in_worker_processes():
    price = borrow("32", "price")
    assert joblib.Parallel(2)(joblib.delayed(price)(area) for area in (1, 4)) == [40, 80]


@pytest.mark.parametrize(
    ("name", "words"),
    [("gate", "notebook 31 defines no function 'gate'"), ("indirect", "orders .* variable 'shop'")],
)
def test_what_cannot_be_lent_is_refused_by_name(name, words):
    with pytest.raises(ffss.InputError, match=words):
        borrow("31", name)
