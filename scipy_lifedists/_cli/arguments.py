"""The options of the ``lifedists`` command."""

import argparse
import math
import sys
from collections.abc import Sequence
from typing import Any

from .. import datasets
from .._data.reader import OPTIONS
from .._inference.intervals.methods import INTERVALS
from .._objectives.model import METHODS
from .._version import __version__

# The flags that each release added. Scripts may abbreviate them, so an abbreviation that was clear
# in a release keeps its meaning.
_FIRST_FLAGS = (
    *("--help", "--dist", "--method", "--eta", "--interval", "--plot", "--json", "--version"),
    *("--time", "--event", "--entry", "--count", "--decimal", "--failure", "--sheet", "--encoding"),
)
_SECOND_FLAGS = (
    *("--group", "--covariates", "--b-life", "--reliability-at", "--restricted-mean", "--at"),
    *("--level", "--bound", "--gof", "--lower", "--upper", "--start", "--end", "--censored-count"),
    *("--at-risk", "--censored-times", "--until", "--date-order", "--drop-incomplete"),
    "--keep-last-row",
)
_EXAMPLES = """examples:
  lifedists generator_fans --dist weibull --plot fans.png
  lifedists test.csv --dist weibull --level 90 --bound lower --interval calibrated
  lifedists test.csv --dist lognormal --group supplier --b-life 1 --reliability-at 5000
  lifedists capacitors --covariates "temperature + voltage" --at temperature=150,voltage=150
"""


def parse_arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    """The options. As usual with argparse, help and mistakes raise SystemExit."""
    parser, words = _parser(), list(sys.argv[1:] if argv is None else argv)
    end = words.index("--") if "--" in words else len(words)
    arguments = parser.parse_args([*map(_spelled_out, words[:end]), *words[end:]])
    if arguments.eta is None:
        arguments.eta = 1.0
    elif arguments.method != "penalized":
        parser.error("--eta is the weight of the penalty, so it needs --method penalized")
    if arguments.fix and not arguments.dist:
        parser.error("--fix holds a parameter of a law, so it needs --dist")
    fixed = dict(arguments.fix)
    if len(fixed) < len(set(arguments.fix)):
        parser.error("--fix gives one parameter two values")
    arguments.fix = fixed
    if arguments.causes and (fixed or arguments.covariates or arguments.method != "mle"):
        parser.error("--causes cannot go with --fix, --covariates, or a --method other than mle")
    _check_regression(parser, arguments)
    return arguments


def _check_regression(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> None:
    if arguments.covariates is None:
        if arguments.at:
            parser.error("--at gives values of covariates, so it needs --covariates")
        if arguments.model != "aft" or arguments.weights or arguments.cluster:
            parser.error("--model, --weights and --cluster need --covariates; for none, give 1")
    elif arguments.group is not None or arguments.gof or arguments.method != "mle":
        parser.error("--covariates cannot go with --group, --gof, or a --method other than mle")
    elif not arguments.at and (
        arguments.b_life or arguments.reliability_at or arguments.restricted_mean
    ):
        parser.error("with --covariates a prediction needs their values: add --at NAME=VALUE,...")


def _spelled_out(word: str) -> str:
    start, equals, value = word.partition("=")
    for released in (_FIRST_FLAGS, _FIRST_FLAGS + _SECOND_FLAGS):
        if len(flags := [flag for flag in released if flag.startswith(start)]) == 1:
            return flags[0] + equals + value
    return word


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lifedists",
        usage="%(prog)s FILE [options]",
        description="Fit lifetime distributions to a file, rank them and summarise the best.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        help="CSV, TSV, a list of numbers or a spreadsheet; - for standard input; or a bundled "
        f"data set: {', '.join(datasets.names())}",
    )
    add("--plot", metavar="OUT.png", help="save plots of the best fit; .pdf and .svg work too")
    add("--json", action="store_true", help="print strict JSON, with any notes on standard error")
    add("--version", action="version", version=f"%(prog)s {__version__}")
    _add_fitting(parser.add_argument_group("what to fit").add_argument)
    _add_questions(
        parser.add_argument_group(
            "what to report", "The B10 life, the median and the mean are always given."
        ).add_argument
    )
    reading = parser.add_argument_group(
        "reading the file",
        "Needed only where the file is ambiguous. COLUMN is a heading, or a number from 1.",
    )
    for option in OPTIONS:
        how: dict[str, Any] = {"metavar": option.placeholder}
        if option.kind == "switch":
            how = {"action": "store_true", "default": None}
        elif option.kind == "values":
            how["action"] = "append"
        reading.add_argument(option.flag, help=option.help, **how)
    return parser


