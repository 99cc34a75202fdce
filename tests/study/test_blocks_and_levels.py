"""Made-up runs with a planted best level, against statsmodels, shuffled and renamed."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.stats.anova import AnovaRM, anova_lm

import ffss
from ffss import plots, study

PLANTED = pytest.mark.parametrize("levels, best", [(2, 0), (3, 0), (3, 1), (4, 3), (3, None)])
BLOCKS = pytest.mark.parametrize("blocks", [None, "shop"])


def made_up(levels, best, seed=0, shops=6):
    """Runs in which one level of a is better by 5, and each shop has effects of its own."""
    rng = np.random.default_rng([seed, levels])
    rows = product(range(shops), range(levels), range(2), range(2))
    runs = pd.DataFrame(rows, columns=["shop", "a", "b", "replicate"])
    own = rng.normal(0, 0.5, (shops, levels)) + rng.normal(0, 1, (shops, 1))
    gap = own[runs["shop"], runs["a"]] - 5 * (runs["a"] == best) + rng.normal(0, 1, len(runs))
    return runs.assign(gap=gap)


def disguised(runs, seed):
    """The same runs in another order, and the new names of a's levels, of mixed kinds."""
    rng = np.random.default_rng(seed)
    names = dict(enumerate(rng.permutation(np.array([0.5, "default", 200, "_z"], object))))
    renamed = runs.assign(a=runs["a"].map(names), b=-runs["b"], shop=runs["shop"].map(str))
    return renamed.sample(frac=1, random_state=rng), names


@PLANTED
def test_the_anova_is_that_of_statsmodels(levels, best):
    runs = made_up(levels, best)
    ours = ffss.anova(runs, ["a", "b"], "gap")
    theirs = anova_lm(ols("gap ~ C(a) * C(b)", runs).fit())
    assert np.allclose(ours.iloc[:, :5], theirs, equal_nan=True)

    ours = ffss.anova(runs, ["a", "b"], "gap", blocks="shop").drop("residual")
    theirs = AnovaRM(runs, "gap", "shop", ["a", "b"], aggregate_func="mean").fit().anova_table
    assert np.allclose(ours[["F", "df", "error df", "uncorrected p"]].astype(float), theirs)
    assert ours["p"]["b"] == pytest.approx(theirs["Pr > F"]["b"])
    assert (ours["finding"]["a"] == "significant") == (best is not None)


def test_epsilon_follows_the_textbook_formula():
    y = np.random.default_rng(1).normal(0, [1, 1, 2, 6], (9, 4))
    runs = pd.DataFrame(y).rename_axis("shop").reset_index().melt("shop", var_name="a")
    centring = np.eye(4) - 1 / 4
    covariance = centring @ np.cov(y.T) @ centring
    rough = covariance.trace() ** 2 / (3 * (covariance**2).sum())
    epsilon = (9 * 3 * rough - 2) / (3 * (8 - 3 * rough))
    row = ffss.anova(runs, ["a"], blocks="shop").loc["a"]
    assert row["epsilon"] == pytest.approx(epsilon) and epsilon < 0.9
    assert row["p"] == pytest.approx(stats.f.sf(row["F"], 3 * epsilon, 24 * epsilon))


@PLANTED
@BLOCKS
def test_order_and_names_change_no_conclusion(levels, best, blocks):
    for seed in range(3):
        runs = made_up(levels, best, seed)
        other, names = disguised(runs, seed)
        tables = [ffss.anova(own, ["a", "b"], "gap", blocks=blocks) for own in (runs, other)]
        pd.testing.assert_frame_equal(*tables)
        left, also = (study.contenders(own, "a", 0.05, "gap", blocks) for own in (runs, other))
        assert {names[level] for level in left.index} == set(also.index)
        assert best is None or left.index.tolist() == [best]
        one, two = (study.summarise(own, "a", "gap", blocks=blocks) for own in (runs, other))
        assert np.allclose(one, two.reindex([names[level] for level in one.index]))


def test_another_factors_effect_is_no_noise_for_the_contenders():
    runs = made_up(2, 0).eval("value = gap")
    p = ffss.anova(runs, ["a", "b"])["p"]["b"]
    for alpha, kept in (0.99 * p, 2), (1.01 * p, 1):
        assert len(study.contenders(runs, "b", alpha, factors=["a", "b"])) == kept


