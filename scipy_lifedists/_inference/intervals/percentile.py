"""The percentile and the basic bootstrap."""

import numpy as np

from ..bootstrap import resample
from ..estimands import Estimand
from ..fits import Fits
from .request import Intervals, Options, Tails


def bootstrap(
    fits: Fits, estimand: Estimand, tails: Tails, options: Options, *, basic: bool = False
) -> Intervals:
    """Order statistics of refitted resamples, so that inf stays inf; or their reflections."""
    assert options.design is not None
    design, statistic = options.design(), estimand.linked if estimand.on_link else estimand.limits
    ends = np.empty((2, len(estimand.labels), len(fits.samples)))
    below, above = tails[::-1] if basic else tails
    for row, (params, rng) in enumerate(zip(fits.found.params.T, options.rngs, strict=True)):
        size, n_jobs, nested = options.n_resamples, options.n_jobs, options.nested
        drawn = resample(fits.model, design, params, statistic, size, rng, n_jobs, nested=nested)
        ordered, count = np.sort(drawn.values, axis=-1), drawn.values.shape[-1]
        low, high = (max(1, int((count + 1) * tail + 1e-9)) for tail in (below, above))
        ends[..., row] = ordered[:, low - 1], ordered[:, count - high]
    if basic:
        # An estimate that has run away to infinity has nothing to reflect about.
        centre = statistic(fits)
        ends = 2 * np.where(np.isinf(centre), np.nan, centre) - ends[::-1]
    if estimand.on_link:
        ends = estimand.unlink(ends, estimand.each)
    return Intervals(ends, notes=drawn.notes)
