"""Distances between a fitted law and the Kaplan-Meier estimate of its sample."""

import numpy as np

from .._data.kaplan_meier import kaplan_meier
from .._numerics.arrays import Array
from .._numerics.logspace import softplus
from .fits import Fits

STATISTICS = ("ks", "cvm", "ad", "rmse", "r2")
TESTS = 3


def fit_statistics(fits: Fits) -> Array:
    """The statistics (5, fits).

    With censoring, the supremum and the integrals stop at the last time observed. For complete
    data they are the usual statistics.
    """
    samples, law = fits.samples, fits.model.law
    failed = None if samples.upper is None else samples.upper < np.inf
    times, failures, before, after, n = kaplan_meier(samples.lower, failed, samples.counts)
    if samples.counts is not None:
        last = np.where(samples.counts > 0, samples.lower, -np.inf).max(axis=1, keepdims=True)
        times = np.minimum(times, last)
    shapes, loc, scale = law.unpack(fits.found.params[:, :, None])
    x = (times - loc) / scale
    odds = np.where(x <= law.support(*shapes)[0], -np.inf, law.at(x, *shapes).log_odds)
    log_cdf, log_sf = -softplus(-odds), -softplus(odds)
    cdf, jump, middle = np.exp(log_cdf), after - before, 0.5 * (before + after)
    reached, total = after[:, -1], n[:, 0]
    unfinished = reached < 1

    ks = np.maximum(np.abs(cdf - before), np.abs(cdf - after)).max(axis=1)
    cvm = (jump * (cdf - middle) ** 2 + jump**3 / 12).sum(axis=1)
    cvm = cvm + np.where(unfinished, (cdf[:, -1] - reached) ** 3 / 3, 0.0)
    steps = np.where(jump > 0, jump * (middle * log_cdf + (1 - middle) * log_sf), 0.0)
    end = reached**2 * log_cdf[:, -1] - (1 - reached) ** 2 * log_sf[:, -1] - cdf[:, -1]
    ad = np.where(unfinished, end, -1.0) - 2 * steps.sum(axis=1)

    # Tied failures take consecutive plotting positions, whose variance adds to the squared error.
    position, span = (n * middle + 0.5) / (n + 1), n * jump / (n + 1)
    within = span**2 * (1 - 1 / np.maximum(failures, 1) ** 2) / 12
    count = failures.sum(axis=1)
    error = (failures * ((cdf - position) ** 2 + within)).sum(axis=1)
    mean = (failures * cdf).sum(axis=1) / count
    r2 = 1 - error / (failures * (cdf - mean[:, None]) ** 2).sum(axis=1)
    return np.array([ks, total * cvm, total * ad, np.sqrt(error / count), r2])
