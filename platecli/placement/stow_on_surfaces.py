"""A stowed vehicle on influence surfaces, where each copy adds on its own. So all those that do harm are there."""

import math
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Interval
from platecli.core.loads import TOUCH
from platecli.placement.arrangement import Mover
from platecli.solvers.numerics.arrays import Array, distinct


def pitches_of(mover: Mover) -> tuple[float, float] | None:
    """The pitches of the copies in x and y, if the mover is one stowed vehicle."""
    load, layout, *_ = mover.placements[0]
    return load.stow.pitches(layout) if load.stow and len(mover.placements) == 1 else None


def phases(pitch: float, allowed: Interval, step: float) -> Array:
    """Even offsets through one pitch, and the one whose last copy stands at the range's end."""
    low, high = allowed
    even = np.linspace(0, pitch, math.ceil(pitch / step), endpoint=False)
    return distinct(np.minimum(low + np.append(even, (high - low + TOUCH) % pitch), high))


class Copies(NamedTuple):
    """Along one axis, of the lattice through each of some offsets: [copy, offset]."""

    places: Array
    are_in_range: Array

    @classmethod
    def through(cls, offsets: Array, pitch: float, allowed: Interval) -> "Copies":
        if not pitch:
            return cls(offsets[None], np.ones((1, len(offsets))))
        low, high = allowed
        first = offsets - pitch * np.floor((offsets - low + TOUCH) / pitch)
        places = first + pitch * np.arange(1 + (high - low + TOUCH) // pitch)[:, None]
        return cls(places, (places <= high + 2 * TOUCH).astype(float))


def of_all_copies(values: Array, along: Copies, across: Copies) -> Array:
    """From a value at each place [x, y, ...], the sum of the positive ones for each pair of offsets."""
    harm = np.maximum(values, 0).reshape(*along.places.shape, *across.places.shape, -1)
    by_line = np.einsum("ix,ixjyr->xjyr", along.are_in_range.astype(harm.dtype), harm)
    return np.asarray(np.einsum("jy,xjyr->xyr", across.are_in_range.astype(harm.dtype), by_line))
