"""The ``lifedists`` command: from a file to a ranking, a summary and a picture."""

from __future__ import annotations

import io
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from .. import datasets
from .._data.lifedata import as_life_data
from .._data.reader import OPTIONS, Reading, read_file
from .._results.compare import compare, find_distribution
from . import text_report
from .arguments import parse_arguments
from .json_report import as_json
from .picture import check_destination, save_picture

if TYPE_CHECKING:
    import pandas as pd

# Any bootstrap uses this seed, so that a command always prints the same.
_SEED = 0
# The last two are what a shell reports for SIGINT and SIGPIPE.
_REFUSED, _INTERRUPTED, _PIPE_CLOSED = 2, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A heading from the file may hold letters that the terminal lacks.
            stream.reconfigure(errors="backslashreplace")
    try:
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
        print(f"lifedists: error: {text_report.in_command_terms(reason)}", file=sys.stderr)
        return _REFUSED
    return 0


def _run(arguments: Namespace) -> None:
    def tell(text: str) -> None:
        print(text, file=sys.stderr if arguments.json else sys.stdout, flush=True)

    dists = arguments.dist and list(dict.fromkeys(map(find_distribution, arguments.dist)))
    if arguments.plot is not None:
        check_destination(arguments.plot)
    reading, account = _read(arguments)
    tell("\n".join([account, *reading.notes]))
    for doubt in reading.warnings:
        print(f"lifedists: warning: {doubt}", file=sys.stderr, flush=True)
    table = compare(reading.data, dists, arguments.method, eta=arguments.eta)
    best = _best(table)
    if not arguments.json:
        tell(f"\n{text_report.ranking(table)}")
    if warning := text_report.degeneracy_warning(table, best):
        tell(f"\n{warning}")
    if not arguments.json:
        tell(f"\n{text_report.summary(table['result'][best], arguments.interval, _SEED)}")
    if arguments.plot is not None:
        save_picture(arguments.plot, table, best, _SEED)
        tell(f"\nSaved the plots to {arguments.plot}")
    if arguments.json:
        print(as_json(table, best, arguments.file, reading), flush=True)


def _read(arguments: Namespace) -> tuple[Reading, str]:
    """The data, and a sentence about them. A file wins over a data set of the same name."""
    source = arguments.file
    options = {option.name: getattr(arguments, option.name) for option in OPTIONS}
    if source not in datasets.names() or os.path.isfile(source):
        # openpyxl warns of styles and extensions that it drops; none of them touches the values.
        warnings.filterwarnings("ignore", module="openpyxl")
        reading = read_file(source, **options)
        return reading, reading.describe()
    if given := [option.flag for option in OPTIONS if options[option.name] is not None]:
        raise ValueError(f"{given[0]} applies to a file, and {source} is a bundled data set")
    data = as_life_data(datasets.load(source))
    account = f"Bundled data set: {datasets.info(source).description} ({data._describe()})."
    return Reading(data, {}, ()), account


def _best(table: pd.DataFrame) -> str:
    """The first candidate that is an estimate; failing that, the first that is degenerate."""
    fitted = table["result"][table["status"] != "failed"]
    if fitted.empty:
        raise ValueError(f"{table.index[0]} could not be fitted: {table['message'].iloc[0]}")
    return str(min(fitted.index, key=lambda name: text_report.is_degenerate(fitted[name])))


def _release_output() -> None:
    """Discard output that cannot be written, lest Python complain of it while exiting."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), stream.fileno())
