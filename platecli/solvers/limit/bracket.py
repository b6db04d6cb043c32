"""Both bounds on one mesh, which is refined where they disagree."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from platecli.solvers.limit import lower, upper
from platecli.solvers.limit.bernstein import mean_products
from platecli.solvers.limit.mesh import MOST_TRIANGLES, Mesh, first_mesh, refined
from platecli.solvers.limit.slab import Slab, reduced, unfolded
from platecli.solvers.numerics.arrays import Array

_FIRST_SIZE = 0.25
_SHARE_REFINED = 0.6
_MOST_ROUNDS = 14
_CONTOURS = 8


class Bracket(NamedTuple):
    """The static and the kinematic bound on the collapse load factor, with the mechanism of the latter."""

    lower: float
    upper: float
    mesh: Mesh
    mechanism: upper.Mechanism

    @property
    def gap(self) -> float:
        """The distance between the bounds, as a share of the upper."""
        return 1 - self.lower / self.upper if self.upper else 0.0

    def contours(self) -> Array:
        """Lines of equal deflection of the mechanism, in mm. Shape (segments, 2 ends, x and y)."""
        corners = self.mesh.points[self.mesh.triangles]
        values = self.mechanism.deflections
        next_corners = np.roll(corners, -1, axis=1)
        next_values = np.roll(values, -1, axis=1)
        segments = []
        for level in values.max() * (np.arange(_CONTOURS) + 0.5) / _CONTOURS:
            crossed = (values < level) != (next_values < level)
            shares = (level - values[crossed]) / (next_values - values)[crossed]
            segments.append(corners[crossed] + shares[:, None] * (next_corners - corners)[crossed])
        return unfolded(self.mesh.part, np.concatenate(segments).reshape(-1, 2, 2))


def local_gaps(mesh: Mesh, field: lower.MomentField, mechanism: upper.Mechanism) -> Array:
    """Dissipation less the work of the moments, for each triangle. By virtual work these add up to the whole gap."""
    over_area = mean_products(lower.DEGREE, upper.DEGREE - 2)
    over_line = mean_products(lower.DEGREE, upper.DEGREE - 1, 2)
    work_in_triangles = mesh.areas * np.einsum("tic,ij,tjc->t", field.moments, over_area, mechanism.curvatures)
    work_in_edges = mesh.lengths * np.einsum("ei,ij,ej->e", field.normal, over_line, mechanism.rotations)
    inside = mechanism.in_triangles - work_in_triangles
    per_side = (mechanism.in_edges - work_in_edges) / mesh.sides_per_edge
    return np.asarray(inside + per_side[mesh.sides].sum(axis=1))


def estimate(slab: Slab) -> float:
    """A quick upper bound on the load factor, from the first mesh, to rank the positions of a load."""
    part = reduced(slab)
    return upper.upper_bound(first_mesh(part, _FIRST_SIZE)).factor * part.unit_factor


def brackets(slab: Slab) -> Iterator[Bracket]:
    """Ever narrower bounds on the collapse load factor, until the mesh is as large as it may be.

    Each round refines the triangles that hold most of the gap (Doerfler's marking).
    """
    part = reduced(slab)
    mesh = first_mesh(part, _FIRST_SIZE)
    best: Bracket | None = None
    for _ in range(_MOST_ROUNDS):
        field = lower.lower_bound(mesh)
        mechanism = upper.upper_bound(mesh)
        latest = Bracket(field.factor * part.unit_factor, mechanism.factor * part.unit_factor, mesh, mechanism)
        previous = best or latest
        best = previous if previous.upper < latest.upper else latest
        best = best._replace(lower=max(latest.lower, previous.lower))
        yield best
        gaps = local_gaps(mesh, field, mechanism)
        order = np.argsort(-gaps)
        count = 1 + np.argmax(np.cumsum(gaps[order]) >= _SHARE_REFINED * gaps.sum())
        mesh = refined(mesh, order[:count])
        if len(mesh) > MOST_TRIANGLES:
            return
