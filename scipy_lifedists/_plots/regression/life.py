"""A quantile of life against one covariate, with its band and the units' own ages."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._numerics.arrays import Array
from ..canvas import DATA_COLOUR, FIT_COLOUR, add_legend, label_log_axis
from ..fitted import BandOptions, find_band, status_label
from ..lettering import literal
from ..observed import Observed
from .fitted import Regression, named, setting, some_rows, typical_value

_MOST_POINTS = 1000
_CURVE_POINTS = 100
# About as many letters as fit side by side under the axes, and as many names on their sides.
_LETTERS_ACROSS, _MOST_NAMES = 44, 25


def draw_life(
    result: Regression,
    ax: Any,
    covariate: str | None = None,
    values: Any = None,
    others: Mapping[str, Any] | None = None,
    at: float = 0.5,
    **band: Any,
) -> None:
    table, others = result._table, dict(others or {})
    if not table.columns:
        raise ValueError("the model has no covariate to plot life against")
    if not 0 < at < 1:
        raise ValueError(f"at must be a probability between 0 and 1, 0.1 for B10; got {at!r}")
    heading = min(table.columns, key=result._is_category) if covariate is None else covariate
    named(table, [heading, *others])
    held = {h: others.get(h, typical_value(result, h)) for h in table.columns if h != heading}
    column, category = np.asarray(table.columns[heading]), result._is_category(heading)
    places = table.groups([heading]) if category else column
    levels, first = np.unique(places, return_index=True)
    span = levels if category or values is None else np.append(levels, values)

    def grid(size: int) -> Array:
        return levels if category else np.linspace(span.min(), span.max(), size)

    def rows(x: Array) -> dict[str, Any]:
        return held | {heading: column[first] if category else x}

    x = grid(_CURVE_POINTS)
    with np.errstate(all="ignore"):
        life = result._laws(rows(x)).age(np.full(len(x), -np.log1p(-at)))
    ends, remark, points = find_band(
        result, BandOptions(**band), grid, lambda x: result._prediction("ppf", at, rows(x), None)
    )

    shown = [_draw_units(result, ax, places, heading, held)]
    label = f"fitted {'median' if at == 0.5 else f'B{100 * at:.6g}'} life{status_label(result)}"
    line = {"linestyle": "", "marker": "_", "markersize": 24, "mew": 2} if category else {}
    ax.plot(x, life, color=FIT_COLOUR, label=label, **line)
    if result.status == "converged":
        # At a limit the fitted life may be astronomical, and would squeeze the data flat.
        shown += [life] if ends is None else [life, *ends]
    _set_age_axis(ax, np.concatenate(shown), log=result._fits.model.start >= 0)
    if ends is not None:
        ends = np.clip(ends, *ax.get_ylim())
        draw, width = (ax.vlines, 14) if category else (ax.fill_between, 0)
        draw(points, *ends, linewidth=width, color=FIT_COLOUR, alpha=0.25, label=remark, zorder=2)
    if category:
        _name_categories(ax, [str(value) for value in column[first]])
    adjusted = "\n" + literal(f"adjusted to {setting(held)}", 44) if held else ""
    ax.set(title=literal(f"Life by {heading}", 44) + adjusted, xlabel=literal(heading, 50))
    ax.set_ylabel(Observed.of(result.data).time_label)
    add_legend(ax, remark if ends is None else None)


def _name_categories(ax: Any, names: list[str]) -> None:
    """Side by side where they fit, and otherwise upright; of very many, only some."""
    room, places = _LETTERS_ACROSS // len(names) - 1, range(len(names))
    if max(len(literal(word)) for name in names for word in [*name.split(), ""]) <= room:
        ax.set_xticks(places, [literal(name, room, lines=3) for name in names])
    else:
        places = places[:: 1 + (len(names) - 1) // _MOST_NAMES]
        lines = 2 if 2 * len(names) <= _MOST_NAMES else 1
        labels = [literal(names[place], 20, lines) for place in places]
        ax.set_xticks(places, labels, rotation=90, fontsize="small")
    ax.set_xlim(-0.5, len(names) - 0.5)


def _draw_units(
    result: Regression, ax: Any, places: Array, heading: str, held: dict[str, Any]
) -> Array:
    """Each unit at the age that matches its own, had its other covariates been those `held`."""
    data = result.data
    rows = some_rows(np.flatnonzero(data.counts > 0), _MOST_POINTS)
    running, table = data._right[rows], result._table.take(rows)
    ages = np.where(data._left, data.upper, data.lower)[rows]
    ages = np.where(running, ages, 0.5 * (ages + data.upper[rows]))
    if held:
        with np.errstate(all="ignore"):
            moved = result._laws(held | {heading: np.asarray(table.columns[heading])})
            ages = moved.age(result._laws(table).cumhaz(ages))
    size = float(np.clip(40 / np.sqrt(len(rows)), 2, 4.5))
    for chosen, marker, face, label in (
        (~running, "o", DATA_COLOUR, "failed"),
        (running, "^", "none", "still working"),
    ):
        if chosen.any():
            style = {"color": DATA_COLOUR, "mfc": face, "markersize": size, "alpha": 0.7}
            ax.plot(places[rows][chosen], ages[chosen], marker, label=label, zorder=1, **style)
    return ages


def _set_age_axis(ax: Any, ages: Array, *, log: bool) -> None:
    ages = ages[np.isfinite(ages) & ((ages > 0) | (not log))]
    low, high = (np.log(ages) if log else ages)[[ages.argmin(), ages.argmax()]]
    limits = np.array([low, high]) + np.array([-0.05, 0.05]) * ((high - low) or 1.0)
    ax.set(yscale="log" if log else "linear", ylim=np.exp(limits) if log else limits)
    if log:
        label_log_axis(ax, "y")
