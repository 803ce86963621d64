"""The three generators on every kind of baseline."""

import numpy as np
import oracle
import pytest
from law_cases import user_weibull
from numpy.testing import assert_allclose, assert_array_equal
from oracle import mp
from scipy import stats

import scipy_lifedists as ld

GENERATORS = {
    "new_log": (ld.new_log_family, oracle.new_log, (2.5, 0.75)),
    "marshall_olkin": (ld.marshall_olkin_family, oracle.marshall_olkin, (0.02,)),
    "half_logistic": (ld.half_logistic_family, oracle.half_logistic, (1.5,)),
}
generators = pytest.mark.parametrize(
    ("family", "formula", "own"), GENERATORS.values(), ids=GENERATORS
)


def normal(x):
    with mp.workdps(120):
        return mp.ncdf(x), mp.ncdf(-x), mp.npdf(x)


def gamma_2(x, _):
    return oracle.quasi_lindley(x, 0)


def pareto(x, b):
    return 1 - x**-b, x**-b, b * x ** (-b - 1)


def fisk(x, c):
    return x**c / (1 + x**c), 1 / (1 + x**c), c * x ** (c - 1) / (1 + x**c) ** 2


def genpareto(x, c):
    sf = (1 + c * x) ** (-1 / c)
    return 1 - sf, sf, sf / (1 + c * x)


BASELINES = {
    "ours": (ld.nadarajah_haghighi, oracle.nadarajah_haghighi, (0.5,), [1e-200, 1, 1e7, 1e100]),
    "real line": (stats.norm, normal, (), [-30, -3, 0.5, 8, 100, 1e4, 1e40]),
    "underflowing": (stats.gamma, gamma_2, (2,), [1e-170, 0.1, 30, 720, 5000, 1e8, 1e30]),
    "heavy": (stats.pareto, pareto, (2.5,), [1.001, 2, 1e8, 1e60]),
    "cancelling": (stats.fisk, fisk, (3,), [1e-30, 1, 100, 1e4, 2e5, 1e20]),
    "bounded": (stats.uniform, lambda x: (x, 1 - x, mp.one), (), [1e-200, 0.3, 1 - 1e-12]),
    "moving support": (stats.genpareto, genpareto, (-0.25,), [1e-100, 1, 3.999]),
    "subclass": (user_weibull, oracle.weibull, (2,), [1e-100, 1e-7, 1e-3, 1, 4, 6, 20]),
}


@generators
@pytest.mark.parametrize(("baseline", "law", "shapes", "x"), BASELINES.values(), ids=BASELINES)
def test_against_the_definition(family, formula, own, baseline, law, shapes, x):
    def exact(x, *all_shapes):
        return formula(law(x, *all_shapes[len(own) :]), *all_shapes[: len(own)])

    _, errors = oracle.errors(family(baseline)(*own, *shapes), exact, np.array(x, dtype=float))
    for method, error in errors.items():
        assert error.max() <= oracle.TOLERANCES[method], (method, error)


def assert_same_law(left, right):
    q = np.array([1e-100, 1e-9, 0.2, 0.7])
    x = np.concatenate([[0], right.ppf(q), right.isf(q)])
    for method in ("pdf", "logcdf", "logsf", "hazard"):
        assert_allclose(getattr(left, method)(x), getattr(right, method)(x), 1e-10)
    assert_allclose([left.ppf(q), left.isf(q)], [right.ppf(q), right.isf(q)], 1e-10)
    assert_allclose([*left.stats(), left.entropy()], [*right.stats(), right.entropy()], 1e-10)


@pytest.mark.parametrize("weibull", [stats.weibull_min, user_weibull])
def test_the_named_weibull_laws_are_families(weibull):
    assert_same_law(ld.new_log_family(weibull)(1.7, 1.4, 1.5), ld.new_log_weibull(1.7, 1.4, 1.5))
    assert_same_law(ld.marshall_olkin_family(weibull)(0.3, 1.8), ld.mo_weibull(0.3, 1.8))


class UserXgamma(stats.rv_continuous):
    def _pdf(self, x, g):
        return g**2 / (1 + g) * (1 + g * x**2 / 2) * np.exp(-g * x)

    def _cdf(self, x, g):
        return (g * stats.gamma.cdf(g * x, 1) + stats.gamma.cdf(g * x, 3)) / (1 + g)


@pytest.mark.parametrize("xgamma", [ld.xgamma, UserXgamma(a=0)])
def test_hlmoxg_is_two_generators_in_a_row(xgamma):
    family = ld.half_logistic_family(ld.marshall_olkin_family(xgamma))
    assert_same_law(family(1.5, 0.7, 2), ld.hlmoxg(2, 0.7, 1.5))


class DensityOnly(stats.rv_continuous):
    def _pdf(self, x):
        return x * np.exp(-x)


def test_a_baseline_with_only_a_density():
    frozen = ld.marshall_olkin_family(DensityOnly(a=0))(1)
    x = np.array([1e-5, 1, 10, 40, 500])
    assert_allclose(frozen.logsf(x), stats.gamma.logsf(x, 2), 1e-8)
    assert_allclose(frozen.isf([0.9, 1e-3, 1e-30]), stats.gamma.isf([0.9, 1e-3, 1e-30], 2), 1e-8)
    assert_array_equal(frozen.cdf([1e5, 1e30]), 1)


