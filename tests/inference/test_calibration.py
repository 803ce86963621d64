"""Quick, seeded versions of benchmarks/calibration.py. Bounds are three Monte Carlo errors."""

import numpy as np
import pytest
from scipy import stats
from support import boundaries_expected

import scipy_lifedists as ld

REGULAR = ld.poisson_half_logistic(5.0, scale=2)


@pytest.mark.parametrize(
    ("interval", "method", "censoring", "replicates"),
    [
        ("wald", "mle", None, 2000),
        ("wald", "cvm", None, 1500),
        ("wald", "ad", None, 1500),
        ("log-wald", "mle", ("random", stats.uniform(0, 20)), 2000),
        ("profile", "mle", None, 1500),
        ("profile", "mle", ("type1", 7.0), 1000),
    ],
)
def test_intervals_cover(interval, method, censoring, replicates):
    study = ld.simulate(
        REGULAR, 150, method, replicates, interval=interval, censoring=censoring, rng=0
    )
    assert (study["no_interval"] == 0).all()
    assert np.abs(study["coverage"] - 0.95).max() < 3 * np.sqrt(0.95 * 0.05 / replicates)


@pytest.mark.parametrize("interval", ["bootstrap", "bootstrap-basic"])
def test_the_bootstrap_covers_an_exponential_mean_as_theory_says(interval):
    # Estimate over truth is a gamma variable, in the resamples too; the ends are its order
    # statistics 2 and 38 of 39. So the coverage and length, which are not nominal, are known.
    rng, n, replicates = np.random.default_rng(0), 6, 1000
    ratios = rng.gamma(n, 1 / n, (50_000, 40))
    low, high = np.sort(ratios[:, 1:])[:, [1, 37]].T
    if interval == "bootstrap-basic":
        low, high = 2 - high, 2 - low
    covers, length = (
        (low * ratios[:, 0] < 1) & (high * ratios[:, 0] > 1),
        ratios[:, 0] * (high - low),
    )
    row = ld.simulate(
        stats.expon(), n, "mle", replicates, interval=interval, level=0.9, n_resamples=39, rng=0
    ).iloc[0]
    for found, exact in ((row["coverage"], covers), (row["length"], length)):
        assert found == pytest.approx(exact.mean(), abs=3 * exact.std() / np.sqrt(replicates))


@pytest.mark.parametrize("censored", [False, True])
def test_gof_pvalues_are_uniform(censored):
    rng, pvalues = np.random.default_rng(1), []
    for _ in range(120):
        life, end = 2 * rng.weibull(1.5, 40), rng.uniform(0, 6, 40) if censored else np.inf
        result = ld.fit(stats.weibull_min, ld.LifeData(np.minimum(life, end), life <= end))
        pvalues.append(result.gof(49, rng)["pvalue"][:3])
    # A p-value from 49 resamples is a multiple of 1/50; the jitter makes it continuous.
    jittered = np.array(pvalues) - rng.uniform(0, 1 / 50, (120, 3))
    assert stats.kstest(jittered, "uniform").pvalue.min() > 0.003


@boundaries_expected
def test_gof_holds_its_level_after_a_penalty():
    rng = np.random.default_rng(0)
    samples = ld.quasi_lindley(8.0).rvs((100, 50), random_state=rng)
    fits = (ld.fit(ld.quasi_lindley, x, "penalized", eta=2.4) for x in samples)
    rejected = np.mean([fit.gof(19, rng)["pvalue"][:3] <= 0.05 for fit in fits], axis=0)
    assert rejected.max() < 0.05 + 3 * np.sqrt(0.05 * 0.95 / 100)
