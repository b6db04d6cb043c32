"""A joint as flat shells whose edges are moved from outside. Linear elastic, in N and mm.

The freedoms of the shell come first. Then come those of the girder's web in its plane, those out of it, and the head of
each support under the girder.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck
from platecli.core.framing import NEAR, Girder, supports_of
from platecli.core.openings import on_wall
from platecli.core.walls import foot_depth
from platecli.solvers.deck import element
from platecli.solvers.deck.dissection import at_thinnest_cuts
from platecli.solvers.deck.sparse_rows import from_entries, renumbered
from platecli.solvers.deck.substructures import HELD, Element, Substructures
from platecli.solvers.girder.element import bending_stiffnesses
from platecli.solvers.girder.web import Web, Y, Z
from platecli.solvers.girder.welds import following_out_of_plane, welded_freedoms
from platecli.solvers.joint.mesh import JointMesh
from platecli.solvers.numerics.arrays import Array, Indices, Sparse
from platecli.solvers.numerics.surfaces import Surfaces

_STIFF = 1e3  # a spring that stands for a rigid tie, over E t of the plate


class Driven(NamedTuple):
    """The freedoms that are moved from outside."""

    at_ends: Indices  # [first or last spline, freedom of the cross-section]
    on_cuts: Indices  # [inner spline, freedom of the nodal lines there]
    of_web: Indices  # y and then z of each of the `web_nodes`
    of_flange: Indices  # x of its two ends
    heads: Indices

    @property
    def every(self) -> Indices:
        return np.concatenate([freedoms.ravel() for freedoms in self])


class Readings(NamedTuple):
    """Some linear readings of a joint, as the sum of two parts."""

    of_loads: Surfaces  # on the joint itself, with its edges held
    of_edges: Array  # [reading, driven freedom]


def is_below_fold(deck: Deck, fold: float, points: Array) -> Array:
    """Which points [..., y or z] lie on the line that follows any web down from a fold, and is upright below that."""
    lines = np.array(deck.stiffener_lines)
    centre = lines[abs(lines - fold).argmin()]
    is_rib = abs(abs(fold - centre) - deck.ribs.top_width / 2) < NEAR
    foot = centre + np.sign(fold - centre) * on_wall(deck, foot_depth(deck))[0] if is_rib else fold
    return np.asarray(abs(points[..., Y] - np.interp(points[..., Z], [0.0, foot_depth(deck)], [fold, foot])) < NEAR)


class JointModel:
    """`lines` are the y near which the deck scale's web has edges. A rigid girder has no `web`."""

    def __init__(self, mesh: JointMesh, lines: Sequence[float]) -> None:
        self.mesh = mesh
        deck, section = mesh.deck, mesh.section
        self.size = mesh.size
        self.web: Web | None = None
        self.supports = [support for support in supports_of(deck) if support.x == mesh.site.x and self._has(support.y)]
        none = np.zeros(0, np.intp)
        parts = list(self._of_walls())
        of_web = of_flange = heads = held = none
        if deck.girders:
            self.web = web = Web(deck, Girder(False, mesh.site.x, deck.girders), section, lines, mesh.grading)
            self.in_plane = self._added(web.moves, splines=1)
            self.out_of_plane = self._added(following_out_of_plane(section, web.seams, len(web.nodes)), splines=2)
            heads = self.size + np.arange(len(self.supports))
            self.size += len(heads)
            bending = bending_stiffnesses(web.shapes, web.has_flange, web.degree, web.profile)
            for layer, matrices, moves in ((-1, web.matrices, self.in_plane), (1, bending, self.out_of_plane)):
                parts += (part._replace(place=(*part.place, layer)) for part in web.on_freedoms(matrices, moves))
            parts += (
                self._of_support(web, support.y, head)
                for support, head in zip(self.supports, heads.tolist(), strict=True)
            )
            self.web_nodes, self.flange_ends = self._on_edges(web)
            moves_of_nodes = (2 * self.web_nodes[:, None] + np.array([Y, Z], np.intp)).ravel()
            of_web = self.in_plane[moves_of_nodes].indices.astype(np.intp)
            of_flange = self.out_of_plane[3 * self.flange_ends].indices.astype(np.intp)
        else:
            held = mesh.freedoms(mesh.on_girder, welded_freedoms(deck, section))
        self.cut_freedoms = np.array([freedom for y in mesh.band for freedom in self._on_cut(y)], np.intp)
        at_ends = mesh.freedoms(np.array([0, mesh.splines.size - 1]), np.arange(section.size))
        on_cuts = mesh.freedoms(np.arange(1, mesh.splines.size - 1), self.cut_freedoms)
        self.driven = Driven(at_ends, on_cuts, of_web, of_flange, heads)
        self._coupling = self._from_driven(parts)
        free = np.append(np.arange(self.size), HELD)
        free[np.concatenate([held, self.driven.every])] = HELD
        elements = [part._replace(freedoms=free[part.freedoms]) for part in parts]
        self._solver = Substructures(elements, self.size, at_thinnest_cuts)

    def _has(self, y: float) -> bool:
        """Whether this y lies inside the mesh, or on a real side of the deck."""
        low, high = self.mesh.band
        return low + NEAR < y < high - NEAR or (y in (low, high) and y in (0, self.mesh.deck.width))

    def _on_cut(self, y: float) -> list[int]:
        """The cross-section's freedoms on an edge of the mesh that is not a side of the deck."""
        if self._has(y):
            return []
        section = self.mesh.section
        edges = ((strip, edge) for strip in range(len(section.strips)) for edge in (0, 1))
        there = [(strip, edge) for strip, edge in edges if abs(section.corner(strip, 2 * edge - 1)[0] - y) < NEAR]
        return [int(number) for strip, edge in there for number in section.freedoms[strip, 4 * edge : 4 * edge + 4]]

    def _added(self, moves: Sparse, splines: int) -> Sparse:
        """A web's moves on the model's freedoms. They are of so many splines from the girder's on, and then its own."""
        shared = splines * self.mesh.section.size
        unshared = moves.shape[1] - shared
        columns = np.append(
            self.mesh.on_girder * self.mesh.section.size + np.arange(shared), self.size + np.arange(unshared)
        )
        self.size += unshared
        return renumbered(moves, self.size, columns)

    def _on_edges(self, web: Web) -> tuple[Indices, Indices]:
        """The nodes on the web's two ends that are welded to nothing; and the lowest of those on each."""
        is_free = np.ones(len(web.nodes), bool)
        is_free[np.concatenate([seam.nodes for seam in web.seams])] = False
        ends = [np.flatnonzero(is_free & is_below_fold(self.mesh.deck, y, web.nodes)) for y in self.mesh.band]
        lowest = [nodes[web.nodes[nodes, Z].argmax()] for nodes in ends if len(nodes) and web.profile.flange_width]
        return np.concatenate(ends), np.array(lowest, np.intp)

    def _of_walls(self) -> Iterator[Element]:
        mesh, section = self.mesh, self.mesh.section
        splines = np.arange(mesh.splines.size)
        for kind, strips in section.groups:
            matrix = element.stiffness(kind, section.degree, mesh.splines)
            for strip in range(strips.start, strips.stop):
                freedoms = mesh.freedoms(splines, section.freedoms[strip]).ravel()
                yield Element(matrix, freedoms, (*section.corner(strip, 0), 0))
        for web, face, spring in section.springs:
            strip = int((section.freedoms == web).any(axis=1).argmax())
            freedoms = mesh.freedoms(splines, np.array([web, face])).ravel()
            yield Element(element.weld_stiffness(spring, mesh.splines), freedoms, (*section.corner(strip, 0), 0))

    def _of_support(self, web: Web, y: float, head: int) -> Element:
        """Stiff springs from its head to the whole depth of the webs above it."""
        mesh, deck = self.mesh, self.mesh.deck
        moves = self.in_plane[2 * web.upright_nodes(y) + Z]
        along = mesh.freedoms(mesh.on_girder, mesh.in_girder(y))
        freedoms = np.union1d(moves.indices, along).astype(np.intp)
        above = np.vstack([moves[:, freedoms].toarray(), freedoms == along[:, None]])
        stretches = np.column_stack([above, -np.ones(len(above))])
        matrix = _STIFF * deck.material.youngs_modulus * deck.thickness * stretches.T @ stretches
        return Element(matrix, np.append(freedoms, head), (y, foot_depth(deck), -1))

    def _from_driven(self, parts: list[Element]) -> Sparse:
        """The forces [driven freedom, any freedom] of a unit move of each driven freedom."""
        every = self.driven.every
        number = np.full(self.size + 1, -1)
        number[every] = np.arange(len(every))
        entries = []
        for matrix, freedoms, *_ in parts:
            if len(driven := np.flatnonzero(number[freedoms] >= 0)):
                block = matrix[driven] * ((freedoms != HELD) & (number[freedoms] < 0))
                row, column = np.nonzero(block)
                entries.append((block[row, column], number[freedoms[driven]][row], freedoms[column]))
        return from_entries(entries, (len(every), self.size))

    def readings(self, rows: Sparse) -> Readings:
        """By Betti's theorem, each row as a load gives its influence surface, and its forces on the driven edges."""
        mesh = self.mesh
        moves = self._solver.solve(rows, np.arange(self.size))
        of_edges = rows[:, self.driven.every].toarray() - (self._coupling @ moves).T
        return Readings(Surfaces(moves[mesh.on_plate()], mesh.along, mesh.across), of_edges)
