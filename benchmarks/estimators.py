"""The cost of a batched fit for each law and estimator, and how often it is the best known."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from fitting import TRUE
from measure import race, show
from scipy import optimize, stats

import scipy_lifedists as ld

# The law that the samples come from, and the goal for its first three costs.
LAWS = {
    **{
        name: (TRUE[name], 15)
        for name in ("poisson_half_logistic", "quasi_lindley", "nadarajah_haghighi")
    },
    "weibull_min": (stats.weibull_min(1.5), 15),
    "lognorm": (stats.lognorm(0.8), 15),
    "fisk": (stats.fisk(2.5), 15),
    "gamma": (stats.gamma(2.0), 60),
    "hlmoxg": (TRUE["hlmoxg"], 300),
    "new_log_weibull": (TRUE["new_log_weibull"], 300),
}
OTHER_METHODS = ("ls", "wls", "ad", "mps", "penalized")
CHECKED = 20


def draw(frozen: Any, shape: tuple[int, int]) -> tuple[Any, Any, Any]:
    """Lifetimes; and the same with a quarter censored at random, with their events."""
    rng = np.random.default_rng(0)
    life, end = frozen.rvs(shape, random_state=rng), frozen.isf(rng.random(shape) ** 3)
    return life, np.minimum(life, end), life <= end


def _loglik(dist: Any, times: Any, events: Any, params: Any) -> float:
    return dist.logpdf(times[events], *params).sum() + dist.logsf(times[~events], *params).sum()


def _closeness(dist: Any, times: Any, events: Any, params: Any) -> float:
    places = (np.arange(len(times)) + 0.5) / len(times)
    return -np.sum((dist.cdf(np.sort(times), *params) - places) ** 2)


def is_best(frozen: Any, objective: Callable[[Any], float], ours: Any, refit: Any) -> bool:
    """Whether Nelder-Mead from the true parameters finds no regular point that is 0.001 better."""
    scaled = frozen.dist.name != "hlmoxg"
    truth = np.log([*frozen.args, frozen.kwds.get("scale", 1.0)][: frozen.dist.numargs + scaled])

    def cost(logs: Any) -> float:
        values = np.exp(logs)
        value = objective([*values[:-1], 0.0, values[-1]] if scaled else values)
        return -value if np.isfinite(value) else np.inf

    with np.errstate(all="ignore"):
        rival = -optimize.minimize(cost, truth, method="Nelder-Mead").fun
        return bool(objective(ours) > rival - 1e-3) or "degenerate ridge" in refit().message


def estimators() -> None:
    reference = draw(LAWS["poisson_half_logistic"][0], (9000, 100))[0]
    unit_fit = partial(ld.fit_many, ld.poisson_half_logistic, reference, progress=False)
    rows, units = [], []
    for name, (frozen, goal) in LAWS.items():
        count = 3000 if frozen.dist.numargs == 1 else 500
        life, times, events = draw(frozen, (count, 100))
        every = np.ones(life.shape, dtype=bool)
        cases = {
            "complete": (life, every, "mle", _loglik),
            "censored": (times, events, "mle", _loglik),
            "cvm": (life, every, "cvm", _closeness),
            **{method: (life, every, method, None) for method in OTHER_METHODS},
        }
        row, best = {"law": name, "goal": goal}, 0
        for label, (x, failed, method, objective) in cases.items():
            fit = partial(ld.fit_many, frozen.dist, x, method, events=failed, progress=False)
            (unit, ours), (_, fits) = race(unit_fit, fit, rounds=3 if objective else 2)
            units.append(unit / len(reference))
            row[label] = ours / count / units[-1]
            for i in range(CHECKED if objective else 0):
                refit = partial(ld.fit, frozen.dist, ld.LifeData(x[i], failed[i]), method)
                value = partial(objective, frozen.dist, x[i], failed[i])
                best += is_best(frozen, value, fits.params[i], refit)
        rows.append(row | {"best": f"{best}/{3 * CHECKED}"})
    show(f"fit_many on samples of 100, in units of {1e6 * np.median(units):.1f} us", rows)
