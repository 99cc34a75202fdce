"""Ctrl-C for code that cannot take a KeyboardInterrupt at just any point."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def ctrl_c_waits(meanwhile: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Answer Ctrl-C by calling `meanwhile`, and raise KeyboardInterrupt when the block ends."""
    usual = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(usual):
        yield  # Ctrl-C does not come here
        return
    pressed = False

    def note(*_: object) -> None:
        nonlocal pressed
        pressed = True
        meanwhile()

    signal.signal(signal.SIGINT, note)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
        if pressed:
            raise KeyboardInterrupt from None
