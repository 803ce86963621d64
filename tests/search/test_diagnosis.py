"""The status comes from the objective: limits, false peaks, far ends and what runs away."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats
from stored_samples import stored
from support import boundaries_expected, load, name_of

import scipy_lifedists as ld

pytestmark = boundaries_expected


def inspections(last):
    return ld.LifeData.from_intervals([0, 2, 4, 6, 8], [2, 4, 6, 8, last], counts=[4, 6, 7, 5, 8])


def test_a_far_upper_end_gives_the_known_optima():
    result = ld.fit(ld.hlmoxg, inspections(9999))
    assert (result.status, round(result.loglik, 4)) == ("converged", -47.4569)
    assert_allclose(result.params[:3], [1.24826, 1.81391, 0.30950], rtol=3e-5)
    assert ld.fit(stats.gompertz, inspections(9999)).loglik == pytest.approx(-47.6089, abs=1e-4)


@pytest.mark.parametrize("far", [9999, 1e6, 1e300])
@pytest.mark.parametrize(
    "dist",
    [ld.nadarajah_haghighi, ld.mo_weibull, ld.new_log_weibull, stats.gompertz, stats.exponpow],
    ids=name_of,
)
def test_a_far_upper_end_fits_as_an_open_one(dist, far):
    typed, open_ended = ld.fit(dist, inspections(far)), ld.fit(dist, inspections(np.inf))
    assert typed.status == open_ended.status
    assert typed.loglik == pytest.approx(open_ended.loglik, abs=1e-7)


def test_a_unit_that_failed_at_some_time_says_nothing():
    lower, upper = [0, 2, 4, 6, 0], [2, 4, 6, 8, 1e6]
    with_it = ld.fit(stats.gompertz, ld.LifeData.from_intervals(lower, upper))
    without = ld.fit(stats.gompertz, ld.LifeData.from_intervals(lower[:-1], upper[:-1]))
    assert_allclose(with_it.params, without.params, rtol=1e-5)


@pytest.mark.parametrize("seed", [None, *range(12)])
def test_the_weibull_at_its_gumbel_limit_is_never_converged(seed):
    x = (
        [73, 78, 88, 92, 92, 94]
        if seed is None
        else 90 - np.random.default_rng(seed).gamma(3, 4, 8)
    )
    result = ld.fit(stats.weibull_min, x, free=["loc"])
    limit = stats.gumbel_l.logpdf(x, *stats.gumbel_l.fit(x)).sum()
    assert result.loglik > limit - 2e-6
    if seed is None or result.loglik < limit + 1e-6:
        assert result.status == "boundary"
        assert "c -> inf and loc -> -inf and scale -> inf" in result.message


def test_rounding_error_is_no_peak():
    result = ld.fit(stats.fatiguelife, load("generator_fans"))
    assert result.status == "boundary"
    assert "c -> inf and scale -> inf" in result.message


@pytest.mark.parametrize(
    ("dist", "x"),
    [(stats.gompertz, [1, 2, 4, 7, 12, 20, 45, 110]), (stats.lomax, [3, 5, 6, 9, 11, 14])],
    ids=["gompertz", "lomax"],
)
def test_an_exponential_limit_is_an_estimate(dist, x):
    result = ld.fit(dist, x)
    assert result.status == "boundary"
    assert "the exponential law" in result.message
    assert result.loglik == pytest.approx(-len(x) * (1 + np.log(np.mean(x))), abs=1e-6)


def test_only_the_parameters_that_run_away_are_named():
    data = ld.LifeData([10.1, 10.2, 10.4, 10.7, 11.2, 12, 14, 19], entry=[10] * 8)
    result = ld.fit(stats.gamma, data)
    assert "as a -> 0," in result.message
    assert result.params.scale == pytest.approx(2.613755, rel=1e-5)


def test_parameters_that_stand_in_for_each_other_run_nowhere():
    result = ld.fit(ld.marshall_olkin_family(stats.fisk), load("generator_fans"))
    assert "flat along a ridge" in result.message


def test_differences_keep_the_data_inside_the_support():
    x = stats.lognorm.rvs(1.8, scale=100, size=100, random_state=3)
    errors = np.sqrt(np.diag(ld.fit(stats.lognorm, x, free="loc").cov()))
    assert_allclose(errors, [0.152, 0.390, 15.96], rtol=1e-3)
    # A law without formulas here takes the differences.
    plain = type("plain", (type(stats.lognorm),), {})(a=0.0, name="plain")
    assert_allclose(np.sqrt(np.diag(ld.fit(plain, x, free="loc").cov())), errors, rtol=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_the_gamma_at_its_normal_limit_is_never_converged(seed):
    x = 100 - np.random.default_rng(seed).gamma(2, 8, 40)
    result = ld.fit(stats.gamma, x, free="loc")
    assert result.status == "boundary"
    assert result.loglik == pytest.approx(stats.norm.logpdf(x, x.mean(), x.std()).sum(), abs=1e-4)


def test_a_pole_on_tied_values_is_no_estimate():
    result = ld.fit(stats.dweibull, [0.1, 0.2, 0.5, 0.5, 0.5, 0.6, 1.1, 2.0, 5.3, 8.0])
    assert result.status == "boundary"
    assert "not an estimate" in result.message


def test_a_narrow_gap_between_inspections_gives_no_estimate():
    data = ld.LifeData.from_intervals([0, 0, 0.07, 0.53], [0.62, 2.2, np.inf, np.inf])
    assert "not an estimate" in ld.fit(stats.gumbel_r, data).message


@pytest.mark.parametrize("dist", [stats.dweibull, stats.dgamma], ids=name_of)
def test_a_pole_inside_the_support_is_no_estimate(dist):
    # Below a shape of 1 the likelihood is infinite wherever loc is on an observation.
    result = ld.fit(dist, np.random.default_rng(0).standard_cauchy(15))
    assert result.params[0] >= 1 or "not an estimate" in result.message


@pytest.mark.parametrize(
    "dist", [stats.gumbel_r, stats.weibull_min, stats.gengamma, ld.hlmoxg], ids=name_of
)
def test_inspections_that_one_age_separates_give_no_estimate(dist):
    data = ld.LifeData.from_intervals([0, 0, 0, 0.07, 2], [2.4, 3.8, 5.2, np.inf, np.inf])
    assert ld.fit(dist, data).message.endswith(
        "between 2 and 2.4, and any law that lies there fits perfectly. "
        "The parameters are not an estimate."
    )


@pytest.mark.parametrize("seed", range(2))
def test_a_uniform_law_ends_on_the_extreme_values(seed):
    x = np.random.default_rng(seed).uniform(100, 300, 40)
    assert_allclose(ld.fit(stats.uniform, x, free="loc").params, [x.min(), np.ptp(x)], rtol=1e-8)


def test_a_probe_that_leaves_the_plateau_names_nothing():
    message = ld.fit(stats.burr12, stored("burr12 2045")).message
    assert "as d -> inf and scale -> inf, where burr12 tends to a Weibull law" in message


def test_nothing_runs_away_at_an_end_of_the_support():
    result = ld.fit(stats.pareto, [1.1, 1.3, 2, 2.5, 4, 9])
    lower, upper = result.conf_int(method="bootstrap", n_resamples=9, rng=0).loc["b"].iloc[1:3]
    assert 0 < lower < upper < np.inf


def test_rounding_does_not_lift_a_shape_off_the_end_of_its_range():
    result = ld.fit(ld.quasi_lindley, stored("quasi_lindley 20156"))
    assert (result.status, result.params.alpha) == ("boundary", 0)


def test_a_far_loc_is_tried_beside_a_near_maximum():
    data = stored("fisk 20139")
    limit = ld.fit(stats.logistic, data).loglik
    assert ld.fit(stats.fisk, data, free="loc").loglik == pytest.approx(limit, abs=1e-5)


def test_a_higher_point_that_could_not_be_finished_is_mentioned():
    result = ld.fit(ld.hlmoxg, stored("hlmoxg 20191"))
    assert result.loglik > -200.4 or "better still" in result.message


def test_what_runs_away_has_left_the_centre_in_that_direction():
    result = ld.fit(ld.beta_weibull, stored("beta_weibull 20309"))
    assert result.params.a > 1e100
    assert "as a -> inf and b -> 0" in result.message


def test_units_censored_before_loc_contribute_nothing_at_a_tiny_shape():
    data = ld.LifeData.from_intervals([1, 2, 3, 5.5, 6, 9], [np.inf, np.inf, 7, 5.5, 6, np.inf])
    result = ld.fit(stats.gamma, data, fixed={"a": 0.01, "scale": 10}, free="loc")
    law = stats.gamma(*result.params)
    chances = law.cdf(data.upper) - law.cdf(data.lower)
    terms = np.where(data.lower == data.upper, law.pdf(data.lower), chances)
    assert result.loglik == pytest.approx(np.log(terms).sum(), abs=1e-8)


def test_a_search_that_stalls_across_a_narrow_valley_is_still_a_candidate():
    data = stored("gengamma 30873")
    rows = np.append(np.arange(len(data)), 0)
    other = ld.LifeData.from_intervals(1.6 * data.lower[rows], 1.6 * data.upper[rows])
    power_law = ld.fit(stats.powerlaw, data).loglik
    assert ld.fit_many(stats.gengamma, [other, data]).loglik[1] > power_law - 1e-3


def test_with_an_outlier_mo_xgamma_is_no_worse_than_its_log_logistic_limit():
    x = np.array([2, 2, 3, 4, 6, 8, 13, 288]) * 1.4
    limit = -optimize.minimize_scalar(lambda v: stats.fisk.nnlf([1, 0, np.exp(v)], x)).fun
    assert ld.fit(ld.mo_xgamma, x).loglik >= limit


def test_a_limit_with_a_light_tail_is_no_ridge():
    data = stored("hlmoxg 41274")
    near_limit = ld.hlmoxg.logpdf(data.lower, 2.10905, 24753866.6, 15348997.2).sum()
    assert ld.fit(ld.hlmoxg, data).loglik == pytest.approx(near_limit, abs=1e-5)


def test_the_generalised_normal_tends_to_the_uniform_and_its_loc_stays():
    x = load("toy_prices")
    with pytest.warns(ld.FitWarning, match="as beta -> inf, where"):
        result = ld.fit(stats.gennorm, x)
    assert_allclose(result.loglik, -len(x) * np.log(np.ptp(x)), atol=1e-5, rtol=0)


def seen_once(ages, failed):
    return ld.LifeData.from_intervals(np.where(failed, 0, ages), np.where(failed, ages, np.inf))


def test_inspections_that_overlap_at_one_age_tend_to_a_point_mass():
    data = seen_once([1, 2, 3, 3, 3, 4, 5], np.arange(7) > 2)
    with pytest.warns(ld.FitWarning, match="c -> inf, where weibull_min tends to a point mass"):
        result = ld.fit(stats.weibull_min, data)
    assert_allclose(result.loglik, np.log(1 / 3 * (2 / 3) ** 2), atol=1e-6)


@pytest.mark.parametrize("dist", ["weibull", "lognormal"])
def test_inspections_that_a_covariate_separates_have_no_estimate(dist):
    rng = np.random.default_rng(0)
    x, ages = rng.normal(size=30), rng.uniform(0.2, 5, 30)
    with pytest.warns(ld.FitWarning, match="agrees with every inspection"):
        assert ld.regress(dist, seen_once(ages, np.log(ages) > 2 * x), {"x": x}).degenerate
