"""A law whose formula was traced: its density and its scores are exact."""

from collections.abc import Sequence

import numpy as np

from ..._numerics.arrays import Array, Real
from ..._numerics.jets import Jet, value_of
from ..._numerics.line import from_line, to_line
from ..._numerics.tables import tabulated
from ..adapter.density_integral import log_odds_from_density
from ..far_hazard import steadied
from ..law import Evaluation, Values, solve_quantile
from .defined_law import LADDER, DefinedLaw, Ranges, has_jets, past_overflow
from .expression_law import ExpressionLaw, whole
from .symbolic.algebra import slope, tidy
from .symbolic.expression import exp
from .symbolic.functions import expression_of
from .symbolic.log_form import log_of, log_of_complement
from .symbolic.program import Program
from .symbolic.tracing import Step

# Within this log-odds, a tail taken from 1 has lost three digits at most.
_BODY = 7.0
# The rounding error, relative to its size, at which a log-odds gives way to the density's integral.
_PRECISE = 1e-12
# A search does not go where a term has this much rounding error, since it would climb that.
_NOISY = 1e-7


class _AsWritten(ExpressionLaw):
    """The traced formula in log form, on arrays and jets, with whatever rounding that leaves."""

    def __init__(self, name: str, role: str, steps: Sequence[Step], ranges: Ranges) -> None:
        self._set_ranges(name, ranges)
        self.role, self.steps = role, steps
        with np.errstate(all="ignore"):
            given = expression_of(steps, self.ends, self.shapes)
            tail = exp(-given) if role == "cumulative_hazard" else given
            logs = log_of(tail), log_of_complement(tail)
            log_cdf, log_sf = logs if role == "cdf" else logs[::-1]
            log_pdf = log_of(tidy(slope(tail) if role == "cdf" else -slope(tail)))
        self.tails, self.hazard = Program(log_cdf, log_sf), Program(log_pdf - log_sf)
        self.cdf, self.sf, self.pdf = Program(log_cdf), Program(log_sf), Program(log_pdf)
        self._set_pieces(given, log_pdf)

    def log_odds(self, at: Evaluation, *shapes: Real) -> Real:
        lower, upper = self.tails(at.points, shapes)
        odds = self._confined(at, lower - upper, -np.inf, np.inf)
        if type(odds) is Jet or not np.isnan(value_of(odds)).any():
            return odds
        # A tail that has cancelled to below 0 is NaN, while the other is all but 1.
        limit = np.select(
            [np.abs(lower) < _PRECISE, np.abs(upper) < _PRECISE], [np.inf, -np.inf], np.nan
        )
        odds = np.where(np.isnan(value_of(odds)), limit, value_of(odds))
        return past_overflow(self._plain_odds, self.ends, odds, value_of(at.x), shapes)

    def _plain_odds(self, x: Array, *shapes: Array) -> Array:
        return np.subtract(*self.tails(self.at(x).points, shapes))

    def log_pdf(self, at: Evaluation, *shapes: Real) -> Real:
        return self._confined(at, self.pdf(at.points, shapes)[0], -np.inf, -np.inf, rate=True)

    def log_hazard(self, at: Evaluation, *shapes: Real) -> Real:
        return self._confined(at, self.hazard(at.points, shapes)[0], -np.inf, np.nan, rate=True)


