"""Two arithmetics for the same formulas: floats to search with, and mpmath to confirm."""

from collections.abc import Callable
from typing import Any

import mpmath
import numpy as np
from scipy import special

mp = mpmath.mp.clone()
Pair = tuple[Any, Any]
# The log of a probability that is about to underflow.
_TINY = -650.0


class Floats:
    """NumPy's functions, and logs of probabilities. A pair is (log F, log S)."""

    array = staticmethod(np.asarray)
    exp, log, expm1, log1p = map(staticmethod, (np.exp, np.log, np.expm1, np.log1p))
    log_gamma, log_beta = staticmethod(special.gammaln), staticmethod(special.betaln)
    log_normal_cdf = staticmethod(special.log_ndtr)

    def softplus(self, v: Any) -> Any:
        return np.where(v > 0, v, 0) + self.log1p(self.exp(-abs(v)))

    def complement(self, log_p: Any) -> Any:
        """log(1 - p)."""
        return np.where(log_p > -0.7, self.log(-self.expm1(log_p)), self.log1p(-self.exp(log_p)))

    def from_cumhaz(self, log_cumhaz: Any) -> Pair:
        log_sf = -self.exp(log_cumhaz)
        return np.where(log_cumhaz < _TINY, log_cumhaz, self.complement(log_sf)), log_sf

    def log_minus_log(self, log_p: Any, log_rest: Any) -> Any:
        """log(-log p), also where p has rounded to 1."""
        return np.where(log_rest < _TINY, log_rest, self.log(-log_p))

    def incomplete_gamma(self, a: Any, log_x: Any) -> Pair:
        x = np.exp(log_x)
        below, above = np.log(special.gammainc(a, x)), np.log(special.gammaincc(a, x))
        kernel = a * log_x - x - special.gammaln(a)
        lost = (log_x < _TINY) | (below < _TINY)
        below = np.where(lost, kernel - np.log(a) - np.log1p(-x / (a + 1)), below)
        above = np.where(above < _TINY, kernel - np.log(x + 1 - a), above)
        return below, np.where(lost, self.complement(below), above)

    def incomplete_beta(self, a: Any, b: Any, log_p: Any, log_q: Any) -> Pair:
        swap = log_p > log_q
        a, b, log_p = np.where(swap, b, a), np.where(swap, a, b), np.minimum(log_p, log_q)
        series = a * log_p - np.log(a) - special.betaln(a, b)
        near = np.where(log_p < _TINY, series, np.log(special.betainc(a, b, np.exp(log_p))))
        far = self.complement(near)
        if (lost := (far < -10) & (log_p > _TINY)).any():
            far[lost] = np.log(special.betaincc(a[lost], b[lost], np.exp(log_p[lost])))
        return np.where(swap, far, near), np.where(swap, near, far)


def _each(function: Callable[..., Any], inputs: int = 1, outputs: int = 1) -> Any:
    return staticmethod(np.frompyfunc(function, inputs, outputs))


def _exp(v: Any) -> Any:
    # mpmath would spend minutes on exp(-exp(1e6)).
    return mp.inf if v > 5000 else mp.zero if v < -1e15 else mp.exp(v)


def _log(v: Any) -> Any:
    return mp.log(v) if v >= 0 else mp.nan


def _log1p(v: Any) -> Any:
    return mp.log1p(v) if v >= -1 else mp.nan


def _log_beta(a: Any, b: Any) -> Any:
    return mp.loggamma(a) + mp.loggamma(b) - mp.loggamma(a + b)


def _log_normal_cdf(z: Any) -> Any:
    if abs(z) > 1e30:
        return -z * z / 2 if z < 0 else mp.zero
    return mp.log(mp.ncdf(z)) if z < 0 else mp.log1p(-mp.ncdf(-z))


def _with_complement(log_p: Any, is_lower: bool) -> Pair:
    rest = _log1p(-_exp(log_p))
    return (log_p, rest) if is_lower else (rest, log_p)


def _fraction(numerator: Callable[[int], Any], denominator: Callable[[int], Any]) -> Any:
    """d0 + n1 / (d1 + n2 / (d2 + ...)), by Lentz's method."""
    value = c = denominator(0)
    d = mp.zero
    for k in range(1, 20_000):
        n = numerator(k)
        d, c = 1 / (denominator(k) + n * d), denominator(k) + n / c
        value *= c * d
        if abs(c * d - 1) < 1e-25:
            return value
    raise ArithmeticError("the continued fraction did not converge")


def _incomplete_gamma(a: Any, log_x: Any) -> Pair:
    x = _exp(log_x)
    if x == mp.inf:
        return mp.zero, -mp.inf
    if a > 1e5 and abs(x / a - 1) < 0.1:
        # DLMF 8.12.3 to 8.12.8; the next term is below 1e-10.
        excess = x / a - 1
        eta = mp.sign(excess) * mp.sqrt(2 * (excess - mp.log1p(excess)))
        z = eta * mp.sqrt(a)
        rest = mp.npdf(z) / mp.sqrt(a) * (1 / excess - 1 / eta)
        return _log(mp.ncdf(z) - rest), _log(mp.ncdf(-z) + rest)
    kernel = a * log_x - x - mp.loggamma(a)
    if x < a + 5:
        return _with_complement(kernel + mp.log(mp.hyp1f1(1, a + 1, x, maxterms=10**5) / a), True)
    fraction = _fraction(lambda k: k * (a - k), lambda k: x + 2 * k + 1 - a)
    return _with_complement(kernel - mp.log(fraction), False)


def _incomplete_beta(a: Any, b: Any, log_p: Any, log_q: Any) -> Pair:
    """DLMF 8.17.22, from the side on which it converges."""
    is_lower = _exp(log_p) * (b + 1) < _exp(log_q) * (a + 1)
    if not is_lower:
        a, b, log_p, log_q = b, a, log_q, log_p
    p = _exp(log_p)

    def numerator(k: int) -> Any:
        m = k // 2
        return p * (-(a + m) * (a + b + m) if k % 2 else m * (b - m)) / ((a + k - 1) * (a + k))

    kernel = a * log_p + b * log_q - _log_beta(a, b)
    return _with_complement(kernel - mp.log(a * _fraction(numerator, lambda k: mp.one)), is_lower)


class Exact(Floats):
    """The same functions on arrays of mpmath numbers, at the precision of `mp`."""

    array = _each(lambda v: mp.mpf(float(v)))
    exp, log, log1p = _each(_exp), _each(_log), _each(_log1p)
    expm1 = _each(lambda v: mp.expm1(v) if abs(v) < 1 else _exp(v) - 1)
    log_gamma, log_beta = _each(mp.loggamma), _each(_log_beta, 2)
    log_normal_cdf = _each(_log_normal_cdf)
    incomplete_gamma, incomplete_beta = (
        _each(_incomplete_gamma, 2, 2),
        _each(_incomplete_beta, 4, 2),
    )


FLOATS, EXACT = Floats(), Exact()
