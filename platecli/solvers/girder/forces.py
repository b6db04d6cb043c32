"""The forces in a cross girder's web, for a unit of each of its freedoms. In N, mm and MPa.

Each is the work that the forces on the elements' nodes do in a virtual motion, so it is in equilibrium with the loads.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from platecli.solvers.girder import element
from platecli.solvers.girder.outline import NO_COLUMN, Tooth
from platecli.solvers.girder.web import Web, Z
from platecli.solvers.numerics.arrays import Array, Indices, Sparse

_ACROSS_A_COLUMN = np.array([-1.0, 0.0, 1.0])


class GirderRows(NamedTuple):
    """What a girder does at its stations, for a unit of each freedom: matrices [station, freedom]."""

    moment: Sparse  # about the plate's mid-plane, and positive in sagging
    shear: Sparse
    flange_stress: Sparse
    deflection: Sparse


def along_web(web: Web) -> tuple[Array, GirderRows]:
    """y of both edges and the middle of each column, and the rows there."""
    columns = len(web.edges)
    with_middles = sparse.kron(sparse.eye_array(columns), np.array([[1, 0], [0.5, 0.5], [0, 1]]), "csr")
    strain, deflection = _along_flange(web)
    rows = GirderRows(
        sparse.csr_array(with_middles @ _moments(web)),
        _shears(web)[np.repeat(np.arange(columns), 3)],
        web.profile.material.youngs_modulus * strain,
        deflection,
    )
    return with_middles @ web.edges.ravel(), rows


def _along_flange(web: Web) -> tuple[Sparse, Sparse]:
    """The flange's strain and its deflection at each station."""
    stations = np.arange(3 * len(web.edges)).reshape(-1, 3, 1)
    rows, moves = np.broadcast_arrays(stations, web.of_tiles()[web.lowest, None, -2 * (web.degree + 1) :])

    def operator(values: Array) -> Sparse:
        entries = np.broadcast_to(values, rows.shape).ravel(), (rows.ravel(), moves.ravel())
        return sparse.csr_array(sparse.csr_array(entries, shape=(stations.size, web.nodes.size)) @ web.moves)

    strains = element.edge_strains(web.shapes[web.lowest, 2], web.degree, _ACROSS_A_COLUMN)
    deflections = np.kron(element.lagrange(web.degree, _ACROSS_A_COLUMN), [0.0, 1.0])
    return operator(strains), operator(deflections.astype(float))


def _work(web: Web, tiles: Indices, motions: Array, rows: Indices) -> Sparse:
    """That of the forces on these tiles' nodes, in `motions` [any, tile, node, y or z]; summed into their `rows`."""
    matrices = np.array([web.matrices[tile] for tile in tiles])
    values = np.einsum("sef,efg->seg", motions.reshape(*motions.shape[:2], -1), matrices)
    row, column = np.broadcast_arrays(rows[:, :, None], web.of_tiles()[tiles])
    entries = values.ravel(), (row.ravel(), column.ravel())
    return sparse.csr_array(sparse.csr_array(entries, shape=(rows.max() + 1, web.nodes.size)) @ web.moves)


def _moments(web: Web) -> Sparse:
    """The moments on each edge of each column."""
    tiles = np.flatnonzero(web.column != NO_COLUMN)
    y, z = web.nodes[web.numbers[tiles]].transpose(2, 0, 1)  # [tile, node]
    across = element.rim(web.degree)[1]
    facing = np.array([across == 0, across == web.degree])[:, None] * np.array([1, -1])[:, None, None]
    lever = y - web.edges[web.column[tiles]].T[:, :, None]
    turns = np.stack([-facing * z, facing * lever], axis=-1)
    return _work(web, tiles, turns, 2 * web.column[tiles] + np.arange(2)[:, None])


def _shears(web: Web) -> Sparse:
    """The mean in each column, by a step that has no slope at either edge.

    The plate can follow that step, so the forces in its weld do not enter. They would in the forces on one edge.
    """
    tiles = np.flatnonzero(web.column != NO_COLUMN)
    xi = element.lobatto(web.degree)[element.rim(web.degree)[1]]
    step = np.outer((2 - 3 * xi + xi**3) / 4, [0.0, -1.0])
    return _work(web, tiles, np.broadcast_to(step, (1, len(tiles), *step.shape)), web.column[tiles][None])


