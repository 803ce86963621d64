"""Mixtures, competing risks, cured units and proportional hazards, as distributions."""

import pickle

import numpy as np
import oracle
import pytest
from law_cases import user_weibull
from numpy.testing import assert_allclose, assert_array_equal
from oracle import mp
from scipy import special, stats

import scipy_lifedists as ld

W = stats.weibull_min


# Each gives (F, S, f) in mpmath, from the definition.
def weibull(x, c, scale):
    if x <= 0:
        return mp.zero, mp.one, mp.zero
    cdf, sf, pdf = oracle.weibull(x / scale, c)
    return cdf, sf, pdf / scale


def normal(x, loc, scale):
    z = (x - loc) / scale
    return mp.ncdf(z), mp.ncdf(-z), mp.npdf(z) / scale


def lognormal(x, s, scale):
    cdf, sf, pdf = normal(mp.log(x), mp.log(scale), s)
    return cdf, sf, pdf / x


def mixed(share, first, second):
    return tuple(share * a + (1 - share) * b for a, b in zip(first, second, strict=True))


def first_of(one, other):
    return one[0] + one[1] * other[0], one[1] * other[1], one[2] * other[1] + one[1] * other[2]


def cured(share, base):
    return mixed(share, (0, 1, 0), base)


def power(k, base):
    log_sf = mp.log1p(-base[0]) if base[0] < 0.5 else mp.log(base[1])
    return -mp.expm1(k * log_sf), mp.exp(k * log_sf), k * base[2] * mp.exp((k - 1) * log_sf)


WIDE = [1e-200, 1e-9, 0.3, 5, 80, 101, 900, 1e4, 1e7]
CASES = {
    "two Weibulls": (
        ld.mixture(W, W)(0.3, 0.8, 10, 12, 100),
        lambda x, p, *a: mixed(p, weibull(x, *a[:2]), weibull(x, *a[2:])),
        WIDE,
    ),
    "a rare long tail": (
        ld.mixture(stats.lognorm, W)(1e-9, 1.5, 1e3, 2, 3),
        lambda x, p, *a: mixed(p, lognormal(x, *a[:2]), weibull(x, *a[2:])),
        [1e-100, *WIDE[1:], 1e40],
    ),
    "equal parts": (
        ld.mixture(W, W)(0.3, 3, 1, 3, 1),
        lambda x, p, *a: weibull(x, *a[:2]),
        [1e-50, 1, 1e4, 1e7],
    ),
    "unlike supports": (
        ld.mixture(stats.norm, W)(0.4, 1, 2, 1.5, 6),
        lambda x, p, *a: mixed(p, normal(x, *a[:2]), weibull(x, *a[2:])),
        [-60, -1, 1e-3, 3, 40, 1e4],
    ),
    "three parts": (
        ld.mixture(stats.expon, W, stats.lognorm)(0.2, 0.5, 1, 3, 90, 0.2, 800),
        lambda x, p, q, *a: mixed(
            p, weibull(x, 1, a[0]), mixed(q / (1 - p), weibull(x, *a[1:3]), lognormal(x, *a[3:]))
        ),
        WIDE,
    ),
    "a bathtub": (
        ld.competing_risks(W, W)(0.7, 60, 8, 85),
        lambda x, *a: first_of(weibull(x, *a[:2]), weibull(x, *a[2:])),
        WIDE[:-1],
    ),
    "risks of unlike supports": (
        ld.competing_risks(stats.lognorm, stats.norm)(1, 50, 90, 10),
        lambda x, *a: first_of(lognormal(x, *a[:2]) if x > 0 else (0, 1, 0), normal(x, *a[2:])),
        [-200, 1e-3, 5, 80, 300, 1e4],
    ),
    "cured": (
        ld.cure_family(W)(0.4, 1.5),
        lambda x, share, c: cured(share, weibull(x, c, 1)),
        [1e-150, 1e-5, 0.5, 3],
    ),
    "few cured": (
        ld.cure_family(stats.lognorm)(1e-250, 0.5),
        lambda x, share, s: cured(share, lognormal(x, s, 1)),
        [1e-5, 1, 30, 1e7],
    ),
    "none cured": (ld.cure_family(W)(0, 2), lambda x, _, c: weibull(x, c, 1), [1e-9, 1, 30, 1e7]),
    "a cured part": (
        ld.competing_risks(ld.cure_family(W), W)(0.9, 0.5, 1, 3, 100),
        lambda x, share, *a: first_of(cured(share, weibull(x, *a[:2])), weibull(x, *a[2:])),
        WIDE,
    ),
    "proportional hazards": (
        ld.proportional_hazards_family(stats.lognorm)(0.03, 0.5),
        lambda x, k, s: power(k, lognormal(x, s, 1)),
        [1e-7, 0.3, 5, 1e4, 1e40],
    ),
}


@pytest.mark.parametrize(("frozen", "definition", "x"), CASES.values(), ids=CASES)
def test_against_the_definition(frozen, definition, x):
    _, errors = oracle.errors(frozen, definition, np.array(x, dtype=float))
    for method, error in errors.items():
        assert error.max() <= oracle.TOLERANCES[method], (method, error)


@pytest.mark.parametrize("frozen", [case[0] for case in CASES.values()], ids=CASES)
def test_stored_and_opened(frozen):
    assert pickle.loads(pickle.dumps(frozen)).cdf(2.5) == frozen.cdf(2.5)


