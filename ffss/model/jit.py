"""How this package compiles with Numba."""

import signal
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from pickle import UnpicklingError
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

from ..interrupts import ctrl_c_waits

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


class _Cache(FunctionCache):
    """Numba's cache on disk, which only saves time: if it is full or damaged, compile instead."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except (OSError, EOFError, UnpicklingError):
            with suppress(OSError):
                self.flush()  # forget its entries, so that new ones can be saved
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError, EOFError, UnpicklingError):
            super().save_overload(sig, data)


def compiled(function: F) -> F:
    """Compile a function that Python calls. It frees the GIL, and is cached where possible."""
    function.__qualname__ += f"_{_STAMP:x}"
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    if dispatcher is function:  # NUMBA_DISABLE_JIT is set, as for a debugger
        return function
    with suppress(RuntimeError):  # no folder is writable, so compile in every process
        dispatcher._cache = _Cache(function)
    compile_now = dispatcher.compile

    def compile_safely(signature: Any) -> Any:
        if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            return compile_now(signature)  # someone else looks after Ctrl-C
        with ctrl_c_waits():  # inside LLVM, it would be lost or crash the process
            return compile_now(signature)

    dispatcher.compile = compile_safely
    return cast(F, dispatcher)


def inner(function: F) -> F:
    """Compile a helper that allocates nothing, and so can do without reference counts."""
    lean: Any = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True}
    return cast(F, numba.njit(**lean, **_OPTIONS)(function))
