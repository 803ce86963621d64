"""What to fit: the law, the estimator, and which parameters are held."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Real as Number
from typing import Any

import numpy as np

from .._laws.law import Law, Parameters, lazy
from .._laws.published import Parameterization, default_held, power_index
from .._numerics.arrays import Array
from .._wording import estimator_option, worded
from .covariates import Covariates
from .links import Link

METHODS = ("mle", "penalized", "ls", "wls", "cvm", "ad", "mps")
LIKELIHOOD_METHODS = METHODS[:2]


@dataclass(frozen=True)
class Model:
    """A law, an estimator, and the values of the parameters that are not estimated."""

    law: Law
    held: Mapping[str, float]
    method: str = "mle"
    eta: float = 1.0
    # True when held["scale"] is the log of the rate scale ** -theta, with theta itself free.
    rate_fixed: bool = False
    covariates: Covariates | None = None

    @lazy
    def names(self) -> tuple[str, ...]:
        """The law's parameters, and then any coefficients."""
        columns = range(len(self.covariates.acts_on) if self.covariates else 0)
        return (*self.law.names, *(f"coefficient {column}" for column in columns))

    @lazy
    def free(self) -> tuple[int, ...]:
        """The positions of the estimated parameters."""
        return tuple(i for i, name in enumerate(self.names) if name not in self.held)

    @lazy
    def poles(self) -> tuple[int, ...]:
        """The free shapes at whose lower end the penalty is infinite."""
        shapes = enumerate(self.law.shapes)
        return tuple(
            i for i, s in shapes if self.penalized and s.singular_at_lower and i in self.free
        )

    @lazy
    def links(self) -> list[Link]:
        """The link of each parameter. Neither a pole nor a predictor may be at a closed end."""
        covariates = self.covariates
        shapes = [
            Link(*covariates.range(i), False, shape.reach)
            if covariates and i in covariates.columns
            else Link(*shape.endpoints, shape.attained and i not in self.poles, shape.reach)
            for i, shape in enumerate(self.law.shapes)
        ]
        links = Parameters(tuple(shapes), Link(-np.inf, np.inf), Link()).flat()
        return links + [Link(-np.inf, np.inf, linear=True)] * (len(self.names) - len(links))

    @lazy
    def is_published(self) -> bool:
        """Whether just the published parameters are free, whatever loc is held at."""
        usual = "loc" in self.held and {**self.held, "loc": 0.0} == default_held(self.law)
        return usual and self.covariates is None

    @lazy
    def has_moving_support(self) -> bool:
        """Whether an end of the support moves with the parameters, so that it can pass the data."""
        law = self.law
        ends = np.array(law.support(*(np.float64(shape.starts[0]) for shape in law.shapes)))
        moves = np.isfinite(ends) & ((ends != 0) | ("loc" not in self.held))
        return not law.fixed_support or bool(moves.any())

    @property
    def penalized(self) -> bool:
        return self.method == "penalized" and self.eta > 0

    @property
    def from_zero(self) -> bool:
        """Whether the support begins at a known point: the held loc."""
        return "loc" in self.held and self.law.nonnegative

    @property
    def loc(self) -> float:
        """The held loc, from which the engine measures ages; 0 when loc is free."""
        return self.held.get("loc", 0.0)

    def from_loc(self, params: Array) -> Array:
        """A copy of the parameters, measured from the held loc."""
        moved = params.copy()
        moved[self.law.loc_index] -= self.loc
        return moved

    def in_order(self, params: Array) -> Array:
        """The same distributions (parameters, ...), with parts that can change places in order.

        Parts that a held value or a covariate tells apart keep their places.
        """
        if not self.law.exchanges:
            return params
        count, acts_on = len(self.law.shapes), self.covariates.columns if self.covariates else ()
        distinct = [i for i in range(count) if i not in self.free or i in acts_on]
        shapes = params[:count]
        with np.errstate(all="ignore"):
            for exchange in self.law.exchanges:
                moved = exchange(shapes)
                shapes = np.where((moved[distinct] == shapes[distinct]).all(axis=0), moved, shapes)
        return np.concatenate([shapes, params[count:]])

    @property
    def start(self) -> float:
        """The age below which no failure can occur, if it is known."""
        return self.held["loc"] if self.from_zero else -np.inf


