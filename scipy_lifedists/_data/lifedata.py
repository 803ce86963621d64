"""Lifetimes with censoring, truncation and counts."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import CensoredData

from .._numerics.arrays import Array
from .validation import as_column, as_counts, as_ends, as_events, refuse, same_length

# The key in a bundled DataFrame's `attrs` under which it names its columns of times and events.
LIFETIME_COLUMNS = "lifetime_columns"


class LifeData:
    """Lifetimes that may be censored, left-truncated or given as a table of counts.

    Parameters
    ----------
    times : array_like
        The age of each unit when it failed or was last seen working.
    events : array_like, optional
        True or 1 for a failure, false or 0 for a unit still working (right-censored).
        By default every unit failed.
    entry : array_like, optional
        The age at which each unit came under observation (left truncation); 0 for a unit
        observed from new.
    counts : array_like, optional
        How many units each row stands for.

    Attributes
    ----------
    lower, upper : ndarray
        The ages between which each row failed: equal for an exact time, ``upper`` inf when
        right-censored, and ``lower`` 0 or -inf when left-censored.
    entry : ndarray or None
        The entry ages, if any were given.
    counts : ndarray
        The number of units in each row.
    notes : tuple of str
        For data from `read`: the columns used, the code of a failure, and what was left out.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> ld.LifeData([5, 8, 12], events=[1, 1, 0], counts=[1, 2, 20])
    LifeData(23 units: 3 failures, 20 right-censored)
    """

    lower: Array
    upper: Array
    entry: Array | None
    counts: Array
    notes: tuple[str, ...] = ()
    # The heading of the times in the file that they came from, for the axes of plots.
    _time_label: str | None = None
    # The units withdrawn at each failure, kept so that a bootstrap can repeat the design.
    _removals: Array | None = None
    # scipy's intervals that begin at 0 do just that, which matters for a law that reaches below 0.
    _zero_is_left = True
    # The index of times that came as a pandas Series, to check a table of covariates against.
    _index: Any = None

    def __init__(
        self,
        times: ArrayLike,
        events: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        counts: ArrayLike | None = None,
    ) -> None:
        lower = upper = as_column(times, "times")
        if events is not None:
            failed = same_length(as_events(events), "events", len(lower), "times")
            upper = np.where(failed, lower, np.inf)
        self._store(lower, upper, entry, counts, "times")
        self._index = _index_of(times)

    @classmethod
    def from_intervals(
        cls,
        lower: ArrayLike,
        upper: ArrayLike,
        entry: ArrayLike | None = None,
        counts: ArrayLike | None = None,
    ) -> Self:
        """Lifetimes known to lie between two ages, as from periodic inspection.

        Parameters
        ----------
        lower, upper : array_like
            The last age at which each unit worked and the first at which it had failed.
            Equal ends give an exact time, a ``lower`` of 0 or -inf left censoring, and an
            ``upper`` of inf right censoring. A blank end (None, NaN or "") is open: 0 for
            ``lower`` and inf for ``upper``.
        entry, counts : array_like, optional
            As for `LifeData`.

        Returns
        -------
        LifeData

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> ld.LifeData.from_intervals([0, 2, 3, 6], [2, 4, 3, None])
        LifeData(4 units: 1 failure, 1 right-censored, 1 left-censored, 1 interval-censored)
        """
        start = as_ends(lower, "lower")
        end = same_length(as_ends(upper, "upper"), "upper", len(start), "lower")
        refuse(np.isnan(start) & np.isnan(end), "lower", "missing (NaN) together with upper")
        start[np.isnan(start)], end[np.isnan(end)] = 0.0, np.inf
        refuse(start == np.inf, "lower", "inf")
        refuse(end == -np.inf, "upper", "-inf")
        refuse(end < start, "upper", "below lower")
        data = cls.__new__(cls)
        data._store(start, end, entry, counts, "lower")
        data._index = _index_of(lower)
        return data

    @classmethod
    def progressive(cls, times: ArrayLike, removals: ArrayLike) -> Self:
        """A progressively type II censored test.

        Parameters
        ----------
        times : array_like
            The failure times, in increasing order.
        removals : array_like
            How many working units were withdrawn at each failure.

        Returns
        -------
        LifeData

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> ld.LifeData.progressive([0.2, 0.8, 1.3], removals=[2, 0, 3])
        LifeData(8 units: 3 failures, 5 right-censored)
        """
        failures = as_column(times, "times")
        removed = same_length(as_counts(removals, "removals"), "removals", len(failures), "times")
        refuse(np.diff(failures, prepend=-np.inf) < 0, "times", "not in increasing order")
        some = removed > 0
        data = cls(
            np.concatenate([failures, failures[some]]),
            events=np.arange(len(failures) + some.sum()) < len(failures),
            counts=np.concatenate([np.ones(len(failures)), removed[some]]),
        )
        data._removals = removed
        return data

    def _store(
        self,
        lower: Array,
        upper: Array,
        entry: ArrayLike | None,
        counts: ArrayLike | None,
        name: str,
    ) -> None:
        self.lower, self.upper, self.entry = lower, upper, None
        self.counts = np.ones(len(lower))
        if counts is not None:
            self.counts = same_length(as_counts(counts, "counts"), "counts", len(lower), name)
            if not self.counts.any():
                raise ValueError("counts are all 0, so the data are empty")
        if entry is not None:
            self.entry = same_length(as_column(entry, "entry"), "entry", len(lower), name)
            late = np.where(self._left, self.entry >= upper, self.entry > lower)
            refuse(late, "entry", "later than the time observed for that unit")
        for column in (self.lower, self.upper, self.entry, self.counts):
            if column is not None:
                column.flags.writeable = False

    @property
    def _exact(self) -> Array:
        return self.lower == self.upper

    @property
    def _right(self) -> Array:
        return self.upper == np.inf

    @property
    def _left(self) -> Array:
        unbounded = ((self.lower == 0) & self._zero_is_left) | (self.lower == -np.inf)
        return unbounded & ~self._exact & ~self._right

    @property
    def _truncated(self) -> bool:
        return self.entry is not None and bool(self.entry.any())

    @property
    def n(self) -> int:
        """The number of units."""
        return int(self.counts.sum())

    def _take(self, rows: Array) -> "LifeData":
        entry = None if self.entry is None else self.entry[rows]
        part = LifeData.from_intervals(self.lower[rows], self.upper[rows], entry, self.counts[rows])
        part._time_label, part._zero_is_left = self._time_label, self._zero_is_left
        return part

    def _tally(self) -> dict[str, int]:
        """The number of units of each kind that occurs."""
        kinds = {
            "failures": self._exact,
            "right-censored": self._right,
            "left-censored": self._left,
            "interval-censored": ~(self._exact | self._right | self._left),
        }
        if self.entry is not None:
            kinds["left-truncated"] = self.entry != 0
        totals = {kind: int(self.counts[rows].sum()) for kind, rows in kinds.items()}
        return {kind: total for kind, total in totals.items() if total}

    def _describe(self) -> str:
        parts = [
            "1 failure" if (kind, total) == ("failures", 1) else f"{total} {kind}"
            for kind, total in self._tally().items()
        ]
        return f"{self.n} unit{'' if self.n == 1 else 's'}: {', '.join(parts)}"

    def __len__(self) -> int:
        return len(self.lower)

    def __repr__(self) -> str:
        return f"LifeData({self._describe()})"


def as_life_data(data: Any) -> LifeData:
    """`LifeData` from anything that the fitting functions accept."""
    if isinstance(data, LifeData):
        return data
    if isinstance(data, CensoredData):
        return _from_scipy(data)
    if names_its_lifetimes(data):
        return LifeData(*(data[heading] for heading in data.attrs[LIFETIME_COLUMNS]))
    life = LifeData.__new__(LifeData)
    times = as_column(data, "data")
    life._store(times, times, None, None, "data")
    return life


def names_its_lifetimes(data: Any) -> bool:
    """Whether it is a bundled table, or some rows of one."""
    headings = getattr(data, "attrs", {}).get(LIFETIME_COLUMNS, ())
    return bool(headings) and set(headings) <= set(getattr(data, "columns", ()))


def _index_of(values: Any) -> Any:
    return values.index if hasattr(values, "iloc") else None


def _from_scipy(data: Any) -> LifeData:
    # CensoredData has no public fields; this is the one place that reads the private ones.
    exact, left, right, interval = data._uncensored, data._left, data._right, data._interval
    if len(data) == 0:
        raise ValueError("data is empty")
    life = LifeData.from_intervals(
        np.concatenate([exact, np.full(len(left), -np.inf), right, interval[:, 0]]),
        np.concatenate([exact, left, np.full(len(right), np.inf), interval[:, 1]]),
    )
    life._zero_is_left = False
    return life
