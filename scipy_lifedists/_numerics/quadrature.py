"""Expectations as integrals over log-odds.

With y = log(F / S), E g(X) is the integral of g(Q(y)) against the logistic density. In that
variable every law has the same location and spread, whatever its scale or shape, and a tail that
makes the expectation infinite shows as an integrand that does not decay.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import special

from .arrays import Array
from .logspace import softplus

# Takes y and the log of the logistic density, and returns one weighted row for each integral.
Integrand = Callable[[Array, Array], Array]

_NEAR = np.array([0, 1.5, 3, 5, 8, 12, 17, 24, 33, 45, 60.0])
_FAR = np.concatenate([[80, 110, 150, 200, 270, 350, 450, 560, 680.0], 1e3 * 1.5 ** np.arange(18)])
_REACHES = (_NEAR, np.concatenate([_NEAR, _FAR[:9]]), np.concatenate([_NEAR, _FAR]))
_TOLERANCE = 1e-13
_MAX_PANELS = 4000


def _lobatto(points: int) -> tuple[Array, Array]:
    # A rule that includes its ends notices a jump wherever in the panel it falls.
    nodes = np.concatenate([[-1.0], special.roots_jacobi(points - 2, 1, 1)[0], [1.0]])
    legendre = special.eval_legendre(points - 1, nodes)
    return (nodes + 1) / 2, 1 / (points * (points - 1) * legendre**2)


_NODES, _WEIGHTS = _lobatto(12)


def log_logistic_density(y: Array) -> Array:
    """log(F S), the density of the log-odds."""
    return -softplus(y) - softplus(-y)


def logistic_rule(step: float, reach: float = 40.0) -> tuple[Array, Array]:
    """Fixed nodes and weights, for expectations that must be cheap and smooth in the parameters."""
    half = np.ceil(3.0 * np.arcsinh(reach / 3.0) / step)
    t = np.arange(-half, half + 1) * (step / 3.0)
    y = 3.0 * np.sinh(t)
    weights = np.cosh(t) * np.exp(log_logistic_density(y))
    return y, weights / weights.sum()


def expectation(
    integrand: Integrand,
    lower: float = -np.inf,
    upper: float = np.inf,
    breaks: Sequence[float] = (),
    *,
    thorough: bool = False,
) -> Array:
    """Integrate each row adaptively between two log-odds; a divergent row is infinite.

    scipy's adaptive routines evaluate one panel at a time. This evaluates a whole level of
    refinement in one call, which matters when every call solves for quantiles.

    A tail is left once the integrand is negligible; with `thorough`, not before odds of e**680.
    """

    def weighted(y: Array) -> Array:
        return np.atleast_2d(integrand(y, log_logistic_density(y)))

    with np.errstate(all="ignore"):
        centre = float(np.clip(0.0, lower, upper))
        left, left_tail = _side(weighted, centre, -1.0, lower, thorough)
        right, right_tail = _side(weighted, centre, 1.0, upper, thorough)
        inner = [y for y in breaks if left[-1] < y < right[-1]]
        tails = left_tail + right_tail
        edges = np.unique(np.concatenate([left, right, inner]))
        finite = np.isfinite(tails)
        if len(edges) > 1 and finite.any():
            tails[finite] += _refine(lambda y: weighted(y)[finite], edges[:-1], edges[1:])
        return tails


def _side(
    weighted: Callable[[Array], Array], centre: float, sign: float, end: float, thorough: bool
) -> tuple[Array, Array]:
    """Panel edges from the centre to one end, and the integral beyond the last of them."""
    for reach in _REACHES[thorough:]:
        edges = centre + sign * reach
        reached = sign * (edges[-1] - end) >= 0
        if reached:
            edges = np.append(edges[sign * (edges - end) < 0], end)
        values = weighted(edges)
        size = np.abs(values)
        usable = np.atleast_1d(np.isfinite(size).all(axis=0))
        if reached and usable.all():
            return edges, np.zeros(len(values))
        if not usable.all():
            break
        if (size[:, -1] < 1e-17 * size.max(axis=1)).all():
            return edges, np.zeros(len(values))
    # The quantiles or the integrand leave the range of floats: continue the last decay rate.
    count = len(usable) if usable.all() else int(usable.argmin())
    if count < 3:
        return edges[:1], values[:, min(count, len(edges) - 1)].copy()
    last, before = values[:, count - 1], values[:, count - 2]
    rate = np.log(np.abs(before / last)) / abs(edges[count - 1] - edges[count - 2])
    tail = np.where(rate > 1e-7, last / rate, last * np.inf)
    negligible = np.abs(last) <= 1e-17 * size[:, :count].max(axis=1)
    return edges[:count], np.where(negligible, 0.0, tail)


def _refine(weighted: Callable[[Array], Array], start: Array, end: Array) -> Array:
    def rule(a: Array, b: Array) -> Array:
        y = a[:, None] + (b - a)[:, None] * _NODES
        return weighted(y.reshape(-1)).reshape(-1, *y.shape) @ _WEIGHTS * (b - a)

    whole = rule(start, end)
    total, magnitude = np.zeros(len(whole)), np.abs(whole).sum(axis=1, keepdims=True)
    for _ in range(50):
        middle = 0.5 * (start + end)
        start, end = np.concatenate([start, middle]), np.concatenate([middle, end])
        halves = rule(start, end)
        both = halves[:, : len(middle)] + halves[:, len(middle) :]
        # The first estimate can miss a narrow peak, and so understate the size of the integral.
        magnitude = np.maximum(magnitude, np.abs(both).sum(axis=1, keepdims=True))
        # Panels that keep multiplying are chasing rounding noise, which no refinement removes.
        tolerance = _TOLERANCE * max(1.0, len(middle) / 200) ** 4
        rough = (np.abs(both - whole) > tolerance * magnitude).any(axis=0)
        total += both[:, ~rough].sum(axis=1)
        again = np.tile(rough, 2)
        start, end, whole = start[again], end[again], halves[:, again]
        if not 0 < len(start) < _MAX_PANELS:
            break
    return total + whole.sum(axis=1)
