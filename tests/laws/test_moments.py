"""Moments, entropy and expectations, at any scale and at extreme shapes."""

import math

import numpy as np
import oracle
import pytest
from law_cases import NAMED
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, special, stats

import scipy_lifedists as ld

scales = pytest.mark.parametrize("scale", [1e-9, 1.0, 1e9])
# The exponential law, by way of quadrature.
exponential = ld.nadarajah_haghighi


@pytest.mark.parametrize("name", [name for name in NAMED if name != "inverted_modified_lindley"])
def test_against_the_integral_of_the_defining_density(name):
    shapes = [oracle.mp.mpf(shape) for shape in NAMED[name]]
    t = np.arange(-34, 7, 0.1)
    with oracle.mp.workdps(30):
        pdf = np.array([float(oracle.LAWS[name](oracle.mp.exp(u), *shapes)[2]) for u in t])
    x = np.exp(t)
    weights = 0.1 * x * pdf
    mean = weights @ x
    var, third, fourth = (weights @ (x - mean) ** k for k in (2, 3, 4))
    frozen = getattr(ld, name)(*NAMED[name], loc=2, scale=3)
    expected = [2 + 3 * mean, 9 * var, third / var**1.5, fourth / var**2 - 3]
    assert_allclose(frozen.stats("mvsk"), expected, 1e-10)
    assert_allclose(frozen.moment(5), weights @ (2 + 3 * x) ** 5, 1e-10)
    assert_allclose(frozen.entropy(), 0.1 * x @ special.entr(pdf) + np.log(3), 1e-10)


def test_the_published_moments_of_hlmoxg():
    found = [ld.hlmoxg.moment(order, 2, 0.7, 1.5) for order in (1, 2, 3, 4)]
    assert_allclose(found, [0.63703379, 0.74243659, 1.20381911, 2.45012264], atol=5e-9, rtol=0)


@scales
@pytest.mark.parametrize("shape", [1e-12, 0.5, 1e12])
def test_mixtures_of_gamma_laws(shape, scale):
    for order in (0, 1, 2, 7):
        first, second, third = (stats.gamma.moment(order, k, scale=scale) for k in (1, 2, 3))
        lindley, xgamma = ((shape * first + other) / (1 + shape) for other in (second, third))
        assert_allclose(ld.quasi_lindley.moment(order, shape, scale=scale), lindley, 1e-13)
        for frozen in (ld.xgamma(shape, scale=scale), ld.mo_xgamma(shape, 1, scale=scale)):
            assert_allclose(frozen.moment(order), xgamma / shape**order, 1e-11)