def _cut(web: Web, tooth: Tooth, at_root: bool) -> tuple[Indices, Array]:
    """The tiles of a tooth that end on its neck or its root, and the sign [tile, node] of their nodes there.

    The top of a connection is no part of the neck. How it shares its force with the stiffener's weld is singular.
    """
    in_field = web.field == tooth.field
    tiles = np.flatnonzero(in_field & (web.row == (tooth.rows - 1 if at_root else 0)))
    if at_root:
        return tiles, -np.isin(web.numbers[tiles], web.numbers[in_field & (web.row == tooth.rows)]).astype(float)
    middles = web.shapes[tiles, 0, 1, 0]
    of_connections = web.numbers[tiles[(middles < tooth.neck[0]) | (middles > tooth.neck[1])]]
    is_on_top = abs(web.nodes[web.numbers[tiles], Z]) < 1e-4
    return tiles, (is_on_top & ~np.isin(web.numbers[tiles], of_connections)).astype(float)


def _below_root(web: Web, tooth: Tooth) -> tuple[Indices, Array]:
    """Likewise, of the tiles below the root, with a weight that fades across the foot of each rib.

    So the tooth also gets what the ribs beside it carry. How the two share it is singular at the rib's corner.
    """
    y, z = web.nodes[web.numbers].transpose(2, 0, 1)
    beyond = np.maximum(tooth.root[0] - y, y - tooth.root[1])
    weights = np.clip(1 - beyond / tooth.welded_foot, 0, 1) * (abs(z - tooth.depth) < 1e-4)
    tiles = np.flatnonzero((web.row == tooth.rows) & weights.any(axis=1))
    return tiles, weights[tiles]


def in_teeth(web: Web) -> list[Sparse]:
    """The compression, the shear and the moment at the neck of each tooth, and then the same at its root.

    The neck has the root's shear, though the walls of closed ribs carry a part of that.

    Beside a connection on one side, the plate over the slot holds the tooth's top from turning, but may yield first.
    So the root is given twice: as it is, in place of the neck; and as a cantilever whose compression acts on its
    centre line. The check then moves that force to the connection.
    """
    rows = []
    for at_root in (False, True):
        parts = []
        for number, tooth in enumerate(web.outline.teeth):
            tiles, on_cut = _below_root(web, tooth) if at_root and tooth.welded_foot else _cut(web, tooth, at_root)
            nodes = web.nodes[web.numbers[tiles]]
            middle = (sum(tooth.root) / 2, tooth.depth) if at_root else (sum(tooth.neck) / 2, 0.0)
            y, z = (nodes - middle).transpose(2, 0, 1)
            motions = np.array([(0 * y, on_cut), (on_cut, 0 * y), (-on_cut * z, on_cut * y)]).transpose(0, 2, 3, 1)
            parts.append((tiles, motions, np.full(len(tiles), number)))
        tiles, motions, numbers = zip(*parts, strict=True)
        for component in np.concatenate(motions, axis=1):
            rows.append(_work(web, np.concatenate(tiles), component[None], np.concatenate(numbers)[None]))
    rows[1] = rows[4]
    if web.outline.relies_on_plate:
        to_connection = np.array([[tooth.arm] for tooth in web.outline.teeth])
        of_plate = rows[2] + (rows[3] - rows[0]) * to_connection
        return [*rows[3:], *rows[3:5], sparse.csr_array(rows[5] - of_plate)]
    return rows


def on_stiffeners(web: Web, lifts: Sparse) -> Sparse:
    """The downward force that each stiffener and its plating put on the web.

    `lifts` [stiffener, freedom] move each of them down by 1.
    """
    count = web.numbers.shape[1] * 2
    of_tiles = web.moves[web.of_tiles().ravel()]
    tiles = np.arange(len(web.matrices))
    stiffness = sparse.bsr_array(
        (np.array(web.matrices), tiles, np.append(tiles, len(tiles))), (count * len(tiles),) * 2
    )
    return sparse.csr_array(sparse.csr_array(lifts @ of_tiles.T) @ stiffness.tocsr() @ of_tiles)


def along_free_edges(web: Web) -> tuple[Array, Sparse]:
    """y of the middle of each element's edge on the sides of the cut-outs, and the stress along it there."""
    tiles = np.flatnonzero(web.column == NO_COLUMN)
    strains = element.edge_strains(web.shapes[tiles, 0], web.degree, np.zeros(1))[:, 0]
    moves = web.of_tiles()[tiles, : strains.shape[1]]
    entries = (
        web.profile.material.youngs_modulus * strains.ravel(),
        moves.ravel(),
        np.arange(len(tiles) + 1) * strains.shape[1],
    )
    rows = sparse.csr_array(entries, shape=(len(tiles), web.nodes.size))
    return web.shapes[tiles, 0, 1, 0], sparse.csr_array(rows @ web.moves)