def make_model(
    law: Law,
    method: str = "mle",
    eta: float = 1.0,
    fixed: Mapping[str, float] | None = None,
    free: Iterable[str] = (),
    *,
    with_covariates: bool = False,
) -> Model:
    """The published model, with the user's choices checked and applied."""
    if not isinstance(method, str) or method.lower() not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}; got {method!r}")
    if not isinstance(eta, Number) or not 0 <= float(eta) < np.inf:
        raise ValueError(f"eta must be a finite number, 0 or more; got {eta!r}")
    held = default_held(law)
    option = worded(python="fixed", command="--fix")
    given, rate_fixed = scipy_values(law, fixed, option) if fixed is not None else ({}, False)
    for name in [free] if isinstance(free, str) else free:
        source = law.names[position(law, name, "free")[0]]
        if source in given:
            raise ValueError(f"{name} is both fixed and free")
        held.pop(source, None)
    model = Model(law, held | given, method.lower(), float(eta), rate_fixed)
    if not (model.free or with_covariates):
        raise ValueError("All parameters fixed: there is nothing to estimate")
    for shape in law.shapes:
        if shape.integrality and shape.name not in given:
            raise ValueError(f"{shape.name} of {law.name} is a whole number, so it must be fixed")
    if model.penalized and "loc" not in model.held and law.nonnegative:
        raise ValueError(
            f"{estimator_option('penalized')} cannot estimate loc: the support moves with it, so "
            "the expected information is not defined"
        )
    if model.penalized and law.can_cure:
        raise ValueError(
            f"{estimator_option('penalized')} cannot fit {law.name}: its penalty is the "
            "information of complete data, and cured units are never seen to fail"
        )
    return model


def model_at(
    law: Law,
    params: Array,
    method: str = "mle",
    eta: float = 1.0,
    *,
    fixed: Iterable[str] = (),
    free: Iterable[str] = (),
) -> Model:
    """The published model with whatever it holds, and the `fixed` names, held at `params`."""
    if isinstance(fixed, Mapping):
        raise ValueError("fixed must list names here: the values are the frozen distribution's")
    names = [fixed] if isinstance(fixed, str) else fixed
    values = dict(zip(law.names, params.tolist(), strict=True))
    chosen = [law.names[position(law, name, "fixed")[0]] for name in names]
    model = make_model(law, method, eta, {name: values[name] for name in chosen}, free)
    return replace(model, held={name: values[name] for name in model.held})


def scipy_values(law: Law, values: Any, option: str) -> tuple[dict[str, float], bool]:
    """Parameter values by scipy's names, from either set of names; and `Model.rate_fixed`."""
    if not isinstance(values, Mapping):
        raise ValueError(f"{option} must map parameter names to values; got {values!r}")
    result: dict[str, float] = {}
    rate = False
    for name, value in values.items():
        index, is_rate = position(law, name, option)
        if law.names[index] in result:
            raise ValueError(f"{option} gives {law.names[index]} twice, once as {name}")
        if np.ndim(value) or np.asarray(value).dtype.kind not in "fiu" or not np.isfinite(value):
            raise ValueError(f"{option}: {name} must be a finite number; got {value!r}")
        if index < len(law.shapes):
            inside, (low, high) = law.shapes[index].contains(value), law.shapes[index].endpoints
        else:
            inside, (low, high) = name == "loc" or value > 0, (0.0, np.inf)
        if not inside:
            raise ValueError(
                f"{option}: {name} = {value} is outside its range, {low:g} to {high:g}"
            )
        result[law.names[index]], rate = float(value), rate or is_rate
    if rate:
        power = 1.0 if power_index(law) is None else result.get(law.power_shape or "")
        if power is None:
            return result | {"scale": float(np.log(result["scale"]))}, True
        result["scale"] **= -1.0 / power
    return result, False


def position(law: Law, name: str, option: str) -> tuple[int, bool]:
    """Where a parameter stands in scipy's order, and whether the name means the rate."""
    if name in law.names:
        return law.names.index(name), False
    form = Parameterization(law, "published", range(len(law.names)))
    if name not in form.index:
        known = ", ".join(dict.fromkeys([*law.names, *form.names]))
        raise ValueError(f"{option}: {law.name} has no parameter {name!r}; it has {known}")
    return form.index[name], name == form.rate
