"""The Nadarajah-Haghighi law: S = exp(1 - (1 + x) ** alpha)."""

import numpy as np

from ..._numerics.arrays import Real
from ..._numerics.jets import expm1, log, log1p
from ..._numerics.logspace import log_expm1, softplus
from ..law import At, Law, Shape


class NadarajahHaghighi(Law):
    """An extension of the exponential law, which it equals at alpha = 1."""

    name = "nadarajah_haghighi"
    shapes = (Shape("alpha", starts=(0.05, 0.25, 1.0, 10.0)),)
    published = {"alpha": "alpha", "lam": "rate"}
    limits = {("alpha", 1): "a Gompertz law"}

    def log_odds(self, at: At, alpha: Real) -> Real:
        return log_expm1(-at.log_sf)

    def log_sf(self, at: At, alpha: Real) -> Real:
        return -expm1(alpha * log1p(at.x))

    def log_hazard(self, at: At, alpha: Real) -> Real:
        return log(alpha) + (alpha - 1.0) * log1p(at.x)

    def quantile(self, y: Real, alpha: Real) -> Real:
        return np.expm1(np.log1p(softplus(y)) / alpha)

    def log_quantile(self, y: Real, alpha: Real) -> Real:
        return log_expm1(np.log1p(softplus(y)) / alpha)

    def at_odds(self, y: Real, alpha: Real) -> At:
        at = super().at_odds(y, alpha)
        at.log_sf = -softplus(y)
        at.log_hazard = np.log(alpha) + (alpha - 1.0) / alpha * np.log1p(-at.log_sf)
        return at
