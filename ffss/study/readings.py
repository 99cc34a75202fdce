"""Other ways to read the paper's constraints, to test our decoder against."""

from ..model.chromosome import Chromosome
from ..model.shop import Shop

# For each choice: our reading first, then the alternatives.
CHOICES = {
    "setup": ("before real work", "never", "on empty visits too", "once per machine"),
    "empty visits": ("wait for a machine", "are skipped"),
    "ready": (
        "start + batch",
        "start + setup + batch",
        "start + next station's batch",
        "at the end",
    ),
    "machine": ("free first", "in rotation", "best fit"),
    "work": ("on one machine", "divided by the machines"),
    "sequence": ("each station's own", "the first station's", "first come, first served"),
    "completion": ("end at the last station", "latest end"),
}


def tardiness(shop: Shop, chromosome: Chromosome, changes: dict[str, str]) -> float:
    """Return a chromosome's total tardiness under another reading of the paper's model.

    Parameters
    ----------
    changes
        The entries of `CHOICES` to read otherwise, such as {"setup": "never"}.
    """
    reading = {choice: options[0] for choice, options in CHOICES.items()} | changes
    ready, completion = shop.release.tolist(), [0.0] * len(shop.orders)
    works, batches = shop.processing.T.tolist(), [*shop.batch.T.tolist(), [0.0] * len(ready)]
    for s, (machines, setup_time) in enumerate(zip(shop.machines.tolist(), shop.setup.tolist())):
        free = [0.0] * machines
        sequence = list(chromosome[0 if reading["sequence"] == "the first station's" else s])
        if reading["sequence"] == "first come, first served":
            sequence.sort(key=lambda j: ready[j])
        for turn, j in enumerate(sequence):
            work = works[s][j]
            if work == 0 and reading["empty visits"] == "are skipped":
                continue
            k = free.index(min(free))
            if reading["machine"] == "in rotation":
                k = turn % machines
            elif reading["machine"] == "best fit":
                k = free.index(max([time for time in free if time <= ready[j]], default=free[k]))
            if reading["setup"] == "before real work":
                needs_setup = work > 0
            elif reading["setup"] == "once per machine":
                needs_setup = work > 0 and free[k] == 0
            else:
                needs_setup = reading["setup"] == "on empty visits too"
            setup = setup_time if needs_setup else 0.0
            start = max(free[k], ready[j])
            share = work if reading["work"] == "on one machine" else work / machines
            end = free[k] = round(start + setup + share, 9)  # rounded, so that ties are ties
            if reading["ready"] == "start + batch":
                ready[j] = start + batches[s][j]
            elif reading["ready"] == "start + setup + batch":
                ready[j] = start + setup + batches[s][j]
            elif reading["ready"] == "start + next station's batch":
                ready[j] = start + batches[s + 1][j]
            else:
                ready[j] = end
            if end > completion[j] or reading["completion"] != "latest end":
                completion[j] = end
    return float(sum(max(0, done - due) for done, due in zip(completion, shop.due.tolist())))
