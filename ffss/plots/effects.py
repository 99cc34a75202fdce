"""Pictures of an experiment, from the table that `ffss.experiment` returns."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations, cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..model.errors import InputError
from ..study.analysis import fit, summarise
from .style import BLUE, GREY, LABELS, ORANGE, SKY, axes, short, styled, value_label

MOST_IN_A_ROW = 5


@styled
def main_effects(
    runs: pd.DataFrame, factors: Sequence[str], published: Mapping[str, Any] | None = None
) -> Figure:
    """Draw the mean value at each level of each factor, with its 95% confidence interval.

    A dotted line is the mean of all runs.

    Parameters
    ----------
    published
        By factor, a level to mark as the published best.
    """
    figure, panels = _panels(len(factors))
    for ax, factor in zip(panels, factors):
        table = summarise(runs, factor)
        levels = [short(level) for level in table.index]
        ax.errorbar(levels, table["mean"], table["high"] - table["mean"], marker="o", capsize=4)
        ax.axhline(runs["value"].mean(), color=GREY, linestyle=":")
        ax.set(xlabel=LABELS.get(factor, factor), xlim=(-0.4, len(levels) - 0.6))
        if published and published.get(factor) in table.index:
            place = table.index.get_loc(published[factor])
            band = ax.axvspan(place - 0.25, place + 0.25, color=ORANGE, alpha=0.2, linewidth=0)
            if not figure.legends:
                figure.legend([band], ["published best level"], loc="outside upper right")
    _label_rows(panels, f"{value_label(runs)}\nmean and 95% interval")
    return figure


@styled
def interactions(runs: pd.DataFrame, factors: Sequence[str]) -> Figure:
    """Draw the mean value for each pair of factors. Without an interaction, lines are parallel."""
    pairs = list(combinations(factors, 2))
    if not pairs:
        raise InputError(f"an interaction needs two factors, not only {list(factors)}")
    figure, panels = _panels(len(pairs))
    for ax, (across, lines) in zip(panels, pairs):
        for (level, group), marker in zip(runs.groupby(lines, sort=False), cycle("osD^v")):
            means = group.groupby(across, sort=False)["value"].mean()
            ax.plot([short(x) for x in means.index], means, marker=marker, label=short(level))
        ax.legend(
            title=LABELS.get(lines, lines), loc="lower center", bbox_to_anchor=(0.5, 1), ncols=5
        )
        ax.set_xlabel(LABELS.get(across, across))
        ax.margins(x=0.2)
    _label_rows(panels, f"mean {value_label(runs)}")
    return figure


@styled
def residuals(runs: pd.DataFrame, factors: Sequence[str], response: str = "value") -> Figure:
    """Draw the residuals of an ANOVA: their shape, their spread, and any trend over the runs.

    Parameters
    ----------
    response
        The column that holds the outcome, as in `ffss.anova`.
    """
    from scipy import stats

    residual = fit(runs, factors, response)[0].resid.to_numpy()
    quantity = value_label(runs, response)
    figure, (shape, spread, trend) = _panels(3)
    normal = stats.norm.ppf((np.arange(len(residual)) + 0.5) / len(residual))
    shape.plot(normal, np.sort(residual), "o", normal, normal * residual.std(), "-", ms=4)
    shape.set(title="Normal?", xlabel="normal quantile", ylabel=f"residual of\n{quantity}")
    spread.plot(runs[response].to_numpy() - residual, residual, "o", ms=4)
    spread.set(title="Equal spread?", xlabel=f"fitted {quantity}")
    trend.plot(np.arange(len(residual)) + 1, residual, "o", ms=4)
    trend.set(title="No trend?", xlabel="run")
    for ax in spread, trend:
        ax.axhline(0, color=GREY, linestyle=":")
    return figure


@styled
def heat_map(runs: pd.DataFrame, rows: str, columns: str, ax: Axes | None = None) -> Axes:
    """Draw the mean value at each combination of two factors. Lighter is better.

    Parameters
    ----------
    rows, columns
        The factors for the vertical and the horizontal axis.
    """
    ax = axes(ax, (6.5, 4))
    means = runs.pivot_table("value", rows, columns, sort=False)
    image = ax.imshow(means, cmap="Blues", aspect="auto", origin="lower")
    low, high = image.get_clim()
    for (i, j), mean in np.ndenumerate(means.to_numpy()):
        colour = "white" if mean - low > 0.6 * (high - low) else "black"
        ax.text(j, i, f"{mean:,.2f}", ha="center", va="center", color=colour)
    ax.set_xticks(range(means.shape[1]), map(short, means.columns))
    ax.set_yticks(range(means.shape[0]), map(short, means.index))
    ax.set(xlabel=LABELS.get(columns, columns), ylabel=LABELS.get(rows, rows))
    ax.figure.colorbar(image, ax=ax, label=f"mean {value_label(runs)}")
    return ax


@styled
def compare(runs: pd.DataFrame, by: str, ax: Axes | None = None) -> Axes:
    """Draw groups of runs: each run as a dot, and the group's mean with its 95% interval.

    Parameters
    ----------
    by
        The column that names each run's group.
    """
    table = summarise(runs, by)
    ax = axes(ax, (8, 1.1 + 0.5 * len(table)))
    for row, (_, values) in enumerate(runs.groupby(by, sort=False)["value"]):
        scatter = (np.arange(len(values)) * 0.618 + 0.5) % 1 - 0.5
        opacity = 0.9 if len(values) <= 50 else 0.25
        ax.plot(values, row + 0.55 * scatter, "o", color=SKY, ms=4, alpha=opacity, mew=0)
    margin = (table["high"] - table["mean"]).fillna(0)
    ax.errorbar(table["mean"], range(len(table)), xerr=margin, fmt="D", color=BLUE, ms=5, capsize=4)
    ax.set_yticks(range(len(table)), [short(label, 45) for label in table.index])
    ax.set_ylim(len(table) - 0.5, -0.5)
    ax.set_xlabel(f"{value_label(runs)}: runs, and their mean with its 95% interval")
    ax.grid(axis="x")
    return ax


def _panels(count: int) -> tuple[Figure, Any]:
    import matplotlib.pyplot as plt

    rows = math.ceil(count / MOST_IN_A_ROW)
    columns = math.ceil(count / rows)
    size = (min(3 + 2.2 * columns, 12), 3.4 * rows)
    figure, grid = plt.subplots(rows, columns, figsize=size, sharey=True, squeeze=False)
    for ax in grid.flat[count:]:
        ax.remove()
    for ax in figure.axes:
        ax.grid(axis="y")
    return figure, figure.axes


def _label_rows(panels: Sequence[Any], label: str) -> None:
    for ax in panels:
        if ax.get_subplotspec().is_first_col():
            ax.set_ylabel(label)
