"""The Jeffreys penalty, (eta / 2) log det I, for I the expected information of complete data."""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import PPoly, make_interp_spline

from .._laws.law import Law, Parameters
from .._laws.published import RATE, power_index
from .._numerics.arrays import BLOCK, Array
from .._numerics.quadrature import log_logistic_density, logistic_rule
from .._wording import worded
from .links import Link, stretch, unstretch
from .model import Model
from .scores import parameter_units, scores

_RULE = logistic_rule(0.55, reach=24.0)


class Penalty:
    """The penalty as a function of all parameters, each of any shape."""

    def __init__(self, model: Model) -> None:
        law = model.law
        self.model, self.scale = model, law.scale_index
        self.as_rate = RATE in (law.published or {}).values()
        self.table = None
        if len(law.shapes) == 1 and 0 in model.free and not model.rate_fixed:
            self.table = log_det_table(law, model.free)

    def __call__(self, params: Sequence[Array]) -> Array:
        law, free = self.model.law, self.model.free
        if self.table is not None:
            log_det = self.table(Link(*law.shapes[0].endpoints).coordinate(params[0]))[..., 0]
        else:
            log_det = self._by_quadrature(params)
        log_scale = np.log(params[self.scale])
        # The information about loc and about scale each falls as scale ** -2.
        log_det = log_det - 2.0 * log_scale * sum(i >= len(law.shapes) for i in free)
        if self.as_rate and self.scale in free:
            index = power_index(law)
            power = 1.0 if index is None else params[index]
            log_det = log_det + 2.0 * ((1.0 + power) * log_scale - np.log(power))
        return 0.5 * self.model.eta * log_det

    def _by_quadrature(self, params: Sequence[Array]) -> Array:
        law, model = self.model.law, self.model
        scale, *shapes = np.broadcast_arrays(params[self.scale], *law.unpack(params).shapes)
        flat = np.array([*shapes, np.log(scale) * model.rate_fixed]).reshape(len(shapes) + 1, -1)
        distinct, position = flat, np.arange(flat.shape[1])
        if max(model.free) >= len(shapes):
            # Many points of a difference stencil share their shapes with another.
            distinct, position = np.unique(flat, axis=1, return_inverse=True)
        log_scale = distinct[-1] if model.rate_fixed else None
        log_det = _log_det(law, distinct[:-1], model.free, [_RULE], log_scale)[0]
        return log_det[position.reshape(scale.shape)]


def log_det_table(law: Law, free: tuple[int, ...]) -> PPoly:
    """log det I at scale 1 and its two derivatives, by the coordinate of a law's only shape."""
    tables = law.__dict__.setdefault("_log_det_tables", {})
    if free not in tables:
        with np.errstate(all="ignore"):
            tables[free] = _tabulate(law, free)
    return tables[free]


def _tabulate(law: Law, free: tuple[int, ...]) -> PPoly:
    link = Link(*law.shapes[0].endpoints)
    far = 600.0 if link.low == -np.inf else 40.0
    v = stretch(np.arange(float(unstretch(-36.0)), float(unstretch(far)), 0.1))
    # Hooks slow down at extreme shapes, where the table is all but straight.
    v = v if law.analytic else v[np.abs(v) < 9.0]
    y = np.arange(-100.0 if law.analytic else -40.0, 42.0, 0.35)
    rules = [(nodes, 0.7 * np.exp(log_logistic_density(nodes))) for nodes in (y[::2], y[1::2])]
    one, other = _log_det(law, link.value(v)[None], free, rules)
    # Towards a limit the determinant is lost to rounding. The two interleaved rules then disagree,
    # and the table ends there and goes on in a straight line, as the logarithm does.
    good = np.concatenate([[False], np.abs(one - other) < 1e-6, [False]])
    begins, ends = np.flatnonzero(np.diff(good)).reshape(-1, 2).T
    if not len(begins) or (ends - begins).max() < 10:
        asked = worded(python="method 'penalized'", command="--method penalized")
        raise ValueError(
            f"{asked} needs the expected information of {law.name}, which is infinite "
            "or undefined for the free parameters"
        )
    longest = (ends - begins).argmax()
    kept = slice(begins[longest], ends[longest])
    knots = v[kept]
    spline = make_interp_spline(knots, 0.5 * (one + other)[kept], k=5)
    factorials = (120, 24, 6, 2, 1, 1)
    powers = np.array([spline(knots, 5 - j) / f for j, f in enumerate(factorials)])
    powers[:4, -1] = 0.0
    before = np.array([0, 0, 0, 0, powers[4, 0], powers[5, 0] - powers[4, 0]])
    breaks = np.concatenate([[knots[0] - 1], knots, [knots[-1] + 1]])
    value = PPoly(np.column_stack([before, powers]), breaks)
    stack = [np.pad(value.derivative(order).c, ((order, 0), (0, 0))) for order in range(3)]
    return PPoly(np.stack(stack, axis=-1), breaks)


def _log_det(
    law: Law,
    shapes: Array,
    free: tuple[int, ...],
    rules: Sequence[tuple[Array, Array]],
    fixed_rate_log_scale: Array | None = None,
) -> Array:
    """log det I at loc 0 and scale 1 for each rule and each column of `shapes`."""
    size = shapes.shape[1]
    result = np.empty((len(rules), size))
    scored = free if fixed_rate_log_scale is None else (*free, law.scale_index)
    for number, (nodes, weights) in enumerate(rules):
        height = BLOCK // len(nodes)
        for top in range(0, size, height):
            block = shapes[:, top : top + height, None]
            ones = np.ones((1, *block.shape[1:]))
            params = np.array(Parameters(tuple(block), 0.0 * ones[0], ones[0]).flat())
            units = parameter_units(law, params, scored)
            x = law.quantile(nodes * ones[0], *block)
            vectors = scores(law, x, params, scored, units) * np.sqrt(weights)
            # A node whose quantile leaves the floats or the support carries next to no weight.
            vectors = np.where(np.isfinite(vectors) | (weights > 1e-9), vectors, 0.0)
            if fixed_rate_log_scale is not None:
                row = free.index(power_index(law) or 0)
                drag = (
                    -fixed_rate_log_scale[top : top + height, None] * units[row] / params[free[row]]
                )
                vectors[row] += vectors[-1] * drag / units[-1]
            volume = _log_gram(vectors[: len(free)]) - 2 * np.log(units[: len(free), :, 0]).sum(0)
            result[number, top : top + height] = volume
    return result


def _log_gram(vectors: Array) -> Array:
    """log det of the inner products, by Gram-Schmidt, which loses half as many digits."""
    total = np.zeros(vectors.shape[1])
    lost = 1e-18 * np.einsum("kij,kij->ki", vectors, vectors)
    for row, vector in enumerate(vectors):
        square = np.einsum("ij,ij->i", vector, vector)
        total += np.log(np.where(square > lost[row], square, np.nan))
        rest = vectors[row + 1 :]
        rest -= vector * (np.einsum("kij,ij->ki", rest, vector) / square)[..., None]
    return total
