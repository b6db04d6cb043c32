"""Where a cross girder is welded to the deck's cross-section. In mm."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from platecli.core.deck import Deck
from platecli.core.openings import weld_end
from platecli.core.walls import Part, Wall, is_clear_of_girders
from platecli.solvers.deck.sparse_rows import from_entries
from platecli.solvers.numerics.arrays import Array, Indices, Sparse
from platecli.solvers.strip import element
from platecli.solvers.strip.mesh import Mesh


class Seam(NamedTuple):
    """The nodes of a web that lie on one strip."""

    strip: int
    nodes: Indices
    shapes: Array  # u, v and w there, for a unit of each of the strip's freedoms: [3, node, freedom]


def is_welded(deck: Deck, wall: Wall, z: float, *, at_end: bool = False) -> bool:
    """Whether the web is welded at the depth z of a wall.

    A girder that bends lets open flanges pass, and lies below a web-core deck. An end girder closes every hollow.
    """
    if not (deck.girders or at_end):
        return not is_clear_of_girders(deck, wall)
    if deck.cutout and z > weld_end(deck) and not (at_end or wall.of_girder):
        return False
    if wall.part is Part.FLANGE:
        return deck.ribs.closed and not wall.of_girder
    if at_end or wall.of_girder:
        return True
    return wall.part is Part.BOTTOM if deck.is_web_core else not is_clear_of_girders(deck, wall)


def _welded_strips(deck: Deck, mesh: Mesh, *, at_end: bool = False) -> list[int]:
    walls = enumerate(mesh.strip_walls)
    return [index for index, wall in walls if is_welded(deck, wall, mesh.corner(index, 0)[1], at_end=at_end)]


def welded_freedoms(deck: Deck, mesh: Mesh) -> Indices:
    """Those that move a welded wall in the plane of the cross-section, in ascending order."""
    return np.intersect1d(mesh.freedoms[_welded_strips(deck, mesh)], mesh.in_section)


def seams(deck: Deck, mesh: Mesh, nodes: Array, *, at_end: bool) -> Iterator[Seam]:
    """The seams of a web's nodes [node, y or z]. A node on two strips goes with the first."""
    is_tied = np.zeros(len(nodes), bool)
    for index in _welded_strips(deck, mesh, at_end=at_end):
        kind = mesh.strips[index].kind
        along, normal = ((nodes - mesh.corner(index, 0)) @ [[kind.cos, -kind.sin], [kind.sin, kind.cos]]).T
        tied = np.flatnonzero((abs(normal) < 1e-4) & (abs(along) < kind.width / 2 + 1e-4) & ~is_tied)
        is_tied[tied] = True
        yield Seam(index, tied, element.shapes(kind, mesh.degree, 2 * along[tied] / kind.width)[0])


def on_freedoms(mesh: Mesh, parts: list[tuple[Seam, Array]], rows: int) -> Sparse:
    """From each seam's values [node, component, freedom of its strip]: [node and then component, freedom]."""
    entries = []
    for (strip, nodes, _), values in parts:
        components = values.shape[1]
        row, column = np.broadcast_arrays(
            (components * nodes[:, None] + np.arange(components))[:, :, None], mesh.freedoms[strip]
        )
        counts = (abs(values) > 1e-9) & (column < mesh.size)
        entries.append((values[counts], row[counts], column[counts]))
    return from_entries(entries, (rows, mesh.size))


def following(mesh: Mesh, every: list[Seam], nodes: int) -> Sparse:
    """How a web's nodes move in its plane: with the welded wall that they lie on, or else freely.

    The matrix has a row for y and then one for z of each node. Its columns are the cross-section's freedoms, and then
    the web's own.
    """
    parts = []
    is_free = np.ones(nodes, bool)
    for seam in every:
        kind = mesh.strips[seam.strip].kind
        _, v, w = seam.shapes
        parts.append((seam, np.stack([kind.cos * v - kind.sin * w, kind.sin * v + kind.cos * w], axis=1)))
        is_free[seam.nodes] = False
    free = sparse.eye_array(2 * nodes, format="csc")[:, np.repeat(is_free, 2)]
    return sparse.csr_array(sparse.hstack([on_freedoms(mesh, parts, 2 * nodes), free], "csr"))


def following_out_of_plane(mesh: Mesh, every: list[Seam], nodes: int) -> Sparse:
    """How a web's nodes move along the deck, and how its normal turns: rows for x and the slopes by y and by z.

    On a weld the web moves with the wall, and turns with it about the weld. The columns are the cross-section's
    freedoms, their slopes along the deck, and the web's own.
    """
    of_values, of_slopes = [], []
    of_nodes = np.tile(np.eye(3), (nodes, 1, 1))  # [node, move, freedom]
    for seam in every:
        kind = mesh.strips[seam.strip].kind
        u, _, w = seam.shapes
        of_values.append((seam, np.stack([u, 0 * u, 0 * u], axis=1)))
        of_slopes.append((seam, np.stack([0 * w, kind.sin * w, -kind.cos * w], axis=1)))
        of_nodes[seam.nodes] = np.outer([0.0, kind.cos, kind.sin], [1.0, 0.0, 0.0])
    blocks = sparse.bsr_array((of_nodes, np.arange(nodes), np.arange(nodes + 1))).tocsc()
    blocks.eliminate_zeros()
    welded = (on_freedoms(mesh, parts, 3 * nodes) for parts in (of_values, of_slopes))
    return sparse.csr_array(sparse.hstack([*welded, blocks[:, of_nodes.any(axis=1).ravel()]], "csr"))
