"""The piece of a cross girder in one window of the strips, condensed onto its welds. In N and mm.

A girder's web changes the stresses over a few centimetres, most of all round a closed rib. The deck scale is too
coarse for that. So the window has its own piece of each girder, which rests on its two ends, and the deck scale
bends that piece as the whole girder is bent.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from platecli.core.deck import Deck
from platecli.core.framing import girders_of
from platecli.solvers.deck.dissection import at_thinnest_cuts
from platecli.solvers.deck.sparse_rows import freedoms_in, stacked
from platecli.solvers.deck.substructures import Element, Substructures
from platecli.solvers.girder.web import Web, Y, Z
from platecli.solvers.girder.welds import welded_freedoms
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.strip.mesh import Mesh

_STIFF = 1e3  # the spring at each node of an end, over E t of the web
_DRIFT = 1e-6  # likewise: the one spring that stops the piece from sliding across the deck
_UNFELT = 1e-11  # likewise: one on each welded freedom


class Piece(NamedTuple):
    """How its welds move, on the deck's welded freedoms."""

    compliance: Array  # under a unit force on each
    driven: Array  # [freedom, drive]: under a unit of each of the web's `drives`


def girder_piece(deck: Deck, mesh: Mesh, edges: Sequence[float], held: Sequence[float]) -> Piece:
    """Its columns have `edges` at these y. The whole girder has a support at each y in `held`."""
    girder = girders_of(deck)[0]
    web = Web(deck, girder, mesh, edges)
    membrane = girder.kind.profile.material.youngs_modulus * girder.kind.profile.thickness
    elements = list(web.elements)
    for y, moves, spring in (
        *((y, web.upright(y, Z), _STIFF) for y in (0.0, deck.width)),
        (0.0, web.upright(0.0, Y)[[-1]], _DRIFT),
    ):
        freedoms = freedoms_in(moves)
        stretches = moves[:, freedoms].toarray()
        elements.append(Element(spring * membrane * stretches.T @ stretches, freedoms, (y, 0.0)))
    welded = welded_freedoms(deck, mesh)
    size = web.moves.shape[1]
    is_felt = np.isin(welded, np.concatenate([element.freedoms for element in elements]))
    elements = [_never_singular(element, mesh.size) for element in elements]
    elements += [Element(np.array([[_UNFELT * membrane]]), np.array([lone]), (0.0, 0.0)) for lone in welded[~is_felt]]
    loads = stacked([sparse.eye_array(size, format="csr")[welded], web.drives(held)])
    solved = Substructures(elements, size, at_thinnest_cuts).solve(loads, welded)
    return Piece(solved[:, : len(welded)], solved[:, len(welded) :])


def _never_singular(element: Element, welded: int) -> Element:
    """A strip that no column matches has shapes that the web does not feel. The `welded` freedoms come first."""
    is_welded = element.freedoms < welded
    if not is_welded.any():
        return element
    return element._replace(matrix=element.matrix + np.diag(_UNFELT * element.matrix.diagonal() * is_welded))
