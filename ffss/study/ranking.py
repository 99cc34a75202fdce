"""Statistics for races: where each run stood, gaps, intervals and pairwise tests.

Methods are compared within **blocks**: the shops, or with a single shop, the replicates.
So many seeds on few shops never pass for evidence about other shops.
"""

from collections.abc import Mapping
from itertools import combinations

import numpy as np
import pandas as pd

from ..model.errors import InputError, require_alpha, require_whole
from .intervals import mean_interval

RUN = ["method", "shop", "replicate", "seed"]


def at_budget(runs: pd.DataFrame, evaluations: int | None = None) -> pd.DataFrame:
    """Return a row for each run of a race, with the best `value` that it had found.

    Parameters
    ----------
    runs
        The table that `ffss.race` returns.
    evaluations
        The point at which to look; by default, the end. A run that had no whole schedule by
        then has an infinite value.
    """
    budgets = runs.groupby(RUN, sort=False)["evaluations"].max()
    if evaluations is None:
        if budgets.nunique() > 1:
            raise InputError("these runs had different budgets; say after how many evaluations")
        evaluations = int(budgets.min())
    require_whole("evaluations", evaluations, 1, int(budgets.min()))
    so_far = runs.assign(value=runs["best"].where(runs["evaluations"] <= evaluations, np.inf))
    table = so_far.groupby(RUN, sort=False)["value"].min().reset_index()
    table.attrs = runs.attrs
    return table.assign(evaluations=evaluations)


def gaps(
    runs: pd.DataFrame, reference: Mapping[str, float] | None = None, evaluations: int | None = None
) -> pd.DataFrame:
    """Return a row for each run of a race, with its `gap` to a reference value, in percent.

    gap = 100 * (value - reference) / reference. The literature calls it the relative percentage
    deviation. Where the reference is zero, one unit of time counts as 100%.

    Parameters
    ----------
    runs, evaluations
        As in `at_budget`.
    reference
        A value for each shop's label, such as its optimum. A shop without one gets the best
        value that any run found in the whole race.
    """
    table = at_budget(runs, evaluations)
    table["reference"] = table["shop"].map(references(runs, reference))
    return table.assign(gap=percent_above(table["value"], table["reference"]))


def references(runs: pd.DataFrame, known: Mapping[str, float] | None = None) -> pd.Series:
    """Return each shop's known value, or else the best value that any run found there."""
    values = runs.groupby("shop", sort=False)["best"].min()
    for shop, value in ({} if known is None else known).items():
        if shop not in values:
            raise InputError(f"there is a reference for {shop!r}, but no such shop in the race")
        values[shop] = value
    return values


def percent_above(values: pd.Series, reference: pd.Series) -> pd.Series:
    """Return the gap of each value to its reference, in percent."""
    return 100 * (values - reference) / reference.replace(0, 1)


def standings(table: pd.DataFrame, response: str = "gap", alpha: float = 0.05) -> pd.DataFrame:
    """Rank the methods by their mean, lowest first, and give each mean its t interval.

    Parameters
    ----------
    table
        A row for each run, as `gaps` or `at_budget` returns.
    response
        The column to compare, such as "gap" or "value".
    alpha
        The chance that an interval misses the true mean: 0.05 gives 95% intervals.
    """
    require_alpha(alpha)
    blocks = block_means(table, response)
    rows = [(len(blocks), *mean_interval(blocks[method], alpha)) for method in blocks]
    ranked = pd.DataFrame(rows, blocks.columns, [f"{blocks.index.name}s", "mean", "low", "high"])
    return ranked.sort_values("mean", kind="stable")


