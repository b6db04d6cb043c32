"""How the deck scale moves the edges of a joint. In N and mm.

A joint's strips divide the deck scale's, so both have the same shape along every edge. The deck scale's web has no
stiffness out of its plane, so the sideways move of its flange is that of a beam on springs.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from platecli.core.framing import Girder, held_at
from platecli.core.openings import on_wall, weld_end
from platecli.solvers.deck.mesh import DeckMesh
from platecli.solvers.deck.model import DeckModel
from platecli.solvers.girder.element import lagrange, rim
from platecli.solvers.girder.outline import flange_depth
from platecli.solvers.girder.web import Web, Y, Z
from platecli.solvers.joint.mesh import JointMesh, Site
from platecli.solvers.joint.model import JointModel, is_below_fold
from platecli.solvers.numerics.arrays import Array, Indices, Sparse, gauss
from platecli.solvers.strip import element


class DeckRows(NamedTuple):
    """Readings of a joint, for a unit of each freedom of the deck scale. They serve at every girder of one kind."""

    of_shell: Sparse  # from the station before the girder to the one after it
    of_web: "Sparse | None"

    def at(self, deck: DeckModel, x: float, readings: Indices) -> Sparse:
        """Some of them, with the joint on the girder at x."""
        mesh = deck.mesh
        rows = self.of_shell[readings]
        first = (mesh.spline_at(x) - mesh.fineness.per_span) * mesh.section.size
        rows = sparse.csr_array((rows.data, rows.indices + first, rows.indptr), shape=(len(readings), deck.size))
        if self.of_web is None:
            return rows
        return sparse.csr_array(rows + deck.of_web(deck.girder_at(x), self.of_web[readings]))


class JointEdges:
    """Some readings [reading, driven freedom] of a joint's model. It keeps what it needs of that model, and no more."""

    def __init__(self, joint: JointModel, of_edges: Array) -> None:
        self._mesh = joint.mesh
        parts = np.split(of_edges, np.cumsum([part.size for part in joint.driven])[:-1], axis=1)
        ends, cuts, self._of_web, self._of_flange, self._of_heads = parts
        self._of_ends = ends.reshape(len(ends), *joint.driven.at_ends.shape)
        self._of_cuts = cuts.reshape(len(cuts), *joint.driven.on_cuts.shape)
        self._cut_freedoms = joint.cut_freedoms
        self._supports = [support.y for support in joint.supports]
        self._points = (joint.web.nodes[joint.web_nodes], joint.web.nodes[joint.flange_ends]) if joint.web else None

    def deck_rows(self, deck: DeckModel, site: Site) -> DeckRows:
        """The rows that read the deck scale for the joint at this `site`, which the model stands for."""
        coarse = deck.mesh
        shift = site.y - self._mesh.site.y
        columns, follow = _in_section(self._mesh, coarse, shift)
        rows = _along(self._mesh, coarse, site)[1:-1].T @ (self._of_cuts @ follow[self._cut_freedoms])
        rows[:, [0, -1]] += self._of_ends @ follow  # [reading, spline, column]
        freedoms = coarse.freedoms(np.arange(rows.shape[1]), columns).ravel()
        of_shell = _scattered(rows.reshape(len(rows), -1), freedoms, coarse.size)
        return DeckRows(of_shell, self._web_rows(deck, site, shift) if self._points else None)

    def _web_rows(self, deck: DeckModel, site: Site, shift: float) -> Sparse:
        assert self._points is not None
        on_ends, on_flange = (points + np.array([shift, 0.0]) for points in self._points)
        girder = deck.girder_at(site.x)
        web = deck.webs[girder]
        weights = _on_web(deck.mesh, web, [y + shift for y in self._mesh.band], on_ends)
        of_nodes = np.asarray(self._of_web @ sparse.kron(weights, sparse.eye_array(2)))
        for y, of_head in zip(self._supports, self._of_heads.T, strict=True):
            of_nodes[:, 2 * web.upright_nodes(y + shift)[-1] + Z] += of_head
        rows = np.asarray(of_nodes @ web.moves)
        if len(on_flange):
            rows[:, : deck.mesh.section.size] += self._of_flange @ _flange_moves(deck.mesh, girder, on_flange[:, Y])
        return sparse.csr_array(rows)


def _scattered(values: Array, columns: Indices, size: int) -> Sparse:
    starts = np.arange(len(values) + 1) * len(columns)
    return sparse.csr_array((values.ravel(), np.tile(columns, len(values)), starts), shape=(len(values), size))


def _in_section(joint: JointMesh, coarse: DeckMesh, shift: float) -> tuple[Indices, Array]:
    """Some freedoms of the deck scale's cross-section; and the joint's for a unit of each, fitted strip by strip."""
    fine = joint.section
    xi = gauss(fine.degree.bending + 1)[0]
    matrix = np.zeros((fine.size + 1, coarse.section.size + 1))
    for index, strip in enumerate(fine.strips):
        y, z = fine.corner(index, 0)
        within, middle = coarse.strip_at((y + shift, z), (strip.kind.cos, strip.kind.sin))
        kind = coarse.section.strips[within].kind
        given = element.shapes(kind, coarse.section.degree, middle + xi * strip.kind.width / kind.width)[0]
        fit = _fitting(strip.kind, fine.degree) @ given.reshape(-1, given.shape[-1])
        matrix[np.ix_(fine.freedoms[index], coarse.section.freedoms[within])] = fit * (abs(fit) > 1e-10)
    columns = np.flatnonzero(matrix[:-1, :-1].any(axis=0))
    return columns, matrix[:-1, columns]


