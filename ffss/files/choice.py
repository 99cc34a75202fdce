"""One shop out of a file that holds several."""

from ..model.errors import InputError
from .table import listed


def choose(names: list[str], instance: int | str, source: str) -> int:
    """The position of `instance`, which is one of the names or a number from 1."""
    wanted = str(instance).strip().casefold()
    known = [name.casefold() for name in names]
    if isinstance(instance, str) and wanted and wanted in known:
        return known.index(wanted)
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    holds = "only one" if len(names) == 1 else f"numbers 1 to {len(names)}"
    if any(names):
        holds += f", named {listed(filter(None, names))}"
    raise InputError(f"{source}: found no instance {instance!r:.60}; the file holds {holds}")
