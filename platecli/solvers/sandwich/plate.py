"""The orthotropic, shear-flexible plate by cubic splines for w and both rotations (Ritz).

A pinned edge holds w alone. That soft support is what a real panel has; a double sine series also holds the rotation
along the edge, and is 12 % low in M_x for Klostermann's worked example. With `faces`, the faces also bend on their own
with the same w: his layer model.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import cho_solve_banded, cholesky_banded

from platecli.core.deck import Edges
from platecli.core.loads import Patch
from platecli.core.names import Edge
from platecli.solvers.numerics.arrays import Array, Sparse, apart
from platecli.solvers.numerics.splines import Basis, Fine, graded
from platecli.solvers.sandwich.stiffness import Stiffness

W, TURN_X, TURN_Y = range(3)
_NARROW = 1.0  # mm: a patch that is narrower is a line load
Strain = tuple[tuple[int, int, int], ...]  # a sum of (field, derivative along x, derivative along y)
_CURVATURES: tuple[Strain, ...] = (((TURN_X, 1, 0),), ((TURN_Y, 0, 1),), ((TURN_X, 0, 1), (TURN_Y, 1, 0)))
_SHEARS: tuple[Strain, ...] = (((W, 1, 0), (TURN_X, 0, 0)), ((W, 0, 1), (TURN_Y, 0, 0)))
_FACE_CURVATURES: tuple[Strain, ...] = (((W, 2, 0),), ((W, 0, 2),), ((W, 1, 1), (W, 1, 1)))


class Resultants(NamedTuple):
    """Deflection (mm), moments (N mm / mm), shear (N / mm) and curvature (1 / mm); sagging is positive.

    Each has shape (x, y).
    """

    deflection: Array
    moment_x: Array
    moment_y: Array
    twist: Array
    shear_y: Array  # carried by the core
    face_curvature_y: Array


@dataclass(frozen=True)
class Solution:
    """The spline coefficients of w and both rotations, with the law that turns their strains into forces."""

    along: Basis
    across: Basis
    law: Array
    coefficients: Array  # [x function, y function, field]

    def at(self, x: Array, y: Array) -> Resultants:
        """The deflection and the stress resultants on the grid x by y, in mm."""
        along = [self.along(x, i) for i in range(3)]
        across = [self.across(y, i) for i in range(3)]

        def value(strain: Strain) -> Array:
            return np.asarray(sum(along[i] @ self.coefficients[..., field] @ across[j].T for field, i, j in strain))

        forces = np.tensordot(self.law[:5, :5], [value(strain) for strain in _CURVATURES + _SHEARS], 1)
        moment_x, moment_y, twist, _, shear_y = forces
        return Resultants(
            deflection=value(((W, 0, 0),)),
            moment_x=moment_x,
            moment_y=moment_y,
            twist=twist,
            shear_y=shear_y,
            face_curvature_y=-value(((W, 0, 2),)),
        )


def plate_law(stiffness: Stiffness, *, faces: bool) -> Array:
    """The orthotropic Reissner-Mindlin law, in N and mm, with D_66 = D_xy / 2.

    Shape (8, 8): bending (3), shear (2), and the faces' own bending (3), which is zero without `faces`.
    """
    nu = stiffness.poisson
    of_faces = stiffness.faces if faces else 0.0
    dx = stiffness.bending_x - of_faces
    dy = stiffness.bending_y - of_faces
    law = np.zeros((8, 8))
    law[:2, :2] = np.array([[dx, nu * dy], [nu * dy, dy]]) / (1 - nu * nu * dy / dx)
    law[2, 2] = (stiffness.twisting - of_faces * (1 - nu)) / 2
    law[3, 3] = stiffness.shear_x
    law[4, 4] = stiffness.shear_y
    law[5:, 5:] = of_faces * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])
    return law


def solve(
    stiffness: Stiffness, length: float, width: float, edges: Edges, patches: Sequence[Patch], *, faces: bool
) -> Solution:
    """One span of the homogeneous plate under patches, by least potential energy; in N and mm.

    The knots are graded to resolve the boundary layers of shear and of the faces' own bending.
    """
    side_layer = (stiffness.twisting / 2 / stiffness.shear_x) ** 0.5
    thinnest_layer = min(side_layer, 1 / stiffness.alpha) if faces else side_layer
    along = _basis(length, [(patch.x0, patch.x1) for patch in patches], side_layer, faces)
    across = _basis(width, [(patch.y0, patch.y1) for patch in patches], thinnest_layer, faces)
    law = plate_law(stiffness, faces=faces)
    forces = np.zeros((along.size, across.size, 3))
    for patch in patches:
        work = np.outer(along.integral(patch.x0, patch.x1), across.integral(patch.y0, patch.y1))
        forces[..., W] += patch.pressure * work
    expand = _constraints(along.size, across.size, edges, faces)
    matrix = (expand.T @ _stiffness(along, across, law) @ expand).tocoo()
    offsets = matrix.row - matrix.col
    lower = offsets >= 0
    band = np.zeros((int(offsets.max()) + 1, matrix.shape[0]))
    band[offsets[lower], matrix.col[lower]] = matrix.data[lower]
    factor = cholesky_banded(band, lower=True)
    solved = cho_solve_banded((factor, True), np.asarray(expand.T @ forces.ravel()))
    return Solution(along, across, law, np.asarray(expand @ solved).reshape(forces.shape))


def _basis(size: float, prints: Sequence[tuple[float, float]], layer: float, faces: bool) -> Basis:
    """Splines, fine at the edges and prints. The shear jumps at a line load, and its slope at a print's edge."""
    lines = apart([0, size], [(a + b) / 2 for a, b in prints if b - a < _NARROW], size / 1000)
    breaks = apart(lines, [edge for a, b in prints if b - a >= _NARROW for edge in (a, b)], size / 200)
    fine = [Fine(a, b, max((b - a) / 3, size / 100)) for a, b in prints if b - a >= _NARROW]
    fine += [Fine(line, line, max(layer / 1.5, size / 500)) for line in lines]
    kinks = lines[1:-1] if faces else lines[1:-1] + breaks[1:-1]
    return Basis(graded(breaks, fine, 0.5, size / 6), 3, kinks)


