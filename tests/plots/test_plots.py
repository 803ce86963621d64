"""What the plots draw, against numbers worked out independently."""

import sys
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import scipy_lifedists as ld
from scipy_lifedists import plot_comparison, plot_study

matplotlib = pytest.importorskip("matplotlib")
matplotlib.use("agg")
plt = pytest.importorskip("matplotlib.pyplot")

WEIBULL = stats.weibull_min
FIBRE, FANS = ld.datasets.load("carbon_fibre"), ld.datasets.load("generator_fans")
TIMES = 10 * np.random.default_rng(1).weibull(1.6, 200)
FITTED = "fitted weibull_min"


def fit(dist, data, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ld.FitWarning)
        return ld.fit(dist, data, **options)


def line(ax, label):
    (found,) = [item for item in ax.lines if item.get_label().startswith(label)]
    return found.get_xydata().T


def legend(ax):
    return [text.get_text() for text in (ax.get_legend().get_title(), *ax.get_legend().get_texts())]


def bars(ax):
    return ax.patches[0].get_data()[:2]


def band(ax):
    x, y = ax.collections[0].get_paths()[0].vertices.T
    ages = np.unique(x)
    return ages, np.array([[y[x == age].min(), y[x == age].max()] for age in ages])


def fans_estimate():
    return stats.ecdf(stats.CensoredData.right_censored(FANS.lower, np.isinf(FANS.upper)))


def test_survival_shows_kaplan_meier_the_censored_units_and_the_band_of_predict():
    result, reference = fit(WEIBULL, FANS), fans_estimate().sf
    ax = result.plot("survival", level=0.9)
    between = reference.quantiles[:-1] + 1
    assert_allclose(np.interp(between, *line(ax, "Kaplan-Meier")), reference.evaluate(between))
    marks, heights = line(ax, "censored")
    assert_allclose(marks, np.unique(FANS.lower[np.isinf(FANS.upper)]))
    assert_allclose(heights, reference.evaluate(marks))
    ages, curve = line(ax, FITTED)
    assert_allclose(curve, np.exp(-((ages / 26296.8) ** 1.058446)), rtol=1e-4)
    ages, ends = band(ax)
    assert_allclose(ends, result.predict("sf", ages, 0.9)[["lower", "upper"]])


def test_histogram_of_censored_data_has_kaplan_meier_mass():
    heights, edges = bars(fit(WEIBULL, FANS).plot("density"))
    assert_allclose(heights * np.diff(edges), np.diff(fans_estimate().cdf.evaluate(edges)))


def test_histogram_of_complete_data_is_numpys():
    result = fit(WEIBULL, TIMES)
    ax = result.plot("density")
    heights, edges = bars(ax)
    assert_allclose(heights, np.histogram(TIMES, edges, density=True)[0], atol=1e-12)
    ages, density = line(ax, FITTED)
    assert_allclose(density, result.frozen.pdf(ages))


def test_evenly_spread_rounded_data_give_a_level_histogram():
    heights, _ = bars(fit(WEIBULL, np.repeat(np.arange(1, 18), 7)).plot("density"))
    assert_allclose(heights, 1 / 17)


def test_heavy_tails_get_log_axes_that_keep_areas():
    result = fit(stats.lognorm, np.exp(3 * np.random.default_rng(2).normal(size=200)))
    density, survival, _, qq, hazard = result.plot(level=None)
    assert {density.get_xscale(), survival.get_xscale(), qq.get_yscale(), hazard.get_yscale()} == {
        "log"
    }
    heights, edges = bars(density)
    assert heights @ np.diff(np.log10(edges)) == pytest.approx(1)
    ages, curve = line(density, "fitted")
    s, _, scale = result.params
    assert_allclose(curve, stats.norm.pdf(np.log10(ages), np.log10(scale), s / np.log(10)))
    assert result.plot("density", log=False).get_xscale() == "linear"


