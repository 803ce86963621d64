"""The cost of fitting and sampling a law that was given as a formula."""

from functools import partial

import numpy as np
from fitting import TRUE
from measure import race, show, verdict
from scipy import special, stats

import scipy_lifedists as ld

# Two-parameter cdfs as they are printed, and the shapes that the samples come from.
FORMULAS = {
    "power_lindley": (
        lambda x, a, b: 1 - (1 + b * x**a / (b + 1)) * np.exp(-b * x**a),
        (0.83, 0.29),
    ),
    "weibull": (lambda x, a, b: 1 - np.exp(-b * x**a), (5.0, 2.0)),
    "gompertz": (lambda x, c, b: 1 - np.exp(-c * (np.exp(x / b) - 1)), (0.3, 2.0)),
    "fatiguelife": (
        lambda x, c, b: special.ndtr((np.sqrt(x / b) - np.sqrt(b / x)) / c),
        (0.7, 2.0),
    ),
    "gamma": (lambda x, a, rate: special.gammainc(a, rate * x), (2.7, 0.5)),
}
FIT_GOAL, DRAW_GOAL = 60, 3


def defined() -> None:
    size, q = (2000, 100), np.random.default_rng(0).random(100_000)
    yardstick = TRUE["poisson_half_logistic"]
    unit = partial(ld.fit_many, yardstick.dist, yardstick.rvs(size, random_state=0))
    fits, draws = [], []
    for name, (cdf, shapes) in FORMULAS.items():
        dist = ld.define(name, cdf=cdf)
        samples = dist.rvs(*shapes, size=size, random_state=0)
        calls = [partial(ld.fit_many, dist, samples * factor) for factor in (1, 1e6)]
        (one, plain, far), _ = race(unit, *calls, rounds=3)
        met = verdict(max(plain, far) <= FIT_GOAL * one)
        fits.append({"law": name, "as drawn": plain / one, "times 1e6": far / one, "": met})
        row = {}
        for count in (1_000, 10_000, 100_000):
            # New shapes each round, so that no table of quantiles is left from the last.
            frozen = iter([dist(shapes[0] + 1e-8 * count * i, shapes[1]) for i in range(1, 6)])
            (ours, theirs), _ = race(
                lambda frozen=frozen, count=count: next(frozen).rvs(count, random_state=0),
                partial(stats.gamma.ppf, q[:count], 2.5),
            )
            row[f"n = {count}"] = ours / theirs
        draws.append({"law": name, **row, "": verdict(max(row.values()) <= DRAW_GOAL)})
    show(
        f"fit_many of 100 values, in fits of poisson_half_logistic (goal: {FIT_GOAL} or less)", fits
    )
    show(f"rvs, in calls of scipy's gamma.ppf (goal: {DRAW_GOAL} or less)", draws)
