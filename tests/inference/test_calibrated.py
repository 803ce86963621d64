"""`method="calibrated"`, against the cases that have exact intervals.

An end is judged by its exact tail probability, which should be within three Monte Carlo errors.
"""

import joblib
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from support import boundaries_expected, load

import scipy_lifedists as ld

COUNT = 3999
OPTIONS = {"method": "calibrated", "n_resamples": COUNT, "rng": 0}


def ends(table):
    return table[["lower", "upper"]].to_numpy()


def assert_tails(found, expected=(0.025, 0.975), simulated=np.inf):
    """Tails that are themselves `simulated` have that error too."""
    expected = np.array(expected)
    assert (
        np.abs(found - expected)
        < 3 * np.sqrt(expected * (1 - expected) * (1 / COUNT + 1 / simulated))
    ).all()


@pytest.fixture(scope="module")
def four_failures():
    return ld.fit(stats.expon, ld.LifeData.progressive([1, 2, 4, 7], [0, 0, 0, 6]))


def test_the_exponential_under_type_two_censoring(four_failures):
    # Twice the total time on test, over the mean, is chi-square with 8 degrees of freedom.
    mean = ends(four_failures.predict("mean", **OPTIONS))[0]
    assert_tails(stats.chi2(8).sf(112 / mean))
    assert_allclose(mean, [6.3874, 51.382], rtol=0.06)
    assert_allclose(ends(four_failures.conf_int(**OPTIONS))[0], mean, rtol=1e-4)
    assert_allclose(
        ends(four_failures.predict("hazard", 3, **OPTIONS))[0], 1 / mean[::-1], rtol=1e-4
    )


@boundaries_expected
@pytest.mark.parametrize("level", [0.9, 0.52, 0.5, 0.2])
def test_one_sided_bounds(four_failures, level):
    _, upper = ends(four_failures.conf_int(level, alternative="less", **OPTIONS))[0]
    lower, end = ends(four_failures.conf_int(level, alternative="greater", **OPTIONS))[0]
    assert_tails(stats.chi2(8).sf(112 / np.array([lower, upper])), [1 - level, level])
    assert end == np.inf


def test_the_complete_lognormal():
    x = load("twenty_failures")[::3]
    logs, n = np.log(x), len(x)
    result, error = ld.fit(stats.lognorm, x), logs.std(ddof=1) / np.sqrt(n)
    shape, median = ends(result.conf_int(**OPTIONS))
    assert_tails(stats.chi2(n - 1).sf(n * logs.var() / shape**2))
    assert_tails(stats.t(n - 1).cdf((np.log(median) - logs.mean()) / error))
    b10 = ends(result.predict("ppf", 0.1, **OPTIONS))[0]
    noncentral = stats.nct(n - 1, stats.norm.ppf(0.1) * np.sqrt(n))
    assert_tails(noncentral.cdf((np.log(b10) - logs.mean()) / error))


@pytest.mark.parametrize("times", [[0.99], [0.3, 0.6]])
def test_resamples_without_a_failure_count_as_the_longest_lived(times):
    # No pivot: the exact tail comes from the law of the estimate, by direct simulation.
    data = ld.LifeData([*times, 1], [*np.ones(len(times)), 0], counts=[*np.ones(len(times)), 9])
    result = ld.fit(stats.expon, data)
    means = ends(result.conf_int(**OPTIONS))[0]
    life = np.random.default_rng(1).exponential(size=(100_000, data.n, 1)) * means
    rates = (life < 1).sum(axis=1) / np.minimum(life, 1).sum(axis=1)
    assert_tails((rates < 1 / result.params.scale).mean(axis=0))


