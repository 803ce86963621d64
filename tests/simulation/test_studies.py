"""`fit_many`, `simulate` and `select_eta`."""

import io
import sys

import joblib
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from support import METHODS, boundaries_expected, load, name_of

import scipy_lifedists as ld

QL = ld.quasi_lindley.from_published(alpha=0.15, theta=0.35)


@boundaries_expected
@pytest.mark.parametrize("censored", [False, True])
@pytest.mark.parametrize(
    ("frozen", "method"),
    [
        *((ld.quasi_lindley(1.0), method) for method in METHODS),
        (ld.nadarajah_haghighi(2.0), "mle"),
        (ld.poisson_half_logistic(-2.0), "mle"),
        (ld.new_log_weibull(1.5, 1.4, 1.5), "mle"),
        (ld.hlmoxg(2, 0.7, 1.5), "mle"),
        (stats.gamma(2.0), "mle"),
    ],
    ids=name_of,
)
def test_fit_many_equals_fit_row_by_row(frozen, method, censored):
    rng = np.random.default_rng(0)
    samples = frozen.rvs((5, 40), random_state=rng)
    events = rng.random((5, 40)) > 0.25 * censored
    many = ld.fit_many(frozen.dist, samples, method, events=events)
    singles = [
        ld.fit(frozen.dist, ld.LifeData(*row), method) for row in zip(samples, events, strict=True)
    ]
    assert list(many.status) == [one.status for one in singles]
    assert_allclose(many.loglik, [one.loglik for one in singles], atol=1e-6)
    interior = many.status == "converged"
    assert_allclose(
        many.params[interior], np.array([one.params for one in singles])[interior], rtol=1e-5
    )


@pytest.mark.parametrize("method", ["mle", "cvm"])
def test_a_bad_row_spoils_no_other(method):
    good = load("toy_prices")
    samples, events = np.tile(good, (7, 1)), np.ones((7, 30), dtype=bool)
    samples[1, 3], samples[2, 0], samples[3, 5], samples[4, 0] = np.nan, -1, np.inf, 0
    events[5] = False
    # Without a failure, the likelihood of one parameter still has a limit.
    for given, sixth in ((None, "converged"), (events, "boundary")):
        many = ld.fit_many(ld.inverted_modified_lindley, samples, method, events=given)
        assert list(many.status) == ["converged", *["failed"] * 4, sixth, "converged"]
        assert np.isnan(many.params[many.status == "failed"]).all()
        assert_allclose(
            many.params[[0, 6], 0], 2.153682 if method == "mle" else 2.140409, atol=1e-6
        )


@pytest.mark.parametrize(
    ("samples", "options", "message"),
    [
        ([1.0, 2.0], {}, "2-D"),
        ([["1", "2"]], {}, "not text"),
        ([[1, 2]], {"events": [[1, 0, 1]]}, "events has shape"),
        ([[1, 2]], {"events": [[1, 2]]}, "codes seen"),
    ],
)
def test_bad_matrices(samples, options, message):
    with pytest.raises(ValueError, match=message):
        ld.fit_many(ld.quasi_lindley, samples, **options)


