"""From a file to `LifeData`, with an account of how it was read."""

from pathlib import Path
from typing import BinaryIO, NamedTuple

from ..lifedata import LifeData
from .cells import Column, plural
from .columns import ROLES, choose_columns
from .decoding import decode
from .delimiters import find_delimiter
from .events import parse_events
from .limits import check_cells
from .lists import is_list, read_list
from .numerals import as_mark, find_mark, parse_numbers
from .source import read_bytes
from .splitting import declared_delimiter, first_lines, split_rows
from .table import cut_columns
from .workbook import is_workbook, read_sheet


class Reading(NamedTuple):
    """The data of a file, the column used for each role, and what was skipped or assumed."""

    data: LifeData
    columns: dict[str, str]
    notes: tuple[str, ...]

    def describe(self) -> str:
        """One sentence with the numbers of failures and censored units, and the columns used."""
        failures = self.data._tally().get("failures", 0)
        used = ", ".join(f"{role} from {label!r}" for role, label in self.columns.items())
        return (
            f"Read {plural(len(self.data), 'row')} ({used}): "
            f"{plural(failures, 'failure')}, {self.data.n - failures} censored."
        )


def read_file(
    source: str | Path | BinaryIO,
    *,
    time: str | int | None = None,
    event: str | int | None = None,
    entry: str | int | None = None,
    count: str | int | None = None,
    decimal: str | None = None,
    failure: str | int | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> Reading:
    """Read lifetimes from delimited text, a list of numbers or an xlsx workbook.

    Parameters
    ----------
    source : str, Path or binary file
        The file, or ``"-"`` for standard input. Its content, not its name, gives the format.
    time, event, entry, count : str or int, optional
        A column's heading in any case, or its number from 1. By default headings and contents
        decide. ``"none"`` leaves a role unfilled; ``time="all"`` takes every number as a time.
    decimal : {"point", "comma", ".", ","}, optional
        The decimal mark, where the file does not show it.
    failure : str or int, optional
        The event code of a failure. The one other code then means censored.
    sheet : str or int, optional
        A worksheet's name, or its number from 1.
    encoding : str, optional
        The encoding of text that is not UTF-8, UTF-16 or Windows-1252.

    Returns
    -------
    Reading

    Raises
    ------
    ValueError
        For any file that cannot be read in just one way. The message names the bad cell, or the
        command-line option that settles the matter.

    Examples
    --------
    >>> from io import BytesIO
    >>> read_file(BytesIO(b"Hours;Status\\n4,5;F\\n12;S\\n")).describe()
    "Read 2 rows (time from 'Hours', event from 'Status'): 1 failure, 1 censored."
    """
    given = zip(ROLES, (time, event, entry, count), strict=True)
    options = {role: str(value).strip() for role, value in given if value is not None}
    mark = as_mark(decimal)
    notes: list[str] = []
    content = read_bytes(source)
    if is_workbook(content):
        grid = read_sheet(content, _text(sheet), mark, notes)
        columns, delimiter = cut_columns(grid, list(options.values()), notes), None
    elif sheet is not None:
        raise ValueError("--sheet applies to .xlsx workbooks, and this file is not one")
    else:
        columns, delimiter = _text_columns(decode(content, encoding, notes), options, mark, notes)
    if _takes_all(options) and not any(column.name.casefold() == "all" for column in columns):
        columns, options = [_pooled(columns, notes)], options | {"time": "1"}
    chosen = choose_columns(columns, options, notes)
    mark = mark or find_mark([chosen[role] for role in chosen if role != "event"], delimiter, notes)
    data = _life_data(chosen, mark, _text(failure), notes)
    return Reading(data, {role: column.label for role, column in chosen.items()}, tuple(notes))


def _text(option: str | int | None) -> str | None:
    return None if option is None else str(option)


def _takes_all(options: dict[str, str]) -> bool:
    return options.get("time", "").casefold() == "all"


def _text_columns(
    text: str, options: dict[str, str], mark: str | None, notes: list[str]
) -> tuple[list[Column], str]:
    check_cells(text.count("\n"))
    delimiter, text = declared_delimiter(text)
    lines = first_lines(text)
    several = any(
        value.casefold() != "none" if role != "time" else value.isdecimal() and value != "1"
        for role, value in options.items()
    )
    delimiter = delimiter or find_delimiter(lines, mark, several, notes)
    if not several and is_list(lines, delimiter):
        return [read_list(text, delimiter, mark, notes)], delimiter
    return cut_columns(split_rows(text, delimiter), list(options.values()), notes), delimiter


def _pooled(columns: list[Column], notes: list[str]) -> Column:
    """Every filled cell, row by row, as one column."""
    if len(columns) == 1:
        return columns[0]
    cells, lines, places = [], [], []
    for row, line in enumerate(columns[0].lines):
        for column in columns:
            if column.cells[row]:
                cells.append(column.cells[row])
                lines.append(line)
                places.append(column.number)
    notes.append(f"Read all {len(columns)} columns as one list of times.")
    return Column(1, "", cells, lines, places)


def _life_data(
    chosen: dict[str, Column], mark: str, failure: str | None, notes: list[str]
) -> LifeData:
    times = parse_numbers(chosen["time"], mark, notes)
    events = entry = counts = None
    if "event" in chosen:
        events = parse_events(chosen["event"], failure, notes)
    elif failure is not None:
        raise ValueError("--failure needs an event column; name one with --event")
    if "entry" in chosen:
        entry = parse_numbers(chosen["entry"], mark, notes)
        chosen["entry"].refuse(entry > times, "is an entry later than the time in its row")
    if "count" in chosen:
        counts = parse_numbers(chosen["count"], mark, notes)
        chosen["count"].refuse(counts % 1 != 0, "is not a whole number of units (--count)")
        chosen["count"].refuse(counts > 2**53, "is too large a number of units (--count)")
    return LifeData(times, events, entry, counts)
