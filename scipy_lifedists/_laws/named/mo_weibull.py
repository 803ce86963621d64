"""The Marshall-Olkin generator on the Weibull law."""

from ..classical.weibull import Weibull
from ..generators.marshall_olkin import MarshallOlkin
from ..registry import register


@register
class MoWeibull(MarshallOlkin):
    r"""The Marshall-Olkin Weibull distribution.

    Notes
    -----
    In standard form, for x > 0,

    .. math:: S(x) = \frac{\tau e^{-x^{\theta}}}{1 - (1 - \tau) e^{-x^{\theta}}}

    with positive ``tau`` and ``theta``.
    The published model has ``alpha = tau``, ``theta`` and ``gamma = scale ** -theta``.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> frozen = ld.mo_weibull.from_published(alpha=0.34, theta=1.8, gamma=0.2)
    >>> print(f"{frozen.median():.4f}")
    1.2355
    """

    name = "mo_weibull"
    published = {"alpha": "tau", "theta": "theta", "gamma": "rate"}
    limits = {("tau", -1): "a log-logistic law", ("tau", 1): "a log-logistic law"}

    def __init__(self) -> None:
        super().__init__(Weibull("theta"))
