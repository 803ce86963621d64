"""The beta generator, F = I(F0; a, b)."""

import numpy as np

from .._numerics.arrays import Real
from .._numerics.beta import beta_odds, inverse_beta_odds, log_beta
from .._numerics.differences import by_differences
from .._numerics.jets import Jet, log
from .generator import Generator, far_tail_hazard
from .law import At, Shape


class Beta(Generator):
    """With whole a and b it gives the a-th smallest of a + b - 1 values.

    The incomplete beta function has no closed-form derivative in a and b; differences supply it.
    """

    prefix = "beta"
    own = (Shape("a", starts=(0.25, 1.5, 30.0)), Shape("b", starts=(0.03, 0.3, 3.0)))

    def forward(self, y: Real, a: Real, b: Real) -> Real:
        if Jet not in (type(y), type(a), type(b)):
            return beta_odds(y, a, b)
        return by_differences(lambda y, p, q: beta_odds(y, np.exp(p), np.exp(q)), y, log(a), log(b))

    def backward(self, y: Real, a: Real, b: Real) -> Real:
        return inverse_beta_odds(y, a, b)

    def log_pdf(self, at: At, a: Real, b: Real) -> Real:
        norm = by_differences(lambda p, q: log_beta(np.exp(p), np.exp(q)), log(a), log(b))
        return at.base.log_hazard + (a - 1.0) * at.base.log_cdf + b * at.base.log_sf - norm

    def log_hazard(self, at: At, a: Real, b: Real) -> Real:
        return far_tail_hazard(at, np.log(b), a + b)
