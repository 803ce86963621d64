"""Every estimator as a weighted sum of five kinds of term.

The Anderson-Darling statistic and the product of spacings are censored likelihoods with particular
weights, and the other distances are weighted squares of F, so one objective serves all seven.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.special import digamma

from .._data.kaplan_meier import Steps, kaplan_meier
from .._data.samples import Samples
from .._numerics.arrays import Array, Floats
from .covariates import Covariates
from .model import LIKELIHOOD_METHODS, Model

DENSITY, CDF, SURVIVAL, INTERVAL, SQUARE = "density", "cdf", "survival", "interval", "square"

# An exact 0 is evaluated this far above it, relative to the largest value. Where the density at
# 0 is finite and positive that changes no digit, and the formulas never meet log(0).
_ABOVE_ZERO = 1e-60
_BINS = 3000


class Term(NamedTuple):
    """Points (samples, n) and their weights, which may be one shared row or None for ones."""

    kind: str
    x: Array
    weight: Array | None = None
    # The upper end of an interval, or the target of a square.
    other: Array | None = None
    # Each point's covariates, (samples, n, columns).
    design: Array | None = None
    # The part of a law of competing risks that caused these failures, if that is known.
    cause: int | None = None

    def of_samples(self, samples: Array, columns: slice = slice(None)) -> "Term":
        """Some columns of some samples."""
        rest = (None if a is None else pick(a[:, columns], samples) for a in self[2:5])
        return Term(self.kind, pick(self.x[:, columns], samples), *rest, self.cause)  # type: ignore[arg-type, call-arg]


class Terms(NamedTuple):
    """An objective's terms, and the part of it that no parameter changes."""

    terms: list[Term]
    constant: Any = 0.0
    covariates: Covariates | None = None

    def constants(self, samples: Array) -> Floats:
        constant = self.constant
        return pick(constant, samples) if isinstance(constant, np.ndarray) else constant

    @property
    def width(self) -> int:
        """The points of the longest term."""
        return max((term.x.shape[1] for term in self.terms), default=0)

    def of_samples(self, samples: Array) -> "Terms":
        """The objective of some samples, in a new order. A single sample stays shared."""
        terms = [term.of_samples(samples) for term in self.terms]
        return Terms(terms, self.constants(samples), self.covariates)


def pick(array: Array, samples: Array) -> Array:
    """Each sample's row, or the one row that all share."""
    return array if len(array) == 1 else array.take(samples, axis=0)


def likelihood_of(model: Model, samples: Samples) -> Terms:
    """The log-likelihood, for parameters that are measured from a held loc."""
    return likelihood_terms(samples.shifted(model.loc), model.from_zero, model.covariates)


def estimator_terms(model: Model, samples: Samples) -> Terms:
    """The terms whose sum the estimator maximises, on samples measured from a held loc."""
    method, from_zero = model.method, model.from_zero
    if method in LIKELIHOOD_METHODS:
        return likelihood_terms(samples, from_zero, model.covariates)
    samples = samples.without_idle(0.0 if from_zero else -np.inf)
    failed = None if samples.upper is None else samples.upper < np.inf
    steps = kaplan_meier(samples.lower, failed, samples.counts)
    if method == "mps":
        return likelihood_terms(_spacings(steps, from_zero), from_zero)
    x, n = _above_zero(steps.times, from_zero), steps.n
    # The failure in each column takes up the ranks from `first` to `last`.
    first, last = n * steps.before, n * steps.after
    weight, middle = last - first, 0.5 * (first + last)
    if method == "ad":
        parts = [(CDF, weight * middle / n, None), (SURVIVAL, weight * (1 - middle / n), None)]
    elif method == "wls":
        # Sums of 1 / i and 1 / (n + 1 - i) over those ranks.
        early = digamma(last + 1) - digamma(first + 1)
        late = digamma(n + 1 - first) - digamma(n + 1 - last)
        parts = [(SQUARE, (early + late) * (n + 1) / 2, late / np.maximum(early + late, 1e-300))]
    else:
        parts = [(SQUARE, 3 * weight, (middle + 0.5) / (n + 1) if method == "ls" else middle / n)]
    if len(weight) != len(x):
        return Terms([Term(kind, x, w, target) for kind, w, target in parts])
    filler = x[:, -1:]
    return Terms([t for kind, w, e in parts for t in _packed(kind, w > 0, x, w, filler, e, 0.5)])


