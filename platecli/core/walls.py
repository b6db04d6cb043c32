"""A deck's cross-section as flat walls on their mid-surfaces, as a shell model has it."""

import math
from collections.abc import Hashable, Iterator, Sequence
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from platecli.core.deck import Deck, LongitudinalGirder, Material
from platecli.core.framing import girder_bays, supports_of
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
        """The member that a wall of this kind belongs to, unless that is a girder."""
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
    of_girder: bool = False  # the web or the flange of a longitudinal girder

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
    """The plate from web to web, then any bottom face, each stiffener and each longitudinal girder.

    z is from the plate's mid-plane. A field in which two strakes meet has the thinner.
    """
    folds = deck.folds
    open_side = [deck.edges[2 + bool(y)] is Edge.FREE and y not in deck.web_lines for y in (0.0, deck.width)]
    faces = [
        Wall(
            Part.PLATE,
            (left, 0.0),
            (right, 0.0),
            *deck.plate_between(left, right)[1:],
            free=(left == 0 and open_side[0], right == deck.width and open_side[1]),
        )
        for left, right in pairwise(folds)
    ]
    if deck.is_web_core:
        z = foot_depth(deck)
        rib = deck.ribs
        faces += [Wall(Part.BOTTOM, (a, z), (b, z), rib.flange_thickness, rib.material) for a, b in pairwise(folds)]
    stiffeners = (wall for line in deck.stiffener_lines for wall in stiffener_walls(deck, line))
    return *faces, *stiffeners, *(wall for girder in deck.longitudinal_girders for wall in _girder_walls(deck, girder))


def checked_walls(deck: Deck) -> list[Wall]:
    """The walls of the plate and the stiffeners, as far as they are checked."""
    return [wall for wall in walls(deck) if not wall.of_girder and deck.is_checked_at(wall.at(0.5)[0])]


def _girder_walls(deck: Deck, girder: LongitudinalGirder) -> Iterator[Wall]:
    """Its web is welded to both faces of a web-core deck."""
    y, (member, *_) = girder
    profile = outline(member)
    foot = deck.thickness / 2 + profile.foot
    depths = (0.0, foot_depth(deck), foot) if deck.is_web_core else (0.0, foot)
    for top, bottom in pairwise(depths):
        free = False, bottom == foot and not profile.flanges
        yield Wall(Part.WEB, (y, top), (y, bottom), member.thickness, member.material, free=free, of_girder=True)
    for flat in profile.flanges:
        tip = y + flat.end[0], foot
        yield Wall(Part.FLANGE, (y, foot), tip, flat.thickness, member.material, free=(False, True), of_girder=True)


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


def has_one_sided_slots(deck: Deck) -> bool:
    """Whether any open stiffener is welded into a slot on one side only, as it is taken to be unless stated."""
    slotted = [kind for kind in (deck.girders, deck.end_girders) if kind and kind.slot]
    is_open = deck.is_stiffened and not deck.ribs.closed
    return is_open and any(kind.connection is None or kind.connection.sides == 1 for kind in slotted)


def is_mirrored(deck: Deck) -> bool:
    """Whether the cross-section, its sides and its supports are symmetric about the centre line."""
    one_sided = (Shape.BULB, Shape.ANGLE, Shape.CHANNEL, Shape.ZED)
    members = [deck.stiffener, *(kind.profile for _, kind in deck.longitudinal_girders)]
    if deck.edges.y0 is not deck.edges.y1 or any(member and member.shape in one_sided for member in members):
        return False
    if has_one_sided_slots(deck):
        return False
    features = [
        *deck.longitudinal_girders,
        *((y, strake[1:]) for strake in deck.strakes for y in strake.y),
        *((y, None) for band in (*deck.checked_across, *girder_bays(deck)) for y in band),
        *((support.y, (support.x, support.pillar and support.pillar[2:])) for support in supports_of(deck)),
    ]
    return _mirrors(features, deck.width)


def _mirrors(features: Sequence[tuple[float, Hashable]], size: float) -> bool:
    """Whether each feature, given by its place and its kind, has its like as far from the other edge."""
    return {(round(at, 3), kind) for at, kind in features} == {(round(size - at, 3), kind) for at, kind in features}


def is_reversible(deck: Deck) -> bool:
    """Whether the spans, those of them that are checked, the ends and the pillars are symmetric about the middle."""
    pillars = [(support.x, support.pillar[1:]) for support in supports_of(deck) if support.pillar]
    if not _mirrors(pillars, deck.length):
        return False
    is_central = abs(deck.checked_spans[0][0] + deck.checked_spans[-1][1] - deck.length) < 1e-6
    return deck.spans == deck.spans[::-1] and deck.edges.x0 is deck.edges.x1 and is_central
