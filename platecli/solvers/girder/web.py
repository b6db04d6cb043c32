"""A cross girder's web and flange as elements, on the freedoms of the deck that it is welded to. In N and mm.

The web is in plane stress, and has no stiffness out of its plane. Its elements have the degree of the deck's strips, so
the two move alike all along every weld.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from platecli.core.deck import Deck, Stiffener
from platecli.core.framing import Girder
from platecli.solvers.arrays import Array, Indices, Sparse
from platecli.solvers.girder import element
from platecli.solvers.girder.outline import Column, Quad, columns, is_at_end
from platecli.solvers.girder.welds import following
from platecli.solvers.strip.mesh import Mesh

Y, Z = range(2)
_ACROSS_A_COLUMN = np.array([-1.0, 0.0, 1.0])


class GirderRows(NamedTuple):
    """What a girder does at its stations, for a unit of each freedom: matrices [station, freedom]."""

    moment: Sparse  # about the plate's mid-plane, and positive in sagging
    shear: Sparse
    flange_stress: Sparse
    deflection: Sparse


class WebElement(NamedTuple):
    matrix: Array
    freedoms: Indices
    y: float  # of its column's middle


class Web(NamedTuple):
    """Its freedoms are those of the deck's cross-section at the girder, and then its own."""

    elements: list[WebElement]
    nodes: Array  # [node, y or z]
    moves: Sparse  # y and z of each node, for a unit of each freedom
    stations: Array  # y of both edges and the middle of each column
    rows: GirderRows

    def upright(self, y: float, direction: int) -> Sparse:
        """How the nodes move on the edge of a column that is nearest to y."""
        edges = np.delete(self.stations, slice(1, None, 3))
        nodes = np.flatnonzero(abs(self.nodes[:, Y] - edges[abs(edges - y).argmin()]) < 1e-4)
        return self.moves[2 * nodes + direction]

    def drives(self, lines: Sequence[float]) -> Sparse:
        """Loads [load, freedom] by which the rest of a deck bends a piece of girder.

        They are a couple at each end, between its top and its flange, and a force on each of these lines.
        """
        loads = []
        for y in self.stations[[0, -1]]:
            edge = np.flatnonzero(abs(self.nodes[:, Y] - y) < 1e-4)
            top, bottom = edge[np.argsort(self.nodes[edge, Z])[[0, -1]]]
            lever = self.nodes[bottom, Z] - self.nodes[top, Z]
            loads.append((self.moves[[2 * bottom + Y]] - self.moves[[2 * top + Y]]) / lever)
        for moves in (self.upright(y, Z) for y in lines):
            loads.append(sparse.csr_array(np.full((1, moves.shape[0]), 1 / moves.shape[0])) @ moves)
        return sparse.csr_array(sparse.vstack(loads, "csr"))


class _Quads(NamedTuple):
    nodes: Array
    numbers: Indices  # [quad, node of its rim]
    matrices: Array  # [quad, freedom, freedom]
    column: Indices  # of each quad

    @property
    def freedoms(self) -> Indices:
        return (2 * self.numbers[:, :, None] + np.arange(2)).reshape(len(self.numbers), -1)


def girder_web(deck: Deck, girder: Girder, mesh: Mesh, lines: Sequence[float]) -> Web:
    """With an edge of a column near each of the `lines`."""
    degree = mesh.degree.bending
    outline = list(columns(deck, girder, mesh, lines))
    quads = _quads(outline, girder.kind.profile, degree)
    moves = following(deck, mesh, quads.nodes, at_end=is_at_end(deck, girder))
    edges = np.array([(column.left.y, column.right.y) for column in outline])
    with_middles = sparse.kron(sparse.eye_array(len(outline)), np.array([[1, 0], [0.5, 0.5], [0, 1]]), "csr")
    moment = with_middles @ _moments(quads, edges, degree)
    shear = _shears(quads, degree)[np.repeat(np.arange(len(outline)), 3)]
    strain, deflection = _along_flange(quads, outline, degree)
    of_nodes = moment, shear, girder.kind.profile.material.youngs_modulus * strain, deflection
    rows = GirderRows(*(sparse.csr_array(matrix @ moves) for matrix in of_nodes))
    elements = list(_on_the_decks_freedoms(quads, moves, edges.mean(axis=1)))
    return Web(elements, quads.nodes, moves, with_middles @ edges.ravel(), rows)


