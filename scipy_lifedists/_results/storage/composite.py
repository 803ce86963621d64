"""Laws made from laws, stored as their parts."""

from ..._laws.composite.competing_risks import CompetingRisks
from ..._laws.composite.mixture import Mixture
from ..._laws.generators.cure import Cure
from ..._laws.generators.proportional_hazards import ProportionalHazards
from .format import storable

for _generator in (Cure, ProportionalHazards):
    _kind = f"{_generator.prefix}_family"
    storable(_generator, _kind, lambda law: {"baseline": law.baseline}, _generator)
storable(Mixture, "mixture", lambda law: {"laws": law.laws}, Mixture)
storable(
    CompetingRisks,
    "competing_risks",
    lambda law: {"laws": law.laws, "ordered": law.ordered},
    CompetingRisks,
)
