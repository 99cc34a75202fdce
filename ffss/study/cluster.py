"""Running tasks on a Dask cluster."""

import asyncio
import pickle
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from functools import lru_cache
from typing import Any

from ..model.errors import InputError
from .fingerprint import VERSION

CONNECT_SECONDS = 4
WORKER_SECONDS = 60
PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"


def on_cluster(run: Callable[[Any], Any], tasks: list[Any], address: str) -> Iterator[Any]:
    """Run tasks on a Dask cluster, and yield their results as they finish.

    If a worker dies, Dask gives its tasks to the others.

    Parameters
    ----------
    address
        The address of the scheduler, such as "tcp://host:8786".
    """
    try:
        import distributed
        from distributed.protocol.pickle import dumps
    except ImportError:
        raise InputError("a scheduler needs Dask: install ffss with its extra [dask]") from None
    try:
        with ThreadPoolExecutor(1) as aside:  # a notebook's own thread already runs an event loop
            aside.submit(asyncio.run, _knock(address)).result()
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address!r}; check the address, such as "
            f"tcp://host:8786, and that the scheduler runs ({str(error) or 'no answer'})"
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise InputError(f"the Dask scheduler at {address!r} has no workers") from None
        # A function that another Python has pickled can kill the process that unpickles it. So
        # the work travels as plain bytes, and a worker opens them only after it has been checked.
        work = client.submit(bytes, dumps((run, tasks)), pure=False)
        numbers = range(len(tasks))
        futures = client.map(_checked, numbers, run=work, expected=(PYTHON, VERSION), pure=False)
        try:
            for future in distributed.as_completed(futures, loop=client.loop):
                yield future.result()
        except (CancelledError, distributed.KilledWorker) as error:
            raise InputError(f"the Dask cluster at {address!r} gave up: {error}") from None


async def _knock(address: str) -> None:
    """Shake hands first: a Client waits forever on a port that is open but never answers."""
    from distributed import Security, comm

    connecting = comm.connect(address, **Security().get_connection_args("client"))
    (await asyncio.wait_for(connecting, CONNECT_SECONDS)).abort()


def _checked(number: int, run: bytes, expected: tuple[str, str]) -> Any:
    """On a worker: check that it has the client's Python, ffss and NumPy, and run one task.

    `run` is the pickled function with all its tasks. Keep the names of the arguments: a worker
    with another release of ffss must get as far as its own check.
    """
    from distributed.protocol.pickle import dumps

    python, version = expected
    if python != PYTHON:
        raise InputError(f"a Dask worker has Python {PYTHON}, not {python}; install the same")
    if version != VERSION:
        raise InputError("a Dask worker has another version of ffss or NumPy; install the same")
    function, tasks = _opened(run)
    # Each task gets its own copy, because the worker's threads must not share a method's state.
    function, task = pickle.loads(dumps((function, tasks[number])))
    return function(task)


@lru_cache(maxsize=4)  # several notebooks may use the cluster at once
def _opened(work: bytes) -> Any:
    return pickle.loads(work)
