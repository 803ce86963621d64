"""Whether data can be fitted by a given law and estimator."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._data.samples import Samples
from .._data.validation import refuse
from .._numerics.arrays import Array
from .._wording import estimator_option, worded
from .model import LIKELIHOOD_METHODS, Model


def check_sample(model: Model, sample: Samples) -> None:
    """Raise a ValueError that names the cause, if one sample cannot be fitted."""
    check_design(model, sample)
    check_values(model, sample)
    for empty, message in _uninformative(model, sample):
        if empty[0]:
            raise ValueError(message)


def check_values(model: Model, sample: Samples) -> None:
    """Raise for values that the law cannot produce."""
    for bad, problem, advice in _bad_values(model, sample):
        refuse(bad[0], "data", problem, advice)


def usable_rows(model: Model, samples: Samples) -> Array:
    """Which samples pass the same checks."""
    lower, upper = samples.lower, samples.upper
    usable: Any = (
        np.isfinite(lower) if upper is None else (lower <= upper) & (lower < np.inf)
    ).all(1)
    if upper is not None:
        usable &= (upper > -np.inf).all(axis=1)
    for bad, _, _ in _bad_values(model, samples):
        usable &= ~bad.any(axis=1)
    for empty, _ in _uninformative(model, samples):
        usable &= ~empty
    return usable


def has_failure(samples: Samples) -> Array:
    """Whether any unit of each sample is known to have failed."""
    return np.asarray(((samples.ends < np.inf) & (samples.weights > 0)).any(axis=1))


def unsupported_design(samples: Samples) -> str | None:
    """The first feature of the data that has no Kaplan-Meier estimate here."""
    if samples.entry is not None:
        return "left-truncated"
    if samples.upper is not None:
        bounded = (samples.lower < samples.upper) & (samples.upper < np.inf) & (samples.weights > 0)
        if bounded.any():
            left = (samples.lower[bounded] == -np.inf).all()
            return "left-censored" if left else "interval-censored"
    return None


def check_design(model: Model, samples: Samples) -> None:
    """Refuse, by name, censoring or truncation that the estimator cannot take."""
    if model.method not in LIKELIHOOD_METHODS and (kind := unsupported_design(samples)):
        method = worded(python=f"method {model.method!r}", command=estimator_option(model.method))
        raise ValueError(
            f"{method} cannot take {kind} data, only complete or "
            f"right-censored data; use {estimator_option('mle')} or {estimator_option('penalized')}"
        )


def _bad_values(model: Model, samples: Samples) -> Iterator[tuple[Array, str, str]]:
    if not model.from_zero:
        return
    loc, lower, upper = model.held["loc"], samples.lower, samples.ends
    if samples.entry is None and lower.min() > loc:
        return
    present = samples.weights > 0
    if loc == 0:
        negative = (upper < 0) | ((lower < 0) & (lower > -np.inf))
        if samples.entry is not None:
            negative |= (samples.entry < 0) & (samples.entry > -np.inf)
        yield negative, "negative", "the law with loc = 0 describes positive lifetimes"
    else:
        yield (upper < loc) & present, f"below loc = {loc:g}", "the law gives no failure there"
    start = "0" if loc == 0 else f"loc = {loc:g}"
    at_start = (upper == loc) & present
    yield at_start & (lower < upper), f"left-censored at {start}", "nothing fails before that"
    if at_start.any():
        how = worded(
            python="enter it as left-censored, with LifeData.from_intervals and",
            command="make it left-censored, with --zero-before and",
        )
        advice = f"{how} the smallest time that could have been recorded"
        if not _density_at_zero_is_positive(model):
            yield at_start, f"exactly {start}, where the law has no finite positive density", advice
        elif model.method == "ad":
            problem = f"exactly {start}, where the statistic of method 'ad' is infinite"
            yield at_start, problem, f"{advice}, and use {estimator_option('mle')}"


def _uninformative(model: Model, samples: Samples) -> Iterator[tuple[Any, str]]:
    start = model.start
    if samples.upper is None and samples.counts is None and samples.entry is None:
        survived = samples.lower > start
    else:
        present = samples.weights > 0
        yield (
            ~has_failure(samples),
            "the data hold no failure: every unit is right-censored, so no estimate exists",
        )
        entry = start if samples.entry is None else np.maximum(samples.entry, start)
        survived = (samples.lower > entry) & present
    yield (
        ~survived.any(axis=1),
        "no unit is known to have survived for any time (every value is 0, left-censored or "
        "equal to its entry age), so no estimate exists",
    )


def _density_at_zero_is_positive(model: Model) -> bool:
    """Whether it is finite and positive whatever the values of the free shapes."""
    shapes = [
        model.held.get(shape.name, np.array([shape.starts[0], shape.starts[-1] * 1.07]))
        for shape in model.law.shapes
    ]
    with np.errstate(all="ignore"):
        near, nearer = model.law.at(np.array([[1e-60], [1e-90]]), *shapes).log_pdf
        return bool((np.abs(near - nearer) < 1e-6).all())
