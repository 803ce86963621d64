"""Profile intervals where the likelihood has limits, ridges and several maxima."""

import pickle

import numpy as np
import pytest
from auditing.cases import draw_case
from auditing.run import audit
from scipy import optimize, special, stats
from support import boundaries_expected, load

import scipy_lifedists as ld
from scipy_lifedists._data.samples import Samples
from scipy_lifedists._inference import parallel
from scipy_lifedists._inference.estimands import FreeParameters
from scipy_lifedists._inference.fits import Fits
from scipy_lifedists._inference.intervals import profile
from scipy_lifedists._inference.intervals.request import Options, Tails
from scipy_lifedists._inference.quantity import Quantity
from scipy_lifedists._search.constrained import constrained_optimum
from scipy_lifedists._search.estimate import estimate_many

FALL = stats.chi2.ppf(0.95, 1) / 2
BLADDER = load("bladder_remission")
SKEWED = [52, 68, 75, 79, 82, 84, 86, 87, 88, 89, 90, 91, 91, 92, 93, 93, 94, 95, 96, 98]


def ends(table, label=None):
    assert not table.attrs["unconfirmed"]
    row = table.iloc[0] if label is None else table.loc[label]
    return [row["lower"], row["upper"]]


def batch_of(dist, rows):
    model, samples = ld.fit(dist, rows[0])._fits.model, Samples(np.array(rows))
    return Fits(model, samples, estimate_many(model, samples))


@pytest.fixture(scope="module")
def two_maxima():
    return ld.fit(ld.mo_weibull, BLADDER)


def test_an_end_on_the_branch_of_a_second_maximum(two_maxima):
    upper = ends(two_maxima.predict("ppf", 0.1, method="profile"))[1]
    assert upper == pytest.approx(2.093, abs=5e-4)


def test_a_huge_end_is_still_finite(two_maxima):
    assert ends(two_maxima.conf_int(0.9), "tau")[1] == pytest.approx(9.5e28, rel=0.01)


def test_an_end_at_which_the_other_parameters_are_beyond_the_floats(two_maxima):
    x = two_maxima.data.lower

    def height(gamma):
        def cost(v):
            theta = np.exp(v[0]) / gamma
            cumhaz = gamma * x**theta
            log_cdf = np.log(-np.expm1(-cumhaz))
            odds = cumhaz + log_cdf - (gamma + v[1])
            logistic = special.log_expit(odds) + special.log_expit(-odds)
            return -(np.log(theta * cumhaz / x) - log_cdf + logistic).sum()

        options = {"xatol": 1e-7, "fatol": 1e-10}
        return -optimize.minimize(cost, [0.5, 3.0], method="Nelder-Mead", options=options).fun

    table = two_maxima.conf_int(form="published")
    assert ends(table, "gamma")[1] == pytest.approx(1137.6, rel=1e-3)
    assert height(ends(table, "gamma")[1]) == pytest.approx(two_maxima.loglik - FALL, abs=1e-4)
    assert ends(table, "alpha") == [pytest.approx(0.0006, abs=5e-5), np.inf]


def test_the_message_and_the_summary_give_the_two_pieces(two_maxima):
    for text in (two_maxima.message, " ".join(two_maxima.summary().split())):
        assert "second maximum is only 0.59 lower" in text
        assert (
            "tau is two pieces, 0.000607 to 0.274 and 134 to inf, which leave out tau = 1" in text
        )
        assert "Predictions are still usable" in text
    assert pickle.loads(pickle.dumps(two_maxima)).message == two_maxima.message
    assert "second" not in ld.fit(ld.poisson_half_logistic, load("carbon_fibre")).message


def test_the_order_of_the_questions_does_not_matter(two_maxima):
    two_maxima.conf_int(0.99)
    two_maxima.predict("sf", [2, 20], method="profile")
    late, first = (
        ends(result.predict("hazard", 30, method="profile"))
        for result in (two_maxima, ld.fit(ld.mo_weibull, BLADDER))
    )
    assert late == pytest.approx(first, rel=1e-5)


@boundaries_expected
def test_a_batch_gives_the_ends_of_single_fits():
    x = ld.fit(ld.mo_weibull, BLADDER).data.lower
    rows = [x, 1e9 * x, stats.weibull_min.rvs(2, size=len(x), random_state=1)]
    fits = batch_of(ld.mo_weibull, rows)
    tau, life = (
        profile.profile(fits, estimand, Tails.of(0.95), Options()).ends[:, 0]
        for estimand in (FreeParameters(fits.model, "scipy"), Quantity(fits.model, "ppf", 0.1))
    )
    assert tau[0, :2] == pytest.approx(0.0006, abs=5e-5)
    assert life[1, :2] / [1, 1e9] == pytest.approx(2.093, abs=5e-4)
    single = ld.fit(ld.mo_weibull, rows[2])
    assert tau[:, 2] == pytest.approx(ends(single.conf_int(method="profile"), "tau"), rel=1e-4)
    assert life[:, 2] == pytest.approx(ends(single.predict("ppf", 0.1, method="profile")), rel=1e-5)


