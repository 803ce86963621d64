"""What people wait for: a fit with its intervals, and the whole command."""

import subprocess
import sys
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from measure import race, show
from scipy import stats

import scipy_lifedists as ld

W = stats.weibull_min
FILES = Path(__file__).parents[1] / "tests" / "reference" / "files"
COMMANDS = (
    ["generator_fans"],
    ["bladder_remission"],
    ["aarset_devices"],
    ["capacitors", "--covariates", "temperature + voltage"],
    ["breast_cancer", "--covariates", "group"],
    ["larynx_cancer", "--covariates", "age + C(stage)"],
    [
        FILES / "accelerated.csv",
        "--covariates",
        "I(1/kelvin) + log(volts)",
        "--at",
        "kelvin=328.15,volts=12",
    ],
)


def _summary(dist: Any, data: Any) -> Any:
    return ld.fit(dist, data).summary()


def summaries() -> None:
    rows = []
    for dist in (W, ld.mo_weibull, ld.hlmoxg, ld.new_log_weibull, ld.beta_weibull):
        row = {"law": dist.name}
        for name in ("carbon_fibre", "bladder_remission"):
            x = ld.datasets.load(name)
            fits = race(partial(ld.fit, dist, x), partial(ld.fit, W, x))[0]
            (seconds,) = race(partial(_summary, dist, x), rounds=2)[0]
            row |= {f"{name}, s": seconds, f"{name}, fits": seconds / max(fits)}
        rows.append(row)
    show("A fit and its summary, in fits of that law or of the Weibull", rows)
    rng, n = np.random.default_rng(0), 138_000
    table = pd.DataFrame(rng.normal(size=(n, 20))).add_prefix("x")
    table["lot"] = pd.Categorical(rng.integers(101, size=n))
    lives, ends = rng.weibull(1.5, n) * np.exp(0.1 * table["x0"]), rng.uniform(0, 3, n)
    data = ld.LifeData(np.minimum(lives, ends), lives < ends)
    (fit,), (model,) = race(partial(ld.regress, W, data, table), rounds=1)
    (summary,) = race(model.summary, rounds=1)[0]
    show("138,000 rows and 120 coefficients", [{"fit, s": fit, "summary, in fits": summary / fit}])


def adjusted() -> None:
    rng = np.random.default_rng(0)
    fits = {"the fans": partial(ld.fit, W, ld.datasets.load("generator_fans"))}
    for n, k in ((40, 8), (32, 15)):
        x = rng.normal(size=(n, k))
        fits[f"{n} failures, {k} covariates"] = partial(ld.regress, W, rng.weibull(1.5, n), x)
    rows = []
    for name, fit in fits.items():
        calls = (
            lambda m=m, fit=fit: fit().conf_int(method=m) for m in ("profile", "adjusted", None)
        )
        alone, *seconds = race(fit, *calls)[0]
        profile, *others = np.subtract(seconds, alone)
        rows.append(
            {"data": name} | dict(zip(("adjusted", "default"), others / profile, strict=True))
        )
    show("The cost of conf_int, in profile intervals", rows)


def surpyval_profile() -> None:
    if not find_spec("surpyval"):
        print("\nsurpyval is not installed")
        return
    from surpyval import Weibull

    fans = ld.datasets.load("generator_fans")

    def ours() -> Any:
        return ld.fit(W, fans).conf_int(method="profile").iloc[:, 1:]

    def theirs() -> Any:
        fit = Weibull.fit(fans.lower, c=1 * np.isinf(fans.upper), n=fans.counts.astype(int))
        return [fit.param_cb(name, method="lr") for name in ("beta", "alpha")]

    seconds, ends = race(ours, theirs)
    row = {"ours, ms": 1e3 * seconds[0], "surpyval": seconds[1] / seconds[0]}
    row["largest difference"] = np.abs(np.divide(*map(np.array, ends)) - 1).max()
    show("The fans' Weibull fit with both profile intervals", [row])


def command() -> None:
    def run(*arguments: Any) -> None:
        subprocess.run([sys.executable, *arguments], capture_output=True, check=True)

    rows = []
    for words in COMMANDS:
        calls = (
            partial(run, "-c", "import scipy.stats"),
            partial(run, "-m", "scipy_lifedists", *words),
        )
        unit, seconds = race(*calls, rounds=2)[0]
        rows.append({"data": Path(words[0]).stem, "seconds": seconds, "imports": seconds / unit})
    show("The command without --dist, in times of importing scipy.stats", rows)
