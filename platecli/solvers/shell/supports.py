"""Which unknowns of a shell model the deck's supports and its planes of symmetry hold."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from platecli.core.deck import Deck
from platecli.core.names import Edge, InPlane
from platecli.core.walls import Wall, foot_depth, is_clear_of_girders
from platecli.solvers.numerics.axis import Axis
from platecli.solvers.shell.problem import NEAR, Problem
from platecli.solvers.shell.section import Freedom, Section


def lies_in(wall: Wall, y: float) -> bool:
    """Whether a wall lies in the vertical plane through this y."""
    return abs(wall.start[0] - y) < NEAR and abs(wall.end[0] - y) < NEAR


def _held_at_side(deck: Deck, section: Section, y: float, edge: Edge, loose: bool) -> list[int]:
    if edge is Edge.SYMMETRIC:
        folds = [unknowns for (at, _), unknowns in section.folds.items() if abs(at - y) < 1e-4]
        webs = [index for index, piece in enumerate(section.pieces) if lies_in(piece.wall, y)]
        held = [fold[kind] for fold in folds for kind in (Freedom.SIDEWAYS, Freedom.TURN)]
        return held + [unknown for index in webs for unknown in section.bending_unknowns(index).tolist()]
    if not edge.supports:
        return []
    kinds = [Freedom.NORMAL, Freedom.TURN] if edge is Edge.CLAMPED else [Freedom.NORMAL]
    depths = [foot_depth(deck) if deck.is_web_core else 0.0]
    if deck.is_web_core and edge is Edge.CLAMPED:
        kinds.append(Freedom.SIDEWAYS)
        depths.append(0.0)
    if _held_in_plane(deck) and not loose:
        kinds += [Freedom.AXIAL, Freedom.SIDEWAYS]
    return [section.fold((y, z))[kind] for z in depths for kind in kinds]


def _held_by_longitudinal_girders(problem: Problem, section: Section, last: float) -> list[int]:
    """They hold a plate's edges in z, which deepens its dent. Beside a stiffener they may sink, which loads it more."""
    lines = (y for y, _ in problem.deck.longitudinal_girders if y < last + NEAR and problem.stiffener is None)
    return [section.fold((y, 0.0))[Freedom.NORMAL] for y in lines]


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
    in_plane = [Freedom.SIDEWAYS] if held or built_up else []
    if held or (built_up and clamped):
        in_plane.append(Freedom.AXIAL)
    return bending + in_plane, bending if clamped else []


def free_unknowns(problem: Problem, section: Section, axis: Axis, supports: Sequence[Edge]) -> NDArray[np.bool_]:
    """Those that no support holds: [section unknown, function along x]."""
    deck = problem.deck
    free = np.ones((section.size, axis.size), bool)
    last = (deck.width / 2, Edge.SYMMETRIC) if problem.halved[1] else (deck.width, deck.edges.y1)
    for (y, edge), loose in zip(((0.0, deck.edges.y0), last), problem.loose_sides, strict=True):
        free[_held_at_side(deck, section, y, edge, loose)] = False
    free[_held_by_longitudinal_girders(problem, section, last[0])] = False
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
