"""`ld.define`: values against mpmath, fits against scipy and the papers, and misprints."""

import math
import pickle
import pickletools
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from oracle import mp
from scipy import optimize, special, stats

import scipy_lifedists as ld
from scipy_lifedists._laws.defined.symbolic.functions import FUNCTIONS

REAL = (-np.inf, np.inf)
BLADDER = np.asarray(ld.datasets.load("bladder_remission"))
POWER_LINDLEY_INFORMATION = [[13.328196, 15.101397], [15.101397, 22.490291]]
FITS = pd.read_csv(Path(__file__).parents[1] / "reference" / "fits.csv")


def printed(m, s):
    """Cdfs as papers print them, on NumPy or mpmath, each with shapes to try."""
    exp, log = m.exp, m.log

    def hlmoxg(x, g, tau, alpha):
        base = (1 + (g * x + (g * x) ** 2 / 2) / (1 + g)) * exp(-g * x)
        power = (tau * base / (1 - (1 - tau) * base)) ** alpha
        return (1 - power) / (1 + power)

    return {
        "power_lindley": (
            lambda x, a, b: 1 - (1 + b * x**a / (b + 1)) * exp(-b * x**a),
            (0.8, 0.3),
        ),
        "weibull_min": (lambda x, c, b: 1 - exp(-b * x**c), (5, 2)),
        "burr12": (lambda x, c, d, b: 1 - (1 + (x / b) ** c) ** -d, (2.5, 1.5, 2)),
        "gompertz": (lambda x, c, b: 1 - exp(-c * (exp(x / b) - 1)), (0.3, 2)),
        "exponweib": (lambda x, a, c, b: (1 - exp(-((x / b) ** c))) ** a, (2.5, 1.5, 2)),
        "fatiguelife": (lambda x, c, b: s.ndtr((m.sqrt(x / b) - m.sqrt(b / x)) / c), (0.7, 2)),
        "gamma": (lambda x, a, rate: s.gammainc(a, rate * x), (2.7, 0.5)),
        "sine": (lambda x, rate: m.sin(m.pi / 2 * (1 - exp(-rate * x))), (2,)),
        "poisson_half_logistic": (
            lambda x, alpha, lam: (exp(lam * m.tanh(alpha * x / 2)) - 1) / (exp(lam) - 1),
            (1.2, 7.26),
        ),
        "quasi_lindley": (lambda x, a, t: 1 - (1 + a + t * x) / (1 + a) * exp(-t * x), (0.8, 1.5)),
        "nadarajah_haghighi": (lambda x, a, rate: 1 - exp(1 - (1 + rate * x) ** a), (0.5, 1)),
        "new_log_weibull": (
            lambda x, a, b, t, g: log(1 + (exp(a) - 1) * (1 - exp(-g * x**t)) ** b) / a,
            (1.68, 1.36, 1.47, 0.376),
        ),
        "inverted_modified_lindley": (
            lambda x, t: (1 + t / (1 + t) / x * exp(-t / x)) * exp(-t / x),
            (2,),
        ),
        "hlmoxg": (hlmoxg, (2, 0.7, 1.5)),
    }


PRINTED = printed(np, special)
EXACT = printed(
    mp, SimpleNamespace(ndtr=mp.ncdf, gammainc=lambda a, u: mp.gammainc(a, 0, u, regularized=True))
)


@cache
def law(name):
    ranges = {"lam": REAL} if name == "poisson_half_logistic" else None
    return ld.define(name, cdf=PRINTED[name][0], ranges=ranges)


def untraced(**formulas):
    with pytest.warns(UserWarning, match="cannot be differentiated exactly") as caught:
        dist = ld.define("untraced", **formulas)
    assert len(caught) == 1
    return dist


def test_the_power_lindley_in_three_lines():
    dist = ld.define("pl", sf=lambda x, a, b: (1 + b * x**a / (b + 1)) * np.exp(-b * x**a))
    result = ld.fit(dist, BLADDER)
    assert isinstance(dist, stats.rv_continuous)
    assert_allclose(result.params, [0.8302038, 0.2943265, 0, 1], atol=1e-7)
    assert_allclose(result.loglik, -413.3538228, atol=1e-7)
    assert_allclose(ld.fisher_information(result.frozen), POWER_LINDLEY_INFORMATION, atol=2e-6)


