"""The functions that a formula may call: formulaic's, checked, and a few of R's."""

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ..validation import refuse
from .table import MOST_COLUMNS, refuse_too_many, refuse_unknown

CATEGORY_MAKERS = ("C", "factor")
# R's functions that have no twin here.
INSTEAD = {
    "strata": "give each stratum its own shape, as in {'scale': 'age', 'c': 'C(centre)'}",
    "cluster": "name the column in the option cluster",
    "frailty": "there are no random effects, but the option cluster allows for the dependence",
    "pspline": "use the natural spline ns(x, df=3)",
    "rcs": "use the natural spline ns(x, df=3)",
    "relevel": "choose the reference as in C(stage, Treatment(4))",
    "ifelse": "use np.where(condition, a, b)",
    "cut": "use C(np.digitize(x, [40, 60]))",
    "c": "write a list as [1, 2]",
}


@cache
def transforms() -> dict[str, Any]:
    """By name. One that takes `_state` keeps there what it learnt from the fitted rows."""
    from formulaic.transforms import TRANSFORMS, stateful_transform

    theirs: dict[str, Any] = dict(TRANSFORMS)
    widening = {name: theirs[name] for name in ("bs", "cc", "cr", "cs", "poly", "hashed")}
    return {
        **theirs,
        **{name: stateful_transform(_limited(one)) for name, one in widening.items()},
        **dict.fromkeys(CATEGORY_MAKERS, stateful_transform(categories)),
        **dict.fromkeys(("Q", "offset"), theirs["I"]),
        "ns": stateful_transform(_limited(_natural_spline)),
        "sqrt": np.sqrt,
        # formulaic's is x ** 10.
        "exp10": lambda x: 10.0**x,
    }


def categories(data: Any, *args: Any, _state: Any = None, **options: Any) -> Any:
    """formulaic's C, which by itself would encode an unknown category as the reference."""
    import pandas as pd
    from formulaic.transforms import C

    seen = options.get("levels")
    known = _state.setdefault("known", pd.unique(pd.Series(data)) if seen is None else seen)
    name = f"covariate {data.name!r}" if getattr(data, "name", None) else "C"
    refuse(pd.isna(np.asarray(data)), name, "missing")
    refuse_too_many(known, name)
    refuse_unknown(data, known, name)
    return C(data, *args, **options)


def _natural_spline(x: Any, df: int = 1, knots: Any = None, _state: Any = None) -> Any:
    """The curves of R's ns, whose inner knots are at quantiles of the data."""
    from formulaic.transforms import TRANSFORMS

    if knots is None:
        knots = np.quantile(x, np.arange(1, df) / df)
    if not np.size(knots):
        return x
    spline: Any = TRANSFORMS["cr"]
    return spline(x, knots=list(np.atleast_1d(knots)), constraints="center", _state=_state)


def _limited(transform: Callable[..., Any]) -> Callable[..., Any]:
    """A transform that refuses too many columns before it makes them."""
    signature = inspect.signature(transform)

    def limited(x: Any, *args: Any, _state: Any = None, **options: Any) -> Any:
        asked = signature.bind(x, *args, **options).arguments
        sizes = [asked.get(name) or 0 for name in ("df", "degree", "levels")]
        if (most := max(*sizes, np.size(asked.get("knots", 0)))) > MOST_COLUMNS:
            raise ValueError(f"{most:,} columns are more than the limit of {MOST_COLUMNS:,}")
        state = {"_state": _state} if "_state" in signature.parameters else {}
        return transform(x, *args, **options, **state)

    return limited