def likelihood_terms(
    samples: Samples, from_zero: bool, covariates: Covariates | None = None
) -> Terms:
    """The log-likelihood. With `from_zero`, the support is known to begin at 0."""
    lower, upper, entry, counts = samples.lower, samples.ends, samples.entry, samples.counts
    if samples.upper is None and entry is None and counts is None and samples.causes is None:
        design = covariates.design[None] if covariates else None
        return Terms([Term(DENSITY, _above_zero(lower, from_zero), design=design)], 0.0, covariates)
    start = 0.0 if from_zero else -np.inf
    present, exact, right = samples.weights > 0, lower == upper, upper == np.inf
    if entry is not None:
        lower = np.maximum(lower, entry)
    left = ~exact & ~right & (lower <= start)
    inner = ~(exact | right | left)
    # Padding repeats an early failure, where every term is finite; the last may be a far end.
    failures = np.where(present & ~right, upper, np.nan)
    filler = np.fmin.reduce(np.where(upper > start, failures, np.nan), axis=1, keepdims=True)
    filler = np.where(filler > start, filler, 1.0)
    spread = np.fmax(
        np.fmax.reduce(np.minimum(failures, lower), axis=1, keepdims=True) - filler, 0.0
    )
    times, constant = upper, 0.0
    if inner.any():
        # F(b) - F(a) loses its digits as b nears a; the midpoint rule is then the more accurate.
        width = upper - lower
        narrow = inner & (width < 1e-6 * np.minimum(spread, lower - start))
        constant = (samples.weights * np.log(np.where(narrow, width, 1.0))).sum(axis=1)
        times, exact, inner = (
            np.where(narrow, upper - width / 2, upper),
            exact | narrow,
            inner & ~narrow,
        )
    if from_zero:
        times = np.maximum(times, (times == 0) * (_ABOVE_ZERO * filler))
    below = filler / 2 if from_zero else filler - np.maximum(spread, 1e-3 * np.abs(filler) + 1e-300)
    packed = partial(_packed, design=covariates.design if covariates else None)
    causes = samples.causes
    terms = [
        term._replace(cause=cause)
        for cause in ([None] if causes is None else range(causes.max() + 1))
        for term in packed(DENSITY, exact & present & (causes == cause), times, counts, filler)
    ]
    terms += [
        *packed(SURVIVAL, right & present & (lower > start), lower, counts, filler),
        *packed(CDF, left & present, upper, counts, filler),
        *packed(INTERVAL, inner & present, lower, counts, below, upper, filler),
    ]
    if entry is not None:
        terms += packed(SURVIVAL, (entry > start) & present, entry, -samples.weights, filler)
    return Terms(terms, constant, covariates)


def reduced(objective: Terms) -> Terms:
    """A stand-in with a few thousand weighted points, for the search on a large sample."""
    return Terms([_binned(term) for term in objective.terms], objective.constant)


def is_large(objective: Terms) -> bool:
    """Whether `reduced` would save much."""
    return not objective.covariates and objective.width > 2 * _BINS


def _above_zero(x: Array, from_zero: bool) -> Array:
    if from_zero and x.min() <= 0:
        return np.where(x <= 0, _ABOVE_ZERO * x.max(axis=1, keepdims=True), x)
    return x


def _spacings(steps: Steps, from_zero: bool) -> Samples:
    """Each spacing as an interval-censored unit, and each tie as an exact one."""
    x = steps.times
    failures = np.broadcast_to(steps.failures, x.shape)
    mass = np.broadcast_to(steps.n * (steps.after - steps.before), x.shape)
    each = mass / np.maximum(failures, 1.0)
    origin = np.full((len(x), 1), 0.0 if from_zero else -np.inf)
    previous = np.maximum.accumulate(
        np.hstack([origin, np.where(failures > 0, x, -np.inf)]), axis=1
    )
    beyond = np.broadcast_to(steps.n * (1.0 - steps.after[:, -1:]) + 1.0, origin.shape)
    lower, upper, counts = [previous], [x, np.full(origin.shape, np.inf)], [each, beyond]
    if (failures > 1).any():
        lower, upper, counts = [*lower, x], [*upper, x], [*counts, mass - each]
    return Samples(np.hstack(lower), np.hstack(upper), None, np.hstack(counts))


def _packed(
    kind: str,
    chosen: Array,
    x: Array,
    weight: Array | None,
    filler: Array,
    other: Array | None = None,
    other_filler: Any = None,
    design: Array | None = None,
) -> list[Term]:
    """The chosen columns of each row, padded with weight 0 to the longest row; or no term."""
    number = chosen.sum(axis=1, keepdims=True)
    width = int(number.max())
    if width == 0:
        return []
    slots = np.arange(width) < number

    def moved(values: Array, padding: Any) -> Array:
        result = np.array(np.broadcast_to(padding, slots.shape), dtype=float)
        result[slots] = np.broadcast_to(values, chosen.shape)[chosen]
        return result

    if weight is not None or not slots.all():
        weight = slots.astype(float) if weight is None else moved(weight, 0.0)
    if design is not None:
        # Padding takes the covariates of a chosen unit, at which the law is sure to be moderate.
        units = moved(np.arange(chosen.shape[1]), chosen.argmax(axis=1, keepdims=True))
        # Each column stays contiguous, which halves the time to contract with it.
        design = np.moveaxis(design.T.take(units.astype(int), axis=1), 0, -1)
    other = None if other is None else moved(other, other_filler)
    return [Term(kind, moved(x, filler), weight, other, design)]


def _binned(term: Term) -> Term:
    size = term.x.shape[1]
    if size <= _BINS:
        return term
    # Even steps in the log-odds of the rank keep the extreme values apart.
    odds = np.exp(np.linspace(-1.0, 1.0, _BINS) * np.log(size))
    edges = np.unique((size * odds / (1.0 + odds)).astype(int).clip(0, size - 1))
    edges = np.union1d(edges, [0])
    order = np.argsort(term.x, axis=1)

    def in_order(values: Any) -> Array:
        return np.take_along_axis(np.broadcast_to(values, term.x.shape), order, axis=1)

    weight = in_order(1.0 if term.weight is None else term.weight)
    share = np.abs(weight) + 1e-12
    total = np.add.reduceat(share, edges, axis=1)

    def mean(values: Array) -> Array:
        return np.add.reduceat(share * in_order(values), edges, axis=1) / total

    other = None if term.other is None else mean(term.other)
    return term._replace(x=mean(term.x), weight=np.add.reduceat(weight, edges, axis=1), other=other)