@pytest.mark.parametrize("name", PRINTED)
def test_a_naive_cdf_keeps_its_digits_in_both_tails(name):
    cdf, shapes = EXACT[name]
    frozen, q = law(name)(*shapes), np.array([1e-300, 1e-12, 0.3])
    # The power Lindley's quantile of 1e-300 is below the smallest float.
    q[0] = 1e-200 if name == "power_lindley" else q[0]
    with mp.workdps(700):
        for x, tail, upper in [(*pair, False) for pair in zip(frozen.ppf(q), q, strict=True)] + [
            (*pair, True) for pair in zip(frozen.isf(q), q, strict=True)
        ]:
            at, step = mp.mpf(x), mp.mpf(x) * mp.mpf(10) ** -30
            below, beside = (cdf(each, *map(mp.mpf, shapes)) for each in (at, at + step))
            density = (beside - below) / step
            expected = [below, 1 - below, density, density / (1 - below)]
            found = [frozen.cdf(x), frozen.sf(x), frozen.pdf(x), frozen.hazard(x)]
            assert_allclose(found, np.array(expected, dtype=float), rtol=1e-10)
            assert_allclose(float(expected[upper]), tail, rtol=1e-10)


def by_numpy(name):
    return getattr(np, name, None) or getattr(special, name)


@pytest.mark.parametrize("name", sorted(set(FUNCTIONS) - {"where"}))
def test_each_function_has_its_own_values_and_derivatives(name):
    function = by_numpy(name)
    of_shapes_alone = name in ("gamma", "gammaln", "beta", "betaln")

    def cumulative_hazard(x, a, b):
        # A bounded ripple on a straight line. No comparison changes its answer.
        u = a / (1 + a) if of_shapes_alone else 0.3 + 0.1 * np.tanh(a * x)
        value = function(*[0.6 + 0.1 * b / (1 + b), 0.8][: function.nin - 1], u) * 1.0
        return a * b * x * (1 + 0.1 * np.tanh(value))

    dist, x, shapes = (
        ld.define(name, cumulative_hazard=cumulative_hazard),
        BLADDER[:9] / 9,
        [0.7, 1.3],
    )
    assert_allclose(dist.cumulative_hazard(x, *shapes), cumulative_hazard(x, *shapes), rtol=1e-12)
    rise = cumulative_hazard(x * (1 + 1e-5), *shapes) - cumulative_hazard(x * (1 - 1e-5), *shapes)
    assert_allclose(dist.hazard(x, *shapes), rise / (2e-5 * x), rtol=1e-8)
    steps = 1e-4 * np.eye(2)
    bends = [
        sum(
            i * j * dist.logpdf(x, *(shapes + i * h + j * k)).sum()
            for i in (-1, 1)
            for j in (-1, 1)
        )
        for h in steps
        for k in steps
    ]
    found = ld.observed_information(dist(*shapes), x)
    assert_allclose(np.ravel(found), -np.array(bends) / 4e-8, atol=1e-5)


def test_a_piecewise_law_with_censoring():
    dist = ld.define(
        "steps",
        cumulative_hazard=lambda x, a, b: np.select(
            [x < 5], [a * x], 5 * a + b * np.clip(x - 5, 0, None)
        ),
    )
    x, failed = np.minimum(BLADDER, 20), BLADDER < 20
    rates = (
        np.sum(x < 5) / np.minimum(x, 5).sum(),
        np.sum(failed & (x >= 5)) / np.sum((x - 5).clip(0)),
    )
    assert_allclose(ld.fit(dist, ld.LifeData(x, events=failed)).params[:2], rates, rtol=1e-8)


