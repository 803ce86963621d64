"""Whether the rows of a table of covariates are those of the lifetimes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.stats import CensoredData

from ..lifedata import LifeData

if TYPE_CHECKING:
    import pandas as pd


def check_rows(data: Any, life: LifeData, covariates: Any, frame: pd.DataFrame) -> None:
    """Refuse lifetimes that may be in another order. `life` and `frame` are the checked forms."""
    import pandas as pd

    if len(life) != len(frame):
        raise ValueError(
            f"unequal lengths: data has {len(life)} rows and covariates has {len(frame)}"
        )
    if isinstance(data, CensoredData) and len(life._tally()) > 1:
        raise ValueError(
            "CensoredData sorts its values by their kind of censoring, so they no longer match "
            "the rows of the covariates; use LifeData(times, events) or LifeData.from_intervals"
        )
    labelled = pd.Series | pd.DataFrame
    columns = covariates.values() if isinstance(covariates, dict) else [covariates]
    index = data.index if isinstance(data, labelled) else life._index
    if index is None or not any(isinstance(column, labelled) for column in columns):
        return
    # LifeData only remembers an index, so beside rows that were merely numbered it may differ.
    numbered = pd.RangeIndex(len(frame))
    renumbered = numbered.equals(index) or numbered.equals(frame.index)
    if index.equals(frame.index):
        return
    if isinstance(data, labelled) or not renumbered or set(index) == set(frame.index):
        position = int(np.argmax(index.to_flat_index() != frame.index.to_flat_index()))
        raise ValueError(
            "the index of the lifetimes differs from that of the covariates, first at position "
            f"{position}, so their rows may not match; give them the same index, or pass the "
            "lifetimes as arrays (.to_numpy()) to pair the rows by position"
        )
