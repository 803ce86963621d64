"""The named distributions, one for each of the papers' laws.

As in scipy, each has a class of its own, so that ``type(dist)(name="z")`` makes another like it.
"""

from .._laws.registry import LAWS
from .base import LifeDistribution

NAMED: dict[str, LifeDistribution] = {}
for _law in LAWS.values():
    if _law.published:
        _name = type(_law).__name__
        # Pickles find a class by its name in this module.
        globals()[_name] = type(_name, (LifeDistribution,), {"_law": _law, "__module__": __name__})
        NAMED[_law.name] = globals()[_name]()
