"""What a law states, and what follows from that.

A law gives its log-odds and either its log-density or its log-hazard, in standard form. Everything
else has a default here, which a law overrides when it knows a cheaper or closed form.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from .._numerics.arrays import Array, Floats, Real
from .._numerics.jets import log, value_of
from .._numerics.line import from_line, to_line
from .._numerics.logspace import log_cumhaz_from_odds, softplus
from .._numerics.roots import solve_increasing
from .fast_likelihood import FastLikelihood

T = TypeVar("T")
# Takes shapes (shapes, ...) and returns them with two parts of the law that can stand in each
# other's place swapped, wherever the first has the later median. The distribution stays the same.
Exchange = Callable[[Array], Array]


class lazy(Generic[T]):
    """`functools.cached_property` without the lock that it takes on Python 3.11."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self.compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, instance: Any, owner: Any = None) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self.compute.__name__] = self.compute(instance)
        return value


@dataclass(frozen=True)
class Shape:
    """A shape parameter: its range, and a spread of values to search from."""

    name: str
    starts: tuple[float, ...] = (1.0,)
    endpoints: tuple[float, float] = (0.0, np.inf)
    inclusive: tuple[bool, bool] = (False, False)
    integrality: bool = False
    # The formulas are smooth at the lower end, so that a search can step onto it.
    attained: bool = False
    # The expected information is infinite at the lower end.
    singular_at_lower: bool = False
    # The logs of the values between which a search stays, where the formulas lose digits beyond.
    reach: tuple[float, float] = (-np.inf, np.inf)

    @property
    def domain(self) -> tuple[float, float]:
        """The smallest and largest valid values, as `scipy.stats.fit` reads them."""
        low, high = (
            end if closed or np.isinf(end) else float(np.nextafter(end, inward))
            for end, closed, inward in zip(
                self.endpoints, self.inclusive, (np.inf, -np.inf), strict=True
            )
        )
        return low, high

    def contains(self, value: Floats) -> Array:
        """Whether a value is finite and in range."""
        low, high = self.domain
        return np.isfinite(value) & (value >= low) & (value <= high)


class Parameters(NamedTuple, Generic[T]):
    """A law's parameters by role. Each is a number, an array or a jet, so it may differ by unit."""

    shapes: tuple[T, ...]
    loc: T
    scale: T

    def flat(self) -> list[T]:
        """In scipy's order: the inverse of `Law.unpack`."""
        return [*self.shapes, self.loc, self.scale]


class Points:
    """Standardised points, (raw - loc) / scale, worked out only in the form that a law asks for."""

    def __init__(self, shifted: Real, scale: Real | None = None) -> None:
        self.shifted, self.scale = shifted, scale

    @lazy
    def x(self) -> Real:
        return self.shifted if self.scale is None else self.shifted * (1.0 / self.scale)

    @lazy
    def log_scale(self) -> Real:
        return 0.0 if self.scale is None else log(self.scale)

    @lazy
    def log_x(self) -> Real:
        return log(self.shifted) if self.scale is None else log(self.shifted) - self.log_scale


class Evaluation:
    """A law at some points. Each quantity is computed once, when first used."""

    def __init__(self, law: "Law", points: Points, shapes: tuple[Real, ...]) -> None:
        self.law, self.points, self.all_shapes = law, points, shapes
        self.shapes, self.base_shapes = law.split(shapes)

    @lazy
    def x(self) -> Real:
        return self.points.x

    @lazy
    def base(self) -> "Evaluation":
        """The baseline of a generated law, at the same points."""
        baseline = self.law.baseline
        assert baseline is not None
        return type(self)(baseline, self.points, self.base_shapes)

    @lazy
    def parts(self) -> list[Any]:
        """The parts of a composite law, at the same points."""
        return self.law.parts_at(self)

    @lazy
    def log_odds(self) -> Real:
        return self.law.log_odds(self, *self.shapes)

    @lazy
    def log_pdf(self) -> Real:
        return self.law.log_pdf(self, *self.shapes)

    @lazy
    def log_hazard(self) -> Real:
        return self.law.log_hazard(self, *self.shapes)

    @lazy
    def log_cdf(self) -> Real:
        return self.law.log_cdf(self, *self.shapes)

    @lazy
    def log_sf(self) -> Real:
        return self.law.log_sf(self, *self.shapes)

    @lazy
    def log_sf_term(self) -> Real:
        return self.law.log_sf_term(self, *self.shapes)

    @lazy
    def log_cumhaz(self) -> Real:
        return self.law.log_cumhaz(self, *self.shapes)


class Values(Evaluation):
    """An evaluation without jets, whose quantities are therefore arrays."""

    all_shapes: tuple[Array, ...]
    base: "Values"
    x: Array
    log_odds: Array
    log_pdf: Array
    log_hazard: Array
    log_cdf: Array
    log_sf: Array
    log_cumhaz: Array


