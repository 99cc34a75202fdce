"""Estimates with their uncertainty, and what they allow us to say of a claim."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..model.errors import InputError, require_alpha
from .variance import require_runs


class Interval(NamedTuple):
    """An estimate and the ends of its confidence interval. A single run gives no ends: NaN."""

    estimate: float
    low: float
    high: float

    def __str__(self) -> str:
        if math.isnan(self.low):
            return f"{self.estimate:+,.2f}"
        return f"{self.estimate:+,.2f} ({self.low:+,.2f} to {self.high:+,.2f})"

    def minus(self, other: "Interval") -> "Interval":
        """The difference of two independent estimates, each from many runs."""
        return self.plus(Interval(-other.estimate, -other.high, -other.low))

    def plus(self, other: "Interval") -> "Interval":
        """The sum of two independent estimates, each from many runs."""
        estimate = self.estimate + other.estimate
        margin = math.hypot(self.high - self.estimate, other.high - other.estimate)
        return Interval(estimate, estimate - margin, estimate + margin)

    def within(self, lowest: float = -math.inf, highest: float = math.inf) -> bool | None:
        """Whether the true value lies strictly between two limits; None if we cannot tell."""
        if lowest < self.low and self.high < highest:
            return True
        if self.high <= lowest or highest <= self.low:
            return False
        return None


def mean_interval(values: ArrayLike, alpha: float = 0.05) -> Interval:
    """Estimate a mean, with its t interval: mean ± t sd / √n.

    Parameters
    ----------
    alpha
        The confidence level is 1 - alpha.
    """
    sample = _sample(values)
    return _interval(sample.mean(), sample.sem(), len(sample) - 1, alpha)


def difference(a: ArrayLike, b: ArrayLike, alpha: float = 0.05) -> Interval:
    """Estimate the difference of two means, with Welch's confidence interval.

    Parameters
    ----------
    a, b
        Two independent samples. The estimate is the mean of a minus the mean of b.
    alpha
        The confidence level is 1 - alpha.
    """
    from statsmodels.stats.weightstats import CompareMeans

    one, other = _sample(a), _sample(b)
    both = CompareMeans.from_data(one, other)
    with np.errstate(all="ignore"):
        error, df = both.std_meandiff_separatevar, both.dof_satt()
    return _interval(one.mean() - other.mean(), error, df, alpha)


def trend(runs: pd.DataFrame, factor: str, alpha: float = 0.05) -> Interval:
    """Estimate how the mean value changes from a factor's lowest level to its highest.

    The estimate is the rise of a straight line that is fitted to all runs by least squares.

    Parameters
    ----------
    factor
        A column whose levels are numbers.
    alpha
        The confidence level is 1 - alpha.
    """
    from scipy import stats

    require_runs(runs, [factor], "value")
    level = runs[factor]
    if not pd.api.types.is_numeric_dtype(level) or level.nunique() < 2:
        raise InputError(f"a trend needs two or more numbers as levels of {factor}")
    line = stats.linregress((level - level.min()) / (level.max() - level.min()), runs["value"])
    return _interval(line.slope, line.stderr, len(runs) - 2, alpha)


def sample_test(sample: ArrayLike, runs: ArrayLike, rng: np.random.Generator) -> pd.DataFrame:
    """Test whether a small sample comes from the same distribution as many runs.

    Both are pooled, and 100,000 samples of the small one's size are drawn from the pool.

    Parameters
    ----------
    sample, runs
        The few values, and the many.

    Returns
    -------
    A row for the mean and one for the standard deviation. `low` and `high` enclose 95% of the
    draws. `p` is two-sided, and doubled because there are two tests.
    """
    given, ours = _sample(sample).to_numpy(), _sample(runs).to_numpy()
    draws = rng.choice(np.append(ours, given), (100_000, len(given)))
    statistics = {
        "mean": (given.mean(), ours.mean(), draws.mean(axis=1)),
        "sd": (given.std(ddof=1), ours.std(ddof=1), draws.std(axis=1, ddof=1)),
    }
    rows = {}
    for name, (found, whole, drawn) in statistics.items():
        tail = min((drawn <= found).mean(), (drawn >= found).mean())
        rows[name] = [found, whole, *np.quantile(drawn, [0.025, 0.975]), min(1, 4 * tail)]
    columns = ["sample", "ours", "low", "high", "p"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("statistic")


def _sample(values: ArrayLike) -> pd.Series:
    sample = pd.Series(np.asarray(values, dtype=float))
    wrong = sample[~np.isfinite(sample)]
    if len(wrong) > 0:
        place, value = wrong.index[0] + 1, wrong.iloc[0]
        raise InputError(f"every value must be a finite number, but value {place} is {value}")
    return sample


def _interval(estimate: float, error: float, df: float, alpha: float) -> Interval:
    from scipy import stats

    require_alpha(alpha)
    margin = 0 if error < 1e-10 else stats.t.isf(alpha / 2, df) * error
    estimate = round(estimate, 9) + 0.0  # rounding noise is no difference, and has no sign
    return Interval(estimate, estimate - margin, estimate + margin)