def test_a_part_whose_survival_has_underflowed_adds_no_hazard():
    assert_allclose(ld.mixture(stats.expon, user_weibull).hazard(900, 0.5, 100, 2, 3), 0.01)


def test_the_shapes():
    assert ld.mixture(W, W).shapes == "p_1, c_1, scale_1, c_2, scale_2"
    assert ld.competing_risks(stats.expon, stats.norm).shapes == "scale_1, loc_2, scale_2"
    assert ld.cure_family(W).shapes == "cured, c"
    assert ld.proportional_hazards_family(stats.mielke).shapes == "k, base_k, s"
    assert ld.mixture(stats.geninvgauss, stats.expon).shapes.startswith("p_1, base_p_1, b_1")


def test_invalid_shapes_and_parts():
    three = ld.mixture(stats.expon, stats.expon, stats.expon)
    assert np.isnan(three.cdf(1, [0.6, -0.1, 0.2], [0.6, 0.5, 0.2], 1, 1, [1, 1, 0])).all()
    assert np.isnan(ld.cure_family(stats.expon).cdf(1, [1, -0.1])).all()
    with pytest.raises(TypeError, match="two or more"):
        ld.mixture([W, W])
    with pytest.raises(TypeError, match="not a frozen distribution"):
        ld.competing_risks(W(2), W)


@pytest.mark.parametrize(
    ("frozen", "density", "final_hazard"),
    [
        (ld.mixture(W, W)(0.25, 1, 5, 2, 1), 0.05, 0.2),
        (ld.mixture(W, W)(0.25, 0.9, 5, 2, 1), np.inf, 0),
        (ld.mixture(W, W)(0, 0.9, 5, 2, 1), 0, np.inf),
        (ld.competing_risks(W, stats.expon)(1, 2, 4), 0.75, 0.75),
        (ld.competing_risks(W, W)(2, 1, 30, 1), 0, np.inf),
        (ld.cure_family(W)(0.25, 1), 0.75, 0),
        (ld.cure_family(W)(0.25, 10), 0, 0),
        (ld.proportional_hazards_family(stats.expon)(3), 3, 3),
    ],
)
def test_the_ends_of_the_support(frozen, density, final_hazard):
    assert_allclose([frozen.pdf(0), *frozen.hazard([0, np.inf])], [density, density, final_hazard])
    assert frozen.pdf(1e300) == 0


def test_a_mixtures_moments_are_its_parts():
    frozen = ld.mixture(stats.norm, stats.gamma)(0.25, -3, 2, 4, 5)
    mean = 0.25 * -3 + 0.75 * 20
    assert_allclose(frozen.stats(), [mean, 0.25 * (9 + 4) + 0.75 * (400 + 100) - mean**2], 1e-11)
    rare = ld.mixture(W, stats.fisk)
    assert_allclose(rare.mean(1e-100, 2, 1e120, 2, 1), 1e20 * special.gamma(1.5), 1e-12)
    assert_array_equal(rare.stats(1 - 1e-15, 0.1, 1, 1.5, 1)[1], np.inf)
    assert_allclose(rare.stats(1, 1, 3, 0.5, 1), [3, 9], 1e-11)


def test_risks_together_have_a_mean_that_neither_has_alone():
    assert_allclose(ld.competing_risks(stats.lomax, stats.lomax).mean(0.8, 2, 0.7, 2), 4, 1e-9)


def test_cured_units_never_fail():
    life = ld.cure_family(W)(0.6, 2, scale=100)
    assert_allclose(life.sf([1e3, 1e300]), 0.6, 1e-15)
    assert_allclose(life.ppf([0.1, 0.4, 0.5]), [100 * np.log(4 / 3) ** 0.5, np.inf, np.inf])
    assert_array_equal([*life.stats(), life.moment(3), life.expect(), life.isf(0.6)], np.inf)
    assert np.isnan(life.entropy())
    assert_allclose(life.expect(ub=1e4, conditional=True), 100 * special.gamma(1.5), 1e-9)
    draws = life.rvs(4000, random_state=0)
    assert stats.binomtest(np.isinf(draws).sum(), 4000, 0.6).pvalue > 0.01
    assert stats.kstest(draws[draws < np.inf], W(2, scale=100).cdf).pvalue > 0.01


def test_what_is_made_from_a_cure_law_keeps_its_cured_units():
    cure = ld.cure_family(stats.expon)
    life = cure(0.25)
    assert_allclose(ld.mgf(life, [-1, 0.1]), [0.75 / 2, np.inf], 1e-9)
    left = ld.residual_life(life, np.log(3))
    assert_allclose([left.sf(1e9), left.ppf(0.25), left.mean()], [0.5, np.log(2), np.inf])
    for frozen, share in [
        (ld.order_statistic(life, 1, 2), 1 / 16),
        (ld.proportional_hazards_family(cure)(0.5, 0.25), 0.5),
        (ld.mixture(cure, stats.expon)(0.4, 0.25, 1, 1), 0.1),
        (ld.competing_risks(cure, cure)(0.5, 1, 0.4, 2), 0.2),
    ]:
        assert_allclose(frozen.sf([1e9, frozen.isf(1.1 * share)]), [share, 1.1 * share])
        assert_array_equal([frozen.isf(0.9 * share), frozen.mean()], np.inf)


def test_draws_follow_the_law():
    for name in ("two Weibulls", "a bathtub"):
        frozen = CASES[name][0]
        assert stats.kstest(frozen.rvs(2000, random_state=1), frozen.cdf).pvalue > 0.01
