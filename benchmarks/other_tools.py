"""R, lifelines and surpyval, where they are installed."""

import shutil
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from fitting import TRUE, reached_best
from measure import race, show, verdict
from scipy import stats

import scipy_lifedists as ld


def r_loops() -> None:
    if not shutil.which("Rscript"):
        print("\nR is not installed")
        return
    name = "poisson_half_logistic"
    samples = TRUE[name].rvs((10_000, 100), random_state=0)
    (ours,), (fits,) = race(partial(ld.fit_many, ld.poisson_half_logistic, samples, progress=False))
    ours /= len(samples)
    with tempfile.TemporaryDirectory() as folder:
        given, found = Path(folder, "samples.csv"), Path(folder, "fits.csv")
        np.savetxt(given, samples[:500], delimiter=",")
        subprocess.run(["Rscript", Path(__file__).with_name("nlminb.R"), given, found], check=True)
        table = pd.read_csv(found)
    rows = []
    for tool, part in table.groupby("tool", sort=False):
        theirs = part["seconds"].iloc[0]
        best = reached_best(
            name, samples, fits.params, part.assign(loc=0)[["lam", "loc", "scale"]].to_numpy()
        )
        rows.append(
            {"R": tool, "ours us": 1e6 * ours, "R us": 1e6 * theirs, "speed-up": theirs / ours}
            | {"target 10": verdict(theirs >= 10 * ours), "ours best": best[0], "R best": best[1]}
        )
    show("fit_many against R in a loop: Poisson half logistic, for each sample of 100", rows)


def _lifelines(times: Any, events: Any) -> tuple[float, float]:
    import lifelines

    fitter = lifelines.WeibullFitter().fit(times, events)
    return fitter.rho_, fitter.lambda_


def _surpyval(times: Any, events: Any) -> tuple[float, float]:
    import surpyval

    scale, shape = surpyval.Weibull.fit(times, c=1 - events.astype(int)).params
    return shape, scale


def _ours(times: Any, events: Any) -> tuple[float, float]:
    result = ld.fit(stats.weibull_min, ld.LifeData(times, events))
    # The other two always work out the covariance.
    result.cov()
    return result.params.c, result.params.scale


def python_tools() -> None:
    rng = np.random.default_rng(0)
    life, end = 50 * rng.weibull(1.5, (30, 100)), rng.uniform(0, 120, (30, 100))
    times, events = np.minimum(life, end), life <= end
    tools: dict[str, Callable[..., Any]] = {"scipy_lifedists": _ours}
    tools |= {n: f for n, f in (("lifelines", _lifelines), ("surpyval", _surpyval)) if find_spec(n)}
    seconds, fits = race(
        *(lambda f=f: list(map(f, times, events)) for f in tools.values()), rounds=2
    )
    shape, scale = np.moveaxis(np.array(fits), -1, 0)[..., None]
    law = stats.weibull_min(shape, scale=scale)
    logliks = np.where(events, law.logpdf(times), law.logsf(times)).sum(axis=-1)
    best = (logliks > logliks.max(axis=0) - 1e-3).sum(axis=1)
    rows = [
        {
            "tool": name,
            "ms": 1e3 * took / 30,
            "times ours": took / seconds[0],
            "best": f"{count}/30",
        }
        for name, took, count in zip(tools, seconds, best, strict=True)
    ]
    show("One censored Weibull fit of 100 units, with its covariance", rows)
