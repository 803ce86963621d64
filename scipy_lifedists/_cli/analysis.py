"""The ranking of the candidates for one sample, and whose answers are given."""

from __future__ import annotations

from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from scipy import stats

from .._plots.regression.fitted import typical_value
from .._results.compare import ranked
from .answers import Answers
from .sample import Sample

# Burnham and Anderson's rule: a law within this much AIC of the best has substantial support.
CLOSE_AIC = 2.0


class Analysis:
    """`table` is that of `compare`; with covariates, its lives are those at `lives_at`."""

    def __init__(self, sample: Sample, dists: Any) -> None:
        if len(dists or ()) != 1 and not sample.data.counts[~sample.data._right].any():
            _refuse_to_choose(sample)
        self.sample, self.table = sample, ranked(dists, sample.fit)
        name, first = self.table.index[0], self.table.iloc[0]
        if first["status"] == "failed":
            raise ValueError(f"{name} could not be fitted: {first['message']}")
        self.best = self._answers(name)
        self.lives_at: dict[str, Any] = {}
        if sample.regressors is not None:
            self._add_lives()

    @property
    def wants_plainer_law(self) -> bool:
        """Whether the best of several is at a limit, or would change with the unit of time."""
        return len(self.table) > 1 and not (self._regular.iloc[0] or self.best.result.degenerate)

    @cached_property
    def plainer(self) -> Answers | None:
        """The answers of the simplest regular law that fits about as well as such a best."""
        close = self.table[self._regular & (self.table["delta_aic"] <= CLOSE_AIC)]
        if not self.wants_plainer_law or close.empty:
            return None
        return self._answers(close["n_params"].idxmin())

    @property
    def _regular(self) -> Any:
        return (self.table["status"] == "converged") & ~self.table["unit_dependent"]

    def _answers(self, name: Any) -> Answers:
        result = self.table["result"][name]
        return Answers(str(name), result, self.sample.settings, self.sample.arguments)

    def _add_lives(self) -> None:
        """At the first --at, or else for a typical unit."""
        best = self.best.result
        typical = {heading: typical_value(best, heading) for heading in best._table.columns}
        self.lives_at = next(iter(self.sample.settings.values()), typical)
        row = best._terms.regressors.new_table(self.lives_at) if typical else best._table.take([0])
        for name, result in self.table["result"][self.table["status"] != "failed"].items():
            if not result.degenerate:
                with np.errstate(all="ignore"):
                    lives = result._laws(row).age(-np.log([[0.9], [0.5]]))
                self.table.loc[str(name), ["b10", "median"]] = lives.ravel()


def _refuse_to_choose(sample: Sample) -> NoReturn:
    """The Weibull's own refusal has the bound that needs no law."""
    advice = "Such data cannot choose a law, so name one: --dist exponential, or --dist weibull"
    try:
        sample.fit(stats.weibull_min)
    except ValueError as reason:
        raise ValueError(f"{str(reason).rstrip('.')}. {advice} --fix c=SHAPE") from None
    raise ValueError(f"the data hold no failure. {advice}")
