import numpy as np
import pytest

import ffss
from ffss.lesson import Lesson

SHOP = ffss.Shop([[1, 2], [3, 1], [2, 2]], [1, 1], due=0)


@pytest.mark.parametrize(
    "chromosome, tardiness",
    [
        (((0, 1, 2), (0, 1, 2)), 3 + 5 + 8),
        (np.array([[0, 1, 2], [0, 2, 1]], np.int32), 3 + 8 + 9),
        ([[2, 0], [2, 0]], 4 + 6),  # as if the second order did not exist
    ],
)
def test_evaluate_gives_the_tardiness_worked_by_hand(chromosome, tardiness):
    assert Lesson("", SHOP, "physical").evaluate(chromosome) == tardiness


@pytest.mark.parametrize(
    "chromosome",
    [
        [[1, 2, 3], [1, 2, 3]],
        [[0, 1, -1], [0, 1, -1]],
        [[0, 0, 1], [0, 0, 1]],
        [[0, 1], [1, 2]],
        [[0, 1, 2], [0, 1]],
        [[0.5, 1, 2], [0.5, 1, 2]],
        [["0", "1", "2"], ["0", "1", "2"]],
        [[0, 1, 2]],
        [0, 1, 2],
        "123 123",
        [],
    ],
)
def test_evaluate_refuses_what_is_no_chromosome(chromosome):
    with pytest.raises(ffss.InputError, match="2 sequences, each with the genes 0 to 2 once"):
        Lesson("", SHOP, "physical").evaluate(chromosome)
