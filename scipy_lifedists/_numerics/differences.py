"""Gradients and Hessians by differences, with every point of the stencil evaluated in one call."""

from collections.abc import Callable
from functools import cache
from itertools import combinations

import numpy as np

from .arrays import Array, Real
from .jets import expansion, value_of


@cache
def _stencil(k: int, precise: bool) -> tuple[Array, Array]:
    """Offsets (k, points), and weights (k + k*k, points) for the gradient and the Hessian."""
    unit = np.eye(k)
    offsets = [np.zeros(k)]
    weights = [np.zeros((k + 1, k))]

    def add(offset: Array) -> Array:
        offsets.append(offset)
        weights.append(np.zeros((k + 1, k)))
        return weights[-1]

    # (distance, weight in the first derivative, weight in the second)
    rule = [(1, 2 / 3, 4 / 3), (2, -1 / 12, -1 / 12)] if precise else [(1, 0.5, 1.0)]
    for i in range(k):
        for distance, slope, curvature in rule:
            for sign in (1, -1):
                weight = add(sign * distance * unit[i])
                weight[0, i], weight[1 + i, i] = sign * slope, curvature
                if distance == 1:
                    for j in set(range(k)) - {i}:
                        weight[1 + i, j] = weight[1 + j, i] = -0.5
    for i, j in combinations(range(k), 2):
        for sign in (1, -1):
            weight = add(sign * (unit[i] + unit[j]))
            weight[1 + i, j] = weight[1 + j, i] = 0.5
    return np.array(offsets).T, np.array(weights).reshape(len(weights), -1).T


def differentiate(
    function: Callable[[Array], Array], at: Array, step: float, *, precise: bool = False
) -> tuple[Array, Array, Array]:
    """The value, gradient and Hessian of a function of k variables, at many points.

    `at` has shape (k, m). The function takes (k, points, m) and returns (..., points, m). The
    results have shapes (..., m), (..., k, m) and (..., k, k, m). `precise` makes the gradient
    fourth-order, at the cost of 2k more points.
    """
    k, m = at.shape
    offsets, weights = _stencil(k, precise)
    values = function(at[:, None, :] + step * offsets[:, :, None])
    centre = values[..., 0, :]
    both = np.einsum("dp,...pm->...dm", weights, values - centre[..., None, :])
    hessian = both[..., k:, :].reshape(*centre.shape[:-1], k, k, m)
    return centre, both[..., :k, :] / step, hessian / step**2


def by_differences(function: Callable[..., Array], *arguments: Real) -> Real:
    """Extend to jets an elementwise function that has no derivative in closed form."""
    values = np.broadcast_arrays(*(value_of(argument) for argument in arguments))
    shape = values[0].shape
    flat = np.array(values).reshape(len(values), -1)
    value, gradient, hessian = differentiate(lambda p: function(*p), flat, 1e-3, precise=True)
    k = len(values)
    slopes, bends = gradient.reshape(k, *shape), hessian.reshape(k, k, *shape)
    return expansion(value.reshape(shape), slopes, bends, arguments)
