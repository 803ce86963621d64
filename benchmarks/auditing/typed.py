"""Hold the fit of a typed law against its own formula, and against the same in other units."""

import inspect
import warnings
from collections.abc import Iterator

import numpy as np
from scipy import optimize, special

import scipy_lifedists as ld

from .literature import ONE_UNIT, RANGES, SURVIVAL

DATA = ("aarset_devices", "bladder_remission", "carbon_fibre", "repairable_item")
UNITS = (1e-3, 1e3, 1e6)
STARTS, SAME = 12, 1e-4


def names_of(law: str) -> list[str]:
    return list(inspect.signature(SURVIVAL[law]).parameters)[1:]


def log_likelihood(law: str, x: np.ndarray, shapes: np.ndarray) -> float:
    """By the formula as printed, with a complex step for its derivative; -inf where that fails."""
    with np.errstate(all="ignore"):
        survival = SURVIVAL[law](x * (1 + 1e-30j), *shapes)
        total = np.log(-survival.imag / (1e-30 * x)).sum()
    # As printed, a formula loses its digits at extreme shapes.
    sound = (abs(survival.real - 0.5) < 0.5 - 1e-12) & (abs(survival.imag) < 1e-24)
    return float(total) if np.isfinite(total) and sound.all() else -np.inf


def best_found(law: str, x: np.ndarray) -> float:
    """The highest end of Nelder-Mead searches from random starts, among moderate shapes."""
    ranges = [RANGES.get(name) for name in names_of(law)]

    def cost(u: np.ndarray) -> float:
        pairs = zip(u, ranges, strict=True)
        shapes = [r[0] + (r[1] - r[0]) * special.expit(v) if r else np.exp(v) for v, r in pairs]
        return min(-log_likelihood(law, x, np.array(shapes)), 1e10) if abs(u).max() < 12 else 1e10

    starts = np.random.default_rng(0).normal(-1, 1.5, (STARTS, len(ranges)))
    ends = [optimize.minimize(cost, u, method="Nelder-Mead") for u in starts]
    return max((-end.fun for end in ends if abs(end.x).max() < 11), default=-np.inf)


def violations(law: str, data: str) -> Iterator[tuple[str, bool]]:
    """Each with whether the package had said not to trust the fit."""
    ranges = {name: RANGES[name] for name in names_of(law) if name in RANGES}
    dist, x = ld.define(law, sf=SURVIVAL[law], ranges=ranges), ld.datasets.load(data)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ld.FitWarning)
        fit, *others = (ld.fit(dist, x * unit) for unit in (1, *UNITS * (law not in ONE_UNIT)))
    flagged = fit.degenerate or fit.status == "failed"
    if ld.compare(x, [dist])["unit_dependent"].item() != (law in ONE_UNIT):
        yield "unit_dependent is wrong", False
    own = log_likelihood(law, x, np.array(fit.params[:-2]))
    if fit.status == "converged" and own > -np.inf and abs(own - fit.loglik) > SAME:
        yield f"loglik is {fit.loglik:.5f}, but the formula gives {own:.5f}", flagged
    if (best := best_found(law, x)) > fit.loglik + 10 * SAME:
        yield f"{fit.status} at {fit.loglik:.5f}, but a search finds {best:.5f}", flagged
    for unit, other in zip(UNITS, others, strict=False):
        loglik = other.loglik + len(x) * np.log(unit)
        if other.status != fit.status or not (flagged or abs(loglik - fit.loglik) < SAME):
            text = f"{fit.status} at {fit.loglik:.5f}, but {other.status} at {loglik:.5f}"
            yield (
                f"{text} with the times {unit:g} times as large",
                flagged or other.status == "failed",
            )
