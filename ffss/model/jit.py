"""How this package compiles with Numba."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

# Numba's cache notices an edit only in a function's own file. Naming each cached function after
# the source of everything that it may call makes it notice the others too.
_PACKAGE = Path(__file__).parent.parent
_SOURCES = [_PACKAGE / "model/decoder.py", *sorted(_PACKAGE.glob("solver/annealing/*.py"))]
_STAMP = zlib.crc32(b"".join(path.read_bytes() for path in _SOURCES))

# An unsigned index spares Numba its test for negative ones, which matters in the innermost loops.
unsigned: Any = numba.uint64

# Ticks are whole numbers and never NaN, so adding them in another order changes nothing.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"nnan", "nsz", "reassoc"}}


def compiled(function: F) -> F:
    """Compile a function that Python calls. It frees the GIL, and is cached where possible."""
    function.__qualname__ += f"_{_STAMP:x}"
    try:
        return cast(F, numba.njit(nogil=True, cache=True, **_OPTIONS)(function))
    except RuntimeError:  # no folder is writable, so compile in every process
        return cast(F, numba.njit(nogil=True, **_OPTIONS)(function))


def inner(function: F) -> F:
    """Compile a helper that allocates nothing, and so can do without reference counts."""
    lean: Any = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True}
    return cast(F, numba.njit(**lean, **_OPTIONS)(function))
