"""Explore a likelihood with the audit's formulas: a random walk and a constrained optimiser."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize

from .cases import Case

Score = Callable[[Any], Any]
WALKERS = 24


class Region:
    """The likelihood in coordinates that straighten its valleys.

    The shapes are stretched logs. Quantiles near the data stand for the scale and a free loc. They
    come from the public ``ppf``, which only proposes points: the audit's formulas judge them.
    """

    def __init__(self, case: Case, estimate: Any, rng: Any) -> None:
        law, self.case, self.rng = case.law, case, rng
        self.k, self.signed = len(law.shapes), np.isin(law.shapes, law.signed)
        self.located = case.free_loc or law.whole_line
        self.spread = case.quartiles[2] - case.quartiles[0]
        ages = case.quartiles[[0, 2] if self.located else [1]]
        cdf = np.exp(law.at(ages, [estimate])[1]()[0][0])
        self.levels = np.clip(np.nan_to_num(cdf), 0.01, 0.8) + 0.1 * np.arange(len(ages))
        self.anchored = law.has_scale and self.k > 0
        if not np.allclose(
            self.params(self.coordinates(estimate)[None])[0, -1], estimate[-1], 1e-6, 0
        ):
            self.anchored = False

    def _anchors(self, shapes: Any) -> Any:
        if self.anchored:
            law = self.case.law
            return (law.typical or law.dist.ppf)(self.levels, *shapes.T[..., None]).T
        return np.outer([0.0, 1.0] if self.located else [1.0], np.ones(len(shapes)))

    def coordinates(self, params: Any) -> Any:
        shapes, (loc, scale) = np.array(params[:-2]), params[-2:]
        logs = np.log(np.where(shapes == 0, 1e-9, shapes))
        u = np.arcsinh(np.where(self.signed, 10 * shapes, logs / 2))
        if not self.case.law.has_scale:
            return u
        anchors = scale * self._anchors(np.where(self.signed, shapes, np.exp(logs))[None])[:, 0]
        if self.located:
            return np.append(u, [(loc + anchors[0]) / self.spread, np.log(anchors[1] - anchors[0])])
        return np.append(u, np.log(anchors))

    def params(self, u: Any) -> Any:
        stretched = np.sinh(u[:, : self.k])
        shapes = np.where(self.signed, stretched / 10, np.exp(2 * stretched))
        loc, scale = np.zeros(len(u)), np.ones(len(u))
        if self.located:
            first, second = self._anchors(shapes)
            scale = np.exp(u[:, -1]) / (second - first)
            loc = u[:, -2] * self.spread - scale * first
        elif self.case.law.has_scale:
            scale = np.exp(u[:, -1]) / self._anchors(shapes)[0]
        return np.column_stack([shapes, loc, scale])

    def scattered(self) -> Any:
        """A start for each walker: shapes ordinary and extreme, and the law placed on the data."""
        low, middle, _ = self.case.quartiles
        place = [low / self.spread, np.log(self.spread)] if self.located else [np.log(middle)]
        centre = np.append(np.zeros(self.k), place if self.case.law.has_scale else [])
        u = centre + 0.5 * self.rng.normal(size=(WALKERS, len(centre)))
        u[:, : self.k] *= self.rng.choice([1, 5], (WALKERS, 1))
        return u

    def evaluate(self, u: Any) -> tuple[Any, Any]:
        """The parameters and the log-likelihood, which is -inf wherever it is not a number."""
        params = self.params(u)
        loglik = self.case.loglik(params)
        return params, np.where(np.isfinite(loglik) & np.isfinite(params).all(1), loglik, -np.inf)

    def walk(self, starts: Any, floor: float, steps: int, score: Score | None = None) -> Any:
        """Rows of (coordinates, parameters, log-likelihood) visited at or above `floor`.

        Each walker steps along the difference of two others, so the steps take on the region's
        size and shape. With `score`, of parameters and log-likelihood, it takes only steps up.
        """
        rng, u = self.rng, starts[np.arange(WALKERS) % len(starts)]
        params, loglik = self.evaluate(u)
        height = score(params, loglik) if score else None
        visited = [(u.copy(), params, loglik)]
        for step in range(steps):
            one, other = rng.integers(WALKERS, size=(2, WALKERS))
            noise = 10 ** rng.uniform(-6, -0.5, (WALKERS, 1)) * rng.normal(size=u.shape)
            stride = rng.lognormal(-0.5, 0.8, (WALKERS, 1)) * (u[one] - u[other])
            trial = u + stride + noise * (step < 5 or rng.random((WALKERS, 1)) < 0.2)
            params, loglik = self.evaluate(trial)
            taken = loglik >= floor
            if score:
                new = score(params, loglik)
                taken &= ~(new <= height) & ~np.isnan(new)
                height = np.where(taken, new, height)
            u[taken] = trial[taken]
            visited.append((trial[taken], params[taken], loglik[taken]))
        return tuple(map(np.concatenate, zip(*visited, strict=True)))

    def maximise(
        self, start: Any, axes: Any, excess: Score | None = None, target: float = 0.0
    ) -> Any:
        """The points, as from `walk`, that SLSQP tries on its way to the greatest log-likelihood.

        `excess`, a function of parameters, is held at `target`. The columns of `axes` are steps of
        about one standard error.
        """
        size, step = len(start), 1e-4
        stencil = step * np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])
        visited, known = [], {}

        def at(z: Any) -> Any:
            if (key := z.tobytes()) not in known:
                u = start + (z + stencil) @ axes.T
                params, loglik = self.evaluate(u)
                visited.append((u[:1], params[:1], loglik[:1]))
                values = np.array([-loglik, excess(params) - target if excess else 0 * loglik])
                slopes = (values[:, 1 : size + 1] - values[:, size + 1 :]) / (2 * step)
                known[key] = (
                    np.nan_to_num(values[:, 0], False, 1e9, 1e9, -1e9),
                    np.nan_to_num(slopes, False, 0, 0, 0),
                )
            return known[key]

        held = {"type": "eq", "fun": lambda z: at(z)[0][1], "jac": lambda z: at(z)[1][1]}
        optimize.minimize(
            lambda z: at(z)[0][0],
            np.zeros(size),
            jac=lambda z: at(z)[1][0],
            method="SLSQP",
            constraints=[held] if excess else [],
            options={"maxiter": 40, "ftol": 1e-5 if excess else 1e-8},
        )
        return tuple(map(np.concatenate, zip(*visited, strict=True)))

    def summit(self, start: Any) -> tuple[Any, float]:
        """The parameters and log-likelihood that a climb by short steps reaches."""
        u, _, loglik = self.walk(start[None], -np.inf, 150, lambda _, loglik: loglik)
        _, params, loglik = self.maximise(u[loglik.argmax()], 0.1 * np.eye(len(start)))
        return params[loglik.argmax()], loglik.max()


def axes_of(u: Any) -> Any:
    """The principal axes of a cloud of points, none longer than 1."""
    variances, directions = np.linalg.eigh(
        np.atleast_2d(np.cov(u.T)) if len(u) > 1 else np.eye(u.shape[1])
    )
    return directions * np.sqrt(np.clip(variances, 1e-10, 1.0))
