"""The beta generator on the Weibull law."""

from ..classical.weibull import Weibull
from ..generators.beta import Beta
from ..registry import register


@register
class BetaWeibull(Beta):
    r"""The beta Weibull distribution.

    Notes
    -----
    In standard form, for x > 0,

    .. math:: F(x) = I\left(1 - e^{-x^{\theta}}; a, b\right)

    with positive ``a``, ``b`` and ``theta``, where I is the regularised incomplete beta
    function.
    The published model has ``alpha = a``, ``beta = b``, ``theta`` and
    ``gamma = scale ** -theta``.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> frozen = ld.beta_weibull.from_published(alpha=1.8, beta=0.43, theta=1.1, gamma=1.8)
    >>> print(f"{frozen.median():.4f}")
    1.2315
    """

    name = "beta_weibull"
    published = {"alpha": "a", "beta": "b", "theta": "theta", "gamma": "rate"}
    limits = {("b", 1): "a generalised gamma law"}

    def __init__(self) -> None:
        super().__init__(Weibull("theta"))
