"""Our distributions are scipy distributions in every way."""

import copy
import importlib
import pickle
import pydoc

import numpy as np
import pytest
from law_cases import EVERY, NAMED
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats
from scipy.stats.tests import common_tests as common

import scipy_lifedists as ld

every = pytest.mark.parametrize(("dist", "shapes"), EVERY.values(), ids=EVERY)
OF_X = ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "hazard", "cumulative_hazard")


@pytest.fixture(scope="module")
def basic(pytestconfig):
    # That module uses scipy's own markers, which strict mode refuses until they are declared.
    for marker in ("slow", "xslow", "thread_unsafe", "xfail_on_32bit", "parallel_threads_limit"):
        pytestconfig.addinivalue_line("markers", marker)
    return importlib.import_module("scipy.stats.tests.test_continuous_basic")


@every
def test_generic_checks_of_the_functions(dist, shapes, basic):
    for check in (
        basic.check_cdf_ppf,
        basic.check_sf_isf,
        basic.check_cdf_sf,
        basic.check_ppf_isf,
        basic.check_pdf,
        basic.check_pdf_logpdf,
        basic.check_pdf_logpdf_at_endpoints,
        basic.check_cdf_logcdf,
        basic.check_sf_logsf,
        basic.check_ppf_broadcast,
        basic.check_ppf_private,
    ):
        check(dist, shapes, dist.name)
    methods = [dist.pdf, dist.logpdf, dist.cdf, dist.logcdf, dist.logsf]
    common.check_named_args(dist, 0.5, shapes, (0, 1), methods)
    common.check_meth_dtype(dist, shapes, methods)
    for check in (
        common.check_edge_support,
        common.check_ppf_dtype,
        common.check_random_state_property,
        common.check_pickling,
        common.check_freezing,
        basic.check_retrieving_support,
    ):
        check(dist, shapes)
    arguments = [*(np.full((2, 1, 1), s) for s in shapes), np.zeros(3), np.ones((2, 1))]
    common.check_rvs_broadcast(dist, dist.name, arguments, (2, 2, 3), False, "d")


@every
def test_generic_checks_of_the_moments(dist, shapes, basic):
    m, v, s, k = dist.stats(*shapes, moments="mvsk")
    common.check_normalization(dist, shapes, dist.name)
    common.check_moment(dist, shapes, m, v, dist.name)
    common.check_mean_expect(dist, shapes, m, dist.name)
    common.check_var_expect(dist, shapes, m, v, dist.name)
    common.check_skew_expect(dist, shapes, m, v, s, dist.name)
    common.check_kurt_expect(dist, shapes, m, v, k, dist.name)
    common.check_entropy(dist, shapes, dist.name)
    # This one passes a negative scale, whose logarithm scipy itself takes.
    with np.errstate(invalid="ignore"):
        common.check_entropy_vect_scale(dist, shapes)
    basic.check_vecentropy(dist, shapes)
    basic.check_loc_scale(dist, shapes, m, v, dist.name)


@every
def test_values_outside_the_support(dist, shapes):
    frozen = dist(*shapes)
    low, high = frozen.support()
    x = [-np.inf, low - 1, np.inf, np.nan]
    assert_array_equal(frozen.pdf(x), [0, 0, 0, np.nan])
    assert_array_equal(frozen.logpdf(x), [-np.inf, -np.inf, -np.inf, np.nan])
    assert_array_equal(frozen.cdf([*x, low]), [0, 0, 1, np.nan, 0])
    assert_array_equal(frozen.cumulative_hazard([*x, low]), [0, 0, np.inf, np.nan, 0])
    assert_array_equal(frozen.hazard([-np.inf, low - 1, np.nan]), [0, 0, np.nan])
    q = [0, 1, -0.1, 1.1, np.nan]
    assert_array_equal(frozen.ppf(q), [low, high, np.nan, np.nan, np.nan])
    assert_array_equal(frozen.isf(q), [high, low, np.nan, np.nan, np.nan])
    assert frozen.interval(1) == (low, high)


