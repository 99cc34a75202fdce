"""Run one notebook through papermill, in a process of this Python that can be stopped."""

import logging
import signal
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from subprocess import Popen
from typing import IO, Any

import nbformat
import papermill
import psutil
from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from papermill.translators import PythonTranslator

from . import NotebookError

PATIENCE = 120  # seconds for a kernel to start, or to deliver a cell's output, on a busy machine
# The libraries load many lasting objects, which the garbage collector would look through in vain.
START = """
import atexit, gc
from ipykernel.kernelapp import IPKernelApp
gc.set_threshold(50_000)
atexit.register(gc.freeze)
IPKernelApp.launch_instance()
IPKernelApp.instance().control_thread.join(1)  # or it may wait for a thread that has ended
"""


class _ThisPython(KernelSpecManager):
    """Whatever kernel a notebook asks for, and whatever kernels the user has: this Python."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        # -P keeps the user's own files, such as a random.py, from hiding real modules.
        argv = [sys.executable, "-P", "-c", START, "-f", "{connection_file}"]
        argv += ["--HistoryManager.enabled=False"]
        env = {"MPLBACKEND": "agg", "OPENBLAS_NUM_THREADS": "1"}  # its idle threads keep cores busy
        return KernelSpec(argv=argv, language="python", env=env)


class _Client(AsyncKernelClient):
    """A client without the heartbeat thread, which can hang at the end. We watch the process."""

    def start_channels(self, *channels: Any, **named: Any) -> None:
        super().start_channels(hb=False)


class Kernel:
    """Lets papermill start a kernel that we can stop, and whose end we can explain.

    Cells' output and errors arrive as messages. Only the kernel's own words go to `log`.
    """

    log: IO[bytes]  # whoever starts the kernel opens it

    def __init__(self) -> None:
        self.process: Popen[bytes] | None = None
        self.stopped = False

    def manager_class(self) -> type[AsyncKernelManager]:
        """What papermill takes as `kernel_manager_class`."""
        kernel = self

        class Manager(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                super().__init__(**options, kernel_spec_manager=_ThisPython(), shutdown_wait_time=2)
                self.client_factory = _Client

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                await super().start_kernel(**options | {"stdout": kernel.log, "stderr": kernel.log})
                kernel.process = getattr(self.provisioner, "process", None)
                if kernel.stopped:  # while it was starting
                    kernel.stop()

        return Manager

    def stop(self) -> None:
        """End the kernel and its workers. Papermill then finds it dead, and tidies up."""
        self.stopped = True
        if self.process is None or self.process.poll() is not None:
            return
        with suppress(psutil.Error):
            workers = psutil.Process(self.process.pid).children(recursive=True)
            self.process.kill()
            for worker in workers:
                with suppress(psutil.Error):
                    worker.terminate()

    def cause_of_death(self) -> str:
        """How the kernel ended, and the last thing that it said; empty if it still runs."""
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


def execute(
    path: Path, parameters: dict[str, Any], results: Path, kernel: Kernel, without: str = ""
) -> NotebookNode:
    """Run a notebook, less its cells tagged `without`, and return it with its outputs."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells = [cell for cell in notebook.cells if without not in _tags(cell)]
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # we tell of a failure ourselves
    started: list[NotebookNode] = []

    def failure(cause: str) -> NotebookError:
        if not started:
            return NotebookError(f"{path.name} could not start: {cause}")
        first = started[-1].source.strip().partition("\n")[0]
        return NotebookError(f"{path.name} failed in the cell that begins {first!r}: {cause}")

    with tempfile.TemporaryFile() as kernel.log:
        try:
            done = papermill.execute_notebook(
                notebook,
                None,
                parameters | {"results_dir": str(results)},
                kernel_name="python3",
                language="python",
                progress_bar=False,
                start_timeout=PATIENCE,
                iopub_timeout=PATIENCE,
                kernel_manager_class=kernel.manager_class(),
                on_cell_execute=lambda cell, cell_index: started.append(cell),
            )
        except papermill.PapermillExecutionError as error:
            raise failure(f"{error.ename}: {error.evalue}") from None
        except TimeoutError:
            raise failure("the kernel did not answer in time; is the machine overloaded?") from None
        except (DeadKernelError, RuntimeError, OSError) as error:
            raise failure(kernel.cause_of_death() or str(error)) from None
    if any(cell.metadata.get("papermill", {}).get("exception") for cell in done.cells):
        raise failure("it ended the notebook early")  # papermill takes sys.exit() for success
    return _tidy(done, parameters)


def is_plumbing(cell: NotebookNode) -> bool:
    """Whether a cell's code is folded away, by its tag or by a click in JupyterLab."""
    return "plumbing" in _tags(cell) or bool(cell.metadata.get("jupyter", {}).get("source_hidden"))


def _tags(cell: NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def _tidy(notebook: NotebookNode, parameters: dict[str, Any]) -> NotebookNode:
    """Drop papermill's clock times and paths, and the injected path of the results."""
    kept = ("kernelspec", "language_info")
    notebook.metadata = {key: value for key, value in notebook.metadata.items() if key in kept}
    cells, count = [], 0
    for cell in notebook.cells:
        tags, folded = _tags(cell), is_plumbing(cell)
        cell.metadata = {"tags": tags} if tags else {}
        if folded:
            cell.metadata["jupyter"] = {"source_hidden": True}
        if "injected-parameters" in tags:
            if not parameters:
                continue
            cell.id, cell.source = "injected", PythonTranslator.codify(parameters)
        if cell.cell_type == "code":
            count += 1
            cell.execution_count = count
            for output in cell.outputs:
                if "execution_count" in output:
                    output.execution_count = count
        cells.append(cell)
    notebook.cells = cells
    return notebook
