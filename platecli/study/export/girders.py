"""Cross girders as bricks of their own, which the deck's nodes on each weld follow in y and z; and pillars. In mm."""

import math
from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np

from platecli.core.deck import Deck, Material
from platecli.core.framing import Girder, Support, girder_bays, girders_of, rigid_lines, supports_of
from platecli.core.names import Edge
from platecli.core.section import pillar_area
from platecli.core.walls import Part, Wall, walls
from platecli.solvers.girder.element import lagrange
from platecli.solvers.girder.outline import Grading, Outline, flange_depth, is_at_end
from platecli.solvers.girder.welds import is_welded
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.strip.element import Degree
from platecli.solvers.strip.mesh import build_mesh
from platecli.study.export.bricks import RING, STEPS, Mesh, Node, rounded, shape_function
from platecli.study.export.supports import Constraints, Freedom, Terms, X, Y, Z

_GRADING = Grading((0.0, 0.25, 0.5, 0.75, 1.0), pieces=3)
_NEWTON_STEPS = 4


class GirderBricks:
    """Numbered after the deck's nodes. A cross girder is held in x on its mid-plane, and not tied to the deck in x.

    A pillar is a spring on each node of the web above it, and any other support holds those nodes.
    """

    def __init__(self, mesh: Mesh, constraints: Constraints) -> None:
        self._mesh = mesh
        self._deck = deck = mesh.plan.deck
        self._first = len(mesh.numbers) + 1
        thirds = {wall: [wall.width / 3, 2 * wall.width / 3] if wall.part is Part.WEB else [] for wall in walls(deck)}
        self._strips = build_mesh(deck, deck.ribs.spacing / 4, (), Degree(2, 5), only=thirds)
        self._on_mid_plane: dict[float, list[tuple[Node, int]]] = {}  # of each cross girder, by its x
        self.numbers: dict[Node, int] = {}
        self.bricks: list[tuple[Material, list[int]]] = []
        self.equations: list[Terms] = []
        self.held: set[Freedom] = set()
        self.springs: list[tuple[float, list[int]]] = []
        taken = constraints.held | {terms[0][:2] for terms in constraints.equations}
        for girder in (girder for girder in girders_of(deck) if not girder.along):
            web = self._add(girder)
            self.equations += (terms for terms in self._ties(girder, web) if terms[0][:2] not in taken)
        for support in (support for support in supports_of(deck) if support.x not in rigid_lines(deck)):
            self._support(support)

    def _add(self, girder: Girder) -> list[Array]:
        """Add a girder's bricks and what holds them, but for its supports. Returns the quadrilaterals of its web."""
        web, flange = self._quads(girder)
        profile = girder.kind.profile
        x = girder.at
        web_half = profile.thickness / 2
        flange_half = profile.flange_width / 2
        self._extrude([*web, *flange], [x - web_half, x, x + web_half], profile.material)
        self._extrude(flange, [x - flange_half, x - web_half], profile.material)
        self._extrude(flange, [x + web_half, x + flange_half], profile.material)
        nodes = [(node, number) for node, number in self.numbers.items() if node.x == rounded(x)]
        self._on_mid_plane[x] = nodes
        self.held |= {(number, X) for _, number in nodes}
        for y, side in zip((0.0, self._deck.width), self._deck.edges[2:], strict=True):
            if side is Edge.SYMMETRIC or (side.supports and girder.kind.clamped):
                self.held |= {(number, Y) for number in self._upright(x, y)}
        return web

    def _upright(self, x: float, y: float) -> list[int]:
        """The nodes of the cross girder at x, on the line that is nearest to y."""
        nodes = self._on_mid_plane[x]
        below_ribs = self._deck.thickness + self._deck.ribs.height
        line = min((node.y for node, _ in nodes if node.z > below_ribs), key=lambda line: abs(line - y))
        return [number for node, number in nodes if node.y == line]

    def _support(self, support: Support) -> None:
        x, y, _, pillar, _ = support
        nodes = self._upright(x, y) if x in self._on_mid_plane else []
        if any(y == line for line, _ in self._deck.longitudinal_girders):
            follows = {terms[0][0] for terms in self.equations}
            above = (number for node, number in self._mesh.numbers.items() if node[:2] == (rounded(x), rounded(y)))
            nodes += [number for number in above if number not in follows]
        if pillar and pillar.section:
            stiffness = pillar.section.material.youngs_modulus * pillar_area(pillar.section) / pillar.height
            self.springs.append((stiffness, nodes))
        else:
            self.held |= {(number, Z) for number in nodes}

    def _quads(self, girder: Girder) -> tuple[list[Array], list[Array]]:
        """The quadrilaterals of the web and of the flange, each as 3 x 3 points [down, across, y or z]."""
        half = girder.kind.profile.flange_thickness / 2
        outline = Outline(self._deck, girder, self._strips, [y for y, _ in girder_bays(self._deck)], _GRADING)
        flange = []
        for column in range(len(outline.edges)):
            lower = [tile.shape for tile in outline.tiles if tile.column == column][1 - len(_GRADING.lower_rows) :]
            top, foot = lower[0][0, :, 1].copy(), lower[-1][2, :, 1].copy()
            for shape in lower:  # the web ends on the flange's upper face
                shape[..., 1] -= half * (shape[..., 1] - top) / (foot - top)
            if half:
                flange.append(np.array([lower[-1][2] + (0, step * half) for step in range(3)]))
        return [_right_handed(tile.shape) for tile in outline.tiles], flange

    def _number(self, x: float, quad: Array, across: int, down: int) -> int:
        y, z = quad[down, across].tolist()
        node = Node(rounded(x), round(y + 1e-6 * np.pi, 3), round(z + 1e-6 * np.pi, 3))
        return self.numbers.setdefault(node, self._first + len(self.numbers))

    def _extrude(self, quads: list[Array], stations: list[float], material: Material) -> None:
        for quad, (start, end) in product(quads, pairwise(stations)):
            nodes = [self._number(start + (end - start) * i / 2, quad, j, k) for i, j, k in STEPS]
            self.bricks.append((material, nodes))

    def _ties(self, girder: Girder, web: list[Array]) -> Iterator[Terms]:
        """Each node of a welded wall follows the nearest element, whose shape is carried on to it."""
        deck = self._deck
        at_end = is_at_end(deck, girder)
        every = walls(deck)
        quads = np.array(web)
        for node, number in self._mesh.numbers.items():
            if node.x != rounded(girder.at) or node.loose or node.z > flange_depth(deck, girder, node.y):
                continue
            point = node.y, node.z
            touched = [
                wall
                for wall in every
                if math.dist(wall.at(wall.nearest(point)), point) < 0.6 * _as_meshed(deck, wall)
                and is_welded(deck, wall, wall.at(wall.nearest(point))[1], at_end=at_end)
                and (wall.part is not Part.WEB or node.z > deck.thickness / 2)
            ]
            if not touched:
                continue
            xi, eta, distances = _local(quads, point)
            nearest = int((distances + 1e-6 * np.maximum(abs(xi), abs(eta))).argmin())
            if distances[nearest] > max(_as_meshed(deck, wall) for wall in touched):  # over a slot
                continue
            weights = [
                (self._number(girder.at, quads[nearest], *step), shape_function(step, xi[nearest], eta[nearest]))
                for step in RING
            ]
            for way in (Y, Z):
                followed = [(weighed, way, -weight) for weighed, weight in weights if abs(weight) > 1e-6]
                yield [(number, way, 1.0), *followed]


