"""The piece of a cross girder in one window of the strips, condensed onto its welds. In N and mm.

A girder's web changes the stresses over a few centimetres, most of all round a closed rib. The deck scale is too
coarse for that. So the window has its own piece of each girder, which rests on its two ends, and the deck scale
bends that piece as the whole girder is bent.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import cho_factor, cho_solve
from scipy.sparse.linalg import splu

from platecli.core.deck import Deck
from platecli.core.framing import girders_of
from platecli.solvers.arrays import Array
from platecli.solvers.girder.web import Web, Y, Z
from platecli.solvers.girder.welds import welded_freedoms
from platecli.solvers.strip.mesh import Mesh

_STIFF = 1e3  # the spring at each node of an end, over E t of the web
_DRIFT = 1e-6  # likewise: the one spring that stops the piece from sliding across the deck


class Piece(NamedTuple):
    """How its welds move, on the deck's welded freedoms."""

    compliance: Array  # under a unit force on each
    driven: Array  # [freedom, drive]: under a unit of each of the web's `drives`


def girder_piece(deck: Deck, mesh: Mesh, edges: Sequence[float], held: Sequence[float]) -> Piece:
    """Its columns have `edges` at these y. The whole girder has a support at each y in `held`."""
    girder = girders_of(deck)[0]
    web = Web(deck, girder, mesh, edges)
    entries = [
        (matrix.ravel(), np.repeat(freedoms, len(freedoms)), np.tile(freedoms, len(freedoms)))
        for matrix, freedoms, *_ in web.elements
    ]
    values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
    stiffness = sparse.csr_array((values, (rows, columns)), shape=(web.moves.shape[1],) * 2)
    membrane = girder.kind.profile.material.youngs_modulus * girder.kind.profile.thickness
    for moves, spring in (
        *((web.upright(y, Z), _STIFF) for y in (0.0, deck.width)),
        (web.upright(0.0, Y)[[-1]], _DRIFT),
    ):
        stiffness = stiffness + sparse.csr_array(moves.T @ moves) * (spring * membrane)
    welded = welded_freedoms(deck, mesh)
    own = np.arange(mesh.size, stiffness.shape[0])
    factors = splu(stiffness[own][:, own].tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    coupling = stiffness[own][:, welded]
    on_welds = stiffness[welded][:, welded].toarray() - coupling.T @ factors.solve(coupling.toarray())
    diagonal = on_welds.diagonal()  # a strip that no column matches has shapes that the web does not feel
    on_welds[np.diag_indices_from(on_welds)] += 1e-11 * np.where(diagonal > 0, diagonal, diagonal.max())
    compliance = cho_solve(cho_factor(on_welds), np.eye(len(on_welds)))
    drives = web.drives(held).toarray().T
    return Piece(compliance, compliance @ (drives[welded] - coupling.T @ factors.solve(drives[own])))
