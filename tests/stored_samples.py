"""Samples on which a search or a diagnosis once went wrong, or would without one of its rules.

They were drawn at random from ordinary laws under each kind of censoring, and rounded.
"""

import json
from pathlib import Path

import numpy as np

import scipy_lifedists as ld

_SAMPLES = json.loads((Path(__file__).parent / "reference" / "samples.json").read_text())


def stored(name):
    columns = _SAMPLES[name]
    upper = [np.inf if end is None else end for end in columns.get("upper", columns["lower"])]
    return ld.LifeData.from_intervals(
        columns["lower"], upper, columns.get("entry"), columns.get("counts")
    )
