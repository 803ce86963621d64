"""Numbers that carry their first and second derivatives.

A law's formulas are written once, with the functions of this module and of `logspace`. On arrays
they give values. On jets they also give exact scores and Hessians, for every kind of likelihood
term and for any composition of generators. Derivatives are stored by variable, so a term that
does not involve a parameter costs nothing for it.
"""

from collections.abc import Callable, Sequence
from typing import Any, final

import numpy as np

from .arrays import Array, R, Real

Parts = dict[Any, Array]
# The derivative of a variable by itself, recognised so that nothing is multiplied by it.
_ONE: Any = np.float64(1.0)


@final
class Jet:
    """A value, its derivatives by variable ``i``, and its second derivatives by ``(i, j)``, i <= j.

    ``second`` is None when only first derivatives are wanted.
    """

    __slots__ = ("first", "log", "second", "value")
    # Makes `array * jet` call the jet's method instead of looping over the array.
    __array_ufunc__ = None

    def __init__(self, value: Array, first: Parts, second: Parts | None) -> None:
        self.value, self.first, self.second = value, first, second
        # Kept by `exp`: taking the logarithm again would fill in derivatives that are 0.
        self.log: Jet | None = None

    def chain(self, value: Array, slope: Array, curvature: Array) -> "Jet":
        """f(self), given f, f' and f'' at this jet's value."""
        first = _times(self.first, slope)
        if self.second is None:
            return Jet(value, first, None)
        second = _times(self.second, slope)
        for i, by_i in self.first.items():
            bent = first[i] if curvature is slope else _product(by_i, curvature)
            for j, by_j in self.first.items():
                if i <= j:
                    _accumulate(second, (i, j), _product(by_j, bent))
        return Jet(value, first, second)

    def relative(self, size: Array) -> "Jet":
        """The derivatives divided by a constant, so that their squares cannot overflow."""
        inverse = 1.0 / size
        return Jet(self.value, _times(self.first, inverse), _maybe(_times, self.second, inverse))

    def __add__(self, other: Any) -> "Jet":
        if type(other) is not Jet:
            return Jet(self.value + other, self.first, self.second)
        second = _maybe(_plus, self.second, other.second)
        return Jet(self.value + other.value, _plus(self.first, other.first), second)

    def __sub__(self, other: Any) -> "Jet":
        if type(other) is not Jet:
            return Jet(self.value - other, self.first, self.second)
        second = _maybe(_minus, self.second, other.second)
        return Jet(self.value - other.value, _minus(self.first, other.first), second)

    def __rsub__(self, other: Any) -> "Jet":
        return Jet(other - self.value, _negated(self.first), _maybe(_negated, self.second))

    def __neg__(self) -> "Jet":
        return Jet(-self.value, _negated(self.first), _maybe(_negated, self.second))

    def __mul__(self, other: Any) -> "Jet":
        if type(other) is not Jet:
            second = _maybe(_times, self.second, other)
            return Jet(self.value * other, _times(self.first, other), second)
        first = _plus(_times(self.first, other.value), _times(other.first, self.value))
        if self.second is None:
            return Jet(self.value * other.value, first, None)
        second = _plus(_times(self.second, other.value), _times(other.second, self.value))
        for i, by_i in self.first.items():
            for j, by_j in other.first.items():
                cross = by_i * by_j
                _accumulate(second, (min(i, j), max(i, j)), cross + cross if i == j else cross)
        return Jet(self.value * other.value, first, second)

    def __truediv__(self, other: Any) -> "Jet":
        return self * (1.0 / other)

    def __rtruediv__(self, other: Any) -> "Jet":
        inverse = 1.0 / self.value
        return self.relative(self.value).chain(inverse, -inverse, 2.0 * inverse) * other

    __radd__ = __add__
    __rmul__ = __mul__


def variable(value: Array, index: int, slope: Array = _ONE, *, order: int = 2) -> Jet:
    """An independent variable, moving by `slope` per unit of coordinate `index`."""
    return Jet(value, {index: slope}, {} if order == 2 else None)


def value_of(x: Any) -> Array:
    """The value of a jet, or the argument itself."""
    return x.value if type(x) is Jet else x


def exceeds(x: Real, floor: float) -> bool:
    """Whether every value is above a floor."""
    return bool(np.all(value_of(x) > floor))


def expansion(value: Real, gradient: Any, hessian: Any, arguments: Sequence[Real]) -> Real:
    """A function of several arguments, some of them jets, given its partial derivatives."""
    # The quadratic model, in steps whose value is 0, has just the derivatives that are wanted.
    steps = {i: a - a.value for i, a in enumerate(arguments) if type(a) is Jet}
    for i, step in steps.items():
        slope = gradient[i]
        for j, other in steps.items():
            slope = slope + other * (0.5 * hessian[i][j])
        value = value + step * slope
    return value


