"""One notebook through papermill, in this environment, with nothing left that dates it."""

import subprocess
import sys
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from papermill.translators import PythonTranslator

from . import NotebookError


class _ThisPython(KernelSpecManager):
    """Whatever kernel a notebook asks for, and whatever kernels the user has: this Python."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        # -P keeps the user's own files, such as a random.py, from hiding real modules.
        argv = [sys.executable, "-P", "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        argv += ["--HistoryManager.enabled=False"]
        return KernelSpec(argv=argv, language="python", env={"MPLBACKEND": "agg"})


class _Manager(AsyncKernelManager):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options, kernel_spec_manager=_ThisPython(), shutdown_wait_time=2)

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        # Cells' output and errors arrive as messages. This is only the kernel's own log.
        await super().start_kernel(**options | {"stderr": subprocess.DEVNULL})


def execute(path: Path, parameters: dict[str, Any], results: Path, without: str = "") -> Any:
    """Run a notebook, less its cells tagged `without`, and return it with its outputs."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells = [
        cell for cell in notebook.cells if without not in cell.metadata.get("tags", [])
    ]
    try:
        done = papermill.execute_notebook(
            notebook,
            None,
            parameters | {"results_dir": str(results)},
            kernel_name="python3",
            progress_bar=False,
            kernel_manager_class=_Manager,
        )
    except papermill.PapermillExecutionError as error:
        raise NotebookError(
            f"{path.name} failed in the cell that begins {error.source.splitlines()[0]!r}: "
            f"{error.ename}: {error.evalue}"
        ) from None
    except (DeadKernelError, RuntimeError) as error:
        raise NotebookError(f"{path.name} failed: {error}") from None
    return _tidy(done, parameters)


def _tidy(notebook: Any, parameters: dict[str, Any]) -> Any:
    """Drop papermill's clock times and paths, and the injected path of the results."""
    notebook.metadata = {key: notebook.metadata[key] for key in ("kernelspec", "language_info")}
    cells, count = [], 0
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        cell.metadata = {"tags": tags} if tags else {}
        if "injected-parameters" in tags:
            if not parameters:
                continue
            cell.id, cell.source = "injected", PythonTranslator.codify(parameters)
        if cell.cell_type == "code":
            cell.execution_count = count = count + 1
            for output in cell.outputs:
                if "execution_count" in output:
                    output.execution_count = count
        cells.append(cell)
    notebook.cells = cells
    return notebook
