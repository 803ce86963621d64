"""The formulas behind scipy's common laws, against their definitions in mpmath."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import scipy_lifedists as ld
from scipy_lifedists._distributions.base import LifeDistribution
from scipy_lifedists._laws.law import Evaluation, Points
from scipy_lifedists._laws.registry import law_of
from scipy_lifedists._numerics import jets

mp = mpmath.mp.clone()
mp.dps = 50


def from_cumhaz(cumhaz, hazard):
    return -mp.expm1(-cumhaz), mp.exp(-cumhaz), hazard * mp.exp(-cumhaz)


def from_score(z, slope):
    return mp.ncdf(z), mp.ncdf(-z), mp.npdf(z) * slope


def gamma(x, a):
    density = mp.exp(a * mp.log(x) - x - mp.loggamma(a))
    if x < a + 4 * mp.sqrt(a) + 4:
        cdf = density / a * mp.hyp1f1(1, a + 1, x, maxterms=10**6)
        return cdf, 1 - cdf, density / x
    # Legendre's continued fraction.
    fraction = mp.mpf(0)
    for n in range(250, 0, -1):
        fraction = n * (n - a) / (x + 2 * n + 1 - a - fraction)
    sf = density / (x + 1 - a - fraction)
    return 1 - sf, sf, density / x


def gengamma(x, a, c):
    below, above, pdf = gamma(x**c, a)
    return *((below, above) if c > 0 else (above, below)), pdf * abs(c) * x ** (c - 1)


def invweibull(x, c):
    sf, cdf, pdf = from_cumhaz(x**-c, c * x ** (-c - 1))
    return cdf, sf, pdf


def scaled(law, scale, x, *shapes):
    cdf, sf, pdf = law(x / scale, *shapes)
    return cdf, sf, pdf / scale


def invgauss(x, mu):
    u, v = (x / mu - 1) / mp.sqrt(x), (x / mu + 1) / mp.sqrt(x)
    with mp.workdps(90):
        reflected = mp.exp(2 / mu) * mp.ncdf(-v)
        return mp.ncdf(u) + reflected, mp.ncdf(-u) - reflected, mp.npdf(u) / x**1.5


def burr(x, c, d):
    sf, cdf, pdf = from_cumhaz(d * mp.log1p(x**-c), c * d / x / (1 + x**c))
    return cdf, sf, pdf


def betaprime(x, a, b):
    pdf = x ** (a - 1) * (1 + x) ** (-a - b) / mp.beta(a, b)
    if x < 1:
        cdf = mp.betainc(a, b, 0, x / (1 + x), regularized=True)
        return cdf, 1 - cdf, pdf
    sf = mp.betainc(b, a, 0, 1 / (1 + x), regularized=True)
    return 1 - sf, sf, pdf


DEFINITIONS = {
    "expon": lambda x: from_cumhaz(x, 1),
    "gompertz": lambda x, c: from_cumhaz(c * mp.expm1(x), c * mp.exp(x)),
    "lomax": lambda x, c: from_cumhaz(c * mp.log1p(x), c / (1 + x)),
    "burr12": lambda x, c, d: from_cumhaz(d * mp.log1p(x**c), c * d / x / (1 + x**-c)),
    "fisk": lambda x, c: from_cumhaz(mp.log1p(x**c), c / x / (1 + x**-c)),
    "lognorm": lambda x, s: from_score(mp.log(x) / s, 1 / (s * x)),
    "fatiguelife": lambda x, c: from_score((x - 1) / mp.sqrt(x) / c, (x + 1) / (2 * c * x**1.5)),
    "invweibull": invweibull,
    "gamma": gamma,
    "gengamma": gengamma,
    "invgamma": lambda x, a: gengamma(x, a, -1),
    "nakagami": lambda x, nu: scaled(gengamma, 1 / mp.sqrt(nu), x, nu, 2),
    "chi": lambda x, df: scaled(gengamma, mp.sqrt(2), x, df / 2, 2),
    "chi2": lambda x, df: scaled(gamma, 2, x, df / 2),
    "halfgennorm": lambda x, beta: gengamma(x, 1 / mp.mpf(beta), beta),
    "invgauss": invgauss,
    "burr": burr,
    "mielke": lambda x, k, s: burr(x, s, k / s),
    "betaprime": betaprime,
}
CASES = [
    *((name, (3.5,)) for name in ("invgamma", "nakagami", "chi", "chi2", "halfgennorm")),
    *(("invgauss", (mu,)) for mu in (1e-4, 0.8, 1e3, 1e12)),
    *(("burr", shapes) for shapes in ((2.0, 3.0), (900.0, 1e-3), (0.5, 1e15))),
    ("mielke", (1.5, 4000.0)),
    ("betaprime", (2.5, 4.0)),
    ("expon", ()),
    *(("gompertz", (c,)) for c in (1e-40, 0.7, 1e20)),
    *(("lomax", (c,)) for c in (0.02, 3.0, 1e20)),
    *(("burr12", shapes) for shapes in ((2.0, 3.0), (900.0, 1e-3), (0.5, 1e15))),
    *((name, (c,)) for name in ("fisk", "lognorm", "invweibull") for c in (0.01, 1.5, 80.0)),
    *(("fatiguelife", (c,)) for c in (0.01, 1.5, 1e6)),
    *(("gamma", (a,)) for a in (1e-12, 3e-3, 0.09, 0.6, 1.0, 7.5, 21.0, 199.0, 201.0, 3e5)),
    *(
        ("gengamma", shapes)
        for shapes in ((0.32, -0.74), (1e-3, -400.0), (1e-3, 900.0), (500, 0.1))
    ),
]
ODDS = np.array([-5000, -300, -30, -4, -0.3, 1, 4, 5.5, 12, 31, 36, 300, 5000.0])


def logs(name, x, *shapes):
    """log f, log F and log S."""
    cdf, sf, pdf = DEFINITIONS[name](mp.mpf(x), *map(mp.mpf, shapes))
    if cdf < 0.5:
        return mp.log(pdf), mp.log(cdf), mp.log1p(-cdf)
    return mp.log(pdf), mp.log1p(-sf), mp.log(sf)


def points(law, shapes, odds):
    x = law.quantile(odds, *np.array(shapes, dtype=float))
    return x[kept := (x > 1e-300) & (x < 1e300)], odds[kept]


@pytest.mark.parametrize(("name", "shapes"), CASES)
@np.errstate(all="ignore")
def test_values_and_quantiles(name, shapes):
    law = law_of(getattr(stats, name))
    x, odds = points(law, shapes, ODDS)
    assert len(x) > 2
    rows = [logs(name, point, *shapes) for point in x]
    log_pdf, log_cdf, log_sf = np.array(rows, dtype=float).T
    at = law.at(x, *np.array(shapes, dtype=float))
    assert_allclose(at.log_pdf, log_pdf, 1e-11, 1e-11)
    assert_allclose(at.log_cdf, log_cdf, 1e-10, 1e-300)
    assert_allclose(at.log_sf, log_sf, 1e-10, 1e-300)
    assert_allclose(at.log_hazard, [float(f - s) for f, _, s in rows], 1e-11, 1e-11)
    assert_allclose([at.log_odds, odds], [log_cdf - log_sf] * 2, 1e-11, 1e-11)


# The incomplete beta function is differenced, so the beta prime's derivatives are not exact.
@pytest.mark.parametrize(("name", "shapes"), [case for case in CASES if case[0] != "betaprime"])
@np.errstate(all="ignore")
def test_derivatives_by_the_first_shape_and_the_scale(name, shapes):
    law, step = law_of(getattr(stats, name)), mp.mpf("1e-10")
    x, _ = points(law, shapes, np.array([-30, -0.3, 4, 31.0]))
    first = [jets.exp(jets.variable(np.zeros((1, 1)), 0)) * shape for shape in shapes[:1]]
    scale = jets.exp(jets.variable(np.zeros((1, 1)), 1))
    at = Evaluation(law, Points(x[None], scale), (*first, *shapes[1:]))
    for column, point in enumerate(x):

        def moved(i, j, point=point):
            shape = [value * mp.exp(i * step) for value in shapes[:1]]
            return np.array(logs(name, point / mp.exp(j * step), *shape, *shapes[1:]))

        f = {(i, j): moved(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1) if i * j >= 0}
        bends = f[1, 0] + f[-1, 0] - 2 * f[0, 0], f[0, 1] + f[0, -1] - 2 * f[0, 0]
        cross = (f[1, 1] + f[-1, -1] - 2 * f[0, 0] - sum(bends)) / 2
        slopes = np.array([f[1, 0] - f[-1, 0], f[0, 1] - f[0, -1]]) / (2 * step)
        exact = np.vstack([slopes, np.array([bends[0], cross, bends[1]]) / step**2]).astype(float)
        for jet, expected in zip((at.log_pdf, at.log_cdf, at.log_sf), exact.T, strict=True):
            parts = [jet.first.get(i, 0.0) for i in (0, 1)]
            parts += [jet.second.get(key, 0.0) for key in ((0, 0), (0, 1), (1, 1))]
            found = [np.broadcast_to(part, (1, len(x)))[0, column] for part in parts]
            assert_allclose(found, expected, 1e-8, 1e-10 * np.abs(expected).max() + 1e-13)


def test_a_huge_gamma_shape_keeps_its_digits():
    a, z = 1e16, np.array([-8.0, -1.0, 0.0, 0.5, 6.0, 30.0])
    x = a + z * 1e8
    # At this shape the cube root is normal to within 1e-16 z ** 3.
    root = [(mp.cbrt(mp.mpf(point) / a) - 1 + 1 / mp.mpf(9 * a)) * 3e8 for point in x]
    frozen = LifeDistribution(law_of(stats.gamma))(a)
    assert_allclose(frozen.logsf(x), [float(mp.log(mp.ncdf(-r))) for r in root], 1e-7)
    log_pdf = [float((mp.mpf(a) - 1) * mp.log(p) - p - mp.loggamma(a)) for p in x]
    assert_allclose(frozen.logpdf(x), log_pdf, 1e-8)
    assert_allclose((frozen.isf(frozen.sf(x[1:])) - a) / 1e8, z[1:], atol=1e-5)


@np.errstate(all="ignore")
def test_the_gamma_shape_may_differ_by_row_or_by_point():
    rng, law = np.random.default_rng(0), law_of(stats.gamma)
    for size in ((6, 1), (6, 5), (5,), (1, 1)):
        a = 10.0 ** rng.uniform(-1.5, 3, size)
        x = rng.gamma(a + np.zeros((6, 5)))
        assert_allclose(law.at(x, a).log_sf, stats.gamma.logsf(x, a), 1e-10)
        assert_allclose(law.at(2.0, a).log_sf, stats.gamma.logsf(2.0, a), 1e-10, 1e-300)


@pytest.mark.parametrize("name", [*DEFINITIONS, "weibull_min"])
@pytest.mark.parametrize("shape", [0.5, 1.0, 3.0])
def test_ends_and_moments_are_scipys(name, shape):
    dist = getattr(stats, name)
    shapes = (shape, 1.0)[: dist.numargs]
    ours = ld.marshall_olkin_family(dist)(1.0, *shapes)
    near, less_near = dist.pdf([1e-40, 1e-20], *shapes)
    at_zero = near if np.isclose(near, less_near, atol=0) else (np.inf if near > less_near else 0.0)
    assert_allclose(ours.pdf([0, np.inf]), [at_zero, 0.0], atol=1e-50)
    assert_allclose(ours.sf([0, np.inf]), [1, 0])
    heavy = name in ("fisk", "lomax", "burr12", "burr", "invweibull", "invgamma") and shape <= 2
    heavy |= name in ("mielke", "betaprime")
    second = np.inf if heavy else dist.moment(2, *shapes)
    exact = law_of(dist).exact_moment(2, *shapes)
    assert_allclose([ours.moment(2), exact or second], second, 1e-7)


def test_gengamma_on_the_fans_where_scipys_cdf_underflows():
    result = ld.fit(stats.gengamma, ld.datasets.load("generator_fans"))
    assert result.status == "converged"
    assert result.loglik == pytest.approx(-134.2057, abs=1e-4)
    assert_allclose(result.params, [0.3214, -0.7426, 0, 2448], 3e-4)
