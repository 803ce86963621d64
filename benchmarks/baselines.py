"""What a scipy user writes today: each paper's density in a plain `rv_continuous`."""

import warnings
from typing import Any

import numpy as np
from scipy import stats


class PoissonHalfLogistic(stats.rv_continuous):
    def _argcheck(self, lam: Any) -> Any:
        return lam != 0

    def _pdf(self, x: Any, lam: Any) -> Any:
        e = np.exp(-x)
        return 2 * lam * e * np.exp(lam * (1 - e) / (1 + e)) / (np.expm1(lam) * (1 + e) ** 2)


class QuasiLindley(stats.rv_continuous):
    def _pdf(self, x: Any, alpha: Any) -> Any:
        return (alpha + x) / (alpha + 1) * np.exp(-x)


class NadarajahHaghighi(stats.rv_continuous):
    def _pdf(self, x: Any, alpha: Any) -> Any:
        return alpha * (1 + x) ** (alpha - 1) * np.exp(1 - (1 + x) ** alpha)


class InvertedModifiedLindley(stats.rv_continuous):
    def _pdf(self, x: Any, theta: Any) -> Any:
        t = theta / x
        e = np.exp(-t)
        return t / x * e * (1 + e * (2 * t - 1) / (1 + theta))


class NewLogWeibull(stats.rv_continuous):
    def _pdf(self, x: Any, alpha: Any, beta: Any, theta: Any) -> Any:
        sf, factor = np.exp(-(x**theta)), np.expm1(alpha)
        top = beta * factor * theta * x ** (theta - 1) * sf * (1 - sf) ** (beta - 1)
        return top / (alpha * (1 + factor * (1 - sf) ** beta))


class Hlmoxg(stats.rv_continuous):
    def _pdf(self, x: Any, gamma: Any, tau: Any, alpha: Any) -> Any:
        u = gamma * x
        e = np.exp(-u) / (1 + gamma)
        sf, pdf = (1 + gamma + u + u * u / 2) * e, gamma * (gamma + u * u / 2) * e
        below = 1 - (1 - tau) * sf
        power = (tau * sf / below) ** alpha
        return 2 * alpha * power * pdf / (sf * below * (1 + power) ** 2)


BASELINES = {
    "poisson_half_logistic": PoissonHalfLogistic(a=0),
    "quasi_lindley": QuasiLindley(a=0),
    "nadarajah_haghighi": NadarajahHaghighi(a=0),
    "inverted_modified_lindley": InvertedModifiedLindley(a=0),
    "new_log_weibull": NewLogWeibull(a=0),
    "hlmoxg": Hlmoxg(a=0),
}


def held(name: str) -> dict[str, float]:
    """The options that fit the published model."""
    return {"floc": 0} | ({"fscale": 1} if name in ("inverted_modified_lindley", "hlmoxg") else {})


def baseline_fit(name: str, x: Any) -> tuple[float, ...]:
    """The inherited fit, given every starting value so that its slow default start never runs."""
    dist = BASELINES[name]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return dist.fit(x, *[1.0] * dist.numargs, loc=0, scale=x.mean(), **held(name))
