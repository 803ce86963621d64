"""Fit one distribution to one data set."""

from collections.abc import Iterable, Mapping
from typing import Any

from .._data.lifedata import LifeData, as_life_data
from .._data.samples import Samples
from .._distributions.by_name import as_distribution
from .._inference.no_failure import limit_without_failure
from .._laws.registry import law_of
from .._objectives.model import Model, make_model, scipy_values
from .._objectives.screening import has_failure
from .._search.estimate import estimate_sample, warn_unless_interior
from .._search.typed.own_unit import as_found
from .result import FitResult


def fit(
    dist: Any,
    data: Any,
    method: str = "mle",
    *,
    eta: float = 1.0,
    fixed: Mapping[str, float] | None = None,
    free: Iterable[str] = (),
    start: Mapping[str, float] | None = None,
) -> FitResult:
    """Fit a distribution to lifetimes; no starting values are needed.

    The published model is fitted: ``loc`` is held at 0 for a law on the positive half-line, and
    ``scale`` at 1 where the paper has none.

    Parameters
    ----------
    dist : rv_continuous or str
        One of ours, a family, or any other continuous distribution; or a name as on the command
        line, such as "weibull" or "mixture:weibull,lognormal".
    data : array_like, CensoredData or LifeData
        The lifetimes. If none failed, one parameter may be free: there is no estimate, but
        `FitResult.conf_int` and `FitResult.predict` give the exact one-sided bound.
    method : {"mle", "penalized", "ls", "wls", "cvm", "ad", "mps"}, optional
        The estimator. The first two take any censoring and truncation; the others take complete
        or right-censored data.
    eta : float, optional
        For "penalized": the objective is the log-likelihood plus ``eta / 2`` times the log
        determinant of the expected information of complete data, in the published parameters.
    fixed : mapping, optional
        Parameters to hold, by scipy's or the published names: ``{"scale": 2.0}``.
    free : iterable of str, optional
        Parameters to estimate as well: "loc", "scale" or both.
    start : mapping, optional
        Guesses by name, to search from as well as the usual starts.

    Returns
    -------
    FitResult

    Raises
    ------
    ValueError
        If the data cannot be fitted; the message names the cause.

    Warns
    -----
    FitWarning
        If the status is not "converged".

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> from scipy import stats
    >>> result = ld.fit(stats.weibull_min, ld.datasets.load("generator_fans"))
    >>> print(f"{result.params.c:.4f} {result.params.scale:.0f} {result.status}")
    1.0584 26297 converged
    """
    dist = as_distribution(dist)
    model = make_model(law_of(dist), method, eta, fixed, free)
    result = fit_quietly(dist, model, as_life_data(data), _guess(model, start))
    warn_unless_interior(result._fits.found, result._diagnosis, stacklevel=2)
    return result


def fit_quietly(
    dist: Any, model: Model, data: LifeData, guess: Mapping[str, float] | None = None
) -> FitResult:
    """The fit, for callers that report its status themselves."""
    sample = Samples.of(data)
    if not has_failure(sample)[0]:
        return FitResult(dist, data, model, *limit_without_failure(model, sample))
    found, diagnosis = estimate_sample(model, sample, guess)
    return FitResult(dist, data, as_found(model, found), found, diagnosis)


def _guess(model: Model, start: Any) -> dict[str, float] | None:
    if start is None:
        return None
    names = model.law.names
    if isinstance(start, tuple | list):
        if len(start) not in (len(names), len(model.free)):
            raise ValueError(f"start must map names to values, or list {', '.join(names)}")
        given = names if len(start) == len(names) else [names[i] for i in model.free]
        start = dict(zip(given, start, strict=True))
    guess, rate_fixed = scipy_values(model.law, start, "start")
    if rate_fixed:
        raise ValueError(f"start: a guess for the rate needs one for {model.law.power_shape} too")
    return guess
