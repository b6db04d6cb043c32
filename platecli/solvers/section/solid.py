"""Saint-Venant's torsion of a solid cross-section, by six-node triangles. In mm; y runs across and z down.

The warping function w solves Laplace's equation with dw/dn = z n_y - y n_z on the outline. The torsion constant is
the polar moment less the energy of w. The shear centre is Trefftz's: about it, w has no part that is linear in y and z.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from matplotlib.path import Path
from scipy import sparse
from scipy.sparse.linalg import spsolve
from scipy.spatial import Delaunay

from platecli.core.outline import Corner
from platecli.solvers.numerics.arrays import Array, Indices

_MOST_ON_OUTLINE = 20_000
# Six points and their weights, which integrate a quartic over a triangle exactly (Dunavant 1985)
_POINTS = np.array(
    [np.roll([1 - 2 * a, a, a], turn) for a in (0.445948490915965, 0.091576213509771) for turn in range(3)]
)
_WEIGHTS = np.repeat([0.223381589678011, 0.109951743655322], 3)
_NEXT = [1, 2, 0]


class SolidSection(NamedTuple):
    centroid: Corner
    inertia_y: float
    inertia_z: float  # the integral of y^2 about the centroid
    inertia_yz: float
    shear_centre: Corner
    torsion: float
    warping: float


def _mesh(outline: Sequence[Corner], size: float) -> tuple[Array, Indices]:
    """The nodes, and each triangle's corners and then its mid-sides. Inner nodes are the centres of a first mesh."""
    sides = [side for side in pairwise([*outline, outline[0]]) if math.dist(*side) > 1e-9]
    size = max(size, sum(math.dist(*side) for side in sides) / _MOST_ON_OUTLINE)
    edge = np.vstack([np.linspace(*side, math.ceil(math.dist(*side) / size), endpoint=False) for side in sides])
    shape = Path(np.vstack([edge, edge[:1]]), closed=True)
    rough = _inside(Delaunay(edge), shape)
    corners = np.vstack([edge, edge[rough].mean(axis=1)])
    triangles = _inside(Delaunay(corners), shape)
    pairs, middle = np.unique(
        np.sort([triangles, triangles[:, _NEXT]], axis=0).reshape(2, -1), axis=1, return_inverse=True
    )
    return np.vstack([corners, corners[pairs].mean(axis=0)]), np.hstack(
        [triangles, len(corners) + middle.reshape(-1, 3)]
    )


def _inside(mesh: Delaunay, shape: Path) -> Indices:
    corners = mesh.points[mesh.simplices]
    areas = abs(np.linalg.det(corners[:, 1:] - corners[:, :1]))
    return np.asarray(mesh.simplices[shape.contains_points(corners.mean(axis=1)) & (areas > 1e-7 * areas.mean())])


def solid_section(outline: Sequence[Corner], thinnest: float) -> SolidSection:
    """The section constants of a simple polygon, whose thinnest wall sets the size of the mesh."""
    nodes, triangles = _mesh(outline, thinnest / 6)
    frames = np.concatenate([np.ones((len(triangles), 3, 1)), nodes[triangles[:, :3]]], axis=2)
    slopes = np.linalg.inv(frames)[:, 1:]  # of the three area coordinates: [triangle, y or z, coordinate]
    weights = np.outer(abs(np.linalg.det(frames)) / 2, _WEIGHTS)
    offsets = _POINTS[None, :, None] * slopes[:, None]
    mixed = _POINTS[None, :, None] * slopes[:, None, :, _NEXT] + _POINTS[None, :, None, _NEXT] * slopes[:, None]
    gradients = np.concatenate([4 * offsets - slopes[:, None], 4 * mixed], axis=3)  # [triangle, point, y or z, node]
    shapes = np.hstack([_POINTS * (2 * _POINTS - 1), 4 * _POINTS * _POINTS[:, _NEXT]])
    y, z = np.einsum("pc,tcd->dtp", _POINTS, frames[:, :, 1:])

    blocks = np.einsum("tp,tpdi,tpdj->tij", weights, gradients, gradients)
    rows, columns = np.broadcast_arrays(triangles[:, :, None], triangles[:, None, :])
    stiffness = sparse.csc_array((blocks.ravel(), (rows.ravel(), columns.ravel())))
    forces = np.bincount(triangles.ravel(), np.einsum("tp,dtp,tpdi->ti", weights, [z, -y], gradients).ravel())
    free = np.unique(triangles)[1:]
    warping = np.zeros(len(forces))
    warping[free] = spsolve(stiffness[free][:, free], forces[free])

    fields = np.array([np.ones_like(y), y, z, warping[triangles] @ shapes.T])
    moments = np.einsum("tp,itp,jtp->ij", weights, fields, fields)
    central = moments[1:, 1:] - np.outer(moments[0, 1:], moments[0, 1:]) / moments[0, 0]
    linear = np.linalg.solve(central[:2, :2], central[:2, 2])
    return SolidSection(
        centroid=(float(moments[0, 1] / moments[0, 0]), float(moments[0, 2] / moments[0, 0])),
        inertia_y=float(central[1, 1]),
        inertia_z=float(central[0, 0]),
        inertia_yz=float(central[0, 1]),
        shear_centre=(float(-linear[1]), float(linear[0])),
        torsion=float(moments[1, 1] + moments[2, 2] - forces @ warping),
        warping=float(central[2, 2] - linear @ central[:2, 2]),
    )
