"""A few points of each sample, which set the search's units and starts."""

from typing import NamedTuple

import numpy as np

from ..._data.kaplan_meier import kaplan_meier
from ..._data.samples import Samples
from ..._numerics.arrays import Array
from ..._numerics.logspace import logit
from ..._objectives.model import Model


class SampleSummary(NamedTuple):
    """One value for each sample."""

    q1: Array  # the lower quartile of the failures
    q3: Array  # their upper quartile
    log_cumhaz_q1: Array  # the empirical log cumulative hazard there
    log_cumhaz_q3: Array
    first: Array  # the earliest age by which a unit had failed
    second: Array  # the next distinct one
    last: Array  # the latest age that a unit is known to have reached
    before_last: Array  # the distinct one before it
    n: Array
    width: Array  # q3 - q1
    # (samples, points): the quantiles that the law's starts ask for. That of 1 is `last`.
    ages: Array
    log_odds: Array


def summarise_samples(model: Model, samples: Samples) -> SampleSummary:
    """Read them off a Kaplan-Meier estimate, with interval-censored units at their midpoints."""
    from_zero = model.from_zero
    if model.covariates:
        samples = model.covariates.residual(samples, from_zero=from_zero)
    lower, upper, present = samples.lower, samples.ends, samples.weights > 0
    first = np.where(present, upper, np.inf).min(axis=1)
    last = np.where(present, lower, -np.inf).max(axis=1)
    times, failed = lower, None
    if samples.upper is not None:
        # Past the last age that any unit reached, the data cannot tell one end from another.
        failed = (upper <= np.maximum(first, last)[:, None]) & (upper < np.inf)
        floor = 0.0 if from_zero else -np.inf
        start = np.maximum(lower, floor)
        times = np.where(failed, np.where(start > -np.inf, 0.5 * (start + upper), upper), lower)
        # A quartile before the first failure could be an age at which the law has no mass at all.
        times = np.where(failed, np.maximum(times, first[:, None]), times)
    steps = kaplan_meier(times, failed, samples.counts)
    shape, rows = times.shape, np.arange(len(times))
    failures = np.broadcast_to(steps.failures, shape)
    if from_zero:
        failures = failures * np.where(steps.times > 0, 1.0, 1e-9)
    share = np.cumsum(failures, axis=1)
    cdf = np.broadcast_to(np.maximum(steps.before + steps.after, 1.0 / steps.n) / 2.0, shape)
    parts = (0.25, 0.75, *model.law.start_shares * model.law.has_joint_starts)
    columns = np.array([(share >= part * share[:, -1:]).argmax(axis=1) for part in parts])
    (q1, q3), ages = steps.times[rows, columns[:2]], steps.times[rows, columns[2:]].T
    log_cumhaz_q1, log_cumhaz_q3 = np.log(-np.log1p(-cdf[rows, columns[:2]]))
    log_odds = logit(cdf[rows, columns[2:]]).T
    ages = np.where(np.equal(parts[2:], 1.0), np.maximum(ages, last[:, None]), ages)

    later = present & (upper > first[:, None]) & (upper <= last[:, None])
    second = np.where(later, upper, np.inf).min(axis=1)
    if from_zero:
        q3 = np.where(q3 > 0, q3, last)
    # With tied quartiles, fall back on the whole range, and then on the size of the values.
    size = np.where(q3 == 0, 1.0, np.abs(q3))
    extent = np.maximum(q3 - first, last - q3)
    width = np.where(extent > 0, extent, size)
    tied = ~(q1 < q3) | (from_zero & (q1 <= 0))
    q1 = np.where(tied, q3 / (1 + width / q3) if from_zero else q3 - width, q1)
    log_cumhaz_q1 = np.where(
        tied | ~(log_cumhaz_q1 < log_cumhaz_q3), log_cumhaz_q3 - 1.5, log_cumhaz_q1
    )
    second = np.where(second < np.inf, second, first + (q3 - q1))
    before_last = np.where(present & (lower < last[:, None]), lower, -np.inf).max(axis=1)
    extremes = first, second, last, np.maximum(before_last, last - (q3 - q1))
    n = np.broadcast_to(steps.n[:, 0], first.shape)
    return SampleSummary(
        q1, q3, log_cumhaz_q1, log_cumhaz_q3, *extremes, n, q3 - q1, ages, log_odds
    )
