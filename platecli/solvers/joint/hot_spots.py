"""Where a joint is read, and the stress there for a unit of each of its freedoms. In mm and MPa.

A shell's stress has no limit where a weld ends, because its walls have no thickness. So the force and the moment in a
wall are averaged over the width that the girder's web really has. They come from the forces on the strip's edge, which
converge much faster than its strains do. `benchmarks/joint_study.py` compares each reading with solid models.
"""

import math
from collections.abc import Iterator
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from platecli.core.deck import Deck
from platecli.core.framing import NEAR
from platecli.core.openings import FreeEdge, has_slots, on_wall, slot_reach, weld_end
from platecli.core.walls import Corner, Part, foot_depth, stiffener_walls
from platecli.solvers.deck import element
from platecli.solvers.deck.sparse_rows import renumbered, stacked
from platecli.solvers.girder.element import edge_strains, lagrange
from platecli.solvers.joint.mesh import EXTRAPOLATED, web_thickness
from platecli.solvers.joint.model import JointModel
from platecli.solvers.numerics.arrays import Array, Sparse, gauss
from platecli.solvers.strip.element import COMPONENTS, SX
from platecli.solvers.strip.mesh import TURN, U, V, W

_STEP = math.pi / 16  # between two readings on an arc of a cut-out
_ON_A_STRAIGHT = 3  # readings
_INSIDE = 1e-2  # mm from a strip's edge


class Kind(StrEnum):
    """What is read, in the words that locate it."""

    PLATE = "plate at the girder's weld"
    WALL_ACROSS = "rib's wall below the weld's end"
    WALL_ALONG = "rib's wall beside the weld's end"
    WEB_TOE = "girder's web at the weld's end"
    FREE_EDGE = "cut-out's edge"
    FOOT = "stiffener's foot"


class HotSpot(NamedTuple):
    """One reading. A search starts from those that lead, and then tries the others of their `group`."""

    kind: Kind
    side: int  # of the stiffener, as the sign of y
    point: Corner  # y from the stiffener's centre line, and z
    facing: int = 0  # in the plate, the sign of y towards the field that is read; in the web, that of x on its face
    leads: bool = True
    s: float = 0.0  # along a free edge
    group: int = 0

    @property
    def is_along(self) -> bool:
        """Whether its stress runs along the deck."""
        return self.kind in (Kind.WALL_ALONG, Kind.FOOT)


@lru_cache(maxsize=8)
def hot_spots(deck: Deck) -> tuple[HotSpot, ...]:
    """The hot spots that every joint of the deck has."""
    groups = [*_in_plate(deck), *_at_weld_ends(deck), *_at_feet(deck), *_on_free_edges(deck)]
    return tuple(spot._replace(group=number) for number, group in enumerate(groups) for spot in group)


def _in_plate(deck: Deck) -> Iterator[list[HotSpot]]:
    """On the underside, on both sides of each web; and where the girder's weld ends at a slot."""
    for side in (-1, 1):
        fold = side * deck.ribs.top_width / 2, 0.0
        facing = -side if deck.ribs.closed else side
        group = [HotSpot(Kind.PLATE, side, fold, facing)]
        if deck.ribs.closed:
            group.append(HotSpot(Kind.PLATE, side, fold, side, leads=not deck.has_hollows))
        if has_slots(deck, deck.girders):
            group.append(HotSpot(Kind.PLATE, side, (side * slot_reach(deck)[side > 0], 0.0), -side))
        yield group


def _at_weld_ends(deck: Deck) -> Iterator[list[HotSpot]]:
    y, z = on_wall(deck, weld_end(deck))
    for side in (-1, 1) if deck.cutout else ():
        in_web = (HotSpot(Kind.WEB_TOE, side, (side * y, z), face, leads=False) for face in (-1, 1))
        yield [HotSpot(Kind.WALL_ACROSS, side, (side * y, z)), *in_web]
        yield [HotSpot(Kind.WALL_ALONG, side, (side * y, z))]


def _at_feet(deck: Deck) -> Iterator[list[HotSpot]]:
    """Each end of a wall that lies at the foot."""
    corners = {corner for wall in stiffener_walls(deck, 0.0) for corner in wall[1:3]}
    for corner in sorted(corners):
        if abs(corner[1] - foot_depth(deck)) < NEAR and not deck.cutout:
            yield [HotSpot(Kind.FOOT, 1 if corner[0] > 0 else -1, corner)]


