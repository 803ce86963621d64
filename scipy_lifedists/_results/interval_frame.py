"""The DataFrame that holds intervals. It needs pandas, so it is imported on first use."""

import textwrap
from html import escape
from typing import Any

import pandas as pd

from .._inference.intervals.request import caption
from .storage.format import reduced


class IntervalFrame(pd.DataFrame):
    """Numbers alone. What `attrs` say about them is printed underneath."""

    @property
    def _constructor(self) -> Any:
        return IntervalFrame

    # Programs were written for a column "note", which a table had if an end was unconfirmed.
    @property
    def note(self) -> pd.Series:
        return self["note"]

    def _lacks_note(self, key: Any) -> bool:
        names = key if isinstance(key, list) else [key]
        asked = any(isinstance(name, str) and name == "note" for name in names)
        return asked and "unconfirmed" in self.attrs and "note" not in self.columns

    def __getitem__(self, key: Any) -> Any:
        if not self._lacks_note(key):
            return super().__getitem__(key)
        flagged = self.attrs["unconfirmed"]
        doubts = (" and ".join(end for at, end in flagged if at == label) for label in self.index)
        return self.assign(note=[ends and f"{ends} unconfirmed" for ends in doubts])[key]

    def __contains__(self, key: Any) -> bool:  # type: ignore[misc]
        return super().__contains__(key) or (self._lacks_note(key) and any(self["note"]))

    def drop(self, labels: Any = None, **options: Any) -> Any:
        if self._lacks_note(options.get("columns", labels)):
            options["errors"] = "ignore"
        return super().drop(labels, **options)

    def _footer(self) -> list[str]:
        # A table made from this one, such as its transpose, may no longer be one of intervals.
        if "level" not in self.attrs or not {"lower", "upper"} & set(self.columns):
            return []
        return [caption(self.attrs), *self.attrs["warnings"]]

    def __repr__(self) -> str:
        return "\n".join([super().__repr__(), *(textwrap.fill(t, 88) for t in self._footer())])

    def _repr_html_(self) -> str | None:
        html = super()._repr_html_()  # type: ignore[misc]
        return html and html + "".join(f"<p>{escape(text)}</p>" for text in self._footer())

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced("interval_table", table=pd.DataFrame(self), attrs=self.attrs)
