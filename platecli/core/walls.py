"""A deck's cross-section as flat walls on their mid-surfaces, as a shell model has it."""

import math
from collections.abc import Iterator
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from platecli.core.deck import Deck, Material
from platecli.core.names import Edge, Shape

Corner = tuple[float, float]  # y, z


class Part(StrEnum):
    PLATE = "plate"
    WEB = "web"
    FLANGE = "flange"
    BOTTOM = "bottom face"


class Wall(NamedTuple):
    """A web runs down from the plate; the plate and the bottom face run towards larger y."""

    part: Part
    start: Corner
    end: Corner
    thickness: float
    material: Material
    springs: tuple[float, float] = (math.inf, math.inf)  # of the welds at its start and end
    free: tuple[bool, bool] = (False, False)  # nothing holds this edge out of the wall's plane

    @property
    def width(self) -> float:
        return math.dist(self.start, self.end)

    def at(self, fraction: float) -> Corner:
        (y0, z0), (y1, z1) = self.start, self.end
        return y0 + (y1 - y0) * fraction, z0 + (z1 - z0) * fraction

    def nearest(self, point: Corner) -> float:
        """The fraction of the width that is nearest to a point."""
        along = sum((p - a) * (b - a) for p, a, b in zip(point, self.start, self.end, strict=True))
        return min(max(along / self.width**2, 0.0), 1.0)


def foot_depth(deck: Deck) -> float:
    """z of the lowest wall's mid-surface, or of a flat bar's tip."""
    rib = deck.ribs
    return deck.thickness / 2 + rib.height + rib.flange_thickness / (2 if deck.is_web_core else -2)


def walls(deck: Deck) -> tuple[Wall, ...]:
    folds = sorted({0.0, *deck.web_lines, deck.width})
    open_side = [edge is Edge.FREE and not deck.is_web_core for edge in deck.edges[2:]]
    found = [
        Wall(
            Part.PLATE,
            (left, 0.0),
            (right, 0.0),
            deck.thickness,
            deck.material,
            free=(left == 0 and open_side[0], right == deck.width and open_side[1]),
        )
        for left, right in pairwise(folds)
    ]
    if deck.is_web_core:
        z, rib = foot_depth(deck), deck.ribs
        found += [Wall(Part.BOTTOM, (a, z), (b, z), rib.flange_thickness, rib.material) for a, b in pairwise(folds)]
    return (*found, *(wall for line in deck.stiffener_lines for wall in _stiffener_walls(deck, line)))


def _stiffener_walls(deck: Deck, y: float) -> Iterator[Wall]:
    rib, z = deck.ribs, foot_depth(deck)

    def web(top: float, foot: float) -> Wall:
        free = (False, rib.shape is Shape.FLAT)
        return Wall(Part.WEB, (top, 0.0), (foot, z), rib.thickness, rib.material, (*deck.welds,), free)

    def flange(start: Corner, end: Corner, *, free: bool = True) -> Wall:
        return Wall(Part.FLANGE, start, end, rib.flange_thickness, rib.material, free=(False, free))

    if rib.closed:
        top, foot = rib.top_width / 2, rib.bottom_width / 2
        yield from (web(y - top, y - foot), web(y + top, y + foot), flange((y - foot, z), (y + foot, z), free=False))
        return
    yield web(y, y)
    if rib.shape is Shape.TEE:
        yield from (flange((y, z), (y + side * rib.flange_width / 2, z)) for side in (-1, 1))
    elif rib.flange_width:
        has_lip = rib.lip > rib.flange_thickness
        tip = y + rib.flange_width - rib.thickness / (1 if has_lip else 2)
        yield flange((y, z), (tip, z))
        if has_lip:
            yield flange((tip, z), (tip, z - rib.lip + rib.flange_thickness / 2))


def is_mirrored(deck: Deck) -> bool:
    """Whether the cross-section and its sides are symmetric about the centre line."""
    one_sided = (Shape.BULB, Shape.ANGLE, Shape.CHANNEL, Shape.ZED)
    return deck.edges.y0 is deck.edges.y1 and (deck.stiffener is None or deck.stiffener.shape not in one_sided)
