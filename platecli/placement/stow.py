"""The copies of a vehicle that is stowed over its range. They stand on one lattice, which may lie anywhere in it."""

import math
from itertools import product

from platecli.core.loads import TOUCH, Layout, Load, Placement, envelope
from platecli.placement.arrangement import Arrangement, Mover, Offset, convoy

_SPANS_FELT = 3  # a load on the next span but one adds again


def _clear_distances(load: Load, layout: Layout) -> list[tuple[float, float]]:
    """In x and in y: the pitch, and the clear distance from one copy's prints to those of the next."""
    assert load.stow is not None
    box = envelope(layout.tyres)
    return [
        (pitch, pitch - size) for pitch, size in zip(load.stow.pitches(layout), (box.length, box.width), strict=True)
    ]


def close_block(load: Load, layout: Layout) -> Mover | None:
    """A copy with its neighbours on one side, as far as those come near enough to share a span or a field with it."""
    if load.stow is None:
        return None
    axes = zip(_clear_distances(load, layout), load.stow[2:], (load.x, load.y), strict=True)
    places = [
        (0.0, pitch) if 0 < pitch <= high - low and gap < near else (0.0,) for (pitch, gap), near, (low, high) in axes
    ]
    block = tuple(Placement(load, layout, x, y) for x, y in product(*places))
    return convoy(block) if len(block) > 1 else None


def places_round(copies: Arrangement) -> list[Offset]:
    """The free places of their lattice that lie in range, and next to a copy or near enough to add to its effect."""
    load, layout, first_x, first_y = copies[0]
    assert load.stow is not None
    pitches = load.stow.pitches(layout)
    reaches = _SPANS_FELT * load.stow.span, load.stow.field
    steps = []
    for (pitch, gap), reach in zip(_clear_distances(load, layout), reaches, strict=True):
        most = 1 + max(math.floor((reach - gap) / pitch), 0) if pitch else 0
        steps.append(range(-most, most + 1))
    taken = {
        (round((at.x - first_x) / (pitches[0] or 1)), round((at.y - first_y) / (pitches[1] or 1))) for at in copies
    }
    free = {(i + di, j + dj) for i, j in taken for di, dj in product(*steps)} - taken
    places = ((round(first_x + i * pitches[0], 6), round(first_y + j * pitches[1], 6)) for i, j in sorted(free))
    return [
        (x, y)
        for x, y in places
        if load.x[0] - TOUCH <= x <= load.x[1] + TOUCH and load.y[0] - TOUCH <= y <= load.y[1] + TOUCH
    ]