def test_probability_plots_use_the_middle_of_each_step():
    result, middles = fit(WEIBULL, TIMES), (np.arange(200) + 0.5) / 200
    qq = result.plot("qq")
    assert qq.get_title() == "Q-Q"
    assert_allclose(line(qq, "data"), [result.frozen.ppf(middles), np.sort(TIMES)])
    assert_allclose(line(result.plot("pp"), "data"), [result.frozen.cdf(np.sort(TIMES)), middles])


def test_hazard_bins_are_failures_over_time_at_risk():
    result = fit(WEIBULL, TIMES)
    ax = result.plot("hazard")
    heights, edges = bars(ax)
    failures = np.diff((TIMES[:, None] <= edges).sum(axis=0))
    assert_allclose(heights, failures / np.diff(np.minimum(TIMES[:, None], edges).sum(axis=0)))
    (c, _, scale), (ages, curve) = result.params, line(ax, FITTED)
    assert_allclose(curve, c / scale * (ages / scale) ** (c - 1))


def test_counts_draw_the_same_as_repeated_rows():
    rounded = np.ceil(TIMES)
    values, counts = np.unique(rounded, return_counts=True)
    table = ld.LifeData(np.append(values, 500), counts=np.append(counts, 0))
    rows, tabled = (fit(WEIBULL, data).plot(level=None) for data in (rounded, table))
    assert_allclose(bars(rows[0])[0], bars(tabled[0])[0])
    assert_allclose(line(rows[3], "data"), line(tabled[3], "data"), rtol=1e-5)


def test_delayed_entry_conditions_the_estimate_the_curve_and_the_band():
    data = ld.LifeData([4, 5, 7, 8, 9], events=[1, 1, 0, 1, 1], entry=[2, 2, 3, 4, 6])
    result = fit(stats.expon, data)
    ax = result.plot("survival")
    # Three are at risk at 4, three at 5 and two at 8.
    drawn = np.interp([3, 4.5, 6, 8.5], *line(ax, "Kaplan-Meier"))
    assert_allclose(drawn, [1, 2 / 3, 4 / 9, 2 / 9])
    assert ax.get_ylabel() == "survival, given survival to 2"
    ages, curve = line(ax, "fitted")
    assert_allclose(curve, np.exp(-(ages - 2) / 4), rtol=1e-5)
    ages, ends = band(ax)
    assert_allclose(ends, result.predict("sf", ages - 2)[["lower", "upper"]], rtol=1e-5)


@pytest.mark.parametrize("early", [[2.0], [2.0, 50.0]], ids=["dies out", "halves"])
def test_a_failure_among_the_first_entrants_does_not_sink_the_estimate(early):
    times = np.append(early, 3 + TIMES)
    data = ld.LifeData(times, entry=np.append(np.ones(len(early)), np.full(200, 3.0)))
    ax = fit(WEIBULL, data).plot("survival", level=None)
    assert ax.get_ylabel().endswith("given survival to 3")
    assert np.interp(10, *line(ax, "Kaplan-Meier")) == pytest.approx(np.mean(times[1:] > 10))


def test_turnbull_on_current_status_data_is_isotonic_regression():
    visits = np.linspace(1, 20, 200)
    failed = visits > TIMES
    data = ld.LifeData.from_intervals(np.where(failed, 0, visits), np.where(failed, visits, np.inf))
    ax = fit(WEIBULL, data).plot("survival", level=None)
    expected = 1 - optimize.isotonic_regression(failed.astype(float)).x
    assert_allclose(np.interp(visits, *line(ax, "Turnbull")), expected, atol=3e-3)


def test_inspection_data_have_one_bar_for_each_interval():
    data = ld.LifeData.from_intervals([0, 2, 4, 8], [2, 4, 8, np.inf], counts=[2, 3, 4, 1])
    heights, edges = bars(fit(WEIBULL, data).plot("density"))
    assert_allclose(edges, [0, 2, 4, 8])
    assert_allclose(heights, [0.1, 0.15, 0.1])


