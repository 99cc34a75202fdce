"""Progress bars that show only where someone is watching."""

import sys
from typing import Any

from tqdm import tqdm

QUICK = 0.5  # seconds; work that ends sooner shows no bar in a notebook


def live_notebook() -> bool:
    """Tell whether a person runs this cell. Papermill, unlike a person, refuses input."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    kernel = getattr(shell, "kernel", None)
    return bool(kernel and kernel.get_parent().get("content", {}).get("allow_stdin"))


def bar(total: float, label: str, show: bool | None, counts: bool = True) -> tqdm:
    """Make a progress bar that disappears when it is closed.

    Parameters
    ----------
    show
        Whether to show the bar. With None, it shows in a terminal or a live notebook.
    counts
        Whether the bar also gives the number of steps, and the time that is left.
    """
    live = live_notebook()
    if show is None:
        show = live or bool(sys.stderr and sys.stderr.isatty())
    layout = None if counts else "{l_bar}{bar}| {elapsed}{postfix}"
    place = {"file": _CellOutput(), "delay": QUICK, "ncols": 80} if live else {}
    return tqdm(total=total, desc=label, disable=not show, leave=False, bar_format=layout, **place)


class _CellOutput:
    """A line under a cell, which each write replaces. Standard error would leave a red strip."""

    encoding = "utf-8"  # or tqdm draws with ASCII
    handle: Any = None

    def write(self, text: str) -> None:
        from IPython.display import display

        content = {"text/plain": text.strip()} if text.strip() else {"text/html": ""}
        if self.handle:
            self.handle.update(content, raw=True)
        else:
            self.handle = display(content, raw=True, display_id=True)
