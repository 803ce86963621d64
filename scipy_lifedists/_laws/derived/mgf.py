"""The moment generating function, as an integral over log-odds.

Quadrature cannot tell a slow divergence from convergence, so the tail's rate decides that first.
The integrand's mass can lie anywhere in the tail, so it is found before it is integrated.
"""

import numpy as np

from ..._numerics.arrays import Array
from ..._numerics.quadrature import expectation, log_logistic_density
from ..law import Law
from .mirrored import Mirrored
from .tail_rate import TailRate, tail_rate

# Log-odds at which to look for the mass. Below 0 the integrand falls at least as fast as e**y.
_LADDER = np.concatenate([[-40.0, -24, -12, -6, -3, -1.5, 0], 1.5 ** np.arange(1, 92)])
_NEGLIGIBLE = 42.0
# The exponential of anything larger in size is 0 or inf.
_BEYOND_FLOATS = 850.0
# At the abscissa t x and log S cancel, and past these log-odds too few digits are left.
_CANCELLED = 3e5
# Values of t that share one set of quantiles.
_BATCH = 64


def moment_generating(law: Law, shapes: Array, loc: float, scale: float, t: Array) -> Array:
    """E exp(t (loc + scale X)) for each t of a flat array."""
    result = np.where(t == 0, 1.0, np.nan)
    with np.errstate(all="ignore"):
        for sign, side in ((1.0, law), (-1.0, Mirrored(law))):
            chosen = sign * t > 0
            if chosen.any():
                sizes, position = np.unique(sign * t[chosen], return_inverse=True)
                result[chosen] = _for_positive(side, shapes, sign * loc, scale, sizes)[position]
    return result


def _for_positive(law: Law, shapes: Array, loc: float, scale: float, t: Array) -> Array:
    tail = tail_rate(law, shapes)
    s = t * scale
    share = s / tail.rate
    result = np.full(len(t), np.inf)
    if loc + scale * law.support(*shapes)[1] <= 0:
        result[np.isinf(s)] = 0.0
    inside = np.flatnonzero(share < 1.0 - tail.error)
    for start in range(0, len(inside), _BATCH):
        rows = inside[start : start + _BATCH]
        result[rows] = _Integral(law, shapes, tail).evaluate(s[rows], t[rows] * loc)
    for row in np.flatnonzero(np.abs(share - 1.0) <= tail.error):
        edge = TailRate(s[row], horizon=min(tail.horizon, _CANCELLED))
        result[row] = _Integral(law, shapes, edge).evaluate(s[[row]], t[[row]] * loc)[0]
    return result


class _Integral:
    """E exp(s X + shift) for 0 < s <= the tail's rate."""

    def __init__(self, law: Law, shapes: Array, tail: TailRate) -> None:
        self.law, self.shapes, self.tail = law, shapes, tail

    def evaluate(self, s: Array, shift: Array) -> Array:
        ladder, heights = self._survey(s)
        log_beyond = np.full(len(s), -np.inf)
        if ladder[-1] == self.tail.horizon and np.isfinite(self.tail.rate):
            log_beyond = heights[:, -1] + self._log_continuation(s)
        summits = [self._summit(one, ladder, row) for one, row in zip(s, heights, strict=True)]
        peaks = np.array([peak for peak, _ in summits])
        rough = np.maximum(log_beyond, peaks) + shift
        result = np.exp(rough)
        rows = np.flatnonzero(np.abs(rough) < _BEYOND_FLOATS)
        if len(rows):
            edges = np.concatenate([ladder, *(summits[row][1] for row in rows)])
            log_body = self._log_body(s[rows], peaks[rows], edges)
            result[rows] = np.exp(np.logaddexp(log_body, log_beyond[rows]) + shift[rows])
        return result

    def _log_integrand(self, s: Array, y: Array) -> Array:
        x = self.law.quantile(y, *self.shapes)
        # No quantile of a light tail overflows: inf means that the law could not find it.
        return np.multiply.outer(s, np.where(x < np.inf, x, np.nan)) + log_logistic_density(y)

    def _survey(self, s: Array) -> tuple[Array, Array]:
        """The ladder as far as any row's mass goes, and the log-integrand on it."""
        # In stages, since far quantiles are slow to find and their errors grow.
        for top in (500.0, 1e6, 1e10, 1e13, np.inf):
            ladder = np.unique(np.minimum(_LADDER[top > _LADDER], self.tail.horizon))
            heights = self._log_integrand(s, ladder)
            mass = heights + np.log1p(np.abs(ladder))
            matters = (mass >= np.fmax.reduce(mass, axis=1)[:, None] - _NEGLIGIBLE).any(axis=0)
            if not matters[-1]:
                break
        count = np.flatnonzero(matters).max(initial=0) + 2
        return ladder[:count], heights[:, :count]

    def _summit(self, s: Array, y: Array, heights: Array) -> tuple[float, Array]:
        """About the greatest log-integrand, and panel edges for a peak that the ladder misses."""
        edges = np.empty(0)
        for _ in range(12):
            best = int(np.argmax(np.nan_to_num(heights, nan=-np.inf)))
            around = slice(max(best - 1, 0), best + 2)
            if not np.ptp(heights[around]) > 20.0 + 1e-12 * abs(heights[best]):
                break
            y = np.linspace(y[around][0], y[around][-1], 17)
            heights, edges = self._log_integrand(s, y), np.concatenate([edges, y])
        return float(np.fmax.reduce(heights)), edges

    def _log_body(self, s: Array, peaks: Array, edges: Array) -> Array:
        # In units of the whole range, `expectation` takes these panels and probes no tail itself.
        unit = np.abs(edges).max()

        def integrand(share: Array, _: Array) -> Array:
            values = np.exp(self._log_integrand(s, share * unit) - peaks[:, None])
            return np.where(np.isnan(values), 0.0, values)

        shares = edges / unit
        return peaks + np.log(unit * expectation(integrand, shares.min(), shares.max(), [*shares]))

    def _log_continuation(self, s: Array) -> Array:
        """The log of the integral past the horizon, relative to the integrand there.

        The tail is continued as a power of x times an exponential.
        """
        rate, _, horizon = self.tail
        halfway, last = self.law.quantile(np.array([0.5 * horizon, horizon]), *self.shapes)
        power = (rate * (last - halfway) - 0.5 * horizon) / np.log(2.0)
        if s[0] == rate:
            return np.array([np.log(horizon / (-1.0 - power)) if power < -1.001 else np.inf])
        share = (s / rate)[:, None]

        def integrand(log_ratio: Array, _: Array) -> Array:
            decay = (1.0 - share) * horizon * np.expm1(log_ratio)
            return np.exp((1.0 + share * power) * log_ratio - decay)

        return np.log(horizon * expectation(integrand, 0.0, 60.0))