@pytest.mark.parametrize("theta", [0.007, 0.02, 0.3, 50, 1e5])
def test_very_wide_and_very_narrow_laws(theta):
    mp = oracle.mp
    with mp.workdps(60):
        m1, m2, m3, m4 = (mp.gamma(1 + k / mp.mpf(theta)) for k in (1, 2, 3, 4))
        var = m2 - m1**2
        skew = (m3 - 3 * m1 * m2 + 2 * m1**3) / var**1.5
        kurtosis = (m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / var**2 - 3
    expected = [float(value) for value in (m1, var, skew, kurtosis)]
    entropy = np.euler_gamma * (1 - 1 / theta) - np.log(theta) + 1
    for frozen in (ld.mo_weibull(1, theta), ld.beta_weibull(1, 1, theta)):
        assert_allclose(frozen.stats("mvsk"), expected, 1e-9)
        assert_allclose(frozen.entropy(), entropy, 1e-11)


def test_a_small_scale_brings_a_moment_within_the_range_of_floats():
    expected = np.exp(special.gammaln(201) - 300 * np.log(10))
    assert_allclose(ld.mo_weibull.moment(1, 1, 0.005, scale=1e-300), expected, 1e-10)


@pytest.mark.parametrize("alpha", [1e-4, 0.01, 3, 1e12])
def test_entropy_where_quantiles_overflow(alpha):
    expected = 1 - np.log(alpha) - (1 - 1 / alpha) * np.e * special.exp1(1)
    assert_allclose(ld.nadarajah_haghighi.entropy(alpha), expected, 1e-11)


@pytest.mark.parametrize("a", [1e-4, 0.5, 1e4])
def test_entropy_where_quantiles_underflow(a):
    # For F = (1 - exp(-x)) ** a, the mean is digamma(a + 1) + Euler's constant.
    expected = 1 - 1 / a - np.log(a) + special.digamma(a + 1) + np.euler_gamma
    for frozen in (ld.new_log_weibull(0, a, 1), ld.beta_weibull(a, 1, 1)):
        assert_allclose(frozen.entropy(), expected, 1e-10)


def test_entropy_with_a_zero_of_the_density_at_the_median():
    assert_allclose(
        ld.marshall_olkin_family(stats.dgamma).entropy(1, 2), 1 + np.euler_gamma + np.log(2), 1e-9
    )


@scales
@pytest.mark.parametrize("theta", [1e-9, 2, 1e9])
def test_the_inverted_modified_lindley_has_no_mean(theta, scale):
    frozen = ld.inverted_modified_lindley(theta, scale=scale)
    assert_array_equal(frozen.stats("mvsk"), [np.inf, np.inf, np.nan, np.nan])
    assert [frozen.moment(order) for order in (1, 2, 3, 6)] == [np.inf] * 4
    assert frozen.expect() == frozen.expect(lambda x: x * x) == np.inf
    expected = (1 + 0.25 / (1 + theta)) / theta / scale
    assert_allclose(frozen.expect(lambda x: 1 / x), expected, 1e-11)


@pytest.mark.parametrize(
    ("frozen", "finite"),
    [
        (ld.marshall_olkin_family(stats.lomax)(3, 2.5), 2),
        (ld.marshall_olkin_family(stats.lomax)(3, 3), 2),
        (ld.marshall_olkin_family(stats.foldcauchy)(1, 4.7), 0),
        (ld.marshall_olkin_family(stats.fisk)(1e-90, 3), 2),
        (ld.half_logistic_family(stats.lomax)(0.5, 3), 1),
        (ld.half_logistic_family(ld.inverted_modified_lindley)(3.01, 2), 3),
        (ld.half_logistic_family(ld.inverted_modified_lindley)(3, 2), 2),
        (ld.new_log_family(stats.pareto)(500, 2, 1.5), 1),
        (ld.new_log_family(stats.lognorm)(1, 2, 3), 4),
    ],
)
def test_which_moments_a_heavy_baseline_leaves_finite(frozen, finite):
    moments = np.array([frozen.moment(order) for order in (1, 2, 3, 4)])
    assert np.all(np.isfinite(moments[:finite]) & (moments[:finite] > 0))
    assert np.all(moments[finite:] == np.inf)


def test_heavy_tails_on_either_side():
    assert_allclose(ld.marshall_olkin_family(stats.lomax).mean(1, 1.01), 100, 1e-8)
    cauchy = ld.marshall_olkin_family(stats.cauchy)(2)
    assert_array_equal([cauchy.mean(), cauchy.var(), cauchy.moment(2)], [np.nan, np.nan, np.inf])
    assert ld.half_logistic_family(stats.cauchy).mean(3) == -np.inf


@scales
def test_expect_between_limits(scale):
    frozen = exponential(1, loc=scale, scale=scale)
    limits = {"lb": 2 * scale, "ub": 4 * scale}
    partial = (3 * np.exp(-1) - 5 * np.exp(-3)) * scale
    assert_allclose(frozen.expect(), 2 * scale, 1e-12)
    assert_allclose(frozen.expect(lb=-5 * scale, ub=np.inf), 2 * scale, 1e-12)
    assert_allclose(frozen.expect(**limits), partial, 1e-12)
    assert_allclose(frozen.expect(lb=4 * scale, ub=2 * scale), -partial, 1e-12)
    mass = np.exp(-1) - np.exp(-3)
    assert_allclose(frozen.expect(**limits, conditional=True), partial / mass, 1e-12)
    assert_allclose(frozen.expect(lb=5000 * scale, conditional=True), 5001 * scale, 1e-11)
    assert_allclose(frozen.expect(ub=1.000001 * scale, conditional=True), 1.0000005 * scale, 1e-12)
    assert frozen.expect(ub=0) == 0
    assert np.isnan(frozen.expect(lb=np.nan))


@scales
@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda u: u > 3, math.exp(-3)),
        (lambda u: u > 200, math.exp(-200)),
        (lambda u: 1 if u < 1e-40 else 0, 1e-40),
        (lambda u: 1 < u < 1.01, math.exp(-1) - math.exp(-1.01)),
        (lambda u: max(u - 2, 0), math.exp(-2)),
        (math.floor, 1 / math.expm1(1)),
        (math.log, -np.euler_gamma),
        (lambda u: math.sin(20 * u), 20 / 401),
        (lambda u: math.exp(0.99 * u), 100),
        (lambda u: math.exp(u), np.inf),
        (lambda u: 1 / math.sqrt(u), math.sqrt(math.pi)),
        (lambda u: -1 / u, -np.inf),
    ],
)
def test_expect_of_a_scalar_function(function, expected, scale):
    found = exponential.expect(lambda x: function(x / scale), (1,), scale=scale)
    assert_allclose(found, expected, 1e-9)


def test_expect_where_quantiles_leave_the_floats():
    assert_allclose(exponential.expect(lambda x: x > 1, (1e-4,)), np.exp(1 - 2**1e-4), 1e-11)
    frozen = ld.beta_weibull(0.1, 1, 1)
    by_parts = integrate.quad(lambda q: np.log(-np.log1p(-(q**10)) / q**10), 1e-9, 1)[0] - 10
    assert_allclose(frozen.expect(math.log), by_parts, 1e-9)


def test_expect_passes_on_errors_and_quad_options():
    with pytest.raises(ValueError, match=r"domain|nonnegative"):
        exponential.expect(lambda x: math.sqrt(x - 1), (1,))
    found = exponential.expect(lambda x: np.exp(1j * x), (1,), complex_func=True)
    assert_allclose(found, 1 / (1 - 1j))


def test_a_variance_that_comes_from_beyond_odds_of_1e28():
    # As tau goes to 0, E X ** k tends to tau Gamma(1 + k / theta) zeta(k / theta).
    tau, theta = 1e-28, 0.025
    mean, second = (tau * special.gamma(1 + k / theta) * special.zeta(k / theta) for k in (1, 2))
    frozen = ld.mo_weibull(tau, theta)
    assert_allclose(frozen.stats(), [mean, second - mean**2], 1e-11)
    assert_allclose(frozen.expect(lambda x: (x - mean) ** 2), second - mean**2, 1e-11)
