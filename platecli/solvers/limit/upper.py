"""An upper bound from a curved mechanism: a cubic deflection in each triangle, with hinges between them."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from platecli.solvers.limit.bernstein import Matrix, derivatives, diagonal, directed, exponents, onto_edges, trace
from platecli.solvers.limit.conic import highest_factor
from platecli.solvers.limit.criteria import cones, dissipation, hinge_moments
from platecli.solvers.limit.mesh import Mesh
from platecli.solvers.numerics.arrays import Array, Indices

DEGREE = 3
_COUNT = len(exponents(DEGREE))
_INNER = len(exponents(DEGREE - 2))


class Mechanism(NamedTuple):
    """A collapse mechanism in the part's units, scaled so that the loads do unit work.

    Its load factor is then its dissipation.
    """

    factor: float
    deflections: Array  # [triangle, corner]
    curvatures: Array  # [triangle, coefficient, component]
    rotations: Array  # [edge, coefficient]; sagging is positive
    in_triangles: Array  # the dissipation
    in_edges: Array


def _corner_places(mesh: Mesh) -> Indices:
    local = [exponents(DEGREE).index(tuple(powers)) for powers in DEGREE * np.eye(3, dtype=int)]
    return np.asarray(_COUNT * np.arange(len(mesh))[:, None] + local)


def _continuous(mesh: Mesh) -> Matrix:
    """The map from the free unknowns to each triangle's coefficients. A coefficient is named by its corners."""
    corners = np.array([np.repeat(np.arange(3), powers) for powers in exponents(DEGREE)])
    names = np.sort(mesh.triangles[:, corners], axis=-1).reshape(-1, DEGREE)
    _, numbers = np.unique(names, axis=0, return_inverse=True)
    numbers = numbers.ravel()
    held = trace(mesh, DEGREE).T @ mesh.held[mesh.sides].ravel().repeat(DEGREE + 1).astype(float) > 0
    held[_corner_places(mesh)[mesh.part.is_held(mesh.points)[mesh.triangles]]] = True
    spread = sparse.csr_array((np.ones(len(numbers)), (np.arange(len(numbers)), numbers)))
    return spread[:, np.setdiff1d(numbers, numbers[held])]


def _work(mesh: Mesh) -> Array:
    """The work of the loads, on each triangle's coefficients."""
    part = mesh.part
    work = np.repeat(mesh.areas * part.spread(mesh.centroids, 2) / _COUNT, _COUNT)
    lines = mesh.lengths * part.spread(mesh.middles, 1) / mesh.sides_per_edge / (DEGREE + 1)
    work += trace(mesh, DEGREE).T @ lines[mesh.sides].ravel().repeat(DEGREE + 1)
    work[_corner_places(mesh)] += (part.spread(mesh.points, 0) / np.bincount(mesh.triangles.ravel()))[mesh.triangles]
    return np.asarray(work)


def _hinge_capacities(mesh: Mesh) -> Array:
    """The plastic moments [edge, sagging and hogging]. A hinge between two zones forms in the weaker."""
    capacities = np.full((len(mesh.edges), 2), np.inf)
    sides = hinge_moments(mesh.moments.repeat(3, axis=0), mesh.normals.reshape(-1, 2), mesh.part.von_mises)
    np.minimum.at(capacities, mesh.sides.ravel(), sides)
    return np.where(mesh.hinged[:, None], 0.0, capacities)


def upper_bound(mesh: Mesh) -> Mechanism:
    """The lowest load factor that the kinematic theorem gives on this mesh; infinite if no load can move.

    The solver only proposes the mechanism, whose dissipation is then bounded from above.
    """
    spread = _continuous(mesh)
    slope_x, slope_y = (derivative @ spread for derivative in derivatives(mesh, DEGREE))
    dx, dy = derivatives(mesh, DEGREE - 1)
    on_side = trace(mesh, DEGREE - 1)
    curvature = -sparse.csr_array(sparse.vstack([dx @ slope_x, dy @ slope_y, 2 * dx @ slope_y]))
    rotation = onto_edges(mesh, DEGREE - 1) @ directed(mesh.normals, on_side @ slope_x, on_side @ slope_y)
    areas = np.repeat(mesh.areas / _INNER, _INNER)
    lengths = np.repeat(mesh.lengths / DEGREE, DEGREE)
    capacities = mesh.moments.repeat(_INNER, axis=0)
    hinges = _hinge_capacities(mesh).repeat(DEGREE, axis=0)
    resisting = np.flatnonzero(hinges.any(axis=1))
    work = spread.T @ _work(mesh)
    weighted = sparse.vstack([diagonal(np.tile(areas, 3)) @ curvature, (diagonal(lengths) @ rotation)[resisting]])
    criterion = cones(capacities, mesh.part.von_mises)
    unknowns = highest_factor(sparse.csr_array(weighted.T), work, criterion, hinges[resisting]).multipliers
    external_work = float(work @ unknowns)
    moves = abs(external_work) > 1e-12
    unknowns = unknowns / external_work if moves else 0 * unknowns
    curvatures = (curvature @ unknowns).reshape(3, -1).T
    rotations = rotation @ unknowns
    inside = areas * dissipation(capacities, curvatures, mesh.part.von_mises)
    between = lengths * np.maximum(hinges[:, 0] * rotations, -hinges[:, 1] * rotations)
    return Mechanism(
        factor=float(inside.sum() + between.sum()) if moves else math.inf,
        deflections=(spread @ unknowns)[_corner_places(mesh)],
        curvatures=curvatures.reshape(len(mesh), _INNER, 3),
        rotations=rotations.reshape(-1, DEGREE),
        in_triangles=inside.reshape(-1, _INNER).sum(axis=1),
        in_edges=between.reshape(-1, DEGREE).sum(axis=1),
    )
