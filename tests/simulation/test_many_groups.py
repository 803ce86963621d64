"""`fit_many` on samples that a matrix cannot hold."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from support import METHODS, boundaries_expected

import scipy_lifedists as ld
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
    bad = [[], [1, np.nan], [1, None], [1, np.inf], [-1, 2], masked, ld.LifeData([1, 2], [0, 0])]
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


def test_tables_of_times_and_events_are_paired_by_label():
    rng = np.random.default_rng(0)
    times = pd.DataFrame(rng.exponential(size=(3, 6)), columns=list("abcdef"))
    events = times < 1.2
    shuffled = events.iloc[::-1, ::-1]
    scales = ld.fit_many(stats.expon, times, events=shuffled).params.scale
    assert_allclose(scales, times.sum(axis=1) / events.sum(axis=1))