def _quads(outline: Sequence[Column], profile: Stiffener, degree: int) -> _Quads:
    flange_area = profile.flange_width * profile.flange_thickness
    quads = [(number, quad) for number, column in enumerate(outline) for quad in column.quads]
    points = np.concatenate([element.rim_nodes(quad, degree) for _, quad in quads])
    _, first, numbers = np.unique(np.round(points + 1e-6 * np.pi, 3), axis=0, return_index=True, return_inverse=True)
    matrices = [
        element.stiffness(
            _shape_of(quad),
            degree,
            profile.thickness,
            flange_area if quad == outline[number].quads[-1] else 0.0,
            profile.material,
        )
        for number, quad in quads
    ]
    column = np.array([number for number, _ in quads])
    return _Quads(points[first], numbers.reshape(len(quads), -1), np.array(matrices), column)


def _shape_of(quad: Quad) -> Quad:
    """Measured from its first corner, so that equal elements share their matrix."""
    a, b, c, d = ((round(y - quad[0][0], 8), round(z - quad[0][1], 8)) for y, z in quad)
    return a, b, c, d


def _on_the_decks_freedoms(quads: _Quads, moves: Sparse, middles: Array) -> Iterator[WebElement]:
    """Equal elements that are welded alike share one matrix."""
    shared: dict[bytes, Array] = {}
    for matrix, of_nodes, column in zip(quads.matrices, quads.freedoms, quads.column, strict=True):
        rows = moves[of_nodes]
        freedoms = np.unique(rows.indices).astype(np.intp)
        follow = rows[:, freedoms].toarray()
        key = matrix.tobytes() + (follow.round(8) + 0.0).tobytes()
        if key not in shared:
            shared[key] = follow.T @ matrix @ follow
        yield WebElement(shared[key], freedoms, float(middles[column]))


def _along_flange(quads: _Quads, outline: Sequence[Column], degree: int) -> tuple[Sparse, Sparse]:
    """The flange's strain and its deflection at each station, for a unit move of each node."""
    lowest = np.flatnonzero(np.diff(quads.column, append=len(outline)))
    stations = np.arange(3 * len(outline)).reshape(-1, 3, 1)
    rows, freedoms = np.broadcast_arrays(stations, quads.freedoms[lowest, None, -2 * (degree + 1) :])

    def operator(values: Array) -> Sparse:
        entries = np.broadcast_to(values, rows.shape).ravel()
        return sparse.csr_array((entries, (rows.ravel(), freedoms.ravel())), shape=(stations.size, quads.nodes.size))

    strains = np.array([element.flange_strains(column.quads[-1], degree, _ACROSS_A_COLUMN) for column in outline])
    deflections = np.kron(element.lagrange(degree, _ACROSS_A_COLUMN), [0.0, 1.0])
    return operator(strains), operator(deflections.astype(float))


def _work(quads: _Quads, motions: Array, rows: Indices, count: int) -> Sparse:
    """That of the forces on each element's nodes, in `motions` [any, quad, node, y or z]; summed into `count` rows."""
    values = np.einsum("sef,efg->seg", motions.reshape(*motions.shape[:2], -1), quads.matrices)
    row, column = np.broadcast_arrays(rows[:, :, None], quads.freedoms)
    return sparse.csr_array((values.ravel(), (row.ravel(), column.ravel())), shape=(count, quads.nodes.size))


def _moments(quads: _Quads, edges: Array, degree: int) -> Sparse:
    """On each edge of each column, from the forces on its nodes."""
    y, z = quads.nodes[quads.numbers].transpose(2, 0, 1)  # [quad, node]
    across = element.rim(degree)[1]
    facing = np.array([across == 0, across == degree])[:, None] * np.array([1, -1])[:, None, None]  # [edge, 1, node]
    lever = y - edges[quads.column].T[:, :, None]
    turns = np.stack([-facing * z, facing * lever], axis=-1)
    return _work(quads, turns, 2 * quads.column + np.arange(2)[:, None], edges.size)


def _shears(quads: _Quads, degree: int) -> Sparse:
    """The mean in each column, by virtual work in a step that has no slope at either edge.

    The plate can follow that step, so the forces in its weld do not enter. They would in the forces on one edge.
    """
    xi = element.lobatto(degree)[element.rim(degree)[1]]
    step = np.outer((2 - 3 * xi + xi**3) / 4, [0.0, -1.0])
    motions = np.broadcast_to(step, (1, len(quads.column), *step.shape))
    return _work(quads, motions, quads.column[None], int(quads.column[-1]) + 1)
