"""`fit_many` on samples that a matrix cannot hold."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from support import METHODS, boundaries_expected

import scipy_lifedists as ld
from scipy_lifedists._data.lifedata import LIFETIME_COLUMNS
from scipy_lifedists._laws.registry import law_of
from scipy_lifedists._objectives.model import make_model
from scipy_lifedists._simulation.batches import batches

# The exponential mean is the total time over the number of failures.
FRAME = pd.DataFrame(
    {"maker": list("babaabc"), "hours": [1, 2, 3, 4, 9, 8, 7], "failed": [1, 1, 0, 1, 1, 1, 1]}
)
BY_MAKER = FRAME.groupby("maker")


def groups():
    """Two of each kind, whose lengths differ but share a batch."""
    rng = np.random.default_rng(3)
    for n in (17, 30):
        x, failed = 3 * rng.weibull(1.6, n), rng.random(n) < 0.7
        yield x
        yield ld.LifeData(x, failed, counts=rng.integers(0, 4, n))
        yield stats.CensoredData.right_censored(x, ~failed)
        yield ld.LifeData(x, entry=x * rng.random(n) * failed / 2)
        yield ld.LifeData.from_intervals(np.floor(x), np.ceil(x))


@boundaries_expected
@pytest.mark.parametrize(
    ("dist", "method"),
    [*((stats.weibull_min, m) for m in METHODS), (ld.quasi_lindley, "mle"), (stats.norm, "mle")],
)
def test_each_group_gets_the_result_of_fit(dist, method):
    many = ld.fit_many(dist, groups(), method)
    for row, data in enumerate(groups()):
        if row % 5 > 2 and method not in ("mle", "penalized"):
            assert many.status[row] == "failed"
            continue
        one = ld.fit(dist, data, method)
        assert many.status[row] == one.status
        assert many.loglik[row] == pytest.approx(one.loglik, abs=1e-6)
        assert_allclose(many.params[row], one.params, rtol=1e-5)


@pytest.mark.parametrize(
    "arranged",
    [
        lambda column: column,
        lambda column: column.apply(list),
        lambda column: column.apply(np.array).to_numpy(),
        lambda column: dict(iter(column)),
        lambda column: dict(iter(column)).values(),
        lambda column: [group.astype("Int64") for _, group in column],
    ],
)
def test_groups_of_a_frame(arranged):
    times, events = arranged(BY_MAKER["hours"]), arranged(BY_MAKER["failed"])
    assert_allclose(ld.fit_many(stats.expon, times, events=events).params[:, 1], [5, 6, 7])


def test_a_bad_group_fails_alone():
    masked = np.ma.masked_greater([1.0, 2.0, 99.0], 50)
    bad = [[], [1, np.nan], [1, None], [1, np.inf], [-1, 2], masked, ld.LifeData([-1, 2], [0, 0])]
    many = ld.fit_many(stats.expon, [[1, 2, 6], *bad, [4, 6]])
    assert list(many.status) == ["converged", *["failed"] * len(bad), "converged"]
    assert_allclose(many.params[:, 1], [3, *[np.nan] * len(bad), 5])
    assert list(ld.fit_many(stats.expon, [masked, [1, 2, 3]]).status) == ["failed", "converged"]


@pytest.mark.parametrize(
    ("samples", "events", "message"),
    [
        ([[1, 2], ["3"]], None, r"samples\[1\] must be numbers"),
        (BY_MAKER, None, r"samples\[0\] must be one column"),
        ([[1, 2], 3], None, "one column"),
        ([[1, 2], [3]], [[1, 1]], "one sequence for each of the 2"),
        ([[1, 2], [3]], [[1, 1], [1, 0]], r"samples\[1\] has 1 values and events\[1\] has 2"),
        ([[1, 2], [3]], [[1, 2], [1]], "the codes seen are 1, 2"),
        ([[1, 2], [3, 4]], [[1, 1], [1]], "unequal length"),
        ([ld.LifeData([1, 2])], [[1, 0]], "its own censoring"),
        ({"a": [1], "b": [2]}, {"b": [1], "a": [0]}, "same groups in the same order"),
    ],
)
def test_bad_groups(samples, events, message):
    with pytest.raises(ValueError, match=message):
        ld.fit_many(stats.expon, samples, events=events)


def test_one_long_sample_does_not_pad_the_others():
    samples = [np.ones(n) for n in (50_000, *range(1, 200))]
    _, parts = batches(make_model(law_of(stats.expon)), samples, None)
    assert sum(part.samples().lower.size for part in parts) < 2 * sum(map(len, samples))


TIMES = pd.DataFrame(
    [[1.0, 2, 3, 4], [2, 9, 4, 5], [7, 1, 1, 3]], index=[2, 0, 1], columns=list("abcd")
)
EVENTS = TIMES < 3.5


def test_tables_of_times_and_events_are_paired_by_label():
    scales = ld.fit_many(stats.expon, TIMES, events=EVENTS.iloc[::-1, ::-1]).params[:, 1]
    assert_allclose(scales, [10 / 3, 20, 4])
    # A Weibull fit, unlike the exponential, depends on which units failed.
    shared = pd.Series([1, 1, 0, 0], list("abcd"))
    expected = ld.fit_many("weibull", TIMES.to_numpy(), events=shared.to_numpy()).params
    assert_allclose(ld.fit_many("weibull", TIMES, events=shared[::-1]).params, expected)
    twice = TIMES.set_axis(list("aabb"), axis=1)
    with pytest.raises(ValueError, match="repeat their labels"):
        ld.fit_many(stats.expon, twice, events=(twice < 3.5).iloc[:, ::-1])


def test_polars_tables_are_read_by_their_headings():
    pl = pytest.importorskip("polars")
    times = pl.DataFrame(TIMES.to_dict("list"))
    events = pl.DataFrame(EVENTS.iloc[:, ::-1].to_dict("list"))
    expected = ld.fit_many("weibull", TIMES.to_numpy(), events=EVENTS.to_numpy()).params
    for samples in (times, TIMES):
        assert_allclose(ld.fit_many("weibull", samples, events=events).params, expected)
    lists = pl.DataFrame(FRAME.to_dict("list")).group_by("maker").agg(pl.all()).sort("maker")
    many = ld.fit_many(stats.expon, lists["hours"], events=lists["failed"])
    assert_allclose(many.params[:, 1], [5, 6, 7])


def test_groups_of_a_bundled_table_keep_their_censoring():
    table = ld.datasets.load("kidney_catheters")
    by_sex, (times, events) = table.groupby("sex"), table.attrs[LIFETIME_COLUMNS]
    many = ld.fit_many(stats.expon, by_sex)
    assert_allclose(many.params[:, 1], by_sex[times].sum() / by_sex[events].sum())


@boundaries_expected
@pytest.mark.parametrize("method", ["mle", "cvm"])
def test_a_group_without_a_failure_gets_the_result_of_fit(method):
    times = [[5, 5, 5], [1, 2, 5], [5, 5, 5], [7, 8, 9], [1, np.nan, 2]]
    events = [[0, 0, 0], [1, 1, 0], [0, 0, 0], [0, 0, 0], [0, 0, 0]]
    many = ld.fit_many("weibull", times, method, events=events, fixed={"c": 2})
    assert list(many.status) == ["boundary", "converged", "boundary", "boundary", "failed"]
    for row in range(4):
        one = ld.fit("weibull", ld.LifeData(times[row], events[row]), method, fixed={"c": 2})
        assert_allclose([*many.params[row], many.loglik[row]], [*one.params, one.loglik])
    assert ld.fit_many("weibull", times, method, events=events).status[0] == "failed"
