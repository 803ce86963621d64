"""The formulas of a regression, matched to the parameters of one law."""

from collections.abc import Collection, Mapping
from typing import Any

from ..._data.covariates.formula import Columns
from ..._data.covariates.regressors import Regressors
from ..._objectives.model import Model, position
from ..._wording import fixed_option


class Terms:
    """Which parameter each formula acts on, and what its terms and coefficients are called.

    Those of the scale, or of the hazard's multiplier, go by formulaic's names. The others have
    their parameter in front: "c: maker[T.b]". `links` and `centred` are as in `Columns`.
    """

    def __init__(
        self,
        model: Model,
        regressors: Regressors,
        encoded: dict[str, Columns],
        links: Mapping[int, str],
        centred: Collection[int],
    ) -> None:
        law, self.regressors, self.links, self.centred = model.law, regressors, links, centred
        self.index = positions(model, regressors)
        for name, index in self.index.items():
            _check(model, name, index, regressors)
        self.main = 0 if regressors.model == "ph" else law.scale_index
        self.taken = {*law.names, *(law.published or ())}
        columns = self.by_index(encoded)
        # The names of the engine's parameter vector, in the user's terms.
        self.names = [*law.names, *(label for i in sorted(columns) for label in columns[i].labels)]
        shown = sorted(self.index, key=lambda name: self.index[name] != self.main)
        self.places = {
            label: self.names.index(label)
            for name in shown
            for label in columns[self.index[name]].labels
        }
        if len(self.places) < len(self.names) - len(law.names):
            twice = next(name for name in self.names if self.names.count(name) > 1)
            raise ValueError(f"two columns of the design are both named {twice!r}; rename one")
        # The term of each coefficient.
        self.term_of = {
            a: b for c in columns.values() for a, b in zip(c.labels, c.terms, strict=True)
        }
        # For each term, the interactions that contain it.
        self.within: dict[str, set[str]] = {}
        self.curves: set[str] = set()
        for name in shown:
            formula = regressors.formulas[name]
            factors = {self._label(name, t): f for t, f in formula.factors.items()}
            self.within |= {t: {u for u in factors if factors[u] > f} for t, f in factors.items()}
            self.curves |= {self._label(name, term) for term in formula.curves}

    def by_index(self, encoded: dict[str, Columns]) -> dict[int, Columns]:
        """Encoded columns by the position of their parameter, under the names that users see."""
        return {
            self.index[name]: one._replace(
                labels=[self._label(name, text) for text in one.labels],
                terms=[self._label(name, text) for text in one.terms],
                link=self.links.get(self.index[name]),
                centred=self.index[name] in self.centred,
            )
            for name, one in encoded.items()
        }

    def _label(self, parameter: str, text: str) -> str:
        plain = self.index[parameter] == self.main and text not in self.taken
        return text if plain else f"{parameter}: {text}"


def positions(model: Model, regressors: Regressors) -> dict[str, int]:
    """The position of each formula's parameter. A hazard's multiplier is its family's first."""
    if regressors.model == "ph":
        return dict.fromkeys(regressors.formulas, 0)
    found = {}
    for name in regressors.formulas:
        found[name], is_rate = position(model.law, name, "formula")
        if is_rate:
            raise ValueError(
                f"formula: {name} is a rate; let the covariates act on 'scale' instead"
            )
    if len(set(found.values())) < len(found):
        raise ValueError(f"formula names a parameter twice, among {', '.join(found)}")
    return found


def _check(model: Model, key: Any, index: int, regressors: Regressors) -> None:
    """Refuse a formula for a parameter that covariates cannot act on."""
    law, formula = model.law, regressors.formulas[key]
    name = law.names[index] if regressors.model == "ph" else key
    held = model.held.get(law.names[index])
    if not formula.has_intercept and held is None:
        raise ValueError(
            f"the formula {formula.text!r} has no intercept, but {name} is the intercept; leave "
            f"out the 0 or -1, or hold it with {fixed_option(name)}"
        )
    if not (formula.factors or formula.offsets):
        return
    if model.rate_fixed:
        raise ValueError(
            f"covariates cannot act on a law whose rate is fixed while {law.power_shape} is free; "
            f"fix {law.power_shape} too, or fix scale in the rate's place"
        )
    if index == law.loc_index and law.nonnegative:
        raise ValueError(
            f"formula: loc is where the support of {law.name} begins, and a start that moves with "
            "covariates has no regular estimate; let them act on 'scale'"
        )
    if index < len(law.shapes):
        shape = law.shapes[index]
        if shape.integrality or held in shape.endpoints:
            why = "a whole number" if shape.integrality else "fixed at the end of its range"
            raise ValueError(f"formula: {name} is {why}, so covariates cannot move it")
