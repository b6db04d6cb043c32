"""Where a cross girder is welded to the deck's cross-section. In mm."""

import numpy as np
from scipy import sparse

from platecli.core.deck import Deck
from platecli.core.walls import Part, Wall, is_clear_of_girders
from platecli.solvers.arrays import Array, Indices
from platecli.solvers.strip import element
from platecli.solvers.strip.mesh import Mesh


def is_welded(deck: Deck, wall: Wall) -> bool:
    """A girder that bends lets the flange of an open stiffener pass, and lies below a web-core deck."""
    if deck.girders and deck.is_web_core:
        return wall.part is Part.BOTTOM
    if deck.girders and wall.part is Part.FLANGE:
        return deck.ribs.closed
    return not is_clear_of_girders(deck, wall)


def welded_freedoms(deck: Deck, mesh: Mesh) -> Indices:
    """Those that move a welded wall in the plane of the cross-section, in ascending order."""
    strips = [index for index, strip in enumerate(mesh.strips) if is_welded(deck, mesh.walls[strip.wall])]
    return np.intersect1d(mesh.freedoms[strips], mesh.in_section)


def ties(deck: Deck, mesh: Mesh, nodes: Array) -> tuple[Indices, "sparse.csr_array[np.float64]"]:
    """The nodes [node, y or z] that lie on a welded wall, and how the strips' freedoms move them.

    The matrix has a row for y and then one for z of each of those nodes, and a column for each welded freedom.
    """
    is_tied = np.zeros(len(nodes), bool)
    entries = []
    for index, strip in enumerate(mesh.strips):
        if not is_welded(deck, mesh.walls[strip.wall]):
            continue
        kind = strip.kind
        along, normal = ((nodes - mesh.corner(index, 0)) @ [[kind.cos, -kind.sin], [kind.sin, kind.cos]]).T
        own = np.flatnonzero((abs(normal) < 1e-4) & (abs(along) < kind.width / 2 + 1e-4) & ~is_tied)
        is_tied[own] = True
        _, v, w = element.shapes(kind, mesh.degree, 2 * along[own] / kind.width)[0]
        moves = np.stack([kind.cos * v - kind.sin * w, kind.sin * v + kind.cos * w], axis=1)
        rows, columns = np.broadcast_arrays((2 * own[:, None] + np.arange(2))[:, :, None], mesh.freedoms[index])
        entries.append((moves.ravel(), rows.ravel(), columns.ravel()))
    values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
    matrix = sparse.csr_array((values, (rows, columns)), shape=(2 * len(nodes), mesh.size + 1))
    tied = np.flatnonzero(is_tied)
    return tied, matrix[np.flatnonzero(np.repeat(is_tied, 2))][:, welded_freedoms(deck, mesh)]
