"""What the plots of a regression draw."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from support import boundaries_expected, load

import scipy_lifedists as ld

pytest.importorskip("matplotlib")

CAPACITORS, LARYNX = load("capacitors"), load("larynx_cancer")
MODEL = ld.regress(stats.weibull_min, CAPACITORS, CAPACITORS)


def line(ax, label):
    (found,) = [one for one in ax.lines if one.get_label() == label]
    return found.get_data()


def test_each_group_has_its_fitted_line():
    ax = MODEL.plot("probability")
    assert len(ax.get_legend().get_texts()) == 8
    ages, failed = line(ax, "temperature 180, voltage 250")
    assert_allclose(failed, MODEL.given([180, 250]).cdf(ages))
    ages, failed = line(MODEL.plot("probability", by="voltage"), "voltage 250")
    assert_allclose(failed, np.mean([MODEL.given([t, 250]).cdf(ages) for t in (170, 180)], axis=0))


def test_life_reaches_the_conditions_of_use():
    in_use = {"values": 150, "others": {"temperature": 150}}
    ax = MODEL.plot("life", covariate="voltage", at=0.1, method="wald", **in_use)
    assert_allclose(np.array(line(ax, "fitted B10 life"))[:, 0], [150, 1581.2805], rtol=1e-6)
    corners = ax.collections[0].get_paths()[0].vertices
    assert_allclose(np.unique(corners[corners[:, 0] == 150, 1]), [763.5798, 3274.6390], rtol=1e-6)
    failed = CAPACITORS[CAPACITORS["event"] == 1]
    adjusted = failed["time"] * np.exp(0.028904662687 * (failed["temperature"] - 150))
    assert_allclose(line(ax, "failed")[1], adjusted, rtol=1e-6)


def test_residuals_against_their_own_cumulative_hazard():
    model = ld.regress(stats.lognorm, LARYNX["time"], LARYNX["age"] + np.arange(90) / 100)
    residuals, hazard = line(model.plot("residuals"), "failures, Kaplan-Meier")
    assert_allclose(residuals, np.sort(model.residuals()))
    assert_allclose(hazard, -np.log1p(-(np.arange(90) + 0.5) / 90))
    assert len(model.plot("probability").get_legend().get_texts()) == 3


@boundaries_expected
def test_a_group_without_a_failure_is_drawn_and_headings_stay_text():
    table = LARYNX.assign(event=LARYNX["event"] * (LARYNX["stage"] != 1))
    covariates = {"_$x^$": LARYNX["stage"].map("$_{}^$".format)}
    probability, life, _ = ld.regress(stats.weibull_min, table, covariates).plot()
    probability.figure.canvas.draw()
    assert probability.get_legend().get_texts()[0].get_text().endswith("(no failure)")
    assert life.get_ylim()[1] < 20


def test_mistakes_are_named():
    with pytest.raises(TypeError, match="no option 'by'"):
        MODEL.plot("life", by="voltage")
    with pytest.raises(ValueError, match="no covariate 'volts'"):
        MODEL.plot("life", covariate="volts")
    with pytest.raises(ValueError, match=r"call plot\(\) of each result"):
        ld.plot_comparison(ld.compare(CAPACITORS, ["expon"], covariates=CAPACITORS))


def test_the_probability_plot_reaches_a_line_at_the_conditions_of_use():
    ax = MODEL.plot("probability", lines_at={"temperature": 150, "voltage": 150})
    ages, failed = line(ax, "at temperature 150, voltage 150")
    # The B10 life and the coefficient are R's survreg's.
    assert np.interp(0.1, failed, ages) == pytest.approx(1581.2805, rel=1e-4)
    assert failed[-1] == pytest.approx(0.5) and ax.get_xlim()[1] == pytest.approx(ages[-1])
    assert "voltage = -0.0059108" in ax.texts[0].get_text()
