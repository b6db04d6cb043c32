"""The mesh of 20-node bricks, and consistent nodal forces on it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck
from platecli.core.framing import pillars_of
from platecli.core.loads import GlobalStress, Patch, mirrored
from platecli.core.model import Point
from platecli.core.names import Edge
from platecli.core.walls import Part, is_mirrored
from platecli.solvers.numerics.arrays import apart
from platecli.solvers.numerics.splines import Fine, graded
from platecli.study.export.section import Density, Quad, Weld, quads, thickness_ratio, welds

RING = ((0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1))
# The nodes of a C3D20 element, as half steps in x, y and z
STEPS = [
    (i, j, k)
    for ring, k in ((RING[:4], 0), (RING[:4], 2), (RING[4:], 0), (RING[4:], 2), (RING[:4], 1))
    for i, j in ring
]
Forces = dict[tuple[int, int], float]  # (node, direction from 1): N


class Node(NamedTuple):
    x: float
    y: float
    z: float
    loose: bool = False  # the web's side of a weld that is not rigid


class Brick(NamedTuple):
    nodes: tuple[int, ...]
    part: Part
    x: tuple[float, float]
    quad: Quad


class Plan(NamedTuple):
    """What is meshed: the deck up to `ends`, which is a plane of symmetry where it is short of the deck's own."""

    deck: Deck
    ends: tuple[float, float]
    stations: list[float]
    quads: list[Quad]


def plan(
    deck: Deck,
    loadings: Sequence[Sequence[Patch]],
    tyres: Sequence[Patch],
    stress: GlobalStress,
    points: Sequence[Point],
    *,
    plastic: bool,
    refine: float,
) -> Plan:
    """A mesh that is fine under all the `tyres`, and cut only at a plane about which all `loadings` are symmetric."""
    t = deck.thickness
    folds = deck.folds
    short = min(float(max(np.diff(folds))), *deck.spans)
    sizes = [(patch, max(min(short / 8, min(patch.length, patch.width) / 2), t / 2) / refine) for patch in tyres]
    along = [Fine(patch.x0, patch.x1, size) for patch, size in sizes]
    along.append(Fine(0, deck.length, max(deck.spans) / 4 / refine))
    across = [Fine(patch.y0, patch.y1, size) for patch, size in sizes] + [Fine(0, deck.width, short / 2 / refine)]
    if tyres:
        near = min(patch.y0 for patch in tyres) - short, max(patch.y1 for patch in tyres) + short
    else:
        near = 0.0, deck.width
        along += [Fine(x, x, short / 6 / refine) for x in deck.supports]
        across.append(Fine(0, deck.width, short / 8 / refine))
    hinge = (t / 2 if plastic else short / 16) / refine
    for x, edge in zip((0, deck.length), deck.edges[:2], strict=True):
        if edge is Edge.CLAMPED:
            along.append(Fine(x, x, 2 * hinge))
    along += [Fine(x, x, (short / 4 if deck.stiffener else 2 * hinge)) for x in deck.supports[1:-1]]
    for y, edge in zip((0, deck.width), deck.edges[2:], strict=True):
        if near[0] <= y <= near[1]:
            across.append(Fine(y, y, hinge if edge is Edge.CLAMPED else short / 12 / refine))
    for y in deck.web_lines:
        if any(patch.y0 - short <= y <= patch.y1 + short for patch in tyres or loadings[0]):
            across.append(Fine(y - deck.ribs.thickness / 2, y + deck.ribs.thickness / 2, 2 * hinge))
    growth = 0.6 / refine**0.5
    length, width = _modelled(deck, loadings, stress)
    wanted = (y for point in points for y in images(point.y, deck.width, width))
    marks = apart([0.0, deck.width / 2, deck.width], wanted, t / 4)
    density = Density(round(3 * refine**0.5) if plastic else 1, growth, across, near, marks)
    section = quads(deck, density)
    if any(quad.corners[0][0] < width - 1e-4 < quad.corners[1][0] - 2e-4 for quad in section):
        width = deck.width  # the centre line runs through a web of one element
    kept = [quad for quad in section if width == deck.width or quad.corners[0][0] < width - 1e-4]
    wanted = (x for point in points for x in images(point.x, deck.length, length))
    held = {*(x for x in deck.supports if x < length - 1e-6), *(pillar.x for pillar in pillars_of(deck))}
    stations = graded(apart(sorted({length, *held}), wanted, t / 4), along, growth).tolist()
    return Plan(deck, (length, width), stations, kept)


def _modelled(deck: Deck, loadings: Sequence[Sequence[Patch]], stress: GlobalStress) -> tuple[float, float]:
    if deck.has_girders or stress.can_buckle:
        return deck.length, deck.width
    along = deck.spans == deck.spans[::-1] and deck.edges.x0 is deck.edges.x1
    along = along and all(mirrored(patches, deck.length, along=True) for patches in loadings)
    across = is_mirrored(deck) and not welds(deck)
    across = across and all(mirrored(patches, deck.width, along=False) for patches in loadings)
    return deck.length / 2 if along else deck.length, deck.width / 2 if across else deck.width


