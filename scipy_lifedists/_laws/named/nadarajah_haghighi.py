"""An extension of the exponential law, which it equals at alpha = 1."""

import numpy as np

from ..._numerics.arrays import Array, Real
from ..._numerics.jets import expm1, log, log1p
from ..._numerics.logspace import log_expm1, softplus
from ..law import Evaluation, Law, Shape, Values
from ..registry import register


@register
class NadarajahHaghighi(Law):
    r"""The Nadarajah-Haghighi distribution.

    Notes
    -----
    In standard form, for x > 0,

    .. math:: S(x) = \exp\left(1 - (1 + x)^{\alpha}\right)

    with ``alpha > 0``; ``alpha = 1`` is the exponential.
    The published model has ``alpha`` and ``lam = 1 / scale``.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> frozen = ld.nadarajah_haghighi.from_published(alpha=0.5, lam=1)
    >>> print(f"{frozen.median():.4f}")
    1.8667
    """

    name = "nadarajah_haghighi"
    shapes = (Shape("alpha", starts=(0.05, 0.25, 1.0, 10.0)),)
    published = {"alpha": "alpha", "lam": "rate"}
    limits = {("alpha", 1): "a Gompertz law"}

    def log_odds(self, at: Evaluation, alpha: Real) -> Real:
        return log_expm1(-at.log_sf)

    def log_sf(self, at: Evaluation, alpha: Real) -> Real:
        return -expm1(alpha * log1p(at.x))

    def log_hazard(self, at: Evaluation, alpha: Real) -> Real:
        return log(alpha) + (alpha - 1.0) * log1p(at.x)

    def quantile(self, y: Array, alpha: Array) -> Array:
        return np.expm1(np.log1p(softplus(y)) / alpha)

    def log_quantile(self, y: Array, alpha: Array) -> Array:
        return log_expm1(np.log1p(softplus(y)) / alpha)

    def at_odds(self, y: Array, alpha: Array) -> Values:
        at = super().at_odds(y, alpha)
        at.log_sf = -softplus(y)
        at.log_hazard = np.log(alpha) + (alpha - 1.0) / alpha * np.log1p(-at.log_sf)
        return at
