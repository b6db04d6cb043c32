"""A deck's cross-section as flat walls on their mid-surfaces, as a shell model has it."""

import math
from collections.abc import Iterator
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from platecli.core.deck import Deck, Material
from platecli.core.names import Edge, MemberKind, Shape
from platecli.core.outline import Corner as Corner
from platecli.core.outline import outline


class Part(StrEnum):
    PLATE = "plate"
    WEB = "web"
    FLANGE = "flange"
    BOTTOM = "bottom face"

    @property
    def member(self) -> MemberKind:
        """The member that a wall of this kind belongs to."""
        return {Part.PLATE: MemberKind.PLATE, Part.BOTTOM: MemberKind.BOTTOM}.get(self, MemberKind.STIFFENER)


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
        y0, z0 = self.start
        y1, z1 = self.end
        return y0 + (y1 - y0) * fraction, z0 + (z1 - z0) * fraction

    def nearest(self, point: Corner) -> float:
        """The fraction of the width that is nearest to a point."""
        along = sum((p - a) * (b - a) for p, a, b in zip(point, self.start, self.end, strict=True))
        return min(max(along / self.width**2, 0.0), 1.0)


def foot_depth(deck: Deck) -> float:
    """z of the lowest wall's mid-surface, or of a flat bar's tip."""
    return deck.thickness / 2 + outline(deck.ribs).foot


def is_clear_of_girders(deck: Deck, wall: Wall) -> bool:
    """Whether a girder is not welded to it: the plate inside a closed rib, or the top face of a web-core deck."""
    if wall.part is not Part.PLATE or deck.stiffener is None:
        return False
    if deck.is_web_core:
        return True
    is_lid = deck.ribs.closed and any(abs(wall.at(0.5)[0] - y) < deck.ribs.top_width / 2 for y in deck.stiffener_lines)
    return is_lid and not deck.ribs.diaphragms


def walls(deck: Deck) -> tuple[Wall, ...]:
    """The plate from web to web, then any bottom face, then each stiffener. z is from the plate's mid-plane."""
    folds = sorted({0.0, *deck.web_lines, deck.width})
    open_side = [edge is Edge.FREE and not deck.is_web_core for edge in deck.edges[2:]]
    faces = [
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
        z = foot_depth(deck)
        rib = deck.ribs
        faces += [Wall(Part.BOTTOM, (a, z), (b, z), rib.flange_thickness, rib.material) for a, b in pairwise(folds)]
    return (*faces, *(wall for line in deck.stiffener_lines for wall in stiffener_walls(deck, line)))


def stiffener_walls(deck: Deck, y: float) -> Iterator[Wall]:
    """The stiffener on the line y. Its webs reach the plate's mid-plane; what lies against the plate is left out."""
    rib = deck.ribs
    profile = outline(rib)

    def placed(corner: Corner) -> Corner:
        return y + corner[0], deck.thickness / 2 + corner[1]

    for web in profile.webs:
        top = (y + web.start[0], 0.0)
        free = (False, not profile.flanges)
        yield Wall(Part.WEB, top, placed(web.end), web.thickness, rib.material, (*deck.welds,), free)
    if deck.is_web_core:  # its bottom face runs from web to web
        return
    flats = list(profile.flanges)
    if profile.standing_lip:
        flats.append(profile.standing_lip)
    elif profile.lip:  # too short to stand, so the flange runs on to its outer face
        tip, foot = profile.lip.start
        flats = [flats[0]._replace(end=(tip + profile.lip.thickness / 2, foot))]
    for flat in flats:
        free = (False, not rib.closed)
        yield Wall(Part.FLANGE, placed(flat.start), placed(flat.end), flat.thickness, rib.material, free=free)


def is_mirrored(deck: Deck) -> bool:
    """Whether the cross-section, its sides and its pillars are symmetric about the centre line."""
    one_sided = (Shape.BULB, Shape.ANGLE, Shape.CHANNEL, Shape.ZED)
    supports = deck.girder_supports if deck.girders else ()
    if any(abs(left + right - deck.width) > 1e-6 for left, right in zip(supports, reversed(supports), strict=True)):
        return False
    return deck.edges.y0 is deck.edges.y1 and (deck.stiffener is None or deck.stiffener.shape not in one_sided)


def is_reversible(deck: Deck) -> bool:
    """Whether the spans, those of them that are checked, and the ends are symmetric about the middle."""
    is_central = abs(deck.checked_spans[0][0] + deck.checked_spans[-1][1] - deck.length) < 1e-6
    return deck.spans == deck.spans[::-1] and deck.edges.x0 is deck.edges.x1 and is_central
