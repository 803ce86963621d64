"""Turn columns whose roles are known into `LifeData`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...._numerics.arrays import Array
from ...lifedata import LifeData
from ..cells import Account, Column, mentions, plural
from ..meaning.choice import SURVIVOR_ROLES
from ..numerals import to_float
from .counts import Counts
from .durations import parse_durations
from .events import parse_events
from .numbers import parse_numbers, parse_times
from .series import previous

_INSPECTIONS = {
    "repeated": "Read each failure as found at its time, and as new since the last inspection.",
    "once": "Read each failure as found at its time, having happened at any earlier age.",
    "none": "",
}


@dataclass
class Lifetimes:
    """The columns by role and the `others`, and the options that say what their cells mean."""

    roles: dict[str, Column]
    others: list[Column]
    mark: str
    settings: Mapping[str, str]
    failure: Sequence[str]
    account: Account

    def assemble(self) -> tuple[LifeData, Array, tuple[str, ...]]:
        """The data, the table's row behind each of theirs, and the codes read as a failure."""
        roles, notes = self.roles, self.account.notes
        lower, upper = self._ends()
        codes: tuple[str, ...] = ()
        if "event" in roles:
            failed, codes = parse_events(roles["event"], self.failure, self.account)
            lower, upper = self._censored(lower, upper, failed)
        lower, rows = np.maximum(lower, 0), np.arange(len(lower))
        table, counts = Counts(roles, lower, self.others, self.mark, notes), np.ones(len(rows))
        if "count" in roles:
            counts = table.failed(cumulative="cumulative" in self.settings)
        lower, upper = self._without_zeros(self._found_since(lower, upper, table), upper, counts)
        entry = self._entry(lower, upper) if "entry" in roles else None
        if roles.keys() & SURVIVOR_ROLES:
            # Each row stands for its failures, and once more for its suspensions.
            if "censored_times" in roles:
                ages, suspended = self._listed_suspensions(lower), counts
            else:
                ages, suspended = self._life_table(lower, upper, counts, table)
            lower, upper = np.append(lower, ages), np.append(upper, np.full(len(rows), np.inf))
            rows, counts = np.tile(rows, 2), np.append(counts, suspended)
            present = ~np.isnan(lower) & (counts > 0)
            if not present.any():
                raise ValueError("the table counts no units")
            rows, lower, upper, counts = (a[present] for a in (rows, lower, upper, counts))
        entry = None if entry is None else entry[rows]
        return LifeData.from_intervals(lower, upper, entry, counts), rows, codes

    @property
    def _inspections(self) -> str:
        if (way := self.settings.get("inspections", "none").casefold()) not in _INSPECTIONS:
            raise ValueError(f"`--inspections` must be repeated, once or none, not {way!r}")
        return way

    def _found_since(self, lower: Array, upper: Array, table: Counts) -> Array:
        """The lower ends, where a failure's time is only that at which it was found."""
        if self._inspections == "none":
            return lower
        if "lower" in self.roles:
            raise ValueError("`--inspections` is for one column of times; intervals need none")
        self.account.notes.append(_INSPECTIONS[self._inspections])
        since = np.zeros(len(lower))
        if self._inspections == "repeated" and self.roles.keys() & SURVIVOR_ROLES - {
            "censored_times"
        }:
            since = previous(lower, table.first)
        elif self._inspections == "repeated":
            schedule = np.unique(np.append(0.0, lower[~np.isnan(lower)]))
            since = schedule[np.maximum(np.searchsorted(schedule, lower) - 1, 0)]
        return np.where(lower == upper, since, lower)

    def _without_zeros(self, lower: Array, upper: Array, counts: Array) -> tuple[Array, Array]:
        zero, given = (upper == 0) & (counts > 0), self.settings.get("zero_before")
        failures = plural(int(counts[zero].sum()), "failure")
        if given is None:
            if zero.any() and (upper[upper < np.inf] > 0).any():
                self.account.notes.append(
                    f"Most laws cannot fit a time of 0, as that of {failures}; "
                    f"`--zero-before {upper[upper > 0].min():g}` reads it as one before that age."
                )
            return lower, upper
        if not 0 < (age := to_float(given, "," if "," in given else ".")) < np.inf:
            raise ValueError(f"`--zero-before` must be a positive number, not {given!r}")
        self.account.notes.append(f"Read {failures} at time 0 as failed before {age:g}.")
        return lower, np.where(zero, age, upper)

    def _numbers(self, role: str, blank: float = np.nan) -> Array:
        return parse_numbers(self.roles[role], self.mark, self.account.notes, blank)

    def _ends(self) -> tuple[Array, Array]:
        roles, notes, until = self.roles, self.account.notes, self.settings.get("until", "")
        if "start" in roles:
            order = self.settings.get("date_order")
            times, closed = parse_durations(roles, self.others, until, order, self.mark, notes)
            if "event" not in roles:
                notes.append(f"Read every row with an end in {roles['end'].mention} as a failure.")
            return times, np.where(closed, times, np.inf)
        if until or "until" in roles:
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

    def _listed_suspensions(self, lower: Array) -> Array:
        ages = self._numbers("censored_times")
        if shared := [self.roles[role] for role in ("count", "entry") if role in self.roles]:
            problem = f"shares {mentions(shared)} with a failure; give each a row of its own"
            self.roles["censored_times"].refuse(~np.isnan(lower + ages), problem)
        return ages

    def _life_table(
        self, lower: Array, upper: Array, failed: Array, table: Counts
    ) -> tuple[Array, Array]:
        open_ended = (failed > 0) & (upper == np.inf)
        self.roles["count"].refuse(open_ended, "counts failures in an open interval")
        suspended = table.suspended(failed, once=self._inspections == "once")
        if self._inspections == "none":
            self.account.notes.append(
                "Read a life table, with each failure at the time in its row; for failures found "
                "at inspections, give `--inspections repeated`."
                if (lower == upper).all()
                else "Read a life table, with each suspension at the end of its interval."
            )
        return _last_age(lower, upper), suspended


def _last_age(lower: Array, upper: Array) -> Array:
    return np.where(upper < np.inf, upper, lower)
