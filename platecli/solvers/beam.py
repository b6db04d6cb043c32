"""A prismatic beam over rigid supports, under many load positions at once (three-moment equation).

The part of a print on each span acts as a point load at its own centre. Sagging is positive.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from platecli.solvers.arrays import Array


class Beam(NamedTuple):
    spans: tuple[float, ...]
    clamped: tuple[bool, bool] = (False, False)

    def restrained(self, span: int) -> tuple[bool, bool]:
        """Whether a hogging hinge can form at each end of a span."""
        return span > 0 or self.clamped[0], span < len(self.spans) - 1 or self.clamped[1]


@dataclass(frozen=True)
class Effects:
    """In one span; the first axis is the load position, the second the station (for shear, the end)."""

    free_moment: Array  # as if simply supported
    moment: Array
    bending_deflection: Array  # times EI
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


def effects(beam: Beam, span: int, stations: Array, starts: Array, ends: Array, forces: Sequence[float]) -> Effects:
    """Prints run from `starts` to `ends` [position, print]; `stations` are measured within the span."""
    lengths, left = np.array(beam.spans), np.array(list(accumulate(beam.spans[:-1], initial=0.0)))
    low = np.minimum(np.maximum(starts[..., None] - left, 0), lengths)
    high = np.minimum(np.maximum(ends[..., None] - left, 0), lengths)
    load, a = (high - low) * (np.asarray(forces) / (ends - starts))[..., None], (low + high) / 2
    lever = load * a * (lengths - a) / lengths
    kinks = np.zeros((len(starts), len(lengths) + 1))
    kinks[:, :-1] = (lever * (2 * lengths - a)).sum(axis=1)
    kinks[:, 1:] += (lever * (lengths + a)).sum(axis=1)
    hogging = kinks @ _moment_matrix(beam)[:, span : span + 2]
    return _in_span(beam.spans[span], stations, load[..., span], a[..., span], hogging)


def _in_span(length: float, x: Array, load: Array, a: Array, end_moments: Array) -> Effects:
    near, far = np.minimum(a[..., None], x), length - np.maximum(a[..., None], x)
    moments = near * far * (load / length)[..., None]
    free_moment = moments.sum(axis=1)
    sag = (moments * (length**2 - near * near - far * far)).sum(axis=1) / 6
    shares = np.array([1 - x / length, x / length])
    right = (load * a).sum(axis=1) / length
    free_shear = np.stack([load.sum(axis=1) - right, right], axis=1)
    return Effects(
        free_moment=free_moment,
        moment=free_moment + end_moments @ shares,
        bending_deflection=sag + end_moments @ ((shares - shares**3) * (length**2 / 6)),
        free_shear=free_shear,
        shear=free_shear + (end_moments[:, ::-1] - end_moments) / length,
    )


def with_shear(bending: Array, shear: Array, web_share: float) -> Array:
    """Utilisation of a hinge that shear weakens above half its resistance, by (2 V/Vp - 1)^2 of the web's share.

    Solves f m + web_share (2 f v - 1)^2 = 1 for the load factor f, and returns 1 / f; at most the whole
    share is lost. The domain is convex, so the utilisations of several loads may be added.
    """
    linear = bending - 4 * web_share * shear
    root = np.sqrt(linear * linear + 16 * web_share * (1 - web_share) * shear * shear)
    interaction = np.minimum((linear + root) / 2, bending) / (1 - web_share)
    return np.where(2 * shear > bending, interaction, bending)


def with_axial(bending: float, axial: float, euler: float) -> float:
    """Utilisation u of a beam-column from axial/u + (bending/u) / (1 - euler/u) = 1."""
    total = bending + axial + euler
    return float(total + np.sqrt(max(total * total - 4 * axial * euler, 0.0))) / 2
