"""The functions of NumPy and `scipy.special` that a formula may use, in terms of a few."""

from collections.abc import Callable, Sequence
from math import log as _log
from math import pi, sqrt
from typing import Any

import numpy as np
from scipy import special

from ...law import Shape
from .algebra import cos, less, sin, tidy
from .expression import Expression, Range, exp, increasing, lifted, log, where

_PROBABILITY = (0.0, 1.0)


def _log1p(u: Expression) -> Expression:
    return log(tidy(1.0 + u))


def _tanh(u: Expression) -> Expression:
    return (1.0 - exp(-2.0 * u)) / (1.0 + exp(-2.0 * u))


def _ndtr(u: Expression) -> Expression:
    return increasing("ndtr", special.ndtr, u)


def _gammainc(a: Expression, u: Expression) -> Expression:
    return Expression("gammainc", [a, u], within=_PROBABILITY)


def _betainc(a: Expression, b: Expression, u: Expression) -> Expression:
    return Expression("betainc", [a, b, u], within=_PROBABILITY)


def _gamma(a: Expression) -> Expression:
    if a.sign <= 0:
        raise TypeError("the argument of gamma may be negative")
    return exp(Expression("gammaln", [a]))


def _truth(a: Expression) -> Expression:
    return where(a, lifted(1.0), lifted(0.0))


def _maximum(a: Expression, b: Expression) -> Expression:
    larger = where(less(a, b), b, a)
    if larger.kind != "where":
        return larger
    return Expression("where", larger.parts, within=(max(a.low, b.low), larger.high))


def _minimum(a: Expression, b: Expression) -> Expression:
    smaller = where(less(b, a), b, a)
    if smaller.kind != "where":
        return smaller
    return Expression("where", smaller.parts, within=(smaller.low, min(a.high, b.high)))


# These join sums, which are tidied only once they are complete.
_LINEAR: dict[str, Callable[..., Expression]] = {
    "add": lambda a, b: a + b,
    "subtract": lambda a, b: a - b,
    "negative": lambda a: -a,
    "positive": lambda a: a,
}
# Stored laws call these by name, so an entry may be added but never renamed.
FUNCTIONS: dict[str, Callable[..., Expression]] = _LINEAR | {
    "multiply": lambda a, b: a * b,
    "divide": lambda a, b: a / b,
    "reciprocal": lambda a: 1.0 / a,
    "power": lambda a, b: a**b,
    "float_power": lambda a, b: a**b,
    "powm1": lambda a, b: a**b - 1.0,
    "square": lambda a: a * a,
    "sqrt": lambda a: a**0.5,
    "cbrt": lambda a: a ** (1 / 3),
    "hypot": lambda a, b: (a * a + b * b) ** 0.5,
    "exp": exp,
    "exp2": lambda a: exp(a * _log(2.0)),
    "expm1": lambda a: exp(a) - 1.0,
    "exprel": lambda a: (exp(a) - 1.0) / a,
    "log": log,
    "log2": lambda a: log(a) / _log(2.0),
    "log10": lambda a: log(a) / _log(10.0),
    "log1p": _log1p,
    "logaddexp": lambda a, b: log(exp(a) + exp(b)),
    "xlogy": lambda a, b: a * log(b),
    "xlog1py": lambda a, b: a * _log1p(b),
    "expit": lambda a: 1.0 / (1.0 + exp(-a)),
    "log_expit": lambda a: -_log1p(exp(-a)),
    "logit": lambda a: log(a / tidy(1.0 - a)),
    "sin": sin,
    "cos": cos,
    "tan": lambda a: sin(a) / cos(a),
    "arcsin": lambda a: increasing("arcsin", np.arcsin, a),
    "arccos": lambda a: pi / 2 - increasing("arcsin", np.arcsin, a),
    "arctan": lambda a: increasing("arctan", np.arctan, a),
    "sinh": lambda a: 0.5 * exp(a) * (1.0 - exp(-2.0 * a)),
    "cosh": lambda a: 0.5 * (exp(a) + exp(-a)),
    "tanh": _tanh,
    "arcsinh": lambda a: increasing("arcsinh", np.arcsinh, a),
    "arctanh": lambda a: 0.5 * (_log1p(a) - _log1p(-a)),
    "ndtr": _ndtr,
    "log_ndtr": lambda a: log(_ndtr(a)),
    "ndtri": lambda a: Expression("ndtri", [a]),
    "erf": lambda a: 2.0 * _ndtr(sqrt(2.0) * a) - 1.0,
    "erfc": lambda a: 2.0 * _ndtr(-sqrt(2.0) * a),
    "gamma": _gamma,
    "gammaln": lambda a: Expression("gammaln", [a]),
    "beta": lambda a, b: exp(Expression("betaln", [a, b])),
    "betaln": lambda a, b: Expression("betaln", [a, b]),
    "gammainc": _gammainc,
    "gammaincc": lambda a, u: 1.0 - _gammainc(a, u),
    "betainc": _betainc,
    "betaincc": lambda a, b, u: 1.0 - _betainc(a, b, u),
    "less": less,
    "greater": lambda a, b: less(b, a),
    "less_equal": lambda a, b: 1.0 - less(b, a),
    "greater_equal": lambda a, b: 1.0 - less(a, b),
    "equal": lambda a, b: 1.0 - _truth(a - b),
    "not_equal": lambda a, b: _truth(a - b),
    "logical_and": lambda a, b: where(a, _truth(b), lifted(0.0)),
    "logical_or": lambda a, b: where(a, lifted(1.0), _truth(b)),
    "logical_not": lambda a: 1.0 - _truth(a),
    "where": where,
    "maximum": _maximum,
    "minimum": _minimum,
    "absolute": lambda a: where(less(a, lifted(0.0)), -a, a),
    "sign": lambda a: less(lifted(0.0), a) - less(a, lifted(0.0)),
}


def expression_of(
    steps: Sequence[Sequence[Any]], ends: Range, shapes: Sequence[Shape]
) -> Expression:
    """The result of the steps that `tracing.trace` has recorded, for x between two ends."""
    values = [Expression("x", within=ends)]
    values += [Expression("shape", (), [i], shape.endpoints) for i, shape in enumerate(shapes)]
    for name, *operands in steps:
        given = [values[each] if isinstance(each, int) else lifted(each) for each in operands]
        values.append(FUNCTIONS[name](*(given if name in _LINEAR else map(tidy, given))))
    return tidy(values[-1])