def _on_free_edges(deck: Deck) -> Iterator[list[HotSpot]]:
    """The hot spots from one web thickness beyond the weld's toe. Each half has a group round each of its arcs."""
    if not (deck.girders and deck.cutout):
        return
    edge = FreeEdge.of(deck, deck.cutout)
    upper, beside_wall, lower = edge.marks
    first = min(deck.ribs.thickness / 2 + deck.girders.profile.thickness, 0.9 * upper)
    step = _STEP * edge.radius
    middle = (upper + beside_wall) / 2
    round_upper = [*_steps(first, upper, step), *np.linspace(upper, middle, _ON_A_STRAIGHT)[1:]]
    round_lower = [
        *np.linspace(middle, beside_wall, _ON_A_STRAIGHT)[1:-1],
        *_steps(beside_wall, lower, step),
        *np.linspace(lower, edge.length, _ON_A_STRAIGHT + 1)[1:],
    ]
    by_arc = (round_upper, 0.7 * upper), (round_lower, (beside_wall + lower) / 2)
    for side in (-1, 1):
        for lengths, likeliest in by_arc:
            lead = min(lengths, key=lambda s: abs(s - likeliest))
            yield [
                HotSpot(
                    Kind.FREE_EDGE, side, (side * edge.at(s)[0], edge.at(s)[1]), face, s == lead and not face, float(s)
                )
                for s in dict.fromkeys(lengths)
                for face in (0, -1, 1)
            ]


def _steps(start: float, end: float, step: float) -> list[float]:
    return list(np.linspace(start, end, math.ceil((end - start) / step) + 1).tolist())


