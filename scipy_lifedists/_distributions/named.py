"""The ten named distributions."""

from .._laws import catalogue
from .base import LifeDistribution


class PoissonHalfLogistic(LifeDistribution):
    r"""The Poisson half logistic distribution.

    Notes
    -----
    In standard form, for x > 0,

    .. math:: F(x) = \frac{e^{\lambda \tanh(x/2)} - 1}{e^{\lambda} - 1}

    with any real ``lam``; ``lam = 0`` is the half logistic.
    The published model has ``alpha = 1 / scale`` and ``lam``.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> frozen = ld.poisson_half_logistic.from_published(alpha=1.2, lam=7.26)
    >>> print(f"{frozen.median():.4f}")
    2.4952
    """

    _law = catalogue.POISSON_HALF_LOGISTIC


class QuasiLindley(LifeDistribution):
    r"""The quasi Lindley distribution.

    Notes
    -----
    In standard form, for x > 0,

    .. math:: S(x) = \left(1 + \frac{x}{1 + \alpha}\right) e^{-x}

    with ``alpha >= 0``; ``alpha = 0`` is the gamma law of shape 2.
    The published model has ``alpha`` and ``theta = 1 / scale``.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> frozen = ld.quasi_lindley.from_published(alpha=1.6, theta=0.17)
    >>> print(f"{frozen.median():.4f}")
    6.0334
    """

    _law = catalogue.QUASI_LINDLEY


class NadarajahHaghighi(LifeDistribution):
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

    _law = catalogue.NADARAJAH_HAGHIGHI


class NewLogWeibull(LifeDistribution):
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

    _law = catalogue.NEW_LOG_WEIBULL


class InvertedModifiedLindley(LifeDistribution):
    r"""The inverted modified Lindley distribution.

    Notes
    -----
    In standard form, for x > 0,

    .. math:: F(x) = e^{-t} + \frac{t e^{-2t}}{1 + \theta}, \qquad t = \theta / x

    with ``theta > 0``. The mean and all higher moments are infinite.
    The published model has ``theta`` alone, with the scale at 1.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> frozen = ld.inverted_modified_lindley.from_published(theta=2.15)
    >>> print(f"{frozen.median():.4f}")
    2.6833
    """

    _law = catalogue.INVERTED_MODIFIED_LINDLEY


class Hlmoxg(LifeDistribution):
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

    _law = catalogue.HLMOXG


class Xgamma(LifeDistribution):
    r"""The xgamma distribution.

    Notes
    -----
    In standard form, for x > 0,

    .. math:: S(x) = \left(1 + \frac{\gamma x + (\gamma x)^2 / 2}{1 + \gamma}\right) e^{-\gamma x}

    with ``gamma > 0``.
    The published model has ``gamma`` alone, with the scale at 1.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> frozen = ld.xgamma.from_published(gamma=0.19)
    >>> print(f"{frozen.median():.4f}")
    12.4798
    """

    _law = catalogue.XGAMMA


class MoXgamma(LifeDistribution):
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

    _law = catalogue.MO_XGAMMA


class MoWeibull(LifeDistribution):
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

    _law = catalogue.MO_WEIBULL


class BetaWeibull(LifeDistribution):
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

    _law = catalogue.BETA_WEIBULL


poisson_half_logistic = PoissonHalfLogistic()
quasi_lindley = QuasiLindley()
nadarajah_haghighi = NadarajahHaghighi()
new_log_weibull = NewLogWeibull()
inverted_modified_lindley = InvertedModifiedLindley()
hlmoxg = Hlmoxg()
xgamma = Xgamma()
mo_xgamma = MoXgamma()
mo_weibull = MoWeibull()
beta_weibull = BetaWeibull()

NAMED = {
    dist.name: dist
    for dist in (
        poisson_half_logistic,
        quasi_lindley,
        nadarajah_haghighi,
        new_log_weibull,
        inverted_modified_lindley,
        hlmoxg,
        xgamma,
        mo_xgamma,
        mo_weibull,
        beta_weibull,
    )
}
