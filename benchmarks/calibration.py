"""Whether intervals and tests keep their level: ``python benchmarks/calibration.py [name ...]``.

``--effort 10`` draws ten times as many samples, and ``--cells FILE`` saves every cell as CSV.
"""

import argparse
import time
import warnings
from collections.abc import Iterator
from importlib.util import find_spec
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from measure import show
from regression_errors import DESIGNS, errors, rejections
from scipy import optimize, stats
from tail_errors import Effort, tail_errors

import scipy_lifedists as ld

WEIBULL = stats.weibull_min(1.5)
LAWS = (
    WEIBULL,
    stats.lognorm(1.0),
    ld.inverted_modified_lindley(2.0),
    ld.poisson_half_logistic(5.0),
    ld.nadarajah_haghighi(0.6),
    ld.quasi_lindley(1.0),
)
LARGER_LAWS = (ld.hlmoxg(2.0, 0.7, 1.5), ld.new_log_weibull(1.5, 1.5, 1.5))
# The expected failures under censoring, by sample size.
FAILURES = {10: 4, 20: 10, 50: 4}
KINDS = ("complete", "type1", "type2", "random")
GOAL = (0.015, 0.035)


def censoring(frozen: Any, n: int, kind: str) -> Any:
    """The design of this kind that gives the expected failures."""
    share, grid = FAILURES[n] / n, (np.arange(400) + 0.5) / 400
    if kind == "random":
        last = optimize.brentq(lambda end: frozen.cdf(end * grid).mean() - share, 1e-6, 1e3)
        return kind, stats.uniform(0, last)
    return {"type1": (kind, float(frozen.ppf(share))), "type2": (kind, FAILURES[n])}.get(kind)


def _cells(cases: Any, effort: Effort) -> Iterator[dict[str, Any]]:
    for seed, (frozen, n, kind) in enumerate(cases):
        design, rng = censoring(frozen, n, kind), np.random.default_rng(seed)
        with np.errstate(all="ignore"):
            for row in tail_errors(frozen, n, design, effort, rng):
                yield {"law": frozen.dist.name, "n": n, "censoring": kind} | row


def tails(options: Any) -> None:
    effort = Effort(int(2000 * options.effort), int(40 * options.effort))
    cells = pd.DataFrame(_cells(product(LAWS, FAILURES, KINDS), effort))
    if options.cells:
        cells.to_csv(options.cells, index=False)
    for by in ("law", "censoring", "n"):
        rows = [{by: name} | _spread(group) for name, group in cells.groupby(by, sort=False)]
        show(f"Misses in one tail of a 95% interval, by {by}; {effort}", rows)
    show("All tails", [_spread(cells) | {"median error": cells["error"].median()}])
    outside = cells[~cells["calibrated"].between(*GOAL)]
    show(f"Calibrated tails outside {GOAL}", outside.to_dict("records"))


def _spread(cells: pd.DataFrame) -> dict[str, Any]:
    figures: dict[str, Any] = {"tails": len(cells)}
    for method in ("wald", "profile", "adjusted", "default", "calibrated"):
        figures[method] = f"{cells[method].min():.3f} to {cells[method].max():.3f}"
        figures[f"{method} in goal"] = cells[method].between(*GOAL).sum()
    worst = {f"worst {name}": cells[name].max() for name in cells.filter(like="unwarned")}
    return figures | worst | {"calibrated mean": cells["calibrated"].mean()}


def regressions(options: Any) -> None:
    count, tails, tests = int(500 * options.effort), [], []
    for seed, (n, k, how) in enumerate(DESIGNS):
        rng, design = np.random.default_rng(seed), {"n": n, "covariates": k, "design": how}
        misses = pd.DataFrame([row for _ in range(count) for row in errors(n, k, how, rng)])
        shares = misses.groupby("method", sort=False).mean().reset_index()
        tails += [design | row for row in shares.to_dict("records")]
        rejected = pd.DataFrame([rejections(n, k, how, rng) for _ in range(count)])
        tests.append(design | rejected.astype(float).mean().to_dict())
    show(f"Misses in one tail of a Weibull regression's 95% intervals; {count} samples", tails)
    show(f"Terms without effect that are significant at 5%; {count} samples", tests)


