"""Quick, seeded versions of benchmarks/calibration.py. Bounds are three Monte Carlo errors."""

import numpy as np
import pytest
from scipy import stats

import scipy_lifedists as ld

REGULAR = ld.poisson_half_logistic(5.0, scale=2)


@pytest.mark.parametrize(
    ("interval", "method", "censoring", "replicates"),
    [
        ("wald", "mle", None, 2000),
        ("wald", "cvm", None, 600),
        ("wald", "ad", None, 600),
        ("log-wald", "mle", ("random", stats.uniform(0, 20)), 1000),
        ("profile", "mle", None, 300),
        ("profile", "mle", ("type1", 7.0), 300),
        ("bootstrap", "mle", None, 150),
    ],
)
def test_intervals_cover(interval, method, censoring, replicates):
    study = ld.simulate(
        REGULAR, 150, method, replicates, interval=interval, censoring=censoring, rng=0
    )
    assert (study["no_interval"] == 0).all()
    assert np.abs(study["coverage"] - 0.95).max() < 3 * np.sqrt(0.95 * 0.05 / replicates)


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