@pytest.mark.parametrize(
    ("frozen", "seed", "name"),
    [(ld.nadarajah_haghighi(0.4), 3, "alpha"), (ld.quasi_lindley(1.0), 1, "scale")],
    ids=["the cutoff varies", "the constrained fit is at a limit"],
)
def test_the_cutoff_is_simulated_at_the_tested_value(frozen, seed, name):
    # At each end, the test that is built from public fits alone is on the point of rejecting.
    dist, x = frozen.dist, frozen.rvs(20, random_state=seed)

    def roots(samples, value):
        free, held = ld.fit_many(dist, samples), ld.fit_many(dist, samples, fixed={name: value})
        size = np.sqrt(2 * np.maximum(free.loglik - held.loglik, 0))
        return np.sign(value - free.params[:, free.names.index(name)]) * size, held.params[0]

    tails = []
    for value in ld.fit(dist, x).conf_int(**OPTIONS).loc[name, ["lower", "upper"]]:
        observed, params = roots(x[None], value)
        drawn = dist.rvs(*params, (8000, 20), random_state=0)
        tails.append((roots(drawn, value)[0] < observed).mean())
    assert_tails(np.array(tails), simulated=8000)


def test_no_failure_says_nothing_against_a_long_median_life():
    # Any scale beyond the end of the test fits a sample without a failure, as the shape shrinks.
    x, end = stats.lognorm(1.0).rvs(20, random_state=1), stats.lognorm(1.0).ppf(0.25)
    result = ld.fit(stats.lognorm, ld.LifeData(np.minimum(x, end), x < end))
    upper = result.conf_int(method="calibrated", rng=0).loc["scale", "upper"]
    assert 1 < upper / result.conf_int().loc["scale", "upper"] < 1.6


@boundaries_expected
def test_a_boundary_fit_keeps_its_open_end_after_any_estimator():
    x, options = load("weeks_to_failure"), {"method": "calibrated", "n_resamples": 199, "rng": 1}
    table = ld.fit(ld.quasi_lindley, x).conf_int(**options)
    assert 0.5 < table.loc["alpha", "lower"] < 3 and table.loc["alpha", "upper"] == np.inf
    assert table.attrs["unconfirmed"] == []
    assert_allclose(
        ends(ld.fit(ld.quasi_lindley, x, "ls").conf_int(**options)), ends(table), rtol=1e-3
    )


def test_a_lognormal_regression_has_students_intervals():
    rng = np.random.default_rng(0)
    stress = np.arange(7.0)
    logs = 3 - 0.4 * stress + rng.normal(0, 0.5, 7)
    result = ld.regress(stats.lognorm, np.exp(logs), pd.DataFrame({"stress": stress}))
    line = stats.linregress(stress, logs)
    slope = ends(result.conf_int(**OPTIONS))[-1]
    assert_tails(stats.t(5).cdf((slope - line.slope) / line.stderr))
    median = ends(result.predict("ppf", 0.5, {"stress": 0.0}, **OPTIONS))[0]
    assert_tails(stats.t(5).cdf((np.log(median) - line.intercept) / line.intercept_stderr))


def test_the_seed_repeats_it_whatever_the_workers(four_failures):
    table = four_failures.conf_int(**OPTIONS)
    with joblib.parallel_config(backend="threading"):
        assert four_failures.conf_int(**OPTIONS, n_jobs=2).equals(table)
    assert not np.allclose(four_failures.conf_int(**OPTIONS | {"rng": 1}), table, rtol=1e-4)


def test_a_study_covers_where_the_profile_does_not():
    options = {"censoring": ("type2", 3), "level": 0.8, "n_resamples": 39, "rng": 0}
    calibrated, profile = (
        ld.simulate(stats.weibull_min(2), 10, "mle", 400, interval=interval, **options)["coverage"]
        for interval in ("calibrated", "profile")
    )
    assert np.abs(calibrated - 0.8).max() < 0.06 < 0.8 - profile.max()


def test_refusals_say_why(four_failures):
    inspected = ld.fit(stats.expon, ld.LifeData.from_intervals([0, 2, 4], [2, 4, np.inf]))
    with pytest.raises(ValueError, match="schedule of inspections"):
        inspected.conf_int(method="calibrated")
    with pytest.raises(ValueError, match="n_resamples of 199 or more"):
        four_failures.conf_int(0.99, "calibrated", n_resamples=99)
