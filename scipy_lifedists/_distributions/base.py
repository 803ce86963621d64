"""An `rv_continuous` over a `Law`."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .._laws.composite.composite import Composite
from .._laws.derived.moments import entropy, raw_moment, summary_moments
from .._laws.ends import log_rate_at_ends
from .._laws.generators.generator import Generator
from .._laws.law import Law, Shape, Values
from .._laws.published import from_published
from .._numerics.arrays import Array, blockwise
from .._numerics.logspace import expit, logit
from .expect import expect
from .scipy_fit import scipy_fit
from .shortcut import with_shortcut

rv_frozen: Any = type(stats.expon())
# A bound method is pickled by the name of its function.
scipy_fit.__name__ = "fit"

_SHARED_DOC = """Methods
-------
pdf, logpdf, cdf, logcdf, sf, logsf, hazard, cumulative_hazard
    Called as ``pdf(x, {signature})``.
ppf, isf, rvs, interval, median, mean, var, std, stats, moment, entropy, expect
    As for any `scipy.stats.rv_continuous`; a divergent moment is infinite.
__call__({signature})
    Freeze the parameters.
from_published
    Freeze them, given the paper's parameters.
fit
    Estimate them, without starting values.

"""


class FrozenLifeDistribution(rv_frozen):
    """A frozen distribution with the two hazard methods."""

    def hazard(self, x: ArrayLike) -> Any:
        """The failure rate, pdf / sf, at x."""
        return self.dist.hazard(x, *self.args, **self.kwds)

    def cumulative_hazard(self, x: ArrayLike) -> Any:
        """The cumulative hazard, -log(sf), at x."""
        return self.dist.cumulative_hazard(x, *self.args, **self.kwds)


class LifeDistribution(stats.rv_continuous):
    """scipy's hooks, each one line over the law. `make_distribution` passes shapes by name."""

    _parse_args: Any
    _law: Law

    def __init__(self, law: Law | None = None, **options: Any) -> None:
        # The class of a named distribution holds its law.
        self._law = law = law or self._law
        options.setdefault("name", law.name)
        options.setdefault("shapes", ", ".join(law.shape_names) or None)
        with np.errstate(all="ignore"):
            low, high = law.support(*(np.float64(shape.starts[-1]) for shape in law.shapes))
        options.setdefault("a", float(low) if law.fixed_support else -np.inf)
        options.setdefault("b", float(high) if law.fixed_support else np.inf)
        super().__init__(**options)
        self.__doc__ = self._describe()

    def _describe(self) -> str:
        """The instance's docstring: the law's own, with the methods ahead of its notes."""
        signature = ", ".join([*self._law.shape_names, "loc=0", "scale=1"])
        summary, _, rest = self._introduction().partition("\n\n")
        return f"{summary}\n\n{_SHARED_DOC.format(signature=signature)}{rest}".rstrip()

    def _introduction(self) -> str:
        law, summary = self._law, f"The {self.name} distribution.\n\n"
        if law.published:
            return inspect.cleandoc(law.__doc__ or summary)
        if isinstance(law, Generator):
            made = f"On the baseline {law.baseline.name}, whose cdf is F0 and survival function S0"
        elif isinstance(law, Composite):
            made = f"With the parts {', '.join(part.name for part in law.laws)}"
        else:
            return summary
        return f"{summary}Notes\n-----\n{made},\n\n    {law.formula}"

    def _updated_ctor_param(self) -> dict[str, Any]:
        # Freezing builds a new instance from these arguments alone.
        return {**super()._updated_ctor_param(), "law": self._law}  # type: ignore[misc]

    def _ordered(self, shapes: tuple[Any, ...], named: dict[str, Any]) -> tuple[Any, ...]:
        return (*shapes, *(named[name] for name in self._law.shape_names[len(shapes) :]))

    def _map(self, formula: Callable[..., Array], x: Any, shapes: Any, named: Any) -> Array:
        return blockwise(formula, x, *self._ordered(shapes, named))

    def _from_odds(self, formula: Callable[[Values], Array], ends: tuple[float, float]) -> Any:
        def block(x: Array, *shapes: Array) -> Array:
            result = formula(self._law.at(x, *shapes))
            if np.isnan(result).any():
                low, high = self._law.support(*shapes)
                result = np.where(x <= low, ends[0], np.where(x >= high, ends[1], result))
            return result

        return block

    def _log_density(self, x: Array, *shapes: Array) -> Array:
        return log_rate_at_ends(self._law, "log_pdf", x, shapes)

    def _shape_info(self) -> list[Shape]:
        return list(self._law.shapes)

    def _argcheck(self, *shapes: Any, **named: Any) -> Any:
        return self._law.valid(*self._ordered(shapes, named))

    def _get_support(self, *shapes: Any, **named: Any) -> Any:
        if self._law.fixed_support:
            return self.a, self.b
        return self._law.support(*self._ordered(shapes, named))

    def _logpdf(self, x: Any, /, *shapes: Any, **named: Any) -> Array:
        return self._map(self._log_density, x, shapes, named)

    def _pdf(self, x: Any, /, *shapes: Any, **named: Any) -> Array:
        return self._map(lambda *a: np.exp(self._log_density(*a)), x, shapes, named)

    def _cdf(self, x: Any, /, *shapes: Any, **named: Any) -> Array:
        return self._map(self._from_odds(lambda at: expit(at.log_odds), (0, 1)), x, shapes, named)

    def _sf(self, x: Any, /, *shapes: Any, **named: Any) -> Array:
        return self._map(self._from_odds(lambda at: expit(-at.log_odds), (1, 0)), x, shapes, named)

    def _logcdf(self, x: Any, /, *shapes: Any, **named: Any) -> Array:
        return self._map(self._from_odds(lambda at: at.log_cdf, (-np.inf, 0)), x, shapes, named)

    def _logsf(self, x: Any, /, *shapes: Any, **named: Any) -> Array:
        return self._map(self._from_odds(lambda at: at.log_sf, (0, -np.inf)), x, shapes, named)

    def _quantile(self, y: Array, *shapes: Array) -> Array:
        low, high = self._law.support(*shapes)
        inner = self._law.quantile(np.where(np.isinf(y), 0.0, y), *shapes)
        return np.where(y == -np.inf, low, np.where(y == np.inf, high, inner))

    def _ppf(self, q: Any, /, *shapes: Any, **named: Any) -> Array:
        return self._map(lambda q, *a: self._quantile(logit(q), *a), q, shapes, named)

    def _isf(self, q: Any, /, *shapes: Any, **named: Any) -> Array:
        return self._map(lambda q, *a: self._quantile(-logit(q), *a), q, shapes, named)

    def _rvs(self, *shapes: Any, size: Any = None, random_state: Any = None, **named: Any) -> Array:
        return self._ppf(random_state.uniform(size=size), *shapes, **named)

    def _each(self, function: Callable[[Array], Any], count: int, *columns: Any) -> Array:
        """`count` numbers from each set of parameters, which quadrature takes one set at a time."""
        table = np.array(np.broadcast_arrays(*columns), dtype=float)
        shape = table.shape[1:]
        sets = table.reshape(len(columns), int(np.prod(shape))).T
        with np.errstate(all="ignore"):
            found = np.array([function(one) for one in sets]).reshape(len(sets), count)
        return found.T.reshape(count, *shape)

    def _stats(self, *shapes: Any, moments: str = "mvsk", **named: Any) -> Any:
        highest = max(("mvsk".find(letter) + 1 for letter in moments), default=1)
        columns = self._ordered(shapes, named)
        return tuple(self._each(lambda one: summary_moments(self._law, one, highest), 4, *columns))

    def _munp(self, n: Any, /, *shapes: Any, **named: Any) -> Any:
        columns = (n, *self._ordered(shapes, named))
        return self._each(lambda a: raw_moment(self._law, a[0], a[1:]), 1, *columns)[0]

    def _entropy(self, *shapes: Any, **named: Any) -> Any:
        columns = self._ordered(shapes, named)
        return self._each(lambda one: entropy(self._law, one), 1, *columns)[0]

    def moment(self, order: Any, *args: Any, **kwds: Any) -> Any:
        """The raw moment of a given order, which is infinite where its integral diverges.

        Parameters
        ----------
        order : int
            The order, 0 or more.
        *args, **kwds : array_like
            The shapes, ``loc`` and ``scale``.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> float(ld.inverted_modified_lindley.moment(3, 2.0))
        inf
        """
        # scipy builds the first four from skewness and kurtosis, which turns inf into NaN.
        if np.floor(order) != order:
            raise ValueError("Moment must be an integer.")
        if order < 0:
            raise ValueError("Moment must be positive.")
        shapes, loc, scale = self._parse_args(*args, **kwds)

        def one(params: Array) -> float:
            shapes, loc, scale = self._law.unpack(params)
            if not (self._law.valid(*shapes) and scale > 0):
                return np.nan
            return raw_moment(self._law, order, np.array(shapes), loc, scale)

        return self._each(one, 1, *shapes, loc, scale)[0][()]

    def hazard(self, x: ArrayLike, *args: Any, **kwds: Any) -> Any:
        """The failure rate, pdf / sf, accurate also where both underflow.

        Parameters
        ----------
        x : array_like
            Ages.
        *args, **kwds : array_like
            The shapes, ``loc`` and ``scale``, as for `pdf`.

        Returns
        -------
        float or ndarray
            0 below the support, and NaN for invalid parameters.

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> print(f"{ld.quasi_lindley.hazard(998, 1.0):.6f}")
        0.999000
        """

        def block(x: Array, loc: Array, scale: Array, *shapes: Array) -> Array:
            z = (x - loc) / scale
            low, high = self._law.support(*shapes)
            inside = np.exp(
                log_rate_at_ends(self._law, "log_hazard", np.clip(z, low, high), shapes)
            )
            rate = np.where(z < low, 0.0, np.where(z > high, np.nan, inside / scale))
            return np.where(self._law.valid(*shapes) & (scale > 0), rate, np.nan)

        shapes, loc, scale = self._parse_args(*args, **kwds)
        return blockwise(block, x, loc, scale, *shapes)[()]

    def cumulative_hazard(self, x: ArrayLike, *args: Any, **kwds: Any) -> Any:
        """The cumulative hazard, -log(sf).

        Parameters
        ----------
        x : array_like
            Ages.
        *args, **kwds : array_like
            The shapes, ``loc`` and ``scale``, as for `sf`.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> print(f"{ld.nadarajah_haghighi.cumulative_hazard(3, 2.0):.6f}")
        15.000000
        """
        return 0.0 - self.logsf(x, *args, **kwds)  # type: ignore[arg-type]

    def freeze(self, *args: Any, **kwds: Any) -> Any:
        """Fix the parameters. The result also has ``hazard`` and ``cumulative_hazard``."""
        return FrozenLifeDistribution(self, *args, **kwds)

    def from_published(self, **parameters: ArrayLike) -> Any:
        """The frozen distribution with the paper's parameters.

        Parameters
        ----------
        **parameters : array_like
            Every published parameter, by name.

        Returns
        -------
        frozen distribution

        Examples
        --------
        >>> import scipy_lifedists as ld
        >>> frozen = ld.quasi_lindley.from_published(alpha=1.6, theta=0.25)
        >>> frozen.args, frozen.kwds
        ((1.6,), {'loc': 0.0, 'scale': 4.0})
        """
        shapes, loc, scale = self._law.unpack([*from_published(self._law, parameters).values()])
        return self.freeze(*shapes, loc=loc, scale=scale)

    pdf: Any = with_shortcut("pdf")
    logpdf: Any = with_shortcut("logpdf")
    cdf: Any = with_shortcut("cdf")
    sf: Any = with_shortcut("sf")
    expect: Any = expect
    fit: Any = scipy_fit


class ShapelessDistribution(LifeDistribution):
    """A derived distribution that has only a location and a scale."""

    # Given no names of shapes, scipy reads them from these two signatures and refuses *args.
    def _pdf(self, x: Any) -> Array:
        return super()._pdf(x)

    def _cdf(self, x: Any) -> Array:
        return super()._cdf(x)


def distribution_of(law: Law) -> LifeDistribution:
    """Any law as an `rv_continuous`."""
    return (LifeDistribution if law.shapes else ShapelessDistribution)(law)
