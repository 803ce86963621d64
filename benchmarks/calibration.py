"""Coverage of intervals and uniformity of p-values: ``python benchmarks/calibration.py``."""

import warnings
from typing import Any

import numpy as np
from measure import show
from scipy import stats

import scipy_lifedists as ld

REGULAR = ld.poisson_half_logistic(5.0, scale=2)
# label: the true law, the sample size, the censoring
CASES = {
    "regular, n 100": (REGULAR, 100, None),
    "regular, n 100, 30% censored": (REGULAR, 100, ("random", stats.uniform(0, 19))),
    "regular, n 15": (REGULAR, 15, None),
    "Weibull, 4 failures of 124": (stats.weibull_min(1.5), 124, ("type2", 4)),
    "flat ridge: quasi Lindley 3, n 50": (ld.quasi_lindley(3.0), 50, None),
}
REPLICATES = {
    "wald": 4000,
    "log-wald": 4000,
    "profile": 2000,
    "bootstrap": 500,
    "bootstrap-basic": 500,
}


def coverage() -> None:
    rows = []
    for label, (frozen, n, censoring) in CASES.items():
        for interval, replicates in REPLICATES.items():
            study = ld.simulate(
                frozen,
                n,
                "mle",
                replicates,
                interval=interval,
                censoring=censoring,
                rng=0,
                n_jobs=-1,
            )
            shape, scale = study["coverage"]
            rows.append(
                {
                    "case": label,
                    "interval": interval,
                    "shape": shape,
                    "scale": scale,
                    "no interval": study["no_interval"].max(),
                }
            )
    show(f"Coverage of 95% intervals; replicates: {REPLICATES}", rows)


def _fits(frozen: Any, n: int, censored: bool, count: int, rng: np.random.Generator) -> Any:
    for _ in range(count):
        life, end = frozen.rvs(n, rng), rng.uniform(0, 19, n) if censored else np.inf
        yield ld.fit(frozen.dist, ld.LifeData(np.minimum(life, end), life <= end))


def pvalues() -> None:
    rng, rows = np.random.default_rng(0), []
    for n, censored in ((100, False), (100, True), (15, False)):
        tables = [result.gof(199, rng) for result in _fits(REGULAR, n, censored, 1000, rng)]
        found = np.array([[*t["pvalue"][:3], t["plain_ks_pvalue"].iloc[0]] for t in tables])
        for test, values in zip(("ks", "cvm", "ad", "plain ks"), found.T, strict=True):
            if not np.isnan(values).any():
                shares = {
                    f"p <= {level}": (values <= level).mean() for level in (0.01, 0.05, 0.1, 0.5)
                }
                rows.append({"n": n, "censored": censored, "test": test} | shares)
    show("Shares of p-values under the true model; 1000 samples, 199 resamples each", rows)


def predictions() -> None:
    rng, rows = np.random.default_rng(0), []
    for frozen, n, censored in ((REGULAR, 100, False), (REGULAR, 100, True), (REGULAR, 15, False)):
        age = frozen.ppf(0.1)
        targets = {
            "sf": (age, 0.9),
            "hazard": (age, frozen.hazard(age)),
            "ppf": (0.1, age),
            "mean": (None, frozen.mean()),
        }
        covered = dict.fromkeys(targets, 0)
        for result in _fits(frozen, n, censored, 1000, rng):
            for quantity, (at, true) in targets.items():
                _, lower, upper = result.predict(quantity, at).iloc[0]
                covered[quantity] += lower <= true <= upper
        rows.append(
            {"n": n, "censored": censored} | {q: count / 1000 for q, count in covered.items()}
        )
    show("Coverage of predict's default 95% intervals at the B10 life; 1000 samples", rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore", ld.FitWarning)
    coverage()
    pvalues()
    predictions()
