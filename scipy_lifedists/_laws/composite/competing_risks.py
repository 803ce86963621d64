"""Independent competing risks, S = S_1 S_2 ..."""

from collections.abc import Sequence
from functools import reduce
from operator import add

import numpy as np

from ..._numerics.arrays import Array, Floats, Real
from ..._numerics.logspace import (
    log_cdf_from_log_cumhaz,
    log_expm1,
    odds_from_log_cumhaz,
    softplus,
)
from ..law import Evaluation, Law
from .composite import Composite, log_sum


class CompetingRisks(Composite):
    """A unit fails of whichever part fails first, so the parts' hazards add up.

    Where the data name the causes, the parts keep their places: pass ``ordered=False``.
    """

    prefix = "competing_risks"
    formula = "S = S_1 S_2 ..."
    acts_ever_after = True

    def __init__(self, laws: Sequence[Law], *, ordered: bool = True) -> None:
        super().__init__(laws, ordered=ordered)

    def log_cumhaz(self, at: Evaluation, *shapes: Real) -> Real:
        return log_sum(part.probability("log_cumhaz") for part in at.parts)

    def log_odds(self, at: Evaluation, *shapes: Real) -> Real:
        return odds_from_log_cumhaz(at.log_cumhaz)

    def log_cdf(self, at: Evaluation, *shapes: Real) -> Real:
        return log_cdf_from_log_cumhaz(at.log_cumhaz)

    def log_sf(self, at: Evaluation, *shapes: Real) -> Real:
        return reduce(add, (part.probability("log_sf") for part in at.parts))

    def log_hazard(self, at: Evaluation, *shapes: Real) -> Real:
        return log_sum(part.rate("log_hazard") for part in at.parts)

    def final_odds(self, *shapes: Real) -> Real:
        odds = [part.law.final_odds(*part.unpack(own)[0]) for part, own in self.by_part(shapes)]
        return log_expm1(reduce(add, map(softplus, odds)))

    def support(self, *shapes: Floats) -> tuple[Floats, Floats]:
        low, high = self.supports(shapes)
        return reduce(np.minimum, low), reduce(np.minimum, high)

    def part_odds(self, cdf: Array, start: Array, end: Array) -> Array:
        # A part takes the hazard that builds up in its window, and a falling share of it later,
        # which leaves the last part about half.
        cumhaz, before, by_end = (-np.log1p(-p) for p in (cdf, start, end))
        share = np.where(end < 1.0, np.sqrt(np.minimum(by_end / cumhaz, 1.0)), 0.5)
        return log_expm1(share * (cumhaz - before))
