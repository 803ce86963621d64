"""scipy's ``method="MM"``: match as many raw moments as there are free parameters."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import optimize

from .._data.lifedata import LifeData
from .._data.samples import Samples
from .._laws.derived.moments import raw_moment
from .._numerics.arrays import Array
from .._numerics.quadrature import logistic_rule
from .._objectives.model import Model
from .._objectives.screening import check_sample
from .._search.estimate import estimate
from .._search.general_problem import make_problem
from .._search.messages import FitWarning

_MOST_STARTS = 6


def match_moments(model: Model, data: LifeData, guess: Mapping[str, float]) -> Array:
    """The parameters with the least sum of squared relative errors in the moments."""
    law, sample, loc = model.law, Samples.of(data), model.loc
    if sample.upper is not None or sample.entry is not None:
        raise ValueError("method 'MM' cannot take censored or truncated data; use 'MLE'")
    check_sample(model, sample)
    orders = np.arange(1, len(model.free) + 1)
    unit = float(np.abs(data.lower).max()) or 1.0
    powers = (data.lower / unit) ** orders[:, None]
    target, size = (np.average(p, axis=1, weights=data.counts) for p in (powers, np.abs(powers)))
    nodes, weights = logistic_rule(0.15, reach=300.0)
    row = np.zeros(1, dtype=int)

    def parameters(u: Array) -> Array:
        params = coords.to_parameters(u[:, None], row)[:, 0]
        params[law.loc_index] += loc
        return params

    def misses(u: Array, exact: bool) -> Array:
        shapes, start, scale = law.unpack(parameters(u))
        if exact:
            moments = [
                raw_moment(law, r, np.array(shapes), start / unit, scale / unit)
                for r in orders.tolist()
            ]
        else:
            x = (start + scale * law.quantile(nodes, *shapes)) / unit
            moments = x ** orders[:, None] @ weights
        return np.nan_to_num((moments - target) / size, nan=1e6, posinf=1e6, neginf=1e6).clip(
            -1e6, 1e6
        )

    def solve(u: Array, exact: bool, steps: int) -> optimize.OptimizeResult:
        bounds = tuple(coords.bounds[..., 0])
        inside = np.clip(u, bounds[0] + 1e-3, bounds[1] - 1e-3) if not exact else u
        tight: Any = {"xtol": 1e-13, "ftol": 1e-13, "gtol": 1e-14, "max_nfev": steps}
        return optimize.least_squares(misses, inside, bounds=bounds, args=(exact,), **tight)

    with np.errstate(all="ignore"):
        problem = make_problem(model, sample.shifted(loc))
        coords = problem.coords
        spread = list(problem.starts[:, :, 0].T)
        likeliest = model.from_loc(estimate(model, data, guess)[0].params)
        spread.sort(key=lambda u: float(np.sum(misses(u, False) ** 2)))
        candidates = [coords.from_parameters(likeliest, row)[:, 0], *spread[:_MOST_STARTS]]
        found = []
        for u in candidates:
            if np.isfinite(u).all():
                found.append(solve(u, False, 100))
                if found[-1].cost < 1e-20:
                    break
        best = solve(min(found, key=lambda result: result.cost).x, True, 10)
        params = parameters(best.x)
    if np.abs(best.fun).max() >= 1e6:
        raise ValueError(f"method 'MM' needs moments that are infinite for {law.name}; use 'MLE'")
    if np.abs(best.fun).max() > 1e-6:
        message = (
            f"No {law.name} distribution has the sample's first {len(orders)} moments; the closest "
            f"found misses one by {np.abs(best.fun).max():.2g} of its size."
        )
        warnings.warn(message, FitWarning, stacklevel=3)
    return params
