"""The finite mixture, S = p_1 S_1 + p_2 S_2 + ..."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np

from ..._numerics.arrays import Array, Floats, Real
from ..._numerics.jets import branch, log, log1p, value_of
from ..._numerics.logspace import logit, softplus
from ..law import Evaluation, Law, Shape
from .composite import Composite, Window, consecutive_windows, log_sum
from .part import Part, PartEvaluation

# Windows for a narrow part that lies within the others.
_BUMPS = ((0.15, 0.45), (0.35, 0.65), (0.55, 0.85))


class Mixture(Composite):
    """Each unit belongs to one part. The last part's share is what the others leave."""

    prefix = "mixture"
    formula = "S = p_1 S_1 + p_2 S_2 + ..."

    def __init__(self, laws: Sequence[Law], *, ordered: bool = True) -> None:
        even = (1.0 / len(laws),)
        shares = [Shape(f"p_{i}", even, (0.0, 1.0), (True, True)) for i in range(1, len(laws))]
        super().__init__(laws, shares, ordered=ordered)

    def log_shares(self, shapes: Sequence[Real]) -> list[Real]:
        """One for each part."""
        given = shapes[: len(self.parts) - 1]
        return [*map(log, given), log1p(-sum(given))]

    def present_parts(self, shapes: tuple[Any, ...]) -> list[tuple[Any, Part, tuple[Any, ...]]]:
        """For one set of shapes, each part that has a share: that share, the part, its values."""
        given = shapes[: len(self.parts) - 1]
        shares = zip([*given, 1.0 - sum(given)], self.by_part(shapes), strict=True)
        return [(share, part, values) for share, (part, values) in shares if share > 0]

    def _mean(self, terms: Sequence[Real], shapes: Sequence[Real]) -> Real:
        """The log of the parts' mean, from their logs."""
        return log_sum(p + term for p, term in zip(self.log_shares(shapes), terms, strict=True))

    def log_odds(self, at: Evaluation, *shapes: Real) -> Real:
        return self._mean([p.probability("log_cdf") for p in at.parts], shapes) - at.log_sf_term

    def log_sf_term(self, at: Evaluation, *shapes: Real) -> Real:
        return self._mean([part.probability("log_sf") for part in at.parts], shapes)

    def log_pdf(self, at: Evaluation, *shapes: Real) -> Real:
        return self._mean([part.rate("log_pdf") for part in at.parts], shapes)

    def log_hazard(self, at: Evaluation, *shapes: Real) -> Real:
        # The mean of the hazards among the survivors: log f - log S would cancel far out.
        alive = [part.probability("log_sf") - value_of(at.log_sf_term) for part in at.parts]
        hazards = [*map(_failing, alive, at.parts)]
        return self._mean(hazards, shapes) - self._mean(alive, shapes)

    def final_odds(self, *shapes: Real) -> Real:
        odds = [part.law.final_odds(*part.unpack(own)[0]) for part, own in self.by_part(shapes)]
        failing, cured = (self._mean([-softplus(s * y) for y in odds], shapes) for s in (-1, 1))
        return failing - cured

    def exact_moment(self, order: float, *shapes: Floats) -> float | None:
        total = 0.0
        for share, part, values in self.present_parts(shapes):
            own, loc, scale = part.unpack(values)
            if loc or (moment := part.law.exact_moment(order, *own)) is None:
                return None
            total += share * np.power(scale, order) * moment
        return total

    def support(self, *shapes: Floats) -> tuple[Floats, Floats]:
        low, high = self.supports(shapes)
        return reduce(np.minimum, low), reduce(np.maximum, high)

    def valid(self, *shapes: Floats) -> Array:
        return super().valid(*shapes) & (sum(shapes[: len(self.parts) - 1]) <= 1.0)

    def swapped(self, first: int, second: int, shapes: Array) -> Array:
        result, count = super().swapped(first, second, shapes), len(self.parts) - 1
        shares = [*shapes[:count], 1.0 - shapes[:count].sum(axis=0)]
        shares[first], shares[second] = shares[second], shares[first]
        result[:count] = shares[:count]
        return result

    def layouts(self) -> list[list[Window]]:
        others = consecutive_windows(len(self.parts) - 1)
        return super().layouts() + [[bump, *rest] for rest in others for bump in _BUMPS]

    def part_odds(self, cdf: Array, start: Array, end: Array) -> Array:
        return logit((cdf - start) / (end - start))

    def own_starts(self, start: Array, end: Array) -> Array:
        return ((end - start) / (end - start).sum(axis=0))[:-1]


def _failing(alive: Real, part: PartEvaluation) -> Real:
    """A part without survivors adds nothing, whatever its hazard has overflowed to."""
    gone = value_of(alive) == -np.inf
    return branch(gone, lambda: alive, lambda: alive + part.rate("log_hazard"))