def test_the_order_of_tied_levels_does_not_decide_who_is_dropped():
    values = {"few": [0, 2], "many": [0, 2] * 20, "worse": [1, 3] * 20}
    for order in ["few", "many", "worse"], ["many", "few", "worse"]:
        runs = pd.DataFrame([(a, v) for a in order for v in values[a]], columns=["a", "value"])
        assert set(study.contenders(runs, "a").index) == {"few", "many"}
    runs = pd.DataFrame({"a": list("xxyy"), "value": [0.1, 0.2, 0.3, 0]})  # equal but for rounding
    assert study.best_levels(runs, ["a"]) == {"a": "x"}


@pytest.mark.parametrize(
    "shops, between_shops",
    [(4, [0, 0, 0]), (4, [3, 3, 3]), (8, [5, 0, 0, 0, 0])],
)
def test_false_alarms_come_at_about_alpha(shops, between_shops):
    """No level is better on average, but on each shop some are, by this standard deviation."""
    rng, levels, trials = np.random.default_rng(0), len(between_shops), 250
    runs = pd.DataFrame(product(range(shops), range(levels), range(3)), columns=["shop", "a", "r"])
    rows = []
    for _ in range(trials):
        own = rng.normal(0, between_shops, (shops, levels))
        runs["value"] = own[runs["shop"], runs["a"]] + rng.normal(0, 1, len(runs))
        rows.append(ffss.anova(runs, ["a"], blocks="shop").loc["a"])
    p = pd.DataFrame(rows)
    for alpha in 0.05, 0.2:
        error = np.sqrt(alpha * (1 - alpha) / trials)
        assert (p["p"] < alpha).mean() == pytest.approx(alpha, abs=2.6 * error)
    if levels == 5:  # where one level alone differs between shops, the correction is needed
        assert (p["uncorrected p"] < 0.05).mean() > 0.09


def test_an_effect_that_is_the_same_in_every_block_has_only_a_sign_test():
    runs = made_up(2, None)
    runs["gap"] = 0.1 * runs["shop"] + 0.3 * runs["a"]
    table = ffss.anova(runs, ["a", "b"], "gap", blocks="shop")
    assert set(table["finding"][:3]) == {"no variation to test against"}
    for shops, left in (5, 2), (6, 1):  # by luck, 5 agree in 1 of 16 studies, and 6 in 1 of 32
        some = runs[runs["shop"] < shops]
        assert len(study.contenders(some, "a", response="gap", blocks="shop")) == left
    table = ffss.anova(runs.assign(gap=0.1 * runs["shop"]), ["a", "b"], "gap", blocks="shop")
    assert set(table["finding"][:3]) == {"constant response"}


def test_plots_and_summaries_agree_with_the_blocked_anova():
    runs = made_up(2, None)
    p = ffss.anova(runs, ["a", "b"], "gap", blocks="shop")["p"]["a"]
    means = runs.pivot_table("gap", "shop", "a")
    assert p == pytest.approx(stats.ttest_rel(means[0], means[1]).pvalue)
    for alpha, kept in (0.99 * p, 2), (1.01 * p, 1):
        assert len(study.contenders(runs, "a", alpha, "gap", "shop")) == kept

    ax = plots.main_effects(runs, ["a"], response="gap", alpha=p, blocks="shop").axes[0]
    lower, upper = sorted(bar[:, 1].tolist() for bar in ax.collections[0].get_segments())
    assert lower[1] == pytest.approx(upper[0])  # at this alpha, the intervals just touch
    ax = plots.compare(runs, "a", response="gap", blocks="shop")
    assert ax.lines[0].get_xdata() == pytest.approx(means[0].to_numpy())
    interval = stats.ttest_1samp(means[0], 0).confidence_interval()
    assert ax.collections[0].get_segments()[0][:, 0] == pytest.approx(interval)
    trend = plots.residuals(runs, ["a", "b"], "gap", "shop").axes[2].lines[0]
    fitted = ols("gap ~ C(a) * C(b) + C(shop)", runs).fit()
    assert trend.get_ydata() == pytest.approx(fitted.resid.to_numpy())
    cells = runs.pivot_table("gap", "b", "a").to_numpy()
    lines = plots.interactions(runs, ["a", "b"], "gap", "shop").axes[0].lines
    assert np.allclose([line.get_ydata() for line in lines], cells)
    heat = plots.heat_map(runs, "b", "a", response="gap", blocks="shop")
    assert np.allclose(heat.images[0].get_array(), cells)


