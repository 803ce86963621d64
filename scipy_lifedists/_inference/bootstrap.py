"""Refit resamples with the same estimator, under the same design."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._numerics.arrays import Array
from .._objectives.model import Model
from .._search.estimate import estimate_many
from .._search.optima import Termination
from .designs import Design, Lifetimes
from .fits import Fits
from .parallel import chunk_sizes, run_chunks, seeds

# Numbers (..., resamples) from a batch of refitted resamples.
Statistic = Callable[[Fits], Array]


@dataclass(frozen=True)
class Resampled:
    """A statistic of every resample that has an estimate, and the counts of the unusual ones."""

    values: Array
    boundary: int
    failed: int

    @property
    def notes(self) -> dict[str, Any]:
        """For the `attrs` of a table."""
        total = self.values.shape[-1] + self.failed
        warning = (
            f"{self.failed} of {total} resamples have no estimate (one without a failure has "
            "none) and are left out."
        )
        counts = {"n_resamples": total, "n_boundary": self.boundary, "n_failed": self.failed}
        return counts | {"warnings": [warning] if self.failed else []}


def refit(
    model: Model, design: Design, params: Array, seed: np.random.SeedSequence, size: int
) -> Fits:
    """Draw `size` samples from the law with these parameters, and fit each."""
    with np.errstate(all="ignore"):
        samples = design.draw(Lifetimes(model.law, params), np.random.default_rng(seed), size)
    return Fits(model, samples, estimate_many(model, samples))


def resample(
    model: Model,
    design: Design,
    params: Array,
    statistic: Statistic,
    n_resamples: int,
    rng: Any,
    n_jobs: int | None = None,
    *,
    nested: bool = False,
) -> Resampled:
    """The bootstrap distribution of a statistic. A `nested` run has no bar and no workers."""
    sizes = chunk_sizes(n_resamples, design.width, len(model.free))
    tasks = [
        (model, design, params, statistic, seed, size)
        for size, seed in zip(sizes, seeds(rng), strict=False)
    ]
    if nested:
        parts = [_chunk(*task) for task in tasks]
    else:
        parts = run_chunks(_chunk, tasks, sizes, n_jobs, None, "resampling")
    kind = np.concatenate([kind for kind, _ in parts])
    values = [values for _, values in parts if values is not None]
    failed = int((kind >= Termination.UNFINISHED).sum())
    if not values:
        raise ValueError(f"none of the {n_resamples} resamples has an estimate")
    boundary = int((kind != Termination.INTERIOR).sum()) - failed
    return Resampled(np.concatenate(values, axis=-1), boundary, failed)


def _chunk(
    model: Model,
    design: Design,
    params: Array,
    statistic: Statistic,
    seed: np.random.SeedSequence,
    size: int,
) -> tuple[Array, Array | None]:
    fits = refit(model, design, params, seed, size)
    rows = np.flatnonzero(fits.found.termination < Termination.UNFINISHED)
    with np.errstate(all="ignore"):
        return fits.found.termination, statistic(fits.subset(rows)) if len(rows) else None
