"""Rewrite an expression in operations that neither overflow nor cancel, as far as its form allows.

Products become sums of logarithms, and sums become `softplus` and its kin. Each of those keeps its
relative precision near 0, so 1 - p keeps its digits when it is worked out from log p.
"""

from functools import lru_cache, reduce
from math import log as _log

from .algebra import tidy
from .expression import ONE, Expression, lifted, product, total, where

_ZERO = lifted(0.0)
# Higher powers go through their logarithm, where they cannot overflow.
_PLAIN_POWERS = (-2, -1, 1, 2, 3)


def _call(kind: str, *parts: Expression) -> Expression:
    return Expression(kind, parts)


def log_of(e: Expression) -> Expression:
    """log e, which is NaN where e is negative."""
    sign, size = _signed_log(e)
    return size if sign == ONE else size + _call("nan_if_negative", sign)


def log_of_complement(e: Expression) -> Expression:
    """log(1 - e), for a probability e."""
    if e.kind == "where":
        return where(plain(e.parts[0]), *map(log_of_complement, e.parts[1:]))
    rest = tidy(1.0 - e)
    if len(e.terms) == 1 and not all(term.sign for term in rest.terms):
        return _log_one_minus_exp(-log_of(e))
    return log_of(rest)


@lru_cache(maxsize=4096)
def plain(e: Expression) -> Expression:
    """e itself."""
    if e.kind in ("x", "shape") or e.number is not None:
        return e
    if e.kind == "sum":
        constant = e.terms.get(ONE)
        for term, c in e.terms.items():
            if -c == constant and term.sign > 0 and any(map(_is_steep, term.factors.items())):
                return c * _call("expm1", log_of(term)) + plain(e - c * term + c)
        return total((plain(term), c) for term, c in e.terms.items())
    if any(map(_is_steep, e.factors.items())):
        sign, size = _signed_log(product(pair for pair in e.factors.items() if pair[0].sign))
        rest = product(pair for pair in e.factors.items() if not pair[0].sign)
        return sign * _call("exp", size) * plain(rest)
    if e.kind == "product":
        return product((plain(factor), n) for factor, n in e.factors.items())
    if e.kind == "log":
        return log_of(e.parts[0])
    return _call(e.kind, *map(plain, e.parts))


def _is_steep(power: tuple[Expression, float]) -> bool:
    """Whether a factor of known sign is best worked out from its logarithm."""
    factor, n = power
    if factor.kind in ("exp", "ndtr", "gammainc", "betainc"):
        return True
    return bool(factor.sign) and (n not in _PLAIN_POWERS or (n < 0 and factor.kind == "sum"))


@lru_cache(maxsize=4096)
def _signed_log(e: Expression) -> tuple[Expression, Expression]:
    """The sign of e, and log |e|."""
    if e.number is not None:
        return lifted(-1.0 if e.number < 0 else 1.0), lifted(
            _log(abs(e.number)) if e.number else -float("inf")
        )
    if e.kind == "sum" and len(e.parts) == 1:
        (sign, size), [c] = _signed_log(e.parts[0]), e.numbers
        return (sign if c > 0 else -sign), size + _log(abs(c))
    if e.kind == "product":
        each = [(*_signed_log(factor), n) for factor, n in e.factors.items()]
        signs = product((sign, 1.0) for sign, _, n in each if n % 2 == 1)
        return signs, total((size, n) for _, size, n in each)
    if e.kind == "where":
        condition = plain(e.parts[0])
        (sign, size), (other_sign, other) = map(_signed_log, e.parts[1:])
        return where(condition, sign, other_sign), where(condition, size, other)
    if e.kind == "sum" and all(term.sign for term in e.parts):
        return _log_of_sum(e)
    if e.kind == "exp":
        return ONE, plain(e.parts[0])
    if e.kind == "ndtr":
        return ONE, _call("log_ndtr", plain(e.parts[0]))
    if e.kind in ("gammainc", "betainc"):
        *shapes, u = e.parts
        at = log_of(u) if e.kind == "gammainc" else log_of(u) - log_of_complement(u)
        return ONE, -_call("softplus", -_call(f"{e.kind}_odds", at, *map(log_of, shapes)))
    return _log_of_value(plain(e), e.sign)


def _log_of_value(value: Expression, known_sign: int) -> tuple[Expression, Expression]:
    sign = lifted(known_sign) if known_sign else _call("sign", value)
    size = sign * value
    if size.kind == "softplus":
        return sign, _call("log_softplus", *size.parts)
    if value.terms.get(ONE) == 1.0:
        return sign, _call("log_abs1p", value - 1.0)
    return sign, _call("log", size)


def _log_of_sum(e: Expression) -> tuple[Expression, Expression]:
    """The sign and the log of a sum of terms whose own signs are known."""
    sides: dict[bool, list[Expression]] = {True: [], False: []}
    for term, c in e.terms.items():
        sides[term.sign * c > 0].append(_signed_log(c * term)[1])
    logs = [reduce(_log_add, side) for side in sides.values() if side]
    if len(logs) == 1:
        return lifted(e.sign), logs[0]
    if e.sign:
        larger, smaller = logs[:: e.sign]
        return lifted(e.sign), larger + _log_one_minus_exp(larger - smaller)
    gap = logs[0] - logs[1]
    sign = _call("sign", gap)
    return sign, where(_call("positive", gap), *logs) + _log_one_minus_exp(sign * gap)


def _log_add(a: Expression, b: Expression) -> Expression:
    # a + softplus(b - a) would lose b if a were hugely negative, which takes an x.
    a, b = sorted((a, b), key=lambda e: (e.varies, e != _ZERO))
    return _call("logaddexp", a, b) if a.varies else a + _call("softplus", b - a)


def _log_one_minus_exp(gap: Expression) -> Expression:
    """log(1 - exp(-gap)), from the log of the gap where that is at hand: it never underflows."""
    if len(gap.terms) == 1:
        [(term, c)] = gap.terms.items()
        if term.kind == "exp" and c > 0:
            return _call("log_cdf_from_log_cumhaz", term.parts[0] + _log(c))
        if term.kind == "softplus" and c == 1:
            return -_call("softplus", -term.parts[0])
    return _call("log_one_minus_exp", gap)
