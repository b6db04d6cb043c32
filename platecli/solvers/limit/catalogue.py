"""Which of Johansen's hand mechanisms fit a plate on its own, and their load factors by his criterion."""

import math
from collections.abc import Iterator

from platecli.core.deck import PlasticMoment
from platecli.core.loads import Patch
from platecli.core.names import Edge
from platecli.solvers.limit import hand
from platecli.solvers.limit.slab import Slab

Factors = Iterator[tuple[str, float]]


def mechanisms(slab: Slab) -> Factors:
    """The name and the load factor of each mechanism that fits a slab of one span under one load."""
    if len(slab.patches) != 1 or slab.girders:
        return
    load = slab.patches[0]
    if math.isclose(load.length * load.width, slab.length * slab.width):
        yield from _flat_slab(slab, load.pressure) if slab.columns else _on_edges(slab, load.pressure)
    elif not slab.zones and max(load.length, load.width) < min(slab.length, slab.width):
        yield "fan, print taken as a point", hand.point_fan(slab.moment) / load.force
        yield from _strip(slab, load)


def _hogging_ratio(moment: PlasticMoment) -> float | None:
    """The ratio of hogging to sagging. The affinity rule needs the same both ways."""
    ratio = moment.x_hogging / moment.x
    return ratio if math.isclose(ratio, moment.y_hogging / moment.y) else None


def _on_edges(slab: Slab, pressure: float) -> Factors:
    moment = slab.moment
    open_edges = [edge for edge in slab.edges if not edge.supports]
    if open_edges == [Edge.FREE]:
        yield "roof from the free edge, best apex", hand.free_edge_roof(slab)
    if open_edges or slab.zones:
        return
    ratios = [moment.x_hogging / moment.x] * 2 + [moment.y_hogging / moment.y] * 2
    hogging = tuple(ratio if edge is Edge.CLAMPED else 0.0 for ratio, edge in zip(ratios, slab.edges, strict=True))
    width = hand.affine_width(slab.width, moment)
    rule = "" if moment.x == moment.y else ", by affinity"
    yield f"pyramid{rule}", hand.pyramid(slab.length, width, hogging) * moment.x / pressure
    if (inner := _hogging_ratio(moment)) is not None and len(set(slab.edges)) == 1 and math.isclose(width, slab.length):
        yield f"corner fans{rule}", hand.corner_fans(inner, hogging[0]) * moment.x / width**2 / pressure


def _strip(slab: Slab, load: Patch) -> Factors:
    """The factors of a long strip, for a load half way across, with room for the mechanism on either side."""
    width = hand.affine_width(slab.width, slab.moment)
    inner = _hogging_ratio(slab.moment)
    views = [(slab.length, load.x), (width, load.y * width / slab.width)]
    (length, along), (span, across) = views if slab.length >= width else views[::-1]
    first, second = slab.edges[2:] if slab.length >= width else slab.edges[:2]
    if inner is None or slab.columns or first is not second or not first.supports or not math.isclose(2 * across, span):
        return
    edge = inner if first is Edge.CLAMPED else 0.0
    scale = math.sqrt(slab.moment.x * slab.moment.y) / load.force
    if min(along, length - along) >= span / 2 * math.sqrt((1 + inner) / (1 + edge)):
        yield "strip pyramid, print taken as a point", hand.strip_pyramid(inner, edge) * scale
        yield "strip fans, print taken as a point", hand.strip_fans(inner, edge) * scale


def _flat_slab(slab: Slab, pressure: float) -> Factors:
    """One bay of an endless slab: round a column, between four, or a quarter with one at a corner."""
    places = {(column.x / slab.length, column.y / slab.width) for column in slab.columns}
    sizes = {column.size for column in slab.columns}
    corners = {(0, 0), (0, 1), (1, 0), (1, 1)}
    quarter = len(places) == 1 and places < corners
    endless = set(slab.edges) == {Edge.SYMMETRIC} and (quarter or places in (corners, {(0.5, 0.5)}))
    a, b = (2 * slab.length, 2 * slab.width) if quarter else (slab.length, slab.width)
    size = max(sizes)
    if not endless or slab.zones or len(sizes) > 1 or size >= min(a, b):
        return
    moment = slab.moment
    along = moment.x + moment.x_hogging
    across = moment.y + moment.y_hogging
    line = min(hand.flat_slab_line(size / a) * along / a**2, hand.flat_slab_line(size / b) * across / b**2)
    yield "flat slab, line", line / pressure
    if (moment.x, moment.x_hogging) == (moment.y, moment.y_hogging):
        yield "flat slab, column fans", hand.flat_slab_fans(size / a, b / a) * along / a**2 / pressure
