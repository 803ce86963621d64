"""A law whose formula cannot be traced, and so can only be called."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import special, stats

from ..._numerics.arrays import Array
from ..._numerics.line import from_line, to_line
from ..law import Values
from ..scipy_adapter import ScipyLaw
from .defined_law import DefinedLaw, Ranges, past_overflow
from .formula import CDF_FROM, Formula

# Log-odds in equal ratios, up to where a tail that is taken from 1 has five digits left.
_LAST_ODDS = np.array([16.0, 20.0, 25.0])


class CalledLaw(DefinedLaw, ScipyLaw):
    """A formula that cannot be traced, treated as a plain subclass of `rv_continuous` is."""

    def __init__(self, name: str, formulas: Sequence[Formula], ranges: Ranges) -> None:
        self.formulas = formulas
        given, *others = formulas
        roles = {formula.role for formula in formulas}
        # 1 or -1 if the upper or the lower tail is known only as a difference from 1.
        self.side = 0.0 if "pdf" in roles else float("cdf" in roles) - float("sf" in roles)
        ends = next(iter(ranges.values()))
        hooks: dict[str, Callable[..., Array]] = {f"_{each.role}": each for each in others}
        hooks |= _tail_hooks(given, ends)
        hooks["_argcheck"] = lambda *shapes: np.asarray(True)
        subclass = type(
            name, (stats.rv_continuous,), {k: staticmethod(v) for k, v in hooks.items()}
        )
        ScipyLaw.__init__(
            self, subclass(1, *ends, name=name, shapes=", ".join(given.shapes) or None)
        )
        self._set_ranges(name, ranges)

    def at_odds(self, y: Array, *shapes: Array) -> Values:
        # Beyond the formula's digits the density is unknown, and quadrature continues its trend.
        return super().at_odds(np.where(self.side * y > _LAST_ODDS[-1], np.nan, y), *shapes)

    def quantile(self, y: Array, *shapes: Array) -> Array:
        side = self.side
        y, *columns = np.broadcast_arrays(np.atleast_1d(y), *shapes)
        far = side * y > _LAST_ODDS[-1]
        x = ScipyLaw.quantile(self, np.where(far, np.nan, y), *columns)
        if far.any():
            # Cut off where its digits end, a heavy tail would seem to have every moment. This
            # continuation is exact for a power law and for a Weibull law.
            last = ScipyLaw.quantile(self, side * _LAST_ODDS[:, None], *(c[far] for c in columns))
            t = to_line(last, *self.ends)
            growth = np.log((t[2] - t[1]) / (t[1] - t[0]))
            steps = np.log(side * y[far] / _LAST_ODDS[2]) / np.log(_LAST_ODDS[2] / _LAST_ODDS[1])
            onward = steps * special.exprel(growth * steps) / special.exprel(-growth)
            x[far] = from_line(t[2] + (t[2] - t[1]) * onward, *self.ends)[0]
        return x


def _tail_hooks(given: Formula, ends: tuple[float, float]) -> dict[str, Callable[..., Array]]:
    course = {"cdf": (0.0, 1.0), "sf": (1.0, 0.0), "cumulative_hazard": (0.0, np.inf)}[given.role]

    def value(x: Array, *shapes: Array) -> Array:
        result = past_overflow(given, ends, given(x, *shapes), x, shapes, course)
        return np.clip(result, min(course), max(course))

    hooks: dict[str, Callable[..., Array]] = {"_cdf": lambda *a: CDF_FROM[given.role](value(*a))}
    if given.role == "sf":
        hooks["_sf"] = value
    if given.role == "cumulative_hazard":
        hooks |= {"_sf": lambda *a: np.exp(-value(*a)), "_logsf": lambda *a: -value(*a)}
    return hooks
