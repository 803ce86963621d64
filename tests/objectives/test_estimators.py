"""`ld.fit`: each estimator against its definition, and the papers' recomputed results."""

import copy
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from support import METHODS, boundaries_expected, load, loglik, name_of, simplex_maximum

import scipy_lifedists as ld

IML = ld.inverted_modified_lindley


@pytest.mark.parametrize(
    ("dist", "name", "method", "eta", "expected", "digits"),
    [
        (ld.poisson_half_logistic, "carbon_fibre", "mle", 1, [1.200435, 7.259580], 6),
        (ld.quasi_lindley, "weeks_to_failure", "penalized", 1, [1.639232, 0.169270], 6),
        (ld.quasi_lindley, "weeks_to_failure", "penalized", 2.4, [0.861233, 0.182002], 6),
        (ld.nadarajah_haghighi, "twenty_failures", "penalized", 1, [2.555082, 0.145391], 6),
        (ld.nadarajah_haghighi, "twenty_failures", "penalized", 1.2, [2.376105, 0.157674], 6),
        (
            ld.new_log_weibull,
            "bladder_remission",
            "mle",
            1,
            [0.16345, 2.69637, 0.67120, 0.41602],
            5,
        ),
        (ld.new_log_weibull, "repairable_item", "mle", 1, [1.68106, 1.36438, 1.47077, 0.37559], 5),
        (IML, "toy_prices", "mle", 1, [2.153682], 6),
        (IML, "toy_prices", "ls", 1, [2.133753], 6),
        (IML, "toy_prices", "cvm", 1, [2.140409], 6),
        (IML, "repairable_item", "mle", 1, [0.922262], 6),
        (IML, "repairable_item", "ls", 1, [1.019408], 6),
        (IML, "repairable_item", "cvm", 1, [1.019830], 6),
        (IML, "vinyl_chloride", "mle", 1, [0.704007], 6),
        (IML, "vinyl_chloride", "ls", 1, [0.922607], 6),
        (IML, "vinyl_chloride", "cvm", 1, [0.923025], 6),
        (ld.hlmoxg, "disk_failures", "mle", 1, [1.216597, 0.0035518, 0.082105], 6),
    ],
    ids=name_of,
)
def test_recomputed_estimates(dist, name, method, eta, expected, digits):
    result = ld.fit(dist, load(name), method, eta=eta)
    assert result.status == "converged"
    assert_allclose(list(result.published.values()), expected, rtol=0, atol=10.0**-digits)


@pytest.mark.parametrize(
    ("dist", "name", "expected"),
    [
        (ld.mo_weibull, "bladder_remission", -409.498344),
        (stats.exponweib, "bladder_remission", -410.680119),
        (ld.beta_weibull, "bladder_remission", -410.678565),
        (ld.mo_weibull, "repairable_item", -39.496431),
        (stats.exponweib, "repairable_item", -39.613150),
        (ld.beta_weibull, "repairable_item", -39.598415),
        (ld.mo_xgamma, "disk_failures", -136.1935),
        (ld.xgamma, "disk_failures", -138.3190),
        (stats.gamma, "disk_failures", -135.2305),
    ],
    ids=name_of,
)
def test_rivals(dist, name, expected):
    result = ld.fit(dist, load(name))
    assert round(result.loglik, len(str(expected).split(".")[1])) == expected
    assert result.loglik == pytest.approx(loglik(result.frozen, load(name)), abs=1e-8)


def test_the_second_maximum_is_listed():
    result = ld.fit(ld.mo_weibull, load("bladder_remission"))
    assert result.params.tau == pytest.approx(75_000, rel=0.01)
    assert result.other_optima["loglik"].iloc[0] == pytest.approx(-410.092100, abs=1e-6)


@pytest.mark.parametrize(
    ("dist", "name", "limit"),
    [
        (ld.quasi_lindley, "weeks_to_failure", -152.840749),
        (ld.nadarajah_haghighi, "twenty_failures", -31.760355),
    ],
    ids=name_of,
)
def test_a_monotone_likelihood_is_a_boundary(dist, name, limit):
    with pytest.warns(ld.FitWarning, match=r'alpha -> inf.*method="penalized"'):
        result = ld.fit(dist, load(name))
    assert result.status == "boundary"
    assert loglik(result.frozen, load(name)) == pytest.approx(limit, abs=1e-6)