class Law:
    """A family of distributions in standard form. The formulas take arrays or jets."""

    name: str
    shapes: tuple[Shape, ...] = ()
    # False where the published model holds the scale at 1, so that a fit depends on the unit.
    has_scale: bool = True
    # What the published model holds, if that is not the usual: see `default_held`.
    usually_held: Mapping[str, float] | None = None
    # The shapes that scale the law's parts. While all are free, its own scale adds nothing.
    part_scales: tuple[str, ...] = ()
    # Applied one after another, these put parts that can change places in order of their medians.
    exchanges: Sequence[Exchange] = ()
    # Published name -> shape name, or "rate" for scale ** -power. None: scipy's parameters.
    published: Mapping[str, str] | None = None
    # The shape theta, if any, that enters only through x ** theta.
    power_shape: str | None = None
    # -1 if that shape is 1 / theta.
    power_sign: float = 1.0
    # The position of a shape, if any, that can put any probability at any age, as a scale can.
    placing_shape: int | None = None
    # (shape, -1 or 1) -> the law that is approached as the shape goes to its lower or upper end.
    limits: Mapping[tuple[str, int], str] = {}
    baseline: "Law | None" = None
    # Whether the formulas accept jets.
    analytic: bool = True
    # Whether a fit should place the scale by a quantile at every step.
    anchored: bool = True
    # Whether `joint_starts` gives any.
    has_joint_starts: bool = False
    # The shares of a sample's failures at whose ages `joint_starts` sees it.
    start_shares: tuple[float, ...] = (0.1, 0.3, 0.5, 0.7, 0.9)
    fast_likelihood: FastLikelihood | None = None

    @property
    def can_sharpen_an_edge(self) -> bool:
        """Whether its density can become a cliff at one end alone. Ours of one shape cannot."""
        return len(self.shapes) > 1 or not self.analytic

    def at(self, x: Floats, *shapes: Floats) -> Values:
        """The law at points in standard form."""
        return Values(self, Points(x), shapes)

    def split(self, shapes: tuple[T, ...]) -> tuple[tuple[T, ...], tuple[T, ...]]:
        """The shapes that this law's formulas take, and those of its baseline."""
        return shapes, ()

    def parts_at(self, at: Evaluation) -> list[Any]:
        """What `Evaluation.parts` keeps for the formulas of a composite law."""
        return []

    def log_odds(self, at: Evaluation, *shapes: Real) -> Real:
        """log(F / S)."""
        raise NotImplementedError

    def log_pdf(self, at: Evaluation, *shapes: Real) -> Real:
        return at.log_hazard + at.log_sf

    def log_hazard(self, at: Evaluation, *shapes: Real) -> Real:
        return at.log_pdf - at.log_sf

    def log_cdf(self, at: Evaluation, *shapes: Real) -> Real:
        return -softplus(-at.log_odds)

    def log_sf(self, at: Evaluation, *shapes: Real) -> Real:
        return -softplus(at.log_odds)

    def log_sf_term(self, at: Evaluation, *shapes: Real) -> Real:
        """log S as a term of a sum, where only its absolute error counts: it may cancel near 0."""
        return at.log_sf

    def log_cumhaz(self, at: Evaluation, *shapes: Real) -> Real:
        return log_cumhaz_from_odds(at.log_odds)

    def quantile(self, y: Array, *shapes: Array) -> Array:
        """The point whose log-odds is y."""
        return solve_quantile(self, y, shapes)

    def log_quantile(self, y: Array, *shapes: Array) -> Array:
        return np.log(self.quantile(y, *shapes))

    def at_odds(self, y: Array, *shapes: Array) -> Values:
        """The law at given log-odds, which stay exact where their quantiles underflow or round."""
        at = self.at(self.quantile(y, *shapes), *shapes)
        at.log_odds = y
        return at

    def place(self, x: Array, log_cumhaz: Array, *shapes: Array) -> Array:
        """The `placing_shape` that gives this log H at x. Its value among `shapes` is a guess."""
        raise NotImplementedError

    def exact_moment(self, order: float, *shapes: Floats) -> float | None:
        """E X ** order, if it has a closed form."""
        return None

    def near_zero(self, *shapes: Array) -> tuple[Floats, Floats] | None:
        """(log c, p) if F tends to c x ** p at 0, too slowly for the floats to show it."""
        return None

    def final_odds(self, *shapes: Real) -> Real:
        """The log-odds of failing at all: finite only where some units are cured."""
        return np.inf

    def cured_share(self, *shapes: float) -> float:
        """The chance of never failing, for one set of shapes."""
        return float(np.exp(-np.logaddexp(0.0, value_of(self.final_odds(*shapes)))).item())

    def support(self, *shapes: Floats) -> tuple[Floats, Floats]:
        return 0.0, np.inf

    def valid(self, *shapes: Floats) -> Array:
        """Whether each set of shapes is allowed."""
        allowed = np.asarray(True)
        for shape, value in zip(self.shapes, shapes, strict=True):
            allowed = allowed & shape.contains(value)
        return allowed

    def starts(self, typical: Array | None, spread: Array | None = None) -> list[list[Floats]]:
        """Values of each shape to search from.

        `typical` is a typical observation in standard form, or None when the scale is searched too.
        `spread` is the sample's spread in standard form, given when a generator can move the law.
        """
        return [list(shape.starts) for shape in self.shapes]

    def joint_starts(self, ages: Array, log_odds: Array, held: Array) -> Array | None:
        """Shapes (shapes, starts, samples) to search from, best first, in place of `starts`.

        They put some `ages` (points, samples) in standard form at about their empirical `log_odds`.
        `held` (shapes, samples) is NaN for the free shapes, and NaN in the result skips a start.
        """
        return None

    @lazy
    def shape_names(self) -> tuple[str, ...]:
        return tuple(shape.name for shape in self.shapes)

    @lazy
    def names(self) -> tuple[str, ...]:
        """All parameters, in scipy's order. Only this and `unpack` know that order."""
        return (*self.shape_names, "loc", "scale")

    @lazy
    def loc_index(self) -> int:
        return self.names.index("loc")

    @lazy
    def scale_index(self) -> int:
        return self.names.index("scale")

    def unpack(self, params: Sequence[Any] | Array) -> Parameters[Any]:
        """The roles of a vector that begins with `names`; a model may have more after them."""
        loc = self.loc_index
        return Parameters(tuple(params[:loc]), params[loc], params[self.scale_index])

    @lazy
    def starts_at_zero(self) -> bool:
        """Whether the support begins at 0 whatever the shapes."""
        return all(low == 0 for low, _ in self._sample_supports())

    @lazy
    def can_cure(self) -> bool:
        """Whether some shapes leave a share of the units that never fails."""
        with np.errstate(all="ignore"):
            odds = self.final_odds(*(np.float64(shape.starts[-1]) for shape in self.shapes))
        return bool(value_of(odds) < np.inf)

    @lazy
    def on_half_line(self) -> bool:
        """Whether the support is from 0 to inf whatever the shapes."""
        return all((low, high) == (0, np.inf) for low, high in self._sample_supports())

    @lazy
    def nonnegative(self) -> bool:
        """Whether the support lies on the positive half-line whatever the shapes."""
        return all(low >= 0 for low, _ in self._sample_supports())

    @lazy
    def fixed_support(self) -> bool:
        """Whether the support is the same whatever the shapes."""
        first, last = self._sample_supports()
        # Shapes that move together can hide an end that depends on their difference or ratio.
        staggered = (np.float64(shape.starts[-(i % 2)]) for i, shape in enumerate(self.shapes))
        with np.errstate(all="ignore"):
            return np.array_equal([first, first], np.array([last, self.support(*staggered)]))

    def _sample_supports(self) -> list[Any]:
        with np.errstate(all="ignore"):
            return [
                self.support(*(np.float64(shape.starts[i]) for shape in self.shapes))
                for i in (0, -1)
            ]