def _right_handed(quad: Array) -> Array:
    """The collar's elements on one side of a rib are mirror images, which CalculiX refuses."""
    return quad if np.linalg.det([quad[1, 2] - quad[1, 0], quad[2, 1] - quad[0, 1]]) > 0 else quad[:, ::-1]


def _as_meshed(deck: Deck, wall: Wall) -> float:
    """A wall's thickness, before a strake is stretched to its own."""
    return deck.thickness if wall.part is Part.PLATE else wall.thickness


def _local(quads: Array, point: tuple[float, float]) -> tuple[Array, Array, Array]:
    """A point's coordinates across and down each quadrilateral, by Newton's method; and its distance from each."""

    def mapped(local: Array, across: int = 0, down: int = 0) -> Array:
        return np.asarray(
            np.einsum("na,nb,nabc->nc", lagrange(2, local[1], down), lagrange(2, local[0], across), quads)
        )

    local = np.zeros((2, len(quads)))
    for _ in range(_NEWTON_STEPS):
        inside = local.clip(-1, 1)
        jacobian = np.stack([mapped(inside, across=1), mapped(inside, down=1)], axis=-1)
        local = inside + np.linalg.solve(jacobian, (point - mapped(inside))[:, :, None])[:, :, 0].T
    return local[0], local[1], np.hypot(*(mapped(local.clip(-1, 1)) - point).T)
