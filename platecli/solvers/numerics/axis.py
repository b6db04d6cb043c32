"""Splines whose unknowns at the ends and at chosen knots are the value and the slope there."""

from collections.abc import Sequence

import numpy as np

from platecli.solvers.numerics.arrays import Array
from platecli.solvers.numerics.splines import Basis


class Axis:
    """The Ritz functions along one axis, in mm. The curvature may jump at each of the `stations`, as over a support."""

    def __init__(self, knots: Array, stations: Sequence[float] = (), degree: int = 3) -> None:
        self.knots = knots
        self._basis = Basis(knots, degree, [*stations] * (degree - 2))
        self.size = self._basis.size
        self._mix = np.eye(self.size)
        self.nodes: list[tuple[int, int]] = []  # the unknowns of value and slope, from the start to the end
        places = np.array([knots[0], *stations, knots[-1]])
        for value, slope in zip(self._basis(places), self._basis(places, 1), strict=True):
            first = int(np.flatnonzero(slope < -1e-14)[0])
            pair = slice(first, first + 2)
            self._mix[pair, pair] = np.linalg.inv([value[pair], slope[pair]])
            self.nodes.append((first, first + 1))

    def __call__(self, points: Array, derivative: int = 0) -> Array:
        """A derivative of every function at the points. Shape (points, functions)."""
        return self._basis(points, derivative) @ self._mix

    def derivatives(self, points: Array) -> Array:
        """Every function with its first and second derivatives. Shape (order, points, functions)."""
        return np.array([self(points, order) for order in range(3)])

    def quadrature(self) -> tuple[Array, Array]:
        """Gauss points and their weights along the whole axis, in mm."""
        return self._basis.quadrature(3 if len(self.knots) > 2 else 4)

    def integral(self, start: float, end: float) -> Array:
        """The integral of every function from `start` to `end`: the work of a unit load there. Shape (functions,)."""
        return self._basis.integral(start, end) @ self._mix

    def products(self) -> Array:
        """The integrals from which a stiffness is built: of the i-th derivative times the j-th.

        Shape (i, j, functions, functions), with i and j from 0 to 2.
        """
        return np.asarray(self._mix.T @ self._basis.products() @ self._mix)

    def samples(self, start: float, end: float) -> Array:
        """Points from `start` to `end` at which to look for a peak, four to each interval between knots."""
        points = np.interp(np.arange(4 * len(self.knots) - 3) / 4, np.arange(len(self.knots)), self.knots)
        return points.compress((points >= start - 1e-6) & (points <= end + 1e-6))
