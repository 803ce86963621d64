"""The engine: its derivatives, its fast likelihoods, and its search against a slow one."""

from unittest import mock

import numdifftools
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats
from support import UNSCALED, boundaries_expected, loglik, name_of

import scipy_lifedists as ld

LAWS = [
    ld.poisson_half_logistic(-3.0, scale=2),
    ld.poisson_half_logistic(1e-3),
    ld.poisson_half_logistic(400.0),
    ld.quasi_lindley(0.4, scale=3),
    ld.nadarajah_haghighi(0.6, scale=0.5),
    ld.new_log_weibull(2.0, 0.7, 1.4, scale=2),
    ld.new_log_weibull(150.0, 20.0, 1.4),
    ld.inverted_modified_lindley(0.7),
    ld.hlmoxg(2, 0.7, 1.5),
    ld.xgamma(0.3),
    ld.mo_xgamma(0.3, 5),
    ld.mo_weibull(0.2, 1.6, scale=4),
    ld.beta_weibull(1.8, 0.4, 1.1),
]


@pytest.mark.parametrize("frozen", LAWS, ids=name_of)
def test_analytic_hessians_match_numdifftools(frozen):
    q = frozen.ppf([0.05, 0.2, 0.3, 0.5, 0.6, 0.8, 0.95])
    lower, upper = [q[0], q[3], q[6], q[4], 0, q[2]], [q[0], q[3], q[6], np.inf, q[1], q[5]]
    data = ld.LifeData.from_intervals(lower, upper, entry=[0, q[1], 0, q[0], 0, 0])
    point = np.array([*frozen.args, frozen.kwds.get("scale", 1.0)], dtype=float)
    units = np.maximum(np.abs(point), 0.1)

    def function(step):
        *shapes, scale = point + step * units
        return loglik(frozen.dist(*shapes, scale=scale), data)

    steps = numdifftools.MaxStepGenerator(base_step=0.004, num_steps=4)
    expected = -numdifftools.Hessian(function, step=steps)(np.zeros(len(point)))
    found = ld.observed_information(frozen, data, free=["scale"]).to_numpy() * np.outer(
        units, units
    )
    assert_allclose(found, expected, atol=1e-6 * np.abs(expected).max())


@boundaries_expected
@pytest.mark.parametrize("method", ["mle", "penalized"])
@pytest.mark.parametrize(
    "frozen",
    [*LAWS[:5], ld.quasi_lindley(4.0), ld.nadarajah_haghighi(4.0), LAWS[7], LAWS[9]],
    ids=name_of,
)
def test_compact_likelihoods_agree_with_the_general_search(frozen, method, monkeypatch):
    samples = frozen.rvs((12, 30), random_state=4)
    quick, general = with_and_without_hook(
        frozen.dist, lambda: ld.fit_many(frozen.dist, samples, method), monkeypatch
    )
    assert list(quick.status) == list(general.status)
    assert_allclose(quick.loglik, general.loglik, atol=1e-6)
    interior = quick.status == "converged"
    assert_allclose(quick.params[interior], general.params[interior], rtol=1e-4, atol=1e-5)


@boundaries_expected
@pytest.mark.parametrize("frozen", [LAWS[5], LAWS[8]], ids=name_of)
@pytest.mark.parametrize("seed", range(3))
def test_hand_summed_densities_agree_with_the_jets(frozen, seed, monkeypatch):
    x = np.round(frozen.rvs(300, random_state=seed), 2) + 0.01
    values, counts = np.unique(x, return_counts=True)
    data = ld.LifeData(values, counts=counts) if seed else x
    quick, general = with_and_without_hook(
        frozen.dist, lambda: ld.fit(frozen.dist, data), monkeypatch
    )
    assert quick.loglik == pytest.approx(general.loglik, abs=1e-7)
    assert quick.loglik == pytest.approx(loglik(quick.frozen, x), abs=1e-7)
    if quick.status == "converged":
        assert_allclose(quick.params, general.params, rtol=1e-5)


def with_and_without_hook(dist, fit, monkeypatch):
    """A fit that is seen to use the law's hand-summed likelihood, and one that cannot."""
    law = dist._law
    with mock.patch.object(law.fast_likelihood, "sums", wraps=law.fast_likelihood.sums) as sums:
        quick = fit()
        assert sums.called
        sums.reset_mock()
        monkeypatch.setattr(law, "fast_likelihood", None)
        general = fit()
        assert not sums.called
    return quick, general


def slow_search(dist, x, rng):
    """The best point that a quasi-Newton search from random starts finds inside a wide box."""
    k = dist.numargs + (dist not in UNSCALED)

    def cost(v):
        shapes = np.sinh(v[:1]) if dist is ld.poisson_half_logistic else np.exp(v[: dist.numargs])
        scale = np.exp(v[-1]) if k > dist.numargs else 1.0
        with np.errstate(all="ignore"):
            value = dist._logpdf(x / scale, *shapes).sum() - len(x) * np.log(scale)
        return -value if value > -1e9 else 1e9

    # In these two laws a wider box would cut through degenerate ridges.
    box = 2.5 if dist in (ld.new_log_weibull, ld.hlmoxg) else 4.5
    ends = [
        optimize.minimize(cost, rng.normal(0, 1.2, k), method="L-BFGS-B", bounds=[(-box, box)] * k)
        for _ in range(6)
    ]
    return -min(end.fun for end in ends)


@boundaries_expected
@pytest.mark.parametrize("frozen", [LAWS[i] for i in (0, 3, 4, 5, 7, 8, 10, 11)], ids=name_of)
def test_a_slow_many_start_search_finds_nothing_better(frozen):
    rng = np.random.default_rng(5)
    samples = [*frozen.rvs((2, 80), random_state=rng), rng.lognormal(0, 0.8, 80)]
    for x in samples:
        dist = getattr(ld, frozen.dist.name)
        ours, slow = ld.fit(dist, x).loglik, slow_search(dist, x, rng)
        # The slow search must come close enough to be a witness.
        assert slow - 1e-6 <= ours < slow + 2.0


@boundaries_expected
def test_a_noncentral_law_is_searched_where_scipy_can_compute_it():
    true = stats.nct(14, 0.24, scale=3)
    x = true.rvs(30, random_state=1)
    assert ld.fit(stats.nct, x).loglik > true.logpdf(x).sum()


@pytest.mark.filterwarnings("ignore::scipy_lifedists.FitWarning")
@pytest.mark.parametrize(
    ("dist", "sample", "shape"),
    [
        (ld.poisson_half_logistic, [*np.linspace(83, 215, 23), 377, 1396], 4.0),
        (ld.quasi_lindley, [0.33, 0.354, 0.415, 0.436, 1.955, 2.509], 0.0),
        (ld.nadarajah_haghighi, [*np.linspace(0.003, 0.006, 15), *np.linspace(1, 2.4, 25)], 0.27),
    ],
    ids=["an outlier", "two late values", "two clusters"],
)
def test_a_sample_of_two_parts_gets_the_higher_maximum(dist, sample, shape):
    def cost(log_scale):
        return -dist.logpdf(sample, shape, scale=np.exp(log_scale)).sum()

    rival = optimize.minimize_scalar(cost, bounds=(-8, 8))
    assert ld.fit(dist, sample).loglik >= -rival.fun - 1e-9
