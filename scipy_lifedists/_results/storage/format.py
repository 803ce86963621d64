"""The stored format: each object is a kind and some named fields.

Kinds and fields are a promise to users' files. A new field needs a default in its constructor; any
other change needs a new `FORMAT`.
"""

import copyreg
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")

FORMAT = 2
CONSTRUCTORS: dict[str, Callable[..., Any]] = {}


def restore(version: int, *stored: Any) -> Any:
    """Rebuild a stored object. Pickles call this; use `pickle` or `joblib` to save and load.

    Parameters
    ----------
    version : int
        The format in which the object was stored.
    *stored
        Its kind, and a dict of its fields.

    Returns
    -------
    object

    Raises
    ------
    ValueError
        If the object was stored by a later version of the package.

    Examples
    --------
    >>> import pickle
    >>> import scipy_lifedists as ld
    >>> pickle.loads(pickle.dumps(ld.LifeData([5, 8, 12], events=[1, 1, 0])))
    LifeData(3 units: 2 failures, 1 right-censored)
    """
    if version > FORMAT or stored[0] not in CONSTRUCTORS:
        what = f"format {version}" if version > FORMAT else f"kind {stored[0]!r}"
        raise ValueError(
            f"this object ({what}) was stored by a later scipy_lifedists; upgrade to open it"
        )
    kind, fields = stored
    with np.errstate(all="ignore"):
        return CONSTRUCTORS[kind](**fields)


def reduced(kind: str, /, **fields: Any) -> tuple[Any, ...]:
    """What ``__reduce__`` returns for an object of this kind."""
    return restore, (FORMAT, kind, fields)


def storable(
    cls: type[T], kind: str, fields: Callable[[T], dict[str, Any]], rebuild: Callable[..., T]
) -> None:
    """Pickle and copy each `cls` as ``rebuild(**fields(it))``. Subclasses are not covered.

    A field is a plain value, a NumPy array, something of the user's, or itself storable.
    """
    CONSTRUCTORS[kind] = rebuild
    copyreg.pickle(cls, lambda it: reduced(kind, **fields(it)))


def added_attributes(it: Any, *own: str) -> dict[str, Any]:
    """The public attributes beyond an object's `own`: those that a user may have set."""
    return {k: v for k, v in vars(it).items() if not k.startswith("_") and k not in own}
