"""A plan of the whole deck, with each member in the colour of its highest utilisation."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence

from platecli.core.deck import Deck
from platecli.core.names import MemberKind
from platecli.core.results import Check, Used
from platecli.core.zones import zones
from platecli.report.plots.deck import box, filled, in_plan
from platecli.report.plots.drawing import STEEL, Drawing, Pen, Point

_LIMITS = (0.2, 0.4, 0.6, 0.8, 0.9, 1.0)
_COLOURS = ("#ffffcc", "#ffeda0", "#fed976", "#feb24c", "#fd8d3c", "#fc4e2a", "#800026")  # Brewer's yellow to red
_LABELS = (
    *(f"{low:g} to {high:g}" for low, high in zip((0.0, *_LIMITS), _LIMITS, strict=False)),
    "above 1",
)
_GIRDERS_IN_THE_LENGTH = 130  # the width in which a girder is drawn


def _band(utilisation: float) -> int:
    return bisect_left(_LIMITS, utilisation)


def _plating(deck: Deck, checks: Sequence[Check], start: float, end: float) -> Iterator[tuple[float, list[Point]]]:
    """Each zone has the highest utilisation of its plate and its stiffeners."""
    local = [
        (check.place.y, check.utilisation or 0.0)
        for check in checks
        if check.place and check.place.member not in (MemberKind.GIRDER, MemberKind.PILLAR)
    ]
    for zone in zones(deck):
        highest = max((value for y, value in local if y is None or zone.is_checked_at(y)), default=0.0)
        yield from ((highest, box(start, end, *band)) for band in zone.checked_across or [(0.0, deck.width)])


def _outline(used: Used, half_width: float) -> list[Point]:
    (x0, y0), (x1, y1), _ = used
    if used.start == used.end:
        return box(x0 - 2 * half_width, x0 + 2 * half_width, y0 - 2 * half_width, y0 + 2 * half_width)
    return box(x0 - half_width, x0 + half_width, y0, y1) if x0 == x1 else box(x0, x1, y0 - half_width, y0 + half_width)


def utilisation_plan(deck: Deck, checks: Sequence[Check]) -> Drawing:
    """The higher utilisation is painted last, so it shows wherever several checks cover one place."""
    drawing = in_plan()
    members = [used for check in checks for used in check.members]
    xs = [x - deck.origin for span in deck.checked_spans for x in span] + [used.end[0] for used in members]
    half_width = max(max(xs) - min(xs), deck.width) / _GIRDERS_IN_THE_LENGTH
    for band in reversed(range(len(_COLOURS))):  # the whole scale stands in the legend
        drawing.add(filled(_COLOURS[band], _LABELS[band]), [box(min(xs), min(xs), 0.0, 0.0)])
    for value, outline in _plating(deck, checks, min(xs), max(xs)):
        drawing.add(Pen(STEEL, 0.4, fill=_COLOURS[_band(value)]), [outline])
    girders = [used for used in members if used.start != used.end]
    for layer in (girders, [used for used in members if used.start == used.end]):
        drawing.add(filled(STEEL)._replace(width=1.2), {tuple(_outline(used, half_width)): 0 for used in layer})
        by_band = defaultdict(set)
        for used in layer:
            by_band[_band(used.utilisation)].add(tuple(_outline(used, half_width)))
        for band in sorted(by_band):
            drawing.add(filled(_COLOURS[band]), sorted(by_band[band]))
    return drawing
