"""Each group of units on probability paper, with its fitted line."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._data.empirical import estimate_cdf
from ..._inference.options import check_choice
from ..._inference.regression.residuals import UnitLaws
from ..._numerics.arrays import Array
from ..canvas import literal
from ..fitted import Band, BandOptions, Fitted, status_label
from ..layer import Layer
from ..observed import Observed
from ..probability import PAPERS, draw_probability
from .fitted import Regression, named, setting, some_rows

# matplotlib's colours repeat after this many.
_MOST_GROUPS = 10
# A longer legend would hide points, so it goes beside the axes.
_MOST_INSIDE = 5
# Units enough to average a group's laws.
_MOST_AVERAGED = 200


@dataclass(frozen=True)
class _Group(Fitted):
    """The average law of some units: their common one, if they share their covariates."""

    result: Any
    laws: UnitLaws
    counts: Array

    def cdf(self, ages: Array) -> Array:
        with np.errstate(all="ignore"):
            spent = self.laws.cumhaz(np.array([self.since]))
            failed = -np.expm1(np.minimum(spent - self.laws.cumhaz(ages[:, None]), 0.0))
        return (
            np.broadcast_to(failed, (len(ages), len(self.counts))) @ self.counts / self.counts.sum()
        )

    def band(self, quantity: str, ages: Array) -> Band:
        return Band(None, None)


def draw_groups(result: Regression, ax: Any, by: Any = None, paper: str | None = None) -> None:
    paper = paper or ("lognormal" if result.dist.name == "lognorm" else "weibull")
    style, table, data = PAPERS[check_choice(paper, "paper", [*PAPERS])], result._table, result.data
    everything, averaged = Observed.of(data).around_failures(), False
    for label, rows in (groups := _groups(result, by)).items():
        some, part = some_rows(rows, _MOST_AVERAGED), data._take(rows)
        averaged |= bool(table.take(rows).groups(table.columns).any())
        observed = replace(everything, empirical=estimate_cdf(part))
        laws = result._laws(table.take(some))
        fitted = _Group(result, observed.empirical.since, BandOptions(), laws, data.counts[some])
        if (part.upper == np.inf).all():
            label += " (no failure)"
        layer = Layer(ax, observed, fitted, literal(label).replace("_", " _", label[0] == "_"))
        layer.remark("each line averages its group's units" if averaged else None)
        draw_probability(layer, style)
    if len(groups) > _MOST_INSIDE:
        ax.get_legend().set_loc("upper left")
        ax.get_legend().set_bbox_to_anchor((1.0, 1.0))
    ax.set_title(f"{ax.get_title()}\nfitted {literal(result.dist.name)}{status_label(result)}")


def _groups(result: Regression, by: Any) -> dict[str, Array]:
    """The rows of each setting of the covariates; or, without settings, thirds by fitted life."""
    table, rows = result._table, np.flatnonzero(result.data.counts > 0)
    counted = table.take(rows)
    headings = counted.settings(result.data.n, _MOST_GROUPS) if by is None else named(table, by)
    if not headings and table.columns and by is None:
        with np.errstate(all="ignore"):
            order = np.argsort(result._laws(counted).age(np.full(len(rows), np.log(2.0))))
        thirds = zip(("shortest", "middle", "longest"), np.array_split(order, 3), strict=True)
        return {f"{name} third of fitted lives": rows[part] for name, part in thirds if len(part)}
    number = counted.groups(headings)
    if number.max() >= _MOST_GROUPS:
        raise ValueError(f"by: {number.max() + 1} groups are more than the {_MOST_GROUPS} colours")
    members = [rows[number == group] for group in range(number.max() + 1)]
    return {setting({h: table.columns[h][m[0]] for h in headings}) or "all": m for m in members}