AWKWARD = {
    "overlapping intervals": (WEIBULL, ld.LifeData.from_intervals(0.7 * TIMES, 1.2 * TIMES)),
    "truncated intervals": (WEIBULL, ld.LifeData.from_intervals(TIMES, TIMES + 2, TIMES / 3)),
    "one failure": (stats.expon, ld.LifeData([3, 9], [1, 0], counts=[1, 50])),
    "zeros and a heavy tail": (stats.expon, [0, 0, 1, 2, 3, 5, 900]),
    "negative": (stats.norm, TIMES - 10),
    "tiny": (WEIBULL, 1e-9 * TIMES),
}


@pytest.mark.parametrize("case", AWKWARD)
def test_all_five_plots_show_data_of_any_kind(case):
    axes = fit(*AWKWARD[case]).plot()
    assert [ax.get_title() for ax in axes] == ["Density", "Survival", "P-P", "Q-Q", "Hazard"]
    assert bars(axes[0])[0].max() > 0 and bars(axes[4])[0].max() > 0
    points = line(axes[2], "data")
    assert points.size and ((points >= 0) & (points <= 1)).all()


def test_a_large_sample_is_thinned_but_keeps_its_shape_and_extremes():
    times = np.random.default_rng(3).exponential(size=100_000)
    result = fit(stats.expon, times)
    _, survival, _, qq, _ = axes = result.plot(level=None)
    assert max(len(item.get_xdata()) for ax in axes for item in ax.lines) <= 4000
    ages = np.linspace(0, 8, 500)
    drawn = np.interp(ages, *line(survival, "Kaplan-Meier"))
    assert_allclose(drawn, stats.ecdf(times).sf.evaluate(ages), atol=1e-3)
    assert_allclose(line(qq, "data")[1][-50:], np.sort(times)[-50:])
    with pytest.raises(ValueError, match="up to 20,000 rows"):
        result.plot("profile")


def test_a_boundary_fit_is_marked_and_its_band_is_repeatable():
    result = fit(ld.quasi_lindley, ld.datasets.load("weeks_to_failure"))
    one, other = (result.plot("survival", method="bootstrap", rng=1) for _ in range(2))
    assert legend(one)[-2:] == ["fitted quasi_lindley (boundary)", "95% bootstrap band"]
    assert_allclose(band(one)[1], band(other)[1])


def test_a_degenerate_fit_is_drawn_without_a_band_and_has_no_profile():
    result = fit(WEIBULL, [3.0, 3.0, 3.0])
    survival = result.plot()[1]
    assert not survival.collections
    assert "no band" in legend(survival)[0] and "not an estimate" in legend(survival)[-1]
    with pytest.raises(ValueError, match="there is no profile"):
        result.plot("profile")


def test_profile_of_the_weibull_shape_has_its_closed_form():
    result = fit(WEIBULL, FIBRE, method="cvm")
    ax = result.plot("profile", parameter="c", level=0.9, eta=0)
    shapes, heights = line(ax, "likelihood")
    exact = [WEIBULL.logpdf(FIBRE, c, 0, np.mean(FIBRE**c) ** (1 / c)).sum() for c in shapes]
    assert_allclose(heights, exact - np.max(exact), atol=1e-5)
    assert heights[0] < -2 > heights[-1]
    assert line(ax, "90% cutoff")[1][0] == pytest.approx(-2.70554 / 2, abs=1e-5)


def test_profile_shows_a_monotone_likelihood_beside_a_penalized_peak():
    weeks = ld.datasets.load("weeks_to_failure")
    ax = fit(ld.quasi_lindley, weeks).plot("profile")
    assert (ax.get_xlabel(), ax.get_xscale()) == ("alpha", "log")
    _, heights = line(ax, "likelihood: no interior maximum")
    assert (np.diff(heights) > -1e-7).all() and heights[0] < -2 and abs(heights[-1]) < 1e-3
    alphas, heights = line(ax, "penalized, eta = 1")
    peak = fit(ld.quasi_lindley, weeks, method="penalized").params.alpha
    assert alphas[heights.argmax()] == pytest.approx(peak)
    assert heights[0] < -2 > heights[-1]


def test_a_remote_pole_of_the_penalty_does_not_stretch_the_profile():
    low, high = fit(WEIBULL, FANS).plot("profile").get_xlim()
    assert 0.1 < low < 0.6 and 1.7 < high < 10


