"""Fit many samples in one call."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._data.samples import Samples
from .._data.validation import as_events
from .._inference.parallel import chunk_sizes, run_chunks
from .._laws.registry import law_of
from .._numerics.arrays import Array
from .._objectives.model import Model, make_model
from .._results.storage.format import storable
from .._search.estimate import estimate_many
from .._search.optima import STATUS
from .._search.search import log_likelihood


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
    samples: ArrayLike,
    method: str = "mle",
    *,
    events: ArrayLike | None = None,
    eta: float = 1.0,
    fixed: Mapping[str, float] | None = None,
    free: Iterable[str] = (),
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> ManyFits:
    """Fit each row of a matrix, with the result that `fit` gives row by row.

    Parameters
    ----------
    dist : rv_continuous
        Any continuous distribution.
    samples : array_like, shape (rows, n)
        One sample a row. A row that `fit` would refuse has status "failed".
    method, eta, fixed, free : optional
        As for `fit`.
    events : array_like, shape (rows, n) or (n,), optional
        True or 1 for a failure, false or 0 for a right-censored time.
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
    """
    model = make_model(law_of(dist), method, eta, fixed, free)
    times = _as_matrix(samples)
    failed = None if events is None else _as_event_matrix(events, times.shape)
    sizes = chunk_sizes(len(times), times.shape[1], len(model.free))
    chunks = [slice(end - size, end) for size, end in zip(sizes, np.cumsum(sizes), strict=True)]
    tasks = [(model, times[rows], None if failed is None else failed[rows]) for rows in chunks]
    parts = run_chunks(_fit_chunk, tasks, sizes, n_jobs, progress, "fitting")
    params, loglik, kind = (np.concatenate(column) for column in zip(*parts, strict=True))
    return ManyFits(params, loglik, STATUS[kind], model.law.names)


def _fit_chunk(model: Model, times: Array, failed: Array | None) -> tuple[Array, Array, Array]:
    times = np.ascontiguousarray(times, dtype=float)
    if failed is not None:
        times = np.where(np.isinf(times), np.nan, times)
    samples = Samples.right_censored(times, None if failed is None or failed.all() else failed)
    found = estimate_many(model, samples)
    return found.params.T, log_likelihood(model, samples, found), found.termination


def _as_matrix(samples: Any) -> Array:
    if np.ma.isMaskedArray(samples):
        samples = np.ma.filled(samples.astype(float), np.nan)
    try:
        if hasattr(samples, "columns") and all(dtype.kind in "fiu" for dtype in samples.dtypes):
            samples = samples.to_numpy(dtype=float, na_value=np.nan)
        matrix = np.asarray(samples)
    except ValueError:
        raise ValueError("samples must have rows of equal length") from None
    if matrix.dtype.kind not in "fiu":
        raise ValueError(f"samples must be numbers, not text or objects (dtype {matrix.dtype})")
    if matrix.ndim != 2 or matrix.size == 0:
        raise ValueError(
            f"samples must be a 2-D array with one sample a row, and not empty; "
            f"got shape {matrix.shape}"
        )
    return matrix


def _as_event_matrix(events: Any, shape: tuple[int, ...]) -> Array:
    given = np.asanyarray(events)
    if given.shape not in (shape, shape[1:]):
        raise ValueError(f"events has shape {given.shape}, but samples has shape {shape}")
    if given.dtype != bool or np.ma.isMaskedArray(given):
        given = as_events(given.reshape(-1)).reshape(given.shape)
    return np.broadcast_to(given, shape)
