"""The peer: a whole deck as flat shells in OpenSeesPy, graded away from the wheels. N and mm; welds are rigid.

Plate, stiffeners and longitudinal girders are ShellDKGQ elements. A cross girder's web is of ShellDKGT triangles, and
its flange of trusses. Only the geometry comes from platecheck. Needs `pip install openseespy==3.7.1.2`.
"""

import math
from collections import defaultdict
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np
import openseespy.opensees as ops
from scipy.spatial import Delaunay, KDTree

from platecli.core.framing import girders_of, overhangs, rigid_lines, supporting_sides, supports_of
from platecli.core.section import pillar_area
from platecli.core.walls import Part, foot_depth, walls
from platecli.solvers.girder.outline import flange_depth, is_at_end

X, Y, Z = range(3)


class Grading(NamedTuple):
    finest: float  # the size of an element under a wheel
    growth: float  # of that size, with the distance
    coarsest: float

    def size(self, distance):
        return np.minimum(self.finest + self.growth * distance, self.coarsest)

    def times(self, share):
        return Grading(*(share * value for value in self))


def graded(marks, size):
    """Node lines through every mark, about size(position) apart."""
    marks = sorted({round(mark, 4) for mark in marks})
    lines = [marks[0]]
    for start, end in pairwise(marks):
        fine = np.linspace(start, end, 101)
        steps_to = np.r_[0, np.cumsum(np.diff(fine) / size((fine[1:] + fine[:-1]) / 2))]
        steps = max(1, math.ceil(steps_to[-1] - 0.2))
        lines += np.interp(np.linspace(0, steps_to[-1], steps + 1)[1:], steps_to, fine).round(4).tolist()
    return lines


def distance_to(extents, position):
    return np.min([np.maximum(0, np.maximum(low - position, position - high)) for low, high in extents], axis=0)


