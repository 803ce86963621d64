"""The beta generator, F = I(F0; a, b)."""

import numpy as np

from ..._numerics.arrays import Array, Real
from ..._numerics.beta import (
    LARGE_SHAPE,
    beta_odds,
    beta_odds_of_jets,
    inverse_beta_odds,
    log_beta,
    log_kernel,
    log_kernel_over_tail,
)
from ..._numerics.jets import Jet, log, value_of
from ..._numerics.tables import tabulated
from ..law import Evaluation, Shape
from .generator import Generator, Tail, far_tail_hazard


class Beta(Generator):
    """With whole a and b it gives the a-th smallest of a + b - 1 values.

    The incomplete beta function has no closed-form derivative in a and b; differences supply it.
    """

    prefix = "beta"
    formula = "F = I(F0; a, b), the regularised incomplete beta function"
    own: tuple[Shape, ...] = (
        Shape("a", (0.03, 0.4, 3.0, 1e4), reach=(-14.0, np.inf)),
        Shape("b", (0.008, 0.12, 1.0, 30.0), reach=(-14.0, 19.0)),
    )

    def forward(self, y: Real, a: Real, b: Real) -> Real:
        if Jet not in (type(y), type(a), type(b)):
            return tabulated(beta_odds, *map(value_of, (y, a, b)))
        return beta_odds_of_jets(y, a, b)

    def backward(self, y: Array, a: Array, b: Array) -> Array:
        if np.ndim(y) == 1 and np.ndim(a) > 1 and np.shape(a) == np.shape(b) and a.shape[-1] == 1:
            # One rule's nodes under many parameters, which often differ only in the baseline's.
            pairs, place = np.unique((a + 1j * b).reshape(-1, 1), return_inverse=True)
            odds = inverse_beta_odds(y, pairs.real[:, None], pairs.imag[:, None])
            return odds[place.reshape(a.shape[:-1])]
        return tabulated(inverse_beta_odds, y, a, b)

    def tails(self, a: Array, b: Array) -> tuple[Tail, Tail]:
        norm = log_beta(a, b)
        return Tail(-np.log(a) - norm, a), Tail(-np.log(b) - norm, b)

    def log_pdf(self, at: Evaluation, a: Real, b: Real) -> Real:
        norm = log_beta(a, b)
        base = at.base
        plain = base.log_hazard + (a - 1.0) * base.log_cdf + b * base.log_sf - norm
        large = np.minimum(value_of(a), value_of(b)) > LARGE_SHAPE
        if type(plain) is Jet or not np.any(large):
            return plain
        # The terms above are of the size of the shapes, and cancel.
        kernel = log_kernel(*map(value_of, (base.log_odds, a, b)))
        centred = value_of(base.log_hazard - base.log_cdf + kernel)
        return np.where(large & np.isfinite(centred), centred, value_of(plain))

    def log_hazard(self, at: Evaluation, a: Real, b: Real) -> Real:
        log_hazard = far_tail_hazard(at, log(b), a + b)
        # With a large b, log f - log S cancels long before the hazard has reached its limit.
        deep = value_of(at.log_sf) < -np.maximum(1e3, np.sqrt(value_of(b)))
        if type(log_hazard) is Jet or not deep.any():
            return log_hazard
        ratio = log_kernel_over_tail(*map(value_of, (-at.base.log_odds, b, a))) - at.base.log_cdf
        return np.where(deep, value_of(at.base.log_hazard + ratio), value_of(log_hazard))
