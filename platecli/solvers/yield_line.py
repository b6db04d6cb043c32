"""Collapse of a rectangular field under a central print (Zhang 1994). Loads are in units of M0 = fy t^2 / 4.

The field is a x b and the print u (along a) x v. These are estimates by Johansen's criterion, not safe bounds.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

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
        """Whether the local dent governs."""
        return self.dent.load <= self.roof_load * (1 + 1e-6)

    @property
    def load(self) -> float:
        """The design collapse load, in units of M0."""
        return min(self.dent.load, self.roof_load)


class _Roof(NamedTuple):
    """A roof over the whole field. The lower load sorts first."""

    load: float
    hip: float  # how far the ridge stops short of each end


def plastic_moment(yield_strength: float, thickness: float) -> float:
    """The plastic moment of a plate, M0 = fy t^2 / 4, in N mm / mm."""
    return yield_strength * thickness**2 / 4


def mechanism(b: float, u: float, v: float, end_restraint: float, *, clamped: bool) -> Mechanism:
    """The local dent of least load, as published: eq. 3.13 and 3.15 (pinned), 3.28 and 3.29 (clamped).

    P / M0 = F (u/b + (1 - v/b) / T + k T) / W, with F = 4 and k = 1 if pinned, F = 8 and k = (1 + m) / 2 if
    clamped. Lengths are in any one unit, with u >= v.
    """
    k = (1 + end_restraint) / 2 if clamped else 1.0
    g = v * v / (3 * u * b)
    h = 1 - 1.5 * v / b + 2 * v * v / (3 * b * b)
    slope = (k * g + math.sqrt(k * k * g * g + 2 * k * (2 - v / b) * h)) / (k * (2 - v / b))
    work = 1 - v / (2 * b) - g / (2 * slope)
    load = (8 if clamped else 4) * (u / b + (1 - v / b) / slope + k * slope) / work
    return Mechanism(b, u, v, clamped, end_restraint, slope, work, load)


@lru_cache(maxsize=4096)
def collapse(a: float, b: float, u: float, v: float, clamped: bool) -> Collapse:
    """The design collapse load, in units of M0, of any field under any central print that fits on it.

    The published dent is taken across the short side, with m = min(u/a, v/b). Alone it is unsafe for a large print,
    so a roof over the whole field is tried too.
    """
    dent = mechanism(min(a, b), max(u, v), min(u, v), min(u / a, v / b), clamped=clamped)
    return Collapse(dent, roof_load(a, b, u, v) * (2 if clamped else 1))


def roof_load(a: float, b: float, u: float, v: float) -> float:
    """The collapse load in units of M0 of the lowest roof over a whole pinned field, with its ridge either way."""
    return min(_best_roof(a, b, u, v), _best_roof(b, a, v, u)).load


def roof_sizes(a: float, b: float, u: float, v: float) -> tuple[float, float, float, float]:
    """The lowest roof's sizes: the field along its ridge and across it, the hips' length c, and the work factor W."""
    (load, hip), along, across = min((_best_roof(a, b, u, v), a, b), (_best_roof(b, a, v, u), b, a))
    return along, across, hip, (4 * along / across + 2 * across / hip) / load


@lru_cache(maxsize=4096)
def _best_roof(a: float, b: float, u: float, v: float) -> _Roof:
    return _Roof(*_minimum(lambda hip: _roof(a, b, u, v, hip), a / 2))


def hinges(a: float, b: float, u: float, v: float, clamped: bool) -> tuple[list[Line], list[Line]]:
    """The sagging and the hogging yield lines of the design value's mechanism, in mm from the field's centre."""
    design = collapse(a, b, u, v, clamped)
    along = _best_roof(a, b, u, v)
    across = _best_roof(b, a, v, u)
    turned = b > a if design.dents else across.load < along.load
    half_length, half_width = (b / 2, a / 2) if turned else (a / 2, b / 2)
    # The ridge ends at +-ridge, and the hips meet the sides at +-end.
    if design.dents:
        dent = design.dent
        ridge = max(dent.u - dent.v / dent.slope, 0.0) / 2
        end = min(ridge + half_width / dent.slope, half_length)
    else:
        ridge = half_length - min(along, across).hip
        end = half_length
    sagging = [((-ridge, 0.0), (ridge, 0.0))]
    sagging += [((i * ridge, 0.0), (i * end, j * half_width)) for i in _BOTH for j in _BOTH]
    hogging = [((i * end, -half_width), (i * end, half_width)) for i in _BOTH if clamped or end < half_length]
    hogging += [((-end, j * half_width), (end, j * half_width)) for j in _BOTH if clamped]
    step = -1 if turned else 1
    return _ordered(sagging, step), _ordered(hogging, step)


def _ordered(lines: Sequence[Line], step: int) -> list[Line]:
    return [(start[::step], end[::step]) for start, end in lines]


def _roof(a: float, b: float, u: float, v: float, hip: float) -> float:
    """Dissipation over exact work, for a ridge along a that stops `hip` short of each end.

    The work integrates, over the depth s from 0 to 1, the share of the print that lies deeper than s. That share is the
    product of one across and one along, and each is 1 up to a depth and falls linearly from there.
    """
    across = max(1 - v / b, 0.0)
    along = min(max((a - u) / (2 * hip), 0.0), 1.0)
    if across < along:
        one_falls = (along - across) * (1 - (along + across) / 2) * b / v
    else:
        one_falls = (across - along) * (a - hip * (along + across)) / u
    rest = 1 - max(across, along)
    both_fall = b * rest * rest / (u * v) * ((a - 2 * hip) / 2 + 2 * hip * rest / 3)
    return (4 * a / b + 2 * b / hip) / (min(across, along) + one_falls + both_fall)


def _minimum(function: Callable[[float], float], high: float) -> tuple[float, float]:
    """Least value of a function with one minimum on (0, high], and its place, by golden section."""
    at_end = function(high)
    if function(high * (1 - 1e-6)) >= at_end:
        return at_end, high
    low = 0.0
    scale = high
    left = high * (1 - _GOLDEN)
    right = high * _GOLDEN
    at_left = function(left)
    at_right = function(right)
    while high - low > max(1e-4 * right, 1e-12 * scale):
        if at_left < at_right:
            high = right
            right = left
            at_right = at_left
            left = high - _GOLDEN * (high - low)
            at_left = function(left)
        else:
            low = left
            left = right
            at_left = at_right
            right = low + _GOLDEN * (high - low)
            at_right = function(right)
    return min((at_left, left), (at_right, right), (at_end, scale))


def neighbour_weight(a: float, b: float, u: float, v: float, dx: float, dy: float) -> float:
    """The work of a load at (dx, dy) from a print's centre, over that of the same load on the print (hips at 45°)."""
    if b > a:
        return neighbour_weight(b, a, v, u, dy, dx)
    depth = min(1 - 2 * abs(dy) / b, 1 - (2 * abs(dx) - max(u - v, 0.0)) / b)
    narrow = min(u, v)
    mean_depth_of_print = 1 - v / (2 * b) - narrow * narrow / (6 * u * b)
    return min(max(depth, 0.0) / mean_depth_of_print, 1.0)
