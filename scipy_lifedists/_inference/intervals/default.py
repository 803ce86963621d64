"""Whether the large-sample intervals of a fit are right enough to be its default.

An end of a 95% interval is wrong if r* there shows that it misses more than twice as often as it
says. The ends that are judged are those of the parameters, the B10 life and the median.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ..._numerics.arrays import Array
from ..._search.constrained import constrained_optimum
from ..._wording import interval_option
from ..designs import is_inspected
from ..estimands import Estimand
from ..fits import Fits
from ..modified_root import DesignOf, ModifiedRoot, failures, is_regular
from ..quantity import Quantity
from .request import SIDES
from .wald import link_errors

_Z, _TWICE = -ndtri([0.025, 0.05])
# With k parameters and d failures, r* - r is about k / sqrt(d). For a Weibull regression it takes
# the profile past twice its error below the first multiple of k**2, and no Wald end of a
# two-parameter law comes near that above the second.
_SMALL, _LARGE = 7.5, 25.0
# Rows times k**2, beyond which the test would cost far more than the fit.
_MOST_WORK = 5e6
# r* - r changes so slowly that it may be read this far from an end.
_NEAR = 0.25


class Verdict(NamedTuple):
    """For each fit."""

    profile_wrong: Array
    wald_wrong: Array
    # The sample is small, and r* can neither judge nor correct it with confidence.
    approximate: Array


def is_small(fits: Fits) -> Array:
    """Whether each sample has too few failures for its parameters to trust large-sample theory."""
    k = len(fits.model.free)
    return failures(fits) < min(_SMALL * max(k, 2) ** 2, _LARGE * k * k)


def needs_test(fits: Fits) -> Array:
    """Whether r* applies to each fit, and may matter."""
    squared = len(fits.model.free) ** 2
    affordable = not fits.model.covariates or fits.samples.lower.shape[1] * squared <= _MOST_WORK
    return (failures(fits) < _LARGE * squared) & is_regular(fits) & affordable


def approximate_note(fit: Fits, method: str) -> str:
    """That the intervals of one small sample are approximate, and what corrects them."""
    counts = {"failure": int(failures(fit)[0]), "parameter": len(fit.model.free)}
    seen, estimated = (f"{count} {noun}{'s' * (count != 1)}" for noun, count in counts.items())
    adjustable = method != "adjusted" and bool(is_regular(fit.by_likelihood())[0])
    better = f"{interval_option('adjusted')} or " * adjustable + interval_option("calibrated")
    limit = ", the latter" if adjustable else ", but"
    limit = f"{limit} only for exact or right-censored times" * is_inspected(fit.samples)
    return (
        f"With only {seen} these intervals are approximate, for {estimated}; "
        f"{better} corrects them{limit}."
    )


def judge(fits: Fits, parameters: Estimand, design: DesignOf) -> Verdict:
    """For fits by maximum likelihood. Large samples pass untested."""
    tested = needs_test(fits)
    verdict = Verdict(np.zeros_like(tested), np.zeros_like(tested), ~tested)
    if tested.any():
        with np.errstate(all="ignore"):
            _test(fits, parameters, ModifiedRoot.of(fits, design), tested, verdict)
    return verdict._replace(approximate=verdict.approximate & is_small(fits))


def _test(
    fits: Fits, parameters: Estimand, root: ModifiedRoot, tested: Array, verdict: Verdict
) -> None:
    """Search at Wald's ends, and then nearer to the profile's where those are far from them."""
    model, count = fits.model, len(parameters.labels)
    # With covariates, those of the average unit.
    lives = Quantity(model, "ppf", [0.1, 0.5])

    def link(params: Array, which: Array) -> Array:
        own = parameters.link(params, np.minimum(which, count - 1))
        return np.where(which < count, own, lives.link(params, np.maximum(which - count, 0)))

    both = (parameters, lives)
    centre = np.vstack([one.linked(fits) for one in both])
    offset = SIDES * _Z * np.vstack([link_errors(fits, one, "observed") for one in both])
    # A law with a cure may have no median.
    sides, which, rows = np.nonzero(np.isfinite(centre + offset) & tested)
    verdict.approximate[tested & ~np.isfinite(offset[0, :count]).all(axis=0)] = True
    side, offset, points = SIDES[sides, 0, 0], offset[sides, which, rows], root.estimates[:, rows]
    for at_wald in (True, False):
        if not len(rows):
            return
        target, samples = centre[which, rows] + offset, fits.samples[rows]
        points = constrained_optimum(model, samples, link, which, target, points)[1]
        plain, modified, rate = root.at(link, which, points, rows)
        plain, modified = -side * plain, -side * modified
        if at_wald:
            short = np.where(np.isnan(modified), plain, modified) < _TWICE
            verdict.wald_wrong[rows[short & (which >= count)]] = True
        final = (np.abs(plain - _Z) < _NEAR) | (not at_wald) | np.isnan(modified)
        verdict.profile_wrong[rows[final & (_Z + modified - plain < _TWICE)]] = True
        # A correction that exceeds the cutoff itself is beyond the reach of its own expansion.
        verdict.approximate[rows[~(np.abs(modified - plain) < _Z)]] = True
        offset = offset * np.clip(1 + rate * (_Z - plain) / np.abs(offset), 0.25, 4.0)
        more = ~final & ~verdict.profile_wrong[rows]
        side, which, rows, offset, points = (
            a[..., more] for a in (side, which, rows, offset, points)
        )