def test_a_plot_joins_only_numbers_and_merges_no_levels():
    long = [f"{'x' * 20}{k}{'x' * 20}" for k in range(3)]
    runs = pd.DataFrame({"a": [0.0, 0.9, 0.15] * 2, "b": long * 2, "value": [7, 3, 8, 9, 5, 6]})
    numbers, names = plots.main_effects(runs, ["a", "b"]).axes
    assert [text.get_text() for text in numbers.get_xticklabels()] == ["0.0", "0.15", "0.9"]
    assert list(numbers.lines[0].get_ydata()) == [8, 7, 4]
    assert [text.get_text() for text in names.get_xticklabels()] == long
    assert [ax.lines[0].get_linestyle() for ax in (numbers, names)] == ["-", "None"]


WITH_ALPHA = [
    lambda runs, alpha=0.05: ffss.anova(runs, ["a"], alpha=alpha),
    lambda runs, alpha=0.05: study.summarise(runs, "a", alpha=alpha),
    lambda runs, alpha=0.05: study.contenders(runs, "a", alpha),
    lambda runs, alpha=0.05: study.standings(runs, "value", alpha),
    lambda runs, alpha=0.05: study.pairwise(runs, "value", alpha),
    lambda runs, alpha=0.05: plots.main_effects(runs, ["a"], alpha=alpha),
    lambda runs, alpha=0.05: plots.compare(runs, "a", alpha=alpha),
]


@pytest.mark.parametrize("alpha", [0, 1, 5, -0.05, np.nan, "0.05"])
def test_a_bad_alpha_is_refused(alpha):
    runs = made_up(2, 0).eval("value = gap").eval("method = a")
    for analysis in [*WITH_ALPHA, lambda runs, alpha: study.replicates_needed(1, 1, alpha)]:
        with pytest.raises(ffss.InputError, match="alpha must"):
            analysis(runs, alpha)


@pytest.mark.parametrize("value", [np.inf, np.nan])
def test_a_response_that_is_not_finite_is_refused(value):
    runs = made_up(2, 0).eval("value = gap").eval("method = a")
    runs.loc[3, "value"] = value
    for analysis in [
        *WITH_ALPHA,
        lambda runs: study.best_levels(runs, ["a"]),
        lambda runs: study.rank_test(runs["value"], runs["gap"]),
        lambda runs: plots.interactions(runs, ["a", "b"]),
        lambda runs: plots.residuals(runs, ["a", "b"]),
        lambda runs: plots.heat_map(runs, "a", "b"),
    ]:
        with pytest.raises(ffss.InputError, match="finite|without a whole schedule"):
            analysis(runs)


@pytest.mark.parametrize(
    "rows, blocks, message",
    [
        ("shop == 0", "shop", "at least 2 blocks"),
        ("shop > 0 or a > 0", "shop", "in every shop"),
        ("shop >= 0", "a", "cannot be a factor"),
        ("shop >= 0", "plant", "need a column 'plant'"),
    ],
)
def test_blocks_that_cannot_work_are_refused(rows, blocks, message):
    with pytest.raises(ffss.InputError, match=message):
        ffss.anova(made_up(3, 0).query(rows), ["a"], "gap", blocks=blocks)


def test_another_factors_effect_does_not_widen_the_bars_of_a_main_effect():
    runs = pd.DataFrame({"a": [2] * 4 + [1] * 4, "b": ["x", "x", "y", "y"] * 2})
    runs["value"] = [1, 3, 101, 103, 0, 4, 100, 104]
    ax = plots.main_effects(runs, ["a", "b"]).axes[0]
    halves = [np.ptp(bar[:, 1]) / 2 for bar in ax.collections[0].get_segments()]
    # By hand: the variances within cells are 8 and 2, with 2 df and 4 runs at each level.
    assert halves == pytest.approx([4.303 * (8 / 4) ** 0.5, 4.303 * (2 / 4) ** 0.5], abs=1e-3)
