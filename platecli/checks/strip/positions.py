"""Where it is worth putting a vehicle first: the seeds of the search."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice, pairwise, permutations
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck, Interval
from platecli.core.loads import TOUCH, Layout, Load, Patch, Placement, clamp, envelope, mirrored
from platecli.core.names import Direction
from platecli.core.walls import is_mirrored
from platecli.solvers.arrays import Array, distinct

_ENDLESS = 1e7
_MOST_ORDERS = 24


class Mover(NamedTuple):
    """Tyres and lane loads that move as one, by an offset within the ranges `x` and `y`."""

    tyres: tuple[Patch, ...]
    lanes: tuple[Patch, ...]
    x: Interval
    y: Interval
    place: Callable[[float, float], tuple[Placement, ...]]


def lane_of(placement: Placement) -> tuple[Patch, ...]:
    """The lane load as a strip so long that it may move with its vehicle."""
    if placement.load.lane is None:
        return ()
    pressure, width = placement.load.lane
    size = (_ENDLESS, width) if placement.layout.direction is Direction.ALONG else (width, _ENDLESS)
    return (Patch.centred(placement.x, placement.y, *size, pressure * width * _ENDLESS),)


def mover_of(load: Load, layout: Layout) -> Mover:
    lanes = lane_of(Placement(load, layout, 0.0, 0.0))
    return Mover(layout.tyres, lanes, load.x, load.y, lambda x, y: (Placement(load, layout, x, y),))


def convoy(placements: Sequence[Placement]) -> Mover:
    """Vehicles that keep their places relative to each other."""
    return Mover(
        tuple(tyre for each in placements for tyre in each.tyres),
        tuple(lane for each in placements for lane in lane_of(each)),
        (max(each.load.x[0] - each.x for each in placements), min(each.load.x[1] - each.x for each in placements)),
        (max(each.load.y[0] - each.y for each in placements), min(each.load.y[1] - each.y for each in placements)),
        lambda x, y: tuple(each._replace(x=each.x + x, y=each.y + y) for each in placements),
    )


def side_by_side(loads: Sequence[Load], standing: Sequence[Placement]) -> Iterator[tuple[Placement, ...]]:
    """The loads packed across the deck in each order that fits their ranges."""
    for order in islice(permutations(loads), _MOST_ORDERS):
        row: list[Placement] = []
        for load in order:
            if (placement := _first_gap(load, [_breadth(each) for each in (*standing, *row)])) is None:
                break
            row.append(placement)
        else:
            yield tuple(row)


def _breadth(placement: Placement) -> Interval:
    lanes = lane_of(placement) if placement.layout.direction is Direction.ALONG else ()
    return envelope([*placement.tyres, *lanes])[2:4]


def _first_gap(load: Load, taken: Sequence[Interval]) -> Placement | None:
    at = Placement(load, load.layouts[0], sum(load.x) / 2, 0.0)
    low, high = _breadth(at)
    for y in sorted(clamp(each, load.y) for each in (load.y[0], *(end - low for _, end in taken))):
        if all(min(high + y, end) - max(low + y, start) <= TOUCH for start, end in taken):
            return at._replace(y=y)
    return None


def within(wanted: Iterable[float], allowed: Interval, tolerance: float) -> Array:
    """The wanted offsets inside the range, without near repeats; the earlier of two is kept."""
    kept: dict[int, float] = {}
    for offset in wanted:
        inside = min(max(offset, allowed[0]), allowed[1])
        kept.setdefault(round(inside / tolerance), inside)
    return distinct(np.array(list(kept.values())))


def _touching(own: Iterable[Interval], others: Iterable[Interval]) -> list[float]:
    mine = set(own)
    return sorted({x for a, b in set(others) for c, d in mine for x in (a - d, b - c, (a + b - c - d) / 2)})


def seeds_along(deck: Deck, mover: Mover, others: Sequence[Patch]) -> Array:
    """Each axle and the whole vehicle at mid-span and on each girder; the outer axles flush with each support."""
    box, axles = envelope(mover.tyres), sorted({tyre.x for tyre in mover.tyres})
    groups = [(a + b) / 2 for a, b in pairwise(axles) if b - a < max(deck.spans)]
    wanted = _touching(((t.x0, t.x1) for t in mover.tyres), ((each.x0, each.x1) for each in others))
    for start, end in deck.checked_spans:
        wanted += [(start + end) / 2 - x for x in axles] + [start - box.x0, end - box.x1]
        wanted += [girder - x for girder in (start, end) if 0 < girder < deck.length for x in axles + groups]
    return within(wanted, mover.x, min(tyre.length for tyre in mover.tyres) / 8)


def sweep_along(deck: Deck, mover: Mover) -> Array:
    """Evenly from where the vehicle comes on to the checked spans to where it leaves them."""
    box = envelope(mover.tyres)
    step = max(min(tyre.length for tyre in mover.tyres) * 0.75, min(deck.spans) / 16)
    low, high = deck.checked_spans[0][0] - box.x1, deck.checked_spans[-1][1] - box.x0
    return within(np.linspace(low, high, math.ceil((high - low) / step) + 1), mover.x, step / 4)


def step_across(deck: Deck) -> float:
    folds = sorted({0.0, *deck.web_lines, deck.width})
    widest = max(b - a for a, b in pairwise(folds[1:-1] if len(folds) > 4 else folds))
    return widest / 4 if deck.stiffener else max(min(widest, *deck.spans) / 8, widest / 40)


def seeds_across(deck: Deck, mover: Mover, others: Sequence[Patch], divisions: int = 1) -> Array:
    """Each line of tyres on each web and at steps between; on a wide deck only where something changes."""
    step, folds = step_across(deck) / divisions, sorted({0.0, *deck.web_lines, deck.width})
    marks = folds + [
        y for a, b in pairwise(folds) for y in np.linspace(a, b, 2 * math.ceil((b - a) / step / 2 - 1e-6) + 1)
    ]
    extents = [(each.y0, each.y1) for each in (*mover.tyres, *mover.lanes)]
    wanted = _touching(extents, ((each.y0, each.y1) for each in others))
    wanted += [y for low, high in extents for y in (-low, deck.width - high)]
    wanted += [mark - line for mark in marks for line in sorted({tyre.y for tyre in mover.tyres})]
    seeds, box = within(wanted, mover.y, step / 2), envelope(mover.tyres)
    changes = np.array(
        [0, deck.width, *(y + box.y for y in mover.y), *(y for each in others for y in (each.y0, each.y1))]
    )
    near = abs(seeds[:, None] + box.y - changes).min(axis=1) < box.width / 2 + max(*deck.spans, 16 * step * divisions)
    return seeds.compress(near | (abs(seeds + box.y - deck.width / 2) < box.width / 2 + 8 * step * divisions))


def one_half(seeds: Array, deck: Deck, mover: Mover, others: Sequence[Patch], *, along: bool) -> Array:
    """Only the seeds up to the middle, if the other half mirrors them."""
    size, allowed = (deck.length, mover.x) if along else (deck.width, mover.y)
    symmetric = deck.spans == deck.spans[::-1] if along else is_mirrored(deck)
    if (
        symmetric
        and abs(sum(allowed) - size) < 1e-6
        and mirrored(mover.tyres, 0, along=along)
        and mirrored(others, size, along=along)
    ):
        return distinct(np.minimum(seeds, size - seeds), 1e-6)
    return seeds
