"""A test in which nothing failed. The expected bounds solve P(no failure) = 1 - level by hand."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import scipy_lifedists as ld

PASSED = ld.LifeData([150_000], events=[0], counts=[12])


def fit(dist, data=PASSED, **options):
    with pytest.warns(ld.FitWarning, match="No unit failed, so there is no estimate"):
        return ld.fit(dist, data, **options)


@pytest.mark.parametrize("level", [0.3, 0.6, 0.9])
@pytest.mark.parametrize("alternative", ["two-sided", "greater"])
def test_the_exponential_mean_has_the_chi_square_bound(level, alternative):
    result = fit(stats.expon)
    assert (result.status, result.degenerate) == ("boundary", True)
    expected = [np.nan, 2 * 12 * 150_000 / stats.chi2.ppf(level, 2), np.inf]
    assert_allclose(result.conf_int(level, alternative=alternative).iloc[0], expected)
    assert_allclose(result.predict("mean", level=level, alternative=alternative).iloc[0], expected)


def test_a_weibull_law_of_known_shape():
    result = pickle.loads(pickle.dumps(fit(stats.weibull_min, fixed={"c": 2})))
    bound = 0.1 ** ((100 / 150) ** 2 / 12)
    assert_allclose(result.predict("sf", 1e5, 0.9).iloc[0], [np.nan, bound, 1])
    assert_allclose(result.predict("cdf", 1e5, 0.9).iloc[0], [np.nan, 0, 1 - bound])
    assert_allclose(result.predict("cdf", 1e5, 0.9, alternative="greater").iloc[0], [np.nan, 0, 1])


@pytest.mark.parametrize(
    ("dist", "fixed"),
    [(ld.xgamma, None), (stats.lognorm, {"s": 0.5}), (stats.norm, {"scale": 1e4})],
)
def test_at_the_tests_age_every_law_gives_the_bound_that_needs_none(dist, fixed):
    lower = fit(dist, fixed=fixed).predict("sf", 150_000, 0.9)["lower"].item()
    assert lower == pytest.approx(0.1 ** (1 / 12))


def test_only_the_time_under_observation_counts():
    data = ld.LifeData([5, 9, 4], [0, 0, 0], entry=[0, 3, 4])
    assert fit(stats.expon, data).conf_int(0.9)["lower"].item() == pytest.approx(11 / np.log(10))


def test_no_figure_poses_as_an_estimate():
    result = fit(stats.expon)
    assert "e+" not in result.summary(0.9) + repr(result)
    assert "781730" in result.summary(0.9)
    for refused in (result.cov, result.gof, lambda: result.conf_int(method="wald")):
        with pytest.raises(ValueError, match="No unit failed"):
            refused()


def test_the_refusal_says_what_to_fix_and_gives_the_bound_that_needs_no_law():
    with pytest.raises(ValueError, match=r'no failure.*fixed=\{"c".*150000.*0\.825404 with 90%'):
        ld.fit(stats.weibull_min, PASSED)


def test_a_parameter_that_cannot_make_failures_unlikely_is_refused():
    with pytest.raises(ValueError, match="one parameter that sets the length of life"):
        ld.fit(stats.weibull_min, PASSED, fixed={"scale": 1e5})
