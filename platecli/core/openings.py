"""The openings in a cross girder's web: cut-outs round closed ribs, and slots round open ones. In mm.

y is from the stiffener's centre line, and z down from the plate's mid-plane.
"""

import math
from itertools import pairwise
from typing import NamedTuple

from platecli.core.deck import Connection, Cutout, Deck, Girders, Interval
from platecli.core.outline import Corner, outline
from platecli.core.walls import foot_depth

SLOT_CLEARANCE = 20.0  # beside an open stiffener and its flange
_USUAL_HEIGHTS = 0.15, 0.5  # of a cut-out, over that of its rib
_STEPS = 60  # along half of a cut-out's outline


def weld_end(deck: Deck) -> float:
    """z at which the cross girders' welds end on a stiffener's web."""
    return deck.thickness / 2 + deck.ribs.height - deck.cutout.height if deck.cutout else foot_depth(deck)


def on_wall(deck: Deck, z: float) -> Corner:
    """The point at this depth on the mid-line of a stiffener's web; of a closed rib, on the side of +y."""
    top, bottom = deck.ribs.top_width / 2, deck.ribs.bottom_width / 2
    return top + (bottom - top) * z / foot_depth(deck), z


class FreeEdge(NamedTuple):
    """The half of a cut-out's edge on the side of +y. A point on it is given by its distance s from the weld's end.

    It leaves the wall in a quarter circle, runs beside the wall, turns round the rib's corner, and runs on level.
    """

    start: Corner  # the weld's end, on the wall's mid-line
    corner: Corner  # of the rib's mid-line
    radius: float

    @classmethod
    def of(cls, deck: Deck, cutout: Cutout) -> "FreeEdge":
        start = on_wall(deck, deck.thickness / 2 + deck.ribs.height - cutout.height)
        return cls(start, on_wall(deck, foot_depth(deck)), cutout.clearance)

    @property
    def lean(self) -> float:
        """The wall's angle from the vertical, positive if the rib narrows downwards."""
        return math.atan2(self.start[0] - self.corner[0], self.corner[1] - self.start[1])

    @property
    def marks(self) -> tuple[float, float, float]:
        """s at the end of the upper arc, and at the start and the end of the lower one."""
        upper = self.radius * math.pi / 2
        beside_wall = math.dist(self.start, self.corner) - self.radius
        return upper, upper + beside_wall, upper + beside_wall + self.radius * (math.pi / 2 - self.lean)

    def at(self, s: float, offset: float = 0.0) -> Corner:
        """The point at s; or that `offset` from it into the web."""
        upper, beside_wall, lower = self.marks
        down = -math.sin(self.lean), math.cos(self.lean)
        along_wall = self.radius + min(max(s, upper), beside_wall) - upper
        centre_y = self.start[0] + along_wall * down[0] - max(s - lower, 0.0)
        centre_z = self.start[1] + along_wall * down[1]
        turned = min(s - upper, 0.0) + min(max(s, beside_wall), lower) - beside_wall
        normal = self.lean + turned / self.radius
        reach = self.radius + offset
        return centre_y + reach * math.cos(normal), centre_z + reach * math.sin(normal)

    @property
    def length(self) -> float:
        """The length of the edge, up to the rib's centre line."""
        return self.marks[2] + self.corner[0]

    @property
    def half_width(self) -> float:
        """The largest y of the opening."""
        return max(self.start[0] - self.radius * math.sin(self.lean), self.corner[0]) + self.radius

    @property
    def depth(self) -> float:
        """The largest z of the opening."""
        return self.corner[1] + self.radius


def usual_cutouts(deck: Deck, clearance: float) -> tuple[Cutout, Cutout]:
    """The lowest and the highest cut-out that a slot with this clearance may mean."""
    low, high = (share * deck.ribs.height for share in _USUAL_HEIGHTS)
    heights = max(low, clearance + deck.ribs.flange_thickness), max(high, 2 * clearance)
    return Cutout(heights[0], clearance, is_stated=False), Cutout(heights[1], clearance, is_stated=False)