def definition(method, frozen, x):
    n, i, cdf = len(x), np.arange(1, len(x) + 1), frozen.cdf(x)
    if method == "ad":
        return ((2 * i - 1) * (frozen.logcdf(x) + frozen.logsf(x[::-1]))).sum() / n
    if method == "mps":
        spacings = np.diff(cdf, prepend=0, append=1)
        tied = np.append(np.diff(x, prepend=-1) == 0, False)
        return np.log(spacings[~tied]).sum() + frozen.logpdf(x[tied[:-1]]).sum()
    weights = (n + 1) ** 2 * (n + 2) / (i * (n - i + 1)) if method == "wls" else 1
    return -(
        weights * (cdf - ((2 * i - 1) / (2 * n) if method == "cvm" else i / (n + 1))) ** 2
    ).sum()


@pytest.mark.parametrize("method", METHODS[2:])
@pytest.mark.parametrize("dist", [ld.poisson_half_logistic, stats.gamma], ids=name_of)
def test_distance_methods_optimise_their_definitions(dist, method):
    x = np.sort(load("carbon_fibre"))
    best, _ = simplex_maximum(lambda a, s: definition(method, dist(a, scale=s), x), [6, 0.6])
    result = ld.fit(dist, x[::-1], method)
    assert_allclose(result.params[::2], best, rtol=1e-5)
    assert result.loglik == pytest.approx(loglik(result.frozen, x))


def test_distance_methods_are_reachable_from_the_distribution():
    found = IML.fit(load("toy_prices"), floc=0, fscale=1, method="cvm")
    assert found[0] == pytest.approx(2.140409, abs=1e-6)


@pytest.mark.parametrize("method", METHODS[2:])
def test_distance_methods_are_consistent_under_right_censoring(method):
    rng = np.random.default_rng(1)
    life, end = 3 * rng.weibull(2, 20_000), rng.uniform(0, 5, 20_000)
    result = ld.fit(stats.weibull_min, ld.LifeData(np.minimum(life, end), life <= end), method)
    assert_allclose(result.params[::2], [2, 3], rtol=0.03)


@pytest.mark.parametrize("method", METHODS[2:])
@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (ld.LifeData.from_intervals([1, 2, 3], [1, 4, 3]), "interval-censored"),
        (ld.LifeData.from_intervals([0, 2, 3], [1, 2, 3]), "left-censored"),
        (ld.LifeData([2, 3, 4], entry=[1, 0, 0]), "left-truncated"),
    ],
)
def test_what_a_method_cannot_take_is_refused_by_name(method, data, kind):
    with pytest.raises(ValueError, match=f"'{method}' cannot take {kind}"):
        ld.fit(ld.quasi_lindley, data, method)


@pytest.mark.parametrize(
    ("dist", "start"),
    [
        (ld.poisson_half_logistic, [7, 0.8]),
        (ld.mo_xgamma, [2, 20]),
        (ld.mo_weibull, [0.7, 3, 3]),
        (stats.gamma, [6, 0.4]),
        (IML, [2]),
    ],
    ids=name_of,
)
def test_the_penalty_uses_the_information_in_the_published_parameters(dist, start):
    x = load("carbon_fibre")
    x = load("bladder_remission") if dist is ld.mo_weibull else x
    result = ld.fit(dist, x, "penalized", eta=0.8)

    def objective(values):
        frozen = dist(*values[: dist.numargs], 0, *values[dist.numargs :])
        information = ld.fisher_information(frozen, form="published")
        return loglik(frozen, x) + 0.4 * np.linalg.slogdet(information)[1]

    found = np.delete(result.params, dist.numargs)[: len(start)]
    slopes = [
        (objective(found * (1 + h)) - objective(found * (1 - h))) / 2e-5
        for h in 1e-5 * np.eye(len(start))
    ]
    assert_allclose(slopes, 0, atol=1e-4)


def test_a_penalty_that_runs_off_is_not_an_estimate():
    with pytest.warns(ld.FitWarning, match=r"no interior maximum.*tau -> 0.*not an estimate"):
        assert ld.fit(ld.mo_weibull, load("carbon_fibre"), "penalized").status == "boundary"


