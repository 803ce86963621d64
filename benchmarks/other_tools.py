"""scipy, and R, lifelines and surpyval, where they are installed."""

import shutil
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from estimators import LAWS, draw
from fitting import TRUE, reached_best
from measure import race, show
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
            | {"ours best": best[0], "R best": best[1]}
        )
    show("fit_many against R in a loop: Poisson half logistic, for each sample of 100", rows)


def _ours(dist: Any, times: Any, events: Any) -> float:
    result = ld.fit(dist, ld.LifeData(times, events))
    result.cov()
    return result.loglik


def _loglik(frozen: Any, times: Any, events: Any) -> float:
    return frozen.logpdf(times[events]).sum() + frozen.logsf(times[~events]).sum()


def _scipy(dist: Any, times: Any, events: Any) -> Callable[[], float]:
    """It gives no covariance."""
    params = dist.fit(stats.CensoredData.right_censored(times, ~events), floc=0)
    return lambda: _loglik(dist(*params), times, events)


def _lifelines(name: str, times: Any, events: Any) -> Callable[[], float]:
    import lifelines

    fitter = getattr(lifelines, f"{name}Fitter")().fit(times, events, timeline=[1.0])
    return lambda: fitter.log_likelihood_


def _surpyval(name: str, times: Any, events: Any) -> Callable[[], float]:
    import surpyval

    model = getattr(surpyval, name).fit(times, c=1 - events.astype(int))
    return lambda: -model.neg_ll()


def _survreg(name: str, times: Any, events: Any) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        given = Path(folder, "data.csv")
        pd.DataFrame({"time": times, "event": events.astype(int)}).to_csv(given, index=False)
        script, repeats = Path(__file__).with_name("survreg.R"), max(1, 30_000 // len(times))
        printed = subprocess.check_output(["Rscript", script, given, name.lower(), str(repeats)])
    seconds, loglik = map(float, printed.split())
    return seconds, loglik


def censored_fits() -> None:
    """A peer's time over ours; `best` says whether no peer's likelihood is 0.001 higher."""
    rows, names = [], {"weibull_min": "Weibull", "lognorm": "LogNormal", "fisk": "LogLogistic"}
    for n, (ours, name) in product((100, 10_000, 1_000_000), (names | {"gamma": "Gamma"}).items()):
        frozen = LAWS[ours][0]
        data = [column[0] for column in draw(frozen, (1, n))[1:]]
        peers = {"scipy": partial(_scipy, frozen.dist, *data)}
        if find_spec("lifelines") and ours in names:
            peers["lifelines"] = partial(_lifelines, name, *data)
        if find_spec("surpyval"):
            peers["surpyval"] = partial(_surpyval, name, *data)
        rounds = {100: 20, 10_000: 3}.get(n, 1)
        seconds, (loglik, *theirs) = race(
            partial(_ours, frozen.dist, *data), *peers.values(), rounds=rounds
        )
        found = dict(zip(peers, zip(seconds[1:], (f() for f in theirs), strict=True), strict=True))
        if shutil.which("Rscript") and ours in names:
            found["survreg"] = _survreg(name, *data)
        best = all(loglik > rival - 1e-3 for _, rival in found.values())
        ratios = {peer: took / seconds[0] for peer, (took, _) in found.items()}
        rows.append({"n": n, "law": ours, "ours ms": 1e3 * seconds[0], "best": best} | ratios)
    show("One censored fit with its covariance: each peer's time over ours", rows)
