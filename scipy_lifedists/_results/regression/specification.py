"""From what a user asks for to a model: its law, its intercepts and its links."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..._data.covariates.formula import Columns
from ..._data.covariates.regressors import Regressors
from ..._distributions.families import proportional_hazards_family
from ..._laws.registry import law_of
from ..._objectives.covariates import natural_link, range_of
from ..._objectives.links import LINKS
from ..._objectives.model import Model, make_model, position, scipy_values
from ..._search.regression.intercepts import is_redundant, names_an_age, needs_scale
from .terms import Terms, positions

# Covariates of 0 are within reach of the search up to this many standard deviations from the data.
_NEAR = 8.0


def specified(
    dist: Any,
    regressors: Regressors,
    encoded: dict[str, Columns],
    fixed: Mapping[str, float] | None,
    free: Iterable[str],
    links: Mapping[str, str] | None,
) -> tuple[Any, Model, Terms]:
    """The distribution that is fitted, its model without the covariates, and their terms."""
    hazards, multiplier = regressors.model == "ph", {}
    if hazards and isinstance(fixed, Mapping) and "k" not in law_of(dist).names and "k" in fixed:
        multiplier, fixed = {"k": fixed["k"]}, {n: v for n, v in fixed.items() if n != "k"}
    model = make_model(law_of(dist), fixed=fixed, free=free, with_covariates=True)
    given = set(scipy_values(model.law, fixed or {}, "fixed")[0])
    if hazards:
        dist = proportional_hazards_family(dist)
        law = law_of(dist)
        renamed = dict(zip(model.law.names, law.names[1:], strict=True))
        held = {renamed[name]: value for name, value in model.held.items()}
        model = replace(model, law=law, held=held | scipy_values(law, multiplier, "fixed")[0])
        given = {*(renamed[name] for name in given), *multiplier}
    index = positions(model, regressors)
    columns = {index[name]: one for name, one in encoded.items() if not one.is_empty}
    # A formula without an intercept asks for its parameter to be held.
    bare = {index[name] for name, one in regressors.formulas.items() if not one.has_intercept}
    if columns and "scale" not in given and model.law.scale_index not in bare:
        model = _with_scale(model)
    if hazards and not multiplier and (0 in bare or is_redundant(model, 0, given)):
        model = replace(model, held={**model.held, "k": 1.0})
    by_default = [i for i in columns if model.law.names[i] in model.held.keys() - given]
    centred = [i for i in by_default if i not in bare and _is_centred(model, i, columns[i])]
    return dist, model, Terms(model, regressors, encoded, _links(model, columns, links), centred)


def _with_scale(model: Model) -> Model:
    """Without a free scale, a fit would change with the unit of time and a covariate's origin."""
    if not needs_scale(model.law):
        return model
    return replace(model, held={name: v for name, v in model.held.items() if name != "scale"})


def _is_centred(model: Model, index: int, columns: Columns) -> bool:
    """Whether a parameter that the user did not hold is held for the average unit, and not at 0.

    A break at a stated age must belong to some unit. Where the other parameters can stand in for
    the held one the fit is the same either way, but at a distant origin they leave the floats.
    """
    if index == model.law.scale_index and names_an_age(model.law):
        return True
    values, offset = columns.values, 0.0 if columns.offset is None else columns.offset.mean()
    far = (np.abs(values.mean(axis=0)) > _NEAR * values.std(axis=0)).any() or abs(offset) > _NEAR
    return bool(far) and is_redundant(model, index, ())


def _links(model: Model, acted_on: Collection[int], asked: Any) -> dict[int, str]:
    """The links that differ from those of their parameters' ranges."""
    law = model.law
    chosen = {i: "identity" for i in acted_on if natural_link(law, i) == "arcsinh"}
    if not isinstance(asked, Mapping | None):
        raise ValueError(f"links must be a dict such as {{'mu': 'identity'}}; got {asked!r}")
    for name, link in (asked or {}).items():
        index, is_rate = position(law, name, "links")
        if index not in acted_on or is_rate:
            raise ValueError(f"links: no covariate acts on {name}")
        allowed = list(LINKS)
        if index >= law.loc_index:
            allowed = ["identity", "log"][: 1 + (index == law.scale_index)]
        if not isinstance(link, str) or link not in allowed:
            raise ValueError(f"links: that of {name} must be {' or '.join(allowed)}; got {link!r}")
        (low, high), own = range_of(law, index), LINKS[link]
        if own and link != natural_link(law, index):
            low, high = max(low, own.low), min(high, own.high)
        if not low < model.held.get(law.names[index], np.nextafter(low, high)) < high:
            raise ValueError(f"links: {name} has no {link} at the values that it may have")
        chosen[index] = link
    return {i: link for i, link in chosen.items() if link != natural_link(law, i)}
