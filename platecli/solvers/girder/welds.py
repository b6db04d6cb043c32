"""Where a cross girder is welded to the deck's cross-section. In mm."""

import numpy as np
from scipy import sparse

from platecli.core.deck import Deck
from platecli.core.walls import Part, Wall, is_clear_of_girders
from platecli.solvers.arrays import Array, Indices
from platecli.solvers.strip import element
from platecli.solvers.strip.mesh import Mesh


def is_welded(deck: Deck, wall: Wall, *, at_end: bool = False) -> bool:
    """A girder that bends lets open flanges pass, and lies below a web-core deck. An end girder closes every hollow."""
    if not (deck.girders or at_end):
        return not is_clear_of_girders(deck, wall)
    if wall.part is Part.FLANGE:
        return deck.ribs.closed and not wall.of_girder
    if at_end or wall.of_girder:
        return True
    return wall.part is Part.BOTTOM if deck.is_web_core else not is_clear_of_girders(deck, wall)


def welded_freedoms(deck: Deck, mesh: Mesh) -> Indices:
    """Those that move a welded wall in the plane of the cross-section, in ascending order."""
    strips = [index for index, strip in enumerate(mesh.strips) if is_welded(deck, mesh.walls[strip.wall])]
    return np.intersect1d(mesh.freedoms[strips], mesh.in_section)


def following(deck: Deck, mesh: Mesh, nodes: Array, *, at_end: bool) -> "sparse.csr_array[np.float64]":
    """How a web's nodes [node, y or z] move: with the welded wall that they lie on, or else freely.

    The matrix has a row for y and then one for z of each node. Its columns are the cross-section's freedoms, and then
    the web's own.
    """
    is_tied = np.zeros(len(nodes), bool)
    entries = []
    for index, strip in enumerate(mesh.strips):
        if not is_welded(deck, mesh.walls[strip.wall], at_end=at_end):
            continue
        kind = strip.kind
        along, normal = ((nodes - mesh.corner(index, 0)) @ [[kind.cos, -kind.sin], [kind.sin, kind.cos]]).T
        tied = np.flatnonzero((abs(normal) < 1e-4) & (abs(along) < kind.width / 2 + 1e-4) & ~is_tied)
        is_tied[tied] = True
        _, v, w = element.shapes(kind, mesh.degree, 2 * along[tied] / kind.width)[0]
        moves = np.stack([kind.cos * v - kind.sin * w, kind.sin * v + kind.cos * w], axis=1)
        rows, columns = np.broadcast_arrays((2 * tied[:, None] + np.arange(2))[:, :, None], mesh.freedoms[index])
        counts = (abs(moves) > 1e-9) & (columns < mesh.size)
        entries.append((moves[counts], rows[counts], columns[counts]))
    free = np.flatnonzero(np.repeat(~is_tied, 2))
    entries.append((np.ones(len(free)), free, mesh.size + np.arange(len(free))))
    values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
    return sparse.csr_array((values, (rows, columns)), shape=(2 * len(nodes), mesh.size + len(free)))