class SpotRows:
    """The rows of the hot spots in one model."""

    def __init__(self, joint: JointModel) -> None:
        self._joint = joint
        self._mesh = joint.mesh
        self._deck = joint.mesh.deck
        self._web_thickness = web_thickness(self._deck)

    def of_all(self) -> Sparse:
        """The rows [hot spot, freedom] of all the hot spots."""
        spots = hot_spots(self._deck)
        readers = {
            Kind.PLATE: self._in_plate,
            Kind.WALL_ACROSS: self._in_wall,
            Kind.WALL_ALONG: self._in_wall,
            Kind.WEB_TOE: self._at_web_toe,
            Kind.FOOT: self._at_foot,
        }
        rows = [renumbered(readers[spot.kind](spot), self._joint.size) for spot in spots if spot.kind in readers]
        if on_edge := [spot for spot in spots if spot.kind is Kind.FREE_EDGE]:
            rows.append(self._along_free_edge([(spot.s, spot.side, spot.facing) for spot in on_edge]))
        return stacked(rows)

    def _strip_at(self, point: Corner, direction: Corner) -> tuple[int, float]:
        return self._mesh.strip_at((self._mesh.site.y + point[0], point[1]), direction)

    def _mean(self, reach: float) -> tuple[Array, Array]:
        """Of a mean along the deck whose weight falls from the girder to 0 at this distance.

        First come its weights on the splines' derivatives, and then the splines' fit to its weighting function.
        """
        splines = self._mesh.splines
        girder = self._mesh.spans[0]
        halves = (
            splines.quadrature(splines.degree, *half) for half in ((girder - reach, girder), (girder, girder + reach))
        )
        x, lengths = map(np.concatenate, zip(*halves, strict=True))
        means = (lengths * (1 - abs(x - girder) / reach) / reach) @ self._mesh.derivatives(x)
        return means, np.linalg.solve(splines.products()[0, 0], means[0])

    def _across(self, strip: int, edge: int, face: float, reach: float) -> Sparse:
        """The mean stress across a strip at one of its edges, on the face that lies on this side of +w."""
        mesh = self._mesh
        kind = mesh.section.strips[strip].kind
        forces = np.zeros(mesh.section.freedoms.shape[1])
        forces[4 * edge + np.array([V, W])] = np.array([kind.cos, kind.sin]) / kind.thickness
        forces[4 * edge + TURN] = -face * 6 / (kind.thickness**2 * (1 + kind.surfacing))
        motion = np.kron(self._mean(reach)[1], (2 * edge - 1) * forces)
        return self._on_strip(strip, motion @ element.stiffness(kind, mesh.section.degree, mesh.splines))

    def _on_strip(self, strip: int, values: Array) -> Sparse:
        """A row, from its values on a strip's freedoms spline by spline."""
        mesh = self._mesh
        freedoms = mesh.freedoms(np.arange(mesh.splines.size), mesh.section.freedoms[strip]).ravel()
        counts = freedoms >= 0
        return sparse.csr_array((values[counts], freedoms[counts], [0, counts.sum()]), shape=(1, mesh.size))

    def _in_plate(self, spot: HotSpot) -> Sparse:
        """The web's load spreads at 45 degrees to the plate's mid-plane.

        A rigid girder clamps a shell far more sharply than it does a solid, so there the stress is extrapolated to the
        toe of the stiffener's weld.
        """
        mesh = self._mesh
        strip, xi = self._strip_at((spot.point[0] + spot.facing * _INSIDE, 0.0), (1.0, 0.0))
        thickness = mesh.section.strips[strip].kind.thickness
        if self._deck.girders:
            return self._across(strip, int(xi > 0), 1.0, self._web_thickness / 2 + thickness)
        rows = []
        for distance, weight in EXTRAPOLATED:
            from_fold = self._deck.ribs.thickness / 2 + distance * thickness + _INSIDE
            strip, xi = self._strip_at((spot.point[0] + spot.facing * from_fold, 0.0), (1.0, 0.0))
            rows.append(weight * self._across(strip, int(xi > 0), 1.0, thickness))
        return sparse.csr_array(rows[0] + rows[1])

    def _in_wall(self, spot: HotSpot) -> Sparse:
        """The rows for the stress on the wall's outer face. Along the deck, sx = E ex + nu sy."""
        deck, mesh = self._deck, self._mesh
        side = spot.side
        y, z = on_wall(deck, spot.point[1] + _INSIDE)
        down = np.subtract((y, z), on_wall(deck, 0.0)) * (side, 1.0)
        strip, _ = self._strip_at((side * y, z), tuple(down / np.hypot(*down)))
        reach = self._web_thickness / 2
        across = self._across(strip, 0, -side, reach)
        if spot.kind is Kind.WALL_ACROSS:
            return across
        kind = mesh.section.strips[strip].kind
        _, slopes, curvatures = self._mean(reach)[0]
        u, w = np.zeros((2, mesh.section.freedoms.shape[1]))
        u[U] = 1.0
        w[[V, W]] = -kind.sin, kind.cos
        strain = np.kron(slopes, u) + side * kind.thickness / 2 * np.kron(curvatures, w)
        return sparse.csr_array(
            kind.material.youngs_modulus * self._on_strip(strip, strain) + kind.material.poisson * across
        )

    def _at_foot(self, spot: HotSpot) -> Sparse:
        """The nominal stress: the straight line that fits the stress along the lowest wall best, beside the girder."""
        mesh = self._mesh
        section = mesh.section
        corner = mesh.site.y + spot.point[0], spot.point[1]
        meeting = [
            (wall.part is not Part.WEB, number, end)
            for number, wall in enumerate(section.walls)
            for end in (0, 1)
            if math.dist(wall.at(end), corner) < NEAR
        ]
        _, wall, end = max(meeting)
        xi, weights = gauss(section.degree.membrane + 1)
        across = []
        for index, strip in enumerate(section.strips):
            if strip.wall == wall:
                share = strip.start + (strip.end - strip.start) * (xi + 1) / 2
                fit = (strip.end - strip.start) * weights / 2 * (1 + 3 * (2 * end - 1) * (2 * share - 1))
                across.append(mesh.across_rows(index, xi, np.outer(np.eye(COMPONENTS)[SX], fit)))
        along = self._mean(self._web_thickness)[0][:, None]
        return mesh.rows(along, [sparse.csr_array(sum(across[1:], across[0]))])

    def _at_web_toe(self, spot: HotSpot) -> Sparse:
        toe = self._deck.ribs.thickness / 2
        points = [(toe + distance * self._web_thickness, spot.side, spot.facing) for distance, _ in EXTRAPOLATED]
        return sparse.csr_array(
            sparse.csr_array([[weight for _, weight in EXTRAPOLATED]]) @ self._along_free_edge(points)
        )

    def _along_free_edge(self, points: list[tuple[float, int, int]]) -> Sparse:
        """The stress at each s, on the side of that y, and on the face of that x."""
        joint, web = self._joint, self._joint.web
        assert web is not None and web.outline.collar is not None
        edge = web.outline.collar.edge
        tops = web.shapes[:, 0]
        xi = np.linspace(-1, 1, 41)
        on_tops = lagrange(2, xi) @ tops
        in_plane = np.zeros((len(points), web.nodes.size))
        bending = np.zeros((len(points), len(web.nodes), 3))
        for row, (s, side, face) in enumerate(points):
            y, z = edge.at(s)
            distances = np.hypot(on_tops[..., 0] - self._mesh.site.y - side * y, on_tops[..., 1] - z)
            tiles = np.flatnonzero(distances.min(axis=1) < distances.min() + _INSIDE)  # two, if it is at a node
            for tile in tiles:
                strains = edge_strains(tops[[tile]], web.degree, xi[[distances[tile].argmin()]]).ravel() / len(tiles)
                in_plane[row, web.of_tiles()[tile, : len(strains)]] += strains
                bending[row, web.numbers[tile, : web.degree + 1], 1:] -= (
                    face * web.profile.thickness / 2 * strains.reshape(-1, 2)
                )
        of_membrane = sparse.csr_array(in_plane) @ renumbered(joint.in_plane, joint.size)
        of_bending = sparse.csr_array(bending.reshape(len(points), -1)) @ renumbered(joint.out_of_plane, joint.size)
        return sparse.csr_array(web.profile.material.youngs_modulus * (of_membrane + of_bending))
