"""Known causes of failure. The shock absorbers' values are from an independent likelihood."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats
from support import load

import scipy_lifedists as ld

SHOCKS = load("shock_absorbers")
KM, MODES = SHOCKS["time"], SHOCKS["failure_mode"]


@pytest.fixture(scope="module")
def result():
    return ld.fit_causes(stats.weibull_min, SHOCKS, MODES)


def test_each_cause_and_the_whole_unit(result):
    assert isinstance(result, ld.FitResult)
    assert_allclose(result.causes["mode 1"].params, [3.383946, 0, 31205.80], rtol=1e-6)
    assert_allclose(result.causes["mode 2"].params, [2.822211, 0, 40865.86], rtol=1e-6)
    assert (result.loglik, result.n_params) == (pytest.approx(-131.134121, abs=1e-6), 4)
    b10 = result.predict("ppf", 0.1, method="profile").to_numpy()[0]
    assert_allclose(b10, [13614.94, 9318.25, 17325.72], rtol=1e-5)
    assert "independent" in result.message


@pytest.mark.parametrize("method", ["profile", "wald"])
def test_a_causes_parameters_have_the_intervals_of_its_own_fit(result, method):
    own = np.vstack([fit.conf_int(method=method) for fit in result.causes.values()])
    assert_allclose(result.conf_int(method=method), own, rtol=1e-4)


@pytest.mark.filterwarnings("ignore:.* resamples have no estimate")
def test_resamples_keep_their_causes(result):
    whole = result.conf_int(0.8, "bootstrap", n_resamples=199, rng=0).loc["c_1"]
    own = result.causes["mode 1"].conf_int(0.8, "bootstrap", rng=0).loc["c"]
    assert_allclose(whole, own, rtol=0.15)


@pytest.mark.parametrize("given", [None, 9000])
def test_the_chance_of_failing_by_one_cause(result, given):
    first, second = (fit.frozen for fit in result.causes.values())
    area = integrate.quad(lambda t: first.pdf(t) * second.sf(t), given or 0, 20_000)[0]
    table = result.predict("cdf", 20_000, cause="mode 1", given=given, method="profile")
    estimate, lower, upper = table.to_numpy()[0]
    assert estimate == pytest.approx(area / result.frozen.sf(given or 0), rel=1e-8)
    assert 0 < lower < estimate < upper < 1


def test_the_shares_of_all_failures_add_up(result):
    tables = (result.predict("cdf", np.inf, cause=label, method="wald") for label in result.causes)
    assert sum(table["estimate"].item() for table in tables) == pytest.approx(1)


def test_exponential_causes_have_failures_over_exposure_as_rates():
    data = ld.LifeData(
        [2, 3, 5, 9, 9], [1, 1, 1, 1, 0], entry=[0, 1, 0, 4, 0], counts=[2, 1, 3, 1, 4]
    )
    found = ld.fit_causes("exponential", data, [7, 3, 7, 3, 7])
    assert_allclose(found.params[:2], [62 / 2, 62 / 5])
    share = found.predict("cdf", np.inf, cause=7, method="wald")["estimate"].item()
    assert share == pytest.approx(5 / 7)


@pytest.mark.parametrize("blank", [None, np.nan, "", " "])
def test_a_blank_cause_is_a_survivor(result, blank):
    labels = [mode if isinstance(mode, str) else blank for mode in MODES]
    assert ld.fit_causes("weibull", KM.to_numpy(), labels).params == result.params


def test_a_law_for_each_cause():
    found = ld.fit_causes({"mode 2": stats.lognorm, "mode 1": ld.xgamma}, KM, MODES)
    alone = ld.fit(stats.lognorm, ld.LifeData(KM, MODES == "mode 2"))
    assert found.causes["mode 2"].params == alone.params
    assert found.n_params == 3


@pytest.mark.parametrize(("age", "words"), [(15_000, "too few failures"), (30_000, "no estimate")])
def test_a_cause_with_too_few_failures_is_named_and_the_rest_stand(age, words):
    km, modes = [*KM, age], [*MODES, "rust"]
    with pytest.warns(ld.FitWarning, match=f"'rust' has {words}"):
        found = ld.fit_causes("weibull", km, modes)
    alone = ld.fit("weibull", ld.LifeData(km, [mode == "mode 1" for mode in modes]))
    assert found.causes["mode 1"].params == alone.params
    assert found.degenerate == (words == "no estimate")


def test_it_is_stored_and_summarised(result):
    opened = pickle.loads(pickle.dumps(result))
    assert (opened.params, opened.message) == (result.params, result.message)
    text = opened.summary(method="wald")
    assert "Cause 2, mode 2: weibull_min, 4 failures" in text
    assert "failed of mode 1 by 28100" in text


@pytest.mark.parametrize(
    ("dist", "data", "causes", "message"),
    [
        ("expon", [1, 2, 3], ["a", "b"], "one label for each"),
        ("expon", ld.LifeData([1, 2, 3], [1, 1, 0]), ["a", None, None], "blank for a failure"),
        ("expon", ld.LifeData.from_intervals([1, 2], [2, 2]), ["a", "b"], "interval-censored"),
        ("expon", [1, 2], [None, None], "no failure"),
        ({"a": "expon", "c": "expon"}, [1, 2], ["a", "b"], "causes that occur are 'a', 'b'"),
        ("expon", KM, MODES[::-1], "index"),
    ],
)
def test_refusals(dist, data, causes, message):
    with pytest.raises(ValueError, match=message):
        ld.fit_causes(dist, data, causes)
