"""A fitted law's curves and confidence bands, for units that survived to a given age."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from .._data.lifedata import LifeData
from .._inference.estimands import Estimand
from .._inference.fits import Fits
from .._inference.intervals.methods import choose_interval
from .._inference.no_failure import is_bound_only
from .._inference.options import check_count, check_level
from .._inference.quantity import Quantity
from .._laws.published import default_held
from .._numerics.arrays import Array
from .._search.optima import Termination
from .lettering import equations, literal

# A profile or bootstrap band refits hundreds of times; with more rows it has to be asked for.
_MAX_ROWS_TO_REFIT = 2000
# The methods that find all the points of a band for the cost of one.
_AT_ONCE = ("wald", "log-wald", "bootstrap", "bootstrap-basic")
_BAND_POINTS, _REFITTED_BAND_POINTS = 100, 16


class Result(Protocol):
    """What a plot knows of any fit, with or without covariates."""

    dist: Any
    data: LifeData
    status: str
    params: Any
    _fits: Fits

    @property
    def message(self) -> str: ...

    @property
    def _intervals(self) -> Callable[..., Any]: ...

    def _prediction_method(self, method: str | None) -> str | None: ...


class Fit(Result, Protocol):
    """All that a plot needs to know of a fit of one law."""

    @property
    def frozen(self) -> Any: ...


def status_of(fit: Result) -> str:
    """The status, with "degenerate" set apart from the other boundary fits."""
    return "degenerate" if fit._fits.found.termination[0] == Termination.DEGENERATE else fit.status


def status_label(fit: Result) -> str:
    """What to append to the name of a fit that is not an interior optimum."""
    word = status_of(fit)
    if is_bound_only(fit._fits):
        return " (no failure: a bound only)"
    return {"converged": "", "boundary": " (boundary)"}.get(word, f"\n({word}: not an estimate)")


def shown_parameters(fit: Result) -> dict[str, float]:
    """All but a loc or a scale that is held as usual."""
    model = fit._fits.model
    usual = default_held(model.law).items() & model.held.items()
    return {
        name: value for name, value in fit.params._asdict().items() if (name, value) not in usual
    }


class BandOptions(NamedTuple):
    """How to find the bands; a `level` of None leaves them out."""

    level: float | None = 0.95
    method: str | None = None
    n_resamples: int = 199
    rng: Any = None


class Band(NamedTuple):
    """Pointwise ends (2, points) and their label; or no ends, and the reason."""

    ends: Array | None = None
    label: str | None = None
    points: Any = None


def find_band(
    result: Result,
    options: BandOptions,
    grid: Callable[[int], Array],
    estimand: Callable[[Array], Estimand],
) -> Band:
    """The intervals that `predict` would give, at as many points of a grid as the method allows."""
    level, method, n_resamples, rng = options
    if level is None:
        return Band()
    if status_of(result) in ("degenerate", "failed") and not is_bound_only(result._fits):
        return Band(label="no band, as there is no estimate")
    model, large = result._fits.model, len(result.data) > _MAX_ROWS_TO_REFIT
    if method is None and result.status == "converged" and model.method != "mle":
        method = "wald"
    elif method is None and result.status != "converged" and large:
        return Band(label="no band by default, for so many rows")
    method = result._prediction_method(method)
    points = grid(_BAND_POINTS if method in _AT_ONCE else _REFITTED_BAND_POINTS)
    try:
        table = result._intervals(estimand(points), level, method, n_resamples=n_resamples, rng=rng)
    except ValueError:
        if options.method is not None:
            raise
        return Band(label="no band: the default method does not suit this fit")
    doubt = ", partly unconfirmed" if table.attrs["unconfirmed"] else ""
    label = f"{100 * level:g}% {table.attrs['method']} band{doubt}"
    return Band(table[["lower", "upper"]].to_numpy().T, label, points)


@dataclass(frozen=True)
class Fitted:
    """The law of a unit that is known to have survived to `since`, which may be -inf."""

    result: Fit
    since: float
    options: BandOptions

    def __post_init__(self) -> None:
        if np.isnan(self.result._fits.found.params).any():
            raise ValueError(f"there is no fit to plot. {self.result.message}")
        if self.options.level is not None:
            check_level(self.options.level)
        check_count(self.options.n_resamples, "n_resamples", 1)
        choose_interval(self.result._fits.model, self.options.method)

    @property
    def estimator(self) -> str:
        model = self.result._fits.model
        return f"penalized, eta = {model.eta:g}" if model.method == "penalized" else model.method

    def label(self, with_estimator: bool = False) -> str:
        by = f" by {self.estimator}" if with_estimator or self.estimator != "mle" else ""
        return f"fitted {literal(self.result.dist.name, 40)}{by}{status_label(self.result)}"

    def parameters(self) -> str:
        return "" if is_bound_only(self.result._fits) else equations(shown_parameters(self.result))

    def _call(self, function: str, at: Array | float) -> Array:
        if is_bound_only(self.result._fits):
            return np.full(np.shape(at), np.nan)
        with np.errstate(all="ignore"):
            return getattr(self.result.frozen, function)(at)

    def _ratio(self, function: str, ages: Array, survived: Array | float) -> Array:
        with np.errstate(all="ignore"):
            ratio = np.exp(self._call(function, ages) - self._call("logsf", survived))
        return np.where(np.isfinite(ratio) & (ages >= self.since), ratio, np.nan)

    def pdf(self, ages: Array) -> Array:
        return self._ratio("logpdf", ages, self.since)

    def pdf_per_decade(self, ages: Array) -> Array:
        return self.pdf(ages) * ages * np.log(10.0)

    def sf(self, ages: Array) -> Array:
        return self._ratio("logsf", ages, self.since)

    def cdf(self, ages: Array) -> Array:
        with np.errstate(all="ignore"):
            failed = -np.expm1(self._call("logsf", ages) - self._call("logsf", self.since))
        return np.where(ages >= self.since, failed, np.nan)

    def hazard(self, ages: Array) -> Array:
        return self._ratio("logpdf", ages, ages)

    def ppf(self, probability: Array) -> Array:
        return self._call("isf", (1.0 - probability) * self._call("sf", self.since))

    def time_on_test(self, ages: Array) -> Array:
        """The integral of sf up to each age."""
        start = max(self.since, 0.0)
        lived = self._quantity("restricted_mean", np.maximum(ages, start))
        with np.errstate(all="ignore"):
            return lived.estimates(self.result._fits)[:, 0] - start

    def band(self, quantity: str, grid: Callable[[int], Array]) -> Band:
        """The band of "sf", "cdf" or "hazard"."""
        return find_band(self.result, self.options, grid, partial(self._quantity, quantity))

    def _quantity(self, name: str, ages: Array) -> Quantity:
        given = self.since if name != "hazard" and self.since > -np.inf else None
        return Quantity(self.result._fits.model, name, ages, given)
