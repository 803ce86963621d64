"""scipy's `fit` signature, on our engine."""

from contextlib import suppress
from typing import Any

import numpy as np
from scipy import stats

from .._data.lifedata import LifeData, as_life_data, names_its_lifetimes
from .._laws.law import Law
from .._laws.published import default_held
from .._objectives.model import METHODS, make_model, scipy_values
from .._search.estimate import estimate, warn_unless_interior
from .._search.optima import Termination
from .method_of_moments import match_moments


def scipy_fit(self: Any, data: Any, *args: float, **kwds: Any) -> tuple[float, ...]:
    """Estimate the parameters; no starting values are needed.

    As in scipy, ``loc`` and ``scale`` are estimated unless they are fixed: pass ``floc=0`` for the
    usual lifetime model. `scipy_lifedists.fit` holds it there by default, and returns more. The
    ``scale`` of a mixture or of competing risks stays at 1 while every part's own is free.

    Parameters
    ----------
    data : array_like, CensoredData or LifeData
        The lifetimes. As in scipy, an array of any shape is flattened.
    *args : float, optional
        Guesses for the shapes. A guess is searched from as well as the usual starts.
    **kwds
        ``loc``, ``scale``
            Guesses for these two.
        ``floc``, ``fscale``, ``f0``, ``f1``, ..., ``f<shape>``, ``fix_<shape>``
            Hold a parameter at a value.
        ``method``
            "MLE" (the default), "MM", "penalized", "ls", "wls", "cvm", "ad" or "mps".
        ``eta``
            The weight of the penalty for "penalized"; 1 by default.
        ``optimizer``
            For "MLE" and "MM": an optimizer as `scipy.stats.rv_continuous.fit` takes it. It
            starts from the guesses, and from this method's own estimate where there are none.

    Returns
    -------
    tuple of float
        The shapes, ``loc`` and ``scale``.

    Warns
    -----
    FitWarning
        When the optimum is at a limit. The parameters are then finite and usable.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> x = ld.datasets.load("carbon_fibre")
    >>> [round(p, 4) for p in ld.poisson_half_logistic.fit(x, floc=0)]
    [7.2596, 0.0, 0.833]
    """
    law: Law = self._law
    method, optimizer = kwds.pop("method", "mle"), kwds.pop("optimizer", None)
    if not isinstance(method, str) or method.lower() not in (*METHODS, "mm"):
        raise ValueError(f"method must be 'MLE', 'MM' or one of {', '.join(METHODS)}: {method!r}")
    method = method.lower()
    if optimizer is not None and method not in ("mle", "mm"):
        raise ValueError(f"optimizer applies only to methods 'MLE' and 'MM', not to {method!r}")
    eta = kwds.pop("eta", 1.0)
    guess, fixed = _guesses_and_fixed(law, args, kwds)
    free = [name for name in ("loc", "scale") if name not in fixed]
    parts = set(law.part_scales)
    if "scale" in free and parts and parts.isdisjoint([*fixed, *default_held(law)]):
        # The parts carry the scales, so an outer one would only add a flat direction.
        free.remove("scale")
    model = make_model(law, "mle" if method == "mm" else method, eta, fixed, free)
    data = _flattened(data)
    life = as_life_data(data)
    if method == "mm":
        params = match_moments(model, life, guess)
    else:
        found, diagnosis = estimate(model, life, guess)
        if found.termination[0] == Termination.NOT_FOUND:
            raise stats.FitError(diagnosis.words())
        warn_unless_interior(found, diagnosis, stacklevel=2)
        params = found.params[:, 0]
    if optimizer is None:
        return tuple(params.tolist())
    shapes, loc, scale = law.unpack([guess.get(n, params[i]) for i, n in enumerate(law.names)])
    options: dict[str, Any] = {
        f"f{law.names.index(n)}" if n in law.shape_names else f"f{n}": v for n, v in fixed.items()
    }
    options |= {"loc": loc, "scale": scale, "method": method, "optimizer": optimizer}
    with np.errstate(all="ignore"):
        return stats.rv_continuous.fit(self, _for_scipy(data, life), *shapes, **options)


def _flattened(data: Any) -> Any:
    if names_its_lifetimes(data):
        return as_life_data(data)
    # Rows of unequal length are left for the refusal that names them.
    with suppress(ValueError):
        if not isinstance(data, LifeData | stats.CensoredData) and np.ndim(data) > 1:
            return np.ma.ravel(data) if np.ma.isMaskedArray(data) else np.asarray(data).ravel()
    return data


def _guesses_and_fixed(
    law: Law, args: tuple[float, ...], kwds: dict[str, Any]
) -> tuple[dict[str, float], dict[str, float]]:
    if len(args) > len(law.shapes):
        raise TypeError("Too many input arguments.")
    given = dict(zip(law.names, args, strict=False)) | {
        n: kwds.pop(n, None) for n in ("loc", "scale")
    }
    fixed = {}
    for i, name in enumerate(law.names):
        keys = [f"f{name}", f"f{i}", f"fix_{name}"] if i < len(law.shapes) else [f"f{name}"]
        values = {key: value for key in keys if (value := kwds.pop(key, None)) is not None}
        if len(values) > 1:
            raise ValueError(
                f"fit method got multiple keyword arguments to specify the same fixed parameter: "
                f"{', '.join(values)}"
            )
        if values:
            (fixed[name],) = values.values()
    if kwds:
        raise TypeError(f"Unknown arguments: {kwds}.")
    guess = {name: v for name, v in given.items() if v is not None and name not in fixed}
    return (scipy_values(law, guess, "guess")[0] if guess else {}), fixed


def _for_scipy(data: Any, life: LifeData) -> Any:
    if isinstance(data, LifeData):
        raise ValueError("optimizer cannot be used with LifeData; pass an array or CensoredData")
    return data if isinstance(data, stats.CensoredData) else life.lower
