"""Fit many samples in one call."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._data.samples import Samples
from .._distributions.by_name import as_distribution
from .._inference.no_failure import limit_without_failure
from .._inference.parallel import run_chunks
from .._laws.registry import law_of
from .._numerics.arrays import Array
from .._objectives.model import Model, make_model
from .._objectives.screening import has_failure
from .._results.storage.format import storable
from .._search.estimate import estimate_many
from .._search.optima import STATUS, Termination
from .._search.search import log_likelihood
from .batches import batches


@dataclass(frozen=True, eq=False)
class ManyFits:
    """The fits of `fit_many`, one a row.

    Attributes
    ----------
    params : ndarray
        Rows of shapes, ``loc`` and ``scale``; NaN for a row that could not be fitted.
    loglik : ndarray
        The log-likelihoods.
    status : ndarray of str
        "converged", "boundary" or "failed".
    names : tuple of str
        The names of the columns of ``params``.
    """

    params: Array
    loglik: Array
    status: Array
    names: tuple[str, ...]

    def __repr__(self) -> str:
        counts = zip(*np.unique(self.status, return_counts=True), strict=True)
        tally = ", ".join(f"{count} {status}" for status, count in counts)
        return f"ManyFits({len(self.status)} samples: {tally})"


storable(ManyFits, "many_fits", lambda fits: dict(vars(fits)), ManyFits)


def fit_many(
    dist: Any,
    samples: Any,
    method: str = "mle",
    *,
    events: Any = None,
    eta: float = 1.0,
    fixed: Mapping[str, float] | None = None,
    free: Iterable[str] = (),
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> ManyFits:
    """Fit many samples, each with the result that `fit` gives for it.

    Parameters
    ----------
    dist : rv_continuous or str
        As for `fit`.
    samples : 2-D array_like, or a list, dict or pandas groupby of samples
        One sample a row; or samples of any lengths, each an array, `LifeData` or ``CensoredData``.
        The fits keep their order. A sample that `fit` would refuse has status "failed".
        With one free parameter, a sample without a failure has status "boundary": its parameters
        are no estimate, and `fit` gives its bound.
    method, eta, fixed, free : optional
        As for `fit`.
    events : optional
        True or 1 for a failure, false or 0 for a right-censored time, laid out as `samples` is.
        The rows of a matrix may share one row of events. Tables with the same headings, or the
        same pandas index, are paired by them.
    n_jobs : int, optional
        joblib's workers. The results do not depend on it.
    progress : bool, optional
        Show a progress bar; by default only on a terminal or in a notebook.

    Returns
    -------
    ManyFits
        With the arrays ``params`` (rows by scipy's order), ``loglik`` and ``status``, and the
        parameters' ``names``. The statuses take the place of a `FitWarning`.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> samples = ld.poisson_half_logistic(7.0).rvs((1000, 100), random_state=1)
    >>> fits = ld.fit_many(ld.poisson_half_logistic, samples)
    >>> fits, fits.params.shape
    (ManyFits(1000 samples: 1000 converged), (1000, 3))

    One fit for each group:

    >>> ld.fit_many(ld.xgamma, [[1, 2, 4], ld.LifeData([3, 5, 8, 9], events=[1, 1, 0, 0])])
    ManyFits(2 samples: 2 converged)
    """
    dist = as_distribution(dist)
    model = make_model(law_of(dist), method, eta, fixed, free)
    count, parts = batches(model, samples, events)
    tasks, sizes = [(model, part.samples) for part in parts], [len(part.rows) for part in parts]
    params, loglik = np.full((count, len(model.law.names)), np.nan), np.full(count, np.nan)
    termination = np.full(count, Termination.NOT_FOUND)
    fitted = run_chunks(_fit_batch, tasks, sizes, n_jobs, progress, "fitting")
    for (rows, _), found in zip(parts, fitted, strict=True):
        params[rows], loglik[rows], termination[rows] = found
    return ManyFits(params, loglik, STATUS[termination], model.law.names)


def _fit_batch(model: Model, gather: Callable[[], Samples]) -> tuple[Array, Array, Array]:
    samples = gather()
    found = estimate_many(model, samples)
    loglik = log_likelihood(model, samples, found)
    if len(model.free) == 1 and samples.upper is not None:
        for rows in _alike_without_failure(samples):
            with suppress(ValueError):
                limit = limit_without_failure(model, samples[rows[:1]])[0]
                found.params[:, rows], loglik[rows] = limit.params, limit.value
                found.termination[rows] = limit.termination
    return found.params.T, loglik, found.termination


def _alike_without_failure(samples: Samples) -> list[Array]:
    """The rows in which nothing failed. Tests stopped at one age are alike, and come together."""
    rows = np.flatnonzero(~has_failure(samples) & np.isfinite(samples.lower).all(axis=1))
    columns = [a[rows] for a in (samples.lower, samples.entry, samples.counts) if a is not None]
    kinds = np.unique(np.hstack(columns), axis=0, return_inverse=True)[1].reshape(-1)
    return [rows[kinds == kind] for kind in np.unique(kinds)]
