"""Turn columns whose roles are known into `LifeData`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...._numerics.arrays import Array
from ...lifedata import LifeData
from ..cells import Account, Column, listing, mentions, plural
from ..vocabulary import as_code, is_event_code
from .durations import parse_durations
from .events import blank_is_code, parse_events
from .numbers import parse_numbers, parse_times

# A row needs a value in at least one column of each group that is in use.
_NEEDED = (("start",), ("entry",), ("at_risk",), ("time", "censored_times"), ("lower", "upper"))


def complete_rows(
    roles: dict[str, Column],
    kept: list[Column],
    failure: Sequence[str],
    drop: bool,
    notes: list[str],
) -> Array:
    """Which rows have every value needed. Others are refused, unless they may be dropped."""
    groups = [[roles[role] for role in group if role in roles] for group in _NEEDED]
    if "count" in roles and "censored_count" not in roles:
        groups.append([roles["count"]])
    groups += [[column] for column in kept]
    lacking = {g[0]: np.logical_and.reduce([c.missing for c in g]) for g in groups if g}
    if event := roles.get("event"):
        coded = blank_is_code(event, failure) & event.map(lambda cell: not as_code(cell))
        lacking[event] = event.missing & ~coded
    incomplete = np.logical_or.reduce(list(lacking.values()))
    columns = [column for column, rows in lacking.items() if rows.any()]
    if columns and not drop:
        column, rows = columns[0], lacking[columns[0]]
        text = column in (event, *kept) or not column.cells[rows.argmax()]
        problem = "gives no value" if text else "is not a finite number"
        advice = "fill it in, or give `--drop-incomplete` to leave out such rows"
        if column is event and (
            len(column.codes) == 1 or not any(map(is_event_code, column.codes))
        ):
            advice += "; if blank means censored, name every other code with `--failure`"
        column.refuse(rows, f"{problem}; {advice}")
    if incomplete.all():
        raise ValueError(f"every row lacks a value in {mentions(columns)}")
    if columns:
        lines = [str(columns[0].lines[row]) for row in np.flatnonzero(incomplete)[:20]]
        notes.append(
            f"Left out {plural(incomplete.sum(), 'incomplete row')} of {len(incomplete)}, with no "
            f"value in {mentions(columns)}: line{'s' * (len(lines) > 1)} {listing(lines)}."
        )
    return ~incomplete


@dataclass
class Lifetimes:
    """The columns by role, and the options that say what their cells mean."""

    roles: dict[str, Column]
    mark: str
    until: str
    date_order: str | None
    failure: Sequence[str]
    account: Account

    def assemble(self) -> tuple[LifeData, Array, tuple[str, ...]]:
        """The data, the table's row behind each of theirs, and the codes read as a failure."""
        roles = self.roles
        lower, upper = self._ends()
        codes: tuple[str, ...] = ()
        if "event" in roles:
            failed, codes = parse_events(roles["event"], self.failure, self.account)
            lower, upper = self._censored(lower, upper, failed)
        lower, rows = np.maximum(lower, 0), np.arange(len(lower))
        entry = self._entry(lower, upper) if "entry" in roles else None
        counts = self._counts("count") if "count" in roles else np.ones(len(rows))
        if roles.keys() & {"censored_times", "censored_count", "at_risk"}:
            # Each row stands for its failures, and once more for its suspensions.
            find = self._listed_suspensions if "censored_times" in roles else self._life_table
            ages, suspended = find(lower, upper, counts)
            lower, upper = np.append(lower, ages), np.append(upper, np.full(len(rows), np.inf))
            rows, counts = np.tile(rows, 2), np.append(counts, suspended)
            present = ~np.isnan(lower) & (counts > 0)
            if not present.any():
                raise ValueError("the table counts no units")
            rows, lower, upper, counts = (a[present] for a in (rows, lower, upper, counts))
        entry = None if entry is None else entry[rows]
        return LifeData.from_intervals(lower, upper, entry, counts), rows, codes

    def _numbers(self, role: str, blank: float = np.nan) -> Array:
        return parse_numbers(self.roles[role], self.mark, self.account.notes, blank)

    def _counts(self, role: str) -> Array:
        column, counts = self.roles[role], self._numbers(role, blank=0.0)
        column.refuse(counts % 1 != 0, f"is not a whole number of units (`--{role}`)")
        column.refuse(counts > 2**53, f"is too large a number of units (`--{role}`)")
        return counts

    def _ends(self) -> tuple[Array, Array]:
        roles, notes = self.roles, self.account.notes
        if "start" in roles:
            times, closed = parse_durations(roles, self.until, self.date_order, self.mark, notes)
            if "event" not in roles:
                notes.append(f"Read every row with an end in {roles['end'].mention} as a failure.")
            return times, np.where(closed, times, np.inf)
        if self.until or "until" in roles:
            raise ValueError("`--until` needs `--start` and `--end`")
        if "time" in roles:
            return parse_times(roles["time"], self.mark, notes)
        lower, upper = self._numbers("lower", blank=0.0), self._numbers("upper", blank=np.inf)
        roles["upper"].refuse(upper < lower, f"is below the lower end, in {roles['lower'].mention}")
        return lower, upper

    def _censored(self, lower: Array, upper: Array, failed: Array) -> tuple[Array, Array]:
        """The ends once the event column has had its say, which must not contradict them."""
        event = self.roles["event"]
        ends = self.roles.get("time") or self.roles.get("upper") or self.roles["end"]
        event.refuse(failed & (upper == np.inf), f"is a failure, but {ends.mention} leaves it open")
        if "left" in event.words and "time" in self.roles:
            self.account.notes.append(
                f"Read the censored rows of {event.mention} as failed before their time."
            )
            return np.where(failed | (lower < upper), lower, 0.0), upper
        # <5 is censored too, but on the left.
        failed = failed | (lower == -np.inf)
        if (~failed & (lower < upper) & (upper < np.inf)).any():
            self.account.notes.append(
                "Read a censored unit as still working at the end of its interval."
            )
        return np.where(failed, lower, _last_age(lower, upper)), np.where(failed, upper, np.inf)

    def _entry(self, lower: Array, upper: Array) -> Array:
        entry = self._numbers("entry")
        left_censored = (lower == 0) & (upper > 0) & (upper < np.inf)
        late = np.where(left_censored, entry >= upper, entry > lower)
        self.roles["entry"].refuse(
            late, "is an entry later than the time in its row; see `--entry`"
        )
        return entry

    def _listed_suspensions(self, lower: Array, _: Array, counts: Array) -> tuple[Array, Array]:
        ages = self._numbers("censored_times")
        if shared := [self.roles[role] for role in ("count", "entry") if role in self.roles]:
            problem = f"shares {mentions(shared)} with a failure; give each a row of its own"
            self.roles["censored_times"].refuse(~np.isnan(lower + ages), problem)
        return ages, counts

    def _life_table(self, lower: Array, upper: Array, failed: Array) -> tuple[Array, Array]:
        open_ended = (failed > 0) & (upper == np.inf)
        self.roles["count"].refuse(open_ended, "counts failures in an open interval")
        if "at_risk" in self.roles:
            suspended = self._suspended_by_risk(failed)
        else:
            suspended = self._counts("censored_count")
            if (
                len(failed) > 2
                and suspended[1:].any()
                and (-np.diff(suspended) == failed[1:]).all()
            ):
                raise ValueError(
                    f"{self.roles['censored_count'].mention} falls by the number failed in each "
                    "row, so it counts the same survivors many times; keep its last number only"
                )
        self.account.notes.append(
            "Read a life table, with each failure at the time in its row; for failures found at "
            "inspections, give each interval's ends with `--lower` and `--upper`."
            if (lower == upper).all()
            else "Read a life table, with each suspension at the end of its interval."
        )
        return _last_age(lower, upper), suspended

    def _suspended_by_risk(self, failed: Array) -> Array:
        column, at_risk = self.roles["at_risk"], self._counts("at_risk")
        suspended = at_risk - failed - np.append(at_risk[1:], 0)
        column.refuse(suspended < 0, "is less than its failures and the next number at risk")
        if "censored_count" in self.roles:
            listed = self._counts("censored_count")
            wrong = np.append(listed[:-1] != suspended[:-1], listed[-1] > suspended[-1])
            self.roles["censored_count"].refuse(wrong, f"does not agree with {column.mention}")
        survivors = plural(int(suspended[-1]), "unit")
        self.account.notes.append(
            f"By {column.mention}, {survivors} still worked after the last row."
        )
        return suspended


def _last_age(lower: Array, upper: Array) -> Array:
    return np.where(upper < np.inf, upper, lower)
