import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import scipy_lifedists as ld

X = [1.0, 2.0, 3.0, 5.0, 8.0]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([1, np.nan, 3, np.nan], r"2 values are NaN.*position 1"),
        ([1, 2, np.inf], r"1 value is infinite.*position 2"),
        ([1, -2, -3, 4], r"2 values are negative.*position 1"),
        ([1, "two", 3], r"1 value is not numeric \(text.*position 1"),
        (["1", "2"], r"2 values are not numeric \(text"),
        ([1, None], r"missing.*position 1"),
        ([1 + 2j, 3], "not numeric"),
        ([], "empty"),
        ([[1, 2], [3]], "one-dimensional"),
        ("data.csv", "sequence of numbers"),
        (np.ma.array([1.0, 2, 3], mask=[0, 1, 0]), r"1 value is masked.*position 1"),
        (pd.Series([1, None, 3], dtype="Int64"), r"missing.*position 1"),
        (pd.Series(pd.to_timedelta([1, 2], "D")), "durations"),
    ],
)
@pytest.mark.parametrize("through_scipy", [False, True])
def test_bad_values_are_named(data, message, through_scipy):
    with pytest.raises(ValueError, match=message):
        ld.quasi_lindley.fit(data, floc=0) if through_scipy else ld.fit(ld.quasi_lindley, data)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ld.LifeData(X, events=[1, 0]), "times has 5 values and events has 2"),
        (lambda: ld.LifeData(X, events=[1, 2, 1, 2, 2]), "codes seen are 1, 2"),
        (lambda: ld.LifeData(X, events=list("FSFFS")), "codes seen are 'F', 'S'"),
        (lambda: ld.LifeData(X, counts=[1, 1, -1, 1, 1]), "negative.*position 2"),
        (lambda: ld.LifeData(X, counts=[1, 0.5, 1, 1, 1]), "whole number.*position 1"),
        (lambda: ld.LifeData(X, counts=[0] * 5), "all 0"),
        (lambda: ld.LifeData(X, entry=[0, 3, 0, 0, 0]), "entry.*later.*position 1"),
        (lambda: ld.LifeData.from_intervals([1, 4], [2, 3]), "below lower.*position 1"),
        (lambda: ld.LifeData.from_intervals([1, None], [2, None]), "together.*position 1"),
        (lambda: ld.LifeData.from_intervals([1, 2], [2, "open"]), "not numeric.*position 1"),
        (lambda: ld.LifeData.progressive([2, 1], [0, 1]), "increasing order"),
        (lambda: ld.datasets.load("fans"), "choose from.*generator_fans"),
    ],
)
def test_bad_life_data_is_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize(
    "data",
    [
        tuple(X),
        np.array(X, dtype=np.int32),
        np.array(X, dtype=np.float32),
        np.ma.array(X),
        pd.Series(X, index=list("abcde")),
        pd.Series(X, dtype="Float64"),
        pd.Series(X).astype("Int64"),
        pd.DataFrame({"t": X}),
        stats.CensoredData(X),
        ld.LifeData(X, events=pd.Series([True] * 5, dtype="boolean")),
        ld.LifeData(X, events=[1.0] * 5, entry=[0] * 5),
    ],
)
def test_every_container_gives_the_same_fit(data):
    assert ld.fit(stats.expon, data).params.scale == pytest.approx(3.8, rel=1e-8)


@pytest.mark.parametrize("blank", [None, np.nan, pd.NA, "", " "])
@pytest.mark.parametrize("container", [list, pd.Series])
def test_a_blank_end_is_open(blank, container):
    data = ld.LifeData.from_intervals(container([blank, 2, 3]), container([1, 4, blank]))
    assert (data.lower.tolist(), data.upper.tolist()) == ([0, 2, 3], [1, 4, np.inf])


def test_life_data_copies_and_pickles():
    times = np.array(X)
    data = ld.LifeData(times, counts=[1, 2, 3, 4, 5])
    times[0] = 99
    assert_allclose(pickle.loads(pickle.dumps(data)).lower, X)
    assert data.n == 15


def test_bundled_data_have_their_sizes_units_and_sources():
    sizes = {name: len(ld.datasets.load(name)) for name in ld.datasets.names()}
    expected = [50, 128, 686, 64, 100, 40, 70, 272, 76, 90, 30, 38, 30, 20, 34, 50]
    assert list(sizes.values()) == expected
    assert all(all(ld.datasets.info(name)) for name in sizes)
