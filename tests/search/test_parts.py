"""Fits of mixtures, competing risks and cure laws: optima, the parts' identity, and diagnoses."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import scipy_lifedists as ld
from scipy_lifedists._distributions.by_name import as_distribution

W = stats.weibull_min
MIXTURE, RISKS, CURE = ld.mixture(W, W), ld.competing_risks(W, W), ld.cure_family(W)
GEYSER, AARSET = ld.datasets.load("geyser_waiting"), ld.datasets.load("aarset_devices")
# One population, without a sample's accidents.
EVEN = W.ppf((np.arange(60) + 0.5) / 60, 2, scale=100)
TWO = MIXTURE.rvs(0.3, 2, 100, 5, 600, size=200, random_state=1)


def cancer():
    table = ld.datasets.load("breast_cancer")
    return ld.LifeData(table.iloc[:, 0], table["event"])


def boundary(dist, data, words, **options):
    with pytest.warns(ld.FitWarning, match=words):
        result = ld.fit(dist, data, **options)
    assert result.status == "boundary"
    return result


# The optima and profile intervals are those of an independent likelihood and many-start search.
@pytest.mark.parametrize(
    ("dist", "data", "loglik", "params", "intervals"),
    [
        (
            "mixture:weibull,weibull",
            lambda: GEYSER,
            -1040.210627,
            [0.300661, 11.93470, 55.32446, 12.24363, 81.84121, 0, 1],
            {"p_1": (0.235420, 0.368884), "scale_1": (53.76349, 57.02368)},
        ),
        (
            "competing:weibull,weibull",
            lambda: AARSET,
            -206.096277,
            [0.702493, 61.66274, 82.3350, 84.90777, 0, 1],
            {"c_1": (0.515276, 0.927956)},
        ),
        (
            "cure:weibull",
            cancer,
            -2628.235098,
            [0.383875, 1.565435, 0, 1204.715],
            {"cured": (0.287284, 0.450787)},
        ),
    ],
)
def test_known_optima(dist, data, loglik, params, intervals):
    result = ld.fit(dist, data())
    assert result.message == "The likelihood has an interior optimum."
    assert_allclose(result.loglik, loglik, atol=1e-6, rtol=0)
    assert_allclose(result.params, params, 2e-6)
    table = pickle.loads(pickle.dumps(result)).conf_int(method="profile")
    assert_allclose(table.loc[list(intervals), ["lower", "upper"]], list(intervals.values()), 1e-5)


@pytest.mark.parametrize("factor", [1e-9, 1e9])
def test_the_unit_of_time_changes_only_the_scales(factor):
    for dist, x, scales in ((MIXTURE, GEYSER, [2, 4]), (RISKS, AARSET, [1, 3])):
        expected = np.array(ld.fit(dist, x).params)
        expected[scales] *= factor
        assert_allclose(ld.fit(dist, x * factor).params, expected, 1e-6)


def test_parts_on_the_whole_line_have_a_loc():
    # The EM algorithm, written out.
    x, p, mean, sd = np.asarray(GEYSER)[:, None] - 70.0, np.full(2, 0.5), np.array([-9, 9]), 9.0
    for _ in range(100):
        weight = p * stats.norm.pdf(x, mean, sd)
        weight /= weight.sum(axis=1, keepdims=True)
        p, mean = weight.mean(axis=0), (weight * x).sum(axis=0) / weight.sum(axis=0)
        sd = np.sqrt((weight * (x - mean) ** 2).sum(axis=0) / weight.sum(axis=0))
    result = ld.fit(ld.mixture(stats.norm, stats.norm), x[:, 0])
    assert_allclose(result.params[:5], [p[0], mean[0], sd[0], mean[1], sd[1]], 1e-5)


def test_a_typed_part_keeps_its_own_scale():
    typed = ld.define("typed", sf=lambda x, c, b: np.exp(-((x / b) ** c)))
    result = ld.fit(ld.mixture(typed, W), TWO)
    assert (result.n_params, result.params.scale_1) == (5, 1)
    assert_allclose(result.loglik, ld.fit(MIXTURE, TWO).loglik, 1e-10)


def test_parts_come_in_order_from_any_start():
    mirrored = {"p_1": 0.7, "c_1": 5, "scale_1": 600, "c_2": 2, "scale_2": 100}
    assert_allclose(ld.fit(MIXTURE, TWO, start=mirrored).params, ld.fit(MIXTURE, TWO).params, 1e-6)
    three = ld.mixture(stats.lognorm, stats.lognorm, stats.lognorm)
    samples = three.rvs(0.5, 0.2, 0.1, 900, 0.4, 1, 0.2, 30, size=(6, 150), random_state=0)
    params = np.asarray(ld.fit_many(three, samples, progress=False).params)
    assert_allclose(params[:, :8].mean(axis=0), [0.2, 0.3, 0.4, 1, 0.2, 30, 0.1, 900], 0.2)


def test_risks_come_in_order_of_median_not_of_shape():
    samples = RISKS.rvs(6, 100, 0.6, 2000, size=(5, 400), random_state=0)
    c_1, _, c_2 = np.asarray(ld.fit_many(RISKS, samples, progress=False).params).T[:3]
    assert (c_1 > 4).all() and (c_2 < 1).all()


@pytest.mark.parametrize("fixed", [{"c_1": 5}, {"p_1": 0.7}, {"scale_2": 100}])
def test_a_held_value_tells_the_parts_apart(fixed):
    params = ld.fit(MIXTURE, TWO, fixed=fixed).params
    assert_allclose([params.scale_1, params.scale_2], [600, 100], 0.15)


@pytest.mark.parametrize(
    ("dist", "simpler"),
    [
        (MIXTURE, W),
        (RISKS, W),
        (CURE, W),
        (ld.mixture(stats.expon, stats.expon), stats.expon),
        (ld.mixture(stats.expon, stats.expon, stats.expon), stats.expon),
        (ld.competing_risks(stats.expon, stats.rayleigh), stats.rayleigh),
    ],
)
def test_one_population_is_a_boundary_that_names_its_law(dist, simpler):
    result, plain = boundary(dist, EVEN, f"(with|is) {simpler.name}[ ,]"), ld.fit(simpler, EVEN)
    assert not result.degenerate
    assert_allclose(result.loglik, plain.loglik, atol=1e-6, rtol=0)
    assert_allclose(result.frozen.stats(), plain.frozen.stats(), 1e-5)


def test_a_held_share_leaves_equal_parts():
    dist = ld.mixture(stats.expon, stats.expon)
    result = boundary(dist, EVEN, "with expon alone", fixed={"p_1": 0.3})
    assert_allclose(result.params[:3], [0.3, EVEN.mean(), EVEN.mean()], 1e-6)


def test_a_part_beyond_the_test_is_a_cured_share():
    lives = np.append(EVEN, np.full(40, 400.0))
    result = boundary(MIXTURE, ld.LifeData(lives, lives < 400), "is cure_weibull_min")
    assert_allclose(result.params[:3], [0.6, *np.delete(W.fit(EVEN, floc=0), 1)], 1e-4)


@pytest.mark.parametrize("dist", [MIXTURE, RISKS])
def test_a_part_that_collapses_on_tied_values_is_not_the_estimate(dist):
    x = np.append(EVEN[::3], np.full(8, 50.0 if dist is MIXTURE else EVEN[-3]))
    result = boundary(dist, x, "with weibull_min alone: a further part only collapses")
    assert_allclose(result.loglik, ld.fit(W, x).loglik, atol=1e-6, rtol=0)
    assert "degenerate" in set(result.other_optima["kind"])


def test_an_outlier_is_not_called_one_population():
    result = boundary(MIXTURE, [*EVEN, 5000], "collapses on one value, such as an outlier")
    assert "no further part" not in result.message


def test_scipy_s_fit_leaves_the_scale_to_the_parts():
    assert_allclose(MIXTURE.fit(TWO, floc=0), ld.fit(MIXTURE, TWO).params, 1e-6)
    # With its scale held, part 2 may be either population.
    outer, free = MIXTURE.fit(TWO, floc=0, fscale_2=1)[-1], ld.fit(MIXTURE, TWO).params
    assert np.isclose(outer, [free.scale_1, free.scale_2], rtol=1e-6).any()


def test_a_part_that_may_be_chance_is_pointed_out():
    assert "Part 1 spans only 3 failures" in ld.fit(MIXTURE, [1, 1.01, 1.02, *EVEN[5:]]).message
    x = MIXTURE.ppf((np.arange(60) + 0.5) / 60, 0.5, 3, 60, 3, 120)
    assert "weibull_min, which has the better BIC" in ld.fit(MIXTURE, x).message


def test_short_follow_up_cannot_tell_cure_from_a_long_tail():
    lives = CURE.ppf((np.arange(200) + 0.5) / 200, 0.5, 1.5, scale=100)
    short, long = (
        ld.fit(CURE, ld.LifeData(np.minimum(lives, end), lives < end))
        .conf_int(method="profile")
        .iloc[0]
        for end in (70, 400)
    )
    assert short["lower"] == 0 and short["upper"] > 0.6
    # With the plateau in full view, it is a binomial share.
    assert_allclose(long[["lower", "upper"]], [0.431, 0.569], atol=2e-3)


def test_a_cured_share_is_found_from_a_start_at_none():
    edges, counts = np.array([0, 1, 2, 3, 4, 5, np.inf]), [20, 40, 25, 8, 1, 16]
    result = ld.fit(CURE, ld.LifeData.from_intervals(edges[:-1], edges[1:], counts=counts))
    assert_allclose(result.params.cured, 16 / 110, atol=3e-3)


def test_a_cure_law_has_no_penalty():
    with pytest.raises(ValueError, match="cured units are never seen to fail"):
        ld.fit(CURE, EVEN, "penalized")


def test_proportional_hazards_on_the_lomax_law_is_a_lomax_law():
    x = stats.lomax.rvs(1.5, scale=40, size=100, random_state=0)
    result = ld.fit(ld.proportional_hazards_family(stats.lomax), x, fixed={"c": 4})
    assert_allclose([4 * result.params.k, 0, result.params.scale], stats.lomax.fit(x, floc=0), 1e-4)


@pytest.mark.parametrize(
    ("name", "shapes"),
    [
        ("Weibull", "c"),
        ("mixture: weibull, lognormal", "p_1, c_1, scale_1, s_2, scale_2"),
        ("competing:exponential,gamma,quasi_lindley", "scale_1, a_2, scale_2, alpha_3, scale_3"),
        ("cure:mixture:expon,expon", "cured, p_1, scale_1, scale_2"),
    ],
)
def test_names(name, shapes):
    assert as_distribution(name).shapes == shapes


@pytest.mark.parametrize(
    "name", ["mixture:weibull", "cure:weibull,gamma", "blend:gamma,gamma", "cure:", "poisson"]
)
def test_unreadable_names_show_the_forms(name):
    with pytest.raises(ValueError, match="mixture:weibull,lognormal"):
        ld.fit(name, EVEN)
