"""The strip model's own buckling eigenvalue under an even stress."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh

from platecli.core.deck import Deck
from platecli.core.walls import Part
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.strip import element
from platecli.solvers.strip.mesh import Mesh, Spring, build_mesh


def buckling_mesh(deck: Deck, span: float) -> Mesh:
    """The strips of one span, which its neighbours give no help."""
    alone = deck._replace(spans=(span,), continuous=False, checked=None, checked_across=())
    return build_mesh(alone, deck.ribs.spacing, (), element.Degree(3, 7))


def critical_factor(mesh: Mesh, half_wave: float, sx: float, sy: float) -> float:
    """The multiple of the compressions sx and sy at which the cross-section buckles elastically.

    sx acts on every wall and sy on the faces, in MPa. The buckle is a sine along the deck, with half-waves
    `half_wave` mm long.
    """
    k = math.pi / half_wave
    elastic = {kind: element.stiffness(kind, mesh.degree, np.array([k]))[0] for kind, _ in mesh.groups}
    in_web = {kind: element.geometric_stiffness(kind, mesh.degree, k, sx, 0) for kind in elastic}
    in_face = {kind: element.geometric_stiffness(kind, mesh.degree, k, sx, sy) for kind in elastic}
    geometric = [
        (in_face if wall.part in (Part.PLATE, Part.BOTTOM) else in_web)[strip.kind]
        for strip, wall in zip(mesh.strips, mesh.strip_walls, strict=True)
    ]
    stiffness = _assembled(mesh, [elastic[strip.kind] for strip in mesh.strips], mesh.springs)
    start = np.cos(np.arange(mesh.size) ** 2.0)  # fixed, and like no mode
    softening = _assembled(mesh, geometric, ())
    largest = eigsh(softening, 1, stiffness, which="LA", v0=start, tol=1e-6, return_eigenvectors=False)
    return 1 / float(largest[0])


def _assembled(mesh: Mesh, matrices: Sequence[Array], springs: Sequence[Spring]) -> "sparse.csc_array[np.float64]":
    rows = np.repeat(mesh.freedoms, mesh.freedoms.shape[1], axis=1).ravel()
    columns = np.tile(mesh.freedoms, mesh.freedoms.shape[1]).ravel()
    values = np.array(matrices).ravel()
    if springs:
        web, face, spring = (np.array(column) for column in zip(*springs, strict=True))
        rows = np.r_[rows, web, face, web, face]
        columns = np.r_[columns, web, face, face, web]
        values = np.r_[values, spring, spring, -spring, -spring]
    free = (rows < mesh.size) & (columns < mesh.size)
    return sparse.csc_array((values[free], (rows[free], columns[free])), shape=(mesh.size, mesh.size))