class LogScaleLaw(Law):
    """A law whose formulas are in log x, and so hold where x itself leaves the floats."""

    def log_quantile(self, y: Array, *shapes: Array) -> Array:
        raise NotImplementedError

    def quantile(self, y: Array, *shapes: Array) -> Array:
        return np.exp(self.log_quantile(y, *shapes))

    def at_odds(self, y: Array, *shapes: Array) -> Values:
        log_x = self.log_quantile(y, *shapes)
        at = self.at(np.exp(log_x), *shapes)
        at.points.log_x, at.log_odds = log_x, y
        return at


def exchanged_within(inner: slice, exchange: Exchange) -> Exchange:
    """An inner law's exchange, for a law that has its shapes among others."""

    def outer(shapes: Array) -> Array:
        result = shapes.copy()
        result[inner] = exchange(shapes[inner])
        return result

    return outer


def solve_quantile(
    law: Law, y: Array, shapes: tuple[Array, ...], guess: Array | None = None
) -> Array:
    """Invert the log-odds of any law, in a variable that spreads its support over the real line."""

    def gap(t: Array, target: Array, *shapes: Array) -> tuple[Array, Array]:
        low, high = law.support(*shapes)
        x, log_slope = from_line(t, low, high)
        at = law.at(x, *shapes)
        odds = np.where(x <= low, -np.inf, np.where(x >= high, np.inf, at.log_odds))
        slope = np.exp(at.log_hazard - at.log_cdf + log_slope)
        # Log-odds grow exponentially in t in a light tail; their arcsinh is close to linear.
        return np.arcsinh(odds) - target, slope / np.hypot(1.0, odds)

    low, high = law.support(*shapes)
    start = 0.0 if guess is None else to_line(guess, low, high)
    start = np.where(np.isfinite(y), np.where(np.isfinite(start), start, 0.0), y)
    # The slope is exact, so the error is about the square of the last step. A hook's noise would
    # keep a shorter one from ever being reached.
    root = solve_increasing(
        gap, start, np.arcsinh(y), *shapes, tolerance=1e-10 if law.analytic else 1e-7
    )
    return from_line(root, low, high)[0]
