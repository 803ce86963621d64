"""A table together with the formula of each parameter, and how its rows were sampled."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._numerics.arrays import Array
from ..lifedata import LIFETIME_COLUMNS, LifeData, as_life_data
from ..validation import as_column, refuse
from .alignment import check_rows
from .formula import Columns, Formula
from .table import Table, as_frame, as_new_frame, listed

if TYPE_CHECKING:
    import pandas as pd

# What a formula acts on when it names no parameter.
_ACTED_ON = {"aft": "scale", "ph": "hazard"}


class Regressors:
    """What covariates say of each parameter, whatever the law."""

    def __init__(
        self,
        frame: pd.DataFrame,
        formula: Any,
        headings: tuple[str, ...],
        model: str = "aft",
        weights: Array | None = None,
        clusters: Array | None = None,
        *,
        strict: bool = True,
    ) -> None:
        if not isinstance(model, str) or model not in _ACTED_ON:
            raise ValueError(f"model must be 'aft' or 'ph'; got {model!r}")
        if model == "ph" and isinstance(formula, Mapping):
            raise ValueError(
                "model='ph' takes one formula, for the hazard; to give other parameters theirs, "
                "regress proportional_hazards_family(dist) with a formula for its k"
            )
        texts = dict(formula) if isinstance(formula, Mapping) else {_ACTED_ON[model]: formula}
        if not all(text is None or isinstance(text, str) for text in texts.values()):
            raise ValueError(
                "formula must be text such as 'temperature + C(maker)', or a dict of such texts "
                f"by parameter; got {formula!r}"
            )
        self.formula = texts if isinstance(formula, Mapping) else formula
        self.model, self.weights, self.clusters, self.strict = model, weights, clusters, strict
        # All columns of the table as it was given, which an array of new rows must have too.
        self.headings = headings
        self.formulas = {
            name: Formula(text, list(frame.columns), strict=strict) for name, text in texts.items()
        }
        used = dict.fromkeys(h for one in self.formulas.values() for h in one.variables)
        self.table = Table.of(frame, [h for h in headings if h in used] + list(used))

    @classmethod
    def paired(
        cls,
        data: Any,
        covariates: Any,
        formula: Any,
        *,
        model: str = "aft",
        weights: Any = None,
        cluster: Any = None,
    ) -> tuple[LifeData, Regressors]:
        """The lifetimes and their covariates, checked against each other."""
        life = as_life_data(data)
        if isinstance(covariates, Regressors):
            return life, covariates
        frame = as_frame(covariates)
        check_rows(data, life, covariates, frame)
        sampling = {"weights": weights, "cluster": cluster}
        columns = [_per_row(given, name, covariates, frame) for name, given in sampling.items()]
        # These columns are no covariates, unless a formula names them.
        apart = [given for given in sampling.values() if isinstance(given, str)]
        texts = formula.values() if isinstance(formula, Mapping) else [formula]
        apart = [h for h in apart if not any(h in (text or "") for text in map(_text, texts))]
        frame = frame.drop(
            columns=[*frame.attrs.get(LIFETIME_COLUMNS, ()), *apart], errors="ignore"
        )
        regressors = cls(
            frame, formula, tuple(frame.columns), model, _weights(columns[0]), _clusters(columns[1])
        )
        for heading, column in regressors.table.columns.items():
            if column[0] == life.lower[0] and np.array_equal(column, life.lower):
                raise ValueError(
                    f"the covariate {heading!r} is the lifetimes themselves; leave it out of the "
                    "table, or name the covariates in a formula"
                )
        return life, regressors

    @property
    def sandwich(self) -> bool:
        """Whether the likelihood is not that of independent units, so that only scores count."""
        return self.weights is not None or self.clusters is not None

    def encode(self, table: Table | None = None) -> dict[str, Columns]:
        """The columns of each parameter, for the fitted table or for new rows."""
        return {name: one.encode(table or self.table) for name, one in self.formulas.items()}

    def is_category(self, heading: str) -> bool:
        """Whether a column may have no values but those of the fitted table."""
        within = (one.names_categories(heading) for one in self.formulas.values())
        return self.table.columns[heading].dtype.kind in "bO" or any(within)

    def new_table(self, covariates: Any) -> Table:
        return Table.of(as_new_frame(covariates, self.headings), self.table.columns, self.table)


def _text(formula: Any) -> str:
    return formula if isinstance(formula, str) else ""


def _per_row(given: Any, name: str, covariates: Any, frame: pd.DataFrame) -> Any:
    """A column of the table by its heading, or the values given, if there is one for each row."""
    if isinstance(given, str):
        if given not in frame.columns:
            raise ValueError(
                f"{name}: covariates has no column {given!r}; it has {listed(frame.columns)}"
            )
        return frame[given]
    if given is None:
        return None
    if np.shape(given) not in ((len(frame),), (len(frame), 1)):
        raise ValueError(
            f"{name} must be a column's name, or have a value for each of the {len(frame)} rows; "
            f"got shape {np.shape(given)}"
        )
    if (
        hasattr(given, "iloc")
        and hasattr(covariates, "iloc")
        and not given.index.equals(frame.index)
    ):
        raise ValueError(
            f"the index of {name} differs from that of the covariates, so their rows may not "
            "match; give them the same index, or pass an array to pair the rows by position"
        )
    return given


def _weights(given: Any) -> Array | None:
    if given is None:
        return None
    weights = as_column(given, "weights")
    refuse(weights < 0, "weights", "negative")
    if not weights.any():
        raise ValueError("weights are all 0")
    return weights


def _clusters(given: Any) -> Array | None:
    """The number of each row's cluster."""
    import pandas as pd

    if given is None:
        return None
    numbers = pd.factorize(np.asarray(given, dtype=object).reshape(-1))[0]
    refuse((numbers < 0) | np.ma.getmaskarray(given).reshape(-1), "cluster", "missing")
    return numbers
