"""Time and memory at ten times the rows and ten times the replicates."""

import subprocess
import sys

from measure import show

# Each size runs in a process of its own, so that the peak memory is its own.
_SCRIPT = """
import resource, time, warnings
import pandas, scipy_lifedists as ld
warnings.simplefilter("ignore", ld.FitWarning)
size = {size}
{setup}
start = time.perf_counter()
{work}
seconds = time.perf_counter() - start
try:
    # Linux's getrusage would include the parent's peak.
    peak = int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1e3
except OSError:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
print(seconds, peak)
"""
_DRAW = "x = ld.{0}({1}).rvs(size, random_state=0)"
_WORK = {
    "fit, Poisson half logistic": (
        100_000,
        _DRAW.format("poisson_half_logistic", 5),
        "ld.fit(ld.poisson_half_logistic, x)",
    ),
    "fit, new log Weibull, censored": (
        100_000,
        _DRAW.format("new_log_weibull", "1.7, 1.4, 1.5"),
        "ld.fit(ld.new_log_weibull, ld.LifeData(x.clip(0, 1.5), x < 1.5))",
    ),
    "read, times and events": (
        100_000,
        "import io; text = b'hours,status\\n' + b''.join("
        "b'%.3f,%d\\n' % (row**0.7, row % 2) for row in range(size))",
        "ld.read(io.BytesIO(text))",
    ),
    "simulate, samples of 300": (
        10_000,
        "",
        "ld.simulate(ld.poisson_half_logistic(5), 300, replicates=size, rng=0)",
    ),
}


def _run(size: int, setup: str, work: str) -> tuple[float, float]:
    script = _SCRIPT.format(size=size, setup=setup, work=work)
    seconds, megabytes = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    return float(seconds), float(megabytes)


def growth() -> None:
    rows = []
    for label, (size, setup, work) in _WORK.items():
        (small, _), (large, peak) = _run(size, setup, work), _run(10 * size, setup, work)
        rows.append(
            {"work": label, "size": 10 * size, "seconds": large, "times a tenth": large / small}
            | {"peak MB": peak}
        )
    show("Growth", rows)
