"""The named distributions, one for each of the papers' laws."""

from .._laws.registry import LAWS
from .base import LifeDistribution

NAMED = {name: LifeDistribution(law) for name, law in LAWS.items() if law.published}
