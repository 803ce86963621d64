"""The data sets of the five papers, and others with censoring, covariates or failure modes.

Examples
--------
>>> import scipy_lifedists as ld
>>> ld.datasets.load("twenty_failures")[:3]
array([0.03, 0.12, 0.22])
"""

from __future__ import annotations

from importlib.resources import files
from io import StringIO
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ._data.lifedata import LIFETIME_COLUMNS, LifeData
from ._numerics.arrays import Array

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["info", "load", "names"]


class DatasetInfo(NamedTuple):
    """What a data set measures, in which units, and where it comes from."""

    description: str
    units: str
    source: str


_MURTHY = "Murthy, Xie and Jiang (2004), Weibull Models"
_CATALOGUE = {
    "aarset_devices": DatasetInfo(
        "Times to failure of 50 devices, with a bathtub-shaped hazard",
        "not stated by the source",
        "Aarset (1987), IEEE Transactions on Reliability 36, 106",
    ),
    "bladder_remission": DatasetInfo(
        "Remission times of 128 bladder cancer patients", "months", "Lee and Wang (2003)"
    ),
    "breast_cancer": DatasetInfo(
        "Time without recurrence of 686 women with breast cancer, by prognostic group",
        "days",
        "The German Breast Cancer Study Group (Sauerbrei and Royston, 1999), through `bc` in the "
        "R package flexsurv",
    ),
    "capacitors": DatasetInfo(
        "Accelerated test of 64 glass capacitors, by temperature (Celsius) and voltage (volts)",
        "hours",
        "Meeker and Escobar (1998), through `capacitor` in the R package survival",
    ),
    "carbon_fibre": DatasetInfo(
        "Breaking stress of 100 carbon fibres",
        "GPa",
        "Nichols and Padgett (2006), Quality and Reliability Engineering International 22(2)",
    ),
    "disk_failures": DatasetInfo(
        "Times to failure of 40 disk drives",
        "not stated by the source",
        "Majed and Al-Shemmari (2026), who attribute it to Schroeder and Gibson (2007)",
    ),
    "generator_fans": DatasetInfo(
        "Running times of 70 diesel generator fans, 58 of them right-censored",
        "hours",
        "Nelson's diesel generator fan data",
    ),
    "geyser_waiting": DatasetInfo(
        "272 waiting times between eruptions of the Old Faithful geyser, in two clusters",
        "minutes",
        "Azzalini and Bowman (1990), through `faithful` in R",
    ),
    "kidney_catheters": DatasetInfo(
        "Two times to infection for each of 38 dialysis patients, by age, sex (1 male, 2 female) "
        "and disease",
        "days",
        "McGilchrist and Aisbett (1991), through `kidney` in the R package survival",
    ),
    "larynx_cancer": DatasetInfo(
        "Survival of 90 men with cancer of the larynx, by stage (1 to 4) and age at diagnosis",
        "years",
        "Kardaun (1983), Statistica Neerlandica, through `larynx` in the R package KMsurv",
    ),
    "repairable_item": DatasetInfo(
        "30 times between failures of a repairable item", "not stated by the source", _MURTHY
    ),
    "shock_absorbers": DatasetInfo(
        "Distance to failure of 38 vehicle shock absorbers, by two failure modes",
        "km",
        "O'Connor (1985), as in Meeker and Escobar, Statistical Methods for Reliability Data",
    ),
    "toy_prices": DatasetInfo(
        "Prices of 30 wooden toys in a Suffolk craft shop, April 1991",
        "currency, not stated by the source",
        "The Open University (1993), through Chesneau, Tomy, Gillariose and Jamal (2020)",
    ),
    "twenty_failures": DatasetInfo("20 failure times", "not stated by the source", _MURTHY),
    "vinyl_chloride": DatasetInfo(
        "Vinyl chloride in 34 samples from monitoring wells",
        "mg/L",
        "Bhaumik and Gibbons (2006), Technometrics 48(1)",
    ),
    "weeks_to_failure": DatasetInfo("Failure times of 50 items", "weeks", _MURTHY),
}


def names() -> list[str]:
    """List the bundled data sets.

    Returns
    -------
    list of str

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> ld.datasets.names()[:2]
    ['aarset_devices', 'bladder_remission']
    """
    return list(_CATALOGUE)


def info(name: str) -> DatasetInfo:
    """Describe a bundled data set.

    Parameters
    ----------
    name : str
        One of `names`.

    Returns
    -------
    named tuple
        ``description``, ``units`` and ``source``.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> ld.datasets.info("generator_fans").units
    'hours'
    """
    if name not in _CATALOGUE:
        raise ValueError(f"no data set is named {name!r}; choose from {', '.join(_CATALOGUE)}")
    return _CATALOGUE[name]


def load(name: str) -> Array | LifeData | pd.DataFrame:
    """Load a bundled data set.

    Parameters
    ----------
    name : str
        One of `names`. `info` gives its units and source.

    Returns
    -------
    ndarray, LifeData or DataFrame
        An array for a complete sample, and `LifeData` for a censored one. A set with covariates
        or failure modes is a DataFrame of ``time``, ``event`` and those. This package's functions
        take it as `data` too, and then read its first two columns.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> ld.datasets.load("generator_fans")
    LifeData(70 units: 12 failures, 58 right-censored)
    >>> list(ld.datasets.load("capacitors"))
    ['time', 'event', 'temperature', 'voltage']
    """
    info(name)
    text = (files(__package__) / "_data" / "bundled" / f"{name}.csv").read_text(encoding="utf-8")
    headings, *rows = text.splitlines()
    if headings.count(",") < 2:
        table = np.loadtxt(rows, delimiter=",")
        return table if table.ndim == 1 else LifeData(table[:, 0], events=table[:, 1])
    import pandas as pd

    frame = pd.read_csv(StringIO(text))
    frame.attrs[LIFETIME_COLUMNS] = ("time", "event")
    return frame
