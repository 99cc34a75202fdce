"""Random shops are written in each table layout, and must be read back equal, without a warning."""

import random

import pytest

STATIONS = ["Saw", "Sand", "Drill", "Paint", "Pack"]
WOODS = ["Ash", "Elm", "Oak", "Fir", "Yew", "Birch", "Cedar", "Larch", "Maple", "Pine", "Teak"]
NAMES = {
    "words": lambda rng, n: rng.sample(WOODS, n),
    "letters": lambda rng, n: list("ABCDEFGHIJK"[:n]),
    "series": lambda rng, n: [f"J{k + 1}" for k in range(n)],
    "counted": lambda rng, n: [str(k + 1) for k in range(n)],
    "shuffled": lambda rng, n: [str(k + 1) for k in rng.sample(range(n), n)],
    "decimals": lambda rng, n: [f"{k // 3 + 1}.{k % 3 + 1}" for k in range(n)],
    "halves": lambda rng, n: [f"{k / 2:g}" for k in rng.sample(range(1, 13), n)],
    "long numbers": lambda rng, n: [str(4100000000 + k) for k in rng.sample(range(99), n)],
    "codes": lambda rng, n: [f"{27 + k % 2}-{100 + k}" for k in rng.sample(range(99), n)],
}
LAYOUTS = [
    "names first",
    "names last",
    "names absent",
    "a column per order",
    "a row per operation",
    "operations, names last",
    "machine beside time",
]


def random_table(seed, layout):
    """A table as text, and its orders, stations, times and due dates."""
    rng = random.Random(f"{layout} {seed}")
    n, m = rng.randint(2, 10), rng.randint(2 if layout == "machine beside time" else 1, 5)
    names = NAMES["counted" if layout == "names absent" else rng.choice(list(NAMES))](rng, n)
    stations = rng.choice([STATIONS[:m], [f"M{s + 1}" for s in range(m)]])
    steps = rng.choice([1, 2, 2, 10])  # whole numbers, halves or tenths
    times = [[rng.randint(1, 6 * steps) / steps for _ in stations] for _ in names]
    due = [rng.randint(2, 60) / 2 for _ in names] if rng.random() < 0.5 else []

    heading = ["due"] if due else []
    orders = [(name, due[j : j + 1], times[j]) for j, name in enumerate(names)]
    if "operation" in layout:
        rows = [["order", *heading, "station", "time"]]
        rows += [[name, *d, s, t] for name, d, work in orders for s, t in zip(stations, work)]
    elif layout == "machine beside time":
        pairs = [f"{word} {s + 1}" for s in range(m) for word in ("Machine", "Time")]
        rows = [["order", *heading, *pairs]]
        for name, d, work in orders:
            rows.append([name, *d, *(x for pair in zip(stations, work) for x in pair)])
    else:
        rows = [["order", *heading, *stations], *([name, *d, *work] for name, d, work in orders)]

    if layout.endswith("names last"):
        rows = [row[1:] + row[:1] for row in rows]
    elif layout == "names absent":
        rows = [row[1:] for row in rows]
    elif layout == "a column per order":
        rows = list(zip(*rows))
    if len(rows[0]) == 1:  # a single column is no table
        return random_table(f"{seed} again", layout)
    lines = [",".join(x if isinstance(x, str) else f"{x:g}" for x in row) for row in rows]
    return "\n".join(lines) + "\n", (names, stations, times, due)


def described(shop):
    due = shop.due.tolist() if shop.has_due_dates else []
    return list(shop.orders), list(shop.stations), shop.processing.tolist(), due


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_random_table_is_read_back_equal_and_without_a_warning(read, layout):
    for seed in range(100):
        content, expected = random_table(seed, layout)
        shop = read(content)
        assert (described(shop), shop.warnings) == (expected, ()), content
