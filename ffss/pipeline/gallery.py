"""`results/README.md`: a row for each table and figure of the paper that has been reproduced."""

import re
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from nbformat import NotebookNode

from .record import Entries

NAME = "results/README.md"
TITLE = "# The paper's tables and figures"
HEAD = f"""{TITLE}

`ffss reproduce` writes this page. The paper is by Nguyen Nhu and Nguyen Le (2023),
[doi:10.54646/bijomrp.2023.14](https://doi.org/10.54646/bijomrp.2023.14). We had its text without
its figures, so figures are compared only by what the text says. T is the total tardiness.
Notebook 08 pools many more runs, and grades the paper's claims.

| in the paper | notebook | file | how it compares |
|---|---|---|---|
"""
IN_THE_PAPER = [
    *(f"Table {number}" for number in range(1, 10)),
    *("Figure 1", "Table 10", "Figure 2", "Figure 3", "Table 11", "Figure 4", "Figure 5"),
    *("Table 12", "Figure 6"),
]
# A pooled twin is the same table or figure, made from many repeats of the experiment.
ORDER = [label + twin for label in IN_THE_PAPER for twin in ("", ", pooled")]
NUMBERED = re.compile(r"(table|figure)_(\d+)_.*\.(csv|png)")


class Row(NamedTuple):
    """A table or figure of ours, and the words that compare it with the paper's."""

    label: str
    notebook: str
    file: str
    words: str


def comparisons(notebook: NotebookNode) -> dict[str, str]:
    """Return what an executed notebook said through `Lesson.compared`, by file name."""
    found: dict[str, str] = {}
    for cell in notebook.cells:
        found |= comparisons_in(cell)
    return found


def comparisons_in(cell: NotebookNode) -> dict[str, str]:
    """Return what one cell said through `Lesson.compared`, by file name."""
    found: dict[str, str] = {}
    for output in cell.get("outputs", []):
        found |= output.get("metadata", {}).get("gallery", {})
    return found


def rows(entries: Entries) -> list[Row]:
    """List the tables and figures that the recorded runs have made, in the paper's order."""
    found = []
    for notebook, entry in sorted(entries.items()):
        numbered = filter(NUMBERED.fullmatch, entry["files"])
        compared = entry.get("gallery") or dict.fromkeys(numbered, "Not compared.")
        for file, words in compared.items():
            if file in entry["files"]:
                found.append(Row(_label(file), notebook, file, words))
    place = {label: k for k, label in enumerate(ORDER)}
    return sorted(found, key=lambda row: place.get(row.label, len(ORDER)))


def _label(file: str) -> str:
    """Name a file as the paper would: "Figure 5", or "Figure 5, pooled"."""
    match = NUMBERED.fullmatch(file)
    if not match:
        return file
    label = f"{match[1].title()} {int(match[2])}"
    return f"{label}, pooled" if Path(file).stem.endswith("_pooled") else label


def page(out: Path, entries: Entries) -> dict[str, bytes]:
    """Return the gallery's content by its file name, or nothing if it should not be written.

    It is not written if it has no rows, or if the user's own file has its name.
    """
    lines = []
    for row in rows(entries):
        notebook = f"[{row.notebook[:2]}](<../notebooks/{row.notebook}.ipynb>)"
        shown = f"[{row.file}]({quote(row.file)})"
        if row.file.endswith(".png"):
            shown = f"!{shown}"
        words = row.words.replace("|", "\\|")
        lines.append(f"| {row.label} | {notebook} | {shown} | {words} |\n")
    if not lines or _is_foreign(out / NAME):
        return {}
    return {NAME: (HEAD + "".join(lines)).encode()}


def remove_if_empty(out: Path, entries: Entries) -> None:
    """Remove an earlier run's gallery if none of its tables and figures is left."""
    if not rows(entries) and not _is_foreign(out / NAME):
        (out / NAME).unlink(missing_ok=True)


def _is_foreign(path: Path) -> bool:
    return path.exists() and not path.read_bytes().startswith(TITLE.encode())
