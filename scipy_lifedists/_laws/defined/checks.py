"""Catch misprints: try a formula as it is typed, over its whole support and a spread of shapes."""

from collections.abc import Callable, Sequence
from typing import NoReturn

import numpy as np

from ..._numerics.arrays import Array
from ..._numerics.differences import derivative
from ..._numerics.line import from_line
from ..law import Law, Shape
from .formula import Formula
from .matching import spread

# Positions on the support, as log x on the half-line: dense near 0, out to the largest float.
_OUTER = np.geomspace(20.0, 700.0, 120)
_GRID = np.concatenate([-_OUTER[::-1], np.arange(-399, 400) * 0.05 + 0.003, _OUTER])
# Half of the trial shapes lie within a factor e**1.2 of 1, and half within e**3.
_TRIALS, _NEAR, _WIDE = 12, 1.2, 3.0
# A tail has arrived once it stays this small. Beyond, a formula may overflow or cancel as it likes.
_ARRIVED = 1e-5
# Rounding has eaten five digits where a cdf is this noisy, and nothing beyond can be judged.
_NOISY = 1e-11
# A fall, or a mismatch relative to the value, that rounding cannot explain.
_FALL, _MISMATCH = 1e-9, 1e-5

CDF_FROM: dict[str, Callable[[Array], Array]] = {
    "cdf": lambda value: value,
    "sf": lambda value: 1.0 - value,
    "cumulative_hazard": lambda value: -np.expm1(-value),
}
_COURSE = {
    "cdf": "rise from 0 to 1",
    "sf": "fall from 1 to 0",
    "cumulative_hazard": "rise from 0 to infinity",
}


