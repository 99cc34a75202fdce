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
    """The total tardiness under our reading of the paper, with some `CHOICES` changed."""
    reading = {choice: options[0] for choice, options in CHOICES.items()} | changes
    ready, completion = shop.release.tolist(), [0.0] * len(shop.orders)
    for s, machines in enumerate(shop.machines):
        free = [0.0] * machines
        sequence = {
            "each station's own": chromosome[s],
            "the first station's": chromosome[0],
            "first come, first served": sorted(chromosome[s], key=lambda j: ready[j]),
        }[reading["sequence"]]
        for turn, j in enumerate(sequence):
            work = shop.processing[j, s]
            if work == 0 and reading["empty visits"] == "are skipped":
                continue
            idle = [time for time in free if time <= ready[j]]
            k = {
                "free first": free.index(min(free)),
                "in rotation": turn % machines,
                "best fit": free.index(max(idle, default=min(free))),
            }[reading["machine"]]
            setup = (
                shop.setup[s]
                * {
                    "before real work": work > 0,
                    "never": False,
                    "on empty visits too": True,
                    "once per machine": work > 0 and free[k] == 0,
                }[reading["setup"]]
            )
            start = max(free[k], ready[j])
            share = work if reading["work"] == "on one machine" else work / machines
            end = free[k] = round(start + setup + share, 9)  # rounded, so that ties are ties
            ready[j] = {
                "start + batch": start + shop.batch[j, s],
                "start + setup + batch": start + setup + shop.batch[j, s],
                "start + next station's batch": start + shop.batch[j, s + 1 : s + 2].sum(),
                "at the end": end,
            }[reading["ready"]]
            completion[j] = (
                max(completion[j], end) if reading["completion"] == "latest end" else end
            )
    return float(sum(max(0, done - due) for done, due in zip(completion, shop.due)))
