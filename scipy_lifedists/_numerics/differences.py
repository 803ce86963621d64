"""Derivatives by differences, with every point of the stencil evaluated in one call."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, Floats, Real
from .jets import expansion, value_of

# The weights of f(j h) - f(-j h), j = 1 to 4, in the central differences of each order.
_CENTRAL = {
    2: np.array([1 / 2, 0.0, 0.0, 0.0]),
    4: np.array([2 / 3, -1 / 12, 0.0, 0.0]),
    6: np.array([3 / 4, -3 / 20, 1 / 60, 0.0]),
    8: np.array([4 / 5, -1 / 5, 4 / 105, -1 / 280]),
}
# The matrix of a stencil's weights grows as the fourth power of the number of variables.
_FEW = 8


def derivative(
    function: Callable[[Array], ArrayLike], step: Floats, order: int = 4
) -> tuple[Array, Array]:
    """The slope at 0, and its distance from that of the next lower order, which bounds its error.

    The function takes offsets (points, *step.shape) and returns values (points, ...).
    """
    reach = order // 2
    offsets = np.multiply.outer(np.arange(1.0, reach + 1), step)
    after, before = np.split(np.asarray(function(np.concatenate([offsets, -offsets]))), 2)
    weights = np.array([_CENTRAL[order][:reach], _CENTRAL[order - 2][:reach]])
    fine, coarse = np.einsum("rp,p...->r...", weights, after - before)
    return fine / step, np.abs(fine - coarse) / step


@cache
def _stencil(k: int, precise: bool) -> tuple[Array, Array | None]:
    """Offsets (k, points): the centre, steps along each axis, and along each pair's diagonal.

    For a few variables, `_combined` comes as a matrix too, which is quicker to apply.
    """
    unit, (first, second) = np.eye(k), np.triu_indices(k, 1)
    along_axes = np.kron(unit, [1, -1, 2, -2] if precise else [1, -1])
    diagonals = np.kron(unit[:, first] + unit[:, second], [1, -1])
    offsets = np.hstack([np.zeros((k, 1)), along_axes, diagonals])
    return offsets, _combined(np.eye(offsets.shape[1]), k, precise) if k <= _FEW else None


def _combined(rises: Array, k: int, precise: bool) -> Array:
    """The gradient and the Hessian (..., k + k*k, m), from rises (..., points, m) in unit steps."""
    rises, count = np.moveaxis(rises, -2, 0), (4 if precise else 2) * k
    up, down, *far = rises[1 : 1 + count].reshape(k, -1, *rises.shape[1:]).swapaxes(0, 1)
    slope, bend = 0.5 * (up - down), up + down
    hessian, (first, second) = np.empty((k, *up.shape)), np.triu_indices(k, 1)
    across = rises[1 + count :: 2] + rises[2 + count :: 2] - bend[first] - bend[second]
    hessian[first, second] = hessian[second, first] = 0.5 * across
    if precise:
        slope, bend = (
            (4 * slope - (far[0] - far[1]) / 4) / 3,
            (4 * bend - (far[0] + far[1]) / 4) / 3,
        )
    hessian[np.arange(k), np.arange(k)] = bend
    return np.moveaxis(np.concatenate([slope, *hessian]), 0, -2)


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
    rises = values - centre[..., None, :]
    both = (
        _combined(rises, k, precise)
        if weights is None
        else np.einsum("dp,...pm->...dm", weights, rises)
    )
    hessian = both[..., k:, :].reshape(*centre.shape[:-1], k, k, m)
    return centre, both[..., :k, :] / step, hessian / step**2


def extrapolated_hessian(function: Callable[[Array], Array], k: int, m: int) -> Array:
    """The Hessians (k, k, m) at 0 of a function as for `differentiate`; NaN at a corner.

    Each variable's step shrinks until the function is finite and close to quadratic across it.
    """
    steps, lengths = np.full((k, m), 0.02), np.array([1.0, -1.0, 0.5, -0.5])
    offsets, centre = np.kron(np.eye(k), lengths)[..., None], function(np.zeros((k, 1, m)))
    for _ in range(12):
        rises = (function(offsets * steps[:, None]) - centre).reshape(k, 2, 2, m).sum(axis=2)
        miss = np.abs(rises[:, 0] - 4.0 * rises[:, 1])
        rough = ~(np.isfinite(miss) & (miss < 0.01 * np.abs(rises[:, 0]) + 1e-13 * np.abs(centre)))
        if not rough.any():
            break
        steps[rough] /= 4.0
    coarse, middle, fine = (
        differentiate(lambda t: function(t * steps[:, None]), np.zeros((k, m)), h)[2]
        for h in (0.5, 0.25, 0.125)
    )
    richardson = (64.0 * fine - 20.0 * middle + coarse) / 45.0
    return np.where(rough.any(axis=0), np.nan, richardson / steps / steps[:, None])


def by_differences(function: Callable[..., Array], *arguments: Real) -> Real:
    """Extend to jets an elementwise function that has no derivative in closed form."""
    values = np.broadcast_arrays(*(value_of(argument) for argument in arguments))
    shape = values[0].shape
    flat = np.array(values).reshape(len(values), -1)
    value, gradient, hessian = differentiate(lambda p: function(*p), flat, 1e-3, precise=True)
    k = len(values)
    slopes, bends = gradient.reshape(k, *shape), hessian.reshape(k, k, *shape)
    return expansion(value.reshape(shape), slopes, bends, arguments)
