"""Where the knots go, which half of a symmetric problem is kept, and which unknowns the supports hold."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from platecli.core.deck import Deck, Interval
from platecli.core.loads import GlobalStress, Patch, mirrored
from platecli.core.names import Edge, InPlane
from platecli.core.walls import Part, Wall, foot_depth, is_clear_of_girders, is_mirrored, walls
from platecli.solvers.numerics.axis import Axis
from platecli.solvers.numerics.splines import Fine, graded
from platecli.solvers.shell.section import Freedom, Piece, Section

_GROWTH = 0.45
_NEAR = 1e-6
_TRACK_ELEMENTS = 9  # in the short side, along a track: a trough varies little that way


class Problem(NamedTuple):
    """A deck under loads that grow together. The mesh is fine on the rectangle `x`, `y`, which is whole fields."""

    deck: Deck
    patches: tuple[Patch, ...]
    x: Interval
    y: Interval
    stress: GlobalStress = GlobalStress()
    any_shape: bool = True  # otherwise compression is taken to keep a symmetric shape symmetric
    loose_sides: tuple[bool, bool] = (False, False)  # of a held plate: those that can pull in all the same
    swept: tuple[Patch, ...] = ()  # all that each rolling tyre covers on its track
    rolls_along: bool = True  # or else across
    is_tilted: bool = False  # the stiffeners lean one way, so the whole width is modelled
    tension_block: float = 0.0  # beside each weld, in plate thicknesses; 0 for a deck without welding stresses

    @property
    def halved(self) -> tuple[bool, bool]:
        """Along and across. Under compression or shear the weakest shape need not be symmetric."""
        deck = self.deck
        if self.stress.shear or (self.any_shape and self.stress.can_buckle):
            return False, False
        along = deck.spans == deck.spans[::-1] and deck.edges.x0 is deck.edges.x1
        across = is_mirrored(deck) and self.loose_sides[0] == self.loose_sides[1] and not self.is_tilted
        if self.swept:
            along, across = along and not self.rolls_along, across and self.rolls_along
        loads = self.patches + self.swept
        return along and mirrored(loads, deck.length, along=True), across and mirrored(loads, deck.width, along=False)

    @property
    def short_side(self) -> float:
        """Of the widest field on which the mesh is fine."""
        folds = [y for y in sorted({*self.y, *self.deck.web_lines}) if self.y[0] <= y <= self.y[1]]
        spans = [x for x in self.deck.supports if self.x[0] - _NEAR <= x <= self.x[1] + _NEAR]
        return float(min(max(np.diff(folds)), max(np.diff(spans))))


class ShellMesh(NamedTuple):
    """Cubic splines along the deck times those across each wall, on the whole deck or a symmetric half or quarter."""

    deck: Deck
    section: Section
    axis: Axis
    free: NDArray[np.bool_]  # [section unknown, function along x]
    halved: tuple[bool, bool]
    scale: float  # on the usual size of the elements
    short_side: float  # of the fields that it resolves


def mesh_of(problem: Problem, scale: float) -> ShellMesh:
    """Graded towards the problem's prints, its webs, and the edges at which a hinge or a ring of compression forms."""
    section = _section(problem, scale)
    axis, supports = axis_along(problem, _fine_along(problem, scale), scale)
    free = free_unknowns(problem, section, axis, supports)
    return ShellMesh(problem.deck, section, axis, free, problem.halved, scale, problem.short_side)


def _under_prints(problem: Problem, along: bool) -> list[Fine]:
    """Fine under each print, but in the middle of a long one only as fine as its length asks. Even along a track."""
    short = problem.short_side
    stretches = []
    for index, patch in enumerate(problem.swept + problem.patches):
        part = patch.clipped(problem.x, problem.y)
        size = max(min(short / 12, min(patch.length, patch.width) / 3), min(problem.deck.thickness, short / 12))
        size = size if part else max(3 * size, short / 4)
        start, end = (part or patch)[:2] if along else (part or patch)[2:4]
        if index < len(problem.swept) and along == problem.rolls_along:
            stretches.append(Fine(start, end, short / (_TRACK_ELEMENTS if part and along else 12 if part else 4)))
            continue
        stretches.append(Fine(start, end, max(size, (end - start) / 12 if along else 0.0)))
        stretches += [Fine(edge, edge, size) for edge in (start, end)] * bool(part)
    return stretches


def _scaled(fine: Iterable[Fine], scale: float, mirror: float | None) -> list[Fine]:
    scaled = [stretch._replace(size=stretch.size * scale) for stretch in fine]
    return scaled + [Fine(mirror - end, mirror - start, size) for start, end, size in scaled if mirror is not None]


