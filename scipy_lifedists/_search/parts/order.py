"""Give the parts of an optimum their identity: those that can change places go by median."""

from dataclasses import replace

import numpy as np

from ..._objectives.model import Model
from ..optima import Optima

# A step back from a limit, in links: far above rounding, and too short to change the order.
_STEP = 0.01


def in_order(model: Model, found: Optima) -> Optima:
    """The same end points, with each running parameter under its new name."""
    if not model.law.exchanges:
        return found
    params, divergence = model.in_order(found.params), found.divergence
    if (moved := (params != found.params).any(axis=0) & divergence.any(axis=0)).any():
        before = found.params.copy()
        for i, link in enumerate(model.links):
            back = link.value(link.coordinate(before[i]) - _STEP * divergence[i])
            before[i] = np.where(divergence[i], back, before[i])
        divergence = np.where(moved, np.sign(params - model.in_order(before)), divergence)
    others = found.others._replace(params=model.in_order(found.others.params))
    return replace(found, params=params, divergence=divergence, others=others)
