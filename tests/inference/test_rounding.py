"""`gof` on times that were rounded."""

import numpy as np
import pytest
from scipy import stats

import scipy_lifedists as ld


def censored_months(times, rng):
    ends = rng.uniform(0, 30, len(times))
    return ld.LifeData(np.ceil(np.minimum(times, ends)), times <= ends)


RECORDED = {
    "rounded up": lambda t, rng: np.ceil(t),
    "coarsely": lambda t, rng: np.ceil(t / 3),
    "to the nearest, at least 1": lambda t, rng: np.maximum(np.round(t), 1),
    "months, written as years": lambda t, rng: np.round(np.ceil(t) / 12, 2),
    "censored": censored_months,
}


@pytest.mark.parametrize("how", RECORDED)
def test_the_true_law_is_not_rejected(how):
    rng = np.random.default_rng(0)
    samples = (RECORDED[how](12 * rng.weibull(1.5, 200), rng) for _ in range(12))
    pvalues = [ld.fit(stats.weibull_min, x).gof(39, rng)["pvalue"].dropna() for x in samples]
    # Uniform p-values have a mean of 0.5, here with a standard error of 0.08.
    assert np.abs(np.mean(pvalues, axis=0) - 0.5).max() < 0.25


def test_a_wrong_law_is_still_rejected():
    months = np.ceil(12 * np.random.default_rng(0).lognormal(0, 0.6, 200))
    table = ld.fit(stats.weibull_min, months).gof(99, rng=0)
    assert table["pvalue"].max() <= 0.03
    assert table.attrs["rounding"] == 1


@pytest.mark.parametrize(
    ("times", "step"),
    [([7, 21, 21, 42, 91], 7), ([0.5, 0.5, 1.5, 4.5], 1), ([1, 2, 3, 5], 0), ([2.5, 2.5], 0)],
)
def test_the_step_is_found_only_where_ties_show_it(times, step):
    assert ld.fit(stats.expon, times).gof(9, rng=0).attrs["rounding"] == pytest.approx(step)


def test_rounding_that_varies_is_named():
    times = np.round(12 * np.random.default_rng(0).weibull(1.5, 300), 1) + 0.1
    heaped = np.where(times > 6, 6 * np.round(times / 6), times)
    with pytest.warns(ld.FitWarning, match="rounded more coarsely than others"):
        ld.fit(stats.weibull_min, heaped).gof(39, rng=0)
