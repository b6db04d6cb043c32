"""B-splines on graded knots, for Ritz solutions along one axis."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline

from platecli.solvers.numerics.arrays import Array, gauss


class Fine(NamedTuple):
    """A stretch that needs knots `size` apart."""

    start: float
    end: float
    size: float


def graded(breaks: Iterable[float], fine: Sequence[Fine], growth: float, largest: float = math.inf) -> Array:
    """Knots through the breaks, whose spacing grows by `growth` times the distance from each fine stretch.

    The knots divide the integral of 1 / spacing evenly between each two breaks.
    """
    marks = sorted(breaks)
    knots = [marks[0]]
    for start, end in pairwise(marks):
        s = start + (end - start) * (1 - np.cos(np.linspace(0, math.pi, 200))) / 2
        middle = (s[1:] + s[:-1]) / 2
        wanted = [size + growth * np.maximum(0, np.maximum(low - middle, middle - high)) for low, high, size in fine]
        spacing = np.min([*wanted, np.full(len(middle), min(largest, 1e12))], axis=0)
        count = np.concatenate([[0], np.cumsum(np.diff(s) / spacing)])
        intervals = max(1, math.ceil(count[-1] - 0.3))
        knots.extend(np.interp(np.linspace(0, count[-1], intervals + 1)[1:-1], count, s))
        knots.append(end)
    return np.array(knots)


class Basis:
    """Clamped splines: only the first function is non-zero at the start, and only the first two slope there."""

    def __init__(
        self, knots: Array, degree: int = 3, repeated: Sequence[float] = (), mixing: Array | None = None
    ) -> None:
        """Each entry of `repeated` lowers the continuity at that knot by one.

        With a `mixing` [spline, function], the functions are those sums of the splines.
        """
        self.knots = knots
        self.degree = degree
        self.vector = np.sort(np.concatenate([knots, [knots[0], knots[-1]] * degree, repeated]))
        self.size = len(self.vector) - degree - 1
        self.functions = BSpline(self.vector, np.eye(self.size) if mixing is None else mixing, degree)

    def __call__(self, points: Array, derivative: int = 0) -> Array:
        """A derivative of every spline at the points. Shape (points, functions)."""
        return np.asarray(self.functions(points, derivative), np.float64)

    def quadrature(self, count: int, start: float = -math.inf, end: float = math.inf) -> tuple[Array, Array]:
        """Gauss points and weights on each interval, over all or a part of the basis."""
        edges = np.clip(self.knots, start, end)
        points, weights = gauss(count)
        half = np.diff(edges)[:, None] / 2
        return (edges[:-1, None] + half * (points + 1)).ravel(), (half * weights).ravel()

    def integral(self, start: float, end: float) -> Array:
        """The integral of every spline from `start` to `end`: the work of a unit load there. Shape (functions,)."""
        points, weights = self.quadrature(self.degree // 2 + 1, start, end)
        return weights @ self(points)

    def products(self) -> Array:
        """The integrals from which a stiffness is built: of the i-th derivative times the j-th.

        Shape (i, j, functions, functions), with i and j from 0 to 2.
        """
        points, weights = self.quadrature(self.degree + 1)
        values = np.array([self(points, derivative) for derivative in range(3)])
        return np.asarray((values * weights[:, None]).transpose(0, 2, 1)[:, None] @ values)
