"""A notebook's Markdown as HTML that needs no script and no network."""

from collections.abc import Collection
from html import escape, unescape
from urllib.parse import unquote, urlsplit
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath


def mathml(tex: str, display: str) -> str:
    """A formula as MathML, which browsers draw by themselves. `display` is inline or block."""
    try:
        # latex2mathml knows the environment "aligned" only under another name.
        math = convert_to_element(tex.replace("{aligned}", "{align*}"), display=display)
    except Exception:  # it has an exception for each kind of slip, and they share no base
        return f'<code class="tex">{escape(tex)}</code>'
    for element in math.iter():  # it leaves symbols as entities, and \text{a < b} unescaped
        element.text = unescape(element.text or "")
    return tostring(math, encoding="unicode", method="html")


def to_html(markdown: str, pages: Collection[str], attachments: dict[str, dict[str, str]]) -> str:
    """Render `markdown`. `pages` are the names of the notebooks that links can lead to."""
    renderer = _Renderer(escape=False, attachments=attachments)
    renderer.pages = pages
    return MarkdownWithMath(renderer=renderer).render(markdown)


class _Renderer(IPythonRenderer):
    pages: Collection[str] = ()

    def inline_math(self, body: str) -> str:
        return mathml(body, "inline")

    def block_math(self, body: str) -> str:
        return mathml(body, "block")

    def latex_environment(self, name: str, body: str) -> str:
        return mathml(f"\\begin{{{name}}}{body}\\end{{{name}}}", "block")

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
