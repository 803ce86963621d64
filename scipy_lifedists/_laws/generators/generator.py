"""Laws made by transforming a baseline's probabilities."""

from dataclasses import replace
from itertools import product
from typing import NamedTuple, TypeVar

import numpy as np

from ..._numerics.arrays import Array, Floats, Real
from ..._numerics.jets import branch, value_of
from ..._numerics.logspace import log_cumhaz_from_odds, odds_from_log_cumhaz
from ..law import Evaluation, Exchange, Law, Shape, Values, exchanged_within, lazy

T = TypeVar("T")

# The generator's own starts spread the search, so few of the baseline's are needed with each.
_BASELINE_STARTS = 4


class Tail(NamedTuple):
    """A tail probability that tends to exp(log_factor) * (another one) ** power."""

    log_factor: Floats = 0.0
    power: Floats = 1.0

    def of(self, inner: "Tail") -> "Tail":
        """This relation applied to the result of another."""
        return Tail(self.log_factor + self.power * inner.log_factor, self.power * inner.power)


class Generator(Law):
    """A map from the baseline's log-odds to the new law's.

    Its own shapes come before the baseline's, or after them with `own_last`.
    """

    prefix: str
    # The definition, for the docstring of a family.
    formula: str
    own: tuple[Shape, ...]
    baseline: Law

    def __init__(self, baseline: Law, *, own_last: bool = False) -> None:
        self.baseline, self.own_last = baseline, own_last
        self.name = getattr(self, "name", f"{self.prefix}_{baseline.name}")
        names = _without_clashes([shape.name for shape in self.own], baseline.shape_names)
        inherited = [replace(shape, name=names[shape.name]) for shape in baseline.shapes]
        self.shapes = tuple(self._join(list(self.own), inherited))
        first = 0 if own_last else len(self.own)
        self._inherited = slice(first, first + len(inherited))
        self.power_shape = names.get(baseline.power_shape or "")
        self.has_scale, self.power_sign = baseline.has_scale, baseline.power_sign
        self.analytic, self.anchored = baseline.analytic, baseline.anchored
        self.has_joint_starts, self.start_shares = baseline.has_joint_starts, baseline.start_shares
        self.part_scales = tuple(names[name] for name in baseline.part_scales)
        if baseline.usually_held is not None:
            self.usually_held = {names.get(k, k): v for k, v in baseline.usually_held.items()}

    # These two may evaluate the baseline, which a stored law must be able to open without.
    @lazy
    def placing_shape(self) -> int | None:
        index = self.baseline.placing_shape
        return None if index is None else self._inherited.start + index

    @lazy
    def exchanges(self) -> list[Exchange]:
        return [exchanged_within(self._inherited, each) for each in self.baseline.exchanges]

    def split(self, shapes: tuple[T, ...]) -> tuple[tuple[T, ...], tuple[T, ...]]:
        k = len(self.own)
        return (shapes[-k:], shapes[:-k]) if self.own_last else (shapes[:k], shapes[k:])

    def _join(self, own: list[T], inherited: list[T]) -> list[T]:
        return inherited + own if self.own_last else own + inherited

    def forward(self, y: Real, *own: Real) -> Real:
        """The new log-odds from the baseline's."""
        raise NotImplementedError

    def backward(self, y: Array, *own: Array) -> Array:
        """The baseline's log-odds from the new."""
        raise NotImplementedError

    def tails(self, *own: Array) -> tuple[Tail, Tail]:
        """F in terms of F0 at the lower end, and S in terms of S0 at the upper."""
        raise NotImplementedError

    def log_odds(self, at: Evaluation, *own: Real) -> Real:
        return self.forward(at.base.log_odds, *own)

    def quantile(self, y: Array, *shapes: Array) -> Array:
        own, rest = self.split(shapes)
        return self.baseline.quantile(self.backward(y, *own), *rest)

    def log_quantile(self, y: Array, *shapes: Array) -> Array:
        own, rest = self.split(shapes)
        return self.baseline.log_quantile(self.backward(y, *own), *rest)

    def at_odds(self, y: Array, *shapes: Array) -> Values:
        own, rest = self.split(shapes)
        base = self.baseline.at_odds(self.backward(y, *own), *rest)
        at = Values(self, base.points, shapes)
        at.base, at.log_odds = base, y
        return at

    def place(self, x: Array, log_cumhaz: Array, *shapes: Array) -> Array:
        own, rest = self.split(shapes)
        odds = self.backward(odds_from_log_cumhaz(log_cumhaz), *own)
        return self.baseline.place(x, log_cumhaz_from_odds(odds), *rest)

    def final_odds(self, *shapes: Real) -> Real:
        own, rest = self.split(shapes)
        inner = self.baseline.final_odds(*rest)
        return branch(value_of(inner) < np.inf, lambda: self.forward(inner, *own), lambda: inner)

    def support(self, *shapes: Floats) -> tuple[Floats, Floats]:
        return self.baseline.support(*self.split(shapes)[1])

    def valid(self, *shapes: Floats) -> Array:
        return super().valid(*shapes) & self.baseline.valid(*self.split(shapes)[1])

    def starts(self, typical: Array | None, spread: Array | None = None) -> list[list[Floats]]:
        return self._join(
            [list(shape.starts) for shape in self.own], self.baseline.starts(typical, spread)
        )

    def joint_starts(self, ages: Array, log_odds: Array, held: Array) -> Array | None:
        """For each start of the generator's own, the baseline's best matches to what is left."""
        own_held, rest = (np.reshape(part, (-1, held.shape[1])) for part in self.split(tuple(held)))
        grid = np.array(list(product(*(shape.starts for shape in self.own)))).T[..., None]
        own = np.where(np.isnan(own_held[:, None]), grid, own_held[:, None]).reshape(len(grid), -1)
        ages, log_odds, rest = (np.tile(a, grid.shape[1]) for a in (ages, log_odds, rest))
        matches = self.baseline.joint_starts(ages, self.backward(log_odds, *own), rest)
        assert matches is not None
        matches = matches[:, :_BASELINE_STARTS]
        shapes = self._join(list(np.repeat(own[:, None], matches.shape[1], axis=1)), list(matches))
        return np.reshape(shapes, (len(shapes), -1, held.shape[1]))


