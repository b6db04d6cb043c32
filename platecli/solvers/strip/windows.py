"""The windows in which the strips take a deck: each a few spans and stiffeners. In mm.

The cut round a window is pinned. The deck scale adds what that leaves out, and the girders' bending.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from platecli.core.deck import Checked, Deck, Girders, Interval, Pillar
from platecli.core.fields import plate_edges
from platecli.core.framing import pillars_of
from platecli.core.names import Edge
from platecli.solvers.girder.outline import lines_at_supports, support_lines
from platecli.solvers.strip.model import Resolution

_MOST_SPANS = 7  # of a deck that is one window
_MOST_HELD_STRIPS = 300  # likewise: its strips, times the lines that hold them
_HELD_STRIPS = 150  # of a window in a larger deck
_SPANS = 3  # of a window in a larger deck
_MARGIN = 2  # stiffener spacings between what is checked and a cut
_CORE_MARGIN = 4
_INSIDE = 50.0
_SPANS_OF_INFLUENCE = 4  # beyond a window, on girders that run across the deck only


class Window(NamedTuple):
    """`cut` is a deck of its own, with its corner at `x`, `y` of the `whole` one."""

    whole: Deck
    view: Deck  # the whole deck, of which only this window's part is checked
    cut: Deck
    x: float
    y: float

    @property
    def is_all(self) -> bool:
        return len(self.cut.spans) == len(self.whole.spans) and self.cut.width == self.whole.width

    @property
    def lines(self) -> tuple[float, ...]:
        """Its own y of the edges that the deck scale's strips have beside the supports."""
        return self.within(lines_at_supports(self.whole))

    @property
    def supported(self) -> tuple[float, ...]:
        """Its own y of the lines of supports, as far as they lie inside it."""
        return tuple(y for y in self.within(support_lines(self.whole)) if _INSIDE < y < self.cut.width - _INSIDE)

    def within(self, lines: Iterable[float]) -> tuple[float, ...]:
        """Those that lie in the window, measured from its corner."""
        return tuple(round(y - self.y, 6) for y in lines if 0 <= y - self.y <= self.cut.width)

    @property
    def travel(self) -> Interval:
        """The x from which a load is felt in it."""
        supports = self.whole.supports
        if self.whole.longitudinal_girders:
            return 0.0, self.whole.length
        first = supports.index(self.x) - _SPANS_OF_INFLUENCE
        last = first + len(self.cut.spans) + 2 * _SPANS_OF_INFLUENCE
        return supports[max(first, 0)], supports[min(last, len(supports) - 1)]

    @property
    def band(self) -> Interval:
        """From the least y that is checked to the most."""
        bands = self.view.checked_across or ((0.0, self.whole.width),)
        return bands[0][0], bands[-1][1]


def windows(whole: Deck, resolution: Resolution, zone: tuple[Interval, ...] = ()) -> list[Window]:
    """Between them they check all the checked spans; within these y, if any are given."""
    strips = len(resolution.mesh(whole).strips)
    is_small = len(whole.spans) <= _MOST_SPANS and strips * _held_lines(whole) <= _MOST_HELD_STRIPS
    if is_small or (whole.stiffener is None and len(whole.spans) <= _MOST_SPANS):
        along = [(range(len(whole.spans)), whole.checked_numbers)]
    else:
        along = list(_along(whole))
    lines = max(_held_lines(_spans_of(whole, spans)) for spans, _ in along)
    found = []
    for extent, band in _across(whole, (_MOST_HELD_STRIPS if is_small else _HELD_STRIPS) / max(strips * lines, 1)):
        overlaps = ((max(low, band[0]), min(high, band[1])) for low, high in zone or [band])
        if bands := tuple((low, high) for low, high in overlaps if low < high):
            found += [_window(whole, spans, checked, extent, bands) for spans, checked in along]
    return found


def window_at(whole: Deck, resolution: Resolution, x: float, y: float) -> Window:
    """One that checks this point, and the fields beside it."""
    span = max(sum(start < x for start in whole.supports) - 1, 0)
    at_span = whole._replace(checked=Checked(span, span + 1, whole.origin))
    window = next(window for window in windows(at_span, resolution) if y <= window.band[1])
    reach = 0.75 * whole.ribs.spacing if whole.stiffener else whole.width
    return window._replace(whole=whole, view=window.view._replace(checked_across=((y - reach, y + reach),)))


def _held_lines(deck: Deck) -> int:
    return len(deck.spans) - 1 + deck.edges[:2].count(Edge.CLAMPED)


def _along(deck: Deck) -> Iterator[tuple[range, range]]:
    """The spans of each window, and those of them that it checks."""
    count = min(len(deck.spans), _SPANS)
    for first, spans in groupby(deck.checked_numbers, lambda span: min(max(span - 1, 0), len(deck.spans) - count)):
        checked = list(spans)
        yield range(first, first + count), range(checked[0], checked[-1] + 1)


def _across(deck: Deck, share: float) -> Iterator[tuple[Interval, Interval]]:
    """The y of each window, and those that it checks. A window may have this share of the width."""
    margin = _CORE_MARGIN if deck.is_web_core else _MARGIN
    bays = deck.bay_count if deck.stiffener else 1
    most = max(math.floor(share * bays), 2 * margin + 1)
    if bays <= most:
        yield (0.0, deck.width), (0.0, deck.width)
        return
    count = math.ceil((bays - 2 * margin) / (most - 2 * margin))
    step = math.ceil((bays - 2 * margin) / count)

    def line(number: int) -> float:
        return deck.width if number == bays else deck.width * number / bays

    starts = sorted({min(number * step, bays - step - 2 * margin) for number in range(count)})
    ends = [*(start + step + margin for start in starts[:-1]), bays]
    for start, first, last in zip(starts, [0, *ends], ends, strict=False):
        yield (line(start), line(start + step + 2 * margin)), (line(first), line(last))


def _spans_of(whole: Deck, spans: range) -> Deck:
    """With a station at each pillar between two girders, so that its deck-scale mesh is that of the whole deck."""
    start, end = whole.supports[spans.start], whole.supports[spans.stop]
    real = plate_edges(whole)
    edges = whole.edges._replace(
        x0=real.x0 if spans.start == 0 else Edge.PINNED,
        x1=real.x1 if spans.stop == len(whole.spans) else Edge.PINNED,
    )
    between = {pillar.x for pillar in pillars_of(whole) if start < pillar.x < end} - set(whole.supports)
    return whole._replace(
        spans=whole.spans[spans.start : spans.stop],
        edges=edges,
        continuous=False,
        endless=False,
        checked=None,
        unstated=frozenset(),
        girders=whole.girders and Girders(whole.girders.profile, cutout=whole.cutout),
        end_girders=None,
        pillars=tuple(Pillar(round(x - start, 6), 0.0) for x in sorted(between)),
    )


def _window(whole: Deck, spans: range, checked: range, extent: Interval, bands: tuple[Interval, ...]) -> Window:
    view = whole._replace(
        checked=Checked(checked.start, checked.stop, whole.origin),
        checked_across=() if bands == ((0.0, whole.width),) else bands,
    )
    cut = _spans_of(whole, spans)
    if extent != (0.0, whole.width):
        cut = cut.between(*extent)
    return Window(whole, view, cut, whole.supports[spans.start], extent[0])
