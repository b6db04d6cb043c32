"""Both bounds on one mesh, which is refined where they disagree."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from platecli.solvers.arrays import Array
from platecli.solvers.limit import lower, upper
from platecli.solvers.limit.bernstein import mean_products
from platecli.solvers.limit.mesh import MOST_TRIANGLES, Mesh, first_mesh, refined
from platecli.solvers.limit.slab import Slab, reduced, unfolded

_FIRST_SIZE, _SHARE_REFINED, _MOST_ROUNDS = 0.25, 0.6, 14


class Bracket(NamedTuple):
    lower: float
    upper: float
    mesh: Mesh
    mechanism: upper.Mechanism

    @property
    def gap(self) -> float:
        return 1 - self.lower / self.upper if self.upper else 0.0

    def contours(self, count: int = 8) -> Array:
        """Of the mechanism's deflection: [segment, end, x and y] in mm."""
        corners, values = self.mesh.points[self.mesh.triangles], self.mechanism.deflections
        next_corners, next_values = np.roll(corners, -1, axis=1), np.roll(values, -1, axis=1)
        segments = []
        for level in values.max() * (np.arange(count) + 0.5) / count:
            crossed = (values < level) != (next_values < level)
            shares = (level - values[crossed]) / (next_values - values)[crossed]
            segments.append(corners[crossed] + shares[:, None] * (next_corners - corners)[crossed])
        return unfolded(self.mesh.part, np.concatenate(segments).reshape(-1, 2, 2))


def local_gaps(mesh: Mesh, field: lower.MomentField, mechanism: upper.Mechanism) -> Array:
    """Dissipation less the work of the moments, for each triangle. By virtual work these add up to the whole gap."""
    over_area, over_line = (
        mean_products(lower.DEGREE, upper.DEGREE - 2),
        mean_products(lower.DEGREE, upper.DEGREE - 1, 2),
    )
    inside = mechanism.in_triangles - mesh.areas * np.einsum(
        "tic,ij,tjc->t", field.moments, over_area, mechanism.curvatures
    )
    between = mechanism.in_edges - mesh.lengths * np.einsum("ei,ij,ej->e", field.normal, over_line, mechanism.rotations)
    return np.asarray(inside + (between / np.bincount(mesh.sides.ravel()))[mesh.sides].sum(axis=1))


def estimate(slab: Slab) -> float:
    """A quick upper bound, to rank the positions of a load."""
    part = reduced(slab)
    return upper.upper_bound(first_mesh(part, _FIRST_SIZE)).factor * part.unit_factor


def brackets(slab: Slab) -> Iterator[Bracket]:
    """Ever narrower, until the mesh is as large as it may be."""
    part = reduced(slab)
    mesh, best = first_mesh(part, _FIRST_SIZE), None
    for _ in range(_MOST_ROUNDS):
        field, mechanism = lower.lower_bound(mesh), upper.upper_bound(mesh)
        found = Bracket(field.factor * part.unit_factor, mechanism.factor * part.unit_factor, mesh, mechanism)
        best = min(found, best or found, key=lambda each: each.upper)._replace(
            lower=max(found.lower, (best or found).lower)
        )
        yield best
        gaps = local_gaps(mesh, field, mechanism)
        order = np.argsort(-gaps)
        mesh = refined(mesh, order[: 1 + np.argmax(np.cumsum(gaps[order]) >= _SHARE_REFINED * gaps.sum())])
        if len(mesh) > MOST_TRIANGLES:
            return
