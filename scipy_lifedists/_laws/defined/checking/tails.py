"""Catch misprints in a cdf, an sf or a cumulative hazard, as it is typed."""

from typing import NoReturn

import numpy as np

from ...._numerics.arrays import Array
from ...._numerics.line import to_line
from ..defined_law import DefinedLaw
from ..formula import CDF_FROM
from ..symbolic.pieces import beside
from .trial import NEAR_SETS, Trial

# A tail has arrived once it stays this small. Beyond, a formula may overflow or cancel as it likes.
ARRIVED = 1e-5
# Rounding has eaten five digits where a cdf is this noisy, and nothing beyond can be judged.
_NOISY = 1e-11
# A fall that rounding cannot explain, and a jump that a rounded constant cannot.
_FALL, _JUMP = 1e-9, 1e-3

_COURSE = {
    "cdf": "rise from 0 to 1",
    "sf": "fall from 1 to 0",
    "cumulative_hazard": "rise from 0 to infinity",
}
MISPRINT = "Look for a misprint; or give `ranges`, if the formula is not meant for these values"
CURE = (
    "If some units never fail, define the law of those that do, and give it to ld.cure_family. "
    "Otherwise check the formula and its `ranges`"
)
_MOVING_END = (
    f"{MISPRINT}. If the support ends at a point that depends on the shapes, confine the formula "
    "there, as in np.minimum(theta / x, 1) ** a or np.maximum(1 + k * x / s, 0) ** (-1 / k)"
)