def larger(options: Any) -> None:
    effort = Effort(int(400 * options.effort), int(12 * options.effort))
    show(f"The larger laws; {effort}", list(_cells(product(LARGER_LAWS, [50], KINDS[:1]), effort)))


def methods(options: Any) -> None:
    """Whole intervals, through `simulate`."""
    cases = {
        "regular, n 100": (ld.poisson_half_logistic(5.0), 100, "mle", None),
        "Weibull, 4 failures of 124": (WEIBULL, 124, "mle", ("type2", 4)),
        "flat ridge: quasi Lindley 3, n 50": (ld.quasi_lindley(3.0), 50, "mle", None),
        "penalized quasi Lindley 1.6, n 50": (ld.quasi_lindley(1.6), 50, "penalized", None),
        "penalized Nadarajah-Haghighi 0.6, n 20": (
            ld.nadarajah_haghighi(0.6),
            20,
            "penalized",
            None,
        ),
    }
    rows, count = [], int(400 * options.effort)
    for label, (frozen, n, method, design) in cases.items():
        row = {"case": label}
        for interval in ("wald", "log-wald", "likelihood", "bootstrap", "bootstrap-basic"):
            study = ld.simulate(
                frozen, n, method, count, interval=interval, censoring=design, rng=0
            )
            row[interval] = " ".join(f"{share:.2f}" for share in study["coverage"])
        rows.append(row)
    show(f"Coverage of 95% intervals for the shape and the scale; {count} samples", rows)


def gof(options: Any) -> None:
    rng, rows, count = np.random.default_rng(0), [], int(500 * options.effort)
    frozen = ld.quasi_lindley(1.6)
    for method in ("mle", "penalized", "ls", "wls", "cvm", "ad", "mps"):
        fits = (ld.fit(frozen.dist, x, method) for x in frozen.rvs((count, 50), rng))
        pvalues = pd.concat([fit.gof(19, rng)["pvalue"].dropna() for fit in fits], axis=1)
        rows.append({"estimator": method} | (pvalues <= 0.05).mean(axis=1).to_dict())
    show(f"Share of true quasi Lindley laws rejected at 5%; n 50, {count} samples", rows)


def surpyval(options: Any) -> None:
    """Its pivotal bounds for the Weibull's B10 life, which are exact only without time limits."""
    if not find_spec("surpyval"):
        print("\nsurpyval is not installed")
        return
    from surpyval import Weibull

    rng, rows, count = np.random.default_rng(0), [], int(600 * options.effort)
    for n, kind in product((10, 50), KINDS):
        design, found = censoring(WEIBULL, n, kind), []
        for life in WEIBULL.rvs((count, n), rng):
            end = design[1] if design else np.inf
            if kind in ("type2", "random"):
                end = np.sort(life)[end - 1] if kind == "type2" else end.rvs(n, rng)
            # A line on probability paper needs two points.
            if np.count_nonzero(life <= end) > 1:
                fit = Weibull.fit(np.minimum(life, end), c=(life > end).astype(int), how="MPP")
                found.append(fit.quantile_cb(0.1, method="pivotal", n_sim=199, random_state=rng))
        lower, upper = np.transpose(found) - WEIBULL.ppf(0.1)
        shares = {"lower": np.mean(lower > 0), "upper": np.mean(upper < 0)}
        rows.append({"n": n, "censoring": kind, "estimates": len(found) / count} | shares)
    show(f"Misses of surpyval's pivotal 95% interval for B10; {count} samples", rows)


def speed(options: Any) -> None:
    rows = []
    for frozen in LAWS:
        result = ld.fit(frozen.dist, frozen.rvs(20, random_state=0))
        start = time.process_time()
        result.conf_int(method="calibrated", rng=0)
        rows.append({"law": frozen.dist.name, "seconds": time.process_time() - start})
    show("Processor time of calibrated conf_int; n 20, 999 resamples", rows)


if __name__ == "__main__":
    every = (tails, regressions, larger, methods, gof, surpyval, speed)
    studies = {study.__name__: study for study in every}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(studies)}")
    parser.add_argument("--effort", type=float, default=1.0)
    parser.add_argument("--cells")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(studies):
        parser.error(f"no study is named {', '.join(unknown)}")
    warnings.simplefilter("ignore", ld.FitWarning)
    for name in arguments.names or studies:
        studies[name](arguments)
