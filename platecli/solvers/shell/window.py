"""The part of a deck that is modelled round one field. In N and mm."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from platecli.core.deck import Deck, Edges, Interval
from platecli.core.fields import PlateField, outer_edges
from platecli.core.loads import TOUCH, GlobalStress, Patch, clip_all
from platecli.core.names import Edge
from platecli.solvers.shell.problem import Problem

MARGIN_BAYS = 3
MOST_WHOLE_BAYS = 9


class Window(NamedTuple):
    """A part of a deck as a deck of its own, with its corner at `x`, `y` on the whole one."""

    deck: Deck
    x: float
    y: float
    measured: PlateField  # in the part's own coordinates: one field, or several side by side
    loaded: Interval  # the y on the whole deck of the loads that it takes
    loose_sides: tuple[bool, bool] = (False, False)

    def loads(self, patches: Sequence[Patch]) -> tuple[Patch, ...]:
        """The parts of the whole deck's loads that stand on it, in its own coordinates."""
        parts = clip_all(patches, (self.x, self.x + self.deck.length), self.loaded)
        return tuple(part.moved(-self.x, -self.y) for part in parts)

    def problem(self, patches: Sequence[Patch], stress: GlobalStress) -> Problem:
        """The window's problem under the whole deck's loads."""
        return Problem(
            self.deck, self.loads(patches), self.measured.x, self.measured.y, stress, loose_sides=self.loose_sides
        )


def cut_out(deck: Deck, field: PlateField) -> Window:
    """A field of a built-up deck on its own: pinned, and held in its plane but for the deck's side."""
    outer = outer_edges(deck, field)
    inner = Edge.PINNED if all(edge is None or edge.supports for edge in outer) else Edge.CLAMPED
    plate = Deck((field.a,), field.b, deck.thickness, deck.material, Edges(*(edge or inner for edge in outer)))
    local = field._replace(x=(0.0, field.a), y=(0.0, field.b))
    return Window(plate, field.x[0], field.y[0], local, field.y, (outer[2] is not None, outer[3] is not None))


def reached_by(deck: Deck, field: PlateField, tyres: Sequence[Patch]) -> PlateField:
    """The field, with the neighbours that a tyre on it also reaches."""
    touching = [tyre for tyre in tyres if tyre.clipped(field.x, field.y)]
    folds = deck.folds
    reach = 2 * deck.ribs.spacing if deck.stiffener else 0.0
    start = max(min([field.y[0], *(tyre.y0 for tyre in touching)]), field.y[0] - reach, 0.0)
    end = min(max([field.y[1], *(tyre.y1 for tyre in touching)]), field.y[1] + reach, deck.width)
    return field._replace(y=(max(y for y in folds if y <= start + TOUCH), min(y for y in folds if y >= end - TOUCH)))


def _on_its_own(deck: Deck) -> Deck:
    """With the ends and the sides that it is modelled with taken as real."""
    return deck._replace(continuous=False, endless=False, checked=None, checked_across=())


def whole(deck: Deck, measured: PlateField) -> Window:
    """All of the deck."""
    return Window(_on_its_own(deck), 0.0, 0.0, measured, (0.0, deck.width))


def stiffener_window(deck: Deck, span: Interval, y: float, neighbours_stiffness: float) -> Window:
    """The window round the two bays beside the stiffener on the line y.

    A pinned cut helps a stiffener, so it lies four decay lengths away. Across the deck the plate is a beam on an
    elastic foundation of stiffeners, which are taken to have yielded to a tenth of their stiffness.
    """
    spacing = deck.width / deck.bay_count
    decay_length = (10 * neighbours_stiffness / 3.6) ** 0.25  # in spacings
    bays = min(max(math.ceil(4 * decay_length), 3), MOST_WHOLE_BAYS)
    return window_round(deck, PlateField("", span, (y - spacing, y + spacing)), bays - 1)


def window_round(deck: Deck, measured: PlateField, margin_bays: int = MARGIN_BAYS) -> Window:
    """The window with the span on either side and a margin of bays. A plate on its own is taken whole.

    Each cut is pinned and free in the deck's plane, which only softens the field.
    """
    if deck.stiffener is None:
        return whole(deck, measured)
    y0, y1 = _across(deck, measured.y, margin_bays)
    span = deck.supports.index(measured.x[0])
    first = max(span - 1, 0)
    last = min(span + 2, len(deck.spans))
    is_cut = (first > 0, last < len(deck.spans), deck.endless or y0 > 0, deck.endless or y1 < deck.width)
    edges = Edges(*(Edge.PINNED if cut else edge for edge, cut in zip(deck.edges, is_cut, strict=True)))
    part = _on_its_own(deck).between(y0, y1)._replace(spans=deck.spans[first:last], width=y1 - y0, edges=edges)
    folds = part.folds
    loaded = y0 + (folds[1] if is_cut[2] else 0.0), y0 + (folds[-2] if is_cut[3] else part.width)
    low, high = (min(folds, key=lambda fold: abs(fold + y0 - y)) for y in measured.y)
    local = measured._replace(x=(part.supports[span - first], part.supports[span - first + 1]), y=(low, high))
    return Window(part, deck.supports[first], y0, local, loaded)


def _across(deck: Deck, measured: Interval, margin_bays: int) -> Interval:
    """A web-core deck spans both ways, so it is kept whole."""
    bays = deck.bay_count
    if deck.is_web_core or (bays <= MOST_WHOLE_BAYS and not deck.endless):
        return 0.0, deck.width
    spacing = deck.width / bays
    first = math.floor(measured[0] / spacing + 1e-6) - margin_bays
    last = math.ceil(measured[1] / spacing - 1e-6) + margin_bays
    if deck.endless:
        return first * spacing, last * spacing
    return first * spacing if first > 0 else 0.0, last * spacing if last < bays else deck.width