class TailCheck:
    """Follows the formula from the body of the law out into each tail."""

    def __init__(self, trial: Trial) -> None:
        self.trial, self.formula = trial, trial.formula

    def cdf(self, t: Array, shapes: Array) -> Array:
        return CDF_FROM[self.formula.role](self.formula(self.trial.x(t), *shapes))

    def checked(self) -> Array:
        """The cdf of each near set on the grid, with NaN beyond the points that can be trusted."""
        courses = np.array([self._course(one) for one in self.trial.sets.T])[:NEAR_SETS]
        self._check_jumps(courses)
        for one in self.trial.at_ends.T:
            self._course(one, at_end=True)
        return courses

    def _refuse(self, shapes: Array, fault: str, *t: float, advice: str = MISPRINT) -> NoReturn:
        role, x, (low, high) = self.formula.role, self.trial.x(np.array(t)), self.trial.support
        values = self.formula(x, *shapes)
        seen = " and ".join(f"{v:.10g} at x={p:.6g}" for p, v in zip(x, values, strict=True))
        raise ValueError(
            f"{role} must {_COURSE[role]} as x goes from {low:g} to {high:g}, but {fault}: "
            f"{self.trial.where(shapes)}it is {seen}. {advice}"
        )

    def _course(self, shapes: Array, *, at_end: bool = False) -> Array:
        t, cdf = self.trial.t, self.cdf(self.trial.t, shapes)
        # The body of the law is where it crosses 1/2; a far crossing may be overflow.
        crossings = np.flatnonzero((cdf[:-1] - 0.5) * (cdf[1:] - 0.5) <= 0)
        if not len(crossings):
            if at_end:
                return cdf
            crossings = np.flatnonzero(np.isfinite(cdf[:-1] + cdf[1:]))
        if not len(crossings):
            self._refuse(shapes, "it is not a number", 0.0)
        middle = crossings[np.abs(t[crossings]).argmin()]
        up, down = slice(middle, None), slice(middle + 1, None, -1)
        last = middle + self._tail(shapes, t[up], cdf[up], 1.0, at_end)
        first = middle + 1 - self._tail(shapes, t[down], cdf[down], 0.0, at_end)
        return np.where((t >= t[first]) & (t <= t[last]), cdf, np.nan)

    def _tail(self, shapes: Array, t: Array, cdf: Array, end: float, at_end: bool) -> int:
        """How far outwards the cdf goes before it arrives at its end, or is lost in rounding.

        Just past the true end of a range, a fault is slight. And near any end the law may spread
        beyond the floats, so that there only a turn or an overshoot counts.
        """
        left, negligible = (1.0 - cdf) if end else cdf, _FALL if at_end else ARRIVED
        small = np.abs(left) < negligible
        arrived = np.append(small[:-2] & small[1:-1] & small[2:], [False, False])
        turned = np.append(False, np.diff(left) > _FALL)
        ended = arrived | turned | (left < -negligible) | np.isnan(left)
        stop = int(ended.argmax()) if ended.any() else len(t) - 1
        near = self.cdf(t[: stop + 1] + 1e-6 * np.arange(5.0)[:, None], shapes)
        noisy = np.flatnonzero(np.abs(np.diff(near, 4, axis=0)) > _NOISY)
        # A single rough point may be a corner of the law itself.
        stop = int(noisy[1]) if len(noisy) > 1 else stop
        if turned[stop]:
            self._refuse(shapes, "it is not monotone", *sorted(t[stop - 1 : stop + 1]))
        if left[stop] < -negligible:
            advice = MISPRINT if at_end else _MOVING_END
            self._refuse(shapes, "it leaves that range", t[stop], advice=advice)
        if at_end:
            return stop
        if np.isnan(left[stop]):
            edge = np.linspace(t[stop - 1], t[stop], 200)
            # Overflow is no fault if the law has all but ended where it sets in.
            if not np.nanmin(np.abs(self.cdf(edge, shapes) - end)) < 1e-3:
                self._refuse(shapes, "it is not a number", t[stop], advice=_MOVING_END)
            stop -= 1
        # A tail as slow as 1 / log x has not arrived either, but it is still on its way.
        if left[stop] > ARRIVED and stop >= 20 and left[stop - 20] < 1.001 * left[stop]:
            self._refuse(shapes, "it stops short", t[stop], advice=CURE if end else MISPRINT)
        return stop

    def _check_jumps(self, cdf: Array) -> None:
        """Halve each set's most abrupt steps of the grid: a jump is a rise that does not shrink."""
        sets, rises = self.trial.sets[:, :NEAR_SETS, None], np.diff(cdf)
        cells = np.argsort(np.diff(np.nan_to_num(rises), 2), axis=1)[:, :3] + 1
        t = np.array([self.trial.t[cells], self.trial.t[cells + 1]])
        for _ in range(12):
            t = np.linspace(t[0], t[1], 6)
            steps = np.diff(self.cdf(t, sets), axis=0)
            odd = np.nan_to_num(np.abs(steps - np.median(steps, axis=0))).argmax(axis=0)
            t = np.take_along_axis(t, np.array([odd, odd + 1]), axis=0)
        before, after = self.cdf(t, sets)
        trusted = np.isfinite(np.take_along_axis(rises, cells, axis=1))
        for row, cell in np.argwhere(trusted & (np.abs(after - before) > _JUMP)):
            self._refuse(sets[:, row, 0], "it jumps", *t[:, row, cell])

    def check_breaks(self, law: DefinedLaw) -> None:
        """A trial law may have ended long before a break, but its log H still shows a fault."""
        sets = self.trial.sets[:, :NEAR_SETS]
        breaks = law.breaks(list(sets))
        x = np.array([*beside(breaks), breaks + 1e-3 * np.abs(breaks)])
        level = law.at(x, *sets).log_cumhaz
        jump, rise = np.diff(np.where(np.isfinite(level), level, np.nan), axis=0)
        faults = {"it jumps": np.abs(jump) > 10 * _JUMP, "it is not monotone": rise < -ARRIVED}
        for first, (fault, found) in enumerate(faults.items()):
            for i, j in np.argwhere(found):
                there = to_line(x[first : first + 2, i, j], *self.trial.support)
                self._refuse(sets[:, j if len(sets) else 0], fault, *there)
