"""The plate that limit analysis takes for a field, with the loads at one position. In N and mm."""

from collections.abc import Sequence
from typing import NamedTuple

from platecli.core.deck import Deck, Edges, Interval, PlasticMoment
from platecli.core.fields import PlateField, outer_edges
from platecli.core.loads import TOUCH, Patch, clip_all
from platecli.core.names import Edge
from platecli.solvers.limit.slab import Slab
from platecli.solvers.yield_line import plastic_moment


class Cut(NamedTuple):
    """A slab, and where its corner lies on the deck."""

    slab: Slab
    x: float
    y: float

    @property
    def force(self) -> float:
        """All that stands on it."""
        return sum(patch.force for patch in self.slab.patches)


def _moment(deck: Deck) -> PlasticMoment:
    return deck.plastic_moment or PlasticMoment(*[plastic_moment(deck.material.yield_strength, deck.thickness)] * 4)


def cut_of(deck: Deck, field: PlateField, patches: Sequence[Patch]) -> Cut:
    """A plate on its own is taken whole, with the loads on its checked spans.

    A field of a stiffened deck is pinned on its ribs and girders, unless it is clamped. One with a free edge
    overhangs, so it comes with the next one behind it.
    """
    if deck.stiffener is None:
        loads = clip_all(patches, (deck.checked_spans[0][0], deck.checked_spans[-1][1]), (0.0, deck.width))
        supports = deck.zones, deck.columns, deck.supports[1:-1]
        return Cut(Slab(deck.length, deck.width, deck.edges, _moment(deck), loads, not deck.is_slab, *supports), 0, 0)
    outer = outer_edges(deck, field)
    part = field._replace(
        x=_with_backspan(field.x, deck.supports, outer[:2]),
        y=_with_backspan(field.y, (0.0, *deck.web_lines, deck.width), outer[2:]),
    )
    edges = Edges(*(_support(edge, field.clamped) for edge in outer_edges(deck, part)))
    girders = tuple(x - part.x[0] for x in field.x if part.x[0] < x < part.x[1])
    ribs = tuple(y - part.y[0] for y in field.y if part.y[0] < y < part.y[1])
    slab = Slab(part.a, part.b, edges, _moment(deck), part.loads(patches), True, girders=girders, ribs=ribs)
    return Cut(slab, part.x[0], part.y[0])


def _support(outer: Edge | None, clamped: bool) -> Edge:
    """The support of a field's edge, from the deck's own edge there."""
    if clamped:
        return outer or Edge.CLAMPED
    return Edge.PINNED if outer is None or outer.supports else outer


def _with_backspan(span: Interval, supports: Sequence[float], edges: Sequence[Edge | None]) -> Interval:
    low = max((at for at in supports if at < span[0] - TOUCH and edges[1] is Edge.FREE), default=span[0])
    high = min((at for at in supports if at > span[1] + TOUCH and edges[0] is Edge.FREE), default=span[1])
    return low, high
