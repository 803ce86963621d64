"""From the command's FILE and options to the units, and to the way each law is fitted to them."""

from __future__ import annotations

import os
from argparse import Namespace
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from .. import datasets
from .._data.covariates.regressors import Regressors
from .._data.lifedata import LifeData, as_life_data
from .._data.reader import OPTIONS, Reading, read_file
from .._laws.registry import law_of
from .._numerics.arrays import Array
from .._objectives.model import make_model
from .._results.causes import fit_causes_quietly
from .._results.fit import fit_quietly
from .._results.regression.regress import fit_regression
from .covariates import columns_of, labels_of, sampling_columns, setting_of


@dataclass(frozen=True)
class Sample:
    """Lifetimes with any causes or covariates, and the values of those at each --at."""

    data: LifeData
    arguments: Namespace
    causes: Array | None = None
    regressors: Regressors | None = None
    settings: dict[str, dict[str, Any]] = field(default_factory=dict)

    @classmethod
    def of(cls, reading: Reading, arguments: Namespace) -> Sample:
        """A mistake in the formula or in --at is reported here: before any fit, and only once."""
        if arguments.covariates is None:
            return cls(reading.data, arguments, reading.causes)
        table = np.empty((len(reading.data), 0)) if reading.kept is None else reading.kept
        sampling = sampling_columns(arguments, list(getattr(table, "columns", ())))
        data, regressors = Regressors.paired(
            reading.data, table, arguments.covariates, model=arguments.model, **sampling
        )
        regressors.encode()
        settings = {text: setting_of(text, regressors) for text in arguments.at}
        return cls(data, arguments, None, regressors, settings)

    def take(self, rows: Array) -> Sample:
        causes = None if self.causes is None else self.causes[rows]
        return replace(self, data=self.data._take(rows), causes=causes)

    def fit(self, dist: Any) -> Any:
        asked, law = self.arguments, law_of(dist)
        if self.causes is not None:
            return fit_causes_quietly(dist, self.data, self.causes)
        if self.regressors is not None:
            return fit_regression(dist, self.data, self.regressors, fixed=asked.fix)
        return fit_quietly(dist, make_model(law, asked.method, asked.eta, asked.fix), self.data)


def read(arguments: Namespace) -> tuple[Reading, str]:
    """The data, and a sentence about them. A file wins over a data set of the same name."""
    source = arguments.file
    keep: Any = [] if arguments.group is None else [arguments.group]
    if arguments.covariates is not None:
        keep = partial(columns_of, arguments)
    options = {option.name: getattr(arguments, option.name) for option in OPTIONS}
    if source not in datasets.names() or os.path.isfile(source):
        labels = partial(labels_of, arguments)
        reading = read_file(source, keep=keep, labels=labels, causes=arguments.causes, **options)
        return reading, reading.describe()
    given = [option.flag for option in OPTIONS if options[option.name] is not None]
    loaded: Any = datasets.load(source)
    data, about = as_life_data(loaded), datasets.info(source)
    headings = list(getattr(loaded, "columns", ()))[2:]
    asked = [f"--{name}" for name in ("group", "covariates", "causes") if getattr(arguments, name)]
    if given or (asked and not headings):
        flag = [*given, *asked][0]
        raise ValueError(f"{flag} applies to a file, and {source} is a bundled data set")
    names = keep(list(loaded.columns)) if callable(keep) else keep
    causes = [] if arguments.causes is None else [arguments.causes]
    if unknown := [name for name in (*names, *causes) if name not in headings]:
        raise ValueError(f"{source} has no covariate {unknown[0]!r}; it has {', '.join(headings)}")
    unused = f"Its columns {' and '.join(headings)} are not used; see --covariates and --group."
    notes, kept = (unused,) if headings and not asked else (), loaded[names] if names else None
    # Where the source gives no unit, a sentence stands in its place.
    data._time_label = None if " " in about.units else about.units
    unit = f", in {about.units}" if data._time_label else ""
    account = f"Bundled data set: {about.description}{unit} ({data._describe()})."
    cause = loaded[causes[0]].to_numpy(object) if causes else None
    return Reading(data, {}, notes, kept=kept, causes=cause), account
