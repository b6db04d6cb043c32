"""A lower bound: quadratic moments in each triangle, in exact equilibrium and nowhere beyond yield."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from platecli.solvers.arrays import Array
from platecli.solvers.limit.bernstein import Matrix, derivatives, diagonal, directed, exponents, onto_edges, trace
from platecli.solvers.limit.conic import highest_factor
from platecli.solvers.limit.criteria import cones
from platecli.solvers.limit.mesh import Mesh

DEGREE = 2
_COUNT = len(exponents(DEGREE))
_MOST_ERROR = 1e-3  # in equilibrium against the load, and beyond yield against the least sagging capacity


class MomentField(NamedTuple):
    factor: float
    moments: Array  # [triangle, coefficient, component]
    normal: Array  # [edge, coefficient]


def _equilibrium(mesh: Mesh) -> tuple[Matrix, Array, Matrix]:
    """The equations and their loads, as forces; and the operator for the normal moment on each edge.

    Inside, -div div m = p. On an edge, the normal moments agree and the Kirchhoff shears add up to the line load.
    At a node, the jumps of the twisting moment add up to the point load.
    """
    part, size = mesh.part, len(mesh) * _COUNT
    mx, my, mxy = (sparse.eye_array(size, 3 * size, k=k * size, format="csr") for k in range(3))
    (dx, dy), (ddx, ddy) = derivatives(mesh, DEGREE), derivatives(mesh, DEGREE - 1)
    on_side, slope_on_side = trace(mesh, DEGREE), trace(mesh, DEGREE - 1)

    def component(x: Matrix, y: Matrix, xy: Matrix, direction: Array) -> Matrix:
        return directed(direction, directed(mesh.normals, x, xy), directed(mesh.normals, xy, y))

    sides = [on_side @ each for each in (mx, my, mxy)]
    slopes = [directed(mesh.tangents, slope_on_side @ dx, slope_on_side @ dy) @ each for each in (mx, my, mxy)]
    qx, qy = dx @ mx + dy @ mxy, dx @ mxy + dy @ my
    shear = directed(mesh.normals, slope_on_side @ qx, slope_on_side @ qy) + component(
        slopes[0], slopes[1], slopes[2], mesh.tangents
    )
    normal, twisting = (component(sides[0], sides[1], sides[2], each) for each in (mesh.normals, mesh.tangents))
    ends = np.c_[mesh.triangles.ravel(), np.roll(mesh.triangles, -1, axis=1).ravel()].ravel()
    places = ((DEGREE + 1) * np.arange(3 * len(mesh))[:, None] + [0, DEGREE]).ravel()
    corners = sparse.coo_array((np.tile([1.0, -1.0], 3 * len(mesh)), (ends, places))).tocsr()
    inner = len(exponents(DEGREE - 2))
    areas, lengths = np.repeat(mesh.areas / inner, inner), np.repeat(mesh.lengths / DEGREE, DEGREE)
    blocks = [
        (diagonal(-areas) @ (ddx @ qx + ddy @ qy), areas * part.spread(mesh.centroids, 2).repeat(inner), areas > 0),
        (
            diagonal(lengths) @ onto_edges(mesh, DEGREE - 1) @ shear,
            lengths * part.spread(mesh.middles, 1).repeat(DEGREE),
            ~mesh.held.repeat(DEGREE),
        ),
        (
            onto_edges(mesh, DEGREE) @ diagonal(1 - 2.0 * mesh.flipped, DEGREE + 1) @ normal,
            np.zeros(len(mesh.edges) * (DEGREE + 1)),
            ~mesh.restrained.repeat(DEGREE + 1),
        ),
        (corners @ twisting, part.spread(mesh.points, 0), ~part.is_held(mesh.points)),
    ]
    equations = sparse.csr_array(sparse.vstack([matrix[np.flatnonzero(kept)] for matrix, _, kept in blocks]))
    mean = diagonal(1 / np.bincount(mesh.sides.ravel()), DEGREE + 1) @ onto_edges(mesh, DEGREE)
    return equations, np.concatenate([loads[kept] for _, loads, kept in blocks]), mean @ normal


def lower_bound(mesh: Mesh) -> MomentField:
    """What the solver leaves unbalanced or beyond yield is taken off the factor; if that is much, the bound is 0."""
    equations, loads, normal = _equilibrium(mesh)
    criterion = cones(mesh.moments.repeat(_COUNT, axis=0), mesh.part.von_mises)
    factor, moments, _ = highest_factor(equations, loads, criterion, np.zeros((0, 2)))
    field = moments.reshape(3, -1).T
    unbalanced = abs(equations @ moments - factor * loads).sum() / max(factor * loads.sum(), 1e-300)
    error = unbalanced + criterion.excess(field) / mesh.moments[:, :2].min()
    proven = max(factor * (1 - 2 * error), 0.0) if error < _MOST_ERROR else 0.0
    return MomentField(proven, field.reshape(len(mesh), _COUNT, 3), (normal @ moments).reshape(len(mesh.edges), -1))
