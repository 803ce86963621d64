"""Laws and distributions, stored as the steps that made them."""

import copyreg
from functools import partial
from typing import Any

from scipy import stats

from ..._distributions.base import (
    FrozenLifeDistribution,
    LifeDistribution,
    ShapelessDistribution,
    distribution_of,
)
from ..._distributions.named import NAMED
from ..._distributions.reliability import (
    residual_life,
    reversed_residual_life,
)
from ..._laws.defined.called_law import CalledLaw
from ..._laws.defined.defined_law import Ranges
from ..._laws.defined.formula import Formula
from ..._laws.defined.integrated_law import CalledRateLaw, TracedRateLaw
from ..._laws.defined.traced_law import TracedLaw
from ..._laws.derived.mirrored import Mirrored
from ..._laws.derived.residual_life import ResidualLife
from ..._laws.generators.beta import Beta
from ..._laws.generators.half_logistic import HalfLogistic
from ..._laws.generators.marshall_olkin import MarshallOlkin
from ..._laws.generators.new_log import NewLog
from ..._laws.law import Law
from ..._laws.registry import LAWS, law_of
from ..._laws.scipy_adapter import ScipyLaw
from .format import CONSTRUCTORS, added_attributes, reduced, storable
from .functions import dump_function, load_function

_GENERATORS = {
    "new_log_family": NewLog,
    "marshall_olkin_family": MarshallOlkin,
    "half_logistic_family": HalfLogistic,
    "order_statistic": Beta,
}
# scipy's constructor derives these from the law.
DERIVED_ATTRIBUTES = ("shapes", "numargs", "vecentropy", "generic_moment")


def name_or_itself(dist: Any) -> Any:
    """The name of one of our distributions or scipy's, and any other as it is."""
    name = dist.name
    return name if dist is NAMED.get(name, getattr(stats, name, None)) else dist


def named_or_itself(dist: Any) -> Any:
    """The inverse of `name_or_itself`."""
    return (NAMED.get(dist) or getattr(stats, dist)) if isinstance(dist, str) else dist


def _reduce_law(law: Any) -> Any:
    # By reference, so that a worker uses its own registry's law, with the tables that it holds.
    if law in LAWS.values():
        return reduced("law", of=law.name)
    return reduced("law", of=law.dist) if isinstance(law, ScipyLaw) else law.__reduce_ex__(2)


def _residual_fields(law: ResidualLife) -> dict[str, Any]:
    life, age = (
        (law.life.original, -law.age) if isinstance(law.life, Mirrored) else (law.life, law.age)
    )
    shapes = [float(shape) for shape in law.life_shapes]
    return {"law": life, "shapes": shapes, "age": float(age), "backwards": life is not law.life}


def _residual_law(law: Law, shapes: list[float], age: float, backwards: bool) -> Any:
    derive = reversed_residual_life if backwards else residual_life
    return law_of(derive(distribution_of(law)(*shapes), age).dist)


def _distribution_fields(dist: LifeDistribution) -> dict[str, Any]:
    attributes = added_attributes(dist, *DERIVED_ATTRIBUTES)
    return {"law": law_of(dist), "random_state": dist.random_state, "attributes": attributes}


def _distribution(law: Law, random_state: Any, attributes: dict[str, Any]) -> Any:
    named = NAMED.get(law.name)
    dist = type(named)() if named and law_of(named) is law else distribution_of(law)
    vars(dist).update(attributes)
    dist.random_state = random_state
    return dist


def _frozen_fields(frozen: FrozenLifeDistribution) -> dict[str, Any]:
    attributes = added_attributes(frozen, "dist", "args", "kwds", "a", "b")
    return {"dist": frozen.dist, "args": frozen.args, "kwds": frozen.kwds, "attributes": attributes}


def _frozen(dist: Any, args: Any, kwds: dict[str, Any], attributes: dict[str, Any]) -> Any:
    frozen = dist(*args, **kwds)
    # Freezing made a copy of the distribution, without its random state.
    vars(frozen).update(attributes, dist=dist)
    return frozen


def _traced_fields(law: Any) -> dict[str, Any]:
    return {"name": law.name, "role": law.role, "steps": law.steps, "ranges": law.ranges}


def _called_fields(law: Any) -> dict[str, Any]:
    formulas = [(f.role, dump_function(f.function), f.takes_arrays) for f in law.formulas]
    return {"name": law.name, "formulas": formulas, "ranges": law.ranges}


def _called_law(
    cls: Any, name: str, formulas: list[tuple[str, bytes, bool]], ranges: Ranges
) -> Any:
    arguments = list(ranges)
    opened = [
        Formula(role, load_function(stored, name, arguments), arguments[1:], takes_arrays)
        for role, stored, takes_arrays in formulas
    ]
    return cls(name, opened, ranges)


CONSTRUCTORS["law"] = lambda of: law_of(named_or_itself(of))
for _class in {ScipyLaw, *map(type, LAWS.values())}:
    copyreg.pickle(_class, _reduce_law)
for _kind, _generator in _GENERATORS.items():
    storable(_generator, _kind, lambda law: {"baseline": law.baseline}, _generator)
storable(TracedLaw, "traced_law", _traced_fields, TracedLaw)
storable(CalledLaw, "called_law", _called_fields, partial(_called_law, CalledLaw))
storable(TracedRateLaw, "traced_rate_law", _traced_fields, TracedRateLaw)
storable(CalledRateLaw, "called_rate_law", _called_fields, partial(_called_law, CalledRateLaw))
storable(ResidualLife, "residual_life", _residual_fields, _residual_law)
for _class in (LifeDistribution, ShapelessDistribution, *map(type, NAMED.values())):
    storable(_class, "distribution", _distribution_fields, _distribution)
storable(FrozenLifeDistribution, "frozen", _frozen_fields, _frozen)
