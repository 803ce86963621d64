"""The restricted mean, and predictions for a unit that has already survived."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats
from support import load, name_of

import scipy_lifedists as ld

FITS = [
    (stats.weibull_min, "carbon_fibre", {}),
    (stats.lognorm, "carbon_fibre", {"loc": -1.0}),
    (stats.gamma, "carbon_fibre", {"loc": 0.25}),
    (stats.norm, "vinyl_chloride", {}),
    (ld.mo_xgamma, "vinyl_chloride", {}),
]


@pytest.mark.parametrize("given", [None, 0.1, 2.5])
@pytest.mark.parametrize(("dist", "name", "fixed"), FITS, ids=name_of)
def test_estimates_follow_their_definitions(dist, name, fixed, given):
    result = ld.fit(dist, load(name), fixed=fixed)
    law, reached = result.frozen, -np.inf if given is None else given

    def sf(age):
        return np.minimum(law.sf(age) / law.sf(reached), 1.0)

    def area(end):
        return integrate.quad(sf, 0, end, points=[p for p in (0.1, 0.25, 2.5, 9) if p < end])[0]

    ages = np.array([0.0, 0.2, 3.0, 5.0])
    for quantity, at, expected in [
        ("sf", ages, sf(ages)),
        ("cdf", ages, 1 - sf(ages)),
        ("hazard", ages, (ages >= reached) * law.pdf(ages) / law.sf(ages)),
        ("ppf", [0.1, 0.9], law.isf(np.array([0.9, 0.1]) * law.sf(reached))),
        ("mean", None, law.mean() if given is None else area(200)),
        ("restricted_mean", [*ages, 200, np.inf], [area(end) for end in (*ages, 200, 200)]),
    ]:
        estimate, lower, upper = result.predict(quantity, at, given=given).to_numpy().T
        assert_allclose(estimate, expected, rtol=1e-7, atol=1e-14, err_msg=quantity)
        assert ((lower <= estimate) & (estimate <= upper)).all()


@pytest.mark.parametrize("method", ["profile", "bootstrap"])
def test_the_exponential_forgets_its_age(method):
    result, age = ld.fit(stats.expon, load("generator_fans")), 9000.0
    options = {"method": method, "n_resamples": 99, "rng": 0}
    scales = result.conf_int(**options).to_numpy()[0]
    for quantity, at, expected in [
        ("sf", age + 5000, np.exp(-5000 / scales)),
        ("ppf", 0.1, age - np.log(0.9) * scales),
        ("mean", None, age + scales),
        ("restricted_mean", age + 5000, age - scales * np.expm1(-5000 / scales)),
    ]:
        found = result.predict(quantity, at, given=age, **options)
        assert_allclose(found.to_numpy()[0], expected, rtol=1e-5)


def test_a_restricted_mean_is_finite_where_the_mean_is_not():
    result = ld.fit(ld.inverted_modified_lindley, load("toy_prices"))
    exact = integrate.quad(lambda u: np.exp(u) * result.frozen.sf(np.exp(u)), -40, np.log(1e12))[0]
    assert_allclose(result.predict("restricted_mean", [1e12, np.inf])["estimate"], [exact, np.inf])


def test_the_mean_is_open_where_the_data_allow_an_infinite_one():
    result = ld.fit(stats.fisk, load("generator_fans"))
    assert result.conf_int().loc["c", "lower"] < 1 < result.params.c
    assert result.predict("mean", method="profile")["upper"].item() == np.inf
    assert (
        result.predict("mean", method="bootstrap", n_resamples=99, rng=0)["upper"].item() == np.inf
    )


def test_no_unit_survives_the_end_of_the_support():
    with pytest.warns(ld.FitWarning):
        result = ld.fit(stats.uniform, load("twenty_failures"))
    with pytest.raises(ValueError, match="no unit survives"):
        result.predict("mean", given=1e3)


def test_the_mean_of_a_mixture_is_that_of_its_parts():
    result = ld.fit("mixture:weibull,weibull", load("geyser_waiting"))
    p, c_1, scale_1, c_2, scale_2, *_ = result.params
    mean = p * stats.weibull_min.mean(c_1, 0, scale_1) + (1 - p) * stats.weibull_min.mean(
        c_2, 0, scale_2
    )
    estimate, lower, upper = result.predict("mean", method="wald").iloc[0]
    assert_allclose([estimate, np.sqrt(lower * upper)], mean, 1e-9)
