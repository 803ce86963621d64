"""How often the search misses what a much slower one finds: ``python benchmarks/search.py``.

The slow search adds 40 random starts to the usual ones, and gives up on no search for being behind.
It runs on the engine's own parts, so it tests the choice of starts; tests/search checks
the engine itself against an independent optimiser.
"""

from typing import Any
from unittest import mock

import numpy as np
from measure import show

import scipy_lifedists as ld
from scipy_lifedists._data.samples import Samples
from scipy_lifedists._objectives.model import Model, make_model
from scipy_lifedists._search import multistart
from scipy_lifedists._search.coordinates import Role
from scipy_lifedists._search.general_problem import make_problem
from scipy_lifedists._search.optima import Optima, Termination
from scipy_lifedists._search.search import search

# The ranges of the true shapes.
RANGES = {
    "poisson_half_logistic": [(-8, 8)],
    "quasi_lindley": [(0.03, 10)],
    "nadarajah_haghighi": [(0.15, 6)],
    "new_log_weibull": [(0.2, 15), (0.3, 6), (0.4, 4)],
    "inverted_modified_lindley": [(0.1, 9)],
    "hlmoxg": [(0.1, 6), (0.02, 30), (0.1, 6)],
    "xgamma": [(0.1, 9)],
    "mo_xgamma": [(0.1, 6), (0.02, 30)],
    "mo_weibull": [(0.02, 30), (0.4, 4)],
    "beta_weibull": [(0.3, 6), (0.2, 5), (0.4, 4)],
}


def draw(name: str, n: int, kind: int, rng: np.random.Generator) -> Any:
    """Half of the samples are the law's own; the rest are lognormal, Weibull, mixed or gamma."""

    def between(low: float, high: float) -> float:
        return rng.uniform(low, high) if low < 0 else np.exp(rng.uniform(np.log(low), np.log(high)))

    if kind < 4:
        return getattr(ld, name).rvs(*(between(*r) for r in RANGES[name]), size=n, random_state=rng)
    first, second = rng.gamma(between(0.7, 8), 1, n), rng.gamma(between(1, 20), between(0.1, 10), n)
    others = (
        rng.lognormal(0, between(0.1, 2), n),
        rng.weibull(between(0.5, 6), n),
        np.where(rng.random(n) < rng.uniform(0.1, 0.9), first, second),
        first,
    )
    return others[kind - 4] * between(0.05, 500)


def slow_search(model: Model, samples: Samples, rng: np.random.Generator) -> Optima:
    problem = make_problem(model, samples)
    usual = problem.starts
    spread = np.where(problem.coords.has_role(Role.LOG_CUMHAZ_Q3, Role.LOG_RISE), 0.3, 2.2)
    random = usual[:, rng.integers(usual.shape[1], size=40)]
    random = random + np.reshape(spread, (-1, 1, 1)) * rng.normal(size=(len(usual), 40, 1))
    with mock.patch.multiple(multistart, SHARP=60.0, _SAME_BASIN=0.08, _PATIENCE=np.inf):
        return multistart.multistart(problem, random, usual, most=40)


def main() -> None:
    rng, rows = np.random.default_rng(2), []
    for name in RANGES:
        model, count = make_model(getattr(ld, name)._law), 24 if name == "beta_weibull" else 200
        missed = np.zeros(2, dtype=int)
        for n, censored in ((15, False), (40, False), (100, False), (60, True)):
            x = np.array([draw(name, n, i % 8, rng) for i in range(count)])
            end = np.quantile(x, 0.7, axis=1)[:, None] * rng.uniform(0.3, 2.5, x.shape)
            samples = (
                Samples.right_censored(np.minimum(x, end), x <= end) if censored else Samples(x)
            )
            with np.errstate(all="ignore"):
                ours, slow = search(model, samples), slow_search(model, samples, rng)
            miss = ~(ours.value > slow.value - 1e-3) | (ours.termination > Termination.LIMIT)
            missed += [
                (miss & (slow.termination == kind)).sum()
                for kind in (Termination.INTERIOR, Termination.LIMIT)
            ]
        rows.append(
            {
                "law": name,
                "samples": 4 * count,
                "missed a peak": missed[0],
                "missed a limit": missed[1],
            }
        )
    show("Samples of 15, 40 and 100, and censored ones of 60; a miss is 0.001 or more", rows)


if __name__ == "__main__":
    main()
