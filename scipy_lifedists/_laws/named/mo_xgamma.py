"""The Marshall-Olkin generator on the xgamma law."""

from ..generators.marshall_olkin import MarshallOlkin
from ..registry import register
from .xgamma import Xgamma


@register
class MoXgamma(MarshallOlkin):
    r"""The Marshall-Olkin xgamma distribution.

    Notes
    -----
    In standard form, for x > 0,

    .. math:: S(x) = \frac{\tau S_0(x)}{1 - S_0(x) + \tau S_0(x)}

    with positive ``gamma`` and ``tau``, where :math:`S_0` is the survival function of
    `xgamma`.
    The published model has the two shapes, with the scale at 1.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> frozen = ld.mo_xgamma.from_published(gamma=0.3, tau=5.29)
    >>> print(f"{frozen.median():.4f}")
    14.1996
    """

    name = "mo_xgamma"
    published = {"gamma": "gamma", "tau": "tau"}

    def __init__(self) -> None:
        super().__init__(Xgamma(), own_last=True)
