"""What may happen at a terminal while a command runs: Ctrl-C, or nobody reads any more."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from traceback import walk_stack
from types import FrameType
from typing import Any, TextIO

from ..interrupts import on_ctrl_c, termination_as_ctrl_c

INTERRUPTED = 130
# An exception that is thrown into an import or into the compiler is lost, or crashes the process.
FRAGILE = ("importlib._bootstrap", "ffss.model.jit")


@contextmanager
def guarded() -> Iterator[None]:
    """Make Ctrl-C safe at any time, and let the work go on when `| head` has read enough.

    SIGTERM and a closed terminal count as Ctrl-C.
    """
    out, errors = redirect_stdout(_Output(sys.stdout)), redirect_stderr(_Output(sys.stderr))
    with on_ctrl_c(_interrupt), termination_as_ctrl_c(), out, errors:
        yield


def say_interrupted() -> None:
    """Print the last line after Ctrl-C."""
    print("ffss: interrupted; the files written so far are whole", file=sys.stderr, flush=True)


def _interrupt(number: int, frame: FrameType | None) -> None:
    modules = [caller.f_globals.get("__name__", "") for caller, _ in walk_stack(frame)]
    if any(module.startswith(FRAGILE) for module in modules):
        say_interrupted()
        os._exit(INTERRUPTED)
    raise KeyboardInterrupt


class _Output:
    """A text stream that drops what nobody reads any more."""

    def __init__(self, stream: TextIO | None) -> None:
        self.stream = stream or io.StringIO()
        self.nobody_reads = [errno.EPIPE, errno.EINVAL]  # a closed pipe; Windows says EINVAL
        if self.stream.isatty():
            self.nobody_reads.append(errno.EIO)  # a closed terminal
        if isinstance(stream, io.TextIOWrapper):  # a name may not fit the terminal's code page
            stream.reconfigure(errors="backslashreplace")

    def write(self, text: str) -> int:
        try:
            self.stream.write(text)
            self.stream.flush()
        except OSError as error:
            with open(os.devnull, "w") as nowhere:  # or Python would try again as it exits
                os.dup2(nowhere.fileno(), self.stream.fileno())
            if error.errno not in self.nobody_reads:
                raise OSError(error.errno, error.strerror, "the output") from None
        return len(text)

    def flush(self) -> None:
        """Nothing is left to do, as every write is flushed."""

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)