@every
def test_no_nan_anywhere_in_the_range_of_floats(dist, shapes):
    x = np.array([0, 5e-324, 1e-310, 1e-200, 1e-20, 1e20, 1e200, 1.7e308])
    x = np.concatenate([x, -x])
    x = x[x <= dist.support(*shapes)[1]]
    for method in OF_X:
        assert not np.isnan(getattr(dist, method)(x, *shapes)).any(), method
    q = [5e-324, 1e-300, 1 - 1e-16]
    assert not np.isnan([dist.ppf(q, *shapes), dist.isf(q, *shapes)]).any()


@every
def test_types_and_sizes_of_input(dist, shapes):
    whole = [round(shape) or 1 for shape in shapes]
    for name in (*OF_X, "ppf", "isf"):
        method = getattr(dist, name)
        assert method(np.empty((0, 3)), *shapes).shape == (0, 3)
        assert method(0.5, *(np.empty(0) for _ in shapes)).shape == (0,)
        assert isinstance(method(0.5, *shapes), np.float64)
        assert method(np.float32(0.25), *np.float32(shapes)) == method(0.25, *shapes)
        assert method(0.25, *whole) == method(0.25, *map(float, whole))
    assert dist.rvs(*shapes, size=0).shape == (0,)
    assert np.ndim(dist.rvs(*shapes)) == 0
    assert dist.mean(*whole) == dist.mean(*map(float, whole))


@every
def test_invalid_parameters_give_nan(dist, shapes):
    bad = np.nan if dist is ld.poisson_half_logistic else -1.0
    first = [shapes[0], bad, np.nan, np.inf]
    pattern = [False, True, True, True]
    for name in (*OF_X, "ppf", "isf"):
        method = getattr(dist, name)
        assert_array_equal(np.isnan(method(0.5, first, *shapes[1:])), pattern)
        assert np.isnan(method(0.5, *shapes, scale=-1))
    frozen = dist(first, *shapes[1:])
    for value in (frozen.mean(), frozen.moment(2), frozen.entropy()):
        assert_array_equal(np.isnan(value), pattern)
    assert np.isnan(dist.expect(args=(bad, *shapes[1:])))
    with pytest.raises(ValueError, match="Domain error"):
        frozen.rvs()


@every
def test_hazards_follow_loc_and_scale(dist, shapes):
    frozen = dist(*shapes, loc=3, scale=1e-3)
    x = frozen.ppf([0.01, 0.5, 0.99])
    assert_allclose(frozen.hazard(x), frozen.pdf(x) / frozen.sf(x), 1e-12)
    assert_allclose(frozen.cumulative_hazard(x), -np.log(frozen.sf(x)), 1e-12)
    assert_array_equal(frozen.hazard(x), dist.hazard(x, *shapes, 3, 1e-3))


@every
@pytest.mark.parametrize("clone", [copy.deepcopy, lambda d: pickle.loads(pickle.dumps(d))])
def test_copies(dist, shapes, clone):
    expected = dist.hazard(0.5, *shapes, scale=2)
    assert clone(dist).hazard(0.5, *shapes, scale=2) == expected
    assert clone(dist)(*shapes, scale=2).hazard(0.5) == expected
    assert clone(dist(*shapes, scale=2)).hazard(0.5) == expected


@every
def test_samples_in_scipys_tests(dist, shapes):
    frozen = dist(*shapes, scale=1e9)
    sample = frozen.rvs(400, random_state=1)
    assert stats.kstest(sample, frozen.cdf).pvalue > 0.01
    (theory, _), _ = stats.probplot(sample, sparams=shapes, dist=dist)
    assert_allclose(dist.cdf(theory[-1], *shapes), 0.5 ** (1 / 400))
    rng = np.random.default_rng(2)
    result = stats.monte_carlo_test(
        sample, lambda size: frozen.rvs(size, random_state=rng), np.median, n_resamples=19
    )
    assert_allclose(result.null_distribution.mean(), frozen.median(), 0.1)


