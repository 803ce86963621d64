"""The censored Weibull regression with its covariance, against lifelines and R's survreg.

Each tool runs in a process of its own and reports its least CPU time, without start-up or reading.
lifelines may be installed for another interpreter: name it in the variable LIFELINES_PYTHON.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

# Rows, columns, rounds, and the speed-up wanted over each tool that has a target.
_CASES = [(200, 3, 30, {"lifelines": 10}), (100_000, 10, 5, {"lifelines": 3, "survreg": 3})]
_SURVREG = """
suppressMessages(library(survival))
given <- commandArgs(TRUE)
table <- read.csv(given[1])
least <- Inf
for (round in seq_len(as.integer(given[2]))) {
  # The clock ticks in milliseconds, so a small fit is timed in tens.
  times <- if (nrow(table) < 1000) 10 else 1
  spent <- system.time(for (i in seq_len(times)) fit <- survreg(Surv(time, event) ~ ., table))
  least <- min(least, sum(spent[1:2]) / times)
}
cat(least, sprintf("%.12g", coef(fit)[2]), sprintf("%.12g", sqrt(vcov(fit)[2, 2])), NA)
"""


def _table(rows: int, columns: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    table = pd.DataFrame({f"x{j}": rng.normal(size=rows) for j in range(columns)})
    life = 100 * rng.weibull(1.5, rows) * np.exp(table @ np.linspace(-0.3, 0.3, columns))
    end = rng.exponential(250, rows)
    return table.assign(time=np.minimum(life, end), event=(life < end).astype(int))


def _ours(table: pd.DataFrame) -> tuple[float, float]:
    from scipy import stats

    import scipy_lifedists as ld

    data, formula = ld.LifeData(table["time"], table["event"]), " + ".join(table.columns[:-2])
    model = ld.regress(stats.weibull_min, data, table, formula)
    return model.coef["x0"], np.sqrt(model.cov().loc["x0", "x0"])


def _lifelines(table: pd.DataFrame) -> tuple[float, float]:
    import lifelines

    fitter = lifelines.WeibullAFTFitter().fit(table, "time", "event")
    return fitter.params_["lambda_", "x0"], fitter.standard_errors_["lambda_", "x0"]


def _time(fit: Callable[[pd.DataFrame], tuple[float, float]], shape: list[int]) -> None:
    """Print the time, the first coefficient, its standard error, and the peak memory in MB."""
    import resource

    table, least = _table(*shape[:2]), np.inf
    for _ in range(shape[2]):
        start = time.process_time()
        answer = fit(table)
        least = min(least, time.process_time() - start)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(least, *answer, peak / (1e6 if sys.platform == "darwin" else 1e3))


def _run(tool: str, *shape: int) -> list[float] | None:
    """What `_time` prints for a tool, or None if it is not installed."""
    python = os.environ.get("LIFELINES_PYTHON", sys.executable)
    command = [sys.executable if tool == "ours" else python, __file__, tool, *map(str, shape)]
    with tempfile.TemporaryDirectory() as folder:
        if tool == "survreg":
            if not shutil.which("Rscript"):
                return None
            script, data = Path(folder, "survreg.R"), Path(folder, "table.csv")
            script.write_text(_SURVREG)
            _table(*shape[:2]).to_csv(data, index=False)
            command = ["Rscript", str(script), str(data), str(shape[2])]
        done = subprocess.run(command, capture_output=True, text=True, check=tool == "ours")
    words = done.stdout.replace("NA", "nan").split()
    return None if done.returncode else [float(word) for word in words]


def regression() -> None:
    from measure import show, verdict

    rows = []
    for *shape, targets in _CASES:
        ours = _run("ours", *shape)
        assert ours is not None
        for tool in ("lifelines", "survreg"):
            if (theirs := _run(tool, *shape)) is None:
                print(f"\n{tool} is not installed")
                continue
            ratio, target = theirs[0] / ours[0], targets.get(tool)
            rows.append(
                {"rows": shape[0], "columns": shape[1], "tool": tool, "ours ms": 1e3 * ours[0]}
                | {"theirs ms": 1e3 * theirs[0], "speed-up": ratio}
                | {"target": f"{target}: {verdict(ratio >= target)}" if target else ""}
                | {"difference": np.abs(np.divide(theirs[1:3], ours[1:3]) - 1).max()}
            )
    show("Weibull regression; the difference is relative, in a coefficient and its error", rows)
    large = _run("ours", 1_000_000, 10, 2)
    assert large is not None
    row: dict[str, Any] = {"seconds": large[0], "times our 100,000 rows": large[0] / ours[0]}
    if others := [r["theirs ms"] / 1e3 for r in rows if r["rows"] == shape[0]]:
        # Ten times what the target allows for 100,000 rows.
        allowed = 10 * min(others) / 3
        row["target"] = f"{allowed:.2g} s: {verdict(large[0] <= allowed)}"
    show("A million rows", [row | {"peak MB": large[3], "under 1000": verdict(large[3] < 1000)}])


if __name__ == "__main__":
    if len(sys.argv) > 1:
        _time(_ours if sys.argv[1] == "ours" else _lifelines, [*map(int, sys.argv[2:])])
    else:
        for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
            os.environ[variable] = "1"
        regression()
