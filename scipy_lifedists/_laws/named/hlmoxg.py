"""The half-logistic generator on the Marshall-Olkin xgamma law."""

from ..generators.half_logistic import HalfLogistic
from ..registry import register
from .mo_xgamma import MoXgamma


@register
class Hlmoxg(HalfLogistic):
    r"""The half-logistic Marshall-Olkin xgamma distribution.

    Notes
    -----
    In standard form, for x > 0,

    .. math:: S(x) = \frac{2 M(x)^{\alpha}}{1 + M(x)^{\alpha}}

    with positive ``gamma``, ``tau`` and ``alpha``, where M is the survival function of
    `mo_xgamma`.
    The published model has the three shapes, with the scale at 1.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> frozen = ld.hlmoxg.from_published(gamma=2, tau=0.7, alpha=1.5)
    >>> print(f"{frozen.median():.4f}")
    0.4717
    """

    name = "hlmoxg"
    published = {"gamma": "gamma", "tau": "tau", "alpha": "alpha"}

    def __init__(self) -> None:
        super().__init__(MoXgamma(), own_last=True)
