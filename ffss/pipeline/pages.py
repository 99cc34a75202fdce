"""Executed notebooks as linked web pages with an index."""

import re
from pathlib import Path
from typing import Any

import nbformat
from nbconvert import HTMLExporter
from nbformat.v4 import new_markdown_cell, new_notebook

from ..files.writing import write_files


def write_pages(paths: list[Path], folder: Path) -> Path:
    """Write a page per notebook and an index, and return the path of the index."""
    books = {path.stem: nbformat.read(path, as_version=4) for path in paths}
    titles = {
        stem: book.cells[0].source.splitlines()[0].lstrip("# ") for stem, book in books.items()
    }
    links = [f"[{title}]({stem}.html)" for stem, title in titles.items()]

    def relink(match: re.Match[str]) -> str:
        return f"[{match[1]}]({match[2]}.html)" if match[2] in books else match[1]

    pages = {}
    for k, (stem, book) in enumerate(books.items()):
        for cell in book.cells:
            if cell.cell_type == "markdown":
                cell.source = re.sub(r"\[([^\[\]]+)\]\((\w+)\.ipynb\)", relink, cell.source)
        ways = ["[Contents](index.html)"]
        ways += [f"Previous: {link}" for link in links[max(k - 1, 0) : k]]
        ways += [f"Next: {link}" for link in links[k + 1 : k + 2]]
        top, bottom = (new_markdown_cell(" | ".join(ways), id=end) for end in ("top", "bottom"))
        book.cells = [top, *book.cells, bottom]
        pages[stem] = book
    contents = "# Scheduling a flexible flow shop\n\n" + "\n".join(f"- {link}" for link in links)
    pages["index"] = new_notebook(cells=[new_markdown_cell(contents, id="contents")])

    exporter = HTMLExporter(exclude_input_prompt=True, exclude_output_prompt=True)

    def render(stem: str, book: Any) -> bytes:
        name = titles.get(stem, "Scheduling a flexible flow shop")
        return exporter.from_notebook_node(book, {"metadata": {"name": name}})[0].encode()

    return write_files(folder, {f"{stem}.html": render(stem, b) for stem, b in pages.items()})[-1]
