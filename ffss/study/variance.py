"""The analysis of variance (ANOVA) of a full factorial experiment, with or without blocks."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ..model.errors import InputError, require_alpha

NOISE = 1e-18  # a smaller share of all variation is rounding, and must not pass for an effect


def anova(
    runs: pd.DataFrame,
    factors: Sequence[str],
    response: str = "value",
    alpha: float = 0.05,
    blocks: str | None = None,
) -> pd.DataFrame:
    """Make the ANOVA table of a full factorial experiment, as notebook 05 does with statsmodels.

    Every factor is tested as categories, also if its levels are numbers. Without blocks, all
    terms are tested against the residual. With a single run per cell, that is the highest
    interaction.

    Parameters
    ----------
    runs
        A row per run, with equally many at every combination of levels, in every block.
    factors, response
        The columns that hold the levels, and the column that holds the outcome.
    alpha
        The significance level.
    blocks
        The column that names each run's block, such as "shop". Each term is then tested against
        its own interaction with the blocks, as in statsmodels' `AnovaRM`. So it is significant
        only if its effect is large beside the way in which that effect differs between blocks.

    Returns
    -------
    One row per term, interactions included, and one for the residual. `share` is the term's part
    of all variation (eta squared). `finding` says whether it is significant, or why there is no
    test.

    With blocks, the table covers only the variation within them. `error df` and `error mean
    square` belong to the term's interaction with the blocks, and `uncorrected p` is that of
    `AnovaRM`. It is too small if some of a term's effects differ more between blocks than others.
    So for `p`, both df are multiplied by the `epsilon` of Huynh and Feldt, which is 1 if df is 1.
    """
    from scipy import stats

    require_alpha(alpha)
    varied, values = _arranged(runs, factors, response, blocks)
    noise = NOISE * (values**2).sum()
    values = values - values.mean(axis=tuple(range(1, values.ndim)), keepdims=True)
    total = (values**2).sum()  # all variation within blocks
    means = values.mean(axis=-1)  # the first axis is the block, and then come the factors

    rows, unexplained = {}, values
    for size in range(1, _highest_order(varied, values) + 1):
        for term in combinations(range(1, len(varied) + 1), size):
            by_block = _effects(means, term)
            effects = by_block.mean(axis=0)
            unexplained = unexplained - effects[..., np.newaxis]
            df = math.prod(means.shape[axis] - 1 for axis in term)
            row = {"df": df, "sum of squares": values.size * (effects**2).mean()}
            if blocks:
                scatter = by_block - effects
                row["error df"] = df * (len(values) - 1)
                row["error mean square"] = values.size * (scatter**2).mean() / row["error df"]
                row["epsilon"] = _epsilon(scatter, df)
            rows[" × ".join(str(varied[axis - 1]) for axis in term)] = row
    df = values.size - len(values) - sum(row["df"] for row in rows.values())
    rows["residual"] = {"df": df, "sum of squares": (unexplained**2).sum()}

    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("term")
    table.loc[table["sum of squares"] <= noise, "sum of squares"] = 0.0
    table.insert(2, "mean square", table["sum of squares"] / table["df"])
    if blocks:
        error = table["error mean square"]
        table["F"] = table["mean square"] / error.where(error > noise)
        table["error df"] = table["error df"].astype("Int64")
        top, bottom = table["df"], table["df"] * (len(values) - 1)
        table["uncorrected p"] = stats.f.sf(table["F"], top, bottom)
        table["epsilon"] = epsilon = table.pop("epsilon").where(table["F"].notna())
        table["p"] = stats.f.sf(table["F"], epsilon * top, epsilon * bottom)
    else:
        error = table["mean square"]["residual"]
        table["F"] = table["mean square"].drop("residual") / (error or np.nan)
        table["p"] = stats.f.sf(table["F"], table["df"], df)
    table["share"] = table["sum of squares"] / total if total > noise else np.nan
    table["finding"] = np.where(table["p"] < alpha, "significant", "not significant")
    no_test = "no variation to test against" if total > noise else "constant response"
    table.loc[table["p"].isna(), "finding"] = no_test
    table.loc["residual", "finding"] = ""
    return table


def fit(runs: pd.DataFrame, factors: Sequence[str], response: str) -> tuple[Any, dict[str, str]]:
    """Fit the linear model of `anova` without blocks. Return it, and the factor behind each term.

    The first value of the response is subtracted from all, which keeps rounding errors small.
    """
    from statsmodels.formula.api import ols

    varied, values = _arranged(runs, factors, response, None)
    # Plain names, as a column called C or "due date" would break the formula.
    data = pd.DataFrame({f"x{i}": pd.factorize(runs[name])[0] for i, name in enumerate(varied)})
    names = {f"C({column}, Sum)": name for column, name in zip(data, varied)}
    formula = f"y ~ ({' + '.join(names)}) ** {_highest_order(varied, values)}"
    data["y"] = _shifted(runs[response])
    return ols(formula, data).fit(), names


def unexplained(runs: pd.DataFrame, factors: Sequence[str], response: str) -> np.ndarray:
    """Return the residuals of `fit`. With replicates, they are the distances from cells' means."""
    varied, values = _arranged(runs, factors, response, None)
    if _highest_order(varied, values) < len(varied):
        return np.asarray(fit(runs, factors, response)[0].resid)
    shifted = pd.Series(_shifted(runs[response]))
    cells = shifted.groupby([pd.factorize(runs[factor])[0] for factor in varied])
    return np.asarray(shifted - cells.transform("mean"))


