"""Expressions in a canonical form, so that like terms and like factors cancel as they are built."""

import hashlib
import math
from collections.abc import Callable, Iterable
from typing import TypeAlias

import numpy as np

Range: TypeAlias = tuple[float, float]
Operand: TypeAlias = "Expression | float"
REALS: Range = (-np.inf, np.inf)


class Expression:
    """A sum with coefficients, a product with exponents, x, a shape, or a function of expressions.

    `numbers` holds the coefficients, the exponents, or a shape's position. Every value
    lies within `low` and `high`, which is how signs are known without evaluating anything.
    """

    def __init__(
        self,
        kind: str,
        parts: Iterable["Expression"] = (),
        numbers: Iterable[float] = (),
        within: Range = REALS,
    ) -> None:
        self.kind, self.parts, self.numbers = kind, tuple(parts), tuple(map(float, numbers))
        self.low, self.high = float(within[0]) + 0.0, float(within[1]) + 0.0
        content = kind, [part.key for part in self.parts], self.numbers, self.low, self.high
        # The same in every process, so that terms are added in the same order everywhere.
        self.key: bytes = hashlib.blake2b(repr(content).encode(), digest_size=16).digest()
        self.varies: bool = any(part.varies for part in self.parts) or (kind == "x")

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Expression) and self.key == other.key

    @property
    def sign(self) -> int:
        """1 or -1, or 0 where it is not known."""
        return 1 if self.low >= 0 else -1 if self.high <= 0 else 0

    @property
    def terms(self) -> dict["Expression", float]:
        """Each term's coefficient. The constant term is `ONE`."""
        return self._numbers_by_part() if self.kind == "sum" else {self: 1.0}

    @property
    def factors(self) -> dict["Expression", float]:
        """Each factor's exponent."""
        return self._numbers_by_part() if self.kind == "product" else {self: 1.0}

    @property
    def number(self) -> float | None:
        """The value of a constant."""
        return self.terms.get(ONE, 0.0) if self.terms.keys() <= {ONE} else None

    def _numbers_by_part(self) -> dict["Expression", float]:
        return dict(zip(self.parts, self.numbers, strict=True))

    def __add__(self, other: Operand) -> "Expression":
        return total([(self, 1.0), (lifted(other), 1.0)])

    def __sub__(self, other: Operand) -> "Expression":
        return total([(self, 1.0), (lifted(other), -1.0)])

    def __rsub__(self, other: float) -> "Expression":
        return -self + other

    def __neg__(self) -> "Expression":
        return total([(self, -1.0)])

    def __mul__(self, other: Operand) -> "Expression":
        return product([(self, 1.0), (lifted(other), 1.0)])

    def __truediv__(self, other: Operand) -> "Expression":
        return product([(self, 1.0), (lifted(other), -1.0)])

    def __rtruediv__(self, other: float) -> "Expression":
        return lifted(other) / self

    def __pow__(self, other: Operand) -> "Expression":
        n = lifted(other).number
        positive = len(self.terms) > 1 or all(f.sign > 0 for t in self.terms for f in t.factors)
        if n is not None and (n.is_integer() or (positive and self.sign > 0)):
            return product([(self, n)])
        return exp(log(self) * other)

    __radd__ = __add__
    __rmul__ = __mul__


ONE = Expression("product", within=(1.0, 1.0))


def lifted(value: Operand) -> Expression:
    """An expression, from a number or itself."""
    return value if isinstance(value, Expression) else total([(ONE, value)])


def total(weighted: Iterable[tuple[Expression, float]]) -> Expression:
    """The sum of some expressions, each with a coefficient."""
    terms: dict[Expression, float] = {}
    for part, weight in weighted:
        for term, coefficient in part.terms.items():
            added = weight * coefficient
            collected = terms.get(term, 0.0) + added
            # What 1 - 0.3 - 0.7 leaves is rounding, and would put a floor under a tail.
            terms[term] = 0.0 if abs(collected) < 1e-15 * abs(added) else collected
    kept = _in_order(terms)
    if list(kept.values()) == [1.0]:
        return next(iter(kept))
    ranges = [_times((c, c), (term.low, term.high)) for term, c in kept.items()]
    return Expression(
        "sum", kept, kept.values(), (sum(r[0] for r in ranges), sum(r[1] for r in ranges))
    )


def product(powers: Iterable[tuple[Expression, float]]) -> Expression:
    """The product of some expressions, each with an exponent."""
    coefficient = np.float64(1.0)
    factors: dict[Expression, float] = {}
    for part, exponent in powers:
        if len(part.terms) <= 1:
            part, weight = next(iter(part.terms.items()), (ONE, 0.0))
            coefficient *= np.float64(weight) ** exponent
        for factor, own in part.factors.items():
            factors[factor] = factors.get(factor, 0.0) + own * exponent
    kept, within = _in_order(factors), (1.0, 1.0)
    if list(kept.values()) == [1.0]:
        return total([(next(iter(kept)), coefficient)])
    for factor, n in kept.items():
        ends = sorted(np.array([abs(factor.low), abs(factor.high)]) ** n)
        flip = factor.sign ** (n % 2) if n.is_integer() else 1.0
        unsigned = (0.0, np.inf) if n % 2 == 0 else REALS
        within = _times(
            within, _times((flip, flip), (ends[0], ends[1])) if factor.sign else unsigned
        )
    return total([(Expression("product", kept, kept.values(), within), coefficient)])


def increasing(kind: str, function: Callable[..., np.ndarray], u: Expression) -> Expression:
    """An increasing function of one argument, which maps the argument's range to its own."""
    low, high = function(np.array([u.low, u.high]))
    if u.number is not None:
        return lifted(low)
    return Expression(kind, [u], within=(np.fmax(low, -np.inf), np.fmin(high, np.inf)))


def exp(u: Expression) -> Expression:
    """e**u, with a numerical coefficient of u as an exponent, so that e**-u cancels e**u."""
    if len(u.terms) != 1 or u.number is not None:
        return increasing("exp", np.exp, u)
    [(term, coefficient)] = u.terms.items()
    return product([(increasing("exp", np.exp, term), coefficient)])


def log(u: Expression) -> Expression:
    """The natural logarithm."""
    return increasing("log", np.log, u)


def where(condition: Expression, a: Expression, b: Expression) -> Expression:
    """a where the condition is not 0, and b elsewhere."""
    if condition.number is not None or a == b:
        return a if condition.number else b
    return Expression("where", [condition, a, b], within=(min(a.low, b.low), max(a.high, b.high)))


def _in_order(numbers: dict[Expression, float]) -> dict[Expression, float]:
    """Without zeros, and with what does not depend on x first: it is worked out once a row."""
    return {e: numbers[e] for e in sorted(numbers, key=lambda e: (e.varies, e.key)) if numbers[e]}


def _times(a: Range, b: Range) -> Range:
    corners = [0.0 if math.isnan(p * q) else p * q for p in a for q in b]
    return min(corners), max(corners)
