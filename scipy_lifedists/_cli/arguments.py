"""The options of the ``lifedists`` command."""

import argparse
from collections.abc import Sequence
from typing import Any

from .. import datasets
from .._data.reader import OPTIONS
from .._inference.intervals.methods import INTERVALS
from .._objectives.model import METHODS
from .._version import __version__

_ACTIONS = {"values": "append", "switch": "store_true"}


def parse_arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    """The options. As usual with argparse, help and mistakes raise SystemExit."""
    parser = _parser()
    arguments = parser.parse_args(argv)
    if arguments.eta is None:
        arguments.eta = 1.0
    elif arguments.method != "penalized":
        parser.error("--eta is the weight of the penalty, so it needs --method penalized")
    if arguments.interval and arguments.json:
        parser.error("--interval applies to the summary, which --json does not print")
    return arguments


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lifedists",
        usage="%(prog)s FILE [options]",
        description="Fit lifetime distributions to a file, rank them and summarise the best.",
        epilog=f"Bundled data sets: {', '.join(datasets.names())}.",
    )
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        help="text, a list of numbers or a workbook; - for standard input; or a bundled data set",
    )
    add(
        "--dist",
        action="append",
        metavar="NAME",
        help="a candidate, ours or from scipy.stats; repeat it for several "
        "(default: all of ours and five of scipy's)",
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
    add(
        "--interval",
        type=str.lower,
        choices=INTERVALS,
        metavar="NAME",
        help=f"the summary's intervals: {', '.join(INTERVALS)} (default: profile for mle, "
        "otherwise bootstrap; wald for a large file)",
    )
    add("--plot", metavar="OUT.png", help="save plots of the best fit; .pdf and .svg work too")
    add("--json", action="store_true", help="print strict JSON, with any notes on standard error")
    add("--version", action="version", version=f"%(prog)s {__version__}")
    reading = parser.add_argument_group(
        "reading the file",
        "Needed only where the file is ambiguous. COLUMN is a heading, or a number from 1.",
    )
    for option in OPTIONS:
        value: dict[str, Any] = {"metavar": option.placeholder} if option.placeholder else {}
        action = _ACTIONS.get(option.kind, "store")
        reading.add_argument(option.flag, action=action, default=None, help=option.help, **value)
    return parser
