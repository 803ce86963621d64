"""The formulas of a regression, matched to the parameters of one law."""

from typing import Any

from ..._data.covariates.formula import Columns
from ..._data.covariates.regressors import Regressors
from ..._objectives.model import Model, position


class Terms:
    """Which parameter each formula acts on, and what its terms and coefficients are called.

    The scale's go by formulaic's names. The others have their parameter in front: "c: maker[T.b]".
    """

    def __init__(self, model: Model, regressors: Regressors, encoded: dict[str, Columns]) -> None:
        law, self.regressors = model.law, regressors
        self.index = {name: _acted_on(model, name, regressors) for name in encoded}
        if len(set(self.index.values())) < len(self.index):
            raise ValueError(f"formula names a parameter twice, among {', '.join(encoded)}")
        self.scale_index, self.taken = law.scale_index, {*law.names, *(law.published or ())}
        columns = self.by_index(encoded)
        # The names of the engine's parameter vector, in the user's terms.
        self.names = [*law.names, *(label for i in sorted(columns) for label in columns[i].labels)]
        shown = sorted(self.index, key=lambda name: self.index[name] != law.scale_index)
        self.places = {
            label: self.names.index(label)
            for name in shown
            for label in columns[self.index[name]].labels
        }
        if len(self.places) < len(self.names) - len(law.names):
            twice = next(name for name in self.names if self.names.count(name) > 1)
            raise ValueError(f"two columns of the design are both named {twice!r}; rename one")
        # For each term, the interactions that contain it.
        self.within: dict[str, set[str]] = {}
        for name in shown:
            factors = {
                self._label(name, t): f for t, f in regressors.formulas[name].factors.items()
            }
            self.within |= {t: {u for u in factors if factors[u] > f} for t, f in factors.items()}

    def by_index(self, encoded: dict[str, Columns]) -> dict[int, Columns]:
        """Encoded columns by the position of their parameter, under the names that users see."""
        return {
            self.index[name]: one._replace(
                labels=[self._label(name, text) for text in one.labels],
                terms=[self._label(name, text) for text in one.terms],
            )
            for name, one in encoded.items()
        }

    def _label(self, parameter: str, text: str) -> str:
        plain = self.index[parameter] == self.scale_index and text not in self.taken
        return text if plain else f"{parameter}: {text}"


def _acted_on(model: Model, name: Any, regressors: Regressors) -> int:
    """The position of a formula's parameter, if covariates can act on it."""
    law, formula = model.law, regressors.formulas[name]
    index, is_rate = position(law, name, "formula")
    held = model.held.get(law.names[index])
    if is_rate:
        raise ValueError(f"formula: {name} is a rate; let the covariates act on 'scale' instead")
    if not formula.has_intercept and held is None:
        raise ValueError(
            f"the formula {formula.text!r} has no intercept, but {name} is the intercept; leave "
            f"out the 0 or -1, or hold it with fixed={{{name!r}: ...}}"
        )
    if not formula.factors:
        return index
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
    return index
