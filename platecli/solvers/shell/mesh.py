"""The mesh of a shell model: where its knots go, on the whole deck or on a symmetric half or quarter. In mm."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from platecli.core.deck import Deck, Interval
from platecli.core.loads import Patch, clip_all
from platecli.core.names import Edge, InPlane
from platecli.core.walls import Part, Wall, walls
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.numerics.axis import Axis
from platecli.solvers.numerics.splines import Fine, graded
from platecli.solvers.shell.problem import NEAR, Problem
from platecli.solvers.shell.section import Piece, Section
from platecli.solvers.shell.supports import free_unknowns, lies_in

ROUGH, COARSE, FINE, FINEST = 2.6, 1.6, 1.0, 0.62  # scales on the size of the elements
_GROWTH = 0.45
_TRACK_ELEMENTS = 9  # in the short side, along a track: a trough varies little that way


class ShellMesh(NamedTuple):
    """Cubic splines along the deck times those across each wall."""

    deck: Deck
    section: Section
    axis: Axis
    free: NDArray[np.bool_]  # [section unknown, function along x]
    halved: tuple[bool, bool]
    scale: float
    short_side: float  # of the fields that it resolves


def mesh_of(problem: Problem, scale: float) -> ShellMesh:
    """Graded towards the prints, and towards the hinges of the dent or the stiffener that is measured."""
    along, across = _for_dent(problem, scale) if problem.stiffener is None else _for_stiffener(problem)
    section = _section(problem, across, scale)
    axis, supports = _axis(problem, along, scale)
    free = free_unknowns(problem, section, axis, supports)
    return ShellMesh(problem.deck, section, axis, free, problem.halved, scale, problem.short_side)


def _for_dent(problem: Problem, scale: float) -> tuple[list[Fine], list[Fine]]:
    """The fine stretches along and across. A coarse mesh leaves out the hinge over a girder far from the loads."""
    deck = problem.deck
    short = problem.short_side
    prints = clip_all(problem.swept + problem.patches, problem.x, problem.y)
    along = _under_prints(problem, along=True)
    for x, edge in _supports(deck):
        distance = _gap(x, [patch[:2] for patch in prints])
        is_remote = x in deck.supports[1:-1] and deck.stiffener and scale > 1 and distance > short / 4
        along.append(Fine(x, x, short / 4 + distance / 6 if is_remote else _edge_size(problem, edge, distance)))
    across = _under_prints(problem, along=False)
    for y, edge, loose in zip((0.0, deck.width), deck.edges[2:], problem.loose_sides, strict=True):
        is_measured = deck.is_stiffened and _gap(y, [problem.y]) < NEAR
        distance = _gap(y, [patch[2:4] for patch in prints])
        across.append(Fine(y, y, _edge_size(problem, edge, distance, loose or is_measured)))
    hinge = min(1.5 * deck.thickness, short / 12)
    if any((track.width if problem.rolls_along else track.length) > 0.6 * short for track in problem.swept):
        hinge *= 0.4  # a wide track turns these hinges far, and no finer mesh follows
    return along, across + [Fine(y, y, hinge) for y in deck.web_lines if _gap(y, [problem.y]) < NEAR]


def _for_stiffener(problem: Problem) -> tuple[list[Fine], list[Fine]]:
    """The fine stretches along and across. They resolve its hinges and the plate's buckles, but not a dent."""
    deck = problem.deck
    spacing = deck.ribs.spacing
    loads = problem.swept + tuple(patch for patch in problem.patches if patch.length < 2 * spacing)
    prints = clip_all(loads, problem.x, problem.y)
    hinge = min(max(deck.ribs.height / 2.5, spacing / 10), spacing / 4)
    along = [Fine(x, x, hinge) for x, edge in _supports(deck) if x in problem.x and edge is Edge.CLAMPED]
    along += [Fine(part.x0, part.x1, max(hinge, min(part.length, spacing) / 4)) for part in prints]
    along.append(Fine(*problem.x, spacing / 2))
    along.append(Fine(0.0, deck.length, 0.6 * spacing if problem.stress.can_buckle else spacing))
    across = [Fine(y, y, spacing / 10) for y in deck.web_lines if abs(y - sum(problem.y) / 2) < spacing / 2]
    across += [Fine(part.y0, part.y1, spacing / 5) for part in prints]
    return along, [*across, Fine(*problem.y, spacing / 3), Fine(0.0, deck.width, spacing / 1.5)]


