"""Statistics for experiments: summaries, the best levels and power."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..model.errors import InputError, require_alpha
from .variance import anova as anova
from .variance import as_list, require_runs
from .variance import fit as fit


def summarise(
    runs: pd.DataFrame,
    by: str | list[str],
    response: str = "value",
    alpha: float = 0.05,
    blocks: str | None = None,
) -> pd.DataFrame:
    """Summarise groups of runs: their number, mean, sd, confidence interval and best value.

    Parameters
    ----------
    by, response
        The column or columns that make the groups, and the column to summarise.
    alpha
        The interval of the mean, from `low` to `high`, has the confidence level 1 - alpha.
    blocks
        A column such as "shop". A group's mean in each block then takes the place of its runs,
        and the first column counts the blocks.
    """
    from scipy import stats

    require_alpha(alpha)
    require_runs(runs, [], response)
    if blocks:
        means = means_by_block(runs, by, response, blocks).melt(
            value_name=response, ignore_index=False
        )
        table = summarise(means.reset_index(), by, response, alpha)
        return table.rename(columns={"runs": f"{blocks}s"})
    groups = runs.groupby(by, sort=False)[response]
    table = groups.agg(runs="size", mean="mean", sd="std")
    margin = stats.t.isf(alpha / 2, table["runs"] - 1) * table["sd"] / np.sqrt(table["runs"])
    return table.assign(low=table["mean"] - margin, high=table["mean"] + margin, best=groups.min())


def means_by_block(
    runs: pd.DataFrame, by: str | list[str], response: str, blocks: str
) -> pd.DataFrame:
    """Return the mean response, with a row for each group of runs and a column for each block."""
    require_runs(runs, as_list(by), response, blocks)
    means = runs.pivot_table(response, by, blocks, sort=False)
    if means.isna().any(axis=None):
        raise InputError(f"every level of {by} needs runs in every {blocks}")
    return means


def best_levels(runs: pd.DataFrame, factors: Sequence[str]) -> dict[str, Any]:
    """Return each factor's level with the lowest mean value. Of levels that tie, the first."""
    require_runs(runs, [], "value")
    means = {name: runs.groupby(name, sort=False)["value"].mean() for name in factors}
    return {name: mean.index.tolist()[_behind(mean).argmin()] for name, mean in means.items()}


def contenders(
    runs: pd.DataFrame,
    by: str | list[str],
    alpha: float = 0.05,
    response: str = "value",
    blocks: str | None = None,
    factors: Sequence[str] = (),
) -> pd.DataFrame:
    """List the levels that may be best, each with its mean and whether that is the lowest.

    A level is dropped if a t-test with the pooled variance finds it worse than one with the
    lowest mean. The tests have Bonferroni's correction for all pairs of levels.

    Parameters
    ----------
    by
        A factor, or several to compare their cells.
    alpha
        The highest chance of dropping any level, if in truth the levels do not differ.
    response, blocks
        As in `ffss.anova`. With blocks, the t-tests are paired over them. A difference that is
        the same in all blocks counts only if they are enough for a sign test.
    factors
        All factors of an experiment without blocks. The variance is then the residual of
        `ffss.anova`, so that the other factors' effects do not count as noise.
    """
    from scipy import stats

    require_alpha(alpha)
    require_runs(runs, [], response)
    if blocks:
        means = means_by_block(runs, by, response, blocks)
        table, df = means.mean(axis=1).to_frame("mean"), means.shape[1] - 1
    else:
        groups = runs.groupby(by, sort=False)[response]
        table, df = groups.mean().to_frame("mean"), len(runs) - groups.ngroups
    behind = _behind(table["mean"])
    table["lowest"] = behind == 0
    if df == 0 or len(table) == 1:
        return table

    pairs = math.comb(len(table), 2)

    # The standard error of each level's distance from the lowest mean. If several levels have
    # that mean, the surest comparison counts, so that their order does not matter.
    if blocks:
        leaders = means[table["lowest"]].to_numpy()
        errors = pd.DataFrame([(means - leader).sem(axis=1) for leader in leaders])
        if 2 * 0.5 ** means.shape[1] >= alpha / pairs:  # so few may agree in sign by luck
            errors = errors.where(errors.round(9) > 0, np.inf)
        error = errors.min()
    else:
        sizes = groups.size()
        variance = ((runs[response] - groups.transform("mean")) ** 2).sum() / df
        if len(factors) > 0:
            variance, df = anova(runs, factors, response).loc["residual", ["mean square", "df"]]
        error = np.sqrt(variance * (1 / sizes + 1 / sizes[table["lowest"]].max()))
    return table[behind <= stats.t.isf(alpha / pairs / 2, df) * error]


def _behind(means: pd.Series) -> pd.Series:
    """How far each mean lies above the lowest. Rounding noise breaks no tie."""
    return (means - means.min()).round(9)


def rank_test(a: Sequence[float], b: Sequence[float]) -> float:
    """Return the p-value of the two-sided Mann-Whitney test; 1 if all values are equal.

    Parameters
    ----------
    a, b
        Two independent samples.
    """
    from scipy import stats

    if not np.isfinite([*a, *b]).all():
        raise InputError("the rank test needs samples of finite numbers")
    return float(stats.mannwhitneyu(a, b).pvalue) if len({*a, *b}) > 1 else 1.0


def power(effect: float, sd: float, replicates: Any, cells: int = 8, alpha: float = 0.05) -> Any:
    """Return the chance that the ANOVA of a two-level design finds a real effect.

    Parameters
    ----------
    effect
        The true difference between the means at the factor's two levels.
    sd
        The standard deviation of the runs in one cell.
    replicates, cells
        The runs in each cell (a number, or an array of numbers), and the number of cells.
    alpha
        The significance level.
    """
    from scipy import stats

    require_alpha(alpha)
    runs = cells * np.asarray(replicates)
    critical = stats.f.isf(alpha, 1, runs - cells)
    noncentrality = np.clip(runs * (effect / sd) ** 2 / 4, 1e-12, 1e3)
    return stats.ncf.sf(critical, 1, runs - cells, noncentrality)


def replicates_needed(effect: float, sd: float, alpha: float = 0.05, most: int = 10_000) -> float:
    """Return how many replicates a 2³ design needs to find an effect with a chance of 80%.

    Parameters
    ----------
    effect, sd, alpha
        As in `power`.
    most
        If even this many are too few, the result is infinite.
    """
    sizes = np.arange(2, most + 1)
    enough = sizes[power(effect, sd, sizes, alpha=alpha) >= 0.8]
    return int(enough[0]) if len(enough) > 0 else np.inf
