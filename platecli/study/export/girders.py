"""Cross girders as bricks of their own, which the deck's nodes on each weld follow in y and z. In mm."""

from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np

from platecli.core.deck import Girders
from platecli.core.names import Edge
from platecli.core.walls import Part, walls
from platecli.solvers.arrays import Array
from platecli.solvers.girder.outline import columns, flange_depth
from platecli.solvers.girder.welds import is_welded
from platecli.solvers.strip.element import Degree
from platecli.solvers.strip.mesh import build_mesh
from platecli.study.export.bricks import RING, STEPS, Mesh, Node, rounded, shape_function
from platecli.study.export.supports import Constraints, Freedom, Terms, X, Y, Z


class GirderBricks:
    """Numbered after the deck's nodes. A girder is held in x on its mid-plane, and not tied to the deck in x."""

    def __init__(self, mesh: Mesh, girders: Girders, constraints: Constraints) -> None:
        self._mesh = mesh
        self._deck = mesh.plan.deck
        self._girders = girders
        self._first = len(mesh.numbers) + 1
        self.numbers: dict[Node, int] = {}
        self.bricks: list[list[int]] = []
        self.equations: list[Terms] = []
        self._web, flange = self._quads()
        web_half = girders.profile.thickness / 2
        flange_half = girders.profile.flange_width / 2
        taken = constraints.held | {terms[0][:2] for terms in constraints.equations}
        for x in self._deck.supports[1:-1]:
            self._extrude([*self._web, *flange], [x - web_half, x, x + web_half])
            self._extrude(flange, [x - flange_half, x - web_half])
            self._extrude(flange, [x + web_half, x + flange_half])
            self.equations += (terms for terms in self._ties(x) if terms[0][:2] not in taken)

    def _quads(self) -> tuple[list[Array], list[Array]]:
        """Of the web and of the flange, each as [top or bottom, left or right, y or z]."""
        deck = self._deck
        half = self._girders.profile.flange_thickness / 2
        bottom = flange_depth(deck, self._girders)
        strips = build_mesh(deck, deck.ribs.spacing / 4, (), Degree(2, 5))
        web = []
        flange = []
        for column in columns(deck, self._girders, strips):
            quads = np.reshape(column.quads, (-1, 2, 2, 2))
            quads[-1, 1, :, 1] = bottom - half
            quads[-1, 0, :, 1] = quads[-2, 1, :, 1] = (quads[-2, 0, :, 1] + quads[-1, 1, :, 1]) / 2
            for top, foot in quads:
                web += [np.array([top, (top + foot) / 2]), np.array([(top + foot) / 2, foot])]
            flange += [np.array([quads[-1, 1], quads[-1, 1] + (0, 2 * half)])] * bool(half)
        return web, flange

    def _number(self, x: float, quad: Array, across: int, down: int) -> int:
        y, z = _point(quad, across - 1, down - 1)
        node = Node(rounded(x), round(y + 1e-6 * np.pi, 3), round(z + 1e-6 * np.pi, 3))
        return self.numbers.setdefault(node, self._first + len(self.numbers))

    def _extrude(self, quads: list[Array], stations: list[float]) -> None:
        for quad, (start, end) in product(quads, pairwise(stations)):
            self.bricks.append([self._number(start + (end - start) * i / 2, quad, j, k) for i, j, k in STEPS])

    def _ties(self, x: float) -> Iterator[Terms]:
        """Each node of a welded wall follows the nearest element, whose shape is carried on to it."""
        every = walls(self._deck)
        quads = np.array(self._web)
        for node, number in self._mesh.numbers.items():
            if node.x != rounded(x) or node.loose:
                continue
            point = node.y, node.z
            touched = (
                wall
                for wall in every
                if np.hypot(*np.subtract(wall.at(wall.nearest(point)), point)) < wall.thickness * 0.6
            )
            if not any(
                is_welded(self._deck, wall) and (wall.part is not Part.WEB or node.z > self._deck.thickness / 2)
                for wall in touched
            ):
                continue
            xi, eta = _local(quads, point)
            nearest = int(np.maximum(abs(xi), abs(eta)).argmin())
            weights = [
                (self._number(x, quads[nearest], *step), shape_function(step, xi[nearest], eta[nearest]))
                for step in RING
            ]
            for way in (Y, Z):
                yield [(number, way, 1.0), *((own, way, -weight) for own, weight in weights if abs(weight) > 1e-6)]

    @property
    def held(self) -> list[Freedom]:
        deck = self._deck
        lines = np.array(sorted({node.y for node in self.numbers if abs(node.z - self._web[-1][1, 0, 1]) < 0.01}))
        supports = {lines[abs(lines - y).argmin()] for y in deck.girder_supports}
        sides = zip(lines[[0, -1]], deck.edges[2:], strict=True)
        fixed = {y for y, side in sides if side is Edge.SYMMETRIC or (side.supports and self._girders.clamped)}
        planes = set(map(rounded, deck.supports))
        return [
            (number, way)
            for node, number in self.numbers.items()
            for way, is_held in ((X, node.x in planes), (Y, node.y in fixed), (Z, node.y in supports))
            if is_held
        ]


def _point(quad: Array, xi: float, eta: float) -> list[float]:
    return list(np.einsum("a,b,abc->c", [1 - eta, 1 + eta], [1 - xi, 1 + xi], quad) / 4)


def _local(quads: Array, point: tuple[float, float]) -> tuple[Array, Array]:
    """A point's coordinates in each quadrilateral, whose top and bottom are level."""
    y, z = point
    down = (z - quads[:, 0, 0, 1]) / (quads[:, 1, 0, 1] - quads[:, 0, 0, 1])
    left, right = (
        quads[:, 0, side, 0] + down.clip(0, 1) * (quads[:, 1, side, 0] - quads[:, 0, side, 0]) for side in (0, 1)
    )
    return 2 * (y - left) / (right - left) - 1, 2 * down - 1
