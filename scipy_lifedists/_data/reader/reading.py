"""From a file to `LifeData`, with an account of how it was read."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from ..._numerics.arrays import Array
from ..lifedata import LifeData
from .cells import Account, Column, plural
from .formats.loading import Source, load_columns, pooled
from .layout.summaries import drop_summaries, refuse_subtotals
from .meaning.choice import Choice, look_up, matching
from .meaning.roles import choose_columns
from .numerals import is_number
from .options import OPTIONS, ROLES, as_flags, as_keywords
from .values.durations import in_order
from .values.lifetimes import Lifetimes, complete_rows
from .values.numbers import as_mark, find_mark, parse_numbers

if TYPE_CHECKING:
    from datetime import date

    import pandas as pd

Name: TypeAlias = str | int
Keep: TypeAlias = Iterable[Name] | Callable[[list[str]], Iterable[Name]]


class Reading(NamedTuple):
    """The data of a file, the column used for each role, and what was skipped or assumed."""

    data: LifeData
    columns: dict[str, str]
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    failure_codes: tuple[str, ...] = ()
    headings: tuple[str, ...] = ()
    # The columns that `keep` named, row for row with the data.
    kept: pd.DataFrame | None = None
    # The rows of the file; a life table's become up to twice as many in the data.
    rows: int | None = None

    @property
    def time_label(self) -> str | None:
        return self.data._time_label

    def describe(self) -> str:
        """One sentence with the numbers of failures and censored units, and the columns used."""
        tally = self.data._tally()
        used = ", ".join(
            f"{role.replace('_', ' ')} from {label!r}" for role, label in self.columns.items()
        )
        kinds = [plural(tally.get("failures", 0), "failure")]
        kinds.append(f"{tally.get('right-censored', 0)} censored")
        if tally.keys() & {"left-censored", "interval-censored"}:
            kinds = [self.data._describe().partition(": ")[2]]
        return f"Read {plural(self.rows or len(self.data), 'row')} ({used}): {', '.join(kinds)}."


def read(
    path: Source,
    time: Name | None = None,
    event: Name | None = None,
    *,
    failure: Name | Sequence[Name] | None = None,
    entry: Name | None = None,
    count: Name | None = None,
    censored_count: Name | None = None,
    at_risk: Name | None = None,
    censored_times: Name | None = None,
    lower: Name | None = None,
    upper: Name | None = None,
    start: Name | None = None,
    end: Name | None = None,
    until: str | float | date | None = None,
    date_order: str | None = None,
    drop_incomplete: bool = False,
    keep_last_row: bool = False,
    decimal: str | None = None,
    sheet: Name | None = None,
    encoding: str | None = None,
) -> LifeData:
    r"""Read lifetimes from delimited text, a list of numbers or a workbook.

    Headings and values decide what each column means; see :doc:`/files`. A column is named by its
    heading in any case, or by its number from 1.

    Parameters
    ----------
    path : str, path or open file
        The file, or ``"-"`` for standard input. Its content, not its name, gives the format.
    time : str or int, optional
        The column of times. ``"all"`` takes every number in the file.
    event : str or int, optional
        The column that tells failures from censored units; ``"none"`` if every unit failed.
    failure : str, int or a sequence of them, optional
        The event codes of a failure, or ``"blank"``. Every other code then means censored.
    entry : str or int, optional
        The column of ages at which observation began (left truncation), or ``"none"``.
    count, censored_count, at_risk : str or int, optional
        The column with the number of units in each row, or ``"none"``. In a life table, the
        columns of the numbers failed, and suspended or at risk.
    censored_times : str or int, optional
        The column of suspension times, where `time` lists the failures alone.
    lower, upper : str or int, optional
        The columns with the ends of intervals. A blank end is open.
    start, end : str or int, optional
        The columns of dates between which each unit lived, which give days; or of meter readings.
    until : str, number or date, optional
        The end of observation, or its column, for the units whose `end` is blank.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year, where the dates do not show it.
    drop_incomplete : bool, default False
        Leave out the rows that lack a value, which are otherwise refused.
    keep_last_row : bool, default False
        Keep a last row that equals the total or the mean of the rows above.
    decimal : {"point", "comma"}, optional
        The decimal mark, where the file does not show it.
    sheet : str or int, optional
        A worksheet's name, or its number from 1.
    encoding : str, optional
        The encoding of text that is not UTF-8, UTF-16 or Windows-1252.

    Returns
    -------
    LifeData
        Its ``notes`` say which columns were used, which code was a failure, and what was left out.

    Raises
    ------
    ValueError
        For a file that cannot be read in just one way. The message names the bad cell, or the
        keyword that settles the matter.

    Warns
    -----
    UserWarning
        If the result may be wrong, as when an unused column looks like events or counts.

    Examples
    --------
    >>> import io
    >>> import scipy_lifedists as ld
    >>> data = ld.read(io.StringIO("Hours;Status\n4,5;F\n12;S\n"))
    >>> data
    LifeData(2 units: 1 failure, 1 right-censored)
    >>> data.notes[1]
    "In column 2 (Status), read 'F' as a failure and 'S' as censored; failure= changes that."
    """
    arguments = locals()
    reading = _worded(as_keywords, path, (), {o.name: arguments[o.name] for o in OPTIONS})
    for warning in reading.warnings:
        warnings.warn(warning, UserWarning, stacklevel=2)
    return reading.data


def read_file(source: Source, *, keep: Keep = (), **options: Any) -> Reading:
    """`read` for the command: the whole account, with advice worded as flags.

    `keep` names further columns to return, or picks them from the list of headings. These are
    given no other role, and a row that lacks one of their values is incomplete.
    """
    if unknown := options.keys() - {option.name for option in OPTIONS}:
        raise TypeError(f"the reader has no option {min(unknown)!r}")
    return _worded(as_flags, source, keep, options)


def _worded(
    word: Callable[[str], str], source: Source, keep: Keep, options: dict[str, Any]
) -> Reading:
    """The reading, or its refusal, with options spelled as its user would type them."""
    try:
        # Columns are weighed before they are checked, so they may hold any number.
        with np.errstate(all="ignore"):
            reading = _read(source, keep, **options)
    except ValueError as error:
        error.args = (word(str(error)),)
        raise
    notes, doubts = (tuple(map(word, texts)) for texts in (reading.notes, reading.warnings))
    reading.data.notes = (reading.describe(), *notes)
    return reading._replace(notes=notes, warnings=doubts)


def _read(
    source: Source,
    keep: Keep,
    failure: Any = None,
    drop_incomplete: bool = False,
    keep_last_row: bool = False,
    **options: Any,
) -> Reading:
    text = {name: str(value).strip() for name, value in options.items() if value is not None}
    given = {role: text[role] for role in ROLES if role in text}
    until, order = text.get("until", ""), text.get("date_order")
    mark, codes, account = as_mark(text.get("decimal")), _codes(failure), Account()
    notes = account.notes

    columns = load_columns(source, given, mark, text.get("sheet"), text.get("encoding"), account)
    if given.get("time", "").casefold() == "all" and not matching(columns, "all"):
        columns, given["time"] = [pooled(columns, notes)], "1"
    elif columns[0].places is None:
        columns = columns if keep_last_row else drop_summaries(columns, account)
        refuse_subtotals(columns[0])
    headings = [column.label for column in columns]
    names = keep(headings) if callable(keep) else keep
    kept = list(dict.fromkeys(look_up(columns, str(name), repr(name)) for name in names))
    if until and not until.isdecimal() and matching(columns, until):
        given["until"], until = until, ""

    choice = Choice(columns, given, kept, account)
    choose_columns(choice)
    roles = {role: choice.roles[role] for role in (*ROLES, "until") if role in choice.roles}
    if "start" in roles and "start" not in given:
        roles["start"], roles["end"] = in_order(roles["start"], roles["end"], order)
    if codes and "event" not in roles:
        raise ValueError("`--failure` needs an event column; name one (`--event`)")
    complete = complete_rows(roles, kept, codes, drop_incomplete, notes)
    if not complete.all():
        roles = {role: column.select(complete) for role, column in roles.items()}
        kept = [column.select(complete) for column in kept]

    numeric = [c for role, c in roles.items() if role != "event" and not c.holds_dates]
    mark = mark or find_mark([*numeric, *filter(_holds_measurements, kept)], notes)
    data, rows, read_as = Lifetimes(roles, mark, until, order, codes, account).assemble()
    data._time_label = _time_label(roles)
    table = _table(kept, rows, mark, notes) if kept else None
    used = {role: column.label for role, column in roles.items()}
    told = tuple(notes), tuple(account.warnings)
    return Reading(data, used, *told, read_as, tuple(headings), table, int(complete.sum()))


def _codes(failure: Any) -> list[str]:
    if failure is None:
        return []
    return [str(code) for code in (failure if isinstance(failure, set) else np.ravel(failure))]


def _holds_measurements(column: Column) -> bool:
    """A few cells that are no numbers are mistakes; more make the column one of labels."""
    return column.share(is_number) > 0.8


def _table(kept: list[Column], rows: Array, mark: str, notes: list[str]) -> pd.DataFrame:
    """Columns of numbers as numbers, whole if they all are, and the rest as text."""
    import pandas as pd

    table = {}
    for column in kept:
        if _holds_measurements(column):
            values = parse_numbers(column, mark, notes, signed=True)
            whole = (values % 1 == 0).all() and np.abs(values).max() < 2**53
            table[column.label] = (values.astype(int) if whole else values)[rows]
        else:
            table[column.label] = np.array(column.cells, dtype=object)[rows]
    return pd.DataFrame(table)


def _time_label(roles: dict[str, Column]) -> str | None:
    if "time" in roles:
        return roles["time"].heading if roles["time"].name else None
    if "start" in roles:
        return "days" if roles["start"].holds_dates else None
    return roles["upper"].unit