@pytest.mark.parametrize("name", ["weibull_min", "burr12", "gompertz", "exponweib", "fatiguelife"])
def test_no_starting_values_in_any_unit(name):
    theirs, (*shapes, _) = getattr(stats, name), PRINTED[name][1]
    x = theirs.rvs(*shapes, size=80, random_state=3)
    best = -optimize.minimize(
        lambda v: theirs.nnlf([*np.exp(v[:-1]), 0, np.exp(v[-1])], x), np.log([*shapes, 1])
    ).fun
    for unit in (1e-3, 1, 1e6):
        result = ld.fit(law(name), x * unit)
        assert result.status == "converged"
        assert_allclose(result.loglik + len(x) * np.log(unit), best, atol=1e-6)


@pytest.mark.filterwarnings("ignore::scipy_lifedists.FitWarning")
@pytest.mark.parametrize("name", FITS.distribution.unique())
def test_the_papers_laws_as_printed_reach_the_best_known_fits(name):
    has_scale = name not in ("hlmoxg", "inverted_modified_lindley")
    best = FITS[FITS.distribution == name].set_index("dataset").loglik_at_least
    for data, unit in (("carbon_fibre", 1e6), ("repairable_item", 1e-3)):
        x, unit = np.asarray(ld.datasets.load(data)), unit if has_scale else 1
        assert_allclose(
            ld.fit(law(name), x * unit).loglik + len(x) * np.log(unit), best[data], atol=1e-4
        )


@pytest.mark.parametrize("unit", [1e-3, 1e3, 1e6])
def test_a_law_without_a_scale_is_matched_anew_in_a_far_unit(unit):
    x = ld.datasets.load("toy_prices") * unit
    assert_allclose(ld.fit(law("hlmoxg"), x).loglik, ld.fit(ld.hlmoxg, x).loglik, atol=1e-5)


def test_a_held_shape_is_matched_in_a_far_unit():
    x = BLADDER * 1e6
    assert_allclose(
        ld.fit(law("weibull_min"), x, fixed={"c": 3}).params.b, 1 / np.mean(x**3), rtol=1e-7
    )


@pytest.mark.parametrize("method", ["ls", "wls", "cvm", "ad", "mps"])
def test_estimators_agree_with_the_same_law_of_scipy(method):
    ours, theirs = (ld.fit(d, BLADDER, method=method) for d in (law("gamma"), stats.gamma))
    assert_allclose([ours.params.a, 1 / ours.params.rate], theirs.params[::2], rtol=1e-5)


def test_intervals_families_and_regression_in_a_far_unit():
    x, weibull = BLADDER * 1e6, law("weibull_min")
    ours, theirs = ld.fit(weibull, x), ld.fit(stats.weibull_min, x)
    assert_allclose(ours.conf_int().loc["c"], theirs.conf_int().loc["c"], rtol=1e-5)
    assert_allclose(ours.predict("ppf", 0.1), theirs.predict("ppf", 0.1), rtol=1e-5)
    family = ld.fit(ld.marshall_olkin_family(weibull), x)
    assert_allclose(family.loglik + len(x) * np.log(1e6), -409.498344, atol=1e-6)
    table = pd.DataFrame({"z": np.arange(len(x)) % 3})
    ours, theirs = (ld.regress(d, x * 2.0**table.z, table) for d in (weibull, stats.weibull_min))
    assert_allclose([*ours.coef, ours.loglik], [*theirs.coef, theirs.loglik], rtol=1e-6)


def test_moments_and_many_quantiles():
    burr = law("burr12")
    assert_allclose(burr.stats(2, 3, 5, moments="mvsk"), stats.burr12.stats(2, 3, 0, 5, "mvsk"))
    assert burr.var(2, 0.8, 1) == np.inf
    q = np.random.default_rng(0).random(20_000)
    assert_allclose(burr.ppf(q, 2, 3, 5), stats.burr12.ppf(q, 2, 3, scale=5), rtol=1e-11)


def test_a_formula_on_the_whole_line_is_the_whole_model():
    gumbel = ld.define(
        "gumbel", cdf=lambda x, m, s: np.exp(-np.exp((m - x) / s)), ranges={"x": REAL, "m": REAL}
    )
    x = stats.gumbel_r.rvs(-5000, 3, size=40, random_state=1)
    assert_allclose(ld.fit(gumbel, x).params, [*stats.gumbel_r.fit(x), 0, 1], rtol=1e-7)