class ShellModel:
    """Built and solved under `wheels`. It has a line of nodes through each of the points `read`."""

    def __init__(self, deck, wheels, grading, read=()):
        self.deck = deck
        self._grading = grading
        self._cross_girders = [girder for girder in girders_of(deck) if not girder.along]
        self._supports = [support for support in supports_of(deck) if not support.is_at_side]
        self._near = [[wheel[:2] for wheel in wheels], [wheel[2:4] for wheel in wheels]]
        self._marks = [[*np.ravel(near), *np.mean(near, axis=1)] for near in self._near]
        for axis in (X, Y):
            places = [point[axis] for point in (*read, *self._supports)]
            self._marks[axis] += places
            self._near[axis] += [(place, place) for place in places]
        self.nodes = {}
        self.elements = 0
        self._sections = {}
        self._shells = defaultdict(list)
        self._trusses = defaultdict(list)
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        ops.uniaxialMaterial("Elastic", 1, deck.material.youngs_modulus)
        self._segments = list(self._cross_section())
        self.xs = graded([*deck.supports, *self._marks[X]], lambda x: grading.size(distance_to(self._near[X], x)))
        for near, far in pairwise(self.xs):
            for first, second, wall in self._segments:
                self._shell([(near, *first), (far, *first), (far, *second), (near, *second)], wall.thickness, wall.part)
        for girder in self._cross_girders:
            self._cross_girder(girder)
        self._restrain()
        self._load(wheels)
        self._solve()

    def _cross_section(self):
        for wall in walls(self.deck):
            cuts = [0.0, wall.width]
            if wall.part is Part.PLATE:
                cuts += [y - wall.start[0] for y in self._marks[Y] if wall.start[0] + 1 < y < wall.end[0] - 1]
            elif wall.of_girder and wall.part is Part.WEB:
                depths = (flange_depth(self.deck, girder, wall.start[0]) for girder in self._cross_girders)
                cuts += [z - wall.start[1] for z in depths if wall.start[1] + 1 < z < wall.end[1] - 1]

            def size(along, wall=wall):
                y, z = wall.at(along / wall.width)
                in_web = wall.part is Part.WEB
                size = self._grading.size(np.hypot(distance_to(self._near[Y], y), 0.35 * z))
                return np.minimum(size, 1.5 * self._grading.finest + 0.2 * z) if in_web else size

            ends = [wall.at(min(along / wall.width, 1.0)) for along in graded(cuts, size)[:-1]] + [wall.end]
            points = [(round(y, 2), round(z, 2)) for y, z in ends]
            yield from ((first, second, wall) for first, second in pairwise(points))

    def _node(self, x, y, z):
        if (x, y, z) not in self.nodes:
            self.nodes[x, y, z] = len(self.nodes) + 1
            ops.node(len(self.nodes), float(x), float(y), -float(z))
        return self.nodes[x, y, z]

    def _element(self, kind, corners, *properties):
        self.elements += 1
        ops.element(kind, self.elements, *(self._node(*corner) for corner in corners), *properties)
        return self.elements

    def _shell(self, corners, thickness, part=None):
        if thickness not in self._sections:
            self._sections[thickness] = len(self._sections) + 1
            young = self.deck.material.youngs_modulus
            ops.section("ElasticMembranePlateSection", len(self._sections), young, 0.3, float(thickness), 0.0)
        tag = self._element("ShellDKGQ" if len(corners) == 4 else "ShellDKGT", corners, self._sections[thickness])
        for number, corner in enumerate(corners if part is Part.PLATE else ()):
            self._shells[corner].append((tag, number, thickness))

    def _is_hollow(self, girder, y, z):
        deck = self.deck
        if not deck.has_hollows or is_at_end(deck, girder) or z >= foot_depth(deck):
            return False
        half = (deck.ribs.top_width + (deck.ribs.bottom_width - deck.ribs.top_width) * z / foot_depth(deck)) / 2
        return deck.is_web_core or min(abs(y - line) for line in deck.stiffener_lines) < half

    def _cross_girder(self, girder):
        deck = self.deck
        size = 1.5 * self._grading.finest

        def depth(y):
            return round(flange_depth(deck, girder, y), 2)

        welded = sorted({end for segment in self._segments for end in segment[:2] if end[1] <= depth(end[0])})
        ys = sorted({y for y, z in welded if z == 0} | {root for root, _ in overhangs(deck, girder)})
        shares = np.array(graded([0.0, max(map(depth, ys))], lambda z: size + 0.1 * z)[1:]) / max(map(depth, ys))
        grid = [(y, round(share * depth(y), 2)) for y in ys for share in shares.tolist()]
        gaps = KDTree(welded).query(grid)[0]
        on_webs = {y for y, _ in deck.longitudinal_girders}
        own = [
            (y, z)
            for (y, z), gap in zip(grid, gaps, strict=True)
            if y not in on_webs and (z == depth(y) or (gap > size / 3 and not self._is_hollow(girder, y, z)))
        ]
        every = [*welded, *own]
        for numbers in Delaunay(every).simplices.tolist():
            corners = np.array([every[number] for number in numbers])
            if abs(np.linalg.det(np.diff(corners, axis=0))) > 20 and not self._is_hollow(girder, *corners.mean(axis=0)):
                self._shell([(girder.at, *every[number]) for number in numbers], girder.kind.profile.thickness)
        area = girder.kind.profile.flange_width * girder.kind.profile.flange_thickness
        lowest = dict(sorted(every))
        for pair in pairwise((girder.at, y, lowest[y]) for y in ys):
            tag = self._element("Truss", pair, area, 1)
            for x, y, _ in pair:
                self._trusses[x, y].append((tag, area))

    def _restrain(self):
        """A line that supports holds the section in y and z, and a side its own line and the girders' ends in z."""
        deck = self.deck
        lines, sides = rigid_lines(deck), supporting_sides(deck)
        side_depth = round(foot_depth(deck), 2) if deck.is_web_core else 0.0
        girder_lines = {girder.at for girder in self._cross_girders}
        points = {support[:2] for support in self._supports}
        held = defaultdict(set)
        self._under = defaultdict(list)
        for (x, y, z), node in self.nodes.items():
            if x in lines:
                held[node] |= {Y, Z}
            if y in sides and (z == side_depth or (x in girder_lines and z > side_depth)):
                held[node].add(Z)
            if (x, y) in points:
                self._under[x, y].append(node)
        tags = count(10**7)
        for x, y, _, pillar, _ in self._supports:
            if pillar and pillar.section:
                ground = next(tags)
                head, *others = self._under[x, y]
                ops.node(ground, *ops.nodeCoord(head))
                stiffness = pillar.section.material.youngs_modulus * pillar_area(pillar.section) / pillar.height
                ops.uniaxialMaterial("Elastic", ground, stiffness)
                ops.element("zeroLength", ground, ground, head, "-mat", ground, "-dir", 3)
                for node in others:
                    ops.equalDOF(head, node, 3)
                held[ground] = set(range(6))
                self._under[x, y] = [ground]
            for node in self._under[x, y]:
                held[node].add(Z)
        held[self.nodes[0, 0, 0]] |= {X, Y}
        if len(lines) < 2:
            held[self.nodes[0, deck.width, 0]].add(X)
        for node, freedoms in held.items():
            ops.fix(node, *(int(freedom in freedoms) for freedom in range(6)))

    def _load(self, wheels):
        forces = defaultdict(float)
        for wheel in wheels:
            lengths = np.diff(np.clip(self.xs, wheel.x0, wheel.x1))
            tributary = (np.r_[0, lengths] + np.r_[lengths, 0]) / 2
            for first, second, wall in self._segments:
                width = np.ptp(np.clip([first[0], second[0]], wheel.y0, wheel.y1)) if wall.part is Part.PLATE else 0.0
                for number in np.flatnonzero(width * tributary):
                    for end in (first, second):
                        forces[self.nodes[self.xs[number], *end]] += wheel.pressure * width / 2 * tributary[number]
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)
        for node, force in forces.items():
            ops.load(node, 0.0, 0.0, -float(force), 0.0, 0.0, 0.0)

    def _solve(self):
        ops.constraints("Transformation" if any(pillar.section for pillar in self.deck.pillars) else "Plain")
        ops.numberer("RCM")
        ops.system("Mumps")
        ops.algorithm("Linear")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        if ops.analyze(1):
            raise RuntimeError("OpenSees did not solve the model")
        ops.reactions()

    def _nearest(self, x, y, z):
        return min(self.nodes, key=lambda point: math.dist(point, (x, y, z)))

    def deflection(self, x, y):
        return -ops.nodeDisp(self.nodes[self._nearest(x, y, 0.0)], 3)

    def stress_along(self, x, y, z):
        """In a flange, from its strain."""
        x, y, z = self._nearest(x, y, z)
        xs = self.xs[self.xs.index(x) - 1 : self.xs.index(x) + 2]
        moves = [ops.nodeDisp(self.nodes[other, y, z], 1) for other in xs]
        return self.deck.material.youngs_modulus * np.gradient(moves, xs)[1]

    def stress_in_cross_girder(self, x, y):
        """In its flange."""
        return np.mean([ops.basicForce(tag)[0] / area for tag, area in self._trusses[x, y]])

    def stresses_across(self, x, y):
        """On the plate's upper and lower surface, extrapolated from the Gauss points of the elements round a node."""
        xi, eta = np.array([-1, 1, 1, -1]), np.array([-1, -1, 1, 1])
        stresses = []
        for tag, corner, thickness in self._shells[self._nearest(x, y, 0.0)]:
            shape = (1 + 3**0.5 * xi[corner] * xi) * (1 + 3**0.5 * eta[corner] * eta) / 4
            resultants = shape @ np.reshape(ops.eleResponse(tag, "stresses"), (4, 8))
            membrane, bending = resultants[1] / thickness, 6 * resultants[4] / thickness**2
            stresses.append((membrane + bending, membrane - bending))
        return np.mean(stresses, axis=0)

    def reaction(self, x, y):
        """In kN."""
        return sum(ops.nodeReaction(node, 3) for node in self._under[x, y]) / 1000