@boundaries_expected
def test_the_default_interval_of_a_boundary_fit():
    result = ld.fit(ld.hlmoxg, BLADDER)
    # By Nelder-Mead on the printed density, with alpha eliminated through the quantile.
    assert ends(result.predict("ppf", 0.9))[1] == pytest.approx(25.3031, rel=1e-4)


def test_an_end_on_a_branch_that_has_no_maximum():
    table = ld.fit(ld.poisson_half_logistic, BLADDER).predict("sf", 21.5, method="profile")
    assert ends(table)[0] == pytest.approx(0.0644, abs=5e-5)


def test_an_end_up_a_ridge_is_wide_and_flagged():
    with pytest.warns(ld.FitWarning, match="could not be confirmed"):
        table = ld.fit(ld.hlmoxg, load("twenty_failures")).conf_int(method="profile")
    assert table.loc["alpha", "lower"] < 1e-5
    assert ("alpha", "lower") in table.attrs["unconfirmed"]


@boundaries_expected
def test_ends_far_back_from_a_limit():
    table = ld.fit(stats.weibull_min, SKEWED, free=["loc"]).conf_int()
    assert ends(table, "scale") == [pytest.approx(66.443, abs=5e-4), np.inf]
    assert ends(table, "loc")[0] == -np.inf


@boundaries_expected
def test_a_prediction_stays_finite_at_a_limit_of_the_parameters():
    # At c = 1e9 derivatives are mostly rounding, which these last digits of the data stir.
    for nudge in (0, 30, 37):
        x = np.array([62, 78, 85, 88, 90, 92, 93, 95]) * (1 + nudge * 2e-15)
        table = ld.fit(stats.weibull_min, x, free=["loc"]).predict("mean", method="profile")
        assert ends(table) == pytest.approx([78.14, 90.94], abs=5e-3)
    data = ld.LifeData([1, 3, 3, 4, 12, 21, 41, 44, 60, 60, 60, 60], [1] * 8 + [0] * 4)
    table = ld.fit(stats.gompertz, data).predict("mean", method="profile")
    assert ends(table)[1] == pytest.approx(100.934, abs=5e-4)
    table = ld.fit(stats.gompertz, [1, 2, 4, 7, 12, 20, 45, 110]).predict("mean", method="profile")
    assert ends(table) == pytest.approx([13.4976, 54.9801], abs=5e-5)


@pytest.mark.parametrize("unit", [1e-9, 1.0, 1e9])
def test_a_search_bound_does_not_close_an_interval(unit):
    x = stats.lomax.rvs(3, scale=1000, size=40, random_state=np.random.default_rng(12))
    assert stats.expon.logpdf(x, scale=x.mean()).sum() > ld.fit(stats.lomax, x).loglik - FALL
    assert ends(ld.fit(stats.lomax, unit * x).conf_int(), "scale")[1] == np.inf


@boundaries_expected
def test_both_ends_of_a_uniform_law():
    table = ld.fit(stats.uniform, [1, 2, 3.5, 4, 7, 8], free=["loc"]).conf_int()
    widest = 7 * np.exp(FALL / 6)
    assert ends(table, "scale") == pytest.approx([7, widest], rel=1e-6)
    assert ends(table, "loc") == pytest.approx([8 - widest, 1], rel=1e-6)


@boundaries_expected
def test_an_estimate_at_an_edge_of_the_support():
    x = np.array([1.1, 1.3, 2, 2.5, 4, 9])
    result = ld.fit(stats.pareto, x)
    heights = stats.pareto.logpdf(x[:, None], ends(result.conf_int(), "b"), scale=1.1).sum(axis=0)
    assert heights == pytest.approx(result.loglik - FALL, abs=1e-5)
    table = ld.fit(stats.uniform, x).predict("sf", 9.5, method="profile")
    assert ends(table) == pytest.approx([0, 1 - 9.5 / (9 * np.exp(FALL / 6))], rel=1e-5)


def test_an_infinite_mean_has_a_finite_lower_end_if_the_region_holds_one():
    x = np.array([0.1, 0.3, 1, 5, 30, 2])
    result = ld.fit(stats.fisk, x)
    lower, upper = ends(result.predict("mean", method="profile"))
    c = np.linspace(1.01, 2, 2000)[:, None]
    heights = stats.fisk.logpdf(x, c, scale=lower * np.sinc(1 / c)).sum(axis=1)
    assert (heights.max(), upper) == (pytest.approx(result.loglik - FALL, abs=1e-5), np.inf)
    assert ends(result.predict("mean", method="wald")) == [0, np.inf]
    assert ends(ld.fit(stats.invweibull, BLADDER).predict("mean", method="profile"))[0] == np.inf


@boundaries_expected
def test_parameters_that_run_away_together_are_both_open():
    # As tau falls to 0 the rate must fall with it, and the law tends to the log-logistic.
    x = stats.fisk.ppf(np.arange(0.5, 30) / 31, 5, scale=2000)
    result = ld.fit(ld.mo_weibull, x)
    assert ld.fit(stats.fisk, x).loglik > result.loglik - FALL
    table = result.conf_int(form="published")
    assert table.loc[["alpha", "gamma"], "lower"].tolist() == [0, 0]


