"""Executed notebooks as linked web pages with an index. Each page is one file that stands alone."""

from collections.abc import Collection
from pathlib import Path

import nbformat
from jinja2 import pass_context
from jinja2.runtime import Context
from nbconvert import HTMLExporter
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook

from ..files.writing import write_files
from .execution import is_plumbing
from .prose import to_html

TITLE = "Scheduling a flexible flow shop"


def write_pages(paths: list[Path], folder: Path) -> Path:
    """Write a page per notebook and an index, and return the path of the index."""
    books = {path.stem: nbformat.read(path, as_version=4) for path in paths}
    titles = {stem: _title(book) or stem for stem, book in books.items()}
    links = [f"[{title}](<{stem}.html>)" for stem, title in titles.items()]
    for k, book in enumerate(books.values()):
        ways = ["[Contents](index.html)"]
        if k > 0:
            ways.append(f"Previous: {links[k - 1]}")
        if k + 1 < len(links):
            ways.append(f"Next: {links[k + 1]}")
        top, bottom = (new_markdown_cell(" | ".join(ways), id=end) for end in ("top", "bottom"))
        book.cells = [top, *book.cells, bottom]
    contents = f"# {TITLE}\n\n" + "\n".join(f"- {link}" for link in links)
    books["index"] = new_notebook(cells=[new_markdown_cell(contents, id="contents")])

    exporter = _exporter(books)
    pages = {}
    for stem, book in books.items():
        page, _ = exporter.from_notebook_node(book, {"metadata": {"name": titles.get(stem, TITLE)}})
        pages[f"{stem}.html"] = page.encode()
    write_files(folder, pages)
    return folder / "index.html"


def _title(book: NotebookNode) -> str:
    for cell in book.cells:
        if cell.cell_type == "markdown" and cell.source.lstrip().startswith("#"):
            return cell.source.strip().splitlines()[0].lstrip("# ")
    return ""


def _exporter(pages: Collection[str]) -> HTMLExporter:
    @pass_context
    def markdown2html(context: Context, source: str) -> str:
        return to_html(source, pages, context.get("cell", {}).get("attachments", {}))

    exporter = HTMLExporter(
        template_file="page.html.j2",
        extra_template_paths=[str(Path(__file__).parent)],
        filters={"markdown2html": markdown2html},
        exclude_input_prompt=True,
        exclude_output_prompt=True,
    )
    exporter.environment.tests["plumbing"] = is_plumbing
    return exporter
