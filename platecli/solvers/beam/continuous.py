"""A prismatic beam over rigid supports, under many load positions at once (three-moment equation).

Units are N and mm, and sagging is positive. A tyre's print acts as a point load, and a long one as a spread load.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from platecli.solvers.numerics.arrays import Array

POINT_LOAD = 1 / 6  # of the span: a print up to this long is a point load, and one twice as long is fully spread


class Beam(NamedTuple):
    """A beam's spans, and whether each of its two ends is clamped."""

    spans: tuple[float, ...]
    clamped: tuple[bool, bool] = (False, False)

    def restrained(self, span: int) -> tuple[bool, bool]:
        """Whether a hogging hinge can form at each end of a span."""
        return span > 0 or self.clamped[0], span < len(self.spans) - 1 or self.clamped[1]


class SpanLoads(NamedTuple):
    """Even loads [position, print] within one span, and the moments [position, end] that the beam has at its ends."""

    length: float
    force: Array
    centre: Array
    extent: Array
    end_moments: Array


@dataclass(frozen=True)
class Effects:
    """Moments [position, station] and shear forces [position, end] in one span."""

    stations: Array
    free_moment: Array  # as if simply supported
    moment: Array
    free_shear: Array
    shear: Array


@lru_cache(maxsize=256)
def _moment_matrix(beam: Beam) -> Array:
    """Support moments from 6 EI times the kinks that the loads would give simple spans."""
    count = len(beam.spans) + 1
    flexibility = np.zeros((count, count))
    for index, span in enumerate(beam.spans):
        flexibility[index : index + 2, index : index + 2] += [[2 * span, span], [span, 2 * span]]
    held = slice(0 if beam.clamped[0] else 1, count if beam.clamped[1] else count - 1)
    matrix = np.zeros((count, count))
    matrix[held, held] = -np.linalg.inv(flexibility[held, held])
    return matrix


def span_loads(
    beam: Beam, span: int, starts: Array, ends: Array, forces: ArrayLike, *, spread: bool = False
) -> SpanLoads:
    """What one span gets of prints that run from `starts` to `ends` [position, print] along the whole beam.

    A load W of extent c, with its centre a from one end of a span and b from the other, kinks that first end by
    W b (L^2 - b^2 - c^2/4) / (6 EI L). With `spread`, no print is taken as a point load.
    """
    lengths = np.array(beam.spans)
    left = np.array(list(accumulate(beam.spans[:-1], initial=0.0)))
    low = np.minimum(np.maximum(starts[..., None] - left, 0), lengths)
    high = np.minimum(np.maximum(ends[..., None] - left, 0), lengths)
    whole = (ends - starts)[..., None]
    force = (high - low) * np.asarray(forces)[..., None] / whole
    a = (low + high) / 2
    b = lengths - a
    spreading = 1.0 if spread else np.minimum(np.maximum(whole / (POINT_LOAD * lengths) - 1, 0), 1)
    extent = (high - low) * spreading
    squares = lengths**2 - extent**2 / 4
    kinks = np.zeros((len(starts), len(lengths) + 1))
    kinks[:, :-1] = (force * b * (squares - b * b)).sum(axis=1) / lengths
    kinks[:, 1:] += (force * a * (squares - a * a)).sum(axis=1) / lengths
    end_moments = kinks @ _moment_matrix(beam)[:, span : span + 2]
    return SpanLoads(beam.spans[span], force[..., span], a[..., span], extent[..., span], end_moments)


def _passed(loads: SpanLoads, x: Array) -> tuple[Array, Array, Array]:
    """The force before each station, and the distances back to its two ends: [position, print, station]."""
    extent = np.maximum(loads.extent, 1e-6)[..., None]
    far = np.maximum(x[:, None] - (loads.centre[..., None] - extent / 2), 0)
    covered = np.minimum(far, extent)
    return covered * (loads.force[..., None] / extent), far, far - covered


def effects(loads: SpanLoads, x: Array) -> Effects:
    """Moments at the stations `x` [position, station] within the span, and the shear at its ends, by statics."""
    length = loads.length
    right = (loads.force * loads.centre).sum(axis=1, keepdims=True) / length
    left = loads.force.sum(axis=1, keepdims=True) - right
    force, far, near = _passed(loads, x)
    free_moment = left * x - (force * (far + near)).sum(axis=1) / 2
    first = loads.end_moments[:, :1]
    gradient = (loads.end_moments[:, 1:] - first) / length
    return Effects(
        stations=x,
        free_moment=free_moment,
        moment=free_moment + first + gradient * x,
        free_shear=np.concatenate([left, right], axis=1),
        shear=np.concatenate([left + gradient, right - gradient], axis=1),
    )


def bending_deflection(loads: SpanLoads, x: Array) -> Array:
    """EI times the deflection at the stations `x` [position, station], by Macaulay's method."""
    length = loads.length
    b = length - loads.centre
    reaction = (loads.force * b).sum(axis=1, keepdims=True) / length
    slope = (loads.force * b * (length**2 - b * b - loads.extent**2 / 4)).sum(axis=1, keepdims=True) / (6 * length)
    force, far, near = _passed(loads, x)
    simple = slope * x - reaction * x**3 / 6 + (force * (far + near) * (far**2 + near**2)).sum(axis=1) / 24
    shares = np.stack([1 - x / length, x / length], axis=1)
    return np.asarray(simple + (loads.end_moments[..., None] * (shares - shares**3)).sum(axis=1) * length**2 / 6)


def with_shear(bending: Array, shear: Array, web_share: float) -> Array:
    """Utilisation of a hinge that shear weakens above half its resistance, by (2 V/Vp - 1)^2 of the web's share.

    Solves f m + web_share (2 f v - 1)^2 = 1 for the load factor f, and returns 1 / f; at most the whole
    share is lost.
    """
    linear = bending - 4 * web_share * shear
    root = np.sqrt(linear * linear + 16 * web_share * (1 - web_share) * shear * shear)
    interaction = np.minimum((linear + root) / 2, bending) / (1 - web_share)
    return np.where(2 * shear > bending, interaction, bending)
