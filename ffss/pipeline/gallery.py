"""`results/README.md`: a row for each table and figure that the notebooks have saved."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple
from urllib.parse import quote

from nbformat import NotebookNode

from .captions import NUMBERED, Captions, comparisons_in, label
from .record import Entries

NAME = "results/README.md"
MARK = "# The paper's tables and figures"  # how this page begins, in every release
HEAD = f"""{MARK}, and ours

`ffss reproduce` writes this page. The paper is by Nguyen Nhu and Nguyen Le (2023),
[doi:10.54646/bijomrp.2023.14](https://doi.org/10.54646/bijomrp.2023.14). We had its text without
its figures, so figures are compared only by what the text says. T is the total tardiness.
Notebook 08 pools many more runs, and grades the paper's claims.
"""
PAPERS = """
## In the paper

| in the paper | what it is | notebook | file | how it compares |
|---|---|---|---|---|
"""
OTHERS = """
## More from notebook {notebook}

| file | section | what it holds |
|---|---|---|
"""
IN_THE_PAPER = [
    *(f"Table {number}" for number in range(1, 10)),
    *("Figure 1", "Table 10", "Figure 2", "Figure 3", "Table 11", "Figure 4", "Figure 5"),
    *("Table 12", "Figure 6"),
]
# A pooled twin is the same table or figure, made from many repeats of the experiment.
ORDER = [name + twin for name in IN_THE_PAPER for twin in ("", ", pooled")]
SUFFIXES = (".csv", ".xlsx", ".png", ".pdf", ".svg")


class Row(NamedTuple):
    """A table or figure of ours.

    Attributes
    ----------
    label, words
        Its name in the paper, and the words that compare it. Both are empty if the paper lacks it.
    section
        The heading in the notebook under which it is made, if that is known.
    description
        What it is.
    """

    label: str
    notebook: str
    file: str
    words: str
    section: str = ""
    description: str = ""


def comparisons(notebook: NotebookNode) -> dict[str, str]:
    """Return what an executed notebook said through `Lesson.compared`, by file name."""
    found: dict[str, str] = {}
    for cell in notebook.cells:
        found |= comparisons_in(cell)
    return found


def rows(entries: Entries) -> list[Row]:
    """List what the recorded runs have made: first in the paper's order, then by notebook."""
    found = []
    for notebook, entry in sorted(entries.items()):
        files = _tables_and_figures(entry["files"])
        numbered = filter(NUMBERED.fullmatch, files)
        compared = entry.get("gallery") or dict.fromkeys(numbered, "Not compared.")
        for file in files:
            name = label(file) if file in compared else ""
            found.append(Row(name, notebook, file, compared.get(file, "")))
    place = {name: k for k, name in enumerate(ORDER)}
    found.sort(key=lambda row: (not row.label, place.get(row.label, len(ORDER))))
    return described(found, {name: entry.get("captions", {}) for name, entry in entries.items()})


def described(rows: Sequence[Row], captions: Mapping[str, Captions]) -> list[Row]:
    """Give each row its section and its description.

    Parameters
    ----------
    captions
        Those of each notebook, by its name. A file that has none is described by its name.
    """
    sections = [caption["section"] for own in captions.values() for caption in own.values()]
    # The heading "Table 1: the orders" says best what Table 1 is, and what its pooled twin is.
    titles = dict(section.split(": ", 1) for section in sections if ": " in section[1:])
    found = []
    for row in rows:
        caption = captions[row.notebook].get(row.file, {"section": "", "description": ""})
        title = titles.get(row.label.removesuffix(", pooled"))
        if row.label and not title and row.file.endswith(".csv"):
            title = _name_in_words(row.file)  # a list of columns makes no title
        words = title or caption["description"] or _name_in_words(row.file)
        description = words[:1].upper() + words[1:]
        found.append(row._replace(section=caption["section"], description=description))
    return found


def _tables_and_figures(files: list[str]) -> list[str]:
    """Leave out other kinds of file, and the PDF or SVG of a figure that is there as a PNG."""
    figures = [file.removesuffix(".png") for file in files if file.endswith(".png")]
    copies = {figure + suffix for figure in figures for suffix in (".pdf", ".svg")}
    return [file for file in files if file.endswith(SUFFIXES) and file not in copies]


def _name_in_words(file: str) -> str:
    """Describe a file of which only the name is known: "main effects", "benchmark size"."""
    stem = PurePosixPath(file).stem.removesuffix("_pooled")
    return re.sub(r"^(table_|figure_)?\d+_", "", stem).replace("_", " ")


def page(out: Path, entries: Entries) -> dict[str, bytes]:
    """Return the gallery's content by its file name, or nothing if it should not be written.

    It is not written if it has no rows, or if the user's own file has its name.
    """
    tables: dict[str, str] = {}  # the lines of each, by its head
    for row in rows(entries):
        notebook = f"[{row.notebook[:2]}](<../notebooks/{row.notebook}.ipynb>)"
        shown = f"[{_text(row.file)}]({quote(row.file)})"
        if row.label:
            if row.file.endswith(".png"):
                shown = f"![{_text(row.description)}]({quote(row.file)})"
            head = PAPERS
            cells = [_text(row.label), _text(row.description), notebook, shown, _text(row.words)]
        else:
            head = OTHERS.format(notebook=notebook)
            cells = [shown, _text(row.section), _text(row.description)]
        tables[head] = tables.get(head, "") + f"| {' | '.join(cells)} |\n"
    if not tables or _is_foreign(out / NAME):
        return {}
    return {NAME: (HEAD + "".join(head + lines for head, lines in tables.items())).encode()}


def _text(words: str) -> str:
    """Words as a cell of a Markdown table, in which nothing counts as markup."""
    marks = r"[\\`*\[\]<>|$&~]|(?<![^\W_])_|_(?![^\W_])"  # within a word, _ is no markup
    return re.sub(marks, r"\\\g<0>", " ".join(words.split()))


def remove_if_empty(out: Path, entries: Entries) -> None:
    """Remove an earlier run's gallery if none of its tables and figures is left."""
    if not rows(entries) and not _is_foreign(out / NAME):
        (out / NAME).unlink(missing_ok=True)


def _is_foreign(path: Path) -> bool:
    return path.exists() and not path.read_bytes().startswith(MARK.encode())
