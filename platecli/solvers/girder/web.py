"""A cross girder's web and flange as elements in their plane, on the freedoms of the deck that they are welded to.

The elements have the degree of the deck's strips, so the two move alike all along every weld. In N and mm.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from platecli.core.deck import Deck
from platecli.core.framing import Girder
from platecli.solvers.deck.sparse_rows import stacked
from platecli.solvers.deck.substructures import Element
from platecli.solvers.girder import element
from platecli.solvers.girder.outline import COARSE, Grading, Outline, is_at_end
from platecli.solvers.girder.welds import following, seams
from platecli.solvers.numerics.arrays import Array, Indices, Sparse
from platecli.solvers.strip.mesh import Mesh

Y, Z = range(2)


class Web:
    """Its freedoms are those of the deck's cross-section at the girder, and then its own.

    Its columns have an edge near each of the `lines`.
    `nodes` are [node, y or z], `numbers` [tile, node of its rim], and `moves` give y and z of each node for a unit of
    each freedom.
    """

    def __init__(
        self, deck: Deck, girder: Girder, mesh: Mesh, lines: Sequence[float], grading: Grading = COARSE
    ) -> None:
        self.degree = mesh.degree.bending
        self.profile = girder.kind.profile
        self.outline = Outline(deck, girder, mesh, lines, grading)
        self.shapes, self.column, self.field, self.row = map(np.array, zip(*self.outline.tiles, strict=True))
        self.edges = np.array(self.outline.edges)
        self.lowest = np.array([np.flatnonzero(self.column == column)[-1] for column in range(len(self.edges))])
        self.has_flange = np.isin(np.arange(len(self.shapes)), self.lowest)
        points = element.rim_nodes(self.shapes, self.degree).reshape(-1, 2)
        _, first, numbers = np.unique((points + 1e-6 * np.pi).round(3) @ [1, 1j], True, True)
        self.nodes = points[first]
        self.numbers = numbers.reshape(len(self.shapes), -1)
        self.matrices = element.stiffnesses(self.shapes, self.has_flange, self.degree, self.profile)
        self.seams = list(seams(deck, mesh, self.nodes, at_end=is_at_end(deck, girder)))
        self.moves = following(mesh, self.seams, len(self.nodes))

    @cached_property
    def elements(self) -> list[Element]:
        return list(self.on_freedoms(self.matrices, self.moves))

    def of_tiles(self, per_node: int = 2) -> Indices:
        """The numbers of their nodes' moves: [tile, move]."""
        return (per_node * self.numbers[:, :, None] + np.arange(per_node)).reshape(len(self.numbers), -1)

    def on_freedoms(self, matrices: Sequence[Array], moves: Sparse) -> Iterator[Element]:
        """The web's elements, from each tile's matrix. Equal tiles that are welded alike share their matrix."""
        shared: dict[tuple[int, bytes], Array] = {}
        of_tiles = self.of_tiles(moves.shape[0] // len(self.nodes))
        rows = moves[of_tiles.ravel()]
        count = of_tiles.shape[1]
        row_of = np.repeat(np.arange(rows.shape[0]) % count, np.diff(rows.indptr))
        for tile, (matrix, (y, z)) in enumerate(zip(matrices, self.shapes[:, 1, 1].tolist(), strict=True)):
            entries = slice(rows.indptr[count * tile], rows.indptr[count * (tile + 1)])
            freedoms, columns = np.unique(rows.indices[entries], return_inverse=True)
            follow = np.zeros((count, len(freedoms)))
            follow[row_of[entries], columns] = rows.data[entries]
            key = id(matrix), (follow.round(8) + 0.0).tobytes()
            if key not in shared:
                shared[key] = follow.T @ matrix @ follow
            yield Element(shared[key], freedoms.astype(np.intp), (y, z))

    def upright_nodes(self, y: float) -> Indices:
        """Those on the edge of a column that is nearest to y."""
        edge = self.edges.ravel()[abs(self.edges - y).argmin()]
        return np.flatnonzero(abs(self.nodes[:, Y] - edge) < 1e-4)

    def upright(self, y: float, direction: int) -> Sparse:
        """How those nodes move."""
        return self.moves[2 * self.upright_nodes(y) + direction]

    def drives(self, lines: Sequence[float]) -> Sparse:
        """Loads [load, freedom] by which the rest of a deck bends a piece of girder.

        They are a couple at each end, between its top and its flange, and a force on each of these lines.
        """
        loads = []
        for y in self.edges.ravel()[[0, -1]]:
            edge = self.upright_nodes(y)
            top, bottom = edge[np.argsort(self.nodes[edge, Z])[[0, -1]]]
            lever = self.nodes[bottom, Z] - self.nodes[top, Z]
            loads.append((self.moves[[2 * bottom + Y]] - self.moves[[2 * top + Y]]) / lever)
        for moves in (self.upright(y, Z) for y in lines):
            loads.append(sparse.csr_array(np.full((1, moves.shape[0]), 1 / moves.shape[0])) @ moves)
        return stacked(loads)
