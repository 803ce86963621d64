"""The mixture cure model, S = cured + (1 - cured) S0."""

import numpy as np

from ..._numerics.arrays import Array, Floats, Real
from ..._numerics.jets import branch, exp, log, log1p, value_of
from ..._numerics.logspace import softplus
from ..law import Evaluation, Law, Shape
from .generator import Generator, Tail

# Below this log S0 the baseline's survival is 0 in floats, and its derivatives may overflow.
_UNDERFLOW = -745.0


class Cure(Generator):
    """A share of the units never fails: their lifetime is inf."""

    prefix = "cure"
    formula = "S = cured + (1 - cured) S0"
    own = (Shape("cured", (0.0, 0.3, 0.9), (0.0, 1.0), inclusive=(True, False), attained=True),)

    def __init__(self, baseline: Law) -> None:
        super().__init__(baseline)
        self.limits = {("cured", -1): f"{baseline.name}, with no unit cured"}

    def forward(self, y: Real, cured: Real) -> Real:
        return log1p(-cured) - softplus(-y) - _log_survival(-softplus(y), cured)

    def backward(self, y: Array, cured: Array) -> Array:
        # F0 / S0 = F / (S - cured). Differences at cured = 0 step below it.
        among_survivors = np.sign(cured) * np.exp(np.log(np.abs(cured)) + softplus(y))
        return y - np.log1p(-np.minimum(among_survivors, 1.0))

    def tails(self, cured: Array) -> tuple[Tail, Tail]:
        upper = Tail(np.log(np.where(cured > 0, cured, 1.0)), np.where(cured > 0, 0.0, 1.0))
        return Tail(np.log1p(-cured)), upper

    def log_cdf(self, at: Evaluation, cured: Real) -> Real:
        def upper_half() -> Real:
            return -softplus(-at.log_odds)

        lower_half = log1p(-cured) + at.base.log_cdf
        return branch(value_of(lower_half) < -0.5, lambda: lower_half, upper_half)

    def log_sf_term(self, at: Evaluation, cured: Real) -> Real:
        return _log_survival(at.base.log_sf_term, cured)

    def log_pdf(self, at: Evaluation, cured: Real) -> Real:
        return log1p(-cured) + at.base.log_pdf

    def log_hazard(self, at: Evaluation, cured: Real) -> Real:
        def with_cured() -> Real:
            return at.log_pdf - at.log_sf

        none = (value_of(cured) == 0) & (value_of(at.base.log_sf) < _UNDERFLOW)
        return branch(none, lambda: at.base.log_hazard, with_cured)

    def quantile(self, y: Array, *shapes: Array) -> Array:
        odds = self.backward(y, shapes[0])
        inner = self.baseline.quantile(np.where(odds == np.inf, 0.0, odds), *shapes[1:])
        return np.where(odds == np.inf, np.inf, inner)

    def final_odds(self, *shapes: Real) -> Real:
        return self.forward(self.baseline.final_odds(*shapes[1:]), shapes[0])

    def support(self, *shapes: Floats) -> tuple[Floats, Floats]:
        return super().support(*shapes)[0], np.inf


def _log_survival(log_sf: Real, cured: Real) -> Real:
    def plateau() -> Real:
        return branch(value_of(cured) > 0, lambda: log(cured), lambda: log_sf)

    def falling() -> Real:
        return log(cured + (1.0 - cured) * exp(log_sf))

    return branch(value_of(log_sf) < -700.0, plateau, falling)