def test_jeffreys_penalty_of_the_normal_law():
    x = load("carbon_fibre")
    found = ld.fit(stats.norm, x, "penalized").params
    assert_allclose(found, [x.mean(), np.sqrt(x.var() * 100 / 102)], rtol=1e-7)


def test_eta_zero_is_maximum_likelihood():
    x = load("toy_prices")
    assert (
        ld.fit(ld.quasi_lindley, x, "penalized", eta=0).params == ld.fit(ld.quasi_lindley, x).params
    )


@pytest.mark.parametrize("start", [None, {"alpha": 1.0}])
def test_penalized_quasi_lindley_without_an_interior_maximum(start):
    x = load("carbon_fibre")
    with pytest.warns(ld.FitWarning, match=r"no interior maximum.*alpha = 0"):
        result = ld.fit(ld.quasi_lindley, x, "penalized", eta=1.5, start=start)
    assert result.status == "boundary"
    assert result.published == {"alpha": 0, "theta": pytest.approx((200 - 1.5) / x.sum(), rel=1e-7)}


def test_weibull_matches_survreg():
    result = ld.fit(stats.weibull_min, load("generator_fans"))
    assert_allclose(
        [*result.params[::2], result.loglik], [1.058446, 26296.85, -135.152720], rtol=5e-7
    )
    relative_errors = np.sqrt(np.diag(result.cov())) / result.params[::2]
    assert_allclose(relative_errors, [0.253439, 0.465890], atol=1e-6)


def mixed_data():
    rng = np.random.default_rng(2)
    life = 1 + ld.poisson_half_logistic(4).rvs(60, random_state=rng)
    kind = np.arange(60) % 4
    lower = np.select([kind == 1, kind == 2, kind == 3], [life * 0.8, np.floor(life), 0], life)
    upper = np.select([kind == 1, kind == 2, kind == 3], [np.inf, np.ceil(life), life * 1.2], life)
    entry = np.where(kind < 2, 0.5 * lower * rng.random(60), 0)
    return ld.LifeData.from_intervals(lower, upper, entry, rng.integers(0, 4, 60))


@pytest.mark.parametrize(
    "dist", [ld.poisson_half_logistic, stats.weibull_min, stats.gamma], ids=name_of
)
@pytest.mark.parametrize(
    "data",
    [mixed_data(), ld.LifeData.progressive([1.2, 1.9, 2.2, 3.1, 3.3, 4.8], [2, 0, 3, 0, 1, 2])],
)
def test_censoring_truncation_and_counts(dist, data):
    best, value = simplex_maximum(lambda a, s: loglik(dist(a, scale=s), data), [4, 1.5])
    result = ld.fit(dist, data)
    assert result.loglik == pytest.approx(value, abs=1e-8)
    assert_allclose(result.params[::2], best, rtol=1e-4)


def test_an_interval_from_zero_on_the_whole_line():
    x = np.array([-1.0, 0.5, 2.0])
    literal = ld.fit(stats.norm, stats.CensoredData(x, interval=[[0, 1]]))
    assert literal.loglik == pytest.approx(
        loglik(literal.frozen, x) + np.log(np.diff(literal.frozen.cdf([0, 1]))[0])
    )
    left = ld.fit(stats.norm, ld.LifeData.from_intervals([*x, 0], [*x, 1]))
    assert left.loglik == pytest.approx(loglik(left.frozen, x) + left.frozen.logcdf(1))


def test_a_far_tail_interval_does_not_underflow():
    data = ld.LifeData.from_intervals([1.0, 5000], [1.0, 5001], counts=[1e6, 1])
    result = ld.fit(stats.expon, data)
    rate = 1 / result.params.scale
    assert result.loglik == pytest.approx(
        1e6 * (np.log(rate) - rate) - 5000 * rate + np.log(-np.expm1(-rate))
    )
    assert rate == pytest.approx(1e6 / 1_005_000, rel=1e-5)


