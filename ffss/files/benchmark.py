"""The two layouts of public benchmark files: nothing but whole numbers."""

import re

import numpy as np

from ..model.errors import InputError
from ..model.shop import Shop


def is_benchmark(content: str) -> bool:
    """Whether the text begins with nothing but numbers, as no table with a header does."""
    words = content[:200].split()[:3]
    return len(words) == 3 and all(re.fullmatch(r"\d+", word) for word in words)


def read_benchmark(content: str, source: str) -> Shop:
    """Read orders, stations, machines and times; for tardiness, also an id and due dates."""
    for wrong in re.finditer(r"(?<!\S)(?!-?\d{1,15}(?!\S))\S+", content):
        row = len(content[: wrong.end()].splitlines())
        raise InputError(
            f"{source}, row {row}: found {wrong[0]!r:.40}; benchmark files hold only integers"
        )
    numbers = np.array(content.split(), dtype=np.int64)
    first, second, third = numbers[:3].tolist()
    needed = {False: 2 + second + first * second, True: 3 + third + second * third + second}
    fitting = [has_due for has_due, count in needed.items() if count == len(numbers)]
    if not fitting:
        raise InputError(
            f"{source}: found {len(numbers)} numbers, but its first ones announce {needed[False]} "
            f"(makespan layout) or {needed[True]} (tardiness layout); check that the file is whole"
        )
    # Where both counts fit, the last row tells: it holds one due date, or an order's times.
    has_due = (
        fitting[0] if len(fitting) == 1 else len(content.strip().splitlines()[-1].split()) == 1
    )
    (n, m), rest = numbers[has_due : has_due + 2], numbers[has_due + 2 :]
    machines, times, due = np.split(rest, [m, m + n * m])
    try:
        return Shop(times.reshape(n, m), machines, due=due if has_due else np.nan)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