def has_deeper_slots(deck: Deck) -> bool:
    """Whether slots reach further below the closed ribs than any cut-out that fits between them."""
    if not (deck.girders and deck.ribs.closed):
        return False
    clearance = deck.cutout.clearance if deck.cutout else deck.ribs.thickness
    return deck.thickness / 2 + deck.girders.slot > foot_depth(deck) + clearance + 1


def opening_of(deck: Deck, kind: Girders) -> list[Corner]:
    """The outline of what is missing from a girder's web at one stiffener; none if nothing is."""
    if kind.cutout:
        edge = FreeEdge.of(deck, kind.cutout)
        half = [edge.at(edge.length * step / _STEPS) for step in range(_STEPS + 1)]
        half = half if deck.ribs.diaphragms else [on_wall(deck, 0.0), *half]
    elif deck.ribs.closed and not deck.ribs.diaphragms:
        half = [on_wall(deck, 0.0), on_wall(deck, foot_depth(deck))]
    elif has_slots(deck, kind):
        length, sides = connection_of(deck, kind)
        welded, depth = (deck.thickness / 2 + size for size in (min(length, kind.slot), kind.slot))
        before, after = slot_reach(deck)
        top = welded if sides == 2 else 0.0
        return [(0.0, top), (after, top), (after, depth), (-before, depth), (-before, welded), (0.0, welded)]
    else:
        return []
    return [*half, *((-y, z) for y, z in reversed(half))]


def room_beside_ribs(deck: Deck) -> float:
    """The least distance from a stiffener's centre line to a side, to a longitudinal girder or halfway to the next."""
    barriers = 0.0, deck.width, *(y for y, _ in deck.longitudinal_girders)
    return min(deck.ribs.spacing / 2, *(abs(line - y) for line in deck.stiffener_lines for y in barriers))


def has_slots(deck: Deck, kind: Girders | None) -> bool:
    """Whether open stiffeners pass through slots in these girders."""
    return kind is not None and kind.slot > 0 and deck.is_stiffened and not deck.ribs.closed


def has_teeth(deck: Deck) -> bool:
    """Whether any cross girder's web stands in teeth between openings."""
    has_holes = bool(deck.girders and deck.ribs.closed and (deck.cutout or deck.has_hollows))
    has_neighbours = any(right - left < 1.5 * deck.ribs.spacing for left, right in _pairs(deck))
    return has_neighbours and (has_holes or has_slots(deck, deck.girders) or has_slots(deck, deck.end_girders))


def _pairs(deck: Deck) -> list[Interval]:
    """Neighbouring stiffeners with no longitudinal girder between them."""
    pairs = pairwise(deck.stiffener_lines)
    return [(left, right) for left, right in pairs if not any(left < y < right for y, _ in deck.longitudinal_girders)]


def slot_reach(deck: Deck) -> Interval:
    """How far a slot reaches from the stiffener's web, towards -y and towards +y."""
    tips = [0.0, *(flat.end[0] for flat in outline(deck.ribs).flanges)]
    most = 0.8 * room_beside_ribs(deck)
    return min(SLOT_CLEARANCE - min(tips), most), min(SLOT_CLEARANCE + max(tips), most)


def slot_lines(deck: Deck) -> list[float]:
    """y of both edges of every slot."""
    if not (has_slots(deck, deck.girders) or has_slots(deck, deck.end_girders)):
        return []
    before, after = slot_reach(deck)
    return [line + reach for line in deck.stiffener_lines for reach in (-before, after)]


def connection_of(deck: Deck, kind: Girders) -> Connection:
    """The stated connection; or else the weakest ordinary one, on one side and over half the stiffener's height."""
    return kind.connection or Connection(deck.ribs.height / 2, 1)


def is_one_sided(deck: Deck, kind: Girders | None) -> bool:
    """Whether the stiffeners are welded into the slots of these girders on one side only."""
    return kind is not None and has_slots(deck, kind) and connection_of(deck, kind).sides == 1
