"""The process in which a notebook runs: this Python, started so that we can stop it."""

import asyncio
import json
import signal
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from subprocess import Popen
from typing import Any

from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner

from ..interrupts import end_process_tree
from . import notebooks

PATIENCE = 120  # seconds for a kernel to start, or to deliver a cell's output, on a busy machine
# This is `python -m ipykernel_launcher`, made quicker.
START = """
import atexit, gc, sys

# IPython puts the working folder back, behind the standard library, which it then cannot hide.
sys.path[:] = [folder for folder in sys.path if folder]
# The libraries load many lasting objects, which the garbage collector would look through in vain.
gc.set_threshold(50_000)
atexit.register(gc.freeze)

# Nobody can attach a debugger to this kernel, and loading one takes a tenth of a second.
sys.modules["debugpy"] = None
import ipykernel.debugger
del sys.modules["debugpy"]

from ipykernel.kernelapp import IPKernelApp
IPKernelApp.launch_instance()
IPKernelApp.instance().control_thread.join(1)  # or it may wait for a thread that has ended
"""


class Kernel:
    """A kernel for papermill to start, which we can stop, and whose end we can explain."""

    def __init__(self) -> None:
        self.process: Popen[bytes] | None = None
        self.stopped = False

    @contextmanager
    def manager_class(self) -> Iterator[type[AsyncKernelManager]]:
        """Provide what papermill takes as `kernel_manager_class`, for one run of a notebook."""
        kernel = self

        class Manager(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                super().__init__(**options, kernel_spec_manager=_ThisPython(), shutdown_wait_time=2)
                self.client_factory = _Client
                self.provisioner = _Launcher(kernel, kernel_spec=self.kernel_spec, parent=self)

        # Cells' output and errors arrive as messages. Only the kernel's own words go to the log.
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as self.log:
            self.connection_file = Path(folder, "kernel.json")
            yield Manager

    def stop(self) -> None:
        """End the kernel and its workers. Papermill then finds it dead, and tidies up."""
        self.stopped = True
        if self.process is not None and self.process.poll() is None:
            end_process_tree(self.process.pid)

    def cause_of_death(self) -> str:
        """Say how the kernel ended, and what it said last. Return "" if it still runs."""
        code = self.process.poll() if self.process else None
        if code is None:
            return ""
        cause = f"Python exited with code {code}"
        if code < 0:
            cause = f"Python was ended by signal {-code} ({signal.strsignal(-code)})"
        if code == -9:
            cause += ", as happens when memory runs out"
        self.log.seek(0)
        lines = self.log.read().decode(errors="replace").splitlines()
        said = [line.strip() for line in lines if line.strip() and "[IPKernelApp]" not in line]
        return f"{cause}; its last words were {said[-1]!r}" if said else cause


class _ThisPython(KernelSpecManager):
    """Whatever kernel a notebook asks for, and whatever kernels the user has: this Python."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        argv = [sys.executable, "-c", START, "--HistoryManager.enabled=False"]
        env = {"OPENBLAS_NUM_THREADS": "1"}  # its idle threads keep cores busy
        env[notebooks.FOLDER_VARIABLE] = str(notebooks.FOLDER).replace("$", "$$")  # a template
        return KernelSpec(argv=argv, language="python", env=env)


class _Launcher(LocalProvisioner):
    """Lets the kernel choose its own ports, and reads them from the file that it then writes.

    Jupyter would choose free ports before the start. While Python loads, another program may
    take one of them, and the kernel then fails or hangs.
    """

    def __init__(self, kernel: Kernel, **options: Any) -> None:
        super().__init__(**options)
        self.kernel = kernel

    async def launch_kernel(self, cmd: list[str], **options: Any) -> KernelConnectionInfo:
        kernel, deadline = self.kernel, time.monotonic() + PATIENCE
        options |= {"stdout": kernel.log, "stderr": kernel.log}
        unused = await super().launch_kernel([*cmd, "-f", str(kernel.connection_file)], **options)
        kernel.process = self.process
        if kernel.stopped:  # while it was starting
            kernel.stop()
        while await self.poll() is None:
            with suppress(OSError, ValueError):  # the file is not there yet, or not whole
                chosen = json.loads(kernel.connection_file.read_bytes())
                return chosen | {"key": chosen["key"].encode()}
            if time.monotonic() > deadline:
                kernel.stop()
                raise TimeoutError
            await asyncio.sleep(0.02)
        return unused  # papermill will find the kernel dead


class _Client(AsyncKernelClient):
    """A client without the heartbeat thread, which can hang at the end. We watch the process."""

    def start_channels(self, *channels: Any, **named: Any) -> None:
        super().start_channels(hb=False)