def _stiffness(along: Basis, across: Basis, law: Array) -> Sparse:
    """Each pair of strains adds a Kronecker product; those of one pair of x derivatives are summed first."""
    strains = _CURVATURES + _SHEARS + _FACE_CURVATURES
    in_x = along.products()
    in_y = across.products()
    rest = np.zeros((3, 3, across.size, 3, across.size, 3))
    for first, second in zip(*np.nonzero(law), strict=True):
        for f, i, j in strains[first]:
            for g, k, m in strains[second]:
                rest[i, k, :, f, :, g] += law[first, second] * in_y[j, m]
    size = 3 * across.size
    terms = [
        sparse.kron(sparse.csr_array(in_x[i, k]), sparse.csr_array(rest[i, k].reshape(size, size)), "csr")
        for i in range(3)
        for k in range(3)
        if rest[i, k].any()
    ]
    return sparse.csr_array(sum(terms[1:], terms[0]))


def _constraints(along: int, across: int, edges: Edges, faces: bool) -> Sparse:
    """All coefficients from the free ones. Where the faces cannot turn, w's second row follows its first."""
    index = np.arange(along * across * 3).reshape(along, across, 3)
    views = (index, index[::-1], index.swapaxes(0, 1), index.swapaxes(0, 1)[::-1])
    for view, edge in zip(views, edges, strict=True):
        if faces and edge in (Edge.CLAMPED, Edge.SYMMETRIC):
            view[1, :, W] = view[0, :, W]
    held: list[int] = []
    for view, edge, turn in zip(views, edges, (TURN_X, TURN_X, TURN_Y, TURN_Y), strict=True):
        fields = {Edge.PINNED: [W], Edge.CLAMPED: [W, TURN_X, TURN_Y], Edge.SYMMETRIC: [turn], Edge.FREE: []}[edge]
        held += view[0][:, fields].ravel().tolist()
    rows = np.flatnonzero(~np.isin(index.ravel(), held))
    columns = np.unique(index.ravel()[rows], return_inverse=True)[1]
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(index.size, int(columns.max()) + 1))