def pairwise(table: pd.DataFrame, response: str = "gap", alpha: float = 0.05) -> pd.DataFrame:
    """Test for every two methods whether one is better than the other.

    Each pair gets a paired t-test over the blocks. The p-values are then raised by the method of
    Holm (1979), to allow for the number of pairs.

    Parameters
    ----------
    table, response
        As in `standings`.
    alpha
        The largest chance that any pair of equally good methods is told apart.

    Returns
    -------
    A row for each pair. `first` has the lower mean, and `difference` is its mean less the
    second's. The intervals from `low` to `high` are widened so that they all hold at once
    (Bonferroni). `finding` is "better", "cannot tell", or "tie" if the two are equal in every
    block.
    """
    from scipy import stats
    from statsmodels.stats.multitest import multipletests

    require_alpha(alpha)
    blocks = block_means(table, response)
    pairs = list(combinations(blocks.mean().sort_values(kind="stable").index, 2))
    if not pairs:
        raise InputError("pairwise tests need at least two methods")
    rows, ties = [], []
    for first, second in pairs:
        differences = (blocks[first] - blocks[second]).round(9)  # rounding noise is no difference
        ties.append(not differences.any())
        if differences.nunique() > 1:
            p = stats.ttest_1samp(differences, 0).pvalue
        else:  # no spread for a t-test to use, but the signs still count
            p = 1.0 if ties[-1] else stats.binomtest(0, len(blocks)).pvalue
        rows.append((first, second, *mean_interval(differences, alpha / len(pairs)), p))
    tests = pd.DataFrame(rows, columns=["first", "second", "difference", "low", "high", "p"])
    tests["p"] = multipletests(tests["p"], method="holm")[1]
    tests["finding"] = np.select([ties, tests["p"] < alpha], ["tie", "better"], "cannot tell")
    return tests


def against_the_best(table: pd.DataFrame, response: str = "gap", alpha: float = 0.05) -> pd.Series:
    """Find the methods that cannot be the best one.

    This is Gupta's subset selection, with a variance for each pair as in Nelson, Swann,
    Goldsman and Song (2001). Of k methods, one is behind if any other beats it in a
    one-sided paired t-test at the level alpha / (k - 1). The truly best method can lose only
    k - 1 such tests, so it is called behind with a chance of at most alpha, whoever leads in the
    data. Like any t-test, this assumes roughly normal differences.

    Parameters
    ----------
    table, response
        As in `standings`.

    Returns
    -------
    For each method "behind", "cannot tell", or "tie" if it equals the leader in every block.
    """
    from scipy import stats

    require_alpha(alpha)
    blocks = block_means(table, response)
    values, (n, k) = blocks.to_numpy(), blocks.shape
    # losses[block, i, j] is how much worse i is than j. Rounding noise is no difference.
    losses = (values[:, :, np.newaxis] - values[:, np.newaxis, :]).round(9)
    p = np.where((losses > 0).all(axis=0), 0.5**n, 1.0)  # without any spread, only the signs count
    varies = np.ptp(losses, axis=0) > 0
    if varies.any():
        p[varies] = stats.ttest_1samp(losses[:, varies], 0, alternative="greater").pvalue
    behind = p.min(axis=1) * (k - 1) < alpha
    leader = values.mean(axis=0).argmin()
    ties = ~losses[:, :, leader].any(axis=0)
    return pd.Series(np.select([ties, behind], ["tie", "behind"], "cannot tell"), blocks.columns)


def block_means(table: pd.DataFrame, response: str) -> pd.DataFrame:
    """Return the mean response, with a row per block and a column per method."""
    if response not in table:
        raise InputError(f"the table has no column {response!r}; make it with gaps or at_budget")
    unfinished = table["method"][~np.isfinite(table[response])]
    if len(unfinished) > 0:
        raise InputError(
            f"the method {unfinished.iloc[0]!r} has a run without a whole schedule; "
            "give it more evaluations, or leave it out"
        )
    block = "shop" if table["shop"].nunique() > 1 else "replicate"
    means = table.pivot_table(response, block, "method", sort=False)
    if means.isna().any(axis=None):
        raise InputError(f"every method needs runs in every {block}")
    return means
