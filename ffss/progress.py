"""Progress bars that show only where someone is watching."""

import sys

from tqdm import tqdm


def live_notebook() -> bool:
    """Whether a person runs this cell. Papermill and nbconvert, unlike people, refuse input."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    kernel = getattr(shell, "kernel", None)
    return bool(kernel and kernel.get_parent().get("content", {}).get("allow_stdin"))


def bar(total: float, label: str, show: bool | None, counts: bool = True) -> tqdm:
    """A bar on standard error. With `show` None, it shows in a terminal or a live notebook."""
    if show is None:
        show = live_notebook() or bool(sys.stderr and sys.stderr.isatty())
    layout = None if counts else "{l_bar}{bar}| {elapsed}{postfix}"
    return tqdm(total=total, desc=label, disable=not show, leave=False, bar_format=layout)
