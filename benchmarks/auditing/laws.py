"""The audited laws: their parameters, the laws that they contain, and their degenerate ridges."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import stats

import scipy_lifedists as ld

from . import formulas
from .arithmetic import FLOATS, Floats

# Below this, a shape that rounds a corner of the log-density leaves it ten times sharper than the
# law is wide. The likelihood can then gain by putting that corner on an observation.
SHARP = 0.1


@dataclass(frozen=True)
class Law:
    """`nested` laws have finite parameters in this one; `limits` are only approached."""

    name: str
    nested: tuple[Any, ...] = ()
    limits: tuple[Any, ...] = ()
    near_ridge: Callable[..., Any] | None = None
    # Shapes that may be negative.
    signed: tuple[str, ...] = ()
    has_scale: bool = True
    whole_line: bool = False
    # Published name -> shape, or "rate" for scale ** -theta.
    published: Mapping[str, str] = field(default_factory=dict)
    # With loc free: the limit as loc goes to -inf, and when the density has a spike at loc.
    shifted_limit: str | None = None
    spiked: Callable[..., Any] | None = None
    # Roughly the quantile, for `Region`, where the public ``ppf`` is slow or fails at extremes.
    typical: Callable[..., Any] | None = None

    @property
    def dist(self) -> Any:
        return getattr(ld if self.name in ld.__all__ else stats, self.name)

    @property
    def shapes(self) -> list[str]:
        return (self.dist.shapes or "").replace(",", " ").split()

    def at(self, t: Any, params: Any, m: Floats = FLOATS) -> formulas.Values:
        """The law at ages t, for rows of parameters; the results are (rows, ages)."""
        *shapes, loc, scale = m.array(np.asarray(params, dtype=float).T[..., None])
        age = m.array(t) - loc
        before = np.zeros(age.shape, dtype=bool) if self.whole_line else age <= 0
        age = np.where(before, scale, age)
        x, log_scale = age / scale, m.log(scale)
        log_x = m.log(x)
        if not self.whole_line and (lost := ~(abs(log_x) < 700)).any():
            log_x = np.where(lost, m.log(age) - log_scale, log_x)
        log_pdf, tails = getattr(formulas, self.name)(m, x, log_x, *shapes)

        def padded() -> tuple[Any, Any]:
            log_cdf, log_sf = tails()
            return np.where(before, -np.inf, log_cdf), np.where(before, 0.0, log_sf)

        return np.where(before, -np.inf, log_pdf - log_scale), padded


_WEIBULL = {"theta": "theta", "gamma": "rate"}
_LAWS = (
    Law(
        "poisson_half_logistic",
        ("halflogistic",),
        ("expon",),
        signed=("lam",),
        published={"alpha": "rate", "lam": "lam"},
    ),
    Law(
        "quasi_lindley",
        (("gamma", {"a": 2.0}),),
        ("expon",),
        published={"alpha": "alpha", "theta": "rate"},
    ),
    Law(
        "nadarajah_haghighi",
        ("expon",),
        (("gompertz", {"c": 1.0}),),
        published={"alpha": "alpha", "lam": "rate"},
    ),
    Law(
        "new_log_weibull",
        ("weibull_min", "exponweib"),
        near_ridge=lambda alpha, beta, theta: (beta < SHARP) | (alpha > 1 / SHARP),
        published={"alpha": "alpha", "beta": "beta", **_WEIBULL},
    ),
    Law("inverted_modified_lindley", has_scale=False),
    Law("xgamma", has_scale=False),
    Law("mo_xgamma", ("xgamma",), has_scale=False),
    Law(
        "hlmoxg",
        ("mo_xgamma",),
        ("halflogistic",),
        near_ridge=lambda gamma, tau, alpha: (alpha < SHARP) & (np.log(tau) > 1 / SHARP),
        has_scale=False,
    ),
    Law("mo_weibull", ("weibull_min",), ("fisk",), published={"alpha": "tau", **_WEIBULL}),
    Law(
        "beta_weibull",
        ("gamma", "weibull_min", "exponweib"),
        near_ridge=lambda a, b, theta: (a < SHARP) | (b < SHARP),
        published={"alpha": "a", "beta": "b", **_WEIBULL},
        typical=lambda q, a, b, c: (a / (a + b) / b + np.log1p(a / (b + 0.5))) ** (1 / c),
    ),
    Law("weibull_min", ("expon", "rayleigh"), shifted_limit="gumbel_l", spiked=lambda c: c <= 1),
    Law("gamma", ("expon",), shifted_limit="norm", spiked=lambda a: a <= 1),
    Law("lognorm", shifted_limit="norm", spiked=lambda s: s > 3),
    Law("fisk", shifted_limit="logistic", spiked=lambda c: c <= 1),
    Law("lomax", (), ("expon",)),
    Law("gompertz", (), ("expon",)),
    Law(
        "exponweib",
        ("weibull_min",),
        ("invweibull",),
        lambda a, c: a < SHARP,
        typical=lambda q, a, c: (-FLOATS.complement(np.log(q) / a)) ** (1 / c),
    ),
    Law(
        "gengamma",
        ("gamma", "weibull_min", "invgamma", "invweibull"),
        ("lognorm",),
        lambda a, c: a < SHARP,
        signed=("c",),
    ),
    Law("burr12", ("fisk", "lomax"), ("weibull_min",), lambda c, d: d < SHARP),
    Law(
        "burr",
        ("fisk",),
        ("invweibull",),
        lambda c, d: d < SHARP,
        typical=lambda q, c, d: np.expm1(-np.log(q) / d) ** (-1 / c),
    ),
    Law("betaprime", ("lomax",), ("gamma", "invgamma"), typical=lambda q, a, b: a / b),
    Law("invgauss", typical=lambda q, mu: mu / (1 + mu)),
    Law("nakagami", ("rayleigh", "halfnorm")),
    *map(Law, ("expon", "invweibull", "invgamma", "fatiguelife", "exponpow")),
    *map(Law, ("rayleigh", "halfnorm", "halflogistic")),
    *(Law(name, whole_line=True) for name in ("norm", "logistic", "gumbel_l", "gumbel_r")),
)
LAWS = {law.name: law for law in _LAWS}
# A law without shapes has no limit to go wrong at, so two stand for all; the rest serve as nested.
AUDITED = [law.name for law in _LAWS if law.shapes or law.name in ("expon", "gumbel_l")]
