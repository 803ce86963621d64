"""Each law from its definition, sharing no code with the package or with `scipy.stats`.

A formula takes an arithmetic, x in standard form, log x and the shapes. It returns the log-density,
and a function that gives (log F, log S), since those can cost far more.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .arithmetic import Floats, Pair

Values = tuple[Any, Callable[[], Pair]]
Formula = Callable[..., Values]
_LOG_2, _LOG_ROOT_2PI = np.log(2.0), np.log(2 * np.pi) / 2


def _by_hazard(m: Floats, log_hazard: Any, log_cumhaz: Any) -> Values:
    return log_hazard - m.exp(log_cumhaz), lambda: m.from_cumhaz(log_cumhaz)


def _by_odds(m: Floats, odds: Any, log_slope: Any) -> Values:
    log_cdf, log_sf = -m.softplus(-odds), -m.softplus(odds)
    return log_cdf + log_sf + log_slope, lambda: (log_cdf, log_sf)


def _by_score(m: Floats, z: Any, log_slope: Any) -> Values:
    return log_slope - z * z / 2 - _LOG_ROOT_2PI, lambda: (
        m.log_normal_cdf(z),
        m.log_normal_cdf(-z),
    )


def _log_expm1(m: Floats, log_v: Any) -> Any:
    """log(exp(v) - 1)."""
    log_cdf, log_sf = m.from_cumhaz(log_v)
    return log_cdf - log_sf


def _log_softplus(m: Floats, v: Any) -> Any:
    return m.log_minus_log(-m.softplus(v), -m.softplus(-v))


def _mixture(m: Floats, log_odds: Any, first: Values, second: Values) -> Values:
    """With the given log-odds in favour of the first."""

    def mixed(one: Any, other: Any) -> Any:
        return other - m.softplus(log_odds) + m.softplus(one - other + log_odds)

    def tails() -> Pair:
        log_cdf, log_sf = map(mixed, first[1](), second[1]())
        low = log_cdf < log_sf
        return np.where(low, log_cdf, m.complement(log_sf)), np.where(
            low, m.complement(log_cdf), log_sf
        )

    return mixed(first[0], second[0]), tails


def _sf_power(m: Floats, base: Values, power: Any) -> Values:
    log_cdf, log_sf = base[1]()
    return _by_hazard(
        m, m.log(power) + base[0] - log_sf, m.log(power) + m.log_minus_log(log_sf, log_cdf)
    )


def _mirrored(base: Values) -> Values:
    return base[0], lambda: base[1]()[::-1]


def _cdf_power(m: Floats, base: Values, power: Any) -> Values:
    return _mirrored(_sf_power(m, _mirrored(base), power))


def _marshall_olkin(m: Floats, base: Values, tau: Any) -> Values:
    log_cdf, log_sf = base[1]()
    return _by_odds(m, log_cdf - log_sf - m.log(tau), base[0] - log_cdf - log_sf)


def _beta(m: Floats, base: Values, a: Any, b: Any) -> Values:
    log_cdf, log_sf = base[1]()
    log_pdf = (base[0] - log_cdf - log_sf) + a * log_cdf + b * log_sf - m.log_beta(a, b)
    return log_pdf, lambda: m.incomplete_beta(a, b, log_cdf, log_sf)


def weibull_min(m: Floats, x: Any, log_x: Any, c: Any) -> Values:
    return _by_hazard(m, m.log(c) + (c - 1) * log_x, c * log_x)


def expon(m: Floats, x: Any, log_x: Any) -> Values:
    return _by_hazard(m, 0, log_x)


def rayleigh(m: Floats, x: Any, log_x: Any) -> Values:
    return _by_hazard(m, log_x, 2 * log_x - _LOG_2)


def invweibull(m: Floats, x: Any, log_x: Any, c: Any) -> Values:
    return _mirrored(_by_hazard(m, m.log(c) - (c + 1) * log_x, -c * log_x))


def exponweib(m: Floats, x: Any, log_x: Any, a: Any, c: Any) -> Values:
    return _cdf_power(m, weibull_min(m, x, log_x, c), a)


def gompertz(m: Floats, x: Any, log_x: Any, c: Any) -> Values:
    return _by_hazard(m, m.log(c) + x, m.log(c) + _log_expm1(m, log_x))


def exponpow(m: Floats, x: Any, log_x: Any, b: Any) -> Values:
    return _by_hazard(m, m.log(b) + (b - 1) * log_x + m.exp(b * log_x), _log_expm1(m, b * log_x))


def _gamma_of(m: Floats, a: Any, log_y: Any, log_slope: Any) -> Values:
    """The law under which y is gamma; the slope is that of log y."""
    log_pdf = a * log_y - m.exp(log_y) - m.log_gamma(a) + log_slope
    return log_pdf, lambda: m.incomplete_gamma(a, log_y)


def gamma(m: Floats, x: Any, log_x: Any, a: Any) -> Values:
    return _gamma_of(m, a, log_x, -log_x)


def invgamma(m: Floats, x: Any, log_x: Any, a: Any) -> Values:
    return _mirrored(_gamma_of(m, a, -log_x, -log_x))


def nakagami(m: Floats, x: Any, log_x: Any, nu: Any) -> Values:
    return _gamma_of(m, nu, m.log(nu) + 2 * log_x, _LOG_2 - log_x)


def halfnorm(m: Floats, x: Any, log_x: Any) -> Values:
    return nakagami(m, x, log_x, m.array(0.5))


def gengamma(m: Floats, x: Any, log_x: Any, a: Any, c: Any) -> Values:
    log_pdf, tails = _gamma_of(m, a, c * log_x, m.log(abs(c)) - log_x)

    def ordered() -> Pair:
        below, above = tails()
        return np.where(c > 0, below, above), np.where(c > 0, above, below)

    return log_pdf, ordered


def fisk(m: Floats, x: Any, log_x: Any, c: Any) -> Values:
    return _by_odds(m, c * log_x, m.log(c) - log_x)


def lomax(m: Floats, x: Any, log_x: Any, c: Any) -> Values:
    return _sf_power(m, _by_odds(m, log_x, -log_x), c)


def burr12(m: Floats, x: Any, log_x: Any, c: Any, d: Any) -> Values:
    return _sf_power(m, fisk(m, x, log_x, c), d)


def burr(m: Floats, x: Any, log_x: Any, c: Any, d: Any) -> Values:
    return _cdf_power(m, fisk(m, x, log_x, c), d)


def betaprime(m: Floats, x: Any, log_x: Any, a: Any, b: Any) -> Values:
    return _beta(m, _by_odds(m, log_x, -log_x), a, b)


def halflogistic(m: Floats, x: Any, log_x: Any) -> Values:
    return _marshall_olkin(m, expon(m, x, log_x), 2)


def lognorm(m: Floats, x: Any, log_x: Any, s: Any) -> Values:
    return _by_score(m, log_x / s, -m.log(s) - log_x)


def fatiguelife(m: Floats, x: Any, log_x: Any, c: Any) -> Values:
    return _by_score(m, (x - 1) / (c * x**0.5), m.log1p(x) - m.log(2 * c) - 1.5 * log_x)


def invgauss(m: Floats, x: Any, log_x: Any, mu: Any) -> Values:
    log_pdf, normal = _by_score(m, (x / mu - 1) / x**0.5, -1.5 * log_x)

    def tails() -> Pair:
        below, above = normal()
        extra = 2 / mu + m.log_normal_cdf(-(x / mu + 1) / x**0.5)
        return below + m.softplus(extra - below), above + m.complement(extra - above)

    return log_pdf, tails


def norm(m: Floats, x: Any, log_x: Any) -> Values:
    return _by_score(m, x, 0)


def logistic(m: Floats, x: Any, log_x: Any) -> Values:
    return _by_odds(m, x, 0)


def gumbel_l(m: Floats, x: Any, log_x: Any) -> Values:
    return _by_hazard(m, x, x)


def gumbel_r(m: Floats, x: Any, log_x: Any) -> Values:
    return _mirrored(_by_hazard(m, -x, -x))


def poisson_half_logistic(m: Floats, x: Any, log_x: Any, lam: Any) -> Values:
    log_pdf, tails = halflogistic(m, x, log_x)
    log_cdf, log_sf = tails()
    log_size = m.log(np.where(lam == 0, m.array(1e-300), abs(lam)))
    # Each of F, S and the whole has a factor 1 - exp(-|lam| p).
    below, above, whole = (m.from_cumhaz(log_size + log_p)[0] for log_p in (log_cdf, log_sf, 0))
    tilt = -m.exp(log_size + np.where(lam > 0, log_sf, log_cdf))
    pair = below - whole + np.where(lam > 0, tilt, 0), above - whole + np.where(lam > 0, 0, tilt)
    return log_size + log_pdf + tilt - whole, lambda: pair


def quasi_lindley(m: Floats, x: Any, log_x: Any, alpha: Any) -> Values:
    log_odds = m.log(np.where(alpha == 0, m.array(1e-300), alpha))
    return _mixture(m, log_odds, expon(m, x, log_x), gamma(m, x, log_x, m.array(2.0)))


def nadarajah_haghighi(m: Floats, x: Any, log_x: Any, alpha: Any) -> Values:
    log_cumhaz = _log_expm1(m, m.log(alpha) + _log_softplus(m, log_x))
    return _by_hazard(m, m.log(alpha) + (alpha - 1) * m.softplus(log_x), log_cumhaz)


def inverted_modified_lindley(m: Floats, x: Any, log_x: Any, theta: Any) -> Values:
    t = theta / x
    share = m.exp(-t) / (1 + theta)
    log_cdf = m.log1p(t * share) - t
    log_pdf = m.log1p((2 * t - 1) * share) - t + m.log(t) - log_x
    return log_pdf, lambda: (log_cdf, m.complement(log_cdf))


def xgamma(m: Floats, x: Any, log_x: Any, rate: Any) -> Values:
    log_rate = m.log(rate)
    first = _by_hazard(m, log_rate, log_rate + log_x)
    return _mixture(m, log_rate, first, _gamma_of(m, m.array(3.0), log_rate + log_x, -log_x))


def mo_xgamma(m: Floats, x: Any, log_x: Any, rate: Any, tau: Any) -> Values:
    return _marshall_olkin(m, xgamma(m, x, log_x, rate), tau)


def hlmoxg(m: Floats, x: Any, log_x: Any, rate: Any, tau: Any, alpha: Any) -> Values:
    return _marshall_olkin(m, _sf_power(m, mo_xgamma(m, x, log_x, rate, tau), alpha), 2)


def mo_weibull(m: Floats, x: Any, log_x: Any, tau: Any, theta: Any) -> Values:
    return _marshall_olkin(m, weibull_min(m, x, log_x, theta), tau)


def beta_weibull(m: Floats, x: Any, log_x: Any, a: Any, b: Any, theta: Any) -> Values:
    return _beta(m, weibull_min(m, x, log_x, theta), a, b)


def new_log_weibull(m: Floats, x: Any, log_x: Any, alpha: Any, beta: Any, theta: Any) -> Values:
    log_pdf, tails = exponweib(m, x, log_x, beta, theta)
    log_cdf, log_sf = tails()
    log_alpha = m.log(np.where(alpha == 0, m.array(1e-300), alpha))
    log_factor = _log_expm1(m, log_alpha)
    inner = m.softplus(log_factor + log_cdf)
    parts = (log_factor + log_cdf, log_factor + log_sf - inner)
    pair = tuple(_log_softplus(m, part) - log_alpha for part in parts)
    return log_factor + log_pdf - inner - log_alpha, lambda: pair