class OddsMatcher(Generator):
    """A generator whose one shape can carry any point of the baseline to any probability."""

    def shape_between(self, baseline_odds: Array, odds: Array) -> Array:
        """The shape for which `forward` maps the first log-odds to the second."""
        raise NotImplementedError


def root_of(law: Law, shapes: tuple[Array, ...]) -> tuple[Law, tuple[Array, ...], Tail, Tail]:
    """The baseline under every generator, its shapes, and the law's two tails in terms of its."""
    lower = upper = Tail()
    while isinstance(law, Generator):
        own, shapes = law.split(shapes)
        below, above = law.tails(*own)
        law, lower, upper = law.baseline, lower.of(below), upper.of(above)
    return law, shapes, lower, upper


def far_tail_hazard(at: Evaluation, log_factor: Real, size: Real) -> Real:
    """The log-hazard of a generator whose hazard tends to a multiple of the baseline's.

    log f - log S cancels far out, but once S0 is negligible beside 1 / `size` the limit is exact.
    """
    far = value_of(at.base.log_odds) > 40.0 + np.log1p(value_of(size))
    return branch(far, lambda: at.base.log_hazard + log_factor, lambda: at.log_pdf - at.log_sf)


def _without_clashes(taken: list[str], names: tuple[str, ...]) -> dict[str, str]:
    """A baseline shape whose name is taken gets the prefix ``base_``, as often as needed."""
    renamed: dict[str, str] = {}
    for name in names:
        new = name
        while new in taken or (new != name and new in names) or new in renamed.values():
            new = f"base_{new}"
        renamed[name] = new
    return renamed
