"""The sample split by the values of a column, and a test of whether its groups differ."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._data.covariates.regressors import Regressors
from .._numerics.arrays import Array
from .analysis import Analysis
from .sample import Sample

if TYPE_CHECKING:
    import pandas as pd

# Each group gets a ranking and a summary of its own, which nobody reads by the thousand.
MOST_GROUPS = 500
# The test is a regression, with a coefficient or two for each group.
_MOST_TESTED = 30


class Difference(NamedTuple):
    """Tests by the parameter that may differ, in the law that is named; or why there are none."""

    distribution: str | None
    tests: dict[str, pd.Series]
    notes: list[str]


def group_rows(column: pd.Series, units: int) -> dict[str, Array]:
    """The rows of each value, in the values' order."""
    codes, values = column.factorize(sort=True)
    if len(values) == units > 1:
        raise ValueError(f"--group: every unit has its own {column.name!r}, so there are no groups")
    if len(values) > MOST_GROUPS:
        raise ValueError(
            f"--group takes up to {MOST_GROUPS} groups, and {column.name!r} has {len(values):,}; "
            "if it is a measurement, use --covariates"
        )
    rows = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    return dict(zip(map(str, values), rows, strict=True))


def difference(sample: Sample, column: pd.Series, fitted: Mapping[str, Analysis]) -> Difference:
    """Likelihood-ratio tests: of the scale, with one shape for all; and then of that shape.

    A regression's tests hold their level in small groups, and count a group without a failure.
    """
    codes = column.factorize(sort=True)[0]
    if not 0 < codes.max() < _MOST_TESTED:
        return Difference(None, {}, [f"Whether groups differ is tested for 2 to {_MOST_TESTED}."])
    if sample.causes is not None:
        return Difference(None, {}, ["To test whether the groups differ, leave out --causes."])
    name = _common_law(fitted)
    result = next(iter(fitted.values())).table["result"][name]
    model = result._fits.model
    shapes = [shape.name for shape in model.law.shapes if shape.name not in model.held]
    found = Difference(name, {}, [])
    varying: list[str] = []
    for parameter in ["scale" if model.law.nonnegative else "loc", *shapes[: len(shapes) == 1]]:
        varying.append(parameter)
        try:
            data, regressors = Regressors.paired(
                sample.data, {"group": codes}, dict.fromkeys(varying, "C(group)")
            )
            tests = replace(sample, data=data, regressors=regressors).fit(result.dist)._lr_tests
        except ValueError:
            tests = None
        if tests is None or np.isnan(tests["pvalue"].iloc[-1]):
            found.notes.append(f"No test of {parameter}: the groups give it no regular estimate.")
        else:
            found.tests[parameter] = tests.iloc[-1]
    return found


def _common_law(fitted: Mapping[str, Analysis]) -> str:
    """The candidate with the least AIC in all, of those that are regular in the most groups."""
    import pandas as pd

    rows = pd.concat(analysis.table for analysis in fitted.values())
    rows["irregular"] = rows["aic"].isna() * len(fitted) + rows["status"].ne("converged")
    totals = rows.groupby(level=0)[["unit_dependent", "irregular", "aic"]].sum()
    return str(totals.sort_values(["unit_dependent", "irregular", "aic"]).index[0])
