"""The index of the web pages: the paper, the verdict, the notebooks, and each table and figure."""

import re
from collections.abc import Mapping, Sequence
from html import escape
from urllib.parse import quote

from nbconvert.filters import markdown2html_mistune
from nbformat import NotebookNode

from .captions import comparisons_in
from .gallery import Row

TITLE = "Scheduling a flexible flow shop"
HEAD = f"""# {TITLE}

These pages reproduce P. Nguyen Nhu and T. T. Nguyen Le, "Application of GATS, a hybrid
mega-heuristic model, and DOE, to solve flexible flow shop scheduling problems: a case study",
*BOHR International Journal of Operations Management Research and Practices* 2(1), 2023, 28-35,
[doi:10.54646/bijomrp.2023.14](https://doi.org/10.54646/bijomrp.2023.14).

In a flexible flow shop, orders pass through a row of stations, each with several identical
machines. The paper sequences them for the least total tardiness T. It uses GATS, a genetic
algorithm with tabu search, and tunes it by design of experiments."""


def contents(
    books: Mapping[str, NotebookNode], titles: Mapping[str, str], rows: Sequence[Row]
) -> str:
    """Return the index as Markdown. Computed text goes in as HTML, so that it stays text.

    Parameters
    ----------
    books, titles
        The executed notebooks and their titles, both by the notebook's name.
    rows
        The rows of the gallery. Those of a notebook without a page are left out.
    """
    links = {name: f"[{title}](<{name}.html>)" for name, title in titles.items()}
    parts = [HEAD]
    for name, book in books.items():
        if verdict := _verdict(book):
            items = "".join(f"<li>{_text(sentence)}</li>" for sentence in verdict)
            parts += ["## The verdict", f"<ul>{items}</ul>", f"The evidence is in {links[name]}."]
    parts += ["## The notebooks", "\n".join(f"- {link}" for link in links.values())]

    items = ""
    for row in rows:
        if row.label and row.notebook in books:
            address = f"{quote(row.notebook)}.html#{_heading(books[row.notebook], row)}"
            link = f'<a href="{address.removesuffix("#")}">{_text(row.label)}</a>'
            items += f"<dt>{link}</dt><dd>{_text(row.words)}</dd>"
    if items:
        parts += ["## The paper's tables and figures", f'<dl class="gallery">{items}</dl>']
    return "\n\n".join(parts)


def _text(words: str) -> str:
    return escape(" ".join(words.split()))


def _verdict(book: NotebookNode) -> list[str]:
    """The sentences that a notebook has marked as its verdict, if any."""
    for cell in book.cells:
        for output in cell.get("outputs", []):
            if "verdict" in output.get("metadata", {}):
                return output.metadata.verdict
    return []


def _heading(book: NotebookNode, row: Row) -> str:
    """The id of the heading that names a row, or else of the last heading above its output."""
    last, above = "", ""
    for cell in book.cells:
        if cell.cell_type == "markdown":
            markup = markdown2html_mistune(cell.source)
            for last, words in re.findall(r'<h\d id="([^"]*)">([^<]*)', markup):
                if words.startswith(f"{row.label}:"):
                    return last
        elif row.file in comparisons_in(cell):
            above = last
    return above
