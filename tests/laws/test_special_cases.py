"""Where one of our laws becomes a law that scipy has."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import scipy_lifedists as ld

CASES = {
    "half logistic": (ld.poisson_half_logistic(0), stats.halflogistic()),
    "lam to -inf": (ld.poisson_half_logistic(-1e15, scale=5e14), stats.expon()),
    "lam to inf": (ld.poisson_half_logistic(1e20), stats.gumbel_r(np.log(2e20))),
    "quasi Lindley at 0": (ld.quasi_lindley(0), stats.gamma(2)),
    "quasi Lindley to inf": (ld.quasi_lindley(1e15), stats.expon()),
    "Nadarajah-Haghighi at 1": (ld.nadarajah_haghighi(1), stats.expon()),
    "Gompertz": (ld.nadarajah_haghighi(1e15, scale=1e15), stats.gompertz(1)),
    "new log at 0": (ld.new_log_weibull(0, 2.5, 0.7), stats.exponweib(2.5, 0.7)),
    "new log as Weibull": (ld.new_log_weibull(0, 1, 1.7), stats.weibull_min(1.7)),
    "inverse exponential": (ld.inverted_modified_lindley(1e15), stats.invweibull(1, scale=1e15)),
    "xgamma to inf": (ld.xgamma(1e15, scale=1e15), stats.expon()),
    "xgamma to 0": (ld.xgamma(1e-18, scale=1e-18), stats.gamma(3)),
    "Marshall-Olkin at 1": (ld.mo_weibull(1, 2.2), stats.weibull_min(2.2)),
    "Marshall-Olkin at 2": (ld.mo_weibull(2, 1), stats.halflogistic()),
    "log-logistic": (ld.mo_weibull(1e-30, 3, scale=1e10), stats.fisk(3)),
    "mo_xgamma at 1": (ld.mo_xgamma(1e15, 1, scale=1e15), stats.expon()),
    "hlmoxg": (ld.hlmoxg(1e15, 1, 2, scale=2e15), stats.halflogistic()),
    "beta Weibull, b = 1": (ld.beta_weibull(2.5, 1, 0.7), stats.exponweib(2.5, 0.7)),
    "beta Weibull, a = 1": (ld.beta_weibull(1, 8, 3), stats.weibull_min(3, scale=0.5)),
    "generalised gamma": (ld.beta_weibull(2.5, 1e14, 2, scale=1e7), stats.gengamma(2.5, 2)),
}


@pytest.mark.parametrize(("ours", "theirs"), CASES.values(), ids=CASES)
def test_special_case(ours, theirs):
    q = np.array([1e-4, 0.1, 0.5, 0.9, 0.9999])
    x = theirs.ppf(q)
    for method in ("pdf", "cdf", "sf"):
        assert_allclose(getattr(ours, method)(x), getattr(theirs, method)(x), 1e-10)
    assert_allclose(ours.ppf(q), x, 1e-10)
    assert_allclose(ours.entropy(), theirs.entropy(), 1e-7)


def test_the_quasi_lindley_quantile_is_the_lambert_w_formula():
    q, b = np.array([0.1, 0.5, 0.999]), 2.5
    expected = -b - special.lambertw(-b * np.exp(-b) * (1 - q), -1).real
    assert_allclose(ld.quasi_lindley.ppf(q, b - 1), expected, 1e-12)
