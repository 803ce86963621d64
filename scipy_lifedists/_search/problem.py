"""An objective in search coordinates: all that the search and the diagnosis know of a fit."""

import numpy as np

from .._laws.fast_likelihood import Derivatives
from .._numerics.arrays import Array, Floats
from .._numerics.newton import LocalResult, Watcher, hold, maximise
from .._objectives.model import Model


class Problem:
    """Points u are (k, ..., rows), and `samples` gives each row's sample."""

    model: Model
    # (k, starts, samples), NaN where a sample does not need a start.
    starts: Array
    # (2, k, 1): the lower and the upper bound of each coordinate.
    bounds: Array
    # (2, k, k): at a bound that is an end of the range itself, where each free parameter runs.
    closed_ends: Array
    # (2, k, 1): the bounds at which the penalty is infinite.
    poles: Array
    # The length of a first step, and the most steps.
    radius: float
    max_steps: int
    # Whether a limit can pass for a maximum with a weak curvature.
    doubts_curvature = True
    can_degenerate = False

    def derivatives(self, u: Array, samples: Array) -> Derivatives:
        """The objective, gradient and Hessian at coordinates (k, rows)."""
        raise NotImplementedError

    def value(self, u: Array, samples: Array) -> Array:
        """The objective alone."""
        raise NotImplementedError

    def to_parameters(self, u: Array, samples: Array) -> Array:
        """All parameters (p, ..., rows)."""
        raise NotImplementedError

    def links(self, u: Array, samples: Array) -> Array:
        """For each free parameter, a coordinate without bounds that increases with it."""
        raise NotImplementedError

    def result(self, ends: LocalResult, samples: Array) -> tuple[Array, Array]:
        """The parameters and the objective that some end points stand for."""
        raise NotImplementedError

    def centre(self, samples: Array) -> Array:
        """The point (k, rows) around which the starts lie."""
        return np.zeros((self.bounds.shape[1], len(samples)))

    def remote(self, u: Array, samples: Array) -> Array:
        """Which coordinates are far enough from the centre to be near a limit."""
        return np.zeros(u.shape, dtype=bool)

    def at_float_limit(self, u: Array, samples: Array) -> Array:
        """Whether the range of floats, and not the data, holds a point back."""
        return np.zeros(len(samples), dtype=bool)

    def is_degenerate(self, u: Array, samples: Array, sharpest: Floats | None = None) -> Array:
        """Whether the law has a spike on an observation, or an edge: see `degeneracy`."""
        return np.zeros(len(samples), dtype=bool)

    def slope_at_limit(self, samples: Array) -> Floats:
        """The steepest rise at a search bound that still belongs to a limit."""
        return 0.0

    def at_bounds(self, u: Array) -> Array:
        """(2, k, rows)."""
        return np.array([u <= self.bounds[0], u >= self.bounds[1]])

    def local_search(
        self,
        start: Array,
        samples: Array,
        watcher: Watcher | None = None,
        max_steps: int | None = None,
        held: Array | None = None,
    ) -> LocalResult:
        """Maximise from each column of `start`, without moving the coordinates that are `held`."""

        def objective(u: Array, rows: Array) -> Derivatives:
            value, gradient, hessian = self.derivatives(u, samples[rows])
            if held is not None:
                gradient, hessian = hold(held[:, rows], gradient, hessian)
            return value, gradient, hessian

        return maximise(
            objective,
            start,
            *self.bounds,
            radius=self.radius,
            max_steps=max_steps or self.max_steps,
            noise=1e-13 if self.model.law.analytic else 1e-8,
            watcher=watcher,
        )
