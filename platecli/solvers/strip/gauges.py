"""Where the strips are read for each fatigue detail that runs along the deck. In mm."""

from collections.abc import Iterator

import numpy as np

from platecli.core.deck import Deck, Interval
from platecli.core.model import Spot
from platecli.core.names import AT_CROSS_GIRDERS, Detail
from platecli.core.walls import Part, Wall, foot_depth, walls
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.strip.influence import Gauge
from platecli.solvers.strip.levels import clearance, joint_radius, side_margin
from platecli.solvers.strip.two_scales import WindowModel

STATIONS = 16  # intervals in a span


def gauges_at(model: WindowModel, detail: Detail, spot: Spot) -> list[Gauge]:
    """All that the window checks; or with a `y`, those of them that are the nearest to it on the whole deck."""
    gauges = list(_on_walls(model, detail, spot.throat))
    if (y := spot.y) is None:
        return gauges
    nearest = min(abs(line - y) for line in _lines_of(model.deck, detail))
    return [gauge for gauge in gauges if abs(gauge.y - y) < nearest + 1]


def _lines_of(deck: Deck, detail: Detail) -> Iterator[float]:
    """y of the detail, all over the deck."""
    return (wall.at(edge)[0] for wall in walls(deck) for edge in (0, 1) if _meets(deck, wall, edge, detail))


def _meets(deck: Deck, wall: Wall, edge: int, detail: Detail) -> bool:
    """Whether the detail runs along this edge of a wall."""
    y, z = wall.at(edge)
    margin = side_margin(deck)
    over_web = wall.part is Part.PLATE and (deck.is_web_core or 1e-6 < y < deck.width - 1e-6)
    at_foot = abs(z - foot_depth(deck)) < 1e-6
    meets = {
        Detail.PLATE_OVER_WEB: over_web,
        Detail.WEB_TOP: wall.part is Part.WEB and edge == 0,
        Detail.WEB_BOTTOM: wall.part is Part.WEB and edge == 1,
        Detail.STIFFENER_FOOT: at_foot,
    }
    return meets[detail] and not wall.of_girder and margin < y < deck.width - margin


def _on_walls(model: WindowModel, detail: Detail, throat: float | None) -> Iterator[Gauge]:
    """Gauges on both surfaces of each wall that meets a detail.

    A weld takes the wall's moment on its throat, if that is the thinner.
    """
    deck = model.deck
    for index in model.mesh.checked_strips(deck):
        strip, wall = model.mesh.strips[index], model.mesh.strip_walls[index]
        for edge in (edge for edge in (0, 1) if (strip.start, strip.end)[edge] == edge):
            if not _meets(deck, wall, edge, detail):
                continue
            y = wall.at(edge)[0]
            gauge = Gauge(index, 2 * edge - 1, 0.0, detail is not Detail.STIFFENER_FOOT, y)
            if throat and throat < wall.thickness:
                yield gauge._replace(bending=(wall.thickness / throat) ** 2, membrane=0.0)
            else:
                yield from (gauge._replace(bending=side) for side in (-1, 1))


def _gap(deck: Deck, detail: Detail) -> float:
    """How far the end of a girder's weld disturbs a detail. It bends a rib's wall twice as far as it does the plate."""
    at_foot = detail in (Detail.STIFFENER_FOOT, Detail.WEB_BOTTOM)
    radius = 0.0 if at_foot and deck.cutout else joint_radius(deck, at_foot=at_foot)
    return max(clearance(deck), radius * (2 if detail is Detail.WEB_TOP else 1))


def readable_spans(deck: Deck, detail: Detail) -> list[Interval]:
    """The checked spans, less what lies too near to a girder."""
    gap = _gap(deck, detail)
    return [(start + gap, end - gap) for start, end in deck.checked_spans]


def is_anywhere(detail: Detail, spot: Spot) -> bool:
    """Whether the detail runs all along the deck."""
    return spot.x is None and detail not in AT_CROSS_GIRDERS


def stations_of(deck: Deck, detail: Detail, spot: Spot) -> Array:
    """The x at which a detail is read. With its own x, the nearest place; none if that is in no checked span."""
    spans = readable_spans(deck, detail)
    if is_anywhere(detail, spot):
        return np.concatenate([np.linspace(*span, STATIONS + 1) for span in spans])
    supports = np.unique(deck.checked_spans)
    girders = supports[(supports > 0) & (supports < deck.length)]
    if spot.x is None:
        return girders
    x = spot.x + deck.origin
    if not supports[0] <= x <= supports[-1]:
        return np.zeros(0)
    stations = girders if detail in AT_CROSS_GIRDERS else np.clip(x, *np.transpose(spans))
    return np.compress(abs(stations - x) < abs(stations - x).min() + 1e-6, stations)
