"""A slice of a web-core deck, 1 mm long, as a plane frame with weld springs. Members have E / (1 - nu^2)."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from platecli.solvers.numerics.arrays import Array, gauss
from platecli.solvers.sandwich.stiffness import Layer, Section

# The freedoms at each web; a web's own rotations are used only where its weld is a spring.
TOP_V, TOP_W, TOP_TURN, FOOT_V, FOOT_W, FOOT_TURN, WEB_TOP, WEB_FOOT = range(8)
Stretch = tuple[float, float, float]  # from, to and pressure on the top face
Supports = Mapping[tuple[int, int], float]  # (web, freedom): stiffness, infinite if rigid


class Member(NamedTuple):
    """A face between two webs, or a web. Its own freedoms are (along, normal, rotation) at each end."""

    layer: Layer
    length: float
    freedoms: list[int]
    signs: tuple[int, ...] = (1,) * 6

    def stiffness(self) -> Array:
        """The Euler-Bernoulli stiffness in the member's own axes, in N and mm. Shape (6, 6)."""
        a = self.length
        stretching = np.array([[1, -1], [-1, 1]])
        bending = np.array(
            [
                [12, 6 * a, -12, 6 * a],
                [6 * a, 4 * a * a, -6 * a, 2 * a * a],
                [-12, -6 * a, 12, -6 * a],
                [6 * a, 2 * a * a, -6 * a, 4 * a * a],
            ]
        )
        matrix = np.zeros((6, 6))
        matrix[::3, ::3] = self.layer.axial / (1 - self.layer.poisson**2) / a * stretching
        matrix[np.ix_([1, 2, 4, 5], [1, 2, 4, 5])] = self.layer.rigidity / a**3 * bending
        return matrix

    def shapes(self, s: Array) -> Array:
        """Hermite's cubics: the normal displacement at distances s for a unit of each freedom. Shape (6, points)."""
        a = self.length
        t = s / a
        rise = t * t * (3 - 2 * t)
        return np.array([0 * t, 1 - rise, a * t * (1 - t) ** 2, 0 * t, rise, a * t * t * (t - 1)])


class State(NamedTuple):
    """Deflection (mm), moment (N mm / mm) and axial force (N / mm) of a member; sagging and tension are positive."""

    deflection: Array
    moment: Array
    force: float


@dataclass(frozen=True)
class Frame:
    """A solved frame, from which each member's state follows exactly."""

    section: Section
    web_length: float
    bays: int
    loads: tuple[Stretch, ...]
    displacements: Array

    def top(self, bay: int, s: Array) -> State:
        """The top face of a bay, at distances s in mm from its first web."""
        return self._state(_face(self.section, bay, top=True), s, _on_bay(self.section, self.loads, bay))

    def bottom(self, bay: int, s: Array) -> State:
        """The bottom face of a bay, at distances s in mm from its first web."""
        return self._state(_face(self.section, bay, top=False), s, [])

    def web(self, index: int, s: Array) -> State:
        """A web, at distances s in mm from its top."""
        return self._state(_web(self.section, index, self.web_length), s, [])

    def _state(self, member: Member, s: Array, loads: Sequence[Stretch]) -> State:
        displacements = self.displacements[member.freedoms] * member.signs
        fixed_end = _fixed_end(member, loads)
        end_forces = member.stiffness() @ displacements - fixed_end
        sag = fixed_end[2] * s**2 / 2 - fixed_end[1] * s**3 / 6 + _beyond(loads, s, 4)  # D w with both ends clamped
        moment = end_forces[2] - end_forces[1] * s - _beyond(loads, s, 2)
        return State(displacements @ member.shapes(s) + sag / member.layer.rigidity, moment, float(end_forces[3]))


def _beyond(loads: Sequence[Stretch], s: Array, order: int) -> Array:
    """The load, integrated `order` times from the member's start."""
    terms = [q * (np.maximum(s - a, 0) ** order - np.maximum(s - b, 0) ** order) for a, b, q in loads]
    return np.asarray(sum(terms, 0 * s) / math.factorial(order))