def test_profile_of_a_lone_parameter_is_its_likelihood():
    scales, heights = line(fit(stats.expon, TIMES).plot("profile"), "likelihood")
    ratio = TIMES.mean() / scales
    assert_allclose(heights, 200 * (np.log(ratio) + 1 - ratio), atol=1e-6)


def test_comparison_draws_the_best_and_keeps_labels_as_text():
    label = r"_cost in $\nonsense{ or $"
    table = ld.compare(FIBRE, {"a": "lognorm", label: "weibull_min", "b": "gamma"})
    _, given = plt.subplots()
    assert plot_comparison(table, top=2, ax=given) is given
    given.figure.canvas.draw()
    assert legend(given)[2:] == [r"1. _cost in \$\nonsense{ or \$, AIC +0.0", "2. b, AIC +3.4"]
    ages, curve = line(given, "2. b")
    assert_allclose(curve, stats.gamma.sf(ages, *stats.gamma.fit(FIBRE, floc=0)), atol=1e-5)


def test_comparison_leaves_out_failed_candidates():
    table = ld.compare(TIMES - 5, ["norm", "weibull_min"])
    assert legend(plot_comparison(table, kind="density"))[1:] == ["data", "1. norm, AIC +0.0"]


def test_study_draws_each_figure_of_each_estimator():
    options = {"replicates": 40, "rng": 1, "eta": [0.5, 1]}
    study = ld.simulate(ld.quasi_lindley(1.5), [80, 20], ["mle", "penalized"], **options)
    axes = plot_study(study)
    assert axes.shape == (2, 3)
    rows = study.query("parameter == 'scale' and eta == 0.5").sort_values("n")
    for ax, figure in zip(axes[1], ["bias", "mse", "coverage"], strict=True):
        assert_allclose(line(ax, "penalized, eta = 0.5"), [[20, 80], rows[figure]])
    assert "hollow" in axes[0, 0].figure.legends[0].get_title().get_text()
    (length,) = plot_study(study, kind="length", parameter="scale").flat
    assert_allclose(line(length, "penalized, eta = 0.5"), [[20, 80], rows["length"]])
    (mse,) = plot_study(study, kind="mse", against="eta", parameter="scale").flat
    at_20 = study.query("parameter == 'scale' and n == 20 and method == 'penalized'")
    assert_allclose(line(mse, "penalized, n = 20"), [[0.5, 1], at_20["mse"]])
    with pytest.raises(ValueError, match="needs a study of the penalized"):
        plot_study(study.query("method == 'mle'"), against="eta")
    _, given = plt.subplots(1, 3)
    axes = plot_study(study.assign(coverage=np.nan), ax=given, parameter="alpha")
    assert list(axes[0]) == list(given)
    assert given[2].texts[0].get_text() == "no intervals"


def test_mistakes_are_named():
    result = fit(WEIBULL, FIBRE)
    for options, message in [
        ({"kind": "weibull"}, "kind must be one of"),
        ({"kind": "probability", "paper": "log"}, "paper must be one of"),
        ({"level": 95}, "level must lie between"),
        ({"ax": plt.subplots()[1]}, "ax must be 5"),
        ({"kind": "profile", "parameter": "loc"}, "parameter must be one of 'c', 'scale'"),
        ({"kind": "profile", "eta": -1}, "eta must be"),
    ]:
        with pytest.raises(ValueError, match=message):
            result.plot(**options)
    with pytest.raises(TypeError, match="no option 'bins'"):
        result.plot(bins=3)
    with pytest.raises(ValueError, match="what compare returns"):
        plot_comparison(result)
    with pytest.raises(ValueError, match="what simulate returns"):
        plot_study(result)
    assert len(plt.get_fignums()) == 1


def test_missing_matplotlib_says_how_to_install_it(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "matplotlib", None)
        with pytest.raises(ImportError, match=r"pip install .scipy_lifedists\[plot\]"):
            fit(WEIBULL, FIBRE).plot()
