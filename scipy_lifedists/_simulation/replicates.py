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
from .._search.optima import STATUS
from .._search.search import quietly


@dataclass(frozen=True)
class Study:
    """The estimators, the true parameters, and the interval to try."""

    models: list[Model]
    params: Array
    estimand: FreeParameters
    interval: str | None
    tails: Tails
    options: Options


class Outcome(NamedTuple):
    """One method's results; replicates lie along the last axis."""

    estimates: Array
    ends: Array
    boundary: Array
    failed: Array


def run_replicates(
    study: Study, design: Design, seed: np.random.SeedSequence, size: int
) -> list[Outcome]:
    """The outcome of each method on the same `size` samples."""
    law, rng = study.models[0].law, np.random.default_rng(seed)
    with quietly(law):
        samples = design.draw(Lifetimes(law, study.params), rng, size)
    options = replace(study.options, design=lambda: design, rngs=rng.integers(2**62, size=size))
    outcomes = []
    for model in study.models:
        fits = Fits(model, samples, estimate_many(model, samples))
        status, estimates = STATUS[fits.found.termination], study.estimand.estimates(fits)
        ends = np.full((2, *estimates.shape), np.nan)
        if study.interval is not None:
            ends = find_intervals(study.interval, fits, study.estimand, study.tails, options).ends
        outcomes.append(Outcome(estimates, ends, status == "boundary", status == "failed"))
    return outcomes
