"""A girder's web and flange, condensed onto the freedoms of the deck that it is welded to. In N and mm.

The web is in plane stress, and has no stiffness out of its plane. Its elements have the degree of the strips, so the
two move alike all along every weld. The supports are stiff springs on the web's whole depth.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.linalg import cho_factor, cho_solve
from scipy.sparse.linalg import splu

from platecli.core.deck import Deck, Girders
from platecli.core.names import Edge
from platecli.solvers.arrays import Array, Indices
from platecli.solvers.girder import element
from platecli.solvers.girder.outline import Column, Quad, columns
from platecli.solvers.girder.welds import ties
from platecli.solvers.strip.mesh import Mesh

Y, Z = range(2)
_SUPPORT = 1e3  # the spring at each node of a support, over E t of the web
_DRIFT = 1e-6  # likewise: the one spring that stops a girder from sliding across the deck


class Readings(NamedTuple):
    """What a girder does. The first axis of each runs along the girder, or over its supports."""

    shear: Array  # at both edges of each column
    moment: Array  # likewise; about the plate's mid-plane, and positive in sagging
    pull: Array  # likewise: the tension in web and flange, which the plate balances
    flange_stress: Array  # at both edges and the middle of each column
    deflection: Array  # likewise
    reaction: Array  # upwards


class Web(NamedTuple):
    """`readings` and `flange` are for a unit force of the girder on each welded freedom of the deck."""

    compliance: Array
    readings: Readings
    edges: Array  # [column, left or right]: y
    flange: Array  # [column, node, y or z, freedom]
    youngs_modulus: float

    @property
    def stations(self) -> Array:
        """y of the flange's readings."""
        return np.asarray(self.edges @ [[1, 0.5, 0], [0, 0.5, 1]]).ravel()

    def at(self, y: float) -> tuple[Array, Array]:
        """The flange's deflection and stress at y, for each unit force. Between two columns, the mean of both."""
        own = np.flatnonzero((self.edges[:, 0] - 1e-6 <= y) & (y <= self.edges[:, 1] + 1e-6)).tolist()
        sides = [_along_flange(self, [index], np.interp([y], self.edges[index], [-1, 1])) for index in own]
        deflection, stress = np.mean(sides, axis=0)[:, 0]
        return deflection, stress


def _along_flange(web: Web, which: Sequence[int] | slice, xi: Array) -> tuple[Array, Array]:
    """The deflection and the stress at points xi of these columns: [column and point, freedom]."""
    moves = web.flange[which]
    degree = moves.shape[1] - 1
    deflection = element.lagrange(degree, xi) @ moves[:, :, Z]
    strain = element.lagrange(degree, xi, 1) @ moves[:, :, Y] * (2 / np.diff(web.edges[which]))[:, None]
    return deflection.reshape(-1, moves.shape[-1]), web.youngs_modulus * strain.reshape(-1, moves.shape[-1])


class _Elements(NamedTuple):
    nodes: Array  # [node, y or z]
    numbers: Indices  # [element, node of its rim]
    matrices: Array  # [element, freedom, freedom]
    column: Indices  # of each element

    @property
    def freedoms(self) -> Indices:
        return (2 * self.numbers[:, :, None] + np.arange(2)).reshape(len(self.numbers), -1)


def girder_web(deck: Deck, mesh: Mesh) -> Web:
    """The same for every girder of the deck."""
    girders = deck.girders
    assert girders is not None
    degree = mesh.degree.bending
    outline = list(columns(deck, girders, mesh))
    elements = _elements(outline, girders, degree)
    edges = np.array([(column.left.y, column.right.y) for column in outline])
    on_supports = [_nodes_at(elements.nodes, edges.flat[abs(edges - y).argmin()]) for y in deck.girder_supports]
    springs = _springs(deck, girders, elements.nodes, on_supports)
    compliance, moves = _condensed(_assembled(elements, springs), *ties(deck, mesh, elements.nodes))
    lowest = np.flatnonzero(np.diff(elements.column, append=len(outline)))
    flange = moves.reshape(len(elements.nodes), 2, -1)[elements.numbers[lowest, -degree - 1 :]]
    reaction = np.array([springs[2 * nodes + Z] @ moves[2 * nodes + Z] for nodes in on_supports])
    shear, moment, pull = (np.asarray(operator @ moves) for operator in _cuts(elements, edges, degree))
    readings = Readings(shear, moment, pull, np.zeros(0), np.zeros(0), reaction)
    web = Web(compliance, readings, edges, flange, girders.profile.material.youngs_modulus)
    deflection, stress = _along_flange(web, slice(None), np.array([-1.0, 0.0, 1.0]))
    return web._replace(readings=readings._replace(flange_stress=stress, deflection=deflection))


