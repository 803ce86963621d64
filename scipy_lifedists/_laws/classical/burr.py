"""Burr's laws of types XII and III, which raise the log-logistic's S or F to a power."""

from typing import Any

import numpy as np

from ..._numerics.arrays import Array, Floats, Real
from ..._numerics.jets import log
from ..._numerics.logspace import power_of_sf, softplus
from ..law import Evaluation, LogScaleLaw, Shape
from ..registry import register


@register
class Burr12(LogScaleLaw):
    """S = (1 + x ** c) ** -d."""

    name = "burr12"
    shapes = (Shape("c"), Shape("d", starts=(0.1, 1.0, 10.0)))
    power_shape = "c"
    limits = {("d", 1): "a Weibull law"}

    def log_odds(self, at: Evaluation, c: Real, d: Real) -> Real:
        return power_of_sf(c * at.points.log_x, log(d))

    def log_sf(self, at: Evaluation, c: Real, d: Real) -> Real:
        return -d * softplus(c * at.points.log_x)

    def log_hazard(self, at: Evaluation, c: Real, d: Real) -> Real:
        return log(c) + log(d) - at.points.log_x - softplus(-c * at.points.log_x)

    def log_quantile(self, y: Array, c: Array, d: Array) -> Array:
        return power_of_sf(y, -np.log(d)) / c

    def near_zero(self, c: Array, d: Array) -> tuple[Floats, Floats]:
        return np.log(d), c


@register
class Burr3(LogScaleLaw):
    """F = (1 + x ** -c) ** -d, also called Dagum's law."""

    name = "burr"
    shapes = Burr12.shapes
    power_shape: str | None = "c"
    limits = {("d", 1): "a Frechet law"}

    def powers(self, c: Any, d: Any) -> tuple[Any, Any]:
        """c and d, from the shapes."""
        return c, d

    def log_odds(self, at: Evaluation, *shapes: Real) -> Real:
        c, d = self.powers(*shapes)
        return -power_of_sf(-c * at.points.log_x, log(d))

    def log_pdf(self, at: Evaluation, *shapes: Real) -> Real:
        c, d = self.powers(*shapes)
        t = c * at.points.log_x
        return log(c) + log(d) - at.points.log_x - softplus(t) - d * softplus(-t)

    def log_quantile(self, y: Array, *shapes: Array) -> Array:
        c, d = self.powers(*shapes)
        return power_of_sf(-y, -np.log(d)) / -c

    def near_zero(self, *shapes: Array) -> tuple[Floats, Floats]:
        c, d = self.powers(*shapes)
        return 0.0, c * d


@register
class Mielke(Burr3):
    """F = x ** k / (1 + x ** s) ** (k / s)."""

    name = "mielke"
    shapes = (Shape("k", starts=(0.3, 1.3, 6.0)), Shape("s", starts=(0.3, 1.3, 6.0)))
    power_shape = None
    limits = {("k", 1): "a Frechet law"}

    def powers(self, k: Any, s: Any) -> tuple[Any, Any]:
        return s, k / s
