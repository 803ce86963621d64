"""Identities that hold for every law at any shapes."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from law_cases import EVERY
from numpy.testing import assert_allclose

every = pytest.mark.parametrize("name", EVERY)
quick = settings(max_examples=12, derandomize=True, database=None, deadline=None)
# Each of a law's usual shapes is multiplied by one of these.
factors = st.lists(st.floats(-1, 1).map(lambda e: 4.0**e), min_size=3, max_size=3)
probabilities = st.lists(st.floats(1e-4, 1 - 1e-4), min_size=2, max_size=8).map(np.sort)
scales = st.sampled_from([1e-9, 1.0, 1e9])


def varied(name, factors):
    dist, shapes = EVERY[name]
    return dist, [shape * factor for shape, factor in zip(shapes, factors, strict=False)]


@every
@quick
@given(factors=factors, q=probabilities, scale=scales)
def test_quantiles_and_probabilities_agree(name, factors, q, scale):
    dist, shapes = varied(name, factors)
    frozen = dist(*shapes, scale=scale)
    x = frozen.ppf(q)
    assert_allclose(frozen.cdf(x) + frozen.sf(x), 1, 1e-15)
    assert_allclose(
        np.exp([frozen.logcdf(x), frozen.logsf(x)]), [frozen.cdf(x), frozen.sf(x)], 1e-12
    )
    # Beside a finite end, the floats on either side of x can differ widely in probability.
    margin = 1e-9 * np.abs(x) + 1e-15 * scale
    for found in (x, frozen.isf(1 - q)):
        assert np.all(frozen.cdf(found - margin) <= q * (1 + 1e-10))
        assert np.all(frozen.cdf(found + margin) >= q * (1 - 1e-10))


@every
@quick
@given(factors=factors)
def test_the_cdf_rises_and_the_density_is_its_slope(name, factors):
    dist, shapes = varied(name, factors)
    frozen = dist(*shapes)
    x = np.geomspace(1e-30, 1e30, 150)
    cdf = frozen.cdf(np.concatenate([-x[::-1], x]))
    assert np.all(np.diff(cdf) >= 0)
    assert 0 <= cdf[0] < cdf[-1] <= 1
    x = frozen.ppf([0.2, 0.5, 0.7])
    step = 1e-6 / frozen.pdf(x)
    assert_allclose(frozen.cdf(x + step) - frozen.cdf(x - step), 2e-6, 1e-6)


@every
@pytest.mark.parametrize("method", ["logpdf", "logcdf", "sf", "hazard", "ppf", "isf"])
def test_broadcasting_equals_a_loop(name, method):
    dist, shapes = EVERY[name]
    function = getattr(dist, method)
    x = np.array([0.0, 1e-8, 0.3, 0.9])
    columns = [shape * np.array([[0.5], [1.0], [3.0]]) for shape in shapes]
    scale = np.array([1.0, 7.0]).reshape(2, 1, 1)
    expected = np.vectorize(lambda x, scale, *a: function(x, *a, scale=scale))
    with np.errstate(all="ignore"):
        looped = expected(x, scale, *columns)
    assert_allclose(function(x, *columns, scale=scale), looped, 1e-12)


@every
def test_long_arrays_equal_short_ones(name):
    dist, shapes = EVERY[name]
    q = np.linspace(0.001, 0.999, 25_000)
    for first in (shapes[0], np.linspace(1, 2, len(q)) * shapes[0]):
        x = dist.ppf(q, first, *shapes[1:])
        assert_allclose(dist.cdf(x, first, *shapes[1:]), q, 1e-11)
        assert_allclose(x[-1], dist.ppf(q[-1], np.max(first), *shapes[1:]), 1e-12)


@every
@pytest.mark.parametrize("stray", [4.0, -1e9, np.inf, np.nan])
def test_a_long_array_with_one_stray_point(name, stray):
    dist, shapes = EVERY[name]
    frozen = dist(*shapes, loc=3, scale=2)
    x = np.append(np.linspace(3.1, 4.9, 13_001), stray).reshape(2, -1)
    for method in (frozen.cdf, frozen.sf):
        assert_allclose(method(x)[:, -3:], method(x[:, -3:]), 1e-12)
    assert np.isnan(dist.sf(x, *shapes, scale=-1)).all()


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.parametrize("method", ["pdf", "logpdf", "cdf", "sf"])
def test_the_shortcut_for_long_arrays_changes_nothing(name, method):
    dist, shapes = EVERY[name]
    frozen = dist(*shapes, loc=0.5, scale=2.0)
    few = frozen.ppf([0.0, 0.01, 0.5, 0.99])
    function = getattr(frozen, method)
    assert_allclose(function(np.tile(few, (4000, 1)))[-1], function(few), rtol=1e-11)