def test_a_support_of_its_own_and_no_shapes():
    logistic = ld.define(
        "logistic",
        cdf=lambda t, m: np.exp(t - m) / (1 + np.exp(t - m)),
        ranges={"t": REAL, "m": REAL},
    )
    x = np.array([-900.0, 0.5, 900.0])
    assert_allclose(logistic.logpdf(x, -2), stats.logistic.logpdf(x, -2), rtol=1e-13)
    assert_allclose(ld.define("unit", cdf=lambda x: x**2, ranges={"x": (0, 1)}).mean(), 2 / 3)


@pytest.mark.parametrize(
    ("formulas", "message"),
    [
        ({"cdf": lambda x, a: np.exp(-a * x)}, r"not monotone: with a=0.4, it is 0.5\d+ at x=1.6"),
        ({"sf": lambda x, a: np.exp(-a * x) * (1 + 0.3 * np.sin(5 * x))}, "not monotone"),
        ({"cdf": lambda x, a: (1 - np.exp(-x)) / (1 + a)}, "stops short: with a=0.4, it is 0.714"),
        ({"cdf": lambda x, a: 1 - a * np.exp(-x)}, "stops short: with a=0.4, it is 0.6 at"),
        ({"cumulative_hazard": lambda x, a: a * (1 - np.exp(-x))}, "stops short"),
        ({"cdf": lambda x, a: 1 - (1 + a * x) * np.exp(-x)}, "leaves that range: with a=1.76"),
        ({"sf": lambda x, a: 0.5 + 0.5 * np.sqrt(1 - a * x)}, "not a number"),
        ({"sf": lambda x, a: np.exp(-a * x * np.where(x < 2, 1, 2))}, "jumps: .* at x=2 and"),
        ({"sf": lambda x, a, b: np.exp(-a * x)}, "does not depend on its shape 'b'"),
        ({"pdf": lambda x, a: np.exp(-a * x)}, "pdf does not match sf: with a=.* at x="),
        ({"ppf": lambda q, a: -np.log(q) / a}, "ppf does not match sf: with a=.* at q="),
        ({"pdf": lambda x, b: b * np.exp(-b * x)}, "must take the law's shapes"),
        ({"sf": lambda x, scale: np.exp(-x / scale)}, "cannot be named 'scale'"),
        ({"ranges": {"b": (0, 1)}}, "ranges names 'b'"),
        ({"ranges": {"a": (1, 0)}}, "low < high"),
        ({"sf": np.exp, "cdf": np.exp}, "exactly one of"),
    ],
)
def test_misprints_are_refused_with_the_place(formulas, message):
    if not {"cdf", "sf", "cumulative_hazard"} & set(formulas):
        formulas = {"sf": lambda x, a: np.exp(-a * x), **formulas}
    with pytest.raises(ValueError, match=message):
        ld.define("misprint", **formulas)


def test_a_default_value_is_neither_a_shape_nor_a_constant():
    with pytest.raises(TypeError, match="after a star"):
        ld.define("default", sf=lambda x, a, k=2: np.exp(-a * x**k))


@pytest.mark.parametrize(
    "formulas",
    [
        {"cdf": lambda x, a: 2 * np.exp(x**a) / (1 + np.exp(x**a)) - 1},
        {"cdf": lambda x, a: 1 - (1 - np.exp(-a * x)) / (a * x)},
        {"cdf": lambda x, a: (1 - (1 + x) * np.exp(-x)) ** a},
        {"sf": lambda x, a: 1 / (1 + a * np.log1p(x))},
        {
            "sf": lambda x, a: (1 + a * x) * np.exp(-a * x),
            "pdf": lambda x, a: a * a * x * np.exp(-a * x),
            "ppf": lambda q, a: -(1 + special.lambertw((q - 1) / np.e, -1)) / a,
        },
    ],
    ids=["overflows", "cancels", "noise to a power", "slow tail", "with pdf and ppf"],
)
def test_a_sound_formula_is_accepted_however_naive(formulas):
    role, function = next(iter(formulas.items()))
    dist = ld.define("naive", **formulas)
    assert_allclose(getattr(dist, role)(1.5, 2), function(1.5, 2), rtol=1e-13)


