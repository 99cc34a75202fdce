"""Ctrl-C for code that cannot take a KeyboardInterrupt at just any point."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager


@contextmanager
def on_ctrl_c(handler: Callable[..., None]) -> Iterator[None]:
    """Let `handler` answer Ctrl-C during the block, if Ctrl-C comes to this thread at all."""
    usual = signal.getsignal(signal.SIGINT)
    with ExitStack() as afterwards:
        if callable(usual) and threading.current_thread() is threading.main_thread():
            afterwards.callback(signal.signal, signal.SIGINT, usual)
            signal.signal(signal.SIGINT, handler)
        yield


@contextmanager
def ctrl_c_waits(meanwhile: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Answer Ctrl-C by calling `meanwhile`, and raise KeyboardInterrupt when the block ends."""
    pressed = False

    def note(*_: object) -> None:
        nonlocal pressed
        pressed = True
        meanwhile()

    try:
        with on_ctrl_c(note):
            yield
    finally:
        if pressed:
            raise KeyboardInterrupt from None
