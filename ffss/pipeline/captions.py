"""What each table and figure is, as far as the notebook that made it says."""

import base64
import csv
import io
import re
from collections.abc import Iterator, Mapping
from html import unescape

from nbformat import NotebookNode

Captions = dict[str, dict[str, str]]  # by file name: its "section" and its "description"
MOST_COLUMNS = 8
NUMBERED = re.compile(r"(table|figure)_(\d+)_.*\.(csv|png)")
PNG_ADDRESS = r"data:image/png;base64,((?:[A-Za-z0-9+/=]{4})+)"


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
    sections = list(_sections(notebook))
    for section, cell in sections:
        # A file that is compared with the paper belongs there, wherever it was saved.
        for file in [*cell.metadata.get("results", []), *comparisons_in(cell)]:
            if file in found:
                found[file]["section"] = section
        for png, description in pictures(cell):
            if png in by_content:
                found[by_content[png]] = {"section": section, "description": description}
    # Whatever came before, table_03_... belongs under a heading that begins with "Table 3:".
    for file, caption in found.items():
        named = (section for section, _ in sections if section.startswith(f"{label(file)}:"))
        caption["section"] = next(named, caption["section"])
    return found


def label(file: str) -> str:
    """Name a file as the paper would: "Figure 5", or "Figure 5, pooled"."""
    match = NUMBERED.fullmatch(file)
    if not match:
        return file
    name = f"{match[1].title()} {int(match[2])}"
    return f"{name}, pooled" if file.endswith(f"_pooled.{match[3]}") else name


def pictures(cell: NotebookNode) -> Iterator[tuple[bytes, str]]:
    """Yield each PNG that a cell shows, alone or within HTML, with its description."""
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        if "image/png" in data:
            description = output.metadata.get("image/png", {}).get("alt", "")
            yield base64.b64decode(data["image/png"]), description
            continue
        for image in map(attributes, re.findall(r"<img\b[^>]*>", data.get("text/html", ""))):
            if png := re.fullmatch(PNG_ADDRESS, image.get("src", "")):
                yield base64.b64decode(png[1]), image.get("alt", "")


def attributes(tag: str) -> dict[str, str]:
    """Return the attributes of an HTML tag."""
    found = re.findall(r"""([\w-]+)=(["'])(.*?)\2""", tag, re.DOTALL)
    return {name: unescape(value) for name, _, value in found}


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
