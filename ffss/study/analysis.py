"""Statistics for experiments: ANOVA, summaries, the best levels and power."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..model.errors import InputError


def anova(
    runs: pd.DataFrame, factors: Sequence[str], response: str = "value", alpha: float = 0.05
) -> pd.DataFrame:
    """Make the ANOVA table of a full factorial experiment, as notebook 05 does with statsmodels.

    With a single run per cell, the highest interaction serves as the residual.

    Parameters
    ----------
    runs
        A row per run, with equally many at every combination of levels.
    factors, response
        The columns that hold the levels, and the column that holds the outcome.
    alpha
        The significance level.

    Returns
    -------
    One row per term, interactions included, and one for the residual. `share` is the term's part
    of all variation (eta squared). `finding` says whether it is significant, or why there is no
    test.
    """
    from statsmodels.stats.anova import anova_lm

    fitted, names = fit(runs, factors, response)
    with np.errstate(all="ignore"):
        raw = anova_lm(fitted, typ=1)  # balanced, so all types of sums of squares agree
    table = raw.set_axis(["df", "sum of squares", "mean square", "F", "p"], axis=1)
    table.index = pd.Index(
        [" × ".join(names.get(part, "residual") for part in term.split(":")) for term in raw.index],
        name="term",
    )
    table["df"] = table["df"].round().astype(int)
    total = table["sum of squares"].sum()
    noise = table["sum of squares"] <= 1e-18 * total  # rounding, which must not pass for an effect
    table.loc[noise, ["sum of squares", "mean square"]] = 0.0
    table["share"] = table["sum of squares"] / total if total else np.nan
    table["finding"] = np.where(table["p"] < alpha, "significant", "not significant")
    if total == 0 or noise.iloc[-1]:
        table[["F", "p"]] = np.nan
        table["finding"] = "no variation to test against" if total else "constant response"
    table.loc["residual", "finding"] = ""
    return table


def fit(runs: pd.DataFrame, factors: Sequence[str], response: str) -> tuple[Any, dict[str, str]]:
    """Fit the linear model of `anova`. Return it, and the factor behind each of its terms.

    The first value of the response is subtracted from all, which keeps rounding errors small.
    """
    from statsmodels.formula.api import ols

    factors = [factors] if isinstance(factors, str) else list(factors)
    for column in [*factors, response]:
        if column not in runs or runs[column].isna().any():
            raise InputError(f"the runs need a column {column!r} without gaps")
    varied = [factor for factor in factors if runs[factor].nunique() > 1]
    if not varied:
        raise InputError(f"none of the factors {factors} has two levels to compare")
    sizes = runs.groupby(varied).size()
    if sizes.nunique() > 1 or len(sizes) < runs[varied].nunique().prod():
        raise InputError(
            "anova needs the same number of runs at every combination of levels; for any other "
            "design, use statsmodels' ols and anova_lm, as notebook 05 shows under Figure 2"
        )
    order = len(varied) - int(sizes.iloc[0] == 1)
    if order == 0:
        raise InputError("one factor needs at least 2 replicates to be tested")

    # Plain names, as a column called C or "due date" would break the formula.
    data = pd.DataFrame({f"x{i}": pd.factorize(runs[name])[0] for i, name in enumerate(varied)})
    names = {f"C({column}, Sum)": name for column, name in zip(data, varied)}
    values = runs[response].to_numpy(float)
    constant = np.ptp(values) <= 1e-13 * abs(values[0])
    data["y"] = 0.0 if constant else values - values[0]
    return ols(f"y ~ ({' + '.join(names)}) ** {order}", data).fit(), names


def summarise(
    runs: pd.DataFrame, by: str | list[str], response: str = "value", alpha: float = 0.05
) -> pd.DataFrame:
    """Summarise groups of runs: their number, mean, sd, confidence interval and best value.

    Parameters
    ----------
    by, response
        The column or columns that make the groups, and the column to summarise.
    alpha
        The interval of the mean, from `low` to `high`, has the confidence level 1 - alpha.
    """
    from scipy import stats

    groups = runs.groupby(by, sort=False)[response]
    table = groups.agg(runs="size", mean="mean", sd="std")
    margin = stats.t.isf(alpha / 2, table["runs"] - 1) * table["sd"] / np.sqrt(table["runs"])
    return table.assign(low=table["mean"] - margin, high=table["mean"] + margin, best=groups.min())


def best_levels(runs: pd.DataFrame, factors: Sequence[str]) -> dict[str, Any]:
    """Return each factor's level with the lowest mean value. Of levels that tie, the first."""
    means = {name: runs.groupby(name, sort=False)["value"].mean() for name in factors}
    return {name: mean.index.tolist()[mean.argmin()] for name, mean in means.items()}


def contenders(runs: pd.DataFrame, by: str | list[str], alpha: float = 0.05) -> pd.DataFrame:
    """List the levels that may be best, each with its mean and whether that is the lowest.

    A level is dropped if a t-test with the pooled variance finds it worse than the one with the
    lowest mean. The tests have Bonferroni's correction for all pairs of levels.

    Parameters
    ----------
    by
        A factor, or several to compare their cells.
    alpha
        The highest chance of dropping any level, if in truth the levels do not differ.
    """
    from scipy import stats

    groups = runs.groupby(by, sort=False)["value"]
    table, sizes = groups.mean().to_frame("mean"), groups.size()
    behind = (table["mean"] - table["mean"].min()).round(9)  # rounding noise breaks no tie
    table["lowest"] = behind == 0
    df = len(runs) - len(table)
    if df == 0 or len(table) == 1:
        return table
    variance = ((runs["value"] - groups.transform("mean")) ** 2).sum() / df
    error = np.sqrt(variance * (1 / sizes + 1 / sizes[behind.idxmin()]))
    pairs = math.comb(len(table), 2)
    return table[behind <= stats.t.isf(alpha / pairs / 2, df) * error]


def rank_test(a: Sequence[float], b: Sequence[float]) -> float:
    """Return the p-value of the two-sided Mann-Whitney test; 1 if all values are equal.

    Parameters
    ----------
    a, b
        Two independent samples.
    """
    from scipy import stats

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
