"""The look of every figure. The colours are Okabe and Ito's, and Paul Tol's light scheme."""

import io
import warnings
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import matplotlib as mpl
import pandas as pd
from cycler import cycler
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure

F = TypeVar("F", bound=Callable[..., Any])

BLUE, ORANGE, GREEN, RED, PINK, SKY = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
)
GREY = "#555555"
LIGHT = [
    "#77AADD",
    "#EE8866",
    "#EEDD88",
    "#FFAABB",
    "#99DDFF",
    "#44BB99",
    "#BBCC33",
    "#AAAA00",
    "#DDDDDD",
]
LABELS = {
    "population": "population P",
    "crossover": "crossover Pc",
    "mutation": "mutation Pm",
    "threshold": "threshold K",
}
# The formats of figures, each with the metadata to leave out.
FORMATS: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
}

# Fonts for scripts that Matplotlib's own font lacks, as far as they are installed.
_SCRIPTS = ["Noto Sans CJK JP", "Noto Sans Devanagari", "Noto Sans Thai", "Microsoft YaHei",
            "Malgun Gothic", "Nirmala UI", "Arial Unicode MS"]  # fmt: skip
_INSTALLED = {font.name for font in font_manager.fontManager.ttflist}
STYLE: Any = {
    "font.family": ["DejaVu Sans", *(name for name in _SCRIPTS if name in _INSTALLED)],
    "font.size": 10,
    "text.usetex": False,
    "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, RED, PINK, SKY, GREY]),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.formatter.useoffset": False,
    "grid.color": "#E6E6E6",
    "legend.frameon": False,
    "figure.figsize": (8, 3.6),
    "figure.constrained_layout.use": True,
    "pdf.fonttype": 42,  # TrueType, as many publishers refuse Matplotlib's usual Type 3
    "svg.hashsalt": "ffss",  # or the ids in a file would be random
}
# In our own charts, an order named $x^$ is a name. The user's charts keep their formulas.
OWN_STYLE: Any = STYLE | {"text.parse_math": False}


def styled(function: F) -> F:
    """Make a function draw in this style, without changing the caller's."""

    @wraps(function)
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        # Not `mpl.rc_context`, which restores every setting. Jupyter's backend loads at the first
        # figure and sets `interactive`; with that undone, no later chart would appear.
        before = {name: mpl.rcParams[name] for name in OWN_STYLE}
        mpl.rcParams.update(OWN_STYLE)
        try:
            return function(*arguments, **keywords)
        finally:
            mpl.rcParams.update(before)

    return cast(F, wrapper)


def axes(ax: Axes | None, size: tuple[float, float] = (8, 3.6)) -> Axes:
    """`ax`, or the axes of a new figure."""
    import matplotlib.pyplot as plt

    return ax if ax is not None else plt.subplots(figsize=size)[1]


def short(name: Any, width: int = 18) -> str:
    """A name on one line, cut in the middle if it is too long for a label."""
    label = "".join(c if c.isprintable() else " " for c in str(name))
    half = (width - 1) // 2
    return label if len(label) <= width else f"{label[:half]}…{label[-half:]}"


def value_label(runs: pd.DataFrame, response: str = "value") -> str:
    """Say what a column of a table of runs holds. Experiments and races note it for `value`."""
    return runs.attrs.get("label", "objective T") if response == "value" else response


def png(figure: Figure, dpi: int = 100) -> bytes:
    """Return a figure as the content of a PNG file."""
    return image(figure, "png", dpi)


def image(figure: Figure, file_format: str, dpi: int = 100) -> bytes:
    """Return a figure as the content of a file, with nothing that differs from run to run."""
    buffer = io.BytesIO()
    with mpl.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # it is drawn as a box
        figure.savefig(buffer, format=file_format, dpi=dpi, metadata=FORMATS[file_format])
    return buffer.getvalue()