def images(at: float, whole: float, modelled: float) -> list[float]:
    """A coordinate, and its mirror image where only a half of the `whole` length or width is modelled."""
    return [at, whole - at] if modelled < whole else [at]


def on_weld(y: float, z: float, joints: Sequence[Weld]) -> Weld | None:
    return next(
        (joint for joint in joints if abs(z - joint.z) < 1e-4 and abs(y - joint.y) < joint.half_width + 1e-4), None
    )


def rounded(value: float) -> float:
    return round(value + 1e-7, 4)  # off the ties that halves and quarters make


class Mesh:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.welds = welds(plan.deck)
        self.numbers: dict[Node, int] = {}
        self.bricks: list[Brick] = []
        outlines = [self._outline(quad) for quad in plan.quads]
        for (start, end), (quad, outline) in product(pairwise(plan.stations), zip(plan.quads, outlines, strict=True)):
            xs = [rounded(x) for x in (start, (start + end) / 2, end)]
            nodes = (self.numbers.setdefault(Node(xs[i], *outline[j, k]), len(self.numbers) + 1) for i, j, k in STEPS)
            self.bricks.append(Brick(tuple(nodes), quad.part, (start, end), quad))

    def _outline(self, quad: Quad) -> dict[tuple[int, int], tuple[float, float, bool]]:
        corners = np.round(quad.corners, 6)
        points = [*corners.tolist(), *((corners + np.roll(corners, -1, axis=0)) / 2).tolist()]
        return {
            step: (rounded(y), rounded(z), quad.part is Part.WEB and on_weld(y, z, self.welds) is not None)
            for step, (y, z) in zip(RING, points, strict=True)
        }

    def top_weights(self, patch: Patch) -> Iterator[tuple[int, float]]:
        """Nodal forces of a patch, by exact integration of the shape functions over what it covers."""
        top = -self.plan.deck.thickness / 2
        for brick in (candidate for candidate in self.bricks if candidate.quad.corners[0][1] == top):
            x0, x1 = brick.x
            y0 = brick.quad.corners[0][0]
            y1 = brick.quad.corners[1][0]
            if part := patch.clipped((x0, x1), (y0, y1)):
                for a, b in product((-(12**-0.5), 12**-0.5), repeat=2):
                    xi = 2 * (part.x + a * part.length - x0) / (x1 - x0) - 1
                    eta = 2 * (part.y + b * part.width - y0) / (y1 - y0) - 1
                    for step in RING:
                        yield brick.nodes[STEPS.index((*step, 0))], part.force / 4 * shape_function(step, xi, eta)

    def forces(self, patches: Sequence[Patch]) -> Forces:
        total: Forces = defaultdict(float)
        for node, force in (share for patch in patches for share in self.top_weights(patch)):
            total[node, 3] += force
        return total

    def tractions(self, stress: GlobalStress) -> Forces:
        """The global stress on the cut faces: x on every wall, y and shear on the faces."""
        total: Forces = defaultdict(float)
        plate = [quad for quad in self.plan.quads if quad.part is Part.PLATE]
        sides = min(quad.corners[0][0] for quad in plate), max(quad.corners[1][0] for quad in plate)
        for brick in self.bricks if any(stress) else ():
            (y0, z0), (y1, _), (_, z1), _ = brick.quad.corners
            face = brick.part in (Part.PLATE, Part.BOTTOM)
            ends = zip(brick.x, (0.0, self.plan.ends[0]), (0, 2), strict=True)
            thicker = thickness_ratio(self.plan.deck, (y0 + y1) / 2) if brick.part is Part.PLATE else 1.0
            shear = stress.shear if face else 0.0
            cuts = [(0, step, y1 - y0, (stress.x, shear)) for x, end, step in ends if abs(x - end) < 1e-6]
            edges = zip((y0, y1), sides, (0, 2), strict=True)
            length = brick.x[1] - brick.x[0]
            cuts += [(1, step, length, (shear, stress.y)) for y, side, step in edges if face and abs(y - side) < 1e-6]
            for (axis, step, size, traction), (node, steps) in product(cuts, zip(brick.nodes, STEPS, strict=True)):
                for direction, value in enumerate(traction, 1) if steps[axis] == step else ():
                    share = 1 / 3 if 1 in steps else -1 / 12
                    total[node, direction] += (step - 1) * value * size * (z1 - z0) * thicker * share
        return total


def shape_function(step: tuple[int, int], xi: float, eta: float) -> float:
    """The serendipity function of one node of a face."""
    a = step[0] - 1
    b = step[1] - 1
    if a and b:
        return (1 + a * xi) * (1 + b * eta) * (a * xi + b * eta - 1) / 4
    return (1 - xi**2) * (1 + b * eta) / 2 if b else (1 + a * xi) * (1 - eta**2) / 2
