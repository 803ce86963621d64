"""Which plots a regression has; and that of its residuals."""

from typing import Any

import numpy as np

from ..._inference.options import check_choice
from ..canvas import DATA_COLOUR, FIT_COLOUR, add_legend, given_axes, new_figure, one_axes
from ..fitted import BandOptions
from ..lettering import one_note_on_letters
from ..observed import Observed
from .fitted import Regression
from .groups import draw_groups
from .life import draw_life

_OPTIONS = {
    "probability": ("by", "paper", "lines_at"),
    "life": ("covariate", "values", "others", "at", *BandOptions._fields),
    "residuals": (),
}


@one_note_on_letters()
def plot_regression(result: Regression, kind: str | None, ax: Any, options: dict[str, Any]) -> Any:
    """The work of `RegressionResult.plot`."""
    kinds = [check_choice(kind, "kind", [*_OPTIONS])] if kind is not None else [*_OPTIONS]
    if kind is None and not result._table.columns:
        kinds.remove("life")
    if kind is None and not has_probability_plot(result):
        kinds.remove("probability")
    known = [name for one in kinds for name in _OPTIONS[one]]
    if unknown := [name for name in options if name not in known]:
        takes = ", ".join(known) or "none"
        raise TypeError(f"this plot has no option {unknown[0]!r}; it takes {takes}")
    if np.isnan(result._fits.found.params).any():
        raise ValueError(f"there is no fit to plot. {result.message}")
    if kind is not None:
        ax = one_axes(ax)
    elif ax is None:
        ax = new_figure(5.4 * len(kinds), 5.0).subplots(1, len(kinds))
    axes = given_axes(ax, len(kinds))
    draw: Any = {"probability": draw_groups, "life": draw_life, "residuals": _draw_residuals}
    for one, panel in zip(kinds, axes, strict=True):
        draw[one](result, panel, **{k: v for k, v in options.items() if k in _OPTIONS[one]})
    return axes if kind is None else axes[0]


def has_probability_plot(result: Regression) -> bool:
    """Whether there are ages for its log axis."""
    return bool((result.data.lower > 0).any())


def _draw_residuals(result: Regression, ax: Any) -> None:
    """The residuals' own cumulative hazard, which for the unit exponential is the residual."""
    residuals = result._residuals()
    ages, probability = (observed := Observed.of(residuals)).positions()
    hazard = -np.log1p(-probability)
    end = max(ages.max(initial=0.0), hazard.max(initial=0.0)) or 1.0
    label = f"failures, {observed.empirical.name}"
    ax.plot(ages, hazard, "o", markersize=3, color=DATA_COLOUR, label=label)
    ax.plot([0, end], [0, end], color=FIT_COLOUR, linewidth=1, label="perfect fit")
    ax.set(title="Cox-Snell residuals", xlabel="residual", ylabel="cumulative hazard of residuals")
    add_legend(ax)