@lru_cache(maxsize=256)
def _fitting(kind: element.StripSection, degree: element.Degree) -> Array:
    """A strip's freedoms, from its u, v and w at the Gauss points."""
    shapes = element.shapes(kind, degree, gauss(degree.bending + 1)[0])[0]
    return np.asarray(np.linalg.pinv(shapes.reshape(-1, shapes.shape[-1])))


def _along(joint: JointMesh, coarse: DeckMesh, site: Site) -> Array:
    """The joint's splines for a unit of each of the deck scale's in the same two spans, which they interpolate."""
    splines = joint.splines
    points = np.convolve(splines.vector[1:-1], np.ones(splines.degree) / splines.degree, "valid")  # of Greville
    count = coarse.fineness.per_span
    given = coarse.splines(points + site.x - joint.spans[0])[:, coarse.spline_at(site.x) - count :]
    return np.asarray(np.linalg.solve(splines(points), given[:, : 2 * count + 1]))


def _on_web(coarse: DeckMesh, web: Web, folds: list[float], points: Array) -> Sparse:
    """The weights [point, node] of the deck scale's web, at points on the lines below these folds."""
    weights = np.zeros((len(points), len(web.nodes)))
    rows, columns = rim(web.degree)
    sides = (columns == 0, columns == web.degree, rows == 0)
    edges = np.concatenate([web.numbers[:, side] for side in sides])
    is_below = [is_below_fold(coarse.deck, fold, web.nodes) for fold in folds]
    for fold, on_line in zip(folds, is_below, strict=True):
        is_there = is_below_fold(coarse.deck, fold, points)
        for edge in edges[on_line[edges].all(axis=1)]:
            first, last = web.nodes[edge[[0, -1]], Z]
            xi = 2 * (points[:, Z] - first) / (last - first) - 1
            inside = np.flatnonzero(is_there & (abs(xi) < 1 + 1e-6) & ~weights.any(axis=1))
            weights[np.ix_(inside, edge)] = lagrange(web.degree, xi[inside])
    if not weights.any(axis=1).all():
        raise ArithmeticError("the web of a joint does not meet that of the deck scale")
    return sparse.csr_array(weights)


def _flange_moves(coarse: DeckMesh, girder: Girder, ys: Array) -> Array:
    """x of the flange at these y, for a unit of each freedom of the cross-section.

    Each stiffener turns with the deck, and pulls the flange after it by the bending of the web. A support holds the
    flange below the plate, and a longitudinal girder that reaches it takes it along.
    """
    deck, profile = coarse.deck, girder.kind.profile

    def along(y: float, z: float, direction: tuple[float, float]) -> Array:
        strip, xi = coarse.strip_at((y, z), direction)
        u = element.shapes(coarse.section.strips[strip].kind, coarse.section.degree, np.array([xi]))[0, 0, 0]
        return np.bincount(coarse.section.freedoms[strip], u, coarse.section.size + 1)[:-1].astype(float)

    top, end = on_wall(deck, 0.0), on_wall(deck, weld_end(deck))
    down = np.subtract(end, top) / np.hypot(*np.subtract(end, top))
    holds: dict[float, tuple[Array, float]] = {}  # by y: the move that a spring pulls towards, and its compliance
    for y in deck.stiffener_lines:
        depth = flange_depth(deck, girder, y)
        at_top, at_end = (
            np.mean([along(y + side * dy, z, (side * down[0], down[1])) for side in (-1, 1)], axis=0)
            for dy, z in (top, end)
        )
        compliance = (depth - end[1]) ** 3 / (
            3 * profile.material.plate_rigidity(profile.thickness) * deck.ribs.spacing
        )
        holds[y] = at_top + (at_end - at_top) * depth / end[1], compliance
    holds |= {y: (along(y, 0.0, (1.0, 0.0)), 0.0) for y in held_at(deck, girder)}
    for y, kind in deck.longitudinal_girders:
        if kind.profile.height >= profile.height - profile.flange_thickness:
            holds[y] = along(y, flange_depth(deck, girder, y), (0.0, 1.0)), 0.0
    rigidity = profile.material.youngs_modulus * profile.flange_thickness * profile.flange_width**3 / 12
    targets, compliances = map(np.array, zip(*holds.values(), strict=True))
    return np.asarray(_beam_on_springs(np.array(list(holds)), compliances * rigidity, ys) @ targets)


def _beam_on_springs(springs: Array, compliances: Array, points: Array) -> Array:
    """The deflection [point, spring] of a free beam of unit rigidity, when the foot of one spring moves by 1."""
    scale = np.ptp(springs) or 1.0

    def rows(at: Array) -> Array:
        return np.column_stack([abs((at[:, None] - springs) / scale) ** 3 / 12, np.ones(len(at)), at / scale])

    equilibrium = np.pad(rows(springs)[:, -2:].T, ((0, 0), (0, 2)))
    matrix = np.vstack([rows(springs), equilibrium]) + np.diag([*compliances / scale**3, 0.0, 0.0])
    return np.asarray(rows(points) @ np.linalg.pinv(matrix)[:, : len(springs)])
