"""Run expressions as a list of operations, on arrays or on jets."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ...._numerics.arrays import Array, Real
from ...._numerics.jets import value_of
from ...law import Points
from .expression import Expression
from .operations import DISCRETE, OPERATIONS, positive

# `rounding_error` exaggerates each rounding this many times, so that it shows above the true ones.
_EXAGGERATION = 128.0
# Far from any digit of a result, and its square is still a float.
_NEARLY_ZERO = 1e-150


class Program:
    """Some expressions, with what they share worked out once.

    An age on a break belongs to the earlier piece, or to the later if `side` is 1.
    """

    def __init__(self, *results: Expression, side: float = -1.0) -> None:
        positions: dict[Expression, int] = {}
        self.steps: list[tuple[str, Callable[..., Real], list[int]]] = []

        def position(e: Expression) -> int:
            if e not in positions:
                kind, operation, parts = _step(e, side)
                operands = [position(part) for part in parts]
                positions[e] = len(self.steps)
                self.steps.append((kind, operation, operands))
            return positions[e]

        self.results = [position(result) for result in results]
        last_use = {j: i for i, (*_, operands) in enumerate(self.steps) for j in operands}
        # A jet of a whole block is large: dropping each after its last use keeps the rest in cache.
        self.spent = [
            [j for j, last in last_use.items() if last == i and j not in self.results]
            for i in range(len(self.steps))
        ]
        draws = np.random.default_rng(0).uniform(-1.0, 1.0, len(self.steps))
        self.shakes = 1.0 + _EXAGGERATION * 2.0**-53 * (draws + 0.5 * np.sign(draws))

    def __call__(self, points: Points, shapes: Sequence[Real], shaken: bool = False) -> list[Any]:
        values: list[Any] = []
        for i, (kind, operation, operands) in enumerate(self.steps):
            if kind == "input":
                values.append(operation(points, shapes))
                continue
            value = operation(*[values[j] for j in operands])
            values.append(value * self.shakes[i] if shaken and kind not in DISCRETE else value)
            for j in self.spent[i]:
                values[j] = None
        return [values[i] for i in self.results]

    def rounding_error(self, x: Real, shapes: Sequence[Real], *results: Real) -> Array:
        """The results' absolute error, judged by how far they move when each step is shaken."""
        again = self(Points(value_of(x)), [value_of(shape) for shape in shapes], shaken=True)
        moves = [np.abs(a - value_of(b)) for a, b in zip(again, results, strict=True)]
        return sum(moves[1:], moves[0]) / _EXAGGERATION


def _step(e: Expression, side: float) -> tuple[str, Callable[..., Real], Sequence[Expression]]:
    """An expression's kind of step, its operation, and the expressions that it takes."""
    if e.number is not None:
        number = np.float64(e.number)
        return "input", lambda *_: number, ()
    if e.kind == "shape":
        return "input", lambda _, shapes: _off_zero(shapes[int(e.numbers[0])]), ()
    if e.kind == "x":
        return "input", lambda points, _: points.x, ()
    if e.kind == "log" and e.parts[0].kind == "x":
        return "input", lambda points, _: points.log_x, ()
    if e.kind == "sum":
        return e.kind, partial(_sum, e.numbers), e.parts
    if e.kind == "product":
        return e.kind, partial(_product, e.numbers), e.parts
    if e.kind == "positive":
        return e.kind, partial(positive, side=side), e.parts
    return e.kind, OPERATIONS[e.kind], e.parts


def _off_zero(shape: Real) -> Real:
    """A shape of 0 stands for its limit, which the log form gives where a formula has 0 / 0."""
    zero = value_of(shape) == 0
    return shape + _NEARLY_ZERO * zero if np.count_nonzero(zero) else shape


def _sum(coefficients: Sequence[float], first: Real, *rest: Real) -> Real:
    result = first if coefficients[0] == 1 else first * coefficients[0]
    for c, term in zip(coefficients[1:], rest, strict=True):
        result = result + term if c == 1 else result - term if c == -1 else result + term * c
    return result


def _product(exponents: Sequence[float], *factors: Real) -> Real:
    result = None
    for n, factor in zip(exponents, factors, strict=True):
        base = factor if n > 0 else 1.0 / factor
        for _ in range(int(abs(n))):
            result = base if result is None else result * base
    assert result is not None
    return result
