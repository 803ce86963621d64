"""The numbers of units at risk, in rows under a survival plot."""

from typing import Any

from .._data.lifedata import LifeData
from .._numerics.arrays import Array
from .canvas import DATA_COLOUR
from .layer import fit_lines
from .lettering import literal

_ID = "at risk"
# In points: below the axis, from one row to the next, and left of the axes.
_BELOW, _ROW, _LEFT = 48, 12, 26


def draw_at_risk(ax: Any) -> None:
    """A row for each sample on the axes, with a number at each tick."""
    for text in [text for text in ax.texts if text.get_gid() == _ID]:
        text.remove()
    samples = [line for line in fit_lines(ax) if line._drawn.data_artists]
    # Between inspections it is not known how many are left.
    if not samples or any(line._drawn.empirical.name != "Kaplan-Meier" for line in samples):
        return
    (low, high), ticks = ax.get_xlim(), ax.get_xticks()
    ticks = ticks[(low <= ticks) & (ticks <= high)]

    def write(text: str, x: float, row: int, colour: str, *, heading: bool = False) -> None:
        ax.annotate(
            text,
            (x, 0),
            (-_LEFT * heading, -_BELOW - _ROW * row),
            xycoords=("axes fraction" if heading else "data", "axes fraction"),
            textcoords="offset points",
            ha="right" if heading else "center",
            color=colour,
            fontsize="small",
            gid=_ID,
        )

    several = len(samples) > 1
    write("at risk", 0, 0, DATA_COLOUR, heading=True)
    for row, line in enumerate(samples, start=several):
        colour = line.get_color() if several else DATA_COLOUR
        if several:
            name = line._drawn.name
            write(
                literal(name, 16, lines=1) if name else "\N{EM DASH}", 0, row, colour, heading=True
            )
        for age, count in zip(ticks, _at_risk(line._drawn.data, ticks), strict=True):
            write(f"{count:.0f}", age, row, colour)


def _at_risk(data: LifeData, ages: Array) -> Array:
    """The units that were being watched just before each age."""
    watched = data.lower >= ages[:, None]
    if data.entry is not None:
        watched &= (data.entry < ages[:, None]) | (data.entry == 0)
    return watched @ data.counts