@every
def test_make_distribution(dist, shapes):
    variable = stats.make_distribution(dist)(
        **dict(zip(dist.shapes.split(", "), shapes, strict=True))
    )
    frozen = dist(*shapes)
    q = np.array([0.1, 0.6])
    x = frozen.ppf(q)
    assert_allclose([variable.icdf(q), variable.iccdf(1 - q)], [x, x], 1e-10)
    assert_allclose([variable.cdf(x), variable.pdf(x)], [q, frozen.pdf(x)], 1e-10)
    assert_allclose([variable.mean(), variable.entropy()], [frozen.mean(), frozen.entropy()], 1e-10)
    assert_allclose(variable.moment(2), frozen.moment(2), 1e-10)
    assert variable.sample((2, 3), rng=1).shape == (2, 3)


@every
def test_stats_fit(dist, shapes):
    sample = dist.rvs(*shapes, size=100, random_state=3)
    bounds = [(shapes[0] / 4, shapes[0] * 4), *((shape, shape) for shape in shapes[1:])]

    def optimizer(objective, bounds, **_):
        return optimize.differential_evolution(objective, bounds, maxiter=2, popsize=5, seed=0)

    result = stats.fit(dist, sample, bounds, optimizer=optimizer)
    assert result.nllf() <= -dist.logpdf(sample, *shapes).sum()


def test_goodness_of_fit():
    sample = ld.datasets.load("carbon_fibre")
    result = stats.goodness_of_fit(
        ld.poisson_half_logistic,
        sample,
        known_params={"loc": 0},
        statistic="ks",
        n_mc_samples=19,
        rng=0,
    )
    assert_allclose(result.statistic, 0.089526, atol=1e-6)
    assert 0 < result.pvalue <= 1


@every
def test_help(dist, shapes):
    text = pydoc.render_doc(dist, renderer=pydoc.plaintext)
    assert f"pdf(x, {dist.shapes}, loc=0, scale=1)" in text
    assert "Notes" in dist.__doc__
    assert "%(" not in dist.__doc__


@pytest.mark.parametrize(
    ("name", "published", "scale"),
    [
        ("poisson_half_logistic", {"alpha": 4, "lam": 7.25}, 0.25),
        ("quasi_lindley", {"alpha": 1.5, "theta": 4}, 0.25),
        ("nadarajah_haghighi", {"alpha": 0.75, "lam": 4}, 0.25),
        ("new_log_weibull", {"alpha": 1.75, "beta": 1.25, "theta": 1.5, "gamma": 8}, 0.25),
        ("inverted_modified_lindley", {"theta": 2.25}, 1),
        ("hlmoxg", {"gamma": 2, "tau": 0.75, "alpha": 1.5}, 1),
        ("xgamma", {"gamma": 0.25}, 1),
        ("mo_xgamma", {"gamma": 0.5, "tau": 5.25}, 1),
        ("mo_weibull", {"alpha": 0.375, "theta": 1.75, "gamma": 2**7}, 2**-4),
        ("beta_weibull", {"alpha": 1.75, "beta": 0.5, "theta": 1.125, "gamma": 2**9}, 2**-8),
    ],
)
def test_from_published(name, published, scale):
    dist = getattr(ld, name)
    expected = dist.hazard(0.1, *NAMED[name], scale=scale)
    assert_allclose(dist.from_published(**published).hazard(0.1), expected, 1e-13)
    repeated = {key: [value, value] for key, value in published.items()}
    assert_allclose(dist.from_published(**repeated).hazard(0.1), [expected] * 2, 1e-13)


def test_from_published_names_the_fault():
    with pytest.raises(TypeError, match="are alpha, theta; got alpha, scale"):
        ld.quasi_lindley.from_published(alpha=1, scale=2)
    with pytest.raises(ValueError, match="theta = 0 is outside its range"):
        ld.quasi_lindley.from_published(alpha=1, theta=0)
    with pytest.raises(ValueError, match="beyond the range of floats"):
        ld.mo_weibull.from_published(alpha=1, theta=0.01, gamma=1e-9)
