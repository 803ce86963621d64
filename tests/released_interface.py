"""What a program can rely on, as plain values. Public names only.

    python -c "import released_interface; released_interface.write('release_2.json')"

describes whichever scipy_lifedists is on the path, leaving out what that version cannot do.
"""

import contextlib
import functools
import inspect
import io
import json
import re
import runpy
import tempfile
import warnings
from pathlib import Path
from unittest import mock

from scipy import stats

import scipy_lifedists as ld

load = ld.datasets.load


@functools.cache
def fitted(kind):
    if kind == "regression":
        table = load("capacitors")
        return ld.regress(stats.weibull_min, table, table, "temperature + voltage")
    dist, name, method = {
        "plain": (ld.poisson_half_logistic, "carbon_fibre", "mle"),
        "censored": (stats.weibull_min, "generator_fans", "mle"),
        "boundary": (ld.quasi_lindley, "weeks_to_failure", "mle"),
        "penalized": (ld.quasi_lindley, "weeks_to_failure", "penalized"),
        "flagged": (ld.hlmoxg, "generator_fans", "mle"),
    }[kind]
    return ld.fit(dist, load(name), method)


def holders():
    """The objects whose attributes and methods are public."""
    return {
        "ld": lambda: ld,
        "datasets": lambda: ld.datasets,
        "distribution": lambda: ld.quasi_lindley,
        "frozen": lambda: ld.quasi_lindley(1.0),
        "data": lambda: load("generator_fans"),
        "result": lambda: fitted("plain"),
        "regression": lambda: fitted("regression"),
        "many fits": lambda: ld.fit_many(ld.xgamma, [[1, 2, 4]]),
    }


def members(holder):
    """Each public name, with the parameters of those that are functions of this package."""
    inherited = (stats.expon, stats.expon()) if hasattr(holder, "rvs") else ()
    found = {}
    for name in getattr(holder, "__all__", None) or dir(holder):
        if name.startswith("_") or any(hasattr(other, name) for other in inherited):
            continue
        member, found[name] = getattr(holder, name), None
        if inspect.isroutine(member) or member is ld.LifeData:
            parameters = inspect.signature(member).parameters.values()
            found[name] = [[p.name, p.kind.name, repr(p.default)] for p in parameters]
    return found


def tables():
    few = {"n_resamples": 19, "rng": 0}
    rows = {"temperature": [150], "voltage": [100]}
    laws, study = [ld.xgamma, stats.lognorm], (ld.quasi_lindley(1.5), 20)
    kinds = ("plain", "censored", "boundary", "penalized", "flagged", "regression")
    return {f"conf_int, {kind}": lambda k=kind: fitted(k).conf_int() for kind in kinds} | {
        "conf_int, wald": lambda: fitted("plain").conf_int(method="wald", form="published"),
        "conf_int, bootstrap": lambda: fitted("plain").conf_int(method="bootstrap", **few),
        "conf_int, calibrated": lambda: fitted("plain").conf_int(method="calibrated", rng=0),
        "predict": lambda: fitted("censored").predict("ppf", [0.1, 0.5]),
        "predict, mean": lambda: fitted("boundary").predict("mean"),
        "predict, flagged": lambda: fitted("flagged").predict("ppf", 0.9),
        "predict, regression": lambda: fitted("regression").predict("ppf", 0.1, rows),
        "cov": lambda: fitted("plain").cov(),
        "gof": lambda: fitted("plain").gof(**few),
        "gof, censored": lambda: fitted("censored").gof(0),
        "other_optima": lambda: fitted("flagged").other_optima,
        "lr_tests": lambda: fitted("regression").lr_tests(),
        "compare": lambda: ld.compare(load("carbon_fibre"), laws),
        "compare, one fails": lambda: ld.compare([0.0, 1, 2, 5], laws),
        "simulate": lambda: ld.simulate(*study, replicates=9, rng=0),
        "select_eta": lambda: ld.select_eta(*study, [0.5, 1], 9, rng=0).table,
        "fisher_information": lambda: ld.fisher_information(study[0]),
    }


def layout(table):
    kinds = {str(name): dtype.kind for name, dtype in table.dtypes.items()}
    return {"columns": kinds, "index": list(table.index.names), "attrs": sorted(table.attrs)}


FILE = "hours,failed,load,lot\n" + "".join(
    f"{10 + 7 * i % 31 + i},{int(i % 5 > 0)},{i % 4},{'ab'[i % 2]}\n" for i in range(40)
)
COMMANDS = [
    "--help",
    "--version",
    "carbon_fibre --dist xgamma --dist weibull_min --json",
    "weeks_to_failure --dist quasi_lindley --method penalized --eta 2 --json",
    "FILE --time hours --event failed --dist weibull_min --json",
    "FILE --time hours --event failed --dist weibull --group lot --json",
    "FILE --time hours --event failed --dist weibull --covariates load --at load=1 --json",
    "carbon_fibre --dist expon --gof --b-life 1 --reliability-at 2 --bound lower --json",
    "carbon_fibre --dist unheard_of",
    "carbon_fibre --unheard-of",
    "unheard_of.csv",
]


def run(command):
    """The exit status, and the flags or the paths of the JSON keys that are printed."""
    printed = io.StringIO()
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "units.csv")).write_text(FILE)
        words = [str(path) if word == "FILE" else word for word in command.split()]
        with (
            mock.patch("sys.argv", ["lifedists", *words]),
            contextlib.redirect_stdout(printed),
            contextlib.redirect_stderr(io.StringIO()),
        ):
            try:
                runpy.run_module("scipy_lifedists", run_name="__main__")
            except SystemExit as stop:
                status = stop.code
    if "--json" in words and status == 0:
        return {"status": status, "names": sorted(set(key_paths(json.loads(printed.getvalue()))))}
    return {"status": status, "names": sorted(set(re.findall(r"--[a-z-]+\b", printed.getvalue())))}


def key_paths(value, path=""):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}/{key}"
            yield from key_paths(inner, f"{path}/{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from key_paths(inner, path)


def write(path):
    found = {"members": {}, "tables": {}, "commands": {}}
    warnings.simplefilter("ignore")
    for section, describe, probes in (
        ("members", members, holders()),
        ("tables", layout, tables()),
    ):
        for name, make in probes.items():
            with contextlib.suppress(AttributeError, ValueError):
                found[section][name] = describe(make())
    for command in COMMANDS:
        if (outcome := run(command))["status"] == 0 or "unheard" in command:
            found["commands"][command] = outcome
    # A line for each probe.
    sections = (
        f'"{section}": {{\n' + ",\n".join(json.dumps({k: v})[1:-1] for k, v in probes.items()) + "}"
        for section, probes in found.items()
    )
    Path(path).write_text("{" + ",\n".join(sections) + "}\n")
