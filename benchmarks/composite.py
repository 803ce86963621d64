"""Mixtures, competing risks and cured units against `reliability` and surpyval."""

import warnings
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np
from measure import race, show, verdict
from scipy import stats

import scipy_lifedists as ld

W = stats.weibull_min
TRUE = {
    "mixture": ld.mixture(W, W)(0.3, 2, 100, 5, 600),
    "competing risks": ld.competing_risks(W, W)(0.8, 1500, 5, 600),
    "cure": ld.cure_family(W)(0.4, 2, scale=300),
}
ROWS, SAMPLES, TARGET = 500, 5, 10
# Takes the model's name, the times and the events; returns the parameters in our order.
Tool = Callable[[str, Any, Any], list[float]]


def _ours(model: str, times: Any, events: Any) -> list[float]:
    result = ld.fit(TRUE[model].dist, ld.LifeData(times, events))
    result.cov()
    return list(result.params)


def _reliability(model: str, times: Any, events: Any) -> list[float]:
    from reliability import Fitters

    name = {"mixture": "Mixture", "competing risks": "CR", "cure": "DS"}[model]
    fit = getattr(Fitters, f"Fit_Weibull_{name}")(
        times[events], times[~events], show_probability_plot=False, print_results=False
    )
    if model == "cure":
        return [1 - fit.DS, fit.beta, 0, fit.alpha]
    parts = [fit.beta_1, fit.alpha_1, fit.beta_2, fit.alpha_2]
    return [fit.proportion_1, *parts] if model == "mixture" else parts


def _surpyval(model: str, times: Any, events: Any) -> list[float]:
    import surpyval

    censored = 1 - events.astype(int)
    if model == "cure":
        fit = surpyval.Weibull.fit(times, c=censored, lfp=True)
        return [1 - fit.lfp_p, fit.params[1], 0, fit.params[0]]
    fit = surpyval.MixtureModel(dist=surpyval.Weibull, m=2)
    fit.fit(x=times, c=censored)
    return [fit.w[0], *fit.params[0][::-1], *fit.params[1][::-1]]


def _loglik(frozen: Any, times: Any, events: Any) -> float:
    return frozen.logpdf(times[events]).sum() + frozen.logsf(times[~events]).sum()


def composite() -> None:
    """A peer's time over ours; `best` says whether its likelihood is never 1e-6 higher."""
    peers = {"reliability": _reliability, "surpyval": _surpyval}
    rows = []
    for model, true in TRUE.items():
        rng = np.random.default_rng(0)
        lives = true.rvs((SAMPLES, ROWS), random_state=rng)
        ends = rng.uniform(200, 1200, lives.shape)
        samples = list(zip(np.minimum(lives, ends), lives <= ends, strict=True))

        def fits(tool: Tool, model: str = model, samples: Any = samples) -> list[list[float]]:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                return [tool(model, *sample) for sample in samples]

        for name, peer in peers.items():
            # surpyval fits competing risks only where the causes are known.
            if not find_spec(name) or (name, model) == ("surpyval", "competing risks"):
                continue
            seconds, found = race(partial(fits, _ours), partial(fits, peer), rounds=4)
            ours, theirs = (
                np.array([_loglik(true.dist(*p), *s) for p, s in zip(each, samples, strict=True)])
                for each in found
            )
            ratio, best = seconds[1] / seconds[0], bool((ours > theirs - 1e-6).all())
            rows.append(
                {"model": model, "peer": name, "ours ms": 1e3 * seconds[0] / SAMPLES}
                | {"peer ms": 1e3 * seconds[1] / SAMPLES, "speed-up": ratio, "best": best}
                | {f"{TARGET} times": verdict(ratio >= TARGET and best)}
            )
    if rows:
        show(f"Weibull parts on {ROWS} censored rows: one fit, ours with its covariance", rows)
    else:
        print("\nNeither reliability nor surpyval is installed")
