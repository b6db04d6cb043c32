"""Vehicles at their positions: what then stands on the deck, and which positions are clear of other vehicles."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, permutations
from typing import NamedTuple

from platecli.core.deck import Deck, Interval
from platecli.core.loads import TOUCH, Layout, Load, Patch, Placement, Scenario, clamp, clip_all, envelope, parked
from platecli.core.names import Direction

Arrangement = tuple[Placement, ...]
Offset = tuple[float, float]  # of a mover, in x and y
_ANYWHERE = (-math.inf, math.inf)
_LANE_LENGTH = 1e7  # mm: so long that a lane may move with its vehicle
_MOST_ORDERS = 24


class Mover(NamedTuple):
    """Vehicles that move as one, by an offset within the ranges `x` and `y`. All else is given at no offset."""

    placements: Arrangement
    tyres: tuple[Patch, ...]
    lanes: tuple[Patch, ...]
    x: Interval
    y: Interval

    def at(self, offset: Offset) -> Arrangement:
        dx, dy = offset
        return tuple(Placement(load, layout, x + dx, y + dy) for load, layout, x, y in self.placements)

    def within_range(self, x: float, y: float) -> Offset:
        return clamp(round(x, 7), self.x), clamp(round(y, 7), self.y)


def mover_of(load: Load, layout: Layout) -> Mover:
    """One vehicle facing one way. Its offset is its position."""
    placement = Placement(load, layout, 0.0, 0.0)
    return Mover((placement,), layout.tyres, lanes_of([placement]), load.x, load.y)


def convoy(placements: Arrangement) -> Mover:
    """Vehicles that keep their places relative to each other."""
    x = y = _ANYWHERE
    for at in placements:
        x = max(x[0], at.load.x[0] - at.x), min(x[1], at.load.x[1] - at.x)
        y = max(y[0], at.load.y[0] - at.y), min(y[1], at.load.y[1] - at.y)
    return Mover(placements, tyres_of(placements), lanes_of(placements), x, y)


def standing(scenario: Scenario) -> Arrangement:
    """The vehicles that cannot move."""
    return tuple(parked(load) for load in scenario.vehicles if not load.moves)


def across_any_field(deck: Deck, scenario: Scenario) -> Scenario:
    """An endless deck is checked at one field or stiffener, so any tyre must be able to reach that one."""
    if not deck.endless:
        return scenario
    return scenario._replace(loads=tuple(load._replace(y=_ANYWHERE) if load.moves else load for load in scenario.loads))


def tyres_of(placements: Iterable[Placement]) -> tuple[Patch, ...]:
    return tuple(tyre for placement in placements for tyre in placement.tyres)


def lanes_of(placements: Iterable[Placement]) -> tuple[Patch, ...]:
    """The lane loads, as strips that reach far beyond the deck."""
    lanes = []
    for load, layout, x, y in placements:
        if load.lane:
            pressure, width = load.lane
            size = (_LANE_LENGTH, width) if layout.direction is Direction.ALONG else (width, _LANE_LENGTH)
            lanes.append(Patch.centred(x, y, *size, pressure * width * _LANE_LENGTH))
    return tuple(lanes)


def spread_loads(deck: Deck, scenario: Scenario, placements: Iterable[Placement]) -> tuple[Patch, ...]:
    """Pressures, line loads, self-weight, and each vehicle's lane load over its whole lane."""
    return (*(lane for placement in placements for lane in placement.lane(deck.length, deck.width)), *scenario.patches)


def patches_of(deck: Deck, scenario: Scenario, placements: Sequence[Placement]) -> tuple[Patch, ...]:
    """All that stands on the deck."""
    loads = (*tyres_of(placements), *spread_loads(deck, scenario, placements))
    return clip_all(loads, (0.0, deck.length), _ANYWHERE if deck.endless else (0.0, deck.width))


def blocked_offsets(mover: Mover, others: Arrangement) -> list[Patch]:
    """Open rectangles of offsets at which a tyre overlaps another; or a lane, if it can move aside, another lane."""
    pairs = [(tyre, other) for other in tyres_of(others) for tyre in mover.tyres]
    if mover.y[0] < mover.y[1]:
        pairs += [(lane, other) for other in lanes_of(others) for lane in mover.lanes if _parallel(lane, other)]
    return [
        Patch(
            other.x0 - tyre.x1 + TOUCH,
            other.x1 - tyre.x0 - TOUCH,
            other.y0 - tyre.y1 + TOUCH,
            other.y1 - tyre.y0 - TOUCH,
            0,
        )
        for tyre, other in pairs
    ]


def clear_of(offsets: list[Offset], blocked: Iterable[Patch]) -> list[Offset]:
    """The offsets that lie in none of the rectangles that `blocked_offsets` gives."""
    for x0, x1, y0, y1, _ in blocked:
        offsets = [(x, y) for x, y in offsets if not (x0 < x < x1 and y0 < y < y1)]
    return offsets


def _parallel(first: Patch, second: Patch) -> bool:
    return (first.length > first.width) == (second.length > second.width)


def side_by_side(loads: Sequence[Load], fixed: Arrangement) -> Iterator[Arrangement]:
    """The loads packed across the deck, in each order that fits their ranges."""
    for order in islice(permutations(loads), _MOST_ORDERS):
        row: Arrangement = ()
        for load in order:
            placement = _in_first_gap(load, [_breadth(other) for other in (*fixed, *row)])
            if placement is None:
                break
            row += (placement,)
        else:
            yield row


def _breadth(placement: Placement) -> Interval:
    lanes = lanes_of([placement]) if placement.layout.direction is Direction.ALONG else ()
    return envelope([*placement.tyres, *lanes])[2:4]


def _in_first_gap(load: Load, taken: Sequence[Interval]) -> Placement | None:
    placement = Placement(load, load.layouts[0], sum(load.x) / 2, 0.0)
    low, high = _breadth(placement)
    first = load.y[0] if math.isfinite(load.y[0]) else 0.0
    for y in sorted(clamp(y, load.y) for y in (first, *(end - low for _, end in taken))):
        if all(min(high + y, end) - max(low + y, start) <= TOUCH for start, end in taken):
            return placement._replace(y=y)
    return None
