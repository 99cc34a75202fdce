"""Sentences about statistics, computed so that they hold for any data."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..model.errors import InputError
from ..study.analysis import best_levels, contenders, fit
from ..study.designs import DEFAULTS, SYMBOLS, Design
from ..study.intervals import Interval
from ..study.labels import texts
from .display import listing


def levels(settings: Mapping[str, Any]) -> str:
    """Write settings in the paper's symbols: "P 9, Pc 0.8"."""
    return Design(None).name(settings)


def unusual(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return those parameters and operators of GATS that are not the paper's default ones."""
    return {name: level for name, level in settings.items() if level != DEFAULTS[name]}


def design_table(design: Design) -> pd.DataFrame:
    """List the levels of each setting. A label of the user's has its level beside it.

    Parameters
    ----------
    design
        The design of an experiment.
    """
    rows = []
    for name, own in design.levels.items():
        words = []
        for label, level in zip(texts(own), texts(own.values())):
            words.append(label if level in (label, label.split(" #")[0]) else f"{label} ({level})")
        rows.append([name, listing(words)])
    return pd.DataFrame(rows, columns=["factor", "levels"])


def experiment_in_words(
    runs: pd.DataFrame, design: Design, fixed: Mapping[str, Any], seed: int
) -> str:
    """Say which experiment this is, so that a reader can tell it from any other.

    Parameters
    ----------
    design, fixed, seed
        What made the runs: the design, the settings outside it, and the notebook's seed.
    """
    rows = design_table(design).to_numpy()
    words = {name: f"{SYMBOLS.get(name, name)} {own}" for name, own in rows}
    varied = [words[name] for name in design.factors]
    held = [words[name] for name in words if name not in design.factors]
    held += [levels({name: level}) for name, level in fixed.items()]
    return (
        f"Varied: {'; '.join(varied) or 'nothing'}. Fixed: {', '.join(held) or 'nothing'}. "
        f"With {count(runs['replicate'].nunique(), 'replicate')} and seed {seed}, that is "
        f"{count(len(runs), 'run')}, whose mean T is {runs['value'].mean():,.2f}."
    )


def lowest_in_words(runs: pd.DataFrame, design: Design) -> str:
    """Say which levels an experiment chooses: each factor's level with the lowest mean.

    Parameters
    ----------
    design
        The design that made the runs.
    """
    words = [f"The experiment chooses {design.name(best_levels(runs, list(design.levels)))}."]
    for factor in design.factors:
        table = contenders(runs, factor)
        if table["lowest"].sum() > 1:
            tied = listing(table.index[table["lowest"]])
            words.append(f"For {factor}, {tied} tie for the lowest mean, so we take the first.")
    return " ".join(words)


def p_value(p: float) -> str:
    """Write a p-value so that it never reads as zero."""
    return f"p = {p:.3f}" if p >= 0.001 else "p < 0.001"


def count(number: int, one: str, many: str = "") -> str:
    """Write a number with its noun: "1 run", "3 runs".

    Parameters
    ----------
    one, many
        The noun's singular, and its plural if that is not made with an s.
    """
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def ranking_in_words(standings: pd.DataFrame, pairs: pd.DataFrame) -> str:
    """Say which method leads a race, and which others the tests can tell from it.

    Parameters
    ----------
    standings, pairs
        The tables of `study.standings` and `study.pairwise`.
    """
    leader = pairs["first"].iloc[0]
    against = pairs[pairs["first"] == leader].set_index("second")["finding"]
    if (against == "tie").all():
        return "All methods tie."
    means = standings["mean"]
    level = means.index[np.isclose(means, means[leader], rtol=1e-9, atol=1e-9)]
    sentences = [f"The lowest mean, {means[leader]:,.2f}, belongs to {listing(level)}."]
    open_cases = against.index[against == "cannot tell"].difference(level, sort=False)
    if len(open_cases) > 0:
        sentences += [f"The tests cannot tell {leader} from {listing(open_cases)}."]
    beaten = against.index[against == "better"]
    if len(beaten) > 0:
        sentences += [f"The tests find {leader} better than {listing(beaten)}."]
    return " ".join(sentences)


def change_in_words(change: Interval) -> str:
    """Call a change in T "better", "worse", "a tie" or "too close to call".

    Parameters
    ----------
    change
        The change with its confidence interval, as `study.difference` returns it.
    """
    if change.low == change.high == 0:
        return "a tie"
    if change.high < 0:
        return "better"
    return "worse" if change.low > 0 else "too close to call"


def best_in_words(runs: pd.DataFrame, by: str | list[str], alpha: float) -> str:
    """Say which level has the lowest mean, and which others may be just as good.

    Parameters
    ----------
    by, alpha
        As in `study.contenders`.
    """
    factors = [by] if isinstance(by, str) else by
    table = contenders(runs, factors, alpha).reset_index()
    design = Design({factor: runs[factor].unique() for factor in factors})
    names = pd.Series([design.name(row) for row in table[factors].to_dict("records")])
    lowest, others = names[table["lowest"]], names[~table["lowest"]]
    total, best = runs.groupby(factors, sort=False).ngroups, table["mean"].min()
    kind = f"levels of {by}" if isinstance(by, str) else "cells"
    if total == 1:
        return f"Only {names[0]} was tried."
    if len(lowest) == total:
        return f"The {total} {kind} tie, with a mean of {best:,.2f}."
    if len(lowest) == 1:
        words = f"Of the {total} {kind}, {lowest.iloc[0]} has the lowest mean, {best:,.2f}."
    else:
        words = f"Of the {total} {kind}, {len(lowest)} tie for the lowest mean, {best:,.2f}."
    if others.empty:
        return f"{words} The rest did significantly worse."
    rivals = listing(others) if isinstance(by, str) else count(len(others), "other cell")
    return f"{words} But {rivals} may be just as good."


def choice_in_words(runs: pd.DataFrame, chosen: Mapping[str, Any], alpha: float) -> str:
    """Say how the paper's best levels did in an experiment of ours.

    Parameters
    ----------
    chosen
        The paper's level for each factor.
    alpha
        The significance level.
    """
    words, contrary = [], []
    for factor, level in chosen.items():
        table, name = _may_be_best(runs, factor, list(chosen), alpha), levels({factor: level})
        means = runs.groupby(factor, sort=False)["value"].mean().round(9)
        if means.get(level) == means.max() > means.min():
            contrary.append(SYMBOLS.get(factor, factor))
        if level not in table.index:
            words.append(f"{name} {'did worse' if level in set(runs[factor]) else 'was not tried'}")
        elif table["lowest"][level]:
            has = "has" if table["lowest"].sum() == 1 else "ties for"
            words.append(f"{name} {has} the lowest mean")
        elif means[level] == means.max():
            words.append(f"{name} has the highest mean, though not significantly")
        else:
            words.append(f"{name} is not significantly worse than the level with the lowest mean")
    found = f"Of the published best levels, in our {count(len(runs), 'run')} {'; '.join(words)}."
    if contrary:
        found += f" So for {listing(contrary)}, these runs point the other way."
    return found


def levels_table(runs: pd.DataFrame, factors: Sequence[str], alpha: float) -> pd.DataFrame:
    """List each factor's level with the lowest mean, and all its levels that may be best.

    Parameters
    ----------
    alpha
        As in `study.contenders`.
    """
    rows = {}
    for factor in factors:
        table = _may_be_best(runs, factor, factors, alpha)
        labels = runs[factor].unique()
        names = table.index.map(dict(zip(labels, texts(labels))))
        rows[factor] = [listing(names[table["lowest"]]), listing(names)]
    columns = ["our best level", "may be best"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("factor")


def _may_be_best(
    runs: pd.DataFrame, factor: str, factors: Sequence[str], alpha: float
) -> pd.DataFrame:
    """A factor's contenders, tested against the same noise as in the ANOVA, if there is one."""
    try:
        return contenders(runs, factor, alpha, factors=factors)
    except InputError:  # not a full factorial
        return contenders(runs, factor, alpha)


def significant(table: pd.DataFrame) -> list[str]:
    """Return the terms that an ANOVA table finds significant."""
    return table.index[table["finding"] == "significant"].tolist()


def anova_in_words(table: pd.DataFrame) -> str:
    """Put an ANOVA table into words."""
    terms = table.drop("residual")
    if terms["p"].isna().all():
        return f"Nothing can be tested here: {terms['finding'].iloc[0]}."
    found, largest = significant(table), terms["share"].idxmax()
    return (
        (f"Significant: {listing(found)}. " if found else "No term is significant. ")
        + f"The largest term, {largest}, explains {terms['share'].max():.0%} of the variation "
        f"({p_value(terms['p'][largest])}); {table['share']['residual']:.0%} is left to chance."
    )


def residuals_in_words(runs: pd.DataFrame, factors: Sequence[str], alpha: float) -> str:
    """Test whether an ANOVA's residuals are normal and equally spread, and say what comes out.

    Parameters
    ----------
    alpha
        The significance level.
    """
    from scipy import stats

    residual = fit(runs, factors, "value")[0].resid
    if residual.abs().max() <= 1e-9 * runs["value"].abs().max():
        return "The residuals are all zero, so there is nothing to check."
    tests = {"a normal shape (Shapiro-Wilk": stats.shapiro(residual).pvalue}
    cells = [values for _, values in runs.groupby(list(factors), sort=False)["value"]]
    if len(cells[0]) > 2:  # with fewer, the distances from a cell's median are all alike
        with np.errstate(all="ignore"):
            tests["equal spread (Brown-Forsythe"] = stats.levene(*cells).pvalue
    findings = []
    for what, p in tests.items():
        if not np.isnan(p):
            depart = "depart" if p < alpha else "do not clearly depart"
            findings.append(f"The residuals {depart} from {what}, {p_value(p)}).")
    if any(p < alpha for p in tests.values()):
        findings.append("So read the p-values of the ANOVA as approximate.")
    return " ".join(findings)
