"""What each table and figure is, as far as the notebook that made it says."""

import base64
import csv
import io
import re
from collections.abc import Iterator, Mapping

from nbformat import NotebookNode

Captions = dict[str, dict[str, str]]  # by file name: its "section" and its "description"
MOST_COLUMNS = 8


def captions(notebook: NotebookNode, results: Mapping[str, bytes]) -> Captions:
    """Find the heading under which each result was made, and describe the result.

    A figure has the description with which it was shown. A CSV file is described by its columns.

    Parameters
    ----------
    notebook
        The notebook as `execute` returns it, whose cells list the files that they made.
    results
        The content of each file, by its name.
    """
    found = {file: {"section": "", "description": ""} for file in results}
    for file, content in results.items():
        if file.endswith(".csv"):
            found[file]["description"] = _columns(content)
    by_content = {content: file for file, content in results.items()}
    for section, cell in _sections(notebook):
        # A file that is compared with the paper belongs there, wherever it was saved.
        for file in [*cell.metadata.get("results", []), *comparisons_in(cell)]:
            if file in found:
                found[file]["section"] = section
        for output in cell.get("outputs", []):
            png = output.get("data", {}).get("image/png")
            if png and (shown := by_content.get(base64.b64decode(png))):
                description = output.metadata.get("image/png", {}).get("alt", "")
                found[shown] = {"section": section, "description": description}
    return found


def comparisons_in(cell: NotebookNode) -> dict[str, str]:
    """Return what one cell said through `Lesson.compared`, by file name."""
    found: dict[str, str] = {}
    for output in cell.get("outputs", []):
        found |= output.get("metadata", {}).get("gallery", {})
    return found


def _sections(notebook: NotebookNode) -> Iterator[tuple[str, NotebookNode]]:
    """Each cell, with the last heading above it. The notebook's title does not count."""
    section = ""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            prose = re.sub(r"```.*?```", "", cell.source, flags=re.DOTALL)
            for heading in re.findall(r"^#{2,6} +(.*)", prose, re.MULTILINE):
                section = re.sub(r"[*`]", "", heading).strip()
        yield section, cell


def _columns(content: bytes) -> str:
    """Describe a CSV file by its first line."""
    try:
        head = next(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")), [])
    except (UnicodeDecodeError, csv.Error):  # a student's own file may be anything
        return ""
    names = [name for name in head if name]
    if len(names) > MOST_COLUMNS + 1:
        names[MOST_COLUMNS:] = [f"and {len(names) - MOST_COLUMNS} more"]
    return f"Columns: {', '.join(names)}" if names else ""
