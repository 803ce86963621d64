"""`dist.fit`, with scipy's signature."""

import csv
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats
from support import (
    SIX,
    TEN,
    UNSCALED,
    boundaries_expected,
    load,
    loglik,
    name_of,
    published_options,
)

import scipy_lifedists as ld

ROWS = list(
    csv.DictReader((Path(__file__).parents[1] / "reference/fits.csv").read_text().splitlines())
)
CARBON = load("carbon_fibre")


@boundaries_expected
@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['dataset']}-{row['distribution']}")
def test_reaches_the_best_known_likelihood(row):
    dist, data = getattr(ld, row["distribution"]), load(row["dataset"])
    given = data
    if isinstance(data, ld.LifeData):
        given = stats.CensoredData.right_censored(data.lower, np.isinf(data.upper))
    params = dist.fit(given, **published_options(dist))
    assert np.isfinite(params).all()
    assert loglik(dist(*params), data) >= float(row["loglik_at_least"]) - 1e-6


@boundaries_expected
@pytest.mark.parametrize("dist", SIX, ids=name_of)
@pytest.mark.parametrize("name", ["carbon_fibre", "weeks_to_failure", "vinyl_chloride"])
def test_bare_fit_beats_loc_zero_without_the_spike(dist, name):
    x = load(name)
    bare = dist(*dist.fit(x))
    assert loglik(bare, x) >= loglik(dist(*dist.fit(x, floc=0)), x) - 1e-8
    lowest = np.unique(x)[:2]
    assert bare.logpdf(lowest[0]) - bare.logpdf(lowest[1]) < 3


@boundaries_expected
def test_bare_fit_finds_a_shift():
    x = ld.poisson_half_logistic(6, loc=-50, scale=2).rvs(2000, random_state=0)
    params = ld.poisson_half_logistic.fit(x)
    assert loglik(ld.poisson_half_logistic(*params), x) > loglik(
        ld.poisson_half_logistic(6, -50, 2), x
    )
    assert params[1] == pytest.approx(-50, abs=0.5)


@pytest.mark.parametrize("key", ["f0", "flam", "fix_lam"])
def test_every_spelling_fixes_a_shape(key):
    found = ld.poisson_half_logistic.fit(CARBON, floc=0, **{key: 0})
    assert_allclose(found, (0, *stats.halflogistic.fit(CARBON, floc=0)), rtol=1e-4)


def test_a_fixed_loc_shifts_the_fit():
    lam, _, scale = ld.poisson_half_logistic.fit(CARBON, floc=0)
    assert_allclose(ld.poisson_half_logistic.fit(CARBON - 7, floc=-7), (lam, -7, scale), rtol=1e-6)


@pytest.mark.parametrize("guess", [-300.0, 1e6])
def test_a_poor_guess_does_no_harm(guess):
    found = ld.poisson_half_logistic.fit(CARBON, guess, scale=1e4, floc=0)
    assert_allclose(found, (7.25958, 0, 0.833031), rtol=1e-5)


def test_a_custom_optimizer_is_used():
    starts = []

    def optimizer(function, start, args=(), disp=0):
        starts.append(start)
        return optimize.fmin(function, start, args=args, disp=disp)

    found = ld.poisson_half_logistic.fit(CARBON, 5.0, floc=0, optimizer=optimizer)
    assert starts[0][0] == 5.0
    assert_allclose(found, (7.25958, 0, 0.833031), rtol=1e-3)


@pytest.mark.parametrize("unit", [1.0, 1e9])
@pytest.mark.parametrize("dist", [ld.poisson_half_logistic, ld.quasi_lindley], ids=name_of)
def test_method_of_moments_matches_the_moments(dist, unit):
    x = load("toy_prices") * unit
    frozen = dist(*dist.fit(x, floc=0, method="MM"))
    assert_allclose([frozen.moment(1), frozen.moment(2)], [x.mean(), (x * x).mean()], rtol=1e-8)


def test_method_of_moments_says_when_it_cannot():
    with pytest.raises(ValueError, match="infinite"):
        ld.inverted_modified_lindley.fit(CARBON, floc=0, fscale=1, method="MM")
    with pytest.warns(ld.FitWarning, match="first 2 moments"):
        ld.quasi_lindley.fit(CARBON, floc=0, method="MM")


def test_censored_data_of_every_kind():
    data = stats.CensoredData(
        CARBON[:40], left=[1, 1.5], right=[3, 4, 4], interval=[[2, 3], [0, 1]]
    )
    dist = ld.poisson_half_logistic
    found = dist.fit(data, floc=0)
    options = {"floc": 0, "loc": 0, "scale": found[2] * 1.1}
    assert_allclose(
        found, stats.rv_continuous.fit(dist, data, found[0] * 0.9, **options), rtol=1e-3
    )


@pytest.mark.parametrize(
    ("dist", "name", "message"),
    [
        (ld.quasi_lindley, "weeks_to_failure", "alpha -> inf.*exponential"),
        (ld.nadarajah_haghighi, "twenty_failures", "alpha -> inf.*Gompertz"),
        (ld.quasi_lindley, "carbon_fibre", "alpha = 0.*gamma"),
        (ld.new_log_weibull, "carbon_fibre", "alpha = 0.*exponentiated Weibull"),
        (ld.new_log_weibull, "disk_failures", "degenerate ridge"),
    ],
)
def test_a_limit_is_named_in_a_warning(dist, name, message):
    with pytest.warns(ld.FitWarning, match=message) as caught:
        params = dist.fit(load(name), floc=0)
    assert caught[0].filename == __file__
    assert np.isfinite(loglik(dist(*params), load(name)))


@boundaries_expected
@pytest.mark.parametrize("dist", [d for d in TEN if d not in UNSCALED], ids=name_of)
@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_the_unit_of_time_changes_only_the_scale(dist, unit):
    x = load("repairable_item")
    *shapes, _, scale = dist.fit(x, floc=0)
    assert_allclose(dist.fit(x * unit, floc=0), (*shapes, 0, scale * unit), rtol=1e-4)


@pytest.mark.parametrize(
    ("args", "options", "error", "message"),
    [
        ((1, 2), {}, TypeError, "Too many"),
        ((), {"fbeta": 1}, TypeError, "Unknown arguments"),
        ((), {"f0": 1, "fix_alpha": 1}, ValueError, "same fixed parameter"),
        ((), {"f0": 1, "floc": 0, "fscale": 1}, ValueError, "parameters fixed"),
        ((), {"f0": -1}, ValueError, "alpha = -1 is outside"),
        ((), {"floc": 1}, ValueError, "below loc = 1"),
        ((), {"method": "bayes"}, ValueError, "method must be"),
        ((), {"method": "cvm", "optimizer": "powell"}, ValueError, "optimizer applies only"),
    ],
)
def test_bad_arguments(args, options, error, message):
    with pytest.raises(error, match=message):
        ld.quasi_lindley.fit(CARBON, *args, **options)
