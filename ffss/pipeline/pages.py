"""Executed notebooks as linked web pages with an index. A page needs no script and no network."""

from collections.abc import Collection, Sequence
from html import escape, unescape
from pathlib import Path
from urllib.parse import unquote, urlsplit
from xml.etree.ElementTree import tostring

import nbformat
from jinja2 import pass_context
from jinja2.runtime import Context
from latex2mathml.converter import convert_to_element
from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook

from ..files.writing import write_files
from .contents import TITLE, contents
from .execution import is_plumbing
from .gallery import Row


def write_pages(paths: list[Path], folder: Path, rows: Sequence[Row] = ()) -> Path:
    """Write a page for each notebook and an index, and return the path of the index.

    Parameters
    ----------
    rows
        The rows of the gallery, which the index lists too.
    """
    books = {path.stem: nbformat.read(path, as_version=4) for path in paths}
    titles = {stem: _title(book) or stem for stem, book in books.items()}
    index = new_markdown_cell(contents(books, titles, rows), id="contents")
    links = [f"[{title}](<{stem}.html>)" for stem, title in titles.items()]
    for k, book in enumerate(books.values()):
        ways = ["[Contents](index.html)"]
        if k > 0:
            ways.append(f"Previous: {links[k - 1]}")
        if k + 1 < len(links):
            ways.append(f"Next: {links[k + 1]}")
        top, bottom = (new_markdown_cell(" | ".join(ways), id=end) for end in ("top", "bottom"))
        book.cells = [top, *book.cells, bottom]
        book.metadata.pop("widgets", None)  # they need scripts, so a page shows their text
    books["index"] = new_notebook(cells=[index])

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
        attachments = context.get("cell", {}).get("attachments", {})
        renderer = _Renderer(escape=False, attachments=attachments)
        renderer.pages = pages
        return MarkdownWithMath(renderer=renderer).render(source)

    exporter = HTMLExporter(
        template_file="page.html.j2",
        extra_template_paths=[str(Path(__file__).parent)],
        filters={"markdown2html": markdown2html},
        exclude_input_prompt=True,
        exclude_output_prompt=True,
    )
    exporter.environment.tests["plumbing"] = is_plumbing
    return exporter


def _mathml(tex: str, display: str) -> str:
    """Convert a formula to MathML, which browsers can draw. `display`: inline or block."""
    try:
        # latex2mathml knows the environment "aligned" only under another name.
        math = convert_to_element(tex.replace("{aligned}", "{align*}"), display=display)
    except Exception:  # it has an exception for each kind of slip, and they share no base
        return f'<code class="tex">{escape(tex)}</code>'
    for element in math.iter():  # it leaves symbols as entities, and \text{a < b} unescaped
        element.text = unescape(element.text or "")
    return tostring(math, encoding="unicode", method="html")


class _Renderer(IPythonRenderer):
    pages: Collection[str] = ()  # the notebooks that links can lead to

    def inline_math(self, body: str) -> str:
        return _mathml(body, "inline")

    def block_math(self, body: str) -> str:
        return _mathml(body, "block")

    def latex_environment(self, name: str, body: str) -> str:
        return _mathml(f"\\begin{{{name}}}{body}\\end{{{name}}}", "block")

    def link(self, text: str, url: str, title: str | None = None) -> str:
        """Lead to a notebook's page, and only name what has no page."""
        parts = urlsplit(url)
        if parts.scheme or not parts.path:  # the web, or this page
            return super().link(text, url, title)
        file = unquote(parts.path).removeprefix("./")
        stem = file.removesuffix(".ipynb").removesuffix(".html")
        if stem in self.pages:
            return super().link(text, parts._replace(path=f"{stem}.html").geturl(), title)
        name = escape(file.removeprefix("../"))
        if file.endswith(".ipynb") or name in text:
            return text
        return f"{text} (<code>{name}</code> in the project)"
