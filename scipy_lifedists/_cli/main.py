"""The ``lifedists`` command: from a file to a ranking, a summary and a picture."""

from __future__ import annotations

import io
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from .._distributions.by_name import as_distribution
from .._plots.lettering import one_note_on_letters
from .._wording import for_the_command
from . import json_report, picture, text_report
from .analysis import Analysis
from .arguments import parse_arguments
from .groups import difference, group_rows
from .sample import Sample, read

if TYPE_CHECKING:
    import pandas as pd

# The last two are what a shell reports for SIGINT and SIGPIPE.
_REFUSED, _INTERRUPTED, _PIPE_CLOSED = 2, 130, 141


def run_as_program() -> int:
    """`main`, in a process of its own: a library's warning is then a line like any other."""
    warnings.showwarning = lambda message, *_: _complain("warning", str(message))
    # openpyxl warns of styles and extensions that it drops; none of them touches the values.
    warnings.filterwarnings("ignore", module="openpyxl")
    return main()


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A heading from the file may hold letters that the terminal lacks.
            stream.reconfigure(errors="backslashreplace")
    try:
        with for_the_command():
            _run(parse_arguments(argv))
    except SystemExit as stop:
        _release_output()
        return int(stop.code or 0)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        _release_output()
        return _PIPE_CLOSED
    except (ValueError, ImportError, OSError, MemoryError) as error:
        _release_output()
        reason = "there is not enough memory" if isinstance(error, MemoryError) else str(error)
        _complain("error", reason)
        return _REFUSED
    return 0


def _run(arguments: Namespace) -> None:
    # Each candidate once, by whichever of its names.
    dists = arguments.dist and [*{d.name: d for d in map(as_distribution, arguments.dist)}.values()]
    if arguments.plot is not None:
        picture.check_destination(arguments.plot, arguments.file)
    reading, account = read(arguments)
    _tell(arguments, "\n".join([account, *reading.notes]))
    for doubt in reading.warnings:
        _complain("warning", doubt)
    sample = Sample.of(reading, arguments)
    with one_note_on_letters(partial(_complain, "warning")):
        if arguments.group is None:
            findings = _fit_all(sample, dists)
        else:
            assert reading.kept is not None
            findings = _fit_groups(sample, dists, reading.kept.iloc[:, 0])
    if arguments.plot is not None:
        _tell(arguments, f"\nSaved the plots to {arguments.plot}")
    if arguments.json:
        print(json_report.document(arguments, reading, findings), flush=True)


def _fit_all(sample: Sample, dists: Any) -> dict[str, Any]:
    analysis = _analyse(sample, dists)
    if sample.arguments.plot is not None:
        (picture.save_fit if sample.regressors is None else picture.save_regression)(analysis)
    return json_report.findings(analysis) if sample.arguments.json else {}


def _fit_groups(sample: Sample, dists: Any, column: pd.Series) -> dict[str, Any]:
    """A group that cannot be fitted says why, and the others go on."""
    arguments, heading = sample.arguments, str(column.name)
    groups = group_rows(column, sample.data.n)
    if arguments.plot is not None and len(groups) > picture.MOST_GROUPS:
        raise ValueError(
            f"--plot draws up to {picture.MOST_GROUPS} groups, and {heading!r} has {len(groups)}"
        )
    outcomes: dict[str, Analysis | str] = {}
    for name, rows in groups.items():
        _tell(arguments, f"\n== {heading} = {name} ==")
        try:
            outcomes[name] = _analyse(sample.take(rows), dists)
        except ValueError as reason:
            outcomes[name] = str(reason)
            _complain("warning", f"no answers for {heading} = {name}: {reason}")
    fitted = {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, Analysis)}
    if not fitted:
        raise ValueError(f"no group of {heading!r} has answers")
    tests = difference(sample, column, fitted)
    if not arguments.json:
        tables = text_report.groups_side_by_side(heading, outcomes, tests)
        _tell(arguments, "\n\n".join([f"\n== By {heading} ==", *tables]))
    if arguments.plot is not None:
        picture.save_groups(sample, heading, fitted)
    return json_report.groups(heading, outcomes, tests) if arguments.json else {}


def _analyse(sample: Sample, dists: Any) -> Analysis:
    """Print the text; or only the notes, if the figures are to follow as JSON."""
    analysis, arguments = Analysis(sample, dists), sample.arguments
    if arguments.json:
        _tell(arguments, "\n".join(map(text_report.paragraph, analysis.best.notes)))
    else:
        for section in text_report.sections(analysis):
            _tell(arguments, f"\n{section}")
    return analysis


def _tell(arguments: Namespace, text: str) -> None:
    print(text, file=sys.stderr if arguments.json else sys.stdout, flush=True)


def _complain(kind: str, text: str) -> None:
    print(f"lifedists: {kind}: {text}", file=sys.stderr, flush=True)


def _release_output() -> None:
    """Discard output that cannot be written, lest Python complain of it while exiting."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())
