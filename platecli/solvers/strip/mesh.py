"""Cutting a deck's walls into strips, and numbering their freedoms."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck
from platecli.core.names import Edge
from platecli.core.openings import weld_end
from platecli.core.walls import Corner, Part, Wall, walls
from platecli.solvers.numerics.arrays import Array, Indices, apart
from platecli.solvers.strip.element import Degree, StripSection

U, V, W, TURN = range(4)
MOST_STRIPS_IN_A_FIELD = 32


class Strip(NamedTuple):
    """A part of one wall's width, over the whole length of the deck."""

    wall: int
    start: float  # fractions of the wall's width
    end: float
    kind: StripSection


class Group(NamedTuple):
    """Neighbours in the list of strips that are of one kind."""

    kind: StripSection
    strips: slice


class Spring(NamedTuple):
    """A weld between the rotations of a web and of a face."""

    web: int  # freedoms
    face: int
    stiffness: float  # N mm per mm and radian


@dataclass(frozen=True)
class Mesh:
    """The strips and the numbers of their freedoms.

    Those of the nodal lines come first, in banded order, then the bubbles. Held ones have the index `size`.
    """

    walls: tuple[Wall, ...]
    strips: tuple[Strip, ...]
    groups: tuple[Group, ...]
    degree: Degree
    freedoms: Indices  # [strip, local freedom]
    nodal: int
    size: int
    springs: tuple[Spring, ...]
    in_section: Indices  # the freedoms that move the cross-section in its own plane

    @cached_property
    def strip_walls(self) -> list[Wall]:
        """The wall that each strip is a part of."""
        return [self.walls[strip.wall] for strip in self.strips]

    def plate_strips(self) -> list[int]:
        """The numbers of the plate's strips, in order across the deck."""
        strips = (index for index, wall in enumerate(self.strip_walls) if wall.part is Part.PLATE)
        return sorted(strips, key=lambda index: self.corner(index, 0))

    def checked_strips(self, deck: Deck) -> list[int]:
        """The numbers of the strips whose wall has its middle where this deck is checked."""
        return [index for index, wall in enumerate(self.strip_walls) if deck.is_checked_at(wall.at(0.5)[0])]

    def points(self, xi: Iterable[float]) -> Array:
        """The points xi across every strip, in mm: [point, strip, y or z]."""
        return np.array([[self.corner(strip, at) for strip in range(len(self.strips))] for at in map(float, xi)])

    def corner(self, strip: int, xi: float) -> Corner:
        """y and z in mm of the point xi, from -1 to 1, across a strip."""
        piece = self.strips[strip]
        return self.walls[piece.wall].at(piece.start + (piece.end - piece.start) * (xi + 1) / 2)


def build_mesh(
    deck: Deck,
    strip_width: float,
    lines: Sequence[float],
    degree: Degree,
    surfacing: float = 0.0,
    only: Mapping[Wall, Sequence[float]] | None = None,
) -> Mesh:
    """The deck's cross-section as strips, with its sides held as its edges say.

    Plate strips are at most `strip_width` mm wide, and have edges on the `lines` and between strakes.
    `surfacing` is the bending stiffness of a loose layer on the plate, over that of the deck's own thickness.
    A part of the deck has `only` some walls, each with further edges at these distances from its start.
    """
    deck_walls = tuple(only or walls(deck))
    lines = sorted({*lines, *(y for strake in deck.strakes for y in strake.y)})
    strips: list[Strip] = []
    for index, wall in enumerate(deck_walls):
        marks = _marks(deck, wall, lines, only[wall] if only else ())
        strips += _cut(deck, index, wall, strip_width, marks, surfacing)
    order = {kind: index for index, kind in enumerate(dict.fromkeys(strip.kind for strip in strips))}
    strips.sort(key=lambda strip: order[strip.kind])
    keys_by_strip = [_freedom_keys(deck_walls[strip.wall], strip) for strip in strips]
    free = sorted({key for keys in keys_by_strip for key in keys if not _is_held(deck, key)})
    number = {key: index for index, key in enumerate(free)}
    nodal = len(free)
    size = nodal + len(strips) * degree.bubbles
    on_edges = np.array([[number.get(key, size) for key in keys] for keys in keys_by_strip])
    bubbles = nodal + np.arange(len(strips) * degree.bubbles).reshape(len(strips), -1)
    springs = [
        Spring(web=index, face=number.get((y, z, TURN, -1), size), stiffness=deck_walls[wall].springs[z > 0])
        for (y, z, _, wall), index in number.items()
        if wall >= 0
    ]
    across = [index for (_, _, freedom, _), index in number.items() if freedom != U]
    return Mesh(
        walls=deck_walls,
        strips=tuple(strips),
        groups=tuple(_groups(strips)),
        degree=degree,
        freedoms=np.hstack([on_edges, bubbles]),
        nodal=nodal,
        size=size,
        springs=tuple(springs),
        in_section=np.concatenate([np.array(across, np.intp), bubbles[:, degree.membrane - 1 :].ravel()]),
    )


