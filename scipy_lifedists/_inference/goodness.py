"""Distances between a fitted law and the Kaplan-Meier estimate of its sample."""

from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from .._data.kaplan_meier import Steps, kaplan_meier
from .._data.samples import Samples
from .._numerics.arrays import Array
from .._numerics.logspace import softplus
from .._search.optima import Termination
from .bootstrap import resample
from .designs import Design
from .fits import Fits
from .rounding import Rounded, as_recorded

STATISTICS = ("ks", "cvm", "ad", "rmse", "r2", "cvm_star", "ad_star")
_TESTED = ~np.isin(STATISTICS, ("rmse", "r2"))
# The level at which a law is usually rejected.
_LEVEL = 0.05


def bootstrap_pvalues(
    fit: Fits, design: Design, n_resamples: int, rng: Any, n_jobs: int | None
) -> tuple[Array, dict[str, Any]]:
    """The p-value of each statistic that is a test, and notes on the resamples."""
    # The distance from a penalized fit measures the penalty's bias too, and that depends on the
    # unknown parameters. So the family is tested at the maximum of the plain likelihood.
    if fit.model.penalized and fit.by_likelihood().found.termination[0] <= Termination.LIMIT:
        fit = fit.by_likelihood()
    with np.errstate(all="ignore"):
        observed = _statistics_and_jump(fit)
        design, params = as_recorded(fit, design)
    drawn = resample(fit.model, design, params, _statistics_and_jump, n_resamples, rng, n_jobs)

    def pvalue(values: Array) -> Array:
        return (1 + (~(drawn.values < values)).sum(axis=1)) / (1 + drawn.values.shape[1])

    pvalues = np.where(_TESTED & ~np.isnan(observed[:-1, 0]), pvalue(observed)[:-1], np.nan)
    notes = dict(drawn.notes)
    notes["rounding"] = design.step if isinstance(design, Rounded) else 0.0
    # A jump far beyond the resamples' adds up to half of itself to Kolmogorov's distance.
    unexplained = observed[-1, 0] > drawn.values[-1].max() + np.ptp(drawn.values[-1])
    if unexplained and np.nanmin(pvalues) <= _LEVEL < pvalue(observed - observed[-1] / 2)[0]:
        notes["warnings"].append(
            "More failures are tied than any one step of rounding explains, enough to cause the "
            "small p-values. Some times may have been rounded more coarsely than others."
        )
    return pvalues, notes


def _statistics_and_jump(fits: Fits) -> Array:
    """The statistics, and last the largest share of units that failed at one time."""
    times, failures, _, _, n = _steps(fits.samples)
    so_far, is_new = failures.cumsum(axis=1), np.diff(times, axis=1, prepend=-np.inf) > 0
    earlier = np.maximum.accumulate(np.where(is_new, so_far - failures, 0.0), axis=1)
    return np.vstack([fit_statistics(fits), ((so_far - earlier) / n).max(axis=1)])


def _steps(samples: Samples) -> Steps:
    failed = None if samples.upper is None else samples.upper < np.inf
    return kaplan_meier(samples.lower, failed, samples.counts)


def fit_statistics(fits: Fits) -> Array:
    """The statistics (7, fits).

    With censoring, the supremum and the integrals stop at the last time observed. For complete
    data they are the usual statistics.
    """
    samples, law = fits.samples, fits.model.law
    times, failures, before, after, n = steps = _steps(samples)
    if samples.counts is not None:
        last = np.where(samples.counts > 0, samples.lower, -np.inf).max(axis=1, keepdims=True)
        times = np.minimum(times, last)
    shapes, loc, scale = law.unpack(fits.found.params[:, :, None])
    x = (times - loc) / scale
    odds = np.where(x <= law.support(*shapes)[0], -np.inf, law.at(x, *shapes).log_odds)
    log_cdf, log_sf = -softplus(-odds), -softplus(odds)
    cdf, jump, middle = np.exp(log_cdf), after - before, 0.5 * (before + after)
    ks = np.maximum(np.abs(cdf - before), np.abs(cdf - after)).max(axis=1)

    # Tied failures take consecutive plotting positions, whose variance adds to the squared error.
    position, span = (n * middle + 0.5) / (n + 1), n * jump / (n + 1)
    within = span**2 * (1 - 1 / np.maximum(failures, 1) ** 2) / 12
    count = failures.sum(axis=1)
    error = (failures * ((cdf - position) ** 2 + within)).sum(axis=1)
    mean = (failures * cdf).sum(axis=1) / count
    r2 = 1 - error / (failures * (cdf - mean[:, None]) ** 2).sum(axis=1)
    starred = np.full((2, len(ks)), np.nan)
    if samples.upper is None or not samples.weights[samples.upper == np.inf].any():
        starred = _chen_balakrishnan(steps, log_cdf, log_sf)
    return np.array([ks, *_quadratic(steps, log_cdf, log_sf), np.sqrt(error / count), r2, *starred])


def _quadratic(steps: Steps, log_cdf: Array, log_sf: Array) -> Array:
    """The Cramer-von Mises and Anderson-Darling statistics."""
    cdf, reached = np.exp(log_cdf), steps.after[:, -1]
    jump, middle = steps.after - steps.before, 0.5 * (steps.before + steps.after)
    cvm = (jump * (cdf - middle) ** 2 + jump**3 / 12).sum(axis=1)
    cvm = cvm + np.where(reached < 1, (cdf[:, -1] - reached) ** 3 / 3, 0.0)
    terms = np.where(jump > 0, jump * (middle * log_cdf + (1 - middle) * log_sf), 0.0)
    end = reached**2 * log_cdf[:, -1] - (1 - reached) ** 2 * log_sf[:, -1] - cdf[:, -1]
    ad = np.where(reached < 1, end, -1.0) - 2 * terms.sum(axis=1)
    return steps.n[:, 0] * np.array([cvm, ad])


def _chen_balakrishnan(steps: Steps, log_cdf: Array, log_sf: Array) -> Array:
    """W* and A*: the same two for the standardised normal scores of a complete sample."""
    n, weights = steps.n, steps.failures
    scores = np.where(log_cdf < log_sf, ndtri_exp(log_cdf), -ndtri_exp(log_sf))
    scores = np.where(weights > 0, scores, 0.0)
    scores = scores - (weights * scores).sum(axis=1, keepdims=True) / n
    scores = scores / np.sqrt((weights * scores**2).sum(axis=1, keepdims=True) / (n - 1))
    stephens = np.array([1 + 0.5 / n, 1 + 0.75 / n + 2.25 / n**2])[..., 0]
    return stephens * _quadratic(steps, log_ndtr(scores), log_ndtr(-scores))
