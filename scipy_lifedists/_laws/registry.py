"""The one table of laws by name, and the way from any distribution to its law."""

from typing import Any, TypeVar

import numpy as np
from scipy import stats

from .._numerics.arrays import Array
from .law import Law
from .scipy_adapter import ScipyLaw

L = TypeVar("L", bound=type[Law])

# Ours, those of scipy's that have formulas here, and any other of scipy's once it has been used.
LAWS: dict[str, Law] = {}


def register(law: L) -> L:
    """Enter a law under its name. One that has the name of one of scipy's stands behind it."""
    LAWS[law.name] = law()
    return law


def law_of(dist: Any) -> Law:
    """The law behind one of our distributions or any other `rv_continuous`."""
    if isinstance(getattr(dist, "_law", None), Law):
        return dist._law
    if isinstance(getattr(dist, "dist", dist), stats.rv_discrete):
        raise TypeError(
            "expected a continuous distribution (rv_continuous), not a discrete distribution"
        )
    if isinstance(dist, stats.distributions.rv_frozen):
        raise TypeError(
            f"expected a distribution family, not a frozen distribution: pass {dist.dist.name} "
            "itself, without parameters"
        )
    if not isinstance(dist, stats.rv_continuous):
        raise TypeError(f"expected a continuous distribution (rv_continuous), not {dist!r}")
    original: Any = getattr(stats, dist.name, None)
    # Freezing copies a distribution; every copy of one of scipy's shares a law and its tables.
    if type(original) is type(dist) and (original.a, original.b) == (dist.a, dist.b):
        return LAWS.get(dist.name) or LAWS.setdefault(dist.name, ScipyLaw(original))
    return ScipyLaw(dist)


def unfreeze(frozen: Any) -> tuple[Law, Array]:
    """The law of a frozen continuous distribution, and its parameters in scipy's order."""
    if not isinstance(frozen, stats.distributions.rv_frozen):
        raise TypeError(
            "expected a frozen distribution, such as quasi_lindley(1.6, scale=5.9), "
            f"not {getattr(frozen, 'name', None) or repr(frozen)}"
        )
    law = law_of(frozen.dist)
    shapes, loc, scale = frozen.dist._parse_args(*frozen.args, **frozen.kwds)
    if any(np.ndim(value) for value in (*shapes, loc, scale)):
        raise ValueError("the frozen distribution must have scalar parameters, not arrays")
    params = np.array([*shapes, loc, scale], dtype=float)
    if not (law.valid(*law.unpack(params).shapes) and np.isfinite(params).all() and scale > 0):
        given = ", ".join(f"{name}={v:g}" for name, v in zip(law.names, params, strict=True))
        raise ValueError(f"invalid parameters for {law.name}: {given}")
    return law, params
