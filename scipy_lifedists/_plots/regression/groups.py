"""Each group of units on probability paper, with its fitted line."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import cycle
from typing import Any

import numpy as np

from ..._inference.options import check_choice
from ..._inference.regression.residuals import UnitLaws
from ..._numerics.arrays import Array
from ..canvas import DATA_COLOUR, LINE_STYLES, add_legend
from ..fitted import Band, BandOptions, Fitted, shown_parameters, status_label
from ..layer import CURVE_POINTS, Layer
from ..lettering import equations, legend_label, literal
from ..observed import Observed
from ..probability import PAPERS, draw_probability, state_parameters
from .fitted import Regression, named, setting, some_rows

# matplotlib's colours repeat after this many.
_MOST_GROUPS = 10
# A legend of more lines would hide points, so it goes beside the axes.
_MOST_INSIDE = 5
# Units enough to average a group's laws.
_MOST_AVERAGED = 200
# At a limit a fitted life may be astronomical, and would squeeze the data into a line.
_FARTHEST = 1e9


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

    def band(self, quantity: str, grid: Callable[[int], Array]) -> Band:
        return Band()

    def parameters(self) -> str:
        return ""


def draw_groups(
    result: Regression,
    ax: Any,
    by: Any = None,
    paper: str | None = None,
    lines_at: Mapping[str, Any] | Sequence[Mapping[str, Any]] = (),
) -> None:
    paper = paper or ("lognormal" if result.dist.name == "lognorm" else "weibull")
    style, table, data = PAPERS[check_choice(paper, "paper", [*PAPERS])], result._table, result.data
    rows_asked = [lines_at] if isinstance(lines_at, Mapping) else list(lines_at)
    asked = {f"at {setting(row)}": result._laws(row) for row in rows_asked}
    everything = _reaching(Observed.of(data).around_failures(), asked.values())
    averaged = False
    for label, rows in _groups(result, by).items():
        some, part = some_rows(rows, _MOST_AVERAGED), data._take(rows)
        averaged |= bool(table.take(rows).groups(table.columns).any())
        observed, laws = everything.with_data(part), result._laws(table.take(some))
        fitted = _Group(result, observed.empirical.since, BandOptions(), laws, data.counts[some])
        layer = Layer(ax, observed, fitted, label, " (no failure)" * bool(part._right.all()))
        layer.remark("each line averages its group's units" if averaged else None)
        draw_probability(layer, style)
    ages = everything.grid(CURVE_POINTS)
    for (label, laws), dashes in zip(asked.items(), cycle(LINE_STYLES)):
        line = _Group(result, everything.empirical.since, BandOptions(), laws, np.ones(1))
        ax.plot(ages, line.cdf(ages), color="black", ls=dashes, lw=2, label=legend_label(label))
    state_parameters(ax, equations(shown_parameters(result) | dict(result.coef)), DATA_COLOUR)
    add_legend(ax, ax.get_legend().get_title().get_text() or None)
    ax.get_legend().set_loc("upper left")
    if sum(1 + text.count("\n") for text in ax.get_legend_handles_labels()[1]) > _MOST_INSIDE:
        ax.get_legend().set_bbox_to_anchor((1.0, 1.0))
    ax.set_title(f"{ax.get_title()}\nfitted {literal(result.dist.name, 40)}{status_label(result)}")


def _reaching(observed: Observed, laws: Iterable[UnitLaws]) -> Observed:
    """With the axis widened to the B10 life and the median of each of these laws."""
    with np.errstate(all="ignore"):
        lives = np.ravel([one.age(-np.log([[0.9], [0.5]])) for one in laws])
    lives = lives[(lives > observed.low / _FARTHEST) & (lives < observed.high * _FARTHEST)]
    return replace(
        observed, low=lives.min(initial=observed.low), high=lives.max(initial=observed.high)
    )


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
