"""Fisher information of any frozen distribution."""

from __future__ import annotations

from collections.abc import Iterable
from numbers import Real as Number
from typing import TYPE_CHECKING, Any

import numpy as np

from .._data.lifedata import as_life_data
from .._data.samples import Samples
from .._laws.published import Parameterization
from .._laws.registry import unfreeze
from .._numerics.arrays import Array
from .._objectives import information as info
from .._objectives.model import Model, model_at
from .._objectives.objective import total_at
from .._objectives.scores import parameter_units
from .._objectives.screening import check_values
from .._objectives.terms import Terms, likelihood_of

if TYPE_CHECKING:
    import pandas as pd


def fisher_information(
    frozen: Any,
    n: float = 1,
    form: str = "scipy",
    *,
    fixed: Iterable[str] = (),
    free: Iterable[str] = (),
) -> pd.DataFrame:
    """The expected information of n complete observations.

    Parameters
    ----------
    frozen : frozen continuous distribution
        Ours or any other, with scalar parameters.
    n : float, optional
        The number of observations.
    form : {"scipy", "published"}, optional
        Which parameters to use.
    fixed, free : iterable of str, optional
        Names of parameters to leave out or to add. By default the matrix covers the parameters
        that `fit` estimates.

    Returns
    -------
    DataFrame
        An entry is inf where the information is infinite, which includes a parameter that moves
        a jump in the density.

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> frozen = ld.quasi_lindley.from_published(alpha=0.15, theta=0.35)
    >>> ld.fisher_information(frozen, form="published").round(5)
             alpha     theta
    alpha  0.72339   1.85039
    theta  1.85039  14.46873
    """
    if not isinstance(n, Number) or not 0 < n < np.inf:
        raise ValueError(f"n must be a positive number; got {n!r}")
    law, params = unfreeze(frozen)
    model = model_at(law, params, fixed=fixed, free=free)
    with np.errstate(all="ignore"):
        units = parameter_units(law, params[:, None], model.free)
        matrix = info.expected_information(law, params, model.free, units[:, 0])
        return _table(n * matrix, model, form, params, units)


def observed_information(
    frozen: Any,
    data: Any,
    form: str = "scipy",
    *,
    fixed: Iterable[str] = (),
    free: Iterable[str] = (),
) -> pd.DataFrame:
    """Minus the Hessian of the log-likelihood, at the frozen distribution's parameters.

    Parameters
    ----------
    frozen : frozen continuous distribution
        Ours or any other, with scalar parameters; they need not be the estimate.
    data : array_like, CensoredData or LifeData
        The lifetimes.
    form : {"scipy", "published"}, optional
        Which parameters to use.
    fixed, free : iterable of str, optional
        As for `fisher_information`.

    Returns
    -------
    DataFrame

    Examples
    --------
    >>> import scipy_lifedists as ld
    >>> x = ld.datasets.load("carbon_fibre")
    >>> frozen = ld.fit(ld.poisson_half_logistic, x).frozen
    >>> ld.observed_information(frozen, x, form="published").round(3)
             alpha     lam
    alpha  402.00 -21.360
    lam    -21.36   1.827
    """
    law, params = unfreeze(frozen)
    model = model_at(law, params, fixed=fixed, free=free)
    sample = Samples.of(as_life_data(data))
    check_values(model, sample)
    from_loc = model.from_loc(params)[:, None]
    with np.errstate(all="ignore"):
        units = parameter_units(law, from_loc, model.free)
        terms = likelihood_of(model, sample)
        if not terms.terms or not np.isfinite(total_at(law, terms, from_loc)[0]):
            raise ValueError("the data have no finite likelihood under this distribution")
        matrix = info.observed_information(law, terms, from_loc, model.free, units)[0]
        names = Parameterization(law, form, model.free)
        if names.rate in names.index:
            matrix = matrix - _bend_of_rate(model, names, terms, from_loc, units)
        return _table(matrix, model, form, params, units)


def _bend_of_rate(
    model: Model, form: Parameterization, terms: Terms, params: Array, units: Array
) -> Array:
    """Away from the optimum a Hessian is not a tensor: the score by the scale, times the second
    derivative of the scale by the published parameters, expressed in scipy's."""
    law, free = model.law, model.free
    # Laws with a published rate are all analytic, and the unit of their scale is the scale.
    score = info.exact_derivatives(law, terms, params, free, units)[0][-1, 0]
    power = float(np.reshape(form.power(params), -1)[0])
    bend = np.zeros((len(free), len(free)))
    bend[-1, -1] = 1.0 + power
    if law.power_shape and (index := law.names.index(law.power_shape)) in free:
        row, log_scale = free.index(index), np.log(params[-1, 0])
        unit = units[row, 0]
        bend[row, row] = (unit * log_scale) ** 2 / power
        bend[row, -1] = bend[-1, row] = unit * (log_scale - 1.0 / power)
    return score * bend


def _table(matrix: Array, model: Model, form: str, params: Array, units: Array) -> pd.DataFrame:
    import pandas as pd

    names = Parameterization(model.law, form, model.free)
    jacobian, own_units = names.jacobian(params[:, None], model.free, units)
    inverse = np.linalg.inv(jacobian[0])
    # Term by term, so that an infinite entry reaches only the entries that depend on it.
    weights = np.einsum("ia,jb->ijab", inverse, inverse)
    result = np.where(weights == 0, 0.0, weights * matrix[:, :, None, None]).sum(axis=(0, 1))
    return pd.DataFrame(result / own_units / own_units.T, index=names.names, columns=names.names)
