"""The profile log-likelihood of one parameter, with the penalized one beside it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import stats

from .._inference.fits import Fits
from .._inference.intervals.profile import profile_curve
from .._inference.options import check_choice, check_level
from .._numerics.arrays import Array
from .._objectives.links import Link
from .._objectives.model import make_model
from .._search.estimate import estimate
from .._search.optima import Termination
from .canvas import DATA_COLOUR, add_legend, label_log_axis, one_axes
from .fitted import Fit
from .lettering import literal

# Every point of a curve is a search over all rows.
_MAX_ROWS = 20_000
_POINTS = 61
# Distances from the estimate, in a coordinate without bounds, at which to look for the fall.
_PROBES = np.array([1e-4, 1e-3, 0.01, 0.03, 0.1, 0.2, 0.4, 0.8, 1.5, 3.0, 6.0, 12.0, 24.0])
# A penalized estimate farther than this from the likelihood's range would squeeze both out of view.
_NEARBY = 15.0
_ESTIMATES = (Termination.INTERIOR, Termination.LIMIT, Termination.PENALTY_POLE)


@dataclass(frozen=True)
class _Curve:
    """One objective along one parameter, measured from its value at the estimate."""

    fits: Fits
    form: str
    name: str

    @property
    def estimate(self) -> float:
        names = self.fits.form(self.form)
        return float(names.values(self.fits.found.params[:, 0])[names.names.index(self.name)])

    @property
    def runs_away(self) -> bool:
        return bool(self.fits.found.divergence[self.fits.form(self.form).index[self.name], 0])

    def heights(self, values: Array) -> Array:
        fits = self.fits
        curve = profile_curve(fits, fits.form(self.form), self.name, values, fits.model)
        return np.where(np.isfinite(curve), curve - fits.found.value[0], np.nan)

    def extent(self, depth: float) -> Array:
        """The values between which the curve falls by `depth`, or shows that it does not."""
        if self.name == "loc":
            scale = self.fits.model.law.unpack(self.fits.found.params[:, 0]).scale
            steps = scale * np.append(-_PROBES[::-1], _PROBES)
            return self.estimate + _span(steps, self.heights(self.estimate + steps), depth)
        link = Link(*self.fits.form(self.form).ends(self.name))
        with np.errstate(divide="ignore"):
            centre = float(link.coordinate(np.float64(self.estimate)))
        centre = float(np.clip(np.nan_to_num(centre, neginf=-12.0), -600.0, 600.0))
        probes = centre + np.append(-_PROBES[::-1], _PROBES)
        if self.runs_away:
            # The estimate is an arbitrary point of a plateau, whose edge may be anywhere.
            probes = np.linspace(min(centre, 0.0) - 12.0, max(centre, 0.0) + 12.0, 25)
        probes = np.clip(probes, *link.bounds)
        heights = self.heights(link.value(probes))
        if self.fits.model.penalized and not self.runs_away:
            # Beyond a valley the penalty may rise again without bound, which is no second estimate.
            valleys = np.cumsum(heights < -depth)
            heights[valleys != valleys[len(_PROBES)]] = np.nan
        return link.value(_span(probes, heights, depth))


def _span(probes: Array, heights: Array, depth: float) -> Array:
    """The probes just outside those above `-depth`, with a long plateau cut short."""
    inside = np.flatnonzero(heights > -depth)
    if not len(inside):
        inside = np.array([np.nan_to_num(heights, nan=-np.inf).argmax()])
    first, last = max(inside[0] - 1, 0), min(inside[-1] + 1, len(probes) - 1)
    sloping = first + np.flatnonzero(~(np.abs(np.diff(heights[first : last + 1])) < 0.01))
    if not len(sloping):
        return probes[[first, last]]
    low, high = probes[sloping[0]], probes[sloping[-1] + 1]
    return np.array([max(probes[first], low - 3.0), min(probes[last], high + 3.0)])


def plot_profile(
    result: Fit,
    ax: Any,
    *,
    parameter: str | None = None,
    form: str = "scipy",
    eta: float | None = None,
    level: float = 0.95,
) -> Any:
    """By default of a parameter that runs away, or the first. An `eta` of 0 omits the penalty."""
    names, cutoff = result._fits.form(form), stats.chi2.ppf(check_level(level), 1) / 2
    model = result._fits.model
    if eta is None:
        eta = model.eta if model.method == "penalized" else 1.0
    eta = make_model(model.law, eta=eta).eta
    if parameter is not None:
        check_choice(parameter, "parameter", names.names)
    if len(result.data) > _MAX_ROWS:
        raise ValueError(
            f"the profile plot takes up to {_MAX_ROWS:,} rows, and the data have "
            f"{len(result.data):,}; round the times and give equal ones as counts"
        )
    plain = _refit(result, "mle", model.eta)
    name = parameter or max(names.names, key=lambda name: _Curve(plain, form, name).runs_away)
    curves, remark = {"likelihood": _Curve(plain, form, name)}, None
    if eta:
        try:
            curves[f"penalized, eta = {eta:g}"] = _Curve(
                _refit(result, "penalized", eta), form, name
            )
        except ValueError:
            remark = "no penalized estimate exists"
    depth, link = 2.5 * cutoff, Link(*names.ends(name))
    values = _values(list(curves.values()), link, depth)

    ax = one_axes(ax)
    top = max(_draw(ax, curves[label], values, label, rank) for rank, label in enumerate(curves))
    ax.axhline(-cutoff, color=DATA_COLOUR, ls=":", lw=1, label=f"{100 * level:g}% cutoff")
    ax.set(title=literal(f"Profile of {name}, {result.dist.name}"), xlabel=literal(name))
    ax.set(ylabel="change in log-likelihood", xlim=values[[0, -1]])
    if name != "loc":
        _set_scale(ax, link, values)
    ax.set_ylim(-depth, min(top, depth) + 0.1 * depth)
    add_legend(ax, remark)
    return ax


def _draw(ax: Any, curve: _Curve, values: Array, label: str, rank: int) -> float:
    """Draw one curve, and return its greatest height."""
    peaked = not curve.runs_away and values[0] < curve.estimate < values[-1]
    at = np.unique(np.append(values, curve.estimate)) if peaked else values
    heights = curve.heights(at)
    if peaked:
        ax.plot(curve.estimate, 0.0, "o", color=f"C{rank}")
    else:
        label += ": no interior maximum" if curve.runs_away else ": maximum out of view"
        if curve.fits.model.method == "penalized":
            # The penalty may rise without bound, so its value at the estimate is no reference.
            heights -= np.fmax.reduce(heights)
    ax.plot(at, heights, "--" if rank else "-", color=f"C{rank}", label=label)
    return float(np.fmax.reduce(heights, initial=0.0))


def _set_scale(ax: Any, link: Link, values: Array) -> None:
    if (link.low, link.high) == (0.0, np.inf):
        ax.set_xscale("log")
        label_log_axis(ax)
    elif np.ptp(values) > 100:
        ax.set_xscale("symlog")


def _refit(result: Fit, method: str, eta: float) -> Fits:
    """The same model by a likelihood method, if that gives an estimate."""
    fits, model, message = result._fits, result._fits.model, result.message
    if (method, eta) != (model.method, model.eta):
        if method == "penalized" and model.law.nonnegative and "loc" not in model.held:
            raise ValueError("the penalty is not defined when loc is free")
        model = replace(model, method=method, eta=eta)
        found, diagnosis = estimate(model, result.data)
        fits, message = replace(fits, model=model, found=found), diagnosis.words()
    if fits.found.termination[0] not in _ESTIMATES:
        raise ValueError(f"there is no profile, because there is no estimate. {message}")
    return fits


def _values(curves: list[_Curve], link: Link, depth: float) -> Array:
    """A spread over the curves' extents, and a closer one over each that is much narrower."""
    plain, linear = curves[0], curves[0].name == "loc"
    ends = np.array([c.extent(depth) for c in curves if c is plain or not c.runs_away])
    if not linear:
        ends = link.coordinate(ends)
        ends = ends[(ends[:, 1] > ends[0, 0] - _NEARBY) & (ends[:, 0] < ends[0, 1] + _NEARBY)]
    narrow = [np.linspace(a, b, _POINTS // 2) for a, b in ends if b - a < np.ptp(ends) / 2]
    spread = np.unique(np.concatenate([np.linspace(ends.min(), ends.max(), _POINTS), *narrow]))
    return spread if linear else link.value(spread)
