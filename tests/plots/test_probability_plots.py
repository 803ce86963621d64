"""The probability and cdf plots, and several fits on one axes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import scipy_lifedists as ld

plt = pytest.importorskip("matplotlib.pyplot")

WEIBULL = stats.weibull_min
FIBRE, FANS = ld.datasets.load("carbon_fibre"), ld.datasets.load("generator_fans")


def lines(ax):
    return {line.get_label(): line for line in ax.lines}


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def on_paper(ax, line):
    """A line's points in the coordinates that the eye sees: log10 time, and the paper's scale."""
    return ax.transScale.transform(line.get_xydata()).T


def test_a_weibull_fit_is_straight_on_weibull_paper_with_its_shape_as_slope():
    ax = ld.fit(WEIBULL, FANS).plot("probability")
    x, y = on_paper(ax, lines(ax)["fitted weibull_min"])
    assert_allclose(y, 1.058446 * np.log(10**x / 26296.8), atol=1e-4)
    ticks = [float(label.get_text()) for label in ax.get_yticklabels()]
    assert {1, 10} <= set(ticks)
    assert_allclose(ticks, 100 * ax.get_yticks())


def test_a_lognormal_fit_is_straight_on_lognormal_paper():
    ax = ld.fit(stats.lognorm, FIBRE).plot("probability", paper="lognormal")
    x, y = on_paper(ax, lines(ax)["fitted lognorm"])
    assert_allclose(y, (np.log(10**x) - np.log(FIBRE).mean()) / np.log(FIBRE).std(), atol=1e-4)


def test_plotting_positions_are_adjusted_for_censoring():
    result = ld.fit(ld.xgamma, ld.LifeData([1, 2, 3, 4, 5], [1, 0, 1, 1, 0]))
    ax = result.plot("probability", level=0.9)
    # Survival steps from 1 to 4/5, 8/15 and 4/15.
    expected = [[1, 1 / 10], [3, 1 / 3], [4, 3 / 5]]
    assert_allclose(lines(ax)["failures, Kaplan-Meier"].get_xydata(), expected)
    age, height = ax.collections[0].get_paths()[0].vertices.T
    ends = result.predict("cdf", age.max(), 0.9).iloc[0]
    assert_allclose(np.unique(height[age == age.max()]), [ends["lower"], ends["upper"]])


def test_ages_that_a_log_axis_cannot_show_are_mentioned():
    ax = ld.fit(stats.expon, [0, 1, 2, 5]).plot("probability")
    assert "not shown" in ax.get_legend().get_title().get_text()
    assert_allclose(lines(ax)["failures, Kaplan-Meier"].get_ydata(), [3 / 8, 5 / 8, 7 / 8])
    with pytest.raises(ValueError, match="needs positive ages"):
        ld.fit(stats.norm, [-1, -2, -5]).plot("probability")


def test_cdf_shows_the_fitted_over_the_empirical():
    drawn = lines(ld.fit(stats.expon, FIBRE).plot("cdf"))
    between = np.unique(FIBRE)[:-1] + 1e-3
    steps = np.interp(between, *drawn["Kaplan-Meier"].get_data())
    assert_allclose(steps, stats.ecdf(FIBRE).cdf.evaluate(between))
    ages, curve = drawn["fitted expon"].get_data()
    assert_allclose(curve, 1 - np.exp(-ages / FIBRE.mean()), rtol=1e-5)


@pytest.mark.parametrize("kind", ["cdf", "probability", "density", "qq"])
def test_estimators_share_an_axes_and_its_data(kind):
    ax = None
    for method in ("mle", "ls", "mps"):
        ax = ld.fit(WEIBULL, FIBRE, method).plot(kind, ax=ax, level=None)
    labels = [f"fitted weibull_min by {method}" for method in ("mle", "ls", "mps")]
    assert [label for label in legend(ax) if "fitted" in label] == labels
    assert len(legend(ax)) == 4
    assert len({lines(ax)[label].get_color() for label in labels}) == 3


def test_groups_keep_their_own_points_and_all_stay_in_view():
    ax = ld.fit(WEIBULL, FIBRE).plot("probability", label="_old")
    ld.fit(WEIBULL, 100 * FIBRE[:9]).plot("probability", ax=ax, label="new", method="wald")
    assert [label.strip() for label in legend(ax)] == ["_old", "new", "95% wald band"]
    assert [line.get_color() for line in ax.lines] == ["C0", "C0", "C1", "C1"]
    assert ax.get_xlim()[0] < FIBRE.min() and ax.get_xlim()[1] > 100 * FIBRE[:9].max()
    assert ax.get_ylim()[0] < 0.005


def test_axes_carry_the_heading_as_plain_text(tmp_path):
    (tmp_path / "costs.csv").write_text("cost $\\oops{ in $\n1\n2\n4\n")
    result = ld.fit(WEIBULL, ld.read(tmp_path / "costs.csv"))
    ax = result.plot("probability")
    ax.figure.canvas.draw()
    assert ax.get_xlabel() == r"cost \$\oops{ in \$"
    assert result.plot("qq").get_ylabel() == r"observed cost \$\oops{ in \$"


def test_a_heading_that_the_font_cannot_draw_gives_way(tmp_path):
    for heading, label in [("\u6642\u9593", "time"), ("dur\xe9e", "dur\xe9e")]:
        (tmp_path / "data.csv").write_text(f"{heading}\n1\n2\n4\n", encoding="utf-8")
        result = ld.fit(stats.expon, ld.read(tmp_path / "data.csv"))
        assert result.plot("cdf", level=None).get_xlabel() == label
