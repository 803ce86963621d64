"""The scaled total time on test."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, special, stats

import scipy_lifedists as ld

pytest.importorskip("matplotlib")


def drawn(dist, data):
    ax = ld.fit(dist, data).plot("ttt")
    return ax, *(line.get_xydata().T for line in ax.lines[:2])


def test_complete_data_give_aarsets_points_and_the_weibulls_closed_form():
    x = np.sort(ld.datasets.load("aarset_devices"))
    _, points, (shares, curve) = drawn(stats.weibull_min, x)
    rank = np.arange(1, 51)
    assert_allclose(points[:, 1:], [rank / 50, (np.cumsum(x) + (50 - rank) * x) / x.sum()])
    shape = stats.weibull_min.fit(x, floc=0)[0]
    assert_allclose(curve[:-1], special.gammainc(1 / shape, -np.log1p(-shares[:-1])), atol=1e-4)
    assert (shares[-1], curve[-1]) == (1, 1)


def test_censored_data_are_scaled_at_the_last_failure():
    ax, points, (shares, curve) = drawn(stats.expon, ld.LifeData([1, 2, 3, 4, 5], [1, 0, 1, 1, 0]))
    # Survival steps from 1 to 4/5, 8/15 and 4/15, at ages 1, 3 and 4.
    spent = np.cumsum([0, 1, 2 * 4 / 5, 8 / 15])
    assert_allclose(points, [[0, 1 / 5, 7 / 15, 11 / 15], spent / spent[-1]])
    assert_allclose(curve, shares / -np.expm1(-4 / 5), atol=1e-5)
    assert ax.get_legend().get_title().get_text() == "scaled at age 4"


def test_time_before_entry_is_not_time_on_test():
    _, points, (shares, curve) = drawn(stats.expon, ld.LifeData([11, 12, 14], entry=[10, 10, 10]))
    assert_allclose(points[1], [0, 3 / 7, 5 / 7, 1])
    assert_allclose(curve, shares, atol=1e-5)


def test_a_law_without_a_mean_is_scaled_at_the_last_failure():
    x = ld.datasets.load("toy_prices")
    _, _, (shares, curve) = drawn(ld.inverted_modified_lindley, x)
    law = ld.inverted_modified_lindley(2.153682)
    part, whole = (integrate.quad(law.sf, 0, age)[0] for age in (law.ppf(shares[50]), x.max()))
    assert curve[50] == pytest.approx(part / whole, rel=1e-4)


def test_negative_ages_are_refused():
    with pytest.raises(ValueError, match="needs positive ages"):
        ld.fit(stats.norm, [-1, 2, 5]).plot("ttt")