class Trial:
    """A formula on a grid of points, for each trial set of shapes. Making one checks it."""

    def __init__(
        self, formula: Formula, shapes: Sequence[Shape], support: tuple[float, float]
    ) -> None:
        self.formula, self.support = formula, support
        v = np.hstack([spread(len(shapes), _TRIALS + 1)[:, 1:] * size for size in (_NEAR, _WIDE)])
        rows = [from_line(row, *shape.endpoints)[0] for row, shape in zip(v, shapes, strict=True)]
        # Short numbers, which the user can type in to see the fault.
        self.sets = np.array([_rounded(*pair) for pair in zip(rows, shapes, strict=True)]).reshape(
            v.shape
        )
        x = self._x(_GRID)
        self.t = _GRID[(x > support[0]) & (x < support[1])]
        self.settle(formula, self._x(np.linspace(-1.0, 1.0, _TRIALS)))
        courses = np.array([self._checked_course(one) for one in self.sets.T])
        self._check_jumps(courses[:_TRIALS])
        self._find_smooth_points(courses[:_TRIALS])
        self._check_shapes_matter(courses)

    def settle(self, formula: Formula, first: Array) -> None:
        formula.settle_how_to_call(first, self.sets[:, :_TRIALS])

    def _x(self, t: Array) -> Array:
        return from_line(t, *self.support)[0]

    def _cdf(self, t: Array, shapes: Array) -> Array:
        return CDF_FROM[self.formula.role](self.formula(self._x(t), *shapes))

    def _where(self, shapes: Array) -> str:
        values = ", ".join(f"{n}={v:g}" for n, v in zip(self.formula.shapes, shapes, strict=True))
        return f"with {values}, " if values else ""

    def _refuse(self, shapes: Array, fault: str, *t: float) -> NoReturn:
        role, x = self.formula.role, self._x(np.array(t))
        values = self.formula(x, *shapes)
        seen = " and ".join(f"{v:.10g} at x={p:.6g}" for p, v in zip(x, values, strict=True))
        raise ValueError(
            f"{role} must {_COURSE[role]} as x goes from {self.support[0]:g} to "
            f"{self.support[1]:g}, but {fault}: {self._where(shapes)}it is {seen}. Look for a "
            "misprint; or give `ranges`, if the formula is not meant for these values"
        )

    def _checked_course(self, shapes: Array) -> Array:
        """The cdf on the grid, with NaN beyond the points that can be trusted."""
        t, cdf = self.t, self._cdf(self.t, shapes)
        # The body of the law is where it crosses 1/2; a far crossing may be overflow.
        crossings = np.flatnonzero((cdf[:-1] - 0.5) * (cdf[1:] - 0.5) <= 0)
        if not len(crossings):
            crossings = np.flatnonzero(np.isfinite(cdf[:-1] + cdf[1:]))
        if not len(crossings):
            self._refuse(shapes, "it is not a number", 0.0)
        middle = crossings[np.abs(t[crossings]).argmin()]
        last = middle + self._checked_tail(shapes, t[middle:], cdf[middle:], 1.0)
        first = (
            middle + 1 - self._checked_tail(shapes, t[middle + 1 :: -1], cdf[middle + 1 :: -1], 0.0)
        )
        return np.where((t >= t[first]) & (t <= t[last]), cdf, np.nan)

    def _checked_tail(self, shapes: Array, t: Array, cdf: Array, end: float) -> int:
        """How far outwards the cdf goes before it arrives at its end, or is lost in rounding."""
        left = (1.0 - cdf) if end else cdf
        small = np.abs(left) < _ARRIVED
        arrived = np.append(small[:-2] & small[1:-1] & small[2:], [False, False])
        turned = np.append(False, np.diff(left) > _FALL)
        ended = arrived | turned | (left < -_ARRIVED) | np.isnan(left)
        stop = int(ended.argmax()) if ended.any() else len(t) - 1
        near = self._cdf(t[: stop + 1] + 1e-6 * np.arange(5.0)[:, None], shapes)
        noisy = np.flatnonzero(np.abs(np.diff(near, 4, axis=0)) > _NOISY)
        # A single rough point may be a corner of the law itself.
        stop = int(noisy[1]) if len(noisy) > 1 else stop
        if turned[stop]:
            self._refuse(shapes, "it is not monotone", *sorted(t[stop - 1 : stop + 1]))
        if left[stop] < -_ARRIVED:
            self._refuse(shapes, "it leaves that range", t[stop])
        if np.isnan(left[stop]):
            edge = np.linspace(t[stop - 1], t[stop], 200)
            # Overflow is no fault if the law has all but ended where it sets in.
            if not np.nanmin(np.abs(self._cdf(edge, shapes) - end)) < 1e-3:
                self._refuse(shapes, "it is not a number", t[stop])
            stop -= 1
        # A tail as slow as 1 / log x has not arrived either, but it is still on its way.
        if left[stop] > _ARRIVED and stop >= 20 and left[stop - 20] < 1.001 * left[stop]:
            self._refuse(shapes, "it stops short", t[stop])
        return stop

    def _find_smooth_points(self, cdf: Array) -> None:
        """Points in the body of each near set, with the density where it is beyond doubt."""
        row, column = np.nonzero((cdf > 1e-3) & (cdf < 1.0 - 1e-3))
        row, column = (each[:: len(row) // 400 + 1] for each in (row, column))
        t, shapes = self.t[column], self.sets[:, row]
        slope, error = derivative(lambda h: self._cdf(t + h[:, None], shapes), 1e-4, order=6)
        sure = error < 1e-3 * _MISMATCH * slope
        self.x, log_stretch = from_line(t[sure], *self.support)
        self.shapes, self.cdf = shapes[:, sure], cdf[row, column][sure]
        self.pdf = slope[sure] * np.exp(-log_stretch)

    def _check_jumps(self, cdf: Array) -> None:
        """Halve each set's most abrupt steps of the grid: a jump is a rise that does not shrink."""
        sets, rises = self.sets[:, :_TRIALS, None], np.diff(cdf)
        cells = np.argsort(np.diff(np.nan_to_num(rises), 2), axis=1)[:, :3] + 1
        t = np.array([self.t[cells], self.t[cells + 1]])
        for _ in range(12):
            t = np.linspace(t[0], t[1], 6)
            steps = np.diff(self._cdf(t, sets), axis=0)
            odd = np.nan_to_num(np.abs(steps - np.median(steps, axis=0))).argmax(axis=0)
            t = np.take_along_axis(t, np.array([odd, odd + 1]), axis=0)
        before, after = self._cdf(t, sets)
        trusted = np.isfinite(np.take_along_axis(rises, cells, axis=1))
        for row, cell in np.argwhere(trusted & (np.abs(after - before) > 1e-3)):
            self._refuse(sets[:, row, 0], "it jumps", *t[:, row, cell])

    def _check_shapes_matter(self, cdf: Array) -> None:
        for i, name in enumerate(self.formula.shapes):
            sets = self.sets.copy()
            sets[i] = np.roll(sets[i], 1)
            if not np.any(np.abs(self._cdf(self.t, sets[..., None]) - cdf) > _FALL):
                raise ValueError(f"{self.formula.role} does not depend on its shape {name!r}")

    def _differs(self, pdf: Array) -> Array:
        """Where a density at the smooth points is not the slope of the cdf."""
        return ~(np.abs(pdf - self.pdf) <= _MISMATCH * self.pdf)

    def agrees_with(self, law: Law) -> bool:
        """Whether a law has the formula's values and slopes at the smooth points."""
        at = law.at(self.x, *self.shapes)
        same = np.allclose(np.exp(at.log_cdf), self.cdf, rtol=_MISMATCH, atol=0.0)
        return same and not self._differs(np.exp(at.log_pdf)).any()

    def check_pdf(self, pdf: Formula) -> None:
        self.settle(pdf, self._x(np.linspace(-1.0, 1.0, _TRIALS)))
        given = pdf(self.x, *self.shapes)
        self._refuse_mismatch(pdf, self._differs(given), "x", self.x, given, self.pdf)

    def check_ppf(self, ppf: Formula) -> None:
        self.settle(ppf, np.linspace(0.1, 0.9, _TRIALS))
        given = ppf(self.cdf, *self.shapes)
        wrong = ~(np.abs(given - self.x) * self.pdf <= _MISMATCH * self.cdf * (1.0 - self.cdf))
        self._refuse_mismatch(ppf, wrong, "q", self.cdf, given, self.x)

    def _refuse_mismatch(
        self, other: Formula, wrong: Array, name: str, at: Array, given: Array, right: Array
    ) -> None:
        # A naive formula may cancel at a few points; a misprint shows at many.
        if np.count_nonzero(wrong) > 0.02 * len(wrong):
            i = np.where(wrong, np.abs(self.cdf - 0.5), np.inf).argmin()
            raise ValueError(
                f"{other.role} does not match {self.formula.role}: {self._where(self.shapes[:, i])}"
                f"it is {given[i]:.7g} at {name}={at[i]:.6g}, where {self.formula.role} implies "
                f"{right[i]:.7g}. One of them has a misprint"
            )


def _rounded(values: Array, shape: Shape) -> Array:
    short = np.array([float(f"{value:.3g}") for value in values])
    return np.where(shape.contains(short), short, values)
