"""The new logarithmic generator on the Weibull law."""

from typing import Any

import numpy as np

from ..._numerics.arrays import Array
from ..._numerics.jets import variable
from ..._numerics.logspace import (
    log_cdf_from_log_cumhaz,
    log_exprel,
)
from ..classical.weibull import Weibull
from ..fast_likelihood import (
    Derivatives,
    FastLikelihood,
    Total,
)
from ..generators.new_log import NewLog
from ..registry import register


class _Likelihood(FastLikelihood):
    """In v = log(1 + alpha, beta, theta, scale).

    With z the Weibull's log H, p = beta log F0 and m = 1 / (exp(-alpha - p) + 1 - exp(-alpha)),
    log f = log(beta theta m / x) + z - H - log F0 + log((1 - exp(-alpha)) / alpha).
    """

    def sums(self, x: Array, total: Total, v: Array) -> Derivatives:
        alpha, (beta, theta) = np.expm1(v[0]), np.exp(v[1:3])
        n = total.n
        log_x = np.log(x)
        z = (log_x - v[3]) * theta
        cumhaz = np.exp(z)
        log_cdf: Any = log_cdf_from_log_cumhaz(variable(z, 0))
        slope, bend, p = log_cdf.first[0], log_cdf.second[0, 0], log_cdf.value * beta
        exponent = -alpha - p
        # Beyond 600, only the exponent itself is left of log m.
        moderate = np.minimum(exponent, 600.0)
        e = np.exp(moderate)
        m = 1.0 / (e - np.expm1(-alpha))
        rest = e * m
        spread, p_z = rest - rest * rest, slope * beta
        tilt = rest * beta - 1.0
        by_z = 1.0 - cumhaz + tilt * slope
        by_zz = tilt * bend - cumhaz - spread * p_z * p_z
        by_pb, by_ap = rest - spread * p, -m * rest
        by_zb, by_az = by_pb * p_z, by_ap * p_z
        by_zt = by_zz * z + by_z

        norm: Any = log_exprel(variable(-alpha[:, 0], 0))
        grown, rate = 1.0 + alpha[:, 0], -theta[:, 0]
        value = total(np.log(m) + (moderate - exponent) + z - cumhaz - log_cdf.value) - total(log_x)
        by_a = grown * (n - total(m) - n * norm.first[0])
        gradient = [by_a, n + total(rest, p), n + total(by_z, z), rate * total(by_z)]
        aa = by_a + grown * grown * (n * norm.second[0, 0] + total(m, m - 1.0))
        ab, at, a_s = grown * total(by_ap, p), grown * total(by_az, z), grown * rate * total(by_az)
        bt, bs, ts = total(by_zb, z), rate * total(by_zb), rate * total(by_zt)
        hessian = [
            [aa, ab, at, a_s],
            [ab, total(by_pb, p), bt, bs],
            [at, bt, total(by_zt, z), ts],
            [a_s, bs, ts, rate * rate * total(by_zz)],
        ]
        return (
            value + n * (norm.value + v[1, :, 0] + v[2, :, 0]),
            np.array(gradient),
            np.array(hessian),
        )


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
    fast_likelihood = _Likelihood()
    limits = {
        ("alpha", -1): "the exponentiated Weibull law",
        ("beta", 1): "the new logarithmic law on a Frechet baseline",
    }

    def __init__(self) -> None:
        super().__init__(Weibull("theta"))
