"""A girder's web as columns of quadrilaterals, whose edges lie on the deck's strips. In mm, with z down.

An upper layer reaches from the plate to the stiffeners' feet, and is left out inside a closed rib. A lower layer runs
on below them, down to the flange's mid-plane.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck
from platecli.core.framing import Girder, girders_of, height_at, supports_of
from platecli.core.walls import Corner, Part, foot_depth, is_clear_of_girders
from platecli.solvers.strip.mesh import Mesh

Quad = tuple[Corner, Corner, Corner, Corner]  # top left, top right, bottom left, bottom right
_LOWER_ROWS = (0.0, 0.3, 1.0)  # finer beside the stiffeners' feet
_NEAR = 15.0  # a support this near to a line is put on it
_BESIDE_SUPPORT = 80.0


class Line(NamedTuple):
    """Between two columns. It may lean in the upper layer, and is upright in the lower one."""

    top: float  # y at the plate
    y: float  # at the stiffeners' feet, and below


class Column(NamedTuple):
    left: Line
    right: Line
    quads: list[Quad]  # from the top down


def flange_depth(deck: Deck, girder: Girder, station: float) -> float:
    """z of the flange's mid-plane, or of a flat bar's tip."""
    return deck.thickness / 2 + height_at(deck, girder, station) - girder.kind.profile.flange_thickness / 2


def is_at_end(deck: Deck, girder: Girder) -> bool:
    return not girder.along and girder.at in (0, deck.length)


def support_lines(deck: Deck) -> list[float]:
    """y of each longitudinal girder, and of each support of any girder."""
    return sorted({*(y for y, _ in deck.longitudinal_girders), *(support.y for support in supports_of(deck))})


@lru_cache(maxsize=16)
def lines_at_supports(deck: Deck) -> tuple[float, ...]:
    """y of each line of supports under the cross girders, and a little to each side, where their shear is read.

    None lies all but on a web or a butt.
    """
    if all(girder.along for girder in girders_of(deck)):
        return ()
    held = support_lines(deck)
    taken = [*deck.folds, *(y for strake in deck.strakes for y in strake.y)]
    lines: list[float] = []
    for y in (y + step for step in (0.0, -_BESIDE_SUPPORT, _BESIDE_SUPPORT) for y in held):
        least = _NEAR if y in held else _BESIDE_SUPPORT / 2
        if 0 < y < deck.width and all(abs(y - other) > least for other in (*taken, *lines)):
            lines.append(y)
    return tuple(sorted(lines))


def columns(deck: Deck, girder: Girder, mesh: Mesh, wanted: Sequence[float]) -> Iterator[Column]:
    """From y = 0 to the deck's width. Their edges lie on those of the strips, and near each of the `wanted` y."""
    foot = foot_depth(deck)
    webs = [index for index, wall in enumerate(mesh.walls) if wall.part is Part.WEB]
    feet = {round(mesh.walls[index].start[0], 6): mesh.walls[index].end[0] for index in webs}
    upper = _cuts(mesh, webs[0])

    def below(line: Line, share: float) -> Corner:
        return line.y, foot + share * (flange_depth(deck, girder, line.y) - foot)

    for index, wall in enumerate(mesh.walls):
        if wall.part is not Part.PLATE:
            continue
        first, last = (Line(y, feet.get(round(y, 6), y)) for y in (wall.start[0], wall.end[0]))
        is_open = is_clear_of_girders(deck, wall) and not is_at_end(deck, girder)
        shares = _cuts(mesh, _wall_below(mesh, first.y) if is_open else index)
        for y in wanted:
            share = (y - first.y) / (last.y - first.y)
            if 0 < share < 1 and min(abs(share - other) for other in shares) * (last.y - first.y) > _NEAR:
                shares = sorted([*shares, share])
        lines = (Line(*(np.array(first) + share * np.subtract(last, first)).tolist()) for share in shares)
        for left, right in pairwise(lines):
            rows = [] if is_open else [(_on(left, share, foot), _on(right, share, foot)) for share in upper[:-1]]
            rows += [(below(left, share), below(right, share)) for share in _LOWER_ROWS]
            yield Column(left, right, [(*above, *under) for above, under in pairwise(rows)])


def _on(line: Line, share: float, foot: float) -> Corner:
    return line.top + share * (line.y - line.top), share * foot


def _cuts(mesh: Mesh, wall: int) -> list[float]:
    """The edges of a wall's strips, as shares of its width."""
    return [*sorted(strip.start for strip in mesh.strips if strip.wall == wall), 1.0]


def _wall_below(mesh: Mesh, y: float) -> int:
    """The bottom of a closed rib or of a web-core deck that starts at y."""
    level = (
        index for index, wall in enumerate(mesh.walls) if wall.part in (Part.FLANGE, Part.BOTTOM) and not wall.of_girder
    )
    return min(level, key=lambda index: abs(mesh.walls[index].start[0] - y))
