"""A fitted law's curves and confidence bands, for units that survived to a given age."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from .._data.lifedata import LifeData
from .._inference.fits import Fits
from .._inference.intervals.methods import choose_interval
from .._inference.options import check_count, check_level
from .._inference.quantity import Quantity
from .._numerics.arrays import Array
from .._search.optima import Termination
from .canvas import literal

# A profile or bootstrap band refits hundreds of times; with more rows it has to be asked for.
_MAX_ROWS_TO_REFIT = 2000
# The methods that find all the points of a band for the cost of one.
_AT_ONCE = (None, "wald", "bootstrap")


class Result(Protocol):
    """What a plot knows of any fit, with or without covariates."""

    dist: Any
    data: LifeData
    status: str
    message: str
    _fits: Fits


class Fit(Result, Protocol):
    """All that a plot needs to know of a fit of one law."""

    @property
    def frozen(self) -> Any: ...

    @property
    def _intervals(self) -> Callable[..., Any]: ...


def status_of(fit: Result) -> str:
    """The status, with "degenerate" set apart from the other boundary fits."""
    return "degenerate" if fit._fits.found.termination[0] == Termination.DEGENERATE else fit.status


def status_label(fit: Result) -> str:
    """What to append to the name of a fit that is not an interior optimum."""
    word = status_of(fit)
    return {"converged": "", "boundary": " (boundary)"}.get(word, f"\n({word}: not an estimate)")


class BandOptions(NamedTuple):
    """How to find the bands; a `level` of None leaves them out."""

    level: float | None = 0.95
    method: str | None = None
    n_resamples: int = 199
    rng: Any = None


class Band(NamedTuple):
    """Pointwise ends (2, ages) and their label; or no ends, and the reason."""

    ends: Array | None
    label: str | None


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
        return f"fitted {literal(self.result.dist.name)}{by}{status_label(self.result)}"

    @property
    def refits(self) -> bool:
        """Whether each point of the band costs searches of its own."""
        return self.result.status != "converged" or self.options.method not in _AT_ONCE

    def _call(self, function: str, at: Array | float) -> Array:
        with np.errstate(all="ignore"):
            return getattr(self.result.frozen, function)(at)

    def _ratio(self, function: str, ages: Array, survived: Array | float) -> Array:
        with np.errstate(all="ignore"):
            ratio = np.exp(self._call(function, ages) - self._call("logsf", survived))
        return np.where(np.isfinite(ratio), ratio, np.nan)

    def pdf(self, ages: Array) -> Array:
        return self._ratio("logpdf", ages, self.since)

    def sf(self, ages: Array) -> Array:
        return self._ratio("logsf", ages, self.since)

    def cdf(self, ages: Array) -> Array:
        with np.errstate(all="ignore"):
            return -np.expm1(self._call("logsf", ages) - self._call("logsf", self.since))

    def hazard(self, ages: Array) -> Array:
        return self._ratio("logpdf", ages, ages)

    def ppf(self, probability: Array) -> Array:
        return self._call("isf", (1.0 - probability) * self._call("sf", self.since))

    def band(self, quantity: str, ages: Array) -> Band:
        """The band of "sf", "cdf" or "hazard": by the delta method if the fit is regular."""
        result, (level, method, n_resamples, rng) = self.result, self.options
        if level is None:
            return Band(None, None)
        if status_of(result) in ("degenerate", "failed"):
            return Band(None, "no band, as there is no estimate")
        if method is None and result.status == "converged":
            method = "wald"
        elif method is None and len(result.data) > _MAX_ROWS_TO_REFIT:
            return Band(None, "no band by default, for so many rows")
        given = self.since if quantity != "hazard" and self.since > -np.inf else None
        target = Quantity(result._fits.model, quantity, ages, given)
        try:
            table = result._intervals(target, level, method, n_resamples=n_resamples, rng=rng)
        except ValueError:
            if self.options.method is not None:
                raise
            return Band(None, "no band: the default method does not suit this fit")
        ends = table[["lower", "upper"]].to_numpy().T
        doubt = ", partly unconfirmed" if table.attrs["unconfirmed"] else ""
        return Band(ends, f"{100 * level:g}% {table.attrs['method']} band{doubt}")
