"""A mesh that resolves the hinges of one stiffener, its tripping and the plate's buckles, but not a dent. In mm."""

import numpy as np

from platecli.core.loads import Patch, clip_all
from platecli.core.names import Edge
from platecli.core.walls import Part, Wall, walls
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.numerics.splines import Fine, graded
from platecli.solvers.shell.mesh import Problem, ShellMesh, axis_along, free_unknowns
from platecli.solvers.shell.section import Piece, Section

_GROWTH = 0.5


def stiffener_mesh(problem: Problem, y: float, scale: float) -> ShellMesh:
    """For the stiffener on the line y, in the problem's span. `scale` multiplies the elements' size."""
    deck = problem.deck
    spacing = deck.ribs.spacing
    prints = [part for part in clip_all(problem.patches, problem.x, problem.y) if part.length < 2 * spacing]
    hinge = min(max(deck.ribs.height / 2.5, spacing / 10), spacing / 4)
    ends = zip(deck.supports, (deck.edges.x0, *[Edge.CLAMPED] * (len(deck.spans) - 1), deck.edges.x1), strict=True)
    along = [Fine(x, x, hinge) for x, edge in ends if x in problem.x and edge is Edge.CLAMPED]
    along += [Fine(part.x0, part.x1, max(hinge, part.length / 4)) for part in prints]
    along += [
        Fine(*problem.x, spacing / 2),
        Fine(0.0, deck.length, spacing * (0.6 if problem.stress.can_buckle else 1)),
    ]
    axis, supports = axis_along(problem, along, scale, _GROWTH)
    section = Section([Piece(wall, _knots(problem, wall, y, prints, scale)) for wall in walls(deck)])
    free = free_unknowns(problem, section, axis, supports)
    return ShellMesh(deck, section, axis, free, problem.halved, scale, problem.short_side)


def _knots(problem: Problem, wall: Wall, y: float, prints: list[Patch], scale: float) -> Array:
    deck = problem.deck
    spacing = deck.ribs.spacing
    stiffeners_away = round(abs(wall.start[0] - y) / spacing)
    if wall.part is Part.PLATE:
        fine = [Fine(line, line, spacing / 10) for line in deck.web_lines if abs(line - y) < spacing / 2]
        fine += [Fine(part.y0, part.y1, spacing / 5) for part in prints]
        fine += [Fine(*problem.y, spacing / 3), Fine(0.0, deck.width, spacing / 1.5)]
        scaled = [stretch._replace(size=scale * stretch.size) for stretch in fine]
        return graded([wall.start[0], wall.end[0]], scaled, _GROWTH * scale) - wall.start[0]
    if wall.part is Part.WEB:
        elements = 3.5 if stiffeners_away == 0 else 1.6 if stiffeners_away == 1 else 1.0
    else:
        elements = 2.0 if stiffeners_away == 0 and wall.width > 12 * wall.thickness else 1.0
    return np.linspace(0.0, wall.width, 1 + max(round(elements / scale), 1))
