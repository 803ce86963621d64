"""A distribution from one formula."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .._laws.defined.called_law import CalledLaw
from .._laws.defined.checking.agreement import SmoothPoints
from .._laws.defined.checking.rates import RateCheck
from .._laws.defined.checking.tails import TailCheck
from .._laws.defined.checking.trial import Trial
from .._laws.defined.defined_law import DefinedLaw, Ranges, shapes_within
from .._laws.defined.formula import Formula, argument_names
from .._laws.defined.integrated_law import RATES, CalledRateLaw, RateLaw, TracedRateLaw
from .._laws.defined.symbolic.tracing import trace
from .._laws.defined.traced_law import TracedLaw
from .base import LifeDistribution, distribution_of

Function = Callable[..., Any]
_UNFAITHFUL = "it gives other values on placeholders than on numbers"


def define(
    name: str,
    *,
    cdf: Function | None = None,
    sf: Function | None = None,
    cumulative_hazard: Function | None = None,
    pdf: Function | None = None,
    hazard: Function | None = None,
    ppf: Function | None = None,
    ranges: Mapping[str, tuple[float, float]] | None = None,
) -> LifeDistribution:
    """A full distribution from one formula.

    Parameters
    ----------
    name : str
        The name that results and tables show.
    cdf, sf, cumulative_hazard : callable, optional
        At most one of these: a function of x and then the named shapes, written with NumPy and
        `scipy.special`. It is the whole model, so `fit` holds ``loc`` at 0 and ``scale`` at 1.
    pdf, hazard : callable, optional
        Either can stand alone, and is then integrated numerically. Beside one of the three above
        it is only checked against that.
    ppf : callable, optional
        The quantile function. It is not needed; give it to have it checked.
    ranges : dict, optional
        ``(low, high)`` for each shape that is not simply positive. An end may be infinite, and a
        finite one can be used if the formula is valid there. An entry for x itself sets a support
        other than the positive numbers. For an end that depends on the shapes, confine the formula
        with `numpy.maximum`, `numpy.minimum` or `numpy.where`.

    Returns
    -------
    rv_continuous
        With all that the named laws have. It can be pickled, even if the formula is a lambda.

    Raises
    ------
    ValueError
        If the formula is not monotone, jumps, or does not run from 0 to 1; if a density does not
        integrate to 1; or if a second formula does not match. The message gives the point and the
        shapes.

    Warns
    -----
    UserWarning
        Once, if the formula cannot be differentiated exactly. Differences are then used.

    Notes
    -----
    The formula is rewritten in logarithms, and a tail that still cancels is found by integrating
    the density. Both tails are then as accurate as that density: typically 10 digits or more, out
    to probabilities of 1e-300.

    A formula that cannot be differentiated exactly is used as typed. A `cdf` then gives the upper
    tail to an absolute 1e-16 only, and an `sf` the lower; quantiles of such a tail are extrapolated
    beyond 1e-11. Give `sf` or `cumulative_hazard` when the upper tail matters.

    Examples
    --------
    >>> import numpy as np
    >>> import scipy_lifedists as ld
    >>> power_lindley = ld.define(
    ...     "power_lindley", sf=lambda x, a, b: (1 + b * x**a / (b + 1)) * np.exp(-b * x**a)
    ... )
    >>> result = ld.fit(power_lindley, ld.datasets.load("bladder_remission"))
    >>> print(f"{result.params.a:.4f} {result.params.b:.4f} {result.loglik:.4f}")
    0.8302 0.2943 -413.3538
    """
    if not isinstance(name, str) or not name:
        raise TypeError(f"the first argument is the law's name, not {name!r}")
    tails = {"cdf": cdf, "sf": sf, "cumulative_hazard": cumulative_hazard}
    functions = {role: f for role, f in tails.items() if f is not None}
    if len(functions) > 1 or not (functions or pdf or hazard):
        raise ValueError(
            "give exactly one of cdf, sf and cumulative_hazard, or else a pdf or a hazard; "
            f"got {' and '.join(functions) or 'none'}"
        )
    others = {"hazard": hazard, "pdf": pdf, "ppf": ppf}
    functions |= {role: f for role, f in others.items() if f is not None}
    names = argument_names(*next(iter(functions.items())))
    formulas = [Formula(role, function, names[1:]) for role, function in functions.items()]
    with np.errstate(all="ignore"):
        law = _checked_law(name, formulas, _all_ranges(names, ranges or {}))
        law.close_ends()
    return distribution_of(law)


def _all_ranges(names: list[str], given: Mapping[str, Any]) -> Ranges:
    ranges = dict.fromkeys(names, (0.0, np.inf))
    for name, ends in given.items():
        if name not in ranges:
            raise ValueError(f"ranges names {name!r}, but the formula takes {', '.join(names)}")
        try:
            low, high = map(float, ends)
        except (TypeError, ValueError):
            low = high = np.nan
        if not low < high:
            raise ValueError(
                f"the range of {name} must be two numbers (low, high) with low < high, and np.inf "
                f"for no bound; got {ends!r}"
            )
        ranges[name] = low, high
    return ranges


def _checked_law(name: str, formulas: list[Formula], ranges: Ranges) -> DefinedLaw:
    given, *others = formulas
    (_, support), *shapes = ranges.items()
    trial, is_rate = Trial(given, shapes_within(dict(shapes)), support), given.role in RATES
    called = (CalledRateLaw if is_rate else CalledLaw)(name, formulas, ranges)
    law: DefinedLaw
    try:
        steps, reason = trace(given.function, len(ranges)), ""
        law = (TracedRateLaw if is_rate else TracedLaw)(name, given.role, steps, ranges)
        if is_rate and not trial.is_the_formula(law):
            raise TypeError(_UNFAITHFUL)
    # The function is the user's: anything may come of calling it on what are not numbers.
    except Exception as error:
        law, reason = called, str(error)
    check = RateCheck(trial, law) if isinstance(law, RateLaw) else TailCheck(trial)
    points = SmoothPoints(trial, check.cdf, check.checked())
    trial.check_shapes_matter()
    for other in others:
        points.check(other)
    if isinstance(check, TailCheck) and law is not called:
        check.check_breaks(law)
        if not points.agree_with(law):
            law, reason = called, _UNFAITHFUL
    if law is called:
        warnings.warn(
            f"the {given.role} of {name} cannot be differentiated exactly ({reason}), so "
            "differences are used. Fits are slower, and the far tails less accurate.",
            stacklevel=3,
        )
    return law
