"""Degenerate means unbounded: a sharp maximum is an estimate, and a collapsed part is not."""

import numpy as np
import pytest
from auditing.literature import SURVIVAL
from auditing.typed import violations
from numpy.testing import assert_allclose
from support import load

import scipy_lifedists as ld


def weibull_mixture(x, p, a, b, c, d):
    return p * np.exp(-((x / a) ** b)) + (1 - p) * np.exp(-((x / c) ** d))


MIXTURE = ld.define("mixture", sf=weibull_mixture, ranges={"p": (0, 1)})


# The maxima are those of an independent many-start search.
@pytest.mark.parametrize("unit", [1.0, 0.01])
@pytest.mark.parametrize(
    ("sf", "best"),
    [
        (lambda x, a, b, c, d: np.exp(-a * x**b - c * x**d), -206.096),
        (lambda x, a, b, c, d, e: np.exp(-a * x**b - c * x**d * np.exp(e * x)), -203.581),
        (lambda x, a, b, c: np.exp(-a * x - b * x**c), -209.276),
    ],
)
def test_the_sharp_wear_out_of_aarsets_devices_is_an_estimate(sf, best, unit):
    x = np.asarray(load("aarset_devices"))
    result = ld.fit(ld.define("bathtub", sf=sf), unit * x)
    assert result.status == "converged"
    assert result.loglik + len(x) * np.log(unit) == pytest.approx(best, abs=1e-3)


def test_a_fit_that_is_worse_than_its_start_says_why():
    x = np.sort(np.random.default_rng(1).weibull(2, 20))
    spike = {"p": 0.05, "a": x[7], "b": 1e6, "c": 1, "d": 2}
    with pytest.warns(ld.FitWarning):
        result = ld.fit(MIXTURE, x, start=spike)
    gain = MIXTURE.logpdf(x, **spike).sum() - result.loglik
    assert "degenerate ridge" in result.message
    assert f"is {gain:.3g} better at the start that was given" in result.message
    assert max(result.params.b, result.params.d) < 1e3


def test_a_sharp_maximum_has_confirmed_intervals():
    law = ld.define("additive_weibull", sf=SURVIVAL["additive_weibull"])
    table = ld.fit(law, ld.datasets.load("aarset_devices")).conf_int(method="profile")
    # From an independent likelihood of the two competing Weibull laws.
    assert_allclose(table.loc["b"], [0.702493, 0.515276, 0.927956], 1e-5)


@pytest.mark.parametrize("law", ["makeham", "flexible_weibull", "power_lindley"])
def test_laws_from_the_literature_pass_their_audit(law):
    assert not list(violations(law, "aarset_devices"))
