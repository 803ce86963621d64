"""A part that narrows onto one failure time, where the likelihood has no bound."""

import numpy as np

from ..._numerics.arrays import Array
from ..._objectives.model import Model
from ..._objectives.terms import DENSITY, Terms

# The fall in log-density, on both sides and half way to the next failure, that makes a spike. The
# part then gives that failure next to nothing, so only the other parts can hold it back.
_SPIKE = 3.0
# Covariates can line up several failures under one spike, so the next failure is no measure there.
# This share of the age over the number of failures stands in.
_WITH_COVARIATES = 1e-3


def has_spike_on_a_failure(model: Model, terms: Terms, params: Array, samples: Array) -> Array:
    """Whether the density at the likeliest failure is a spike narrower than the data can show."""
    law, term = model.law, next((term for term in terms.terms if term.kind == DENSITY), None)
    if term is None or not len(samples):
        return np.zeros(len(samples), dtype=bool)
    term, columns = term.of_samples(samples), params[..., None]
    if terms.covariates and term.design is not None:
        shapes, loc, scale = terms.covariates.by_unit(columns, term.design)
    else:
        shapes, loc, scale = law.unpack(columns)
    x = (term.x - loc) / scale
    log_pdf = law.at(x, *shapes).log_pdf
    # By the density of the log of the age, in which a spike on a late failure shows as soon.
    height = log_pdf + np.log(x) if law.nonnegative else log_pdf
    likeliest = np.arange(len(samples)), np.nan_to_num(height, nan=-np.inf).argmax(axis=1)
    age, *shapes = (np.broadcast_to(a, x.shape)[likeliest] for a in (x, *shapes))  # type: ignore[assignment]
    if terms.covariates:
        step = _WITH_COVARIATES * np.abs(age) / x.shape[1]
    else:
        distance = np.abs(x - age[:, None])
        step = 0.5 * np.where(distance > 0, distance, np.inf).min(axis=1)
        step = np.minimum(step, 0.1 * np.abs(age) + np.where(law.nonnegative, 0.0, step))
    beside = law.at(np.array([age - step, age + step]), *shapes).log_pdf
    return (log_pdf[likeliest] - beside > _SPIKE).all(axis=0)
