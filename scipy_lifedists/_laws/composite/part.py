"""One part of a composite law: any law, with its place and its scale among the shapes."""

from itertools import product
from typing import TypeVar

import numpy as np

from ..._numerics.arrays import Array, Floats, Real
from ..._numerics.jets import branch, log, value_of
from ..._numerics.line import from_line, to_line
from ..ends import log_rate_at_ends
from ..law import Evaluation, Law, Points, Shape
from ..published import default_held, power_index

T = TypeVar("T")

# Steps from a law's own starts along its only shape: a part may be far narrower than a sample.
_NARROWER_AND_WIDER = np.arange(-4.0, 6.0)


class Part:
    """Its shapes are the law's, then `loc` unless the law is one of lifetimes, then `scale`."""

    def __init__(self, law: Law) -> None:
        self.law, held = law, default_held(law)
        place = () if law.nonnegative else (Shape("loc", (0.0,), (-np.inf, np.inf)),)
        self.shapes = (*law.shapes, *place, Shape("scale"))
        self.held = {shape.name: held[shape.name] for shape in self.shapes if shape.name in held}

    def unpack(self, values: tuple[T, ...]) -> tuple[tuple[T, ...], T | float, T]:
        """The law's shapes, loc and scale."""
        count = len(self.law.shapes)
        return values[:count], 0.0 if self.law.nonnegative else values[count], values[-1]

    def at(self, whole: Evaluation, values: tuple[Real, ...]) -> "PartEvaluation":
        """The part at the points of the whole law."""
        (shapes, loc, scale), outer = self.unpack(values), whole.points
        if self.law.nonnegative:
            points = Points(outer.shifted, scale if outer.scale is None else scale * outer.scale)
            points.log_scale = outer.log_scale + log(scale)
        else:
            points = Points(outer.x - loc, scale)
        return PartEvaluation(type(whole)(self.law, points, shapes), log(scale), whole.law)

    def quantile(self, y: Array, *values: Array) -> Array:
        shapes, loc, scale = self.unpack(values)
        return loc + scale * self.law.quantile(y, *shapes)

    def support(self, *values: Floats) -> tuple[Floats, Floats]:
        shapes, loc, scale = self.unpack(values)
        low, high = self.law.support(*shapes)
        return loc + scale * low, loc + scale * high

    def placed(self, age: Array, log_odds: Array, *values: Array) -> list[Array]:
        """The values, with the scale or the loc that puts an age at some log-odds."""
        shapes = self.unpack(values)[0]
        x = self.law.quantile(log_odds, *shapes)
        return (
            [*shapes, age / x] if self.law.nonnegative else [*shapes, age - abs(age) * x, abs(age)]
        )

    def matched(self, ages: Array, log_odds: Array, held: Array) -> Array:
        """The values (shapes, columns) that best put `ages` (points, columns) at `log_odds`.

        Each candidate for the shapes gives a line on its own probability plot, by least squares.
        """
        law, (held_shapes, held_loc, held_scale) = self.law, self.unpack(tuple(held))
        typical = np.abs(ages[len(ages) // 2]) / held_scale
        shapes = self._candidates(ages, log_odds, held_shapes, held_scale, typical)
        log_odds = log_odds[:, None]
        if law.nonnegative:
            x, z = np.log(ages)[:, None], law.log_quantile(log_odds, *shapes)
        else:
            x, z = ages[:, None], law.quantile(log_odds, *shapes)
        centred = z - z.mean(axis=0)
        slope = (x * centred).sum(axis=0) / (centred * centred).sum(axis=0)
        if not law.nonnegative:
            slope = np.where(np.isnan(held_scale), slope, held_scale)
        elif (power := power_index(law)) is not None:
            slope = np.where(np.isnan(held_shapes[power]), slope, 1.0)
            shapes[power] = shapes[power] * slope**-law.power_sign
        else:
            slope = np.ones(slope.shape)
        known = np.log(held_scale) if law.nonnegative else held_loc
        intercept = np.where(np.isnan(known), (x - slope * z).mean(axis=0), known)
        misfit = np.nan_to_num(((x - intercept - slope * z) ** 2).sum(axis=0), nan=np.inf)
        place = [np.exp(intercept)] if law.nonnegative else [intercept, slope]
        values = np.array(np.broadcast_arrays(*shapes, *place))
        return np.take_along_axis(values, misfit.argmin(axis=0)[None, None], axis=1)[:, 0]

    def _candidates(
        self, ages: Array, log_odds: Array, held: tuple[Array, ...], scale: Array, typical: Array
    ) -> list[Array]:
        """Sets of the law's shapes, each (candidates, columns), with a free power at 1."""
        law, power = self.law, power_index(self.law)
        if law.has_joint_starts:
            unit = np.where(np.isnan(scale), np.abs(ages).max(axis=0), scale)
            shapes = list(law.joint_starts(ages / unit, log_odds, np.array(held)))  # type: ignore[arg-type]
        else:
            choices = law.starts(None if law.has_scale else typical)
            if len(choices) == 1 and power is None:
                ends = law.shapes[0].endpoints
                centre = to_line(choices[0][len(choices[0]) // 2], *ends)
                choices[0] += [from_line(centre + step, *ends)[0] for step in _NARROWER_AND_WIDER]
            grid = [np.broadcast_arrays(typical, *one)[1:] for one in product(*choices)]
            shapes = [np.array(column) for column in zip(*grid, strict=True)]
        if power is not None:
            shapes[power] = np.ones(shapes[power].shape)
        return [np.where(np.isnan(h), s, h) for s, h in zip(shapes, held, strict=True)]


class PartEvaluation:
    """A part's quantities for the whole law, whose support may be wider than the part's."""

    def __init__(self, at: Evaluation, log_scale: Real, whole: Law) -> None:
        self.at, self.log_scale = at, log_scale
        self.spans_all = whole.starts_at_zero and at.law.on_half_line

    def probability(self, name: str) -> Real:
        """`log_cdf`, `log_cumhaz`, `log_sf` or `log_sf_term`."""
        limits = {"log_cdf": (-np.inf, 0.0), "log_cumhaz": (-np.inf, np.inf)}
        return self._within(getattr(self.at, name), *limits.get(name, (0.0, -np.inf)))

    def rate(self, name: str) -> Real:
        """`log_pdf` or `log_hazard`."""
        at, rate = self.at, getattr(self.at, name)
        if (lost := np.isnan(value_of(rate))).any():
            shapes = tuple(map(value_of, at.all_shapes))
            limit = log_rate_at_ends(at.law, name, value_of(at.x), shapes)
            rate = branch(lost, lambda: limit, lambda: getattr(at, name))
        return self._within(rate - self.log_scale, -np.inf, -np.inf)

    def _within(self, inside: Real, below: float, above: float) -> Real:
        if self.spans_all:
            return inside
        x, (low, high) = (
            value_of(self.at.x),
            self.at.law.support(*map(value_of, self.at.all_shapes)),
        )
        outside = np.where(x < low, below, above)
        return branch((x < low) | (x > high), lambda: outside, lambda: inside)
