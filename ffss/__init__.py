"""Flexible flow shop scheduling: a reproduced paper, a lesson and a small solver.

`api.py` lists the names. They load at first use, because loading takes seconds, and the command
has to be able to answer Ctrl-C by then.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import plots as plots
    from .api import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name == "plots":  # Matplotlib is slow to load, so it waits until it is needed
            return import_module(".plots", __name__)
        api = import_module(".api", __name__)
        if name == "__all__" or name in api.__all__:
            return getattr(api, name)
        if name in globals():  # a subpackage that has just been loaded, such as `study`
            return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*__getattr__("__all__"), *globals(), "plots"})
