"""Make each link of the web pages lead to something that is handed out with them.

A link is written for the project's folders, as in `../docs/glossary.md`. What has no place
among the pages is named, and said to be in the project.
"""

import posixpath
import re
from collections import Counter
from collections.abc import Collection, Mapping
from html import escape, unescape
from urllib.parse import quote, unquote, urlsplit

LINK = re.compile(r'<a ([^>]*?)href="([^"]*)"([^>]*)>(.*?)</a>', re.DOTALL)
# Tags, and the elements whose text must stay as it is. Between them is the running text.
MARKUP = r"<(a|pre|head|h\d|math|script|style|svg)\b.*?</\1>|<[^>]*>"
NAME = r"[Nn]otebook \d\d(?![\w'’])|[\w./-]*\w\.(?:csv|xlsx|png|pdf|svg)\b"


def target(page: str, address: str) -> str | None:
    """Return the path in the project that an address on a page means, or None for the web."""
    if re.match(r"[A-Za-z][\w+.-]+:|//", address):
        return None
    path = unquote(urlsplit(address).path)
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), path)) if path else page


def page_name(path: str) -> str:
    """Return the name of the page that a notebook or a doc becomes."""
    return posixpath.splitext(posixpath.basename(path))[0] + ".html"


class Site:
    """Hold the pages and the files beside them, and link them to each other.

    Parameters
    ----------
    pages
        The HTML of each page, by the path of its notebook or doc in the project.
    files
        The paths of the tables and figures, which are the same beside the pages.
    absent
        The numbers of the project's notebooks that have no page.
    """

    def __init__(
        self, pages: Mapping[str, str], files: Collection[str], absent: Collection[str]
    ) -> None:
        self.pages, self.files, self.absent = pages, files, absent
        self.by_page_name = {page_name(path): path for path in pages}
        # The text names a file by its path, or by its name alone if no other file has that.
        uses = Counter(map(posixpath.basename, files))
        self.named = {posixpath.basename(f): f for f in files if uses[posixpath.basename(f)] == 1}
        self.named |= {name: f for f in files for name in (f, f.removeprefix("results/"))}

    def linked(self, page: str) -> str:
        """Return a page whose links all lead somewhere, as do the names of results in its text."""
        untold = set(self.absent)

        def name(match: re.Match[str]) -> str:
            words = match[0]
            if words in self.named:
                return f'<a href="{quote(self.named[words])}">{words}</a>'
            if words[:-2].lower() == "notebook " and words[-2:] in untold:
                untold.remove(words[-2:])  # once on a page is enough
                return f"{words} (in the project)"
            return words

        html = re.sub(f"{MARKUP}|{NAME}", name, self.pages[page], flags=re.DOTALL)
        return LINK.sub(lambda match: self._link(page, match), html)

    def _link(self, page: str, match: re.Match[str]) -> str:
        before, address, after, text = match.groups()
        path = target(page, unescape(address))
        if path is None or unquote(address) in self.files:
            return match[0]
        path = self.by_page_name.get(posixpath.basename(path), path)
        if path in self.pages:
            place = self._place(path, unescape(address).partition("#")[2])
            address = ("" if path == page and place else quote(page_name(path))) + place
        elif path in self.files:
            address = quote(path)
        elif posixpath.basename(path) in text or _is_named(path, text):
            return f"{text} (in the project)"
        else:
            return f"{text} (<code>{escape(path)}</code> in the project)"
        return f'<a {before}href="{address}"{after}>{text}</a>'

    def _place(self, path: str, anchor: str) -> str:
        """The anchor as a page spells it, with its #. One that the page lacks means its top."""
        ids = re.findall(r'<\w[^>]* id="([^"]*)"', self.pages[path]) if anchor else []
        same = [own for own in ids if own == anchor]
        alike = [own for own in ids if _letters(own) == _letters(anchor)]
        return f"#{(same + alike)[0]}" if same or alike else ""


def _letters(anchor: str) -> str:
    """What JupyterLab's and GitHub's anchors for one heading have in common."""
    return re.sub(r"[\W_]", "", unquote(unescape(anchor))).lower()


def _is_named(path: str, text: str) -> bool:
    """Tell whether a link's text gives the number of the notebook that it leads to."""
    number = re.fullmatch(r"notebooks/(\d\d)_.*\.ipynb", path)
    return bool(number and re.search(rf"\b{number[1]}\b", text))