def chain_of_two(
    u: Real, v: Real, value: Array, slopes: Sequence[Array], bends: Sequence[Array]
) -> Jet:
    """f(u, v), given f, (f_u, f_v) and (f_uu, f_uv, f_vv). At least one argument is a jet."""
    if type(u) is not Jet:
        return chain_of_two(v, u, value, slopes[::-1], bends[::-1])
    result = u.chain(value, slopes[0], bends[0])
    if type(v) is not Jet:
        return result
    more = v.chain(value, slopes[1], bends[2])
    second = _maybe(_plus, result.second, more.second)
    if second is not None:
        for i, by_i in u.first.items():
            for j, by_j in v.first.items():
                cross = _product(by_i, by_j) * bends[1]
                _accumulate(second, (min(i, j), max(i, j)), cross + cross if i == j else cross)
    return Jet(value, _plus(result.first, more.first), second)


def in_two_variables(function: Callable[[Real, Real], Real], u: Real, v: Real) -> Real:
    """function(u, v). A long formula costs less in these two than in all that they depend on."""
    if type(u) is not Jet or type(v) is not Jet or u.second is None or len(u.first | v.first) < 3:
        return function(u, v)
    own = function(variable(u.value, 0), variable(v.value, 1))
    assert type(own) is Jet and own.second is not None
    bends = [own.second[pair] for pair in ((0, 0), (0, 1), (1, 1))]
    return chain_of_two(u, v, own.value, [own.first[0], own.first[1]], bends)


def exp(x: R) -> R:
    """e**x."""
    value = np.exp(value_of(x))
    if type(x) is not Jet:
        return value
    result = x.chain(value, value, value)
    result.log = x
    return result


def expm1(x: R) -> R:
    """e**x - 1."""
    if type(x) is not Jet:
        return np.expm1(value_of(x))
    slope = np.exp(x.value)
    return x.chain(np.expm1(x.value), slope, slope)


def sinh(x: R) -> R:
    """The hyperbolic sine."""
    value = np.sinh(value_of(x))
    return x.chain(value, np.cosh(x.value), value) if type(x) is Jet else value


def tanh(x: R) -> R:
    """The hyperbolic tangent."""
    if type(x) is not Jet:
        return np.tanh(value_of(x))
    value = np.tanh(x.value)
    slope = 1.0 - value * value
    return x.chain(value, slope, -2.0 * value * slope)


def log(x: R) -> R:
    """The natural logarithm."""
    if type(x) is not Jet:
        return np.log(value_of(x))
    return _logarithm(x, np.log(x.value), x.value) if x.log is None else x.log


def log1p(x: R) -> R:
    """log(1 + x)."""
    value = np.log1p(value_of(x))
    return _logarithm(x, value, 1.0 + x.value) if type(x) is Jet else value


def capped(x: R, ceiling: float) -> R:
    """min(x, ceiling), for a ceiling that guards against overflow and that no fit reaches."""
    value = np.minimum(value_of(x), ceiling)
    return Jet(value, x.first, x.second) if type(x) is Jet else value


def branch(condition: Array, then: Callable[[], Real], otherwise: Callable[[], Real]) -> Real:
    """Choose between two formulas by element, evaluating only those that are needed."""
    chosen = np.count_nonzero(condition)
    if chosen == np.size(condition):
        return then()
    if chosen == 0:
        return otherwise()
    a, b = then(), otherwise()
    value = np.where(condition, value_of(a), value_of(b))
    jets = [side for side in (a, b) if type(side) is Jet]
    if not jets:
        return value

    def merged(name: str) -> Parts:
        left, right = getattr(a, name, {}), getattr(b, name, {})
        return {k: np.where(condition, left.get(k, 0.0), right.get(k, 0.0)) for k in left | right}

    return Jet(value, merged("first"), None if jets[0].second is None else merged("second"))


def _logarithm(x: Jet, value: Array, argument: Array) -> Jet:
    ratios = x.relative(argument)
    if ratios.second is not None:
        for i, by_i in ratios.first.items():
            for j, by_j in ratios.first.items():
                if i <= j:
                    ratios.second[i, j] = ratios.second.get((i, j), 0.0) - by_i * by_j
    return Jet(value, ratios.first, ratios.second)


def _maybe(function: Callable[..., Parts], parts: Parts | None, *others: Any) -> Any:
    return None if parts is None else function(parts, *others)


def _product(part: Array, factor: Array) -> Array:
    return factor if part is _ONE else part * factor


def _times(parts: Any, factor: Array) -> Parts:
    return {key: factor if part is _ONE else part * factor for key, part in parts.items()}


def _negated(parts: Parts) -> Parts:
    return {key: -part for key, part in parts.items()}


def _plus(a: Parts, b: Parts) -> Parts:
    total = dict(a)
    for key, part in b.items():
        total[key] = total[key] + part if key in total else part
    return total


def _minus(a: Parts, b: Parts) -> Parts:
    total = dict(a)
    for key, part in b.items():
        total[key] = total[key] - part if key in total else -part
    return total


def _accumulate(parts: Parts, key: tuple[int, int], part: Array) -> None:
    parts[key] = parts[key] + part if key in parts else part
