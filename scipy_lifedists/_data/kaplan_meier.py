"""The product-limit estimate of a cdf."""

from typing import NamedTuple

import numpy as np

from .._numerics.arrays import Array

# Turnbull's shares of a unit leave rounding errors where nobody is at risk.
_NOBODY = 1e-9


def risk_sets(leaving: Array) -> Array:
    """The units at risk at each age, from the numbers that leave then; entrants count as -1."""
    return np.cumsum(leaving[..., ::-1], axis=-1)[..., ::-1]


def discrete_hazard(failures: Array, at_risk: Array) -> Array:
    return np.minimum(failures / np.maximum(at_risk, _NOBODY), 1.0)


def product_limit(hazard: Array) -> Array:
    """The cdf just after each age, along the last axis."""
    with np.errstate(divide="ignore"):
        return -np.expm1(np.cumsum(np.log1p(-hazard), axis=-1))


class Steps(NamedTuple):
    """The Kaplan-Meier estimate: sorted times, with its cdf just before and just after each."""

    times: Array
    failures: Array
    before: Array
    after: Array
    n: Array


def kaplan_meier(times: Array, failed: Array | None, counts: Array | None) -> Steps:
    """The estimate for each row. Failures come before censoring at the same time.

    For complete, unweighted samples everything but the times is one shared row.
    """
    if failed is None and counts is None:
        size = times.shape[1]
        cdf = np.arange(size + 1.0)[None] / size
        total = np.full((1, 1), float(size))
        return Steps(np.sort(times, axis=1), np.ones((1, size)), cdf[:, :-1], cdf[:, 1:], total)
    failed = np.ones(times.shape, dtype=bool) if failed is None else failed
    order = np.lexsort((~failed, times), axis=1)
    weights = np.ones(times.shape) if counts is None else np.take_along_axis(counts, order, 1)
    failures = weights * np.take_along_axis(failed, order, 1)
    at_risk = risk_sets(weights)
    after = product_limit(discrete_hazard(failures, at_risk))
    before = np.concatenate([np.zeros((len(times), 1)), after[:, :-1]], axis=1)
    return Steps(np.take_along_axis(times, order, 1), failures, before, after, at_risk[:, :1])
