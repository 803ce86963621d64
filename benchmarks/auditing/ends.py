"""The end of an interval, as a test of whether given parameters lie beyond it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from .arithmetic import EXACT, FLOATS, Floats, mp
from .cases import Case, digits_for

# An open end must be borne out this far from the estimate: a factor of about a thousand.
_FAR = 7.0


@dataclass(frozen=True)
class Function:
    """A function of the parameters, on a scale without bounds: its link."""

    link: Callable[[float], float]
    unlink: Callable[[float], float]
    # (rows of parameters, a value, an arithmetic) -> positive where the function exceeds it.
    above: Callable[[Any, float, Floats], Any]


@dataclass(frozen=True)
class End:
    """One end of one interval. An open one is represented by a value far out."""

    function: Function
    sign: int
    value: float
    is_open: bool
    width: float

    @classmethod
    def of(cls, function: Function, sign: int, value: float, estimate: float, params: Any) -> "End":
        # Past these, a float cannot say where the end is.
        is_open = not abs(function.link(value)) < (30 if function.link is special.logit else 600)
        if is_open:
            value = function.unlink(function.link(estimate) + sign * _FAR)
        width = abs(function.above(np.array([params]), value, FLOATS)[0])
        return cls(function, sign, value, is_open, width if 1e-6 < width < 1 else 1.0)

    def excess(self, params: Any, m: Floats = FLOATS) -> Any:
        """How far beyond the end each row is, as a share of the way from the estimate to it."""
        above = self.function.above(np.asarray(params), self.value, m)
        return self.sign * np.asarray(above, dtype=float) / self.width

    def exact_excess(self, params: Any) -> float:
        with mp.workdps(digits_for(params)):
            return float(self.excess([params], EXACT)[0])


def _linked(link: Any, unlink: Any, linked: Callable[[Any, Floats], Any]) -> Function:
    return Function(link, unlink, lambda params, value, m: linked(params, m) - link(value))


def _age_link(case: Case) -> tuple[Any, Any]:
    if not (case.free_loc or case.law.whole_line):
        return np.log, np.exp
    low, middle, high = case.quartiles
    return lambda t: np.arcsinh(
        (t - middle) / (high - low)
    ), lambda v: middle + (high - low) * np.sinh(v)


def parameter(case: Case, name: str) -> Function:
    """A parameter by scipy's name, or "rate"."""
    names = [*case.law.shapes, "loc", "scale"]
    if name == "rate":
        power = names.index("theta") if "theta" in names else None
        return _linked(
            np.log, np.exp, lambda p, _: -np.log(p[:, -1]) * (p[:, power] if power else 1)
        )
    link, unlink = (np.arcsinh, np.sinh) if name in case.law.signed else (np.log, np.exp)
    if name == "loc":
        link, unlink = _age_link(case)
    return _linked(link, unlink, lambda params, _: link(params[:, names.index(name)]))


def prediction(case: Case, quantity: str, at: Any) -> Function:
    """What ``predict(quantity, at)`` estimates."""

    def log_odds(t: float, params: Any, m: Floats) -> Any:
        return np.subtract(*case.law.at(np.array([t]), params, m)[1]())[:, 0]

    def log_hazard(params: Any, m: Floats) -> Any:
        log_pdf, tails = case.law.at(np.array([at]), params, m)
        return (log_pdf - tails()[1])[:, 0]

    link, unlink = _age_link(case)
    if quantity == "ppf":
        return Function(
            link, unlink, lambda params, t, m: special.logit(at) - log_odds(t, params, m)
        )
    if quantity == "sf":
        return _linked(special.logit, special.expit, lambda params, m: -log_odds(at, params, m))
    if quantity == "hazard":
        return _linked(np.log, np.exp, log_hazard)
    return _linked(
        link, unlink, lambda params, m: link(_mean(case, params, 201 if m is FLOATS else 8001))
    )


def _mean(case: Case, params: Any, nodes: int) -> Any:
    """By the trapezoidal rule out to the end of the floats; NaN if that misses some of the mass."""
    low, middle, high = case.quartiles
    means = []
    for loc in params[:, -2] if case.free_loc else [0.0]:
        rows = params[len(means)][None] if case.free_loc else params
        if case.law.whole_line:
            v, step = np.linspace(-12, 12, nodes, retstep=True)
            t, slope = middle + (high - low) * np.sinh(v), (high - low) * np.cosh(v)
        else:
            centre = max(middle - loc, high - low)
            width = min((high - low) / centre, 1.0) / 2
            v, step = np.linspace(*np.arcsinh(np.array([-650, 650]) / width), nodes, retstep=True)
            age = centre * np.exp(width * np.sinh(v))
            t, slope = loc + age, age * width * np.cosh(v)
        log_mass = np.nan_to_num(case.law.at(t, rows)[0], nan=-np.inf) + np.log(slope * step)
        total = np.exp(log_mass).sum(axis=1)
        mean = np.exp(log_mass + np.log(abs(t))) @ np.sign(t) / total
        means.append(np.where(abs(total - 1) < (1e-2 if nodes < 1000 else 1e-6), mean, np.nan))
    return np.concatenate(means)