def _face(section: Section, bay: int, *, top: bool) -> Member:
    first = 8 * bay + (TOP_V if top else FOOT_V)
    return Member(section.top if top else section.bottom, section.spacing, [first + i for i in (0, 1, 2, 8, 9, 10)])


def _web(section: Section, index: int, length: float) -> Member:
    upper = WEB_TOP if math.isfinite(section.top_weld) else TOP_TURN
    lower = WEB_FOOT if math.isfinite(section.bottom_weld) else FOOT_TURN
    freedoms = [8 * index + freedom for freedom in (TOP_W, TOP_V, upper, FOOT_W, FOOT_V, lower)]
    return Member(section.web, length, freedoms, (1, -1, 1, 1, -1, 1))


def _on_bay(section: Section, loads: Sequence[Stretch], bay: int) -> list[Stretch]:
    start = bay * section.spacing
    parts = ((max(a - start, 0.0), min(b - start, section.spacing), q) for a, b, q in loads)
    return [part for part in parts if part[1] > part[0]]


def _fixed_end(member: Member, loads: Sequence[Stretch]) -> Array:
    """The nodal loads that do the same work as pressures on the member. Shape (6,)."""
    points, weights = gauss(3)
    forces = [q * (b - a) / 2 * member.shapes(a + (b - a) * (points + 1) / 2) @ weights for a, b, q in loads]
    return np.asarray(sum(forces, np.zeros(6)))


def _blocks(section: Section, bays: int, web_length: float, supports: Supports) -> Iterator[tuple[list[int], Array]]:
    """The freedoms and the stiffness of every member, weld spring and elastic support."""
    for member, count in (
        (_face(section, 0, top=True), bays),
        (_face(section, 0, top=False), bays),
        (_web(section, 0, web_length), bays + 1),
    ):
        matrix = member.stiffness() * np.outer(member.signs, member.signs)
        for index in range(count):
            yield [8 * index + freedom for freedom in member.freedoms], matrix
    for face, web, weld in ((TOP_TURN, WEB_TOP, section.top_weld), (FOOT_TURN, WEB_FOOT, section.bottom_weld)):
        if math.isfinite(weld):
            for index in range(bays + 1):
                yield [8 * index + face, 8 * index + web], weld * np.array([[1.0, -1.0], [-1.0, 1.0]])
    for (index, freedom), spring in supports.items():
        if math.isfinite(spring):
            yield [8 * index + freedom], np.array([[spring]])


def solve(section: Section, bays: int, loads: Sequence[Stretch], supports: Supports, web_length: float) -> Frame:
    """The frame under pressures in MPa on its top face, by the displacement method.

    The first web stands at y = 0. If nothing holds the frame sideways, its first foot is held.
    """
    blocks = list(_blocks(section, bays, web_length, supports))
    size = 8 * (bays + 1)
    rows = [row for freedoms, _ in blocks for row in freedoms for _ in freedoms]
    columns = [column for freedoms, _ in blocks for _ in freedoms for column in freedoms]
    matrix = sparse.csc_array((np.concatenate([block.ravel() for _, block in blocks]), (rows, columns)), (size, size))
    held = {8 * index + freedom for (index, freedom), spring in supports.items() if math.isinf(spring)}
    if not any(freedom in (TOP_V, FOOT_V) for _, freedom in supports):
        held.add(FOOT_V)
    forces = np.zeros(size)
    for bay in range(bays):
        member = _face(section, bay, top=True)
        forces[member.freedoms] += _fixed_end(member, _on_bay(section, loads, bay))
    free = np.array(sorted(set(rows) - held))
    displacements = np.zeros(size)
    displacements[free] = spsolve(matrix[free][:, free], forces[free])
    return Frame(section, web_length, bays, tuple(loads), displacements)
