"""Catch misprints in a density or a hazard that is given alone."""

from typing import NoReturn

import numpy as np

from ...._numerics.arrays import Array
from ...._numerics.line import from_line
from ...adapter.density_integral import UNIT_MASS
from ..integrated_law import RateLaw
from .tails import ARRIVED, CURE, MISPRINT
from .trial import NEAR_SETS, Trial

_MOVING_END = (
    f"{MISPRINT}. If the support ends at a point that depends on the shapes, say so in the "
    "formula, as in np.where(x > theta, ..., 0)"
)


class RateCheck:
    """Integrates the formula for each trial set of shapes."""

    def __init__(self, trial: Trial, law: RateLaw) -> None:
        self.trial, self.law, self.role = trial, law, law.role

    def cdf(self, t: Array, shapes: Array) -> Array:
        return np.exp(self.law.at(self.trial.x(t), *shapes).log_cdf)

    def checked(self) -> Array:
        """The cdf of each near set on the grid, with NaN between the points that were tried."""
        trial = self.trial
        sets, tried = np.hstack([trial.sets, trial.at_ends]), np.abs(trial.t) < 20.0
        tried[tried] = np.arange(np.count_nonzero(tried)) % 4 == 0
        cdf = self.cdf(trial.t[tried], sets[..., None]) + np.zeros((sets.shape[1], 1))
        self._check_sign(sets, trial.t[tried], cdf)
        (self._check_mass if self.role == "pdf" else self._check_hazard)(trial.sets)
        courses = np.full((NEAR_SETS, len(tried)), np.nan)
        courses[:, tried] = cdf[:NEAR_SETS]
        return courses

    def _refuse(self, shapes: Array, rule: str, seen: str, advice: str = MISPRINT) -> NoReturn:
        raise ValueError(f"{self.role} must {rule}, but {self.trial.where(shapes)}{seen}. {advice}")

    def _check_sign(self, sets: Array, t: Array, cdf: Array) -> None:
        x, log_stretch = from_line(t, *self.trial.support)
        rate = self.trial.formula(x, *sets[..., None]) + np.zeros(cdf.shape)
        # Where it carries no probability, a formula may cancel or overflow as it likes.
        density = rate * np.exp(log_stretch) * (1.0 if self.role == "pdf" else 1.0 - cdf)
        wrong = (density < -(ARRIVED**2)) | np.isnan(rate) & (np.abs(cdf - 0.5) < 0.5 - ARRIVED)
        for i, j in np.argwhere(wrong):
            self._refuse(sets[:, i], "be 0 or more", f"it is {rate[i, j]:.7g} at x={x[j]:.6g}")

    def _check_mass(self, sets: Array) -> None:
        middle = from_line(np.zeros(sets.shape[1]), *self.law.support(*sets))[0]
        mass = np.exp(self.law.log_integrals(middle, *sets)).sum(axis=0)
        for i in np.flatnonzero(~(np.abs(mass - 1.0) < UNIT_MASS)):
            rule = "integrate to 1 from {:g} to {:g}".format(*self.trial.support)
            advice = _MOVING_END if not mass[i] < 1 else f"{MISPRINT}. {CURE.split('. ')[0]}"
            self._refuse(sets[:, i], rule, f"its integral is {mass[i]:.7g}", advice)

    def _check_hazard(self, sets: Array) -> None:
        x = self.trial.x(self.trial.t[[0, 20, -21, -1], None])
        late, last = np.exp(self.law.log_integrals(x[2:], *sets)[0])
        rule = "have an integral that rises from 0 to infinity"
        # On the whole line, a hazard with a finite integral dies away towards the start.
        rate = self.trial.formula(x[:2], *sets) * np.abs(
            x[:2] - np.nan_to_num(self.trial.support[0], neginf=0)
        )
        for i in np.flatnonzero((rate[0] > ARRIVED) & ~(rate[1] > 1.001 * rate[0])):
            self._refuse(sets[:, i], rule, "that is infinite from the start", _MOVING_END)
        for i in np.flatnonzero((np.exp(-last) > ARRIVED) & (last < 1.001 * late)):
            self._refuse(sets[:, i], rule, f"that stops short at {last[i]:.7g}", CURE)
