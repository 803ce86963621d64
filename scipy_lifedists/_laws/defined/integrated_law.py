"""A law from its density or its hazard alone, whose tails are integrals."""

from collections.abc import Sequence

import numpy as np

from ..._numerics.arrays import Array, Real
from ..._numerics.differences import differentiate
from ..._numerics.jets import Jet, expansion, value_of
from ..._numerics.line import from_line, to_line
from ..._numerics.logspace import log_cumhaz_from_odds, odds_from_log_cumhaz
from ..._numerics.tables import tabulated
from ..adapter.density_integral import UNIT_MASS, log_integral, log_tail
from ..law import Evaluation, solve_quantile
from .defined_law import DefinedLaw, Ranges, has_jets
from .expression_law import ExpressionLaw
from .formula import Formula
from .symbolic.functions import expression_of
from .symbolic.log_form import log_of
from .symbolic.program import Program
from .symbolic.tracing import Step

RATES = ("pdf", "hazard")
# A panel keeps this far from its edges on the whole line, where another piece may begin.
_INSET = 1e-11
# The step of the differences by the logs of x and of the shapes.
_STEP = 1e-4
# More ages than this are integrated apart, to bound the memory.
_MOST_AGES = 8192


class RateLaw(DefinedLaw):
    """`role` says whether the formula is the density or the hazard."""

    role: str

    def log_rate(self, at: Evaluation) -> Real:
        """The log of the formula."""
        raise NotImplementedError

    def log_pdf(self, at: Evaluation, *shapes: Real) -> Real:
        return self.log_rate(at) if self.role == "pdf" else at.log_hazard + at.log_sf

    def log_hazard(self, at: Evaluation, *shapes: Real) -> Real:
        return self.log_rate(at) if self.role == "hazard" else at.log_pdf - at.log_sf

    def log_odds(self, at: Evaluation, *shapes: Real) -> Real:
        if self.role == "hazard":
            return odds_from_log_cumhaz(at.log_cumhaz)
        return self._with_derivatives(at)

    def log_cumhaz(self, at: Evaluation, *shapes: Real) -> Real:
        if self.role == "pdf":
            return log_cumhaz_from_odds(at.log_odds)
        return self._with_derivatives(at)

    def quantile(self, y: Array, *shapes: Array) -> Array:
        return from_line(tabulated(self._position, y, *shapes), *self.support(*shapes))[0]

    def _position(self, y: Array, *shapes: Array) -> Array:
        return to_line(solve_quantile(self, y, shapes), *self.support(*shapes))

    def _level(self, x: Array, *shapes: Array) -> Array:
        """The log-odds from a density, NaN if that has not mass 1; or log H from a hazard."""
        below, *above = self.log_integrals(x, *shapes)
        if above:
            whole = np.abs(np.logaddexp(below, above[0])) < UNIT_MASS
            below = np.where(whole, below - above[0], np.nan)
        low, high = self.support(*shapes)
        return np.where(x <= low, -np.inf, np.where(x >= high, np.inf, below + 0.0 * x))

    def _with_derivatives(self, at: Evaluation) -> Real:
        """`_level`. Differences by the shapes keep the ages of a row together."""
        given = (at.x, *at.shapes)
        values = [np.asarray(value_of(each), dtype=float) for each in given]
        if not has_jets(at):
            return self._level(*values)
        moving = [i for i, each in enumerate(given) if type(each) is Jet]
        size = np.broadcast_shapes(*(value.shape for value in values))
        ranges = [self.ends, *(shape.endpoints for shape in self.shapes)]
        # Each argument's unit is its distance from the ends of its range.
        units = [
            np.exp(from_line(to_line(v, *r), *r)[1]) for v, r in zip(values, ranges, strict=True)
        ]

        def moved(steps: Array) -> Array:
            arguments = list(values)
            for i, step in zip(moving, steps, strict=True):
                arguments[i] = values[i] + units[i] * step.reshape(-1, *[1] * len(size))
            return self._level(*arguments).reshape(steps.shape[1], -1).T[..., None]

        level, slopes, bends = differentiate(moved, np.zeros((len(moving), 1)), _STEP)
        slopes, bends = (np.moveaxis(a[..., 0], 0, -1) for a in (slopes, bends))
        return expansion(
            level.reshape(size),
            slopes.reshape(len(moving), *size),
            bends.reshape(len(moving), len(moving), *size),
            [given[i] * (1.0 / units[i]) for i in moving],
        )

    def log_integrals(self, x: Array, *shapes: Array) -> Array:
        """The logs of the formula's integral up to x and, for a density, from x on."""
        size = np.broadcast_shapes(np.shape(x), *map(np.shape, shapes))
        sets = np.broadcast_shapes((1,) * len(size), *map(np.shape, shapes))
        # Ages that share their shapes make a row, along which the integral accumulates.
        order = np.argsort(np.equal(sets, 1), kind="stable")
        columns = [np.broadcast_to(shape, sets).reshape(-1, 1) for shape in shapes]
        ages = np.broadcast_to(x, size).transpose(order)
        found = np.empty((1 + (self.role == "pdf"), *ages.shape))
        if ages.size:
            rows = ages.reshape(int(np.prod(sets)), -1)
            height, flat = (
                max(1, _MOST_AGES // (rows.shape[1] + 16)),
                found.reshape(-1, *rows.shape),
            )
            for top in range(0, len(rows), height):
                for left in range(0, rows.shape[1], _MOST_AGES):
                    some, block = slice(top, top + height), slice(left, left + _MOST_AGES)
                    flat[:, some, block] = self._along_rows(
                        rows[some, block], [c[some] for c in columns]
                    )
        return found.transpose(0, *(np.argsort(order) + 1))

    def _along_rows(self, x: Array, shapes: list[Array]) -> Array:
        """The integrals for ages (rows, points) and shapes (rows, 1), from one age to the next."""
        rows, points = x.shape
        low, high = (np.broadcast_to(end, (rows, 1)) for end in self.support(*shapes))
        breaks = self.breaks(shapes).reshape(-1, *(shapes[0].shape[:1] if shapes else (1,))).T
        t = to_line(np.hstack([x, breaks]), low, high)
        t = np.where(np.isfinite(t), t, np.nan_to_num(t[:, :1], posinf=0.0, neginf=0.0))
        order = t.argsort(axis=1)
        t = np.take_along_axis(t, order, axis=1)

        def log_density(there: Array, row: Array) -> Array:
            age, log_slope = from_line(there, low[row, 0], high[row, 0])
            rate = self.log_rate(self.at(age, *(shape[row, 0] for shape in shapes)))
            value = np.asarray(rate) + log_slope
            # Far out, a formula gives inf * 0 or the like where it is nil.
            return np.where(np.isnan(value), -np.inf, value)

        def in_cell(there: Array, cell: Array) -> Array:
            inside = np.clip(there, edges[0, cell] + _INSET, edges[1, cell] - _INSET)
            return log_density(inside, cell // (t.shape[1] - 1))

        def beyond(side: float, edge: Array) -> Array:
            return log_tail(log_density, edge, np.full(rows, side), low[:, 0], high[:, 0], _INSET)

        edges = np.array([t[:, :-1], t[:, 1:]]).reshape(2, -1)
        cells = log_integral(in_cell, edges).reshape(rows, -1)
        sums = [np.logaddexp.accumulate(np.column_stack([beyond(-1.0, t[:, 0]), cells]), axis=1)]
        if self.role == "pdf":
            backwards = np.column_stack([beyond(1.0, t[:, -1]), cells[:, ::-1]])
            sums.append(np.logaddexp.accumulate(backwards, axis=1)[:, ::-1])
        return np.take_along_axis(np.array(sums), order.argsort(axis=1)[None, :, :points], axis=2)


class TracedRateLaw(RateLaw, ExpressionLaw):
    """The formula in log form, with exact derivatives."""

    def __init__(self, name: str, role: str, steps: Sequence[Step], ranges: Ranges) -> None:
        self._set_ranges(name, ranges)
        self.role, self.steps = role, steps
        with np.errstate(all="ignore"):
            given = expression_of(steps, self.ends, self.shapes)
            self._rate = Program(log_rate := log_of(given))
        self._set_pieces(given, log_rate)

    def log_rate(self, at: Evaluation) -> Real:
        [found] = self._rate(at.points, at.shapes)
        return self._confined(at, found, -np.inf, -np.inf, rate=True)


class CalledRateLaw(RateLaw):
    """A formula that cannot be traced, and is used as typed."""

    analytic = False

    def __init__(self, name: str, formulas: Sequence[Formula], ranges: Ranges) -> None:
        self._set_ranges(name, ranges)
        self.formulas, self.role = formulas, formulas[0].role

    def log_rate(self, at: Evaluation) -> Real:
        x = value_of(at.x)
        found = np.log(self.formulas[0](x, *map(value_of, at.shapes)))
        return np.where((x < self.ends[0]) | (x > self.ends[1]), -np.inf, found)
