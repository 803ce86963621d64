"""The derivative by x, and the rearrangements that take subtractions out of a sum."""

from collections.abc import Callable
from functools import lru_cache
from math import log as _log
from math import pi

from .expression import ONE, Expression, exp, lifted, log, product, total, where

# Multiplying out is given up beyond this many terms, or this depth of fractions within fractions.
_MOST_TERMS, _DEEPEST = 200, 4


@lru_cache(maxsize=4096)
def tidy(e: Expression) -> Expression:
    """A sum with its common factors taken out, and multiplied out where that cancels something.

    So ``1 - 1 / (1 + u)`` becomes ``u / (1 + u)``, and a derivative becomes the density that a
    paper would print.
    """
    common, rest = _factored(e)
    if len(rest.terms) < 2 or _signs(rest) in ({1}, {-1}):
        return common * rest
    outside, inside = _over_one_denominator(rest)
    if _signs(inside) in ({1}, {-1}) or len(inside.terms) <= len(rest.terms):
        return common * outside * inside
    # In 1 - (1 - tau) u, each term has a known sign once the bracket is opened.
    opened = _multiplied_out(rest, lambda bracket: not bracket.sign)
    return common * (rest if 0 in _signs(opened) else opened)


def sin(u: Expression) -> Expression:
    """The sine."""
    return Expression("sin", [u], within=(0.0 if 0 <= u.low <= u.high <= pi else -1.0, 1.0))


def cos(u: Expression) -> Expression:
    """The cosine, as a sine: that of pi / 2 * (1 - S) then keeps its digits."""
    return sin(pi / 2 - u)


def less(a: Expression, b: Expression) -> Expression:
    """1 where a < b, and 0 elsewhere. With the slope of the gap, a tie in x can take a side."""
    gap = b - a
    if gap.sign:
        return lifted(gap.high > 0)
    parts = [gap, slope(gap), Expression("x")] if gap.varies else [gap]
    return Expression("positive", parts, within=(0.0, 1.0))


def _gamma_density(a: Expression, u: Expression) -> Expression:
    return u**a / u * exp(-u) * exp(-Expression("gammaln", [a]))


def _beta_density(a: Expression, b: Expression, u: Expression) -> Expression:
    rest = tidy(1.0 - u)
    return u**a / u * rest**b / rest * exp(-Expression("betaln", [a, b]))


def _normal_density(u: Expression) -> Expression:
    return exp(-0.5 * u * u) * exp(lifted(-0.5 * _log(2.0 * pi)))


# Each function's derivative by its last argument.
_SLOPES: dict[str, Callable[..., Expression]] = {
    "exp": exp,
    "log": lambda u: 1.0 / u,
    "sin": cos,
    "arctan": lambda u: 1.0 / (1.0 + u * u),
    "arcsin": lambda u: exp(-0.5 * log(tidy(1.0 - u) * (1.0 + u))),
    "arcsinh": lambda u: (1.0 + u * u) ** -0.5,
    "ndtr": _normal_density,
    "ndtri": lambda u: 1.0 / _normal_density(Expression("ndtri", [u])),
    "gammainc": _gamma_density,
    "betainc": _beta_density,
}


@lru_cache(maxsize=4096)
def slope(e: Expression) -> Expression:
    """The derivative by x. Raises `TypeError` where it is not known."""
    if not e.varies or e.kind == "positive":
        return lifted(0.0)
    if e.kind == "x":
        return ONE
    if e.kind == "sum":
        return tidy(total((slope(term), c) for term, c in e.terms.items()))
    if e.kind == "product":
        return tidy(total((slope(factor) * (e / factor), n) for factor, n in e.factors.items()))
    if e.kind == "where":
        return where(e.parts[0], slope(e.parts[1]), slope(e.parts[2]))
    if e.kind not in _SLOPES or any(part.varies for part in e.parts[:-1]):
        raise TypeError(f"{e.kind} has no derivative by that argument")
    return _SLOPES[e.kind](*e.parts) * slope(e.parts[-1])


def _signs(e: Expression) -> set[int]:
    return {term.sign if c > 0 else -term.sign for term, c in e.terms.items()}


def _factored(e: Expression) -> tuple[Expression, Expression]:
    """The factors that all terms share, and the sum of what is left."""
    each = [term.factors for term in e.terms]
    if len(each) < 2:
        return ONE, e
    shared = set(each[0]).intersection(*each)
    common = product((factor, min(own[factor] for own in each)) for factor in shared)
    return common, _each_times(e, common**-1.0)


def _each_times(e: Expression, factor: Expression) -> Expression:
    return total((term * factor, c) for term, c in e.terms.items())


def _over_one_denominator(e: Expression) -> tuple[Expression, Expression]:
    """A factor, and a sum without brackets, whose product is e; or 1 and e if that is too long."""
    outside, inside = ONE, e
    for _ in range(_DEEPEST):
        inside = _multiplied_out(inside, lambda _: True)
        lowest: dict[Expression, float] = {}
        for term in inside.terms:
            for factor, n in term.factors.items():
                if factor.kind == "sum" and n.is_integer() and n < lowest.get(factor, 0.0):
                    lowest[factor] = n
        if not lowest:
            common, inside = _factored(inside)
            return outside * common, inside
        outside = outside * product(lowest.items())
        inside = total(
            (product([(term, 1.0), *((f, -n) for f, n in lowest.items())]), c)
            for term, c in inside.terms.items()
        )
    return ONE, e


def _multiplied_out(e: Expression, chosen: Callable[[Expression], bool]) -> Expression:
    """A sum with the chosen brackets opened, for as long as it stays short."""
    while len(e.terms) < _MOST_TERMS:
        brackets = (
            (term, factor)
            for term in e.terms
            for factor, n in term.factors.items()
            if factor.kind == "sum" and n.is_integer() and n > 0 and chosen(factor)
        )
        term, bracket = next(brackets, (ONE, None))
        if bracket is None:
            break
        rest = total(
            (product([(term, 1.0), (bracket, -1.0), (t, 1.0)]), c) for t, c in bracket.terms.items()
        )
        e = total([(e, 1.0), (term, -e.terms[term]), (rest, e.terms[term])])
    return e
