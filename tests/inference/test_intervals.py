"""`conf_int`, `predict` and `summary`."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats
from support import boundaries_expected, load, loglik, name_of, simplex_maximum

import scipy_lifedists as ld

CUTOFF = stats.chi2.ppf(0.95, 1) / 2


@pytest.fixture(scope="module")
def carbon():
    return ld.fit(ld.poisson_half_logistic, load("carbon_fibre"))


@pytest.fixture(scope="module")
def runaway():
    with pytest.warns(ld.FitWarning):
        return ld.fit(ld.quasi_lindley, load("weeks_to_failure"))


def ends(table):
    return table[["lower", "upper"]].to_numpy()


def best_with(dist, data, form, held, estimates):
    """The profile by Nelder-Mead on the public density, from the best of some starts."""
    make = getattr(dist, "from_published", dist) if form == "published" else dist
    signed = estimates.index.isin(["lam"] if dist is ld.poisson_half_logistic else ["loc"])

    def value(*positive):
        values = np.where(signed, np.sinh(np.log(positive)), positive)
        try:
            return loglik(make(**held, **dict(zip(estimates.index, values, strict=True))), data)
        except ValueError:
            return -np.inf

    if not len(estimates):
        return value()
    start = np.where(signed, np.exp(np.arcsinh(estimates)), np.clip(estimates, 1e-6, 1e6))
    with np.errstate(all="ignore"):
        start = max(
            (start * 10.0**k for k in range(-7, 8)), key=lambda one: np.fmax(value(*one), -np.inf)
        )
    return simplex_maximum(value, start)[1]


def test_wald_and_profile_on_the_carbon_fibres(carbon):
    wald = carbon.conf_int(method="wald", information="expected", form="published")
    assert_allclose(ends(wald), [[1.03756, 1.36331], [4.84173, 9.67743]], atol=1e-5)
    assert_allclose(ends(carbon.conf_int())[0], [5.18152, 9.97734], atol=1e-5)
    assert_allclose(
        ends(carbon.conf_int(form="published"))[0], 1 / ends(carbon.conf_int())[1, ::-1]
    )


def test_log_wald_is_symmetric_in_the_logarithm():
    table = ld.fit(stats.weibull_min, load("generator_fans")).conf_int(0.9, "log-wald")
    half = stats.norm.ppf(0.95) * np.array([[0.253439], [0.465890]]) * [-1, 1]
    assert_allclose(ends(table), np.array([[1.058446], [26296.85]]) * np.exp(half), rtol=1e-5)


@boundaries_expected
@pytest.mark.parametrize(
    ("dist", "name", "expected"),
    [
        (ld.quasi_lindley, "weeks_to_failure", [1.13104, np.inf]),
        (ld.nadarajah_haghighi, "twenty_failures", [0.83228, np.inf]),
    ],
    ids=name_of,
)
def test_one_sided_profile_on_a_boundary(dist, name, expected):
    assert_allclose(ends(ld.fit(dist, load(name)).conf_int())[0], expected, atol=1e-5)


@boundaries_expected
@pytest.mark.parametrize("form", ["scipy", "published"])
@pytest.mark.parametrize(
    ("dist", "name"),
    [
        (ld.quasi_lindley, "carbon_fibre"),
        (ld.quasi_lindley, "toy_prices"),
        (ld.nadarajah_haghighi, "generator_fans"),
        (ld.poisson_half_logistic, "vinyl_chloride"),
        (ld.inverted_modified_lindley, "toy_prices"),
        (ld.mo_weibull, "carbon_fibre"),
        (stats.gamma, "generator_fans"),
        (stats.norm, "carbon_fibre"),
    ],
    ids=name_of,
)
def test_profile_ends_are_on_the_cutoff_or_open(dist, name, form):
    data = load(name)
    result = ld.fit(dist, data)
    table = result.conf_int(form=form)
    for parameter, (estimate, *both) in table.iterrows():
        assert both[0] <= estimate <= both[1]
        for end in both:
            value = {0: 1e-6, np.inf: 1e6, -np.inf: -1e6}.get(end, end)
            others = table["estimate"].drop(parameter)
            fall = result.loglik - best_with(dist, data, form, {parameter: value}, others)
            assert fall < CUTOFF if value != end else fall == pytest.approx(CUTOFF, abs=1e-5)


@boundaries_expected
def test_the_end_of_the_floats_does_not_close_an_interval():
    # As a grows and c shrinks the law tends to a Frechet law, which these data allow.
    x = load("toy_prices")
    result = ld.fit(stats.exponweib, x)
    assert result.loglik - ld.fit(stats.invweibull, x).loglik < CUTOFF
    table = result.conf_int()
    assert (table.loc["a", "upper"], table.loc["c", "lower"], table.loc["scale", "lower"]) == (
        np.inf,
        0,
        0,
    )


@boundaries_expected
def test_an_end_of_the_support_closes_an_interval():
    x = load("twenty_failures")
    assert_allclose(
        ends(ld.fit(stats.uniform, x).conf_int())[0], x.max() * np.exp([0, CUTOFF / 20]), rtol=1e-6
    )


@pytest.mark.parametrize("method", ["wald", "log-wald"])
def test_wald_is_refused_on_a_boundary(runaway, method):
    with pytest.raises(ValueError, match=r"boundary.*profile.*alpha -> inf"):
        runaway.conf_int(method=method)


def test_bootstrap_of_an_exponential_mean_is_the_exact_one():
    x = load("twenty_failures")
    result = ld.fit(stats.expon, x)
    exact = stats.gamma(20, scale=x.mean() / 20).interval(0.95)
    percentile = ends(result.conf_int(method="bootstrap", n_resamples=5999, rng=0))[0]
    assert_allclose(percentile, exact, rtol=0.02)
    basic = ends(result.conf_int(method="bootstrap-basic", n_resamples=5999, rng=0))[0]
    assert_allclose(basic, 2 * result.params.scale - percentile[::-1])


@pytest.mark.parametrize(
    "data",
    [
        ld.LifeData.progressive(np.arange(1.0, 9), [5, 0, 0, 9, 0, 0, 0, 20]),
        ld.LifeData([1, 2, 3, 4, 5, 6, 7, 8, 8], np.arange(9) < 8, counts=[1] * 8 + [30]),
        ld.LifeData(np.arange(11.0, 19), entry=np.arange(8.0) + 2),
    ],
    ids=["progressive", "type II", "truncated"],
)
def test_bootstrap_repeats_the_design(data):
    # In each of these designs the exponential's estimate is a mean of 8 exponentials.
    result = ld.fit(stats.expon, data)
    exact = stats.gamma(8, scale=result.params.scale / 8).interval(0.8)
    assert_allclose(
        ends(result.conf_int(0.8, "bootstrap", n_resamples=3999, rng=1))[0], exact, rtol=0.03
    )


@pytest.mark.parametrize("kind", ["type I", "random", "inspected"])
def test_bootstrap_agrees_with_wald_in_a_large_censored_sample(kind):
    rng = np.random.default_rng(3)
    life = rng.weibull(1.5, 400)
    end = 0.6 if kind == "type I" else rng.uniform(0, 1.5, 400)
    data = ld.LifeData(np.minimum(life, end), life <= end)
    if kind == "inspected":
        data = ld.LifeData.from_intervals(
            np.where(life > end, end, 0), np.where(life > end, np.inf, end)
        )
    result = ld.fit(stats.weibull_min, data)
    widths = [
        np.diff(ends(result.conf_int(method=m, n_resamples=499, rng=2)))
        for m in ("bootstrap", "wald")
    ]
    assert_allclose(*widths, rtol=0.15)


def test_boundary_resamples_are_kept_and_counted():
    table = ld.fit(ld.quasi_lindley, load("twenty_failures")).conf_int(method="bootstrap", rng=0)
    assert list(ends(table)[0]) == [0, np.inf]
    assert 50 < table.attrs["n_boundary"] < 700
    assert (table.attrs["n_resamples"], table.attrs["n_failed"]) == (999, 0)


def test_resamples_without_a_failure_are_reported():
    result = ld.fit(stats.expon, ld.LifeData([1, 2], [1, 0], counts=[1, 20]))
    with pytest.warns(ld.FitWarning, match="resamples have no estimate"):
        table = result.conf_int(method="bootstrap", rng=0)
    assert table.attrs["n_failed"] / 999 == pytest.approx(np.exp(-42 / 41), abs=0.05)


def test_bootstrap_refits_with_the_same_estimator_and_repeats():
    x = load("weeks_to_failure")
    result = ld.fit(ld.quasi_lindley, x, "penalized", eta=2)
    with pytest.warns(ld.FitWarning, match="for alpha does not contain the estimate"):
        table, same, other = (
            result.conf_int(method="bootstrap", rng=rng) for rng in (np.random.default_rng(5), 5, 6)
        )
    assert table.loc["alpha", "upper"] < 10
    assert table.equals(same)
    assert not table.equals(other)
    held = ld.fit(ld.quasi_lindley, x, "cvm", fixed={"alpha": 1})
    assert list(held.conf_int(n_resamples=19, rng=0).index) == ["scale"]


def test_after_a_penalty_the_default_is_the_plain_likelihood(runaway):
    result = ld.fit(ld.quasi_lindley, load("weeks_to_failure"), "penalized")
    table = result.conf_int()
    assert table.attrs["method"] == result.predict("sf", 5).attrs["method"] == "likelihood"
    assert_allclose(table.loc["alpha"], [1.63923, 1.13104, np.inf], atol=1e-5)
    assert "95% likelihood intervals" in result.summary()
    by_distance = ld.fit(ld.quasi_lindley, result.data, "cvm", fixed={"scale": 5})
    plain = ld.fit(ld.quasi_lindley, result.data, fixed={"scale": 5})
    assert_allclose(ends(by_distance.conf_int(method="likelihood")), ends(plain.conf_int()))


@pytest.mark.parametrize("method", ["profile", "wald", "log-wald", "bootstrap", "bootstrap-basic"])
def test_a_bound_is_one_end_of_a_wider_interval(carbon, method):
    options = {"method": method, "n_resamples": 99, "rng": 0}
    for call, least, greatest in [
        (carbon.conf_int, [-np.inf, 0], [np.inf, np.inf]),
        (lambda level, **more: carbon.predict("sf", [1, 3], level, **more), [0, 0], [1, 1]),
    ]:
        lower, upper = ends(call(0.8, **options)).T
        for level, alternative, expected in [
            (0.9, "greater", [lower, greatest]),
            (0.9, "less", [least, upper]),
            (0.1, "greater", [upper, greatest]),
        ]:
            assert_allclose(
                ends(call(level, alternative=alternative, **options)).T, expected, rtol=1e-5
            )


@pytest.mark.parametrize("method", ["wald", "profile"])
def test_predictions_of_an_exponential_follow_its_scale(method):
    result = ld.fit(stats.expon, load("generator_fans"))
    scales = result.conf_int(method="log-wald" if method == "wald" else method).to_numpy()[0]
    flipped = scales[[0, 2, 1]]
    for quantity, at, expected in [
        ("sf", 5000, np.exp(-5000 / scales)),
        ("cdf", 5000, -np.expm1(-5000 / flipped)),
        ("hazard", 5000, 1 / flipped),
        ("ppf", 0.1, -np.log(0.9) * scales),
        ("mean", None, scales),
    ]:
        assert_allclose(
            result.predict(quantity, at, method=method).to_numpy()[0], expected, rtol=1e-5
        )


def test_profile_prediction_on_a_boundary(runaway):
    x = load("weeks_to_failure")

    def fall(sf):
        def cost(weight):
            alpha = 1 / weight - 1
            return -loglik(ld.quasi_lindley(alpha, scale=5 / ld.quasi_lindley.isf(sf, alpha)), x)

        best = min(cost(1e-9), optimize.minimize_scalar(cost, bounds=(0.05, 1)).fun)
        return runaway.loglik + best

    assert_allclose([fall(end) for end in ends(runaway.predict("sf", 5))[0]], CUTOFF, atol=1e-4)


@pytest.mark.parametrize("method", ["wald", "profile", "bootstrap"])
def test_predictions_stay_in_range(carbon, method):
    table = carbon.predict("sf", [-1, 0, 1e-9, 2, 30, np.inf], method=method, n_resamples=99, rng=0)
    assert_allclose(table["estimate"], carbon.frozen.sf(table.index))
    ordered = np.column_stack(
        [0 * table["lower"], table["lower"], table["estimate"], table["upper"]]
    )
    assert (np.diff(ordered) >= 0).all()
    assert table["upper"].max() == 1


def test_an_infinite_mean_is_predicted_as_such():
    table = ld.fit(ld.inverted_modified_lindley, load("toy_prices")).predict("mean")
    assert (table.to_numpy() == np.inf).all()


def test_summary(carbon, runaway):
    text = carbon.summary()
    for part in ["converged", "7.25958", "5.18152", "9.97734", "AIC 290.240", "profile"]:
        assert part in text
        assert part in text._repr_html_()
    assert repr(text) == text
    assert "approximate" not in text
    assert "alpha -> inf" in runaway.summary().replace("\n", " ")
    assert "alpha -&gt; inf" in runaway.summary()._repr_html_()


def test_the_summary_gives_lives_and_says_when_failures_are_few():
    result = ld.fit(stats.expon, load("generator_fans"))
    text, scales = result.summary(0.9, alternative="greater"), result.conf_int(0.8).iloc[0]
    rows = {line[:8].strip(): line[8:].split() for line in text.splitlines()}
    for label, factor in (("B10 life", -np.log(0.9)), ("median", np.log(2)), ("mean", 1)):
        assert_allclose(np.array(rows[label], float), [*factor * scales[:2], np.inf], rtol=1e-5)
    assert "90% profile lower bounds" in text
    assert "only 12 failures these intervals are approximate" in text


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: r.conf_int(95), "level must"),
        (lambda r: r.conf_int(method="bca"), "must be one of"),
        (lambda r: r.conf_int(method="bootstrap", n_resamples=0), "n_resamples"),
        (lambda r: r.cov("fisher"), "information must"),
        (lambda r: r.predict("median"), "quantity must"),
        (lambda r: r.conf_int(alternative="lower"), "alternative must"),
        (lambda r: r.predict("sf", 3, given=[1, 2]), "one finite age"),
        (lambda r: r.predict("sf", 3, given=np.nan), "one finite age"),
        (lambda r: r.predict("restricted_mean", -1), "negative"),
        (lambda r: r.predict("sf"), "needs `at`"),
        (lambda r: r.predict("ppf", 10), "not a probability"),
        (lambda r: ld.fit(r.dist, r.data, "ls").conf_int(method="profile"), "needs a likelihood"),
    ],
)
def test_bad_arguments(carbon, call, message):
    with pytest.raises(ValueError, match=message):
        call(carbon)
