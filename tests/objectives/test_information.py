import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats
from support import load, name_of

import scipy_lifedists as ld


def upper(table):
    return table.to_numpy()[np.triu_indices(len(table))]


@pytest.mark.parametrize(
    ("frozen", "expected"),
    [
        (
            ld.quasi_lindley.from_published(alpha=0.15, theta=0.35),
            [0.72338826, 1.85038694, 14.4687339],
        ),
        (
            ld.nadarajah_haghighi.from_published(alpha=0.5, lam=1),
            [10.8985020, 2.13768725, 0.51031185],
        ),
        (ld.inverted_modified_lindley(2), [0.32882368]),
        (
            ld.hlmoxg(2, 0.7, 1.5),
            [0.52002414, -0.64582118, 0.57459783, 0.95782601, -0.71017112, 0.63553602],
        ),
    ],
    ids=name_of,
)
def test_reference_information(frozen, expected):
    assert_allclose(upper(ld.fisher_information(frozen, form="published")), expected, rtol=1e-7)


def test_information_of_the_carbon_fibres():
    x = load("carbon_fibre")
    frozen = ld.fit(ld.poisson_half_logistic, x).frozen
    expected = ld.fisher_information(frozen, 100, "published")
    assert list(expected) == ["alpha", "lam"]
    assert_allclose(upper(expected), [402.60127, -21.702885, 1.827040], rtol=1e-7, atol=5e-7)
    # From 40-digit differences at the 40-digit optimum.
    observed = [402.0001422, -21.36006845, 1.827039722]
    assert_allclose(upper(ld.observed_information(frozen, x, "published")), observed, rtol=1e-7)


def test_observed_information_in_published_parameters_away_from_the_optimum():
    x, point = [0.4, 1.1, 2.7], (0.7, 1.3, 0.2)

    def function(tau, theta, gamma):
        logs = (
            mpmath.log(tau * gamma * theta * mpmath.mpf(t) ** (theta - 1))
            - gamma * t**theta
            - 2 * mpmath.log(1 - (1 - tau) * mpmath.exp(-gamma * t**theta))
            for t in x
        )
        return sum(logs)

    with mpmath.workdps(30):
        unit = np.eye(3, dtype=int)
        expected = [
            [-float(mpmath.diff(function, point, (a + b).tolist())) for a in unit] for b in unit
        ]
    frozen = ld.mo_weibull.from_published(alpha=0.7, theta=1.3, gamma=0.2)
    assert_allclose(ld.observed_information(frozen, x, "published"), expected, rtol=1e-10)


@pytest.mark.parametrize("scale", [1e-9, 1.0, 1e9])
@pytest.mark.parametrize("shape", [0.3, 2.5, 400.0])
def test_scipy_laws_with_known_information(shape, scale):
    cross = 1 / scale
    gamma = [special.polygamma(1, shape), cross, shape / scale**2]
    assert_allclose(upper(ld.fisher_information(stats.gamma(shape, scale=scale))), gamma, rtol=1e-7)
    weibull = [
        ((1 - np.euler_gamma) ** 2 + np.pi**2 / 6) / shape**2,
        -(1 - np.euler_gamma) * cross,
        (shape / scale) ** 2,
    ]
    assert_allclose(
        upper(ld.fisher_information(stats.weibull_min(shape, scale=scale))), weibull, rtol=1e-7
    )
    normal = ld.fisher_information(stats.norm(shape, scale), n=3) * scale**2
    assert_allclose(normal, [[3, 0], [0, 6]], atol=1e-7)


@pytest.mark.parametrize("scale", [1e-9, 1.0, 1e9])
def test_observed_information_of_a_scipy_law(scale):
    x = load("carbon_fibre")
    expected = [100 * special.polygamma(1, 2.5), 100 / scale, (2 * x.sum() - 250) / scale**2]
    found = ld.observed_information(stats.gamma(2.5, scale=scale), x * scale)
    assert_allclose(upper(found), expected, rtol=1e-7)


def test_infinite_information_is_reported():
    assert_allclose(
        ld.fisher_information(ld.quasi_lindley(0), form="published"), [[np.inf, 1], [1, 2]]
    )
    assert ld.fisher_information(stats.expon(), free=["loc"]).loc["loc", "loc"] == np.inf
    assert ld.fisher_information(stats.uniform()).loc["scale", "scale"] == np.inf


def test_singular_information_is_not_repaired():
    # Only the product of the two shapes matters.
    dist = ld.marshall_olkin_family(ld.marshall_olkin_family(stats.weibull_min))
    eigenvalues = np.linalg.eigvalsh(ld.fisher_information(dist(2, 3, 1.5)))
    assert abs(eigenvalues[0]) < 1e-12 * eigenvalues[-1]
    with pytest.warns(ld.FitWarning, match="flat along a ridge"):
        result = ld.fit(dist, load("carbon_fibre"))
    with pytest.raises(ValueError, match="singular"):
        result.cov()


def test_cov_inverts_the_information():
    x = load("repairable_item")
    result = ld.fit(ld.mo_weibull, x)
    for form in ("scipy", "published"):
        expected = np.linalg.inv(ld.fisher_information(result.frozen, 30, form))
        assert_allclose(result.cov("expected", form), expected, rtol=1e-8)
        observed = np.linalg.inv(ld.observed_information(result.frozen, x, form))
        assert_allclose(result.cov(form=form), observed, rtol=1e-4)


def test_the_covariance_of_a_distance_estimator_is_its_own():
    # For a normal mean, the influence is proportional to Phi(sqrt(2) x) - 1/2.
    x = stats.norm.ppf((np.arange(50) + 0.5) / 50)
    result = ld.fit(stats.norm, x, "cvm", fixed={"scale": 1})
    assert 50 * result.cov().iloc[0, 0] == pytest.approx(1.5 * np.arcsin(2 / 3), rel=2e-3)


def test_expected_information_is_refused_under_censoring():
    with pytest.raises(ValueError, match="information='observed'"):
        ld.fit(stats.weibull_min, load("generator_fans")).cov("expected")


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: ld.fisher_information(ld.quasi_lindley), TypeError),
        (lambda: ld.fisher_information(ld.quasi_lindley(-1)), ValueError),
        (lambda: ld.fisher_information(ld.quasi_lindley(1), n=0), ValueError),
        (lambda: ld.fisher_information(ld.quasi_lindley(1), form="paper"), ValueError),
        (lambda: ld.observed_information(stats.uniform(), [0.5, 2]), ValueError),
    ],
)
def test_bad_arguments(call, error):
    with pytest.raises(error):
        call()