def test_any_parameter_can_be_fixed_or_freed():
    x = load("repairable_item")
    assert ld.fit(ld.quasi_lindley, x, fixed={"alpha": 0}).params.scale == pytest.approx(
        x.mean() / 2
    )
    assert ld.fit(ld.quasi_lindley, x, fixed={"theta": 1.0}).params.scale == 1
    tied = ld.fit(ld.mo_weibull, x, fixed={"gamma": 0.3})
    _, value = simplex_maximum(
        lambda tau, theta: loglik(
            ld.mo_weibull.from_published(alpha=tau, theta=theta, gamma=0.3), x
        ),
        [1, 1],
    )
    assert (tied.published["gamma"], tied.loglik) == pytest.approx((0.3, value))
    freed = [ld.fit(ld.xgamma, load("toy_prices") * unit, free=("scale",)) for unit in (1, 1e6)]
    assert freed[0].params.gamma == pytest.approx(freed[1].params.gamma, rel=1e-5)
    assert (freed[0].n_params, list(freed[0].published)) == (2, ["gamma", "scale"])


@pytest.mark.parametrize(
    ("dist", "expected"),
    [
        (stats.norm, lambda x: [x.mean(), x.std()]),
        (stats.laplace, lambda x: [np.median(x), np.abs(x - np.median(x)).mean()]),
        (stats.lognorm, lambda x: [np.log(x).std(), 0, stats.gmean(x)]),
        (stats.uniform, lambda x: [0, x.max()]),
        (stats.pareto, lambda x: [1 / np.log(x / x.min()).mean(), 0, x.min()]),
    ],
    ids=name_of,
)
@boundaries_expected
def test_scipy_laws_with_closed_form_estimates(dist, expected):
    x = load("carbon_fibre")[:99]
    result = ld.fit(dist, x)
    assert result.loglik == pytest.approx(loglik(dist(*expected(x)), x), abs=1e-6)
    if dist in (stats.norm, stats.lognorm):
        assert_allclose(result.params, expected(x), rtol=1e-6)
    assert result.status == ("boundary" if dist in (stats.uniform, stats.pareto) else "converged")


def test_a_limit_of_a_scipy_law_is_recognised():
    with pytest.warns(ld.FitWarning, match=r"c -> inf.*exponential"):
        result = ld.fit(stats.lomax, load("carbon_fibre"))
    assert result.loglik == pytest.approx(
        ld.fit(stats.expon, load("carbon_fibre")).loglik, abs=1e-6
    )


def test_a_distribution_with_only_a_density():
    class Rayleigh(stats.rv_continuous):
        def _pdf(self, x):
            return x * np.exp(-x * x / 2)

    x = load("twenty_failures")
    assert ld.fit(Rayleigh(a=0), x).params.scale == pytest.approx(np.sqrt((x * x).mean() / 2))


@boundaries_expected
def test_a_family_on_the_real_line():
    dist = ld.marshall_olkin_family(stats.norm)
    x = dist(5, loc=-3, scale=2).rvs(300, random_state=0)
    result = ld.fit(dist, x)
    assert loglik(result.frozen, x) >= max(loglik(dist(5, -3, 2), x), ld.fit(stats.norm, x).loglik)
    assert dist.fit(x) == pytest.approx(result.params)


def test_criteria():
    result = ld.fit(ld.poisson_half_logistic, load("carbon_fibre"))
    deviance = 2 * 143.120229
    expected = [deviance + 4, deviance + 4 + 12 / 97, deviance + 2 * np.log(100)]
    assert_allclose([result.aic, result.aicc, result.bic], expected, atol=2e-6)


@pytest.mark.parametrize(
    "dist", [ld.mo_weibull, stats.gamma, ld.half_logistic_family(stats.expon)], ids=name_of
)
@boundaries_expected
def test_results_pickle(dist):
    result = ld.fit(dist, load("generator_fans"))
    for restored in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert (repr(restored), restored.message) == (repr(result), result.message)
        assert restored.frozen.sf(1e4) == result.frozen.sf(1e4)
    assert pickle.loads(pickle.dumps(result.params)).scale == result.params.scale


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "bayes"}, "method must be one of"),
        ({"method": "penalized", "eta": -1}, "eta must be"),
        ({"fixed": {"beta": 1}}, "no parameter 'beta'"),
        ({"fixed": {"scale": 0}}, "outside its range"),
        ({"fixed": {"scale": 1}, "free": ["scale"]}, "both fixed and free"),
        ({"fixed": {"scale": 1, "theta": 1}}, "scale twice"),
        ({"start": {"alpha": np.nan}}, "finite number"),
        ({"method": "penalized", "free": ["loc"]}, "cannot estimate loc"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        ld.fit(ld.quasi_lindley, [1, 2, 4], **options)