def _add_fitting(add: Any) -> None:
    add(
        "--dist",
        action="append",
        metavar="NAME",
        help="a candidate: weibull, lognormal, exponential, loglogistic, one of ours or any from "
        "scipy.stats; or one made of these, as competing:weibull,weibull, "
        "mixture:weibull,lognormal or cure:weibull. Repeat it for several (default: all of ours "
        "and the usual ones of scipy)",
    )
    add(
        "--fix",
        action="append",
        default=[],
        type=_held,
        metavar="NAME=VALUE",
        help="hold a parameter of --dist, as c=2 for the Weibull's shape; repeatable",
    )
    add(
        "--method",
        default="mle",
        type=str.lower,
        choices=METHODS,
        metavar="NAME",
        help=f"the estimator: {', '.join(METHODS)} (default: mle)",
    )
    add("--eta", type=float, help="the weight of the penalty for --method penalized (default: 1)")
    add("--causes", metavar="COLUMN", help="each failure's cause, blank for a survivor: fit each")
    add("--group", metavar="COLUMN", help="one fit for each value of this column")
    add(
        "--covariates",
        metavar="FORMULA",
        help='columns that stretch or shorten life, as in "I(1/(temperature + 273.15)) + C(maker)"',
    )
    add(
        "--model",
        default="aft",
        type=str.lower,
        choices=("aft", "ph"),
        metavar="aft|ph",
        help="whether covariates stretch time (the default), or multiply the hazard",
    )
    add("--weights", metavar="COLUMN", help="sampling weights; for repeated rows use --count")
    add("--cluster", metavar="COLUMN", help="a label that dependent units share, as a patient's")


def _add_questions(add: Any) -> None:
    for flag, kind, placeholder, meaning in [
        ("--b-life", _percentage, "PERCENT", "the age by which this percentage of units fail"),
        ("--reliability-at", _age, "AGE", "the share of units that outlast this age"),
        ("--restricted-mean", _duration, "AGE", "the mean life, counted up to this age"),
    ]:
        meaning += "; repeatable"
        add(flag, action="append", default=[], type=kind, metavar=placeholder, help=meaning)
    add(
        "--at",
        action="append",
        default=[],
        metavar="NAME=VALUE,...",
        help="with --covariates: the values at which to predict; repeatable",
    )
    add("--level", type=_level, default=0.95, help="the confidence, as 90 or 0.9 (default: 95)")
    add(
        "--bound",
        type=str.lower,
        choices=("lower", "upper"),
        metavar="lower|upper",
        help="one-sided bounds in place of intervals",
    )
    add(
        "--interval",
        type=str.lower,
        choices=INTERVALS,
        metavar="NAME",
        help=f"{', '.join(INTERVALS)} (default: profile for mle and likelihood for penalized, "
        "or adjusted if the sample is too small for those; otherwise bootstrap; wald for a large "
        "file)",
    )
    add("--gof", action="store_true", help="test the goodness of fit")


def _number(text: str, low: float, high: float, wanted: str) -> float:
    try:
        if low < float(text) < high:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"needs {wanted}; got {text!r}")


def _held(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"needs NAME=VALUE, such as c=2; got {text!r}") from None


def _age(text: str) -> float:
    return _number(text, -math.inf, math.inf, "one number, such as 5000 or 2.5")


def _duration(text: str) -> float:
    return _number(text, 0, math.inf, "one positive number, such as 5000 or 2.5")


def _percentage(text: str) -> float:
    number = text.lower().removeprefix("b").removesuffix("%")
    return _number(number, 0, 100, "one percentage between 0 and 100, such as 10 for B10")


def _level(text: str) -> float:
    wanted = "a confidence level such as 90 or 0.9"
    level = _number(text.removesuffix("%"), 0, 100, wanted)
    if level < 1 and not text.endswith("%"):
        return level
    # Someone who types 5 means the risk, and 1 could be certainty.
    return _number(text.removesuffix("%"), math.nextafter(50, 0), 100, wanted) / 100