def test_the_floats_end_before_any_coordinate_is_large():
    # With late entries the Weibull tends to a Pareto law as c falls, and the scale underflows.
    data = draw_case(1231, "weibull_min").data
    result = ld.fit(stats.weibull_min, data)
    failed, exposure = data.lower == data.upper, np.log(data.lower / data.entry).sum()
    pareto = failed.sum() * (np.log(failed.sum() / exposure) - 1) - np.log(data.lower[failed]).sum()
    assert pareto > result.loglik - FALL
    with pytest.warns(ld.FitWarning, match="could not be confirmed"):
        assert result.conf_int(method="profile")["lower"].tolist() == [0, 0]


def test_constrained_optima_of_the_lognormal():
    x = np.random.default_rng(0).lognormal(size=(5, 12))
    fits, target = batch_of(stats.lognorm, x), np.linspace(-1, 1, 5)
    median = Quantity(fits.model, "ppf", 0.5)
    value, params = constrained_optimum(
        fits.model, fits.samples, median.link, np.zeros(5, int), target, fits.found.params
    )
    s = np.sqrt(((np.log(x) - target[:, None]) ** 2).mean(axis=1))
    best = stats.lognorm.logpdf(x.T, s, scale=np.exp(target)).sum(axis=0)
    assert value == pytest.approx(best, abs=1e-7)
    assert params[0] == pytest.approx(s, rel=1e-3)


def test_long_work_is_done_in_parts_behind_a_progress_bar(monkeypatch):
    result, shown = ld.fit(stats.weibull_min, BLADDER), []
    whole = result.predict("sf", [1, 5, 20], method="profile")
    monkeypatch.setattr(profile, "_PART", 1)
    monkeypatch.setattr(parallel, "_is_watched", lambda: True)
    monkeypatch.setattr("tqdm.tqdm", lambda items, **options: shown.append(len(items)) or items)
    parts = result.predict("sf", [1, 5, 20], method="profile")
    assert shown == [3]
    assert parts.to_numpy() == pytest.approx(whole.to_numpy(), rel=1e-7)


@boundaries_expected
def test_a_piece_of_the_region_that_only_an_abandoned_search_has_seen():
    data = draw_case(2017, "mo_weibull").data
    result = ld.fit(ld.mo_weibull, data)
    # The law tends to the log-logistic at both ends of tau's range.
    assert ld.fit(stats.fisk, data).loglik > result.loglik - FALL
    assert ends(result.conf_int(), "tau") == [0, np.inf]


@pytest.mark.parametrize(("seed", "law"), [(47, "lognorm"), (218, "mo_weibull")])
def test_ends_that_the_audit_has_found_wrong(seed, law):
    assert audit(seed, law, ["intervals"]).violations == []


@boundaries_expected
def test_an_end_that_regular_points_pass_on_the_way_to_a_ridge_is_flagged():
    data, inside = draw_case(41517, "burr12").data, stats.burr12(1.6, 0.2, 0, 0.0038)
    terms = np.where(data.upper < np.inf, inside.logpdf(data.lower), inside.logsf(data.lower))
    result = ld.fit(stats.burr12, data)
    assert terms @ data.counts > result.loglik - FALL
    table = result.predict("ppf", 0.9)
    assert table["upper"].item() >= inside.ppf(0.9) or (0.9, "upper") in table.attrs["unconfirmed"]


@boundaries_expected
def test_an_interval_leaves_the_closed_end_that_its_estimate_is_on():
    # With no unit censored, a cured share p costs n log(1 - p).
    cured = ld.fit("cure:weibull", load("carbon_fibre")).conf_int().loc["cured"]
    assert cured.tolist() == pytest.approx([0, 0, -np.expm1(-FALL / 100)], rel=1e-5)
    assert ld.fit(ld.new_log_weibull, load("toy_prices")).conf_int().loc["alpha", "upper"] > 2


@boundaries_expected
@pytest.mark.parametrize("name", ["carbon_fibre", "generator_fans"])
def test_the_least_mean_of_a_cure_model_is_that_without_cure(name):
    cure, plain = (ld.fit(dist, load(name)) for dist in ("cure:weibull", "weibull"))
    level = stats.chi2.cdf(2 * (FALL - max(cure.loglik - plain.loglik, 0)), 1)
    lower = ends(plain.predict("mean", level=level, method="profile"))[0]
    assert ends(cure.predict("mean", method="profile")) == pytest.approx([lower, np.inf], rel=1e-5)


@boundaries_expected
def test_an_end_that_was_not_found_names_the_last_value_inside():
    table = ld.fit(ld.new_log_weibull, load("toy_prices")).conf_int(method="profile")
    assert table.loc["alpha", "upper"] == np.inf
    assert "upper for alpha (not found: values up to" in table.attrs["warnings"][0]
    assert 2 < table.attrs["last_inside"][0] < np.inf