def as_list(columns: str | Sequence[str]) -> list[str]:
    """Return the name of one column, or the names of several, as a list."""
    return [columns] if isinstance(columns, str) else list(columns)


def require_runs(
    runs: pd.DataFrame, factors: Sequence[str], response: str, blocks: str | None = None
) -> None:
    """Refuse runs that lack a column, a level or a block, or whose response is not finite."""
    for column in [*factors, blocks] if blocks else factors:
        if column not in runs or runs[column].isna().any():
            raise InputError(f"the runs need a column {column!r} without gaps")
    if blocks in [*factors, response]:
        raise InputError(f"{blocks!r} holds the blocks, so it cannot be a factor or the response")
    if response not in runs:
        raise InputError(f"the runs need a column {response!r} that holds the response")
    values = pd.to_numeric(runs[response], errors="coerce").to_numpy(float, na_value=np.nan)
    wrong = runs[response][~np.isfinite(values)]
    if len(wrong) > 0:
        raise InputError(
            f"the response {response!r} must be a finite number in every run, "
            f"but in row {wrong.index[0]} it is {wrong.tolist()[0]!r}"
        )


def _arranged(
    runs: pd.DataFrame, factors: Sequence[str], response: str, blocks: str | None
) -> tuple[list[str], np.ndarray]:
    """The factors that vary, and the response as an array.

    The array has an axis for the blocks, one for each of those factors, and one for the runs in
    a cell. Without blocks, all runs are in one block.
    """
    factors = list(dict.fromkeys(as_list(factors)))
    require_runs(runs, factors, response, blocks)
    varied = [factor for factor in factors if runs[factor].nunique() > 1]
    if not varied:
        raise InputError(f"none of the factors {factors} has two levels to compare")
    if blocks and runs[blocks].nunique() < 2:
        raise InputError(f"all runs have the same {blocks}, but a test needs at least 2 blocks")

    positions = [pd.factorize(runs[blocks])[0] if blocks else np.zeros(len(runs), int)]
    positions += [pd.factorize(runs[factor])[0] for factor in varied]
    shape = [int(own.max()) + 1 for own in positions]
    sizes = runs.groupby(positions).size()
    if sizes.nunique() > 1 or len(sizes) < math.prod(shape):
        where = f" in every {blocks}" if blocks else ""
        raise InputError(
            f"anova needs the same number of runs at every combination of levels{where}; for any "
            "other design, use statsmodels' ols and anova_lm, as notebook 05 shows under Figure 2"
        )
    cell_by_cell = np.lexsort(positions[::-1])
    values = _shifted(runs[response])[cell_by_cell].reshape(*shape, -1)
    if _highest_order(varied, values) == 0:
        raise InputError("one factor needs at least 2 replicates to be tested")
    return varied, values


def _shifted(response: pd.Series) -> np.ndarray:
    """The values less the first. If they differ only by rounding, they all become zero."""
    values = response.to_numpy(float)
    constant = np.ptp(values) <= 1e-13 * abs(values[0])
    return np.zeros(len(values)) if constant else values - values[0]


def _highest_order(varied: list[str], values: np.ndarray) -> int:
    """How many factors a term can have. With one run per cell, the last term is the residual."""
    runs_per_cell = values.shape[0] * values.shape[-1]
    return len(varied) - 1 if runs_per_cell == 1 else len(varied)


def _effects(means: np.ndarray, term: tuple[int, ...]) -> np.ndarray:
    """A term's effects in each block: the means at its levels, less what lower terms explain."""
    others = tuple(axis for axis in range(1, means.ndim) if axis not in term)
    effects = means.mean(axis=others, keepdims=True)
    for axis in term:
        effects = effects - effects.mean(axis=axis, keepdims=True)
    return effects


def _epsilon(scatter: np.ndarray, df: int) -> float:
    """The correction of Huynh and Feldt, from how a term's effects scatter between blocks."""
    n = len(scatter)
    variances = np.linalg.svd(scatter.reshape(n, -1), compute_uv=False) ** 2
    if n == 2 or not variances.any():  # nothing to estimate it from, so take the safest value
        return 1 / df
    rough_df = variances.sum() ** 2 / (variances**2).sum()  # that of Greenhouse and Geisser
    corrected_df = (n * rough_df - 2) / max(n - 1 - rough_df, 1e-12)
    return float(np.clip(corrected_df / df, 1 / df, 1))
