"""The frame that carries the stiffeners: each girder, each support, and the spans between them. In mm."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from platecli.core.deck import Deck, Girders, Interval, Pillar
from platecli.core.names import Edge

NEAR = 1e-3


class Girder(NamedTuple):
    """One girder, on the line y = `at` if it runs along the deck and otherwise on x = `at`."""

    along: bool
    at: float
    kind: Girders

    def point(self, station: float) -> tuple[float, float]:
        """x and y of a station along it."""
        return (station, self.at) if self.along else (self.at, station)

    @property
    def name(self) -> str:
        return "longitudinal girder" if self.along else "cross girder"


class Support(NamedTuple):
    """A point at which a girder is held in z."""

    x: float
    y: float
    name: str
    pillar: Pillar | None = None
    is_at_side: bool = False  # the end of a cross girder, on a side that supports


@lru_cache(maxsize=16)
def girders_of(deck: Deck) -> tuple[Girder, ...]:
    """The cross girders that bend from the first to the last, and then the longitudinal ones."""
    first, last = (deck.end_girders if end is Edge.FREE else None for end in deck.edges[:2])
    kinds = [first, *[deck.girders] * (len(deck.spans) - 1), last]
    across = (Girder(False, x, kind) for x, kind in zip(deck.supports, kinds, strict=True) if kind)
    return *across, *(Girder(True, y, kind) for y, kind in deck.longitudinal_girders)


def is_checked(deck: Deck, x: float) -> bool:
    """Whether this x lies in a checked span, or at its end."""
    return deck.checked_spans[0][0] - NEAR < x < deck.checked_spans[-1][1] + NEAR


def rigid_lines(deck: Deck) -> tuple[float, ...]:
    """x of the ends that support, and of the cross girders if those are rigid."""
    ends = [x for x, end in zip((0.0, deck.length), deck.edges, strict=False) if end.supports]
    return tuple(sorted([*ends, *(() if deck.girders else deck.supports[1:-1])]))


def supporting_sides(deck: Deck) -> tuple[float, ...]:
    """y of the sides that are pinned or clamped."""
    return tuple(y for y, side in zip((0.0, deck.width), deck.edges[2:], strict=True) if side.supports)


def pillars_of(deck: Deck) -> Iterator[Pillar]:
    """Each pillar, with its x on the modelled deck."""
    for pillar in deck.pillars:
        if pillar.every:
            lines = list(enumerate(deck.supports, -deck.checked_numbers[0]))[1:-1]
            yield from (pillar._replace(x=x) for number, x in lines if number % pillar.every == 0)
        else:
            x = pillar.x + deck.origin
            yield pillar._replace(x=next((line for line in deck.supports if abs(line - x) < NEAR), x))


@lru_cache(maxsize=16)
def supports_of(deck: Deck) -> tuple[Support, ...]:
    """Every pillar, and each girder's ends and supports, in the order of x and y."""
    supports = [
        Support(pillar.x, pillar.y, "pillar" if pillar.section else "point support", pillar)
        for pillar in pillars_of(deck)
    ]
    sides = supporting_sides(deck)
    for along, at, kind in girders_of(deck):
        if along:
            supports += [Support(x, at, "longitudinal girder's support") for x in rigid_lines(deck)]
        else:
            supports += [Support(at, y, "cross girder's end", is_at_side=True) for y in sides]
            supports += [Support(at, y, "cross girder's support") for y in kind.supports if y not in sides]
    return tuple(sorted(supports, key=lambda support: support[:2]))


def bearing_of(deck: Deck, support: Support) -> float | None:
    """The length of girder that rests on a support, if that is stated. It is infinite where the web is stiffened.

    A side or an end of the deck holds a web over its whole depth.
    """
    if support.pillar:
        return support.pillar.bearing
    if support.is_at_side or support.x in rigid_lines(deck):
        return math.inf
    return next(girder.kind.bearing for girder in girders_of(deck) if not girder.along and girder.at == support.x)


def modelled_share(deck: Deck, support: Support) -> float:
    """A support on a line of symmetry also carries the deck's mirror image."""
    on_edges = support.x == 0, support.x == deck.length, support.y == 0, support.y == deck.width
    return 0.5 ** sum(is_on and edge is Edge.SYMMETRIC for is_on, edge in zip(on_edges, deck.edges, strict=True))


def held_at(deck: Deck, girder: Girder) -> tuple[float, ...]:
    """The stations at which a girder stands on a support. The ends of a deck that runs on are none."""
    real = (support for support in supports_of(deck) if not deck.continuous or 0 < support.x < deck.length)
    points = (support[:2] if girder.along else support[1::-1] for support in real)
    return tuple(sorted({station for station, at in points if abs(at - girder.at) < NEAR}))


