"""Competing risks whose causes are known: drawing them, and each one's chance of failing a unit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._data.samples import Samples
from .._laws.law import Parameters
from .._numerics.arrays import Array
from .._numerics.logspace import expit, log_expm1, logit
from .._numerics.quadrature import logistic_rule
from .._objectives.model import Model
from .designs import Design, Lifetimes
from .estimands import Estimand
from .quantity import Quantity
from .survivor import Survivor

# Fine, since another cause may set in within a few percent of one age.
_NODES, _WEIGHTS = logistic_rule(0.02)


@dataclass(frozen=True)
class WithCauses:
    """A design in which each failure has a cause, drawn in proportion to the hazards at its age."""

    design: Design

    @property
    def width(self) -> int:
        return self.design.width

    def draw(self, lifetimes: Lifetimes, rng: np.random.Generator, size: int) -> Samples:
        drawn = self.design.draw(lifetimes, rng, size)
        shapes, loc, scale = lifetimes.law.unpack(lifetimes.params)
        parts = lifetimes.law.at((drawn.lower - loc) / scale, *shapes).parts
        hazards = np.array([part.rate("log_hazard") for part in parts])
        causes = np.argmax(hazards + rng.gumbel(size=hazards.shape), axis=0)
        return replace(drawn, causes=np.where(drawn.ends < np.inf, causes, -1))


class CumulativeIncidence(Estimand):
    """The chance of failing by one cause before each age, with the others acting; as log-odds.

    It is the integral, over that cause's own distribution, of the chance of surviving the others.
    """

    heading: str | None = "at"

    def __init__(self, model: Model, cause: int, at: Any, given: Any = None) -> None:
        whole = Quantity(model, "cdf", at, given)
        self.model, self.cause, self.given = model, cause, whole.given
        self.at = self.labels = whole.at

    def link(self, params: Sequence[Any] | Array, which: Array) -> Array:
        law: Any = self.model.law
        shapes = tuple(np.asarray(shape)[..., None] for shape in law.unpack(params).shapes)
        parts = law.by_part(shapes)
        units = [Survivor(p.law, Parameters(*p.unpack(own)), self.given) for p, own in parts]
        unit, (part, own) = units.pop(self.cause), parts[self.cause]
        alone = -np.expm1(-np.exp(unit.log_cumhaz(self.at[which][..., None])))
        before = Survivor(part.law, Parameters(*part.unpack(own)), -np.inf).log_cumhaz(self.given)
        ages = part.quantile(log_expm1(np.exp(before) - np.log1p(-alone * expit(_NODES))), *own)
        others = sum((np.exp(other.log_cumhaz(ages)) for other in units), np.zeros(ages.shape))
        return logit(np.minimum((alone * np.exp(-others)) @ _WEIGHTS, 1.0))

    def unlink(self, linked: Array, which: Array) -> Array:
        return expit(linked)
