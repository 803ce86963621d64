"""Whether an end of the support, or a spike of the density there, lies on an observation."""

from typing import Any, NamedTuple

import numpy as np

from .._laws.law import Law, Parameters
from .._numerics.arrays import Array, Floats

# Shares of the spread: an age this near an end lies on it, and one this far from it does not.
_ON, _BESIDE = 1e-6, 1e-4
# A bounded density changes far less than this, in its log, between those two.
_SPIKE = 0.01


class Contact(NamedTuple):
    """For each set of parameters."""

    touches: Array  # an end of the support lies on an observation
    spike: Array  # and the density shoots up there, so that the likelihood has no bound


def contact(law: Law, params: Parameters[Any], ages: Array, spread: Floats) -> Contact:
    """Test the failures `ages` (points, ...), whose typical distance is `spread`.

    The parameters and the spread may differ from point to point.
    """
    shapes, loc, scale = params
    x, spread = (ages - loc) / scale, spread / scale
    touches = spike = np.zeros(x.shape[1:], dtype=bool)
    for end, inward in zip(law.support(*shapes), (1.0, -1.0), strict=True):
        if (on := np.abs(x - end) < _ON * spread).any():
            # The formulas cannot take an exact 0.
            points = np.array([x + inward * 1e-60 * spread, x + inward * _BESIDE * spread])
            at_end, beside = law.at(points, *shapes).log_pdf
            touches = touches | on.any(axis=0)
            spike = spike | (on & (at_end - beside > _SPIKE)).any(axis=0)
    return Contact(touches, spike)


def has_pole_at_loc(law: Law, shapes: tuple[Array, ...]) -> Array:
    """Whether the density is infinite at loc, inside the support: so near, a cusp is level."""
    nearer, near = law.at(np.array([[1e-60], [1e-30]]), *shapes).log_pdf
    return nearer - near > _SPIKE