def _under_prints(problem: Problem, along: bool) -> list[Fine]:
    """Fine under each print, but in the middle of a long one only as fine as its length asks. Even along a track."""
    short = problem.short_side
    stretches = []
    for index, patch in enumerate(problem.swept + problem.patches):
        part = patch.clipped(problem.x, problem.y)
        start, end = _extent(part or patch, along)
        if index < len(problem.swept) and along == problem.rolls_along:
            elements = (_TRACK_ELEMENTS if along else 12) if part else 4
            stretches.append(Fine(start, end, short / elements))
            continue
        size = max(min(short / 12, min(patch.length, patch.width) / 3), min(problem.deck.thickness, short / 12))
        if part:
            stretches += [Fine(edge, edge, size) for edge in (start, end)]
        else:
            size = max(3 * size, short / 4)
        stretches.append(Fine(start, end, max(size, (end - start) / 12) if along else size))
    return stretches


def _extent(patch: Patch, along: bool) -> Interval:
    return patch[:2] if along else patch[2:4]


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


def _supports(deck: Deck) -> list[tuple[float, Edge]]:
    return list(
        zip(deck.supports, (deck.edges.x0, *[Edge.CLAMPED] * (len(deck.spans) - 1), deck.edges.x1), strict=True)
    )


def _scaled(fine: Iterable[Fine], scale: float, mirror: float | None) -> list[Fine]:
    scaled = [stretch._replace(size=stretch.size * scale) for stretch in fine]
    return scaled + [Fine(mirror - end, mirror - start, size) for start, end, size in scaled if mirror is not None]


def _axis(problem: Problem, fine: Iterable[Fine], scale: float) -> tuple[Axis, list[Edge]]:
    """The splines along x, and the support at each of their nodes. A span that only restrains is graded steeply."""
    deck = problem.deck
    halved = problem.halved[0]
    end = deck.length / 2 if halved else deck.length
    girders = [x for x in deck.supports[1:-1] if x < end - NEAR]
    on_girder = halved and len(deck.spans) % 2 == 0
    last = Edge.CLAMPED if on_girder and deck.stiffener else Edge.SYMMETRIC if halved else deck.edges.x1
    mirror = deck.length if halved else None
    measured = [stretch[:2] for stretch in _scaled([Fine(*problem.x, math.inf)], 1.0, mirror)]
    knots = [0.0]
    for span in pairwise([0.0, *girders, end]):
        only_restrains = scale > 1 and _gap(sum(span) / 2, measured) > 0
        knots.extend(graded(span, _scaled(fine, scale, mirror), (3 if only_restrains else 1) * _GROWTH * scale)[1:])
    return Axis(np.array(knots), girders), [deck.edges.x0, *[Edge.PINNED] * len(girders), last]


def _section(problem: Problem, fine: Iterable[Fine], scale: float) -> Section:
    deck = problem.deck
    halved = problem.halved[1]
    end = deck.width / 2 if halved else deck.width
    scaled = _scaled(fine, scale, deck.width if halved else None)
    pieces = []
    for whole in walls(deck):
        if wall := _kept(whole, end) if halved else whole:
            share = 0.5 if halved and lies_in(wall, end) else 1.0
            pieces.append(Piece(wall, _knots(problem, wall, scaled, scale), share))
    return Section(pieces)


def _kept(wall: Wall, end: float) -> Wall | None:
    """The part of a wall at y up to `end`."""
    low, high = sorted((wall.start[0], wall.end[0]))
    if high <= end + NEAR:
        return wall
    return wall._replace(end=(end, wall.end[1])) if low < end - NEAR else None


def _knots(problem: Problem, wall: Wall, fine: Sequence[Fine], scale: float) -> Array:
    """The knots across a wall. A web beside a dent bends at its top, and a measured stiffener's yields all over."""
    if wall.part is Part.PLATE:
        return graded([wall.start[0], wall.end[0]], fine, _GROWTH * scale) - wall.start[0]
    deck = problem.deck
    measured = [problem.y if problem.stiffener is None else (problem.stiffener, problem.stiffener)]
    if problem.halved[1]:
        measured.append((deck.width - problem.y[1], deck.width - problem.y[0]))
    spacings_away = _gap(wall.start[0], measured) / deck.ribs.spacing
    if problem.stiffener is not None and spacings_away < 0.5:
        elements = 3.5 if wall.part is Part.WEB else 2.0 if wall.width > 12 * wall.thickness else 1.0
    elif wall.part is Part.WEB and spacings_away < NEAR:
        return graded([0.0, wall.width], [Fine(0, 0, scale * min(wall.width / 5, 5 * wall.thickness))], 0.6 * scale)
    else:
        elements = 2.0 if wall.part is not Part.FLANGE and spacings_away < 1.1 else 1.0
    return np.linspace(0, wall.width, 1 + max(1, round(elements / scale)))
