"""Collapse of a rectangular field under a central print (Zhang 1994). Loads are in units of M0 = fy t^2 / 4.

The field is a x b and the print u (along a) x v. These are estimates by Johansen's criterion, not safe bounds.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

Line = tuple[tuple[float, ...], tuple[float, ...]]  # x and y of each end
_BOTH = (-1, 1)
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Mechanism:
    """A roof-shaped dent across the short side b, with its hips at tan(alpha) = `slope`."""

    b: float
    u: float
    v: float
    clamped: bool
    end_restraint: float  # m: the share of the plastic moment that acts along the dent's ends
    slope: float  # T
    work: float  # W: mean deflection of the print over that of the ridge
    load: float


@dataclass(frozen=True)
class Collapse:
    """The design value: the lower of the local dent and the roof over the whole field."""

    dent: Mechanism
    roof_load: float

    @property
    def dents(self) -> bool:
        return self.dent.load <= self.roof_load * (1 + 1e-6)

    @property
    def load(self) -> float:
        return min(self.dent.load, self.roof_load)


def plastic_moment(yield_strength: float, thickness: float) -> float:
    """M0 in N mm / mm."""
    return yield_strength * thickness**2 / 4


def mechanism(b: float, u: float, v: float, end_restraint: float, *, clamped: bool) -> Mechanism:
    """Eq. 3.13 and 3.15 (pinned), 3.28 and 3.29 (clamped), as published; u >= v."""
    k = (1 + end_restraint) / 2 if clamped else 1.0
    g = v * v / (3 * u * b)
    h = 1 - 1.5 * v / b + 2 * v * v / (3 * b * b)
    slope = (k * g + math.sqrt(k * k * g * g + 2 * k * (2 - v / b) * h)) / (k * (2 - v / b))
    work = 1 - v / (2 * b) - g / (2 * slope)
    load = (8 if clamped else 4) * (u / b + (1 - v / b) / slope + k * slope) / work
    return Mechanism(b, u, v, clamped, end_restraint, slope, work, load)


@lru_cache(maxsize=4096)
def collapse(a: float, b: float, u: float, v: float, clamped: bool) -> Collapse:
    """The collapse load for any field and any print that fits on it."""
    dent = mechanism(min(a, b), max(u, v), min(u, v), min(u / a, v / b), clamped=clamped)
    return Collapse(dent, roof_load(a, b, u, v) * (2 if clamped else 1))


def roof_load(a: float, b: float, u: float, v: float) -> float:
    """The lowest roof over a whole pinned field, with its ridge either way."""
    return min(_best_roof(a, b, u, v), _best_roof(b, a, v, u))[0]


@lru_cache(maxsize=4096)
def _best_roof(a: float, b: float, u: float, v: float) -> tuple[float, float]:
    return _minimum(lambda hip: _roof(a, b, u, v, hip), a / 2)


def hinges(a: float, b: float, u: float, v: float, clamped: bool) -> tuple[list[Line], list[Line]]:
    """The sagging and the hogging lines of the design value's mechanism, from the field's centre."""
    found, (along, across) = collapse(a, b, u, v, clamped), (_best_roof(a, b, u, v), _best_roof(b, a, v, u))
    turned = b > a if found.dents else across[0] < along[0]
    length, half = (b / 2, a / 2) if turned else (a / 2, b / 2)
    ridge, end = length - min(along, across)[1], length
    if found.dents:
        ridge = max(found.dent.u - found.dent.v / found.dent.slope, 0.0) / 2
        end = min(ridge + half / found.dent.slope, length)
    sagging = [((-ridge, 0.0), (ridge, 0.0))] + [((i * ridge, 0.0), (i * end, j * half)) for i in _BOTH for j in _BOTH]
    hogging = [((i * end, -half), (i * end, half)) for i in _BOTH if clamped or end < length]
    hogging += [((-end, j * half), (end, j * half)) for j in _BOTH if clamped]
    step = -1 if turned else 1
    return _ordered(sagging, step), _ordered(hogging, step)


def _ordered(lines: Sequence[Line], step: int) -> list[Line]:
    return [(start[::step], end[::step]) for start, end in lines]


def _roof(a: float, b: float, u: float, v: float, hip: float) -> float:
    """Dissipation over exact work, for a ridge along a that stops `hip` short of each end.

    The work integrates the share of the print that lies deeper than s; Simpson's rule is exact between the kinks.
    """

    def deeper(s: float) -> float:
        return min(1.0, b * (1 - s) / v) * min(1.0, (a - 2 * hip * s) / u)

    kinks = sorted((0.0, max(1 - v / b, 0.0), min(max((a - u) / (2 * hip), 0.0), 1.0), 1.0))
    work = sum((q - p) * (deeper(p) + 4 * deeper((p + q) / 2) + deeper(q)) for p, q in pairwise(kinks) if q > p) / 6
    return (4 * a / b + 2 * b / hip) / work


def _minimum(function: Callable[[float], float], high: float) -> tuple[float, float]:
    """Least value of a function with one minimum on (0, high], and its place, by golden section."""
    at_end = function(high)
    if function(high * (1 - 1e-6)) >= at_end:
        return at_end, high
    low, scale = 0.0, high
    left, right = high * (1 - _GOLDEN), high * _GOLDEN
    at_left, at_right = function(left), function(right)
    while high - low > max(1e-4 * right, 1e-12 * scale):
        if at_left < at_right:
            high, right, at_right = right, left, at_left
            left = high - _GOLDEN * (high - low)
            at_left = function(left)
        else:
            low, left, at_left = left, right, at_right
            right = low + _GOLDEN * (high - low)
            at_right = function(right)
    return min((at_left, left), (at_right, right), (at_end, scale))


def neighbour_weight(a: float, b: float, u: float, v: float, dx: float, dy: float) -> float:
    """The work of a load at (dx, dy) from a print's centre, over that of the same load on the print (hips at 45°)."""
    if b > a:
        a, b, u, v, dx, dy = b, a, v, u, dy, dx
    depth = min(1 - 2 * abs(dy) / b, 1 - (2 * abs(dx) - max(u - v, 0.0)) / b)
    narrow = min(u, v)
    return min(max(depth, 0.0) / (1 - v / (2 * b) - narrow * narrow / (6 * u * b)), 1.0)
