"""The fields of a deck: the rectangles of plate between its webs, girders and edges. Lengths are in mm."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from platecli.core.deck import Deck, Edges, Interval
from platecli.core.loads import TOUCH, Patch, clamp, clip_all
from platecli.core.model import Limit
from platecli.core.names import Edge


class PlateField(NamedTuple):
    name: str
    x: Interval
    y: Interval
    supported: bool = True  # on all four edges
    clamped: bool = False

    @property
    def a(self) -> float:
        """The side along x."""
        return round(self.x[1] - self.x[0], 9)

    @property
    def b(self) -> float:
        """The side along y."""
        return round(self.y[1] - self.y[0], 9)

    @property
    def short_side(self) -> float:
        return min(self.a, self.b)

    def loads(self, patches: Iterable[Patch]) -> tuple[Patch, ...]:
        """The parts of these loads that stand on the field, measured from its corner."""
        return tuple(part.moved(-self.x[0], -self.y[0]) for part in clip_all(patches, self.x, self.y))


def fields(deck: Deck) -> Iterator[PlateField]:
    """Every field of the checked spans; of an endless deck, one of each kind."""
    if deck.stiffener is None:
        clamped = len(deck.spans) == 1 and all(edge is Edge.CLAMPED for edge in deck.edges)
        yield from (PlateField("plate", span, (0.0, deck.width), clamped=clamped) for span in deck.checked_spans)
        return
    strips = list(pairwise(deck.folds))
    lids = {round(line, 3) for line in deck.stiffener_lines}
    closed = deck.stiffener.closed
    middle = len(strips) // 2
    for index in range(middle, middle + (2 if closed else 1)) if deck.endless else range(len(strips)):
        sides = [side_at(deck, y) for y in strips[index] if y in (0, deck.width)]
        centre = sum(strips[index]) / 2
        supported = deck.is_web_core or all(side.supports for side in sides)
        name = "lid of a rib" if closed and round(centre, 3) in lids else "field between stiffeners"
        if sides and (closed or not supported):
            name = "edge field"
        if deck.is_checked_at(centre):
            yield from (PlateField(name, span, strips[index], supported) for span in deck.checked_spans)


def side_at(deck: Deck, y: float) -> Edge:
    """How the plate is held at a side. A girder along a free side pins it."""
    side = deck.edges.y1 if y else deck.edges.y0
    has_girder = any(girder.y == y for girder in deck.longitudinal_girders)
    return Edge.PINNED if has_girder and side is Edge.FREE else side


def plate_edges(deck: Deck) -> Edges:
    """How the plate is held all round, where the girders are taken as rigid."""
    x0, x1 = (Edge.PINNED if end is Edge.FREE and deck.end_girders else end for end in deck.edges[:2])
    return Edges(x0, x1, side_at(deck, 0.0), side_at(deck, deck.width))


def outer_edges(deck: Deck, field: PlateField) -> tuple[Edge | None, ...]:
    """x0, x1, y0, y1 of a field: the deck's own edge, or None along a rib or a girder."""
    has_sides = not (deck.endless or deck.is_web_core)
    outer = (
        field.x[0] < TOUCH,
        field.x[1] > deck.length - TOUCH,
        has_sides and field.y[0] < TOUCH,
        has_sides and field.y[1] > deck.width - TOUCH,
    )
    return tuple(edge if is_outer else None for edge, is_outer in zip(deck.edges, outer, strict=True))


def field_at(deck: Deck, x: float, y: float) -> PlateField:
    """The checked field that is nearest to a point."""

    def distance(field: PlateField) -> float:
        return math.hypot(x - clamp(x, field.x), y - clamp(y, field.y))

    return min(fields(deck._replace(endless=False)), key=distance)


def carrying_span(deck: Deck, span: Interval) -> float:
    """L in a limit, for one of the deck's spans: the distance between the supports that carry the plate.

    A built-up deck spans along its webs if its ends let it. A plate on its own spans the shorter way that it can.
    A cantilever has its own length; beside a way that does span, it counts as twice that.
    """
    ends = plate_edges(deck)
    x0 = ends.x0 if span[0] < TOUCH else Edge.CLAMPED  # the plate runs on over a girder
    x1 = ends.x1 if span[1] > deck.length - TOUCH else Edge.CLAMPED
    ways = [(span[1] - span[0], {x0, x1}), (deck.width, set(deck.edges[2:]))]
    between = [_between_supports(size, edges) for size, edges in ways]
    overhang = [size if edges == {Edge.CLAMPED, Edge.FREE} else math.inf for size, edges in ways]
    if deck.stiffener is not None and math.isfinite(along := min(between[0], overhang[0])):
        return along
    if math.isfinite(min(between)):
        return min(*between, 2 * min(overhang))
    return min(overhang) if math.isfinite(min(overhang)) else min(size for size, _ in ways)


def _between_supports(size: float, edges: set[Edge]) -> float:
    if Edge.FREE in edges or edges == {Edge.SYMMETRIC}:
        return math.inf
    return 2 * size if Edge.SYMMETRIC in edges else size


def allowed_in(deck: Deck, field: PlateField, limit: Limit) -> float:
    """A limit on a field's deflection or set, in mm."""
    return limit.length(field.short_side, carrying_span(deck, field.x))