@pytest.mark.parametrize(
    ("baseline", "shapes"),
    [
        (stats.expon, ()),
        (stats.logistic, ()),
        (stats.anglit, ()),
        (stats.invgauss, (0.15,)),
        (stats.ncf, (27, 27, 0.4)),
        (stats.mielke, (10.4, 4.6)),
        (stats.truncnorm, (-1, 2)),
        (stats.loguniform, (0.01, 1.25)),
        (stats.weibull_max, (2.5,)),
        (stats.rv_histogram(([1, 0, 3], [0, 1, 2, 3])), ()),
    ],
)
def test_neutral_shapes_give_the_baseline_back(baseline, shapes):
    original = baseline(*shapes)
    q = np.array([0, 0.01, 0.4, 0.99])
    x = original.ppf(q)
    for frozen in (
        ld.marshall_olkin_family(baseline)(1, *shapes),
        ld.new_log_family(baseline)(0, 1, *shapes),
    ):
        assert frozen.support() == original.support()
        assert_allclose(frozen.ppf(q), x, 1e-12)
        assert_allclose(frozen.cdf(x), q, 1e-10)
        assert_allclose(frozen.pdf(x[1:]), original.pdf(x[1:]), 1e-11)
    assert_allclose(frozen.stats(), original.stats(), 1e-9, 1e-12)


@pytest.mark.parametrize(
    ("frozen", "densities"),
    [
        (ld.marshall_olkin_family(stats.uniform)(4), [0.25, 4]),
        (ld.marshall_olkin_family(stats.loguniform)(2, 0.01, 0.01 * np.e), [50, 200 / np.e]),
        (ld.half_logistic_family(stats.uniform)(0.9), [0.45, np.inf]),
        (ld.half_logistic_family(stats.beta)(0.5, 1, 2), [0.5, 2]),
        (ld.new_log_family(stats.beta)(0, 2, 0.5, 1), [1, 1]),
        (ld.new_log_family(stats.arcsine)(1, 3), [0, np.inf]),
    ],
)
def test_the_density_at_finite_ends(frozen, densities):
    low, high = frozen.support()
    assert_allclose(frozen.pdf([low, high]), densities, 1e-7)
    assert_allclose(frozen.hazard([low, high]), [densities[0], np.inf], 1e-7)


@pytest.mark.parametrize(
    ("baseline", "shapes", "limit"),
    [
        (stats.expon, (), 3),
        (stats.gamma, (2,), 3),
        (stats.norm, (), np.inf),
        (stats.gompertz, (1,), np.inf),
        (stats.lomax, (9,), 0),
    ],
)
def test_the_hazard_at_infinity(baseline, shapes, limit):
    assert_allclose(ld.half_logistic_family(baseline).hazard(np.inf, 3, *shapes), limit, 1e-9)


class Between(stats.rv_continuous):
    """Uniform up to the ratio of two shapes."""

    def _get_support(self, n, p):
        return 0.0, n / p

    def _pdf(self, x, n, p):
        return p / n

    def _cdf(self, x, n, p):
        return x * p / n


def test_a_support_that_depends_on_the_shapes():
    family = ld.marshall_olkin_family(Between())
    assert_array_equal(family.support(2, [6, 8], 2)[1], [3, 4])
    assert_allclose(family.cdf(3.5, 1, [6, 8], 2), [1, 0.875])
    assert_allclose(family.ppf(0.5, 1, n=[6, 8], p=2), [1.5, 2])
    assert_allclose(family.moment(2, 1, n=6, p=2), 3)


def test_clashing_names_get_a_prefix():
    once = ld.half_logistic_family(ld.quasi_lindley)
    twice = ld.new_log_family(once)
    assert once.shapes == "alpha, base_alpha"
    assert twice.shapes == "alpha, beta, base_base_alpha, base_alpha"
    named = twice.cdf(1, alpha=1, beta=2, base_base_alpha=3, base_alpha=4)
    assert named == twice.cdf(1, 1, 2, 3, 4)
    assert_allclose(named, np.log1p((np.e - 1) * once.cdf(1, 3, 4) ** 2))


def test_the_baseline_still_checks_its_shapes():
    assert np.isnan(ld.marshall_olkin_family(stats.truncnorm).cdf(0, 1, 2, -2))


@generators
def test_unsuitable_baselines(family, formula, own):
    with pytest.raises(TypeError, match="not a discrete distribution"):
        family(stats.poisson)
    with pytest.raises(TypeError, match="not a discrete distribution"):
        family(stats.poisson(3))
    with pytest.raises(TypeError, match="not a frozen distribution: pass gamma itself"):
        family(stats.gamma(2))
    with pytest.raises(TypeError, match="not a frozen distribution: pass xgamma itself"):
        family(ld.xgamma(2))
    with pytest.raises(TypeError, match="rv_continuous"):
        family("gamma")


def test_a_penalized_fit_of_redundant_parameters_names_the_cause():
    # A power of the Weibull's survival function is a change of its scale.
    dist = ld.half_logistic_family(stats.weibull_min)
    x = ld.datasets.load("carbon_fibre")
    with pytest.warns(ld.FitWarning, match="information is singular"):
        assert ld.fit(dist, x, "penalized").status == "failed"
    assert ld.fit(dist, x, "penalized", fixed={"alpha": 1}).status == "converged"
