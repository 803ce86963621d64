"""The exponential rate at which a law's upper tail falls: the abscissa of its mgf."""

from typing import NamedTuple

import numpy as np

from ..._numerics.arrays import Array
from ..law import Law


class TailRate(NamedTuple):
    """The limit of -log f(x) / x: 0 for a heavy tail, inf for one lighter than any exponential."""

    rate: float
    # The relative error of the rate.
    error: float = 0.0
    # The log-odds beyond which the law can no longer work out its own density.
    horizon: float = np.inf


def tail_rate(law: Law, shapes: Array) -> TailRate:
    """Read the rate from the density, at the farthest points where that can be computed."""
    if np.isfinite(law.support(*shapes)[1]):
        return TailRate(np.inf)
    if law.cured_share(*shapes):
        return TailRate(0.0)
    median, upper = law.quantile(np.array([0.0, 2.0]), *shapes)
    spread = max(upper - median, np.spacing(abs(median)))
    if not spread < 1e280:
        return TailRate(0.0)
    distances = _reach(law, shapes, median, spread) / np.array([8.0, 4.0, 2.0, 1.0])
    depth = -law.at(median + distances, *shapes).log_pdf
    if distances[-1] < 16.0 * spread and depth[-1] < 100.0:
        # The density stops short of the support that is declared, as `pearson3`'s does.
        return TailRate(np.inf)
    drops = np.diff(depth)
    if not drops[2] > 1.5 * drops[1]:
        return TailRate(0.0)
    # Over doubling distances, second differences are blind to a power of x in the density.
    nearer, rate = np.diff(drops) / distances[:2]
    trend = rate / nearer - 1.0
    # A factor such as exp(sqrt(x)) fades only this slowly.
    if abs(trend) > 1e-10 + 1.0 / np.sqrt(abs(depth[-1])):
        return TailRate(np.inf if trend > 0 else 0.0)
    # In an exponential tail S = f / rate.
    return TailRate(float(rate), float(2e-12 + 3.0 * abs(trend)), float(depth[-1] + np.log(rate)))


def _reach(law: Law, shapes: Array, median: float, spread: float) -> float:
    """The greatest distance above the median at which the log-density is still finite."""
    log2_reach, log2_limit = np.log2(spread), 1000.0
    for stride, count in ((32.0, 64), (2.0, 16), (0.125, 16)):
        trials = log2_reach + stride * np.arange(1, count + 1)
        trials = trials[trials < log2_limit]
        if len(trials):
            known = np.abs(law.at(median + np.exp2(trials), *shapes).log_pdf) < 1e300
            log2_reach += stride * np.logical_and.accumulate(known).sum()
    # Step back from densities so small that they have lost digits.
    return float(np.exp2(log2_reach - 0.25))