class TracedLaw(_AsWritten):
    """The same, watched for rounding: a tail that has lost digits is the density's integral."""

    def __init__(self, name: str, role: str, steps: Sequence[Step], ranges: Ranges) -> None:
        super().__init__(name, role, steps, ranges)
        self.as_written = _AsWritten(name, role, steps, ranges)

    def log_odds(self, at: Evaluation, *shapes: Real) -> Real:
        if has_jets(at):
            return at.log_cdf - at.log_sf
        odds = value_of(super().log_odds(at, *shapes))
        far = ~(np.abs(odds) < _BODY)
        if far.any():
            x, *columns = (np.broadcast_to(value_of(a), far.shape)[far] for a in (at.x, *shapes))
            odds = np.array(odds)
            odds[far] = self._repaired(odds[far], x, columns)
        return odds

    def _error(self, program: Program, x: Array, shapes: Sequence[Array]) -> Array:
        return program.rounding_error(x, shapes, *program(self.at(x).points, shapes))

    def _repaired(self, odds: Array, x: Array, shapes: list[Array]) -> Array:
        error = np.nan_to_num(self._error(self.tails, x, shapes), nan=np.inf, posinf=np.inf)
        lost = np.isinf(odds) | ~(error < _PRECISE * np.abs(odds))
        low, high = self.support(*shapes)
        lost &= (x > low) & (x < high)
        if lost.any():
            lost &= (self._error(self.pdf, x, shapes) < 0.1 * error) & self.valid(*shapes)
        if lost.any():
            integral = log_odds_from_density(self.as_written, x[lost], *(s[lost] for s in shapes))
            odds[lost] = np.where(np.isnan(integral), odds[lost], integral)
        return odds

    def _for_search(self, program: Program, at: Evaluation) -> Real:
        [result] = program(at.points, at.shapes)
        error = program.rounding_error(at.x, at.shapes, result)
        noisy = error > _NOISY * np.maximum(np.abs(value_of(result)), 1.0)
        return whole(at, result + np.where(noisy, np.nan, 0.0) if noisy.any() else result)

    def log_pdf(self, at: Evaluation, *shapes: Real) -> Real:
        return self._for_search(self.pdf, at) if has_jets(at) else super().log_pdf(at, *shapes)

    def log_cdf(self, at: Evaluation, *shapes: Real) -> Real:
        return self._for_search(self.cdf, at) if has_jets(at) else super().log_cdf(at, *shapes)

    def log_sf(self, at: Evaluation, *shapes: Real) -> Real:
        return self._for_search(self.sf, at) if has_jets(at) else super().log_sf(at, *shapes)

    def log_hazard(self, at: Values, *shapes: Array) -> Real:
        if has_jets(at):
            return self._for_search(self.hazard, at)
        own = value_of(super().log_hazard(at, *shapes))
        error = self.hazard.rounding_error(at.x, shapes, own)
        if np.all(error < _PRECISE):
            return own
        return np.where(error < _PRECISE, own, steadied(at, at.log_pdf - at.log_sf))

    def quantile(self, y: Array, *shapes: Array) -> Array:
        return from_line(tabulated(self._position, y, *shapes), *self.support(*shapes))[0]

    def _guess(self, y: Array, shapes: Sequence[Array]) -> Array | None:
        """For one set of shapes, interpolate: first on the whole line, then within the body."""
        if any(np.size(shape) > 1 or np.ndim(shape) > 1 for shape in shapes):
            return None
        t, ends = LADDER[:, 0], self.support(*shapes)
        for _ in range(2):
            odds = np.arcsinh(self._plain_odds(from_line(t, *ends)[0], *shapes))
            if np.count_nonzero(known := np.isfinite(odds)) < 2:
                return None
            t, nodes = np.interp(np.linspace(-4.0, 4.0, 200), odds[known], t[known]), t[known]
        return from_line(np.interp(np.arcsinh(y), odds[known], nodes), *ends)[0]

    def _position(self, y: Array, *shapes: Array) -> Array:
        x = solve_quantile(self.as_written, y, shapes, self._guess(y, shapes))
        y, x, *columns = np.broadcast_arrays(np.atleast_1d(y), x, *shapes)
        far = np.abs(y) > _BODY
        if far.any():
            error = self._error(self.tails, x[far], [c[far] for c in columns])
            missed = np.abs(self._plain_odds(x[far], *(c[far] for c in columns)) - y[far])
            far[far] = ~(error + 1e-3 * missed < _PRECISE * np.abs(y[far]))
        if far.any():
            x = np.array(x)
            x[far] = solve_quantile(self, y[far], tuple(c[far] for c in columns), x[far])
        return to_line(x, *self.support(*shapes))

    @property
    def quick(self) -> DefinedLaw:
        return self.as_written
