"""What a profile interval costs, in fits of the same law: ``python benchmarks/profiles.py``.

Each default candidate of `compare` is fitted to samples of 100 values from three laws, one of them
censored. Every interval starts from a new fit, so it shares no work with an earlier one.
"""

import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from measure import race, show, verdict

import scipy_lifedists as ld

TARGET = 100
INTERVALS: dict[str, Callable[[Any], Any]] = {
    "a parameter": lambda result: result.conf_int(method="profile"),
    "B10": lambda result: result.predict("ppf", 0.1, method="profile"),
    "mean": lambda result: result.predict("mean", method="profile"),
}


def samples() -> list[Any]:
    rng = np.random.default_rng(0)
    times = 10 * rng.gamma(2.0, size=100)
    censored = ld.LifeData(np.minimum(times, 25.0), times < 25.0)
    return [10 * rng.weibull(1.5, 100), rng.lognormal(2.0, 0.8, 100), censored]


def costs(dist: Any, data: Any) -> list[float]:
    """Seconds for the fit, and then for each of the intervals."""
    (fit,), (result,) = race(partial(ld.fit, dist, data), rounds=3)
    if result.degenerate or result.status == "failed":
        return [np.nan] * (1 + len(INTERVALS))
    seconds = [fit]
    for interval in INTERVALS.values():
        result, began = ld.fit(dist, data), time.perf_counter()
        count = len(interval(result))
        seconds.append((time.perf_counter() - began) / count)
    return seconds


def main() -> None:
    warnings.simplefilter("ignore", ld.FitWarning)
    data, rows = samples(), []
    for name, result in ld.compare(data[0])["result"].sort_index().items():
        seconds = np.array([costs(result.dist, sample) for sample in data])
        ratios = np.nanmax(seconds[:, 1:] / seconds[:, :1], axis=0)
        rows.append(
            {"law": name, "fit, ms": 1e3 * np.nanmedian(seconds[:, 0])}
            | dict(zip(INTERVALS, ratios, strict=True))
            | {"longest, s": np.nanmax(seconds[:, 1:])}
            | {f"{TARGET} fits": verdict(ratios.max() <= TARGET)}
        )
    show("The cost of a profile interval in fits: the worst of three samples", rows)


if __name__ == "__main__":
    main()
