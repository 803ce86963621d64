"""One chunk of a study: draw the samples, then fit them and find intervals by every method."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .._inference.designs import Design, Lifetimes
from .._inference.estimands import FreeParameters
from .._inference.fits import Fits
from .._inference.intervals.methods import find_intervals
from .._inference.intervals.request import Options, Tails
from .._numerics.arrays import Array
from .._objectives.model import Model
from .._search.estimate import estimate_many
from .._search.optima import STATUS, Termination


@dataclass(frozen=True)
class Study:
    """The estimators, the true parameters, and the intervals to try."""

    models: list[Model]
    params: Array
    estimand: FreeParameters
    # For each estimator.
    intervals: list[str | None]
    tails: Tails
    options: Options


class Outcome(NamedTuple):
    """One method's results; replicates lie along the last axis."""

    estimates: Array
    ends: Array
    boundary: Array
    degenerate: Array
    failed: Array


def run_replicates(
    study: Study, design: Design, seed: np.random.SeedSequence, size: int
) -> list[Outcome]:
    """The outcome of each method on the same `size` samples."""
    law, rng = study.models[0].law, np.random.default_rng(seed)
    with np.errstate(all="ignore"):
        samples = design.draw(Lifetimes(law, study.params), rng, size)
    options = replace(study.options, design=lambda: design, rngs=rng.integers(2**62, size=size))
    outcomes = []
    for model, interval in zip(study.models, study.intervals, strict=True):
        fits = Fits(model, samples, estimate_many(model, samples))
        status, estimates = STATUS[fits.found.termination], study.estimand.estimates(fits)
        ends = np.full((2, *estimates.shape), np.nan)
        if interval is not None:
            ends = find_intervals(interval, fits, study.estimand, study.tails, options).ends
        degenerate = fits.found.termination == Termination.DEGENERATE
        outcomes.append(
            Outcome(estimates, ends, status == "boundary", degenerate, status == "failed")
        )
    return outcomes
