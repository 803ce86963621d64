"""One chunk of a study: draw the samples, then fit them and find intervals by every method."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._inference.designs import Design, Lifetimes
from .._inference.fits import Fits
from .._inference.intervals.methods import bootstrap_interval
from .._inference.intervals.profile import profile_interval
from .._inference.intervals.wald import covariance_in, missing_covariance, wald_interval
from .._laws.published import Parameterization
from .._numerics.arrays import Array
from .._objectives.model import Model
from .._search.estimate import estimate_many
from .._search.optima import STATUS, Termination
from .._search.search import quietly


@dataclass(frozen=True)
class Study:
    """The estimators, the true parameters, and the interval to try."""

    models: list[Model]
    params: Array
    form_name: str
    interval: str | None
    level: float
    information: str
    n_resamples: int

    @property
    def form(self) -> Parameterization:
        return Parameterization(self.models[0].law, self.form_name, self.models[0].free)

    @property
    def names(self) -> list[str]:
        return self.form.names

    @property
    def truth(self) -> Array:
        return self.form.values(self.params)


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
    resampling = rng.integers(2**62, size=size)
    outcomes = []
    for model in study.models:
        fits = Fits(model, samples, estimate_many(model, samples))
        status = STATUS[fits.found.termination]
        estimates, ends = (
            study.form.values(fits.found.params),
            _ends(study, fits, design, resampling),
        )
        outcomes.append(Outcome(estimates, ends, status == "boundary", status == "failed"))
    return outcomes


def _ends(study: Study, fits: Fits, design: Design, resampling: Array) -> Array:
    """Interval ends (2, k, replicates), NaN where `conf_int` would refuse."""
    form, method, kind = study.form, study.interval, fits.found.termination
    ends = np.full((2, len(form.names), len(kind)), np.nan)
    if method is None:
        return ends
    if method.endswith("wald"):
        rows = np.flatnonzero(kind == Termination.INTERIOR)
        if len(rows) and not missing_covariance(
            fits.model, fits.samples.upper is None, study.information
        ):
            regular, log = fits.subset(rows), method != "wald"
            matrix, units = covariance_in(form, regular, study.information)
            ends[..., rows] = wald_interval(regular, form, matrix, units, study.level, log=log)
    elif method == "profile":
        rows = np.flatnonzero(kind <= Termination.LIMIT)
        if len(rows):
            ends[..., rows] = profile_interval(fits.subset(rows), form, study.level)[0]
    else:
        for row in np.flatnonzero(
            (kind < Termination.UNFINISHED) & (kind != Termination.DEGENERATE)
        ):
            one, count = fits.subset(np.array([row])), study.n_resamples
            ends[..., row] = bootstrap_interval(
                one, form, design, method, study.level, count, resampling[row], nested=True
            )[0]
    return ends
