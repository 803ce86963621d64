"""How often the intervals and tests of a Weibull regression err, when no covariate matters."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import scipy_lifedists as ld

SHAPE = 1.5
TRUE = {"shape": SHAPE, "coefficient": 0.0, "B10": stats.weibull_min.ppf(0.1, SHAPE)}
METHODS = {"profile": "profile", "adjusted": "adjusted", "default": None}
# Units, covariates, and how the units are watched.
DESIGNS = (
    (20, 1, "complete"),
    (40, 3, "15 failures"),
    (40, 8, "complete"),
    (32, 15, "complete"),
    (60, 5, "random"),
    (20, 1, "inspections"),
    (40, 4, "inspections"),
    (60, 2, "one inspection"),
)


def watched(lives: np.ndarray, how: str, rng: np.random.Generator) -> ld.LifeData:
    if how == "inspections":
        ages = np.append(np.arange(0.0, 1.6, 0.25), np.inf)
        after = np.searchsorted(ages, lives)
        return ld.LifeData.from_intervals(ages[after - 1], ages[after])
    end = rng.uniform(0.0, 1.6, len(lives))
    if how == "one inspection":
        failed = lives < end
        return ld.LifeData.from_intervals(np.where(failed, 0.0, end), np.where(failed, end, np.inf))
    end = {"complete": np.inf, "15 failures": np.sort(lives)[14], "random": end}[how]
    return ld.LifeData(np.minimum(lives, end), lives <= end)


def errors(n: int, k: int, how: str, rng: np.random.Generator) -> Iterator[dict[str, Any]]:
    """Whether each end of one sample misses, and whether the test of its first term rejects."""
    x = pd.DataFrame(rng.normal(size=(n, k))).add_prefix("x")
    model = ld.regress(stats.weibull_min, watched(rng.weibull(SHAPE, n), how, rng), x)
    if model.degenerate or model.status == "failed":
        return
    for name, method in METHODS.items():
        table = model.conf_int(method=method)
        b10 = model.predict("ppf", 0.1, np.zeros((1, k)), method=method)
        rows = {"shape": table.iloc[0], "coefficient": table.loc["x0"], "B10": b10.iloc[0]}
        warned = any("approximate" in text for text in table.attrs["warnings"])
        yield {"method": name, "warned": warned} | {
            f"{function} {end}": sign * (row[end] - TRUE[function]) > 0
            for function, row in rows.items()
            for end, sign in (("lower", 1), ("upper", -1))
        }


def rejections(n: int, k: int, how: str, rng: np.random.Generator) -> dict[str, bool]:
    """Whether a covariate is significant, and a category that takes the place of three others."""
    x = pd.DataFrame(rng.normal(size=(n, k))).add_prefix("x")
    if k > 3:
        x = x.iloc[:, :-3].assign(lot=np.resize(list("abcd"), n))
    model = ld.regress(stats.weibull_min, watched(rng.weibull(SHAPE, n), how, rng), x)
    if model.degenerate or model.status == "failed":
        return {}
    tests = model.lr_tests().filter(["x0", "lot"], axis=0).filter(like="pvalue")
    return {f"{term} {column}": p < 0.05 for (term, column), p in tests.stack().items()}
