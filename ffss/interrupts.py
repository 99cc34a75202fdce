"""Stopping cleanly: Ctrl-C, the signals that mean the same, and the processes that we started."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

# `kill`, a closed terminal, and Ctrl-Break on Windows. No system has all three.
TERMINATION = [
    getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]
GRACE = 2  # seconds that a process gets to end, before it is killed

_ctrl_c_handlers: list[Callable[..., object]] = [signal.default_int_handler]  # the last one counts


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


@contextmanager
def on_ctrl_c(handler: Callable[..., None]) -> Iterator[None]:
    """Let a signal handler answer Ctrl-C during the block, if Ctrl-C comes to this thread."""
    usual = signal.getsignal(signal.SIGINT)
    with ExitStack() as afterwards:
        if _in_main_thread():
            _ctrl_c_handlers.append(handler)
            afterwards.callback(_ctrl_c_handlers.pop)
            if callable(usual):
                afterwards.callback(signal.signal, signal.SIGINT, usual)
                signal.signal(signal.SIGINT, handler)
        yield


@contextmanager
def termination_as_ctrl_c() -> Iterator[None]:
    """Answer SIGTERM and a closed terminal like Ctrl-C during the block.

    Only the first such signal counts: they often come in pairs, and the second would interrupt
    the tidying up. A signal that is ignored, as under `nohup`, stays ignored.
    """
    asked = False

    def answer(*arguments: object) -> None:
        nonlocal asked
        if not asked:
            asked = True
            _ctrl_c_handlers[-1](*arguments)

    with ExitStack() as afterwards:
        for number in TERMINATION:
            if _in_main_thread() and signal.getsignal(number) == signal.SIG_DFL:
                afterwards.callback(signal.signal, number, signal.SIG_DFL)
                signal.signal(number, answer)
        yield


@contextmanager
def ctrl_c_waits(meanwhile: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Put Ctrl-C off until the block ends, and raise KeyboardInterrupt then.

    Parameters
    ----------
    meanwhile
        Is called as soon as Ctrl-C is pressed, to help the block to an end.
    """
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


def end_process_tree(pid: int) -> None:
    """Kill a process, and end all processes that it has started, and theirs.

    Those are asked first, and killed only if they stay. That gives joblib's helper the time to
    remove its temporary files. The process's exit code is left for its parent to collect.
    """
    import psutil

    def running(process: psutil.Process) -> bool:
        with suppress(psutil.Error):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        return False

    descendants = []
    with suppress(psutil.Error):
        root = psutil.Process(pid)
        descendants = root.children(recursive=True)
        root.kill()
    for process in descendants:
        with suppress(psutil.Error):
            process.terminate()
    deadline = time.monotonic() + GRACE
    while any(map(running, descendants)) and time.monotonic() < deadline:
        time.sleep(0.01)
    for process in descendants:
        with suppress(psutil.Error):
            process.kill()