def _groups(strips: Sequence[Strip]) -> Iterator[Group]:
    first = 0
    for kind, members in groupby(strips, key=lambda strip: strip.kind):
        count = len(list(members))
        yield Group(kind, slice(first, first + count))
        first += count


def _marks(deck: Deck, wall: Wall, lines: Sequence[float], further: Sequence[float]) -> list[float]:
    """Where a wall must have edges, as shares of its width. A sliver would spoil the conditioning."""
    wanted = [line - wall.start[0] for line in lines] if wall.part is Part.PLATE else []
    if deck.cutout and wall.part is Part.WEB and not wall.of_girder:
        wanted.append(weld_end(deck) / wall.end[1] * wall.width)
    marks = apart([0.0, wall.width], wanted, wall.thickness / 20)
    return [mark / wall.width for mark in apart(marks, further, wall.thickness / 4)]


def _cut(
    deck: Deck, index: int, wall: Wall, strip_width: float, marks: Sequence[float], surfacing: float
) -> Iterator[Strip]:
    width = wall.width
    if wall.part is Part.PLATE:
        widest = max(strip_width, width / MOST_STRIPS_IN_A_FIELD)
    else:  # no wheel stands on it
        widest = max(2 * strip_width, width / 3)
    cos, sin = (round((b - a) / width, 12) for a, b in zip(wall.start, wall.end, strict=True))
    for low, high in pairwise(marks):
        count = math.ceil((high - low) * width / widest - 1e-6) or 1
        kind = StripSection(round((high - low) * width / count, 8), cos, sin, wall.thickness, wall.material)
        if wall.part is Part.PLATE:
            _, thickness, material = deck.plate_between(wall.at(low)[0], wall.at(high)[0])
            layer = surfacing * (deck.thickness / thickness) ** 3
            kind = kind._replace(thickness=thickness, material=material, surfacing=layer)
        cuts = [low + (high - low) * step / count for step in range(count)]
        yield from (Strip(index, start, end, kind) for start, end in pairwise([*cuts, high]))


Key = tuple[float, float, int, int]  # y, z, freedom, and the web that turns on its own there (or -1)


def _freedom_keys(wall: Wall, strip: Strip) -> list[Key]:
    keys = []
    for edge, fraction in enumerate((strip.start, strip.end)):
        at_end_of_wall = fraction == edge
        corner = (wall.start, wall.end)[edge] if at_end_of_wall else wall.at(fraction)
        y, z = (round(coordinate, 5) for coordinate in corner)
        on_spring = at_end_of_wall and math.isfinite(wall.springs[edge])
        keys += [(y, z, U, -1), (y, z, V, -1), (y, z, W, -1), (y, z, TURN, strip.wall if on_spring else -1)]
    return keys


def _is_held(deck: Deck, key: Key) -> bool:
    y, z, freedom, web = key
    if min(abs(y), abs(y - deck.width)) > 1e-4 or freedom == U or web >= 0:
        return False
    edge = deck.edges.y0 if y < deck.width / 2 else deck.edges.y1
    if edge is Edge.PINNED:
        return freedom == W and (not deck.is_web_core or z > deck.thickness / 2 + deck.ribs.height)
    if edge is Edge.CLAMPED:
        return freedom != V or deck.is_web_core
    return edge is Edge.SYMMETRIC and freedom != W
