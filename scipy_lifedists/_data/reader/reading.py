"""From a file to `LifeData`, with an account of how it was read."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ..lifedata import LifeData
from .advice import readings_that_work
from .cells import Answer, Question
from .formats.loading import Source, read_bytes
from .options import OPTIONS, as_flags, as_keywords, worded
from .stages import File, Further, Reading

if TYPE_CHECKING:
    from datetime import date

Name: TypeAlias = str | int
Spelling: TypeAlias = Callable[[Mapping[str, Any]], str]
# Advice may try this many readings; of a large file, as many as have this many bytes in all.
_MOST_TRIALS, _FEWEST_TRIALS, _BYTES = 80, 6, 100_000_000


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
    remaining: Name | None = None,
    tested: Name | None = None,
    cumulative: Name | None = None,
    inspections: str | None = None,
    shipped: Name | None = None,
    censored_times: Name | None = None,
    lower: Name | None = None,
    upper: Name | None = None,
    start: Name | None = None,
    end: Name | None = None,
    until: str | float | date | None = None,
    date_order: str | None = None,
    zero_before: float | None = None,
    unit: str | None = None,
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
    remaining, tested, cumulative : str or int, optional
        In such a table: the columns of the units still working after each row, of those that
        began the test, and of the running total of failures, in place of `count`.
    inspections : {"repeated", "once", "none"}, optional
        Failures were only found at their times: since the last inspection of the same units, or
        at any age before a unit's only one. With "once", `tested` counts the units of each row.
    shipped : str or int, optional
        The column of units shipped, in a warranty chart whose later columns hold their returns.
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
    zero_before : float, optional
        Read a failure at time 0 as one before this age.
    unit : str, optional
        The unit, such as "hours", to convert ages to where the file mixes several.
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
        For a file that cannot be read in just one way. The message names the bad cell, or
        lists up to four sets of keywords that work, with what each yields.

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
    reading = _advised(as_keywords, path, Further(), {o.name: arguments[o.name] for o in OPTIONS})
    for warning in reading.warnings:
        warnings.warn(warning, UserWarning, stacklevel=2)
    return reading.data


def read_file(source: Source, **options: Any) -> Reading:
    """`read` for the command: the whole account, with advice worded as flags.

    It takes the fields of `Further` too.
    """
    further = Further(**{name: options.pop(name) for name in Further._fields if name in options})
    if unknown := options.keys() - {option.name for option in OPTIONS}:
        raise TypeError(f"the reader has no option {min(unknown)!r}")
    return _advised(as_flags, source, further, options)


def _advised(spell: Spelling, source: Source, further: Further, options: Answer) -> Reading:
    """The reading, or its refusal, with options spelled as its user would type them."""
    off = [o.name for o in OPTIONS if o.kind == "switch" and not options.get(o.name)]
    given = {
        name: _typed(name, v) for name, v in options.items() if v is not None and name not in off
    }
    # Columns are weighed before they are checked, so they may hold any number.
    with np.errstate(all="ignore"):
        file = File(read_bytes(source), further)
        try:
            reading = file.read(given)
        except ValueError as error:
            lines = _advice(error, given, file, spell) if isinstance(error, Question) else ""
            raise ValueError(worded(str(error), spell) + lines) from None
    notes, doubts = (
        tuple(worded(text, spell) for text in texts) for texts in (reading.notes, reading.warnings)
    )
    reading.data.notes = (reading.describe(), *notes)
    return reading._replace(notes=notes, warnings=doubts)


def _typed(name: str, value: Any) -> Any:
    if name == "failure":
        return [str(code) for code in (value if isinstance(value, set) else np.ravel(value))]
    return str(value).strip()


def _advice(question: Question, given: Answer, file: File, spell: Spelling) -> str:
    trials = int(np.clip(_BYTES / max(file.size, 1), _FEWEST_TRIALS, _MOST_TRIALS))
    found = readings_that_work(question, given, lambda o: file.read(o, trial=True)[:2], trials)
    lines = [
        (spell({o.name: one[o.name] for o in OPTIONS if o.name in one}), text)
        for one, text in found
    ]
    if not lines:
        return ""
    width = max(len(line) for line, _ in lines)
    title = "This reading works" if len(lines) == 1 else "These readings work, the likeliest first"
    return f".\n{title}:" + "".join(f"\n  {line:{width}}  # {text}" for line, text in lines)
