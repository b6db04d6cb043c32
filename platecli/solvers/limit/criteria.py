"""Johansen's and von Mises' yield criteria: as cones, and as the work that a curvature or a hinge dissipates.

`capacities` is [point, x and y sagging, x and y hogging]. Moments are (mx, my, mxy), curvatures (kx, ky, 2 kxy).
"""

from typing import NamedTuple

import numpy as np

from platecli.solvers.numerics.arrays import Array

_ROOT3 = 3**0.5


class Cones(NamedTuple):
    """At each point, `offsets - shape @ moments` is a row of second-order cones of this size."""

    shape: Array
    offsets: Array
    size: int

    def excess(self, moments: Array) -> float:
        """How far the worst of the moments, of shape (points, 3), lies outside the criterion; 0 if none does."""
        slack = (self.offsets - moments @ self.shape.T).reshape(-1, self.size)
        return max(float((np.linalg.norm(slack[:, 1:], axis=1) - slack[:, 0]).max()), 0.0)


def cones(capacities: Array, von_mises: bool) -> Cones:
    """The yield criterion at each point, as second-order cones.

    Von Mises: mx^2 - mx my + my^2 + 3 mxy^2 <= M0^2.
    Johansen: mxy^2 <= (Mx - mx)(My - my) and mxy^2 <= (Mx' + mx)(My' + my).
    """
    if von_mises:
        shape = np.array([[0, 0, 0], [0.5, 0.5, 0], [_ROOT3 / 2, -_ROOT3 / 2, 0], [0, 0, _ROOT3]])
        return Cones(shape, capacities * [1, 0, 0, 0], 4)
    half = np.array([[0.5, 0.5, 0], [0.5, -0.5, 0], [0, 0, 1]])
    sagging = capacities[:, :2] @ half[:, :2].T
    hogging = capacities[:, 2:] @ half[:, :2].T
    return Cones(np.concatenate([half, -half]), np.c_[sagging, hogging], 3)


def dissipation(capacities: Array, curvatures: Array, von_mises: bool) -> Array:
    """The plastic work per area: the most that any admissible moment does on each curvature. Shape (points,)."""
    x, y, twist = curvatures.T
    if von_mises:
        return np.asarray(2 / _ROOT3 * capacities[:, 0] * np.sqrt(x**2 + x * y + y**2 + twist**2 / 4))
    range_x, range_y = (capacities[:, :2] + capacities[:, 2:]).T
    centre = (range_x * x + range_y * y) / 2
    radius = np.sqrt((range_x * x - range_y * y) ** 2 + range_x * range_y * twist**2) / 2
    sagging = np.maximum(centre + radius, 0) + np.maximum(centre - radius, 0)
    return np.asarray(sagging - capacities[:, 2] * x - capacities[:, 3] * y)


def hinge_moments(capacities: Array, normals: Array, von_mises: bool) -> Array:
    """The plastic moment of a yield line with each normal, in the unit of the capacities.

    Johansen: Mx cos^2 + My sin^2. Von Mises: 2 M0 / sqrt(3), as in plane strain. Shape (hinges, sagging and
    hogging).
    """
    plain = (capacities.reshape(-1, 2, 2) * normals[:, None] ** 2).sum(axis=-1)
    return np.asarray(plain * (2 / _ROOT3 if von_mises else 1.0))
