"""Lifetime distributions for scipy.stats, with fitting and inference."""

from ._data import datasets
from ._data.lifedata import LifeData
from ._version import __version__

__all__ = ["LifeData", "__version__", "datasets"]
