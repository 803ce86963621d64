"""Speed of fitting against the baseline, beside how often each side reaches the best likelihood."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from baselines import baseline_fit, held
from measure import race, show
from scipy import stats

import scipy_lifedists as ld

# The laws that the batches are drawn from: the papers' own estimates or designs.
TRUE = {
    "poisson_half_logistic": ld.poisson_half_logistic.from_published(alpha=1.2, lam=7.26),
    "quasi_lindley": ld.quasi_lindley.from_published(alpha=0.8, theta=1.5),
    "nadarajah_haghighi": ld.nadarajah_haghighi.from_published(alpha=0.5, lam=1),
    "inverted_modified_lindley": ld.inverted_modified_lindley(2.0),
    "new_log_weibull": ld.new_log_weibull.from_published(
        alpha=1.68, beta=1.36, theta=1.47, gamma=0.376
    ),
    "hlmoxg": ld.hlmoxg(2, 0.7, 1.5),
}
LARGE = ("new_log_weibull", "hlmoxg")
COMPLETE = [x for x in map(ld.datasets.load, ld.datasets.names()) if isinstance(x, np.ndarray)]


def reached_best(name: str, samples: Sequence[Any], *sides: Sequence[Any]) -> list[str]:
    """For each side, how many fits are within 0.001 of the best regular likelihood.

    Our side is first. A higher point on a degenerate ridge that we report is not an estimate.
    """
    dist, counts = getattr(ld, name), np.zeros(len(sides), dtype=int)
    for x, *fits in zip(samples, *sides, strict=False):
        logliks = np.nan_to_num([dist.logpdf(x, *p).sum() for p in fits], nan=-np.inf)
        best = logliks.max()
        if best > logliks[0] + 1e-3 and "degenerate ridge" in ld.fit(dist, x).message:
            best = logliks[0]
        counts += np.abs(logliks - best) < 1e-3
    return [f"{count}/{min(map(len, sides))}" for count in counts]


def single_fits() -> None:
    rows = []
    for name in TRUE:
        dist = getattr(ld, name)
        runs = [
            race(partial(dist.fit, x, **held(name)), partial(baseline_fit, name, x))
            for x in COMPLETE
        ]
        ours, theirs = np.array([times for times, _ in runs]).T
        best = reached_best(name, COMPLETE, *zip(*(fits for _, fits in runs), strict=True))
        ratio = theirs.sum() / ours.sum()
        rows.append(
            {"law": name, "ours ms": 1e3 * ours.mean(), "baseline ms": 1e3 * theirs.mean()}
            | {"speed-up": ratio, "least": (theirs / ours).min()}
            | {"ours best": best[0], "baseline best": best[1]}
        )
    show("One .fit, mean over the complete data sets", rows)


def batches() -> None:
    rows = []
    for name, frozen in TRUE.items():
        many, few = (1000, 40) if name in LARGE else (10_000, 200)
        samples = frozen.rvs((many, 100), random_state=0)
        (ours, theirs), (fits, loop) = race(
            partial(ld.fit_many, frozen.dist, samples, progress=False),
            lambda name=name, some=samples[:few]: [baseline_fit(name, x) for x in some],
            rounds=2,
        )
        best = reached_best(name, samples, fits.params, loop)
        ratio = (theirs / few) / (ours / many)
        rows.append(
            {"law": name, "ours us": 1e6 * ours / many, "baseline us": 1e6 * theirs / few}
            | {"speed-up": ratio, "ours best": best[0], "baseline best": best[1]}
        )
    show("fit_many, for each sample of 100", rows)


def penalties() -> None:
    rows = []
    for dist in (
        ld.poisson_half_logistic,
        ld.quasi_lindley,
        ld.nadarajah_haghighi,
        ld.mo_xgamma,
        stats.weibull_min,
        stats.gamma,
    ):
        runs = [
            race(partial(ld.fit, dist, x), partial(ld.fit, dist, x, "penalized"))[0]
            for x in COMPLETE
        ]
        plain, penalized = np.sum(runs, axis=0)
        rows.append({"law": dist.name, "cost": penalized / plain})
    show("A penalized fit, in plain fits", rows)
    rows = []
    for dist in (stats.invgauss, stats.nakagami, stats.exponpow, stats.fatiguelife):
        (seconds,), _ = race(partial(ld.fit, dist, COMPLETE[1], "penalized"), rounds=1)
        rows.append({"law": dist.name, "seconds": seconds})
    show("The first penalized fit of one of scipy's laws, which tabulates its penalty", rows)


def comparison() -> None:
    (seconds,), _ = race(partial(ld.compare, ld.datasets.load("bladder_remission")), rounds=3)
    show(
        "The default comparison of 128 values",
        [{"seconds": seconds}],
    )
