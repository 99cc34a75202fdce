"""The folders that a notebook's outputs name."""

import json
import re
import sys
from collections.abc import Callable
from html import escape
from pathlib import Path

from nbformat import NotebookNode


def rename_folder(notebook: NotebookNode, old: Path, new: Path) -> None:
    """Correct the outputs that name a folder whose files have moved."""

    def rename(text: str, spell: Callable[[str], str]) -> str:
        for before, after in zip(_spellings(old), _spellings(new)):
            text = text.replace(spell(before), spell(after))
        return text

    _rewrite(notebook, rename)


def hide_paths(notebook: NotebookNode, out: Path) -> None:
    """Shorten the paths that tell of this computer, for readers who sit at another.

    Parameters
    ----------
    out
        The folder that the notebook was run into.
    """
    ours = [out.absolute(), out.resolve(), Path.cwd(), Path(sys.prefix), Path(__file__).parents[2]]
    short = dict.fromkeys(ours, ".") | {Path.home(): "~", out / "results": "results"}
    names = {
        spelling: name
        for folder, name in short.items()
        for spelling in _spellings(folder)
        if folder.name  # a drive's root tells nothing
    }

    def hide(text: str, spell: Callable[[str], str]) -> str:
        for path in sorted((path for path in names if spell(path) in text), key=len, reverse=True):
            whole = rf"(?<![\w./\\-]){re.escape(spell(path))}(?![\w-]|\.\w)"
            if names[path] == ".":
                text = re.sub(rf"{whole}[/\\]+", "", text)
            text = re.sub(whole, names[path], text)
        return text

    _rewrite(notebook, hide)
    for cell in notebook.cells:
        if "injected-parameters" in cell.metadata.get("tags", []):
            cell.source = hide(cell.source, str)


def _spellings(folder: Path) -> list[str]:
    """A folder as `print`, `repr` and papermill write it. They differ most on Windows."""
    return [str(folder), folder.as_posix(), repr(str(folder))[1:-1], json.dumps(str(folder))[1:-1]]


def _rewrite(notebook: NotebookNode, change: Callable[[str, Callable[[str], str]], str]) -> None:
    """Change each text among the outputs. `change` also gets the function that escapes it."""
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if "text" in output:
                output.text = change(output.text, str)
            for kind, text in output.get("data", {}).items():
                if kind.startswith("text/"):
                    output.data[kind] = change(text, escape if kind == "text/html" else str)
