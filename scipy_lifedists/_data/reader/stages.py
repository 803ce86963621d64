"""One reading of a file under some options: its columns, their roles, and then their values."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from copy import deepcopy
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..._numerics.arrays import Array
from ..lifedata import LifeData
from .cells import Account, Answer, Column, mentions, plural
from .formats.loading import implies_several_columns, load_columns, pooled
from .layout.summaries import drop_summaries, refuse_subtotals
from .meaning.choice import Choice, look_up, matching
from .meaning.roles import choose_columns
from .options import ROLES
from .values.chart import read_chart
from .values.durations import in_order
from .values.events import causes_of_failure
from .values.incomplete import complete_rows
from .values.kept import holds_measurements, kept_table
from .values.lifetimes import Lifetimes
from .values.numbers import as_mark, find_mark
from .values.units import in_one_unit, split_units, without_units

if TYPE_CHECKING:
    import pandas as pd

_AGES = ("time", "lower", "upper", "entry", "censored_times")


class Further(NamedTuple):
    """What the command reads beside the lifetimes. These columns are given no other role."""

    # Their names, or a function that picks them from the headings. No row may lack a value.
    keep: Iterable[str | int] | Callable[[list[str]], Iterable[str | int]] = ()
    # Picks the headings of those whose values are labels, even if they look like numbers.
    labels: Callable[[list[str]], Iterable[str]] = lambda headings: ()
    # The column of causes of failure. Without event codes, its blanks mark the survivors.
    causes: str | None = None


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
    # Each row's cause of failure, or "".
    causes: Array | None = None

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


class File:
    """Its content is cut into columns once, however many readings are tried."""

    def __init__(self, content: bytes, further: Further) -> None:
        self.content, self.further, self.size = content, further, len(content)
        self._loaded: dict[Any, tuple[list[Column], Account]] = {}

    def read(self, options: Answer, *, trial: bool = False) -> Reading:
        """`options` are text, but the codes of a failure are a list."""
        settings, given = dict(options), _given_roles(options)
        typed, account = self._columns(options, given)
        if given.get("time", "").casefold() == "all" and not matching(typed, "all"):
            typed, given["time"] = [pooled(typed, account.notes)], "1"
        headings = [column.label for column in typed]
        labels = [look_up(typed, name, repr(name)) for name in self.further.labels(headings)]
        about_units = {column.number: list[str]() for column in typed}
        columns = [c if c in labels else without_units(c, about_units[c.number]) for c in typed]
        keep = self.further.keep
        names = keep(headings) if callable(keep) else keep
        kept = list(dict.fromkeys(look_up(columns, str(name), repr(name)) for name in names))
        named = self.further.causes
        causes = [] if named is None else [look_up(columns, named, f"`--causes {named}`")]
        if (
            (until := settings.get("until", ""))
            and not until.isdecimal()
            and matching(columns, until)
        ):
            given["until"] = settings.pop("until")
        apart = [c for c in causes if not _take_as_events(c, columns, given, settings)]
        choice = Choice(columns, given, [*kept, *apart], account, settings, trial=trial)
        choose_columns(choice)
        roles = {role: choice.roles[role] for role in (*ROLES, "until") if role in choice.roles}
        if "start" in roles and "start" not in given:
            order = settings.get("date_order")
            roles["start"], roles["end"] = in_order(roles["start"], roles["end"], order)
        account.notes += [note for c in (*roles.values(), *kept) for note in about_units[c.number]]
        if settings.get("failure") and "event" not in roles:
            raise ValueError("`--failure` needs an event column; name one (`--event`)")
        found = _values(roles, columns, kept, [c.number for c in labels], causes, settings, account)
        return found._replace(headings=tuple(headings))

    def _columns(self, options: Answer, given: dict[str, str]) -> tuple[list[Column], Account]:
        mark, sheet, encoding = (
            as_mark(options.get("decimal")),
            *map(options.get, ("sheet", "encoding")),
        )
        headings = {name for name in given.values() if not name.isdecimal() and name != "none"}
        as_list, whole = given.get("time", "").casefold() == "all", "keep_last_row" in options
        key = mark, sheet, encoding, whole, implies_several_columns(given), frozenset(headings)
        if key not in self._loaded:
            account = Account()
            columns = load_columns(self.content, given, mark, sheet, encoding, account)
            if columns[0].places is None and (matching(columns, "all") or not as_list):
                columns = columns if whole else drop_summaries(columns, account)
                refuse_subtotals(columns[0])
            self._loaded[key] = columns, account
        columns, account = self._loaded[key]
        return columns, deepcopy(account)


def _given_roles(options: Answer) -> dict[str, str]:
    given = {role: options[role] for role in ROLES if role in options}
    if (total := given.pop("cumulative", None)) and given.setdefault("count", total) != total:
        raise ValueError("`--count` and `--cumulative` both give the failures; give one")
    return given


def _take_as_events(
    causes: Column, columns: list[Column], given: dict[str, str], settings: dict[str, Any]
) -> bool:
    """Let the causes mark the failures too, unless another column does."""
    others = (c.hint == "event" and not c.holds_dates for c in columns if c is not causes)
    if causes not in matching(columns, given["event"]) if "event" in given else any(others):
        return False
    given["event"] = causes.label
    settings.setdefault("failure", causes_of_failure(causes))
    return True


def _values(
    roles: dict[str, Column],
    columns: list[Column],
    kept: list[Column],
    labels: list[int],
    causes: list[Column],
    settings: Answer,
    account: Account,
) -> Reading:
    notes, codes = account.notes, settings.get("failure", [])
    complete = complete_rows(roles, kept, codes, "drop_incomplete" in settings, account)
    if not complete.all():
        rest = {column: column.select(complete) for column in columns}
        roles = {role: rest[column] for role, column in roles.items()}
        columns, kept, causes = ([rest[c] for c in some] for some in (columns, kept, causes))
    others = [column for column in columns if column not in roles.values()]
    blanks = [column for column in roles.values() if account.hides_errors and "" in column.cells]
    if blanks:
        account.warnings.append(
            f"In this format an error such as #DIV/0! reads as a blank, like those in "
            f"{mentions(blanks)}; check them, or save the workbook as .xlsx."
        )
    units = {}
    for role in roles.keys() & _AGES:
        roles[role], units[role] = split_units(roles[role], others)
    numeric = [c for role, c in roles.items() if role != "event" and not c.holds_dates]
    numeric += [c for c in kept if holds_measurements(c) and c.number not in labels]
    mark = as_mark(settings.get("decimal")) or find_mark(numeric, notes)
    for role, each in units.items():
        roles[role] = in_one_unit(roles[role], each, settings.get("unit"), mark, notes)
    read_as: tuple[str, ...] = ()
    if "shipped" in roles:
        data, rows = read_chart(roles["shipped"], [c for c in others if c not in kept], mark, notes)
    else:
        data, rows, read_as = Lifetimes(roles, others, mark, settings, codes, account).assemble()
    data._time_label = _time_label(roles)
    as_text = [column for column in kept if column.number in labels]
    table = kept_table(kept, as_text, rows, mark, notes) if kept else None
    cause = None
    if causes:
        cause = kept_table(causes, causes, rows, mark, notes).iloc[:, 0].to_numpy(object)
        cause = np.where(causes[0].missing[rows], "", cause)
    used = {role: column.label for role, column in roles.items()}
    told = tuple(notes), tuple(account.warnings)
    return Reading(data, used, *told, read_as, (), table, int(complete.sum()), cause)


def _time_label(roles: dict[str, Column]) -> str | None:
    if "time" in roles:
        return roles["time"].heading if roles["time"].name else None
    if "start" in roles:
        return "days" if roles["start"].holds_dates else None
    return roles["upper"].unit if "upper" in roles else "periods in service"
