"""The ``lifedists`` command: from a file to a ranking, a summary and a picture."""

import io
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from .. import datasets
from .._data.lifedata import LifeData, as_life_data
from .._data.reader import OPTIONS, Reading, read_file
from .._results.compare import find_distribution
from .._wording import for_the_command
from . import json_report, picture, text_report
from .advice import in_command_terms, paragraph
from .analysis import Analysis
from .arguments import parse_arguments
from .groups import group_rows
from .regression import RegressionAnalysis, columns_of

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
    dists = arguments.dist and list(dict.fromkeys(map(find_distribution, arguments.dist)))
    if arguments.plot is not None:
        picture.check_destination(arguments.plot, arguments.file)
    reading, account = _read(arguments)
    _tell(arguments, "\n".join([account, *reading.notes]))
    for doubt in reading.warnings:
        _complain("warning", doubt)
    if arguments.covariates is not None:
        findings = _fit_regression(reading, dists, arguments)
    elif arguments.group is None:
        findings = _fit_all(reading.data, dists, arguments)
    else:
        findings = _fit_groups(reading, dists, arguments)
    if arguments.plot is not None:
        _tell(arguments, f"\nSaved the plots to {arguments.plot}")
    if arguments.json:
        print(json_report.document(arguments, reading, findings), flush=True)


def _fit_all(data: LifeData, dists: Any, arguments: Namespace) -> dict[str, Any]:
    analysis = _analyse(data, dists, arguments)
    if arguments.plot is not None:
        picture.save_fit(arguments.plot, analysis, arguments.level)
    return json_report.findings(analysis)


def _fit_regression(reading: Reading, dists: Any, arguments: Namespace) -> dict[str, Any]:
    analysis = RegressionAnalysis(reading, dists, arguments)
    _show(analysis, analysis.sections())
    if arguments.plot is not None:
        picture.save_regression(arguments.plot, analysis, arguments.level)
    return analysis.findings()


def _fit_groups(reading: Reading, dists: Any, arguments: Namespace) -> dict[str, Any]:
    """A group that cannot be fitted says why, and the others go on."""
    assert reading.kept is not None
    column, groups = str(reading.kept.columns[0]), group_rows(reading.kept.iloc[:, 0])
    if len(groups) == reading.data.n > 1:
        raise ValueError(f"--group: every unit has its own {column!r}, so there are no groups")
    if arguments.plot is not None and len(groups) > picture.MOST_GROUPS:
        raise ValueError(
            f"--plot draws up to {picture.MOST_GROUPS} groups, and {column!r} has {len(groups)}"
        )
    outcomes: dict[str, Analysis | str] = {}
    for name, rows in groups.items():
        _tell(arguments, f"\n== {column} = {name} ==")
        try:
            outcomes[name] = _analyse(reading.data._take(rows), dists, arguments)
        except ValueError as reason:
            outcomes[name] = str(reason)
            _complain("warning", f"no answers for {column} = {name}: {reason}")
    fitted = {name: outcome for name, outcome in outcomes.items() if isinstance(outcome, Analysis)}
    if not fitted:
        raise ValueError(f"no group of {column!r} has answers")
    if not arguments.json:
        tables = text_report.groups_side_by_side(column, outcomes)
        _tell(arguments, "\n\n".join([f"\n== By {column} ==", *tables]))
    if arguments.plot is not None:
        picture.save_groups(arguments.plot, column, fitted, arguments.level)
    return {"group": column, "groups": [json_report.group(*pair) for pair in outcomes.items()]}


def _analyse(data: LifeData, dists: Any, arguments: Namespace) -> Analysis:
    analysis = Analysis(data, dists, arguments)
    _show(analysis, text_report.sections(analysis))
    return analysis


def _show(analysis: Analysis, sections: Iterable[str]) -> None:
    """Print the text; or only the notes, if the figures are to follow as JSON."""
    arguments = analysis.arguments
    if arguments.json:
        _tell(arguments, "\n".join(map(paragraph, analysis.notes)))
    else:
        for section in sections:
            _tell(arguments, f"\n{section}")


def _read(arguments: Namespace) -> tuple[Reading, str]:
    """The data, and a sentence about them. A file wins over a data set of the same name."""
    source = arguments.file
    keep: Any = [] if arguments.group is None else [arguments.group]
    if arguments.covariates is not None:
        keep = partial(columns_of, arguments.covariates)
    options = {option.name: getattr(arguments, option.name) for option in OPTIONS}
    if source not in datasets.names() or os.path.isfile(source):
        reading = read_file(source, keep=keep, **options)
        return reading, reading.describe()
    given = [option.flag for option in OPTIONS if options[option.name] is not None]
    loaded: Any = datasets.load(source)
    data, about = as_life_data(loaded), datasets.info(source)
    headings = list(getattr(loaded, "columns", ()))[2:]
    if given or (keep and not headings):
        flag = given[0] if given else "--group" if arguments.group else "--covariates"
        raise ValueError(f"{flag} applies to a file, and {source} is a bundled data set")
    names = keep(list(loaded.columns)) if callable(keep) else keep
    if unknown := [name for name in names if name not in headings]:
        raise ValueError(f"{source} has no covariate {unknown[0]!r}; it has {', '.join(headings)}")
    unused = f"Its columns {' and '.join(headings)} are not used; see --covariates and --group."
    notes, kept = (unused,) if headings and not names else (), loaded[names] if names else None
    # Where the source gives no unit, a sentence stands in its place.
    data._time_label = None if " " in about.units else about.units
    unit = f", in {about.units}" if data._time_label else ""
    account = f"Bundled data set: {about.description}{unit} ({data._describe()})."
    return Reading(data, {}, notes, kept=kept), account


def _tell(arguments: Namespace, text: str) -> None:
    print(text, file=sys.stderr if arguments.json else sys.stdout, flush=True)


def _complain(kind: str, text: str) -> None:
    print(f"lifedists: {kind}: {in_command_terms(text)}", file=sys.stderr, flush=True)


def _release_output() -> None:
    """Discard output that cannot be written, lest Python complain of it while exiting."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())