def _elements(outline: Sequence[Column], girders: Girders, degree: int) -> _Elements:
    profile = girders.profile
    flange_area = profile.flange_width * profile.flange_thickness
    quads = [(number, quad) for number, column in enumerate(outline) for quad in column.quads]
    points = np.concatenate([element.rim_nodes(quad, degree) for _, quad in quads])
    _, first, numbers = np.unique(np.round(points + 1e-6 * np.pi, 3), axis=0, return_index=True, return_inverse=True)
    matrices = [
        element.stiffness(
            _shape_of(quad),
            degree,
            profile.thickness,
            flange_area * (quad == outline[number].quads[-1]),
            profile.material,
        )
        for number, quad in quads
    ]
    column = np.array([number for number, _ in quads])
    return _Elements(points[first], numbers.reshape(len(quads), -1), np.array(matrices), column)


def _shape_of(quad: Quad) -> Quad:
    """Measured from its first corner, so that equal elements share their matrix."""
    a, b, c, d = ((round(y - quad[0][0], 8), round(z - quad[0][1], 8)) for y, z in quad)
    return a, b, c, d


def _nodes_at(nodes: Array, y: float) -> Indices:
    return np.flatnonzero(abs(nodes[:, Y] - y) < 1e-4)


def _springs(deck: Deck, girders: Girders, nodes: Array, on_supports: Sequence[Indices]) -> Array:
    """On each freedom."""
    springs = np.zeros(nodes.shape)
    springs[0, Y] = _DRIFT
    springs[np.concatenate(on_supports), Z] = _SUPPORT
    for y, side in zip((0.0, deck.width), deck.edges[2:], strict=True):
        if side is Edge.SYMMETRIC or (side.supports and girders.clamped):
            springs[_nodes_at(nodes, y), Y] = _SUPPORT
    return girders.profile.material.youngs_modulus * girders.profile.thickness * springs.ravel()


def _assembled(elements: _Elements, springs: Array) -> "sparse.csr_array[np.float64]":
    rows, columns = np.broadcast_arrays(elements.freedoms[:, :, None], elements.freedoms[:, None, :])
    matrix = sparse.csr_array((elements.matrices.ravel(), (rows.ravel(), columns.ravel())))
    return sparse.csr_array(matrix + sparse.diags_array(springs))


def _condensed(
    stiffness: "sparse.csr_array[np.float64]", tied_nodes: Indices, tie: "sparse.csr_array[np.float64]"
) -> tuple[Array, Array]:
    """The compliance on the welded freedoms; and how every node moves while the girder puts a unit force on each."""
    tied = (2 * tied_nodes[:, None] + np.arange(2)).ravel()
    free = np.setdiff1d(np.arange(stiffness.shape[0]), tied)
    factors = splu(stiffness[free][:, free].tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    moves = np.empty((stiffness.shape[0], tie.shape[1]))
    moves[tied] = tie.toarray()
    moves[free] = -factors.solve((stiffness[free][:, tied] @ tie).toarray())
    on_welds = np.asarray(tie.T @ (stiffness[tied] @ moves))
    on_welds[np.diag_indices_from(on_welds)] *= 1 + 1e-11  # a strip that no column matches has shapes it does not feel
    compliance = cho_solve(cho_factor(on_welds), np.eye(len(on_welds)))
    return compliance, -moves @ compliance


def _cuts(elements: _Elements, edges: Array, degree: int) -> list["sparse.csr_array[np.float64]"]:
    """The shear, the moment and the pull on each edge of each column, from the forces on its elements' nodes there."""
    y, z = elements.nodes[elements.numbers].transpose(2, 0, 1)  # [element, node]
    across = element.rim(degree)[1]
    facing = np.array([across == 0, across == degree])[:, None] * np.array([1, -1])[:, None, None]  # [edge, 1, node]
    lever = y - edges[elements.column].T[:, :, None]
    rows = 2 * elements.column[:, None] + np.arange(2)[:, None, None]

    def operator(on_y: Array | float, on_z: Array | float) -> "sparse.csr_array[np.float64]":
        """For the sum of the forces in y and in z, each with its weight."""
        weights = np.stack([(facing + 0 * lever) * weight for weight in (on_y, on_z)], axis=-1)
        values = np.einsum("sef,efg->seg", weights.reshape(2, len(y), -1), elements.matrices)
        row, column = np.broadcast_arrays(rows, elements.freedoms)
        return sparse.csr_array(
            (values.ravel(), (row.ravel(), column.ravel())), shape=(edges.size, elements.nodes.size)
        )

    return [operator(0.0, -1.0), operator(-z, lever), operator(-1.0, 0.0)]
