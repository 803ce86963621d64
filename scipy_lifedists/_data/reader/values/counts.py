"""The numbers failed and suspended in each row of a table of counts."""

from dataclasses import dataclass

import numpy as np

from ...._numerics.arrays import Array
from ..cells import Column, plural
from .numbers import parse_counts
from .series import first_rows, previous, steps


@dataclass
class Counts:
    """`labels` are the columns that may tell one series of rows from the next."""

    roles: dict[str, Column]
    ages: Array
    labels: list[Column]
    mark: str
    notes: list[str]

    @property
    def first(self) -> Array:
        if (first := first_rows(self.ages, self.labels)) is None:
            column = self.roles.get("time") or self.roles.get("lower") or self.roles["end"]
            column.refuse(
                np.append(False, np.diff(self.ages) <= 0),
                "is not later than the row above, as a series of counts must be; sort the rows, "
                "and give each series a label in a column of its own",
            )
        assert first is not None
        return first

    def failed(self, *, cumulative: bool) -> Array:
        counts = self._of("count")
        if cumulative:
            counts = steps(counts, self.first)
            self.roles["count"].refuse(counts < 0, "is less than the running total above it")
        return counts

    def suspended(self, failed: Array, *, once: bool) -> Array:
        """The units that were last seen working at the end of each row."""
        roles = self.roles
        if "tested" in roles and once:
            roles["tested"].refuse(self._of("tested") < failed, "is less than the number failed")
            return self._of("tested") - failed
        role = next((role for role in ("at_risk", "remaining", "tested") if role in roles), None)
        if role and once:
            raise ValueError(f"units that were seen once have no `--{role}`; give `--tested`")
        if role:
            return self._by_number_at_risk(role, failed)
        return self._of("censored_count")

    def _of(self, role: str) -> Array:
        return parse_counts(self.roles[role], role, self.mark, self.notes)

    def _by_number_at_risk(self, role: str, failed: Array) -> Array:
        column, at_risk, first = self.roles[role], self._of(role), self.first
        listed = self._of("censored_count") if "censored_count" in self.roles else 0 * failed
        last = np.roll(first, -1)
        if role == "remaining":
            at_risk = at_risk + failed + listed
        elif role == "tested":
            column.refuse(
                ~first & (steps(at_risk, first) != 0),
                "is another total than that above; give `--at-risk` for a number that falls, or "
                "`--inspections once` if each row has units of its own",
            )
            gone = np.cumsum(previous(failed + listed, first))
            at_risk = at_risk - gone + np.maximum.accumulate(gone * first)
        suspended = at_risk - failed - np.where(last, 0.0, np.roll(at_risk, -1))
        column.refuse(suspended < 0, "is too few for its failures and the units in later rows")
        if "censored_count" in self.roles:
            wrong = np.where(last, listed > suspended, listed != suspended)
            self.roles["censored_count"].refuse(wrong, f"does not agree with {column.mention}")
        survivors = plural(int(suspended[last].sum()), "unit")
        self.notes.append(f"By {column.mention}, {survivors} still worked after the last row.")
        return suspended