def test_an_untraceable_formula_falls_back_on_differences():
    dist = untraced(sf=lambda x, a, b: (1 + b * np.asarray(x) ** a / (b + 1)) * np.exp(-b * x**a))
    result = ld.fit(pickle.loads(pickle.dumps(dist)), BLADDER)
    assert_allclose(result.loglik, -413.3538228, atol=1e-7)
    assert_allclose(ld.fisher_information(result.frozen), POWER_LINDLEY_INFORMATION, atol=1e-5)
    assert dist.sf(1e300, 2, 0.3) == 0


def test_an_untraceable_cdf_keeps_infinite_moments_and_the_interval_of_the_mean():
    lomax = untraced(cdf=lambda x, c: stats.lomax.cdf(x, c))
    assert_allclose(lomax.stats(1.5), [2, np.inf])
    ours = ld.fit(untraced(cdf=lambda x, b: stats.expon.cdf(x / b)), BLADDER)
    assert_allclose(ours.predict("mean"), ld.fit(stats.expon, BLADDER).predict("mean"), rtol=1e-6)


def test_a_formula_for_single_numbers():
    dist = untraced(cdf=lambda x, rate: 1 - math.exp(-rate * x) if x > 0 else 0)
    assert_allclose(ld.fit(dist, BLADDER).params.rate, 1 / BLADDER.mean(), rtol=1e-6)


def test_a_stored_fit_names_only_the_public_constructor():
    result = ld.fit(
        ld.half_logistic_family(law("gompertz")), BLADDER[:30], fixed={"alpha": 2, "c": 1}
    )
    stored = pickle.dumps(result)
    texts = {text for _, text, _ in pickletools.genops(stored) if isinstance(text, str)}
    assert {text for text in texts if "lifedists" in text or "test_" in text} == {"scipy_lifedists"}
    assert pickle.loads(stored).frozen.sf(3.0) == result.frozen.sf(3.0)


def test_a_study_in_workers_is_the_same_study():
    frozen = law("power_lindley")(0.8, 0.3)
    one, two = (
        ld.simulate(frozen, [30, 40], replicates=50, interval="wald", rng=0, n_jobs=n)
        for n in (1, 2)
    )
    pd.testing.assert_frame_equal(one, two)
    assert np.all(one.bias.abs() < 0.1)


@pytest.mark.filterwarnings("ignore::scipy_lifedists.FitWarning")
def test_a_scale_may_move_an_end_of_the_support():
    pareto = ld.define("pareto", sf=lambda x, a: x**-a, ranges={"x": (1, np.inf)})
    x = stats.pareto.rvs(2, scale=5, size=50, random_state=0)
    expected = len(x) / np.log(x / x.min()).sum(), x.min()
    assert_allclose(ld.fit(pareto, x, free=["scale"]).params[::2], expected, rtol=1e-5)


def test_a_law_that_matches_the_quantiles_poorly_is_searched_more_widely():
    best = FITS.set_index(["dataset", "distribution"]).loglik_at_least
    result = ld.fit(law("poisson_half_logistic"), ld.datasets.load("disk_failures"))
    assert_allclose(result.loglik, best["disk_failures", "poisson_half_logistic"], atol=1e-5)


@pytest.mark.parametrize("unit", [1e-3, 1, 1e6])
def test_an_end_of_the_support_is_estimated_in_the_unit_of_the_data(unit):
    x = unit * stats.pareto.rvs(2, scale=3, size=40, random_state=0)
    pareto = ld.define("typed_pareto", sf=lambda x, a, m: np.minimum(m / x, 1) ** a)
    power = ld.define("typed_power", cdf=lambda x, a, m: np.minimum(x / m, 1) ** a)
    for law, end in ((pareto, x.min()), (power, x.max())):
        with pytest.warns(ld.FitWarning, match=r"lies on an observation\.$"):
            params = ld.fit(law, x).params
        assert params == pytest.approx([1 / abs(np.log(x / end)).mean(), end, 0, 1], rel=1e-5)
