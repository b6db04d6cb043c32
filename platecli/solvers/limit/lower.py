"""A lower bound: quadratic moments in each triangle, in exact equilibrium and nowhere beyond yield."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from platecli.solvers.limit.bernstein import Matrix, derivatives, diagonal, directed, exponents, onto_edges, trace
from platecli.solvers.limit.conic import highest_factor
from platecli.solvers.limit.criteria import cones
from platecli.solvers.limit.mesh import Mesh
from platecli.solvers.limit.slab import Mask
from platecli.solvers.numerics.arrays import Array

DEGREE = 2
_COUNT = len(exponents(DEGREE))
_MOST_ERROR = 1e-3  # in equilibrium against the load, and beyond yield against the least sagging capacity


class MomentField(NamedTuple):
    """A statically admissible field of moments, and the load factor that it carries; in the part's units."""

    factor: float
    moments: Array  # [triangle, coefficient, component]
    normal: Array  # [edge, coefficient]


class _Balance(NamedTuple):
    """One kind of equation of equilibrium, as forces."""

    matrix: Matrix
    loads: Array
    applies: Mask  # not where a support takes up the difference


def _equilibrium(mesh: Mesh) -> tuple[Matrix, Array, Matrix]:
    """The equations and their loads, as forces; and the operator for the normal moment on each edge.

    Inside, -div div m = p. On an edge, the normal moments agree and the Kirchhoff shears add up to the line load.
    At a node, the jumps of the twisting moment add up to the point load.
    """
    part = mesh.part
    size = len(mesh) * _COUNT
    mx, my, mxy = (sparse.eye_array(size, 3 * size, k=k * size, format="csr") for k in range(3))
    dx, dy = derivatives(mesh, DEGREE)
    ddx, ddy = derivatives(mesh, DEGREE - 1)
    on_side = trace(mesh, DEGREE)
    slope_on_side = trace(mesh, DEGREE - 1)
    along_side = directed(mesh.tangents, slope_on_side @ dx, slope_on_side @ dy)

    def component(operator: Matrix, direction: Array) -> Matrix:
        """n . m . direction on each side, after the operator has been applied to the moments."""
        x, y, xy = (operator @ moment for moment in (mx, my, mxy))
        return directed(direction, directed(mesh.normals, x, xy), directed(mesh.normals, xy, y))

    qx = dx @ mx + dy @ mxy
    qy = dx @ mxy + dy @ my
    normal_shear = directed(mesh.normals, slope_on_side @ qx, slope_on_side @ qy)
    kirchhoff_shear = normal_shear + component(along_side, mesh.tangents)
    normal_moment = component(on_side, mesh.normals)
    twisting_moment = component(on_side, mesh.tangents)

    ends = np.c_[mesh.triangles.ravel(), np.roll(mesh.triangles, -1, axis=1).ravel()].ravel()
    places = ((DEGREE + 1) * np.arange(3 * len(mesh))[:, None] + [0, DEGREE]).ravel()
    jumps = sparse.coo_array((np.tile([1.0, -1.0], 3 * len(mesh)), (ends, places))).tocsr()
    inner = len(exponents(DEGREE - 2))
    areas = np.repeat(mesh.areas / inner, inner)
    lengths = np.repeat(mesh.lengths / DEGREE, DEGREE)

    pressures = _Balance(
        matrix=diagonal(-areas) @ (ddx @ qx + ddy @ qy),
        loads=areas * part.spread(mesh.centroids, 2).repeat(inner),
        applies=areas > 0,
    )
    line_loads = _Balance(
        matrix=diagonal(lengths) @ onto_edges(mesh, DEGREE - 1) @ kirchhoff_shear,
        loads=lengths * part.spread(mesh.middles, 1).repeat(DEGREE),
        applies=~mesh.held.repeat(DEGREE),
    )
    edge_moments = _Balance(
        matrix=onto_edges(mesh, DEGREE) @ diagonal(1 - 2.0 * mesh.flipped, DEGREE + 1) @ normal_moment,
        loads=np.zeros(len(mesh.edges) * (DEGREE + 1)),
        applies=~mesh.restrained.repeat(DEGREE + 1),
    )
    point_loads = _Balance(
        matrix=jumps @ twisting_moment,
        loads=part.spread(mesh.points, 0),
        applies=~part.is_held(mesh.points),
    )
    balances = (pressures, line_loads, edge_moments, point_loads)
    equations = sparse.vstack([balance.matrix[np.flatnonzero(balance.applies)] for balance in balances])
    loads = np.concatenate([balance.loads[balance.applies] for balance in balances])
    mean = diagonal(1 / mesh.sides_per_edge, DEGREE + 1) @ onto_edges(mesh, DEGREE)
    return sparse.csr_array(equations), loads, mean @ normal_moment


def lower_bound(mesh: Mesh) -> MomentField:
    """The highest load factor that the static theorem proves on this mesh.

    What the solver leaves unbalanced or beyond yield is taken off the factor; if that is much, the bound is 0.
    """
    equations, loads, normal = _equilibrium(mesh)
    criterion = cones(mesh.moments.repeat(_COUNT, axis=0), mesh.part.von_mises)
    factor, moments, _ = highest_factor(equations, loads, criterion, np.zeros((0, 2)))
    field = moments.reshape(3, -1).T
    unbalanced = abs(equations @ moments - factor * loads).sum() / max(factor * loads.sum(), 1e-300)
    error = unbalanced + criterion.excess(field) / mesh.moments[:, :2].min()
    proven = max(factor * (1 - 2 * error), 0.0) if error < _MOST_ERROR else 0.0
    return MomentField(proven, field.reshape(len(mesh), _COUNT, 3), (normal @ moments).reshape(len(mesh.edges), -1))