def _edge_size(problem: Problem, edge: Edge, distance: float, loose: bool = False) -> float:
    """A hinge forms at a clamped edge, and a ring of compression runs along one that is free in its plane."""
    deck = problem.deck
    short = problem.short_side
    remoteness = max(0.0, distance - short / 2) / 6
    if edge is Edge.CLAMPED:
        return min(0.8 * deck.thickness, short / 24) + remoteness / 2
    in_ring = edge is Edge.FREE or ((loose or deck.in_plane is InPlane.FREE) and edge is Edge.PINNED)
    return (short / 24 if in_ring else short / 5) + remoteness


def _gap(point: float, extents: Iterable[Interval]) -> float:
    return min((max(start - point, point - end, 0.0) for start, end in extents), default=0.0)


def _focus(problem: Problem) -> list[Patch]:
    return [part for patch in problem.swept + problem.patches if (part := patch.clipped(problem.x, problem.y))]


def _fine_along(problem: Problem, scale: float) -> list[Fine]:
    """A coarse mesh leaves out the hinge that a deck forms over a girder far from the loads."""
    deck = problem.deck
    extents = [patch[:2] for patch in _focus(problem)]
    fine = _under_prints(problem, along=True)
    for x, edge in _ends(deck):
        distance = _gap(x, extents)
        is_remote = x in deck.supports[1:-1] and deck.stiffener and scale > 1 and distance > problem.short_side / 4
        size = problem.short_side / 4 + distance / 6 if is_remote else _edge_size(problem, edge, distance)
        fine.append(Fine(x, x, size))
    return fine


def axis_along(
    problem: Problem, fine: Iterable[Fine], scale: float, growth: float = _GROWTH
) -> tuple[Axis, list[Edge]]:
    """The splines along x, and the support at each of their nodes."""
    deck = problem.deck
    halved = problem.halved[0]
    end = deck.length / 2 if halved else deck.length
    girders = [x for x in deck.supports[1:-1] if x < end - _NEAR]
    on_girder = halved and len(deck.spans) % 2 == 0
    last = Edge.CLAMPED if on_girder and deck.stiffener else Edge.SYMMETRIC if halved else deck.edges.x1
    knots = graded([0.0, *girders, end], _scaled(fine, scale, deck.length if halved else None), growth * scale)
    return Axis(knots, girders), [deck.edges.x0, *[Edge.PINNED] * len(girders), last]


def _ends(deck: Deck) -> list[tuple[float, Edge]]:
    girders = [(x, Edge.CLAMPED) for x in deck.supports[1:-1]]
    return [(0.0, deck.edges.x0), *girders, (deck.length, deck.edges.x1)]


def _fine_across(problem: Problem) -> list[Fine]:
    deck = problem.deck
    extents = [patch[2:4] for patch in _focus(problem)]
    fine = _under_prints(problem, along=False)
    for y, edge, loose in zip((0.0, deck.width), deck.edges[2:], problem.loose_sides, strict=True):
        measured = deck.is_stiffened and _gap(y, [problem.y]) < _NEAR
        fine.append(Fine(y, y, _edge_size(problem, edge, _gap(y, extents), loose or measured)))
    hinge = min(1.5 * deck.thickness, problem.short_side / 12)
    return fine + [Fine(y, y, hinge) for y in deck.web_lines if _gap(y, [problem.y]) < _NEAR]


def _kept(wall: Wall, end: float) -> Wall | None:
    """The part of a wall at y up to `end`."""
    low, high = sorted((wall.start[0], wall.end[0]))
    if high <= end + _NEAR:
        return wall
    return wall._replace(end=(end, wall.end[1])) if low < end - _NEAR else None


def _knots(problem: Problem, wall: Wall, fine: Sequence[Fine], scale: float) -> NDArray[np.float64]:
    if wall.part is Part.PLATE:
        return graded([wall.start[0], wall.end[0]], fine, _GROWTH * scale) - wall.start[0]
    mirror = [(problem.deck.width - problem.y[1], problem.deck.width - problem.y[0])] * problem.halved[1]
    distance = _gap(wall.start[0], [problem.y, *mirror])
    if wall.part is Part.WEB and distance < _NEAR:
        return graded([0.0, wall.width], [Fine(0, 0, scale * min(wall.width / 5, 5 * wall.thickness))], 0.6 * scale)
    near = wall.part is not Part.FLANGE and distance < 1.1 * problem.deck.ribs.spacing
    return np.linspace(0, wall.width, 1 + max(1, round((1 + near) / scale)))


def _section(problem: Problem, scale: float) -> Section:
    deck = problem.deck
    halved = problem.halved[1]
    end = deck.width / 2 if halved else deck.width
    fine = _scaled(_fine_across(problem), scale, deck.width if halved else None)
    kept = [part for wall in walls(deck) if (part := _kept(wall, end) if halved else wall)]
    return Section(
        [
            Piece(wall, _knots(problem, wall, fine, scale), 0.5 if halved and _lies_in(wall, end) else 1.0)
            for wall in kept
        ]
    )