def crossing(deck: Deck, girder: Girder) -> list[Girder]:
    """The girders that run the other way."""
    return [other for other in girders_of(deck) if other.along is not girder.along]


@lru_cache(maxsize=256)
def carried_at(deck: Deck, girder: Girder) -> tuple[float, ...]:
    """The stations at which a girder stands on a support, or rests on another girder.

    A girder that has fewer than two by then rests on each girder that has two supports of its own.
    """
    stations = set(held_at(deck, girder))
    others = crossing(deck, girder)
    if girder.along:
        stations |= {other.at for other in others if not _rests_on(deck, other, girder) and _is_carried(deck, other)}
    else:
        stations |= {other.at for other in others if _rests_on(deck, girder, other)}
    if len(stations) < 2:
        stations |= {other.at for other in others if len(held_at(deck, other)) > 1}
    return tuple(sorted(stations))


def _rests_on(deck: Deck, cross: Girder, longitudinal: Girder) -> bool:
    """Whether the longitudinal girder is as deep as the cross girder, or stands on pillars."""
    is_on_pillars = any(pillar.y == longitudinal.at for pillar in deck.pillars)
    return is_on_pillars or longitudinal.kind.profile.height >= cross.kind.profile.height


def _is_carried(deck: Deck, cross: Girder) -> bool:
    return len(carried_at(deck, cross)) + deck.edges[2:].count(Edge.SYMMETRIC) > 1


def length_of(deck: Deck, girder: Girder) -> float:
    return deck.length if girder.along else deck.width


def height_at(deck: Deck, girder: Girder, station: float) -> float:
    """A girder's height below the plate. An overhang tapers in a straight line from its last support to a free side."""
    height = girder.kind.profile.height
    for root, tip in overhangs(deck, girder) if girder.kind.tip_height else ():
        if (share := (station - root) / (tip - root)) > 0:
            return height + share * ((girder.kind.tip_height or height) - height)
    return height


def overhangs(deck: Deck, girder: Girder) -> list[Interval]:
    """y of the root and of the tip of each overhang of a cross girder."""
    stations = carried_at(deck, girder)
    if girder.along or not stations:
        return []
    ends = (stations[0], 0.0, deck.edges.y0), (stations[-1], deck.width, deck.edges.y1)
    return [(root, tip) for root, tip, side in ends if side is Edge.FREE and root != tip]


@lru_cache(maxsize=16)
def girder_bays(deck: Deck) -> tuple[Interval, ...]:
    """The deck's width, divided at every longitudinal girder and at every line of supports."""
    lines = {0.0, *(y for y, _ in deck.longitudinal_girders), *(support.y for support in supports_of(deck))}
    return tuple(pairwise(sorted({*lines, deck.width})))


def total_span(deck: Deck, x: float, y: float) -> float:
    """L in a limit on total deflection: the distance between the real supports round a point.

    A deck that spans both ways takes the shorter. An overhang has its own length; beside a way that does span, it
    counts as twice that. Points under the far end of a ramp make it span lengthwise only.
    """
    pillars = list(pillars_of(deck))
    along = sorted({*rigid_lines(deck), *(pillar.x for pillar in pillars)})
    in_rows = (y for kind in deck.girder_kinds for y in kind.supports)
    is_ramp = bool(rigid_lines(deck)) and all(pillar.x in (0, deck.length) for pillar in pillars)
    across = sorted({*supporting_sides(deck), *in_rows, *(pillar.y for pillar in pillars if not is_ramp)})
    ways = [_round(along, x, deck.length, deck.edges[:2]), _round(across, y, deck.width, deck.edges[2:])]
    between = min(span for span, _ in ways)
    overhang = min(beyond for _, beyond in ways)
    if math.isfinite(between):
        return min(between, 2 * overhang)
    return min(overhang, max(deck.length, deck.width))


def _round(lines: Sequence[float], at: float, size: float, edges: Iterable[Edge]) -> tuple[float, float]:
    """The span between the two lines beside a point, and the overhang beyond the last. One of them is infinite."""
    before = [line for line in lines if line <= at and line < size]
    after = [line for line in lines if line > at or line == size]
    if before and after:
        return after[0] - before[-1], math.inf
    if not lines:
        return math.inf, math.inf
    first, last = edges
    length, edge = (size - before[-1], last) if before else (after[0], first)
    return (2 * length, math.inf) if edge is Edge.SYMMETRIC else (math.inf, length)