@pytest.mark.parametrize(
    ("censoring", "failures"),
    [
        (None, 20),
        (("type2", 10), 10),
        (("type2", 0.25), 5),
        (("progressive", lambda n: [1] * (n // 2)), 10),
    ],
)
def test_figures_of_the_exponential_mean(censoring, failures):
    # The estimate is gamma distributed, with one degree for each failure.
    row = ld.simulate(stats.expon(scale=3), 20, replicates=4000, censoring=censoring, rng=0).iloc[0]
    law, half = stats.gamma(failures, scale=3 / failures), 1.959964 / np.sqrt(failures)
    assert row["mean"] == pytest.approx(3, abs=3 * law.std() / np.sqrt(4000))
    assert row["median"] == pytest.approx(law.median(), rel=0.03)
    assert row["mse"] == pytest.approx(law.var(), abs=3 * row["mse_se"])
    assert row["mse_se"] == pytest.approx(law.var() * np.sqrt((2 + 6 / failures) / 4000), rel=0.2)
    assert row["mse"] == pytest.approx(row["variance"] + row["bias"] ** 2)
    assert row["relative_bias"] == pytest.approx(row["bias"] / 3)
    assert row["length"] == pytest.approx(2 * half * row["mean"], rel=1e-5)
    assert row["coverage"] == pytest.approx(
        law.cdf(3 / (1 - half)) - law.cdf(3 / (1 + half)), abs=0.02
    )


@pytest.mark.parametrize(
    ("censoring", "survives"),
    [(("type1", 0.2), np.exp(-0.2)), (("random", stats.expon(scale=0.25)), 0.8)],
)
def test_replicates_without_a_failure_are_counted(censoring, survives):
    row = ld.simulate(stats.expon(), 5, replicates=2000, censoring=censoring, rng=0).iloc[0]
    assert row["failed"] == row["no_interval"] == pytest.approx(survives**5, abs=0.035)


def test_the_penalized_papers_design():
    study = ld.simulate(
        QL, [50], ["mle", "penalized"], 3000, eta=[0, 1], form="published", interval=None, rng=0
    )
    assert list(study["parameter"]) == ["alpha", "theta"] * 3
    # eta = 0 is maximum likelihood, on the same samples.
    assert_array_equal(study["mse"][:2], study["mse"][2:4])
    assert_allclose(study["mse"][4:], [0.022, 0.0020], rtol=0.15)
    assert study["boundary"][4] == pytest.approx(0.6, abs=0.05)


def test_after_a_penalty_the_default_interval_covers():
    study = ld.simulate(ld.quasi_lindley(1.6), 50, ["mle", "penalized"], 300, rng=0)
    assert list(study["interval"]) == ["wald", "wald", "likelihood", "likelihood"]
    assert study["coverage"][2:].min() > 0.93


def test_degenerate_ridges_are_counted_and_left_out():
    # With one failure at the end of the test, the Weibull's shape has no estimate at all.
    study = ld.simulate(stats.weibull_min(2), 5, replicates=20, censoring=("type2", 1), rng=0)
    assert (study[["degenerate", "boundary", "no_interval"]] == 1).all(axis=None)
    assert study[["mean", "median", "mse"]].isna().all(axis=None)


def test_a_study_of_lower_bounds():
    row = ld.simulate(stats.expon(), 8, replicates=4000, level=0.8, alternative="greater", rng=0)
    exact = stats.gamma(8, scale=1 / 8).cdf(1 / (1 - stats.norm.ppf(0.8) / np.sqrt(8)))
    assert row["coverage"].item() == pytest.approx(exact, abs=0.016)


def test_the_mse_nears_the_cramer_rao_bound():
    row = ld.simulate(ld.inverted_modified_lindley(2), 500, replicates=2000, rng=0).iloc[0]
    assert row["mse"] == pytest.approx(0.00608, abs=3 * row["mse_se"])


def test_select_eta():
    eta, table = ld.select_eta(
        ld.nadarajah_haghighi(1.0), 30, [0, 0.5, 2], 300, parameter="alpha", rng=0
    )
    alphas = table[table["parameter"] == "alpha"].set_index("eta")["mse"]
    assert eta == alphas.idxmin() != 0


def everything(n_jobs):
    study = ld.simulate(
        QL, [20, 200], ["mle", "penalized"], 1700, interval=None, rng=3, n_jobs=n_jobs
    )
    many = ld.fit_many(ld.quasi_lindley, QL.rvs((3500, 20), random_state=0), n_jobs=n_jobs)
    result = ld.fit(ld.poisson_half_logistic, load("carbon_fibre"))
    table = result.conf_int(method="bootstrap", n_resamples=3500, rng=3, n_jobs=n_jobs)
    return study.select_dtypes("number").to_numpy(), many.params, table.to_numpy()


@pytest.mark.parametrize("backend", ["loky", "threading"])
def test_results_do_not_depend_on_the_workers(backend):
    with joblib.parallel_config(backend=backend):
        parallel = everything(2)
    for one, other in zip(everything(None), parallel, strict=True):
        assert_array_equal(one, other)


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
def test_the_same_call_runs_on_a_dask_cluster():
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        with joblib.parallel_config(backend="dask"):
            remote = everything(None)
        assert all(client.run(lambda: "scipy_lifedists" in sys.modules).values())
    for one, other in zip(everything(None), remote, strict=True):
        assert_array_equal(one, other)


def test_the_bar_shows_only_on_a_terminal_and_closes_on_ctrl_c(monkeypatch):
    import tqdm

    class Terminal(io.StringIO):
        def isatty(self):
            return True

    bars = []

    def interrupt(bar, count):
        bars.append(bar)
        raise KeyboardInterrupt

    monkeypatch.setattr(tqdm.tqdm, "update", interrupt)
    assert len(ld.simulate(QL, [10, 20], replicates=5)) == 4
    monkeypatch.setattr(sys, "stderr", Terminal())
    with pytest.raises(KeyboardInterrupt):
        ld.simulate(QL, [10, 20], replicates=5)
    assert [(bar.total, bar.disable) for bar in bars] == [(10, True)]
    with pytest.raises(KeyboardInterrupt):
        ld.simulate(QL, [10, 20], replicates=30_000, n_jobs=2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sizes": [0]}, "each size"),
        ({"replicates": 0}, "replicates"),
        ({"methods": []}, "empty"),
        ({"methods": "ls", "interval": "profile"}, "needs a likelihood"),
        ({"censoring": "type1"}, "censoring must be"),
        ({"censoring": ("type2", 11)}, "from 1 to the sample size"),
        ({"censoring": ("progressive", [1, 1])}, "account for 4 units"),
        ({"censoring": ("type1", 3), "information": "expected"}, "observed"),
    ],
)
def test_bad_studies(options, message):
    with pytest.raises(ValueError, match=message):
        ld.simulate(QL, **{"sizes": 10} | options)