def _lies_in(wall: Wall, y: float) -> bool:
    return abs(wall.start[0] - y) < _NEAR and abs(wall.end[0] - y) < _NEAR


def _held_at_side(deck: Deck, section: Section, y: float, edge: Edge, loose: bool) -> list[int]:
    if edge is Edge.SYMMETRIC:
        folds = [unknowns for (at, _), unknowns in section.folds.items() if abs(at - y) < 1e-4]
        webs = [index for index, piece in enumerate(section.pieces) if _lies_in(piece.wall, y)]
        held = [fold[kind] for fold in folds for kind in (Freedom.SIDEWAYS, Freedom.TURN)]
        return held + [unknown for index in webs for unknown in section.bending_unknowns(index).tolist()]
    kinds = [Freedom.NORMAL] * edge.supports + [Freedom.TURN] * (edge is Edge.CLAMPED)
    if not deck.is_web_core:
        kinds += [Freedom.AXIAL, Freedom.SIDEWAYS] * (edge.supports and _held_in_plane(deck) and not loose)
        return [section.fold((y, 0.0))[kind] for kind in kinds]
    depths = [foot_depth(deck), *[0.0] * (edge is Edge.CLAMPED)]
    return [section.fold((y, z))[kind] for z in depths for kind in kinds + [Freedom.SIDEWAYS] * (edge is Edge.CLAMPED)]


def _held_in_plane(deck: Deck) -> bool:
    return deck.stiffener is None and deck.in_plane is not InPlane.FREE


def _held_at_node(deck: Deck, edge: Edge, is_end: bool) -> tuple[list[Freedom], list[Freedom]]:
    """The kinds whose value, and whose slope along x, is zero."""
    bending = [Freedom.NORMAL, Freedom.TURN]
    if not edge.supports:
        return ([Freedom.AXIAL], [Freedom.SIDEWAYS, *bending]) if edge is Edge.SYMMETRIC else ([], [])
    clamped = edge is Edge.CLAMPED
    held = is_end and _held_in_plane(deck)
    built_up = deck.stiffener is not None
    in_plane = [Freedom.SIDEWAYS] * (held or built_up) + [Freedom.AXIAL] * (held or (built_up and clamped))
    return bending + in_plane, bending * clamped


def free_unknowns(problem: Problem, section: Section, axis: Axis, supports: Sequence[Edge]) -> NDArray[np.bool_]:
    """Those that no support holds: [section unknown, function along x]."""
    deck = problem.deck
    free = np.ones((section.size, axis.size), bool)
    last = (deck.width / 2, Edge.SYMMETRIC) if problem.halved[1] else (deck.width, deck.edges.y1)
    for (y, edge), loose in zip(((0.0, deck.edges.y0), last), problem.loose_sides, strict=True):
        free[_held_at_side(deck, section, y, edge, loose)] = False
    nodes = [
        (node, edge, node in (axis.nodes[0], axis.nodes[-1])) for node, edge in zip(axis.nodes, supports, strict=True)
    ]
    if problem.halved[0] and len(deck.spans) % 2 == 0:
        nodes.append((axis.nodes[-1], Edge.PINNED, False))
    welded = section.unknowns_of(
        index for index, piece in enumerate(section.pieces) if not is_clear_of_girders(deck, piece.wall)
    )
    on_girder = problem.halved[0] and len(deck.spans) % 2 == 0
    for node, edge, is_end in nodes:
        at_girder = not is_end or (on_girder and node == axis.nodes[-1])
        value, slope = (np.isin(section.kinds, kinds) for kinds in _held_at_node(deck, edge, is_end))
        free[value & (welded | (section.kinds == Freedom.AXIAL) | (not at_girder)), node[0]] = False
        free[slope, node[1]] = False
    _stop_drifting(free, section, axis)
    return free


def _stop_drifting(free: NDArray[np.bool_], section: Section, axis: Axis) -> None:
    """Hold the rigid motions in the deck's plane that no support does; no load works on them."""
    corner = section.fold((0.0, 0.0))
    start = axis.nodes[0][0]
    end = axis.nodes[-1][0]
    values = [value for value, _ in axis.nodes]
    along, across = (free[section.kinds == kind][:, values] for kind in (Freedom.AXIAL, Freedom.SIDEWAYS))
    if along.all():
        free[corner[Freedom.AXIAL], start] = False
    if across.all():
        free[corner[Freedom.SIDEWAYS], start] = False
    if along.all() and across.all():
        free[corner[Freedom.SIDEWAYS], end] = False
