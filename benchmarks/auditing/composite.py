"""Audited laws that are made from laws, each written from its parts' own formulas."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

import scipy_lifedists as ld

from . import formulas
from .arithmetic import FLOATS, Floats, Pair
from .laws import LAWS, SHARP, Law


def _log_add(m: Floats, a: Any, b: Any) -> Any:
    low, high = np.where(a < b, a, b), np.where(a < b, b, a)
    return np.where(low == -np.inf, high, high + m.softplus(low - high))


def _balanced(m: Floats, log_cdf: Any, log_sf: Any) -> Pair:
    """The larger of the two from the smaller, which has the digits."""
    low = log_cdf < log_sf
    larger = m.complement(np.where(low, log_cdf, log_sf))
    return np.where(low, log_cdf, larger), np.where(low, larger, log_sf)


@dataclass(frozen=True)
class Cured(Law):
    """S = cured + (1 - cured) S0."""

    baseline: str = ""

    @cached_property
    def dist(self) -> Any:
        return ld.cure_family(LAWS[self.baseline].dist)

    def at(self, t: Any, params: Any, m: Floats = FLOATS) -> formulas.Values:
        params = np.asarray(params, dtype=float)
        cured = m.array(params[:, :1])
        log_pdf, tails = LAWS[self.baseline].at(t, params[:, 1:], m)

        def with_cured() -> Pair:
            log_cdf, log_sf = (m.log1p(-cured) + tail for tail in tails())
            return _balanced(m, log_cdf, _log_add(m, m.log(cured), log_sf))

        return m.log1p(-cured) + log_pdf, with_cured


@dataclass(frozen=True)
class TwoParts(Law):
    """A mixture, or competing risks, of two laws with one shape each."""

    parts: tuple[str, str] = ("weibull_min", "weibull_min")
    is_mixture: bool = True

    @cached_property
    def dist(self) -> Any:
        make = ld.mixture if self.is_mixture else ld.competing_risks
        return make(*(LAWS[name].dist for name in self.parts))

    def at(self, t: Any, params: Any, m: Floats = FLOATS) -> formulas.Values:
        *share, shape_1, scale_1, shape_2, scale_2, loc, _ = np.asarray(params, dtype=float).T
        (pdf_1, tails_1), (pdf_2, tails_2) = (
            LAWS[name].at(t, np.column_stack([shape, loc, scale]), m)
            for name, shape, scale in zip(
                self.parts, (shape_1, shape_2), (scale_1, scale_2), strict=True
            )
        )
        (cdf_1, sf_1), (cdf_2, sf_2) = tails_1(), tails_2()
        if self.is_mixture:
            p = m.array(share[0][:, None])
            pdf, cdf, sf = (
                _log_add(m, m.log(p) + one, m.log1p(-p) + other)
                for one, other in ((pdf_1, pdf_2), (cdf_1, cdf_2), (sf_1, sf_2))
            )
        else:
            pdf = _log_add(m, pdf_1 + sf_2, pdf_2 + sf_1)
            cdf, sf = _log_add(m, cdf_1, sf_1 + cdf_2), sf_1 + sf_2
        # Two Weibull parts out of order are no point of the model.
        medians = scale_1 * np.log(2) ** (1 / shape_1), scale_2 * np.log(2) ** (1 / shape_2)
        mirrored = (self.parts[0] == self.parts[1]) & (medians[0] > medians[1] * (1 + 1e-12))
        pdf, cdf, sf = (np.where(mirrored[:, None], np.nan, each) for each in (pdf, cdf, sf))
        return pdf, lambda: _balanced(m, cdf, sf)


def _one_far_narrower(first: Any, second: Any) -> Any:
    """Given each part's spread in the log of the age."""
    return np.minimum(first / second, second / first) < SHARP


def _two_weibulls(*shapes: Any) -> Any:
    return _one_far_narrower(1 / shapes[-4], 1 / shapes[-2])


_SIMPLER = {"limits": ("weibull_min",), "has_scale": False}
COMPOSITE = {
    law.name: law
    for law in (
        TwoParts("mixture:weibull,weibull", near_ridge=_two_weibulls, **_SIMPLER),
        TwoParts(
            "competing:weibull,weibull", near_ridge=_two_weibulls, is_mixture=False, **_SIMPLER
        ),
        TwoParts(
            "mixture:weibull,lognormal",
            limits=("weibull_min", "lognorm"),
            near_ridge=lambda p, c, scale_1, s, scale_2: _one_far_narrower(1 / c, s),
            has_scale=False,
            parts=("weibull_min", "lognorm"),
        ),
        Cured(
            "cure:weibull",
            ("weibull_min",),
            baseline="weibull_min",
            typical=lambda q, _, c: q ** (1 / c),
        ),
        Cured(
            "cure:lognormal",
            ("lognorm",),
            baseline="lognorm",
            typical=lambda q, _, s: 1 + 0 * s * q,
        ),
    )
}
LAWS.update(COMPOSITE)
