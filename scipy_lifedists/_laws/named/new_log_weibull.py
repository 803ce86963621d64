"""The new logarithmic generator on the Weibull law."""

from ..classical.weibull import Weibull
from ..generators.new_log import NewLog
from ..registry import register


@register
class NewLogWeibull(NewLog):
    r"""The new logarithmic Weibull distribution.

    Notes
    -----
    In standard form, for x > 0,

    .. math::

        F(x) = \frac{1}{\alpha} \log\left(1 + (e^{\alpha} - 1)(1 - e^{-x^{\theta}})^{\beta}\right)

    with ``alpha >= 0`` and positive ``beta`` and ``theta``; ``alpha = 0`` is the
    exponentiated Weibull.
    The published model has the three shapes and ``gamma = scale ** -theta``.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> frozen = ld.new_log_weibull.from_published(alpha=1.68, beta=1.36, theta=1.47, gamma=0.376)
    >>> print(f"{frozen.median():.4f}")
    1.2707
    """

    name = "new_log_weibull"
    published = {"alpha": "alpha", "beta": "beta", "theta": "theta", "gamma": "rate"}
    limits = {
        ("alpha", -1): "the exponentiated Weibull law",
        ("beta", 1): "the new logarithmic law on a Frechet baseline",
    }

    def __init__(self) -> None:
        super().__init__(Weibull("theta"))
