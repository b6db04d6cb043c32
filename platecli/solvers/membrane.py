"""Load against permanent set for a field whose edges are held in its plane (Zhang 1994).

Loads are in units of M0, and r is the set over the thickness. The curves are rigid-plastic estimates.
"""

import math
from collections.abc import Callable

from platecli.solvers.numerics.roots import first_where
from platecli.solvers.yield_line import Collapse, Mechanism

CHECKED_UP_TO = 2.0  # r; beyond it the curves overrate the plate


def published_load(dent: Mechanism, r: float) -> float:
    """The load in units of M0 that leaves a set of r thicknesses, by yield lines with membrane forces.

    Eq. 3.44 and 3.47 for pinned edges, 3.74 and 3.82 for clamped ones. At r = 0 it is the dent's collapse load.
    """
    b = dent.b
    u = dent.u
    v = dent.v
    slope = dent.slope
    ridge = (u - v / slope) / b  # L, the ridge's length over b
    spread = math.hypot(u, v) / math.hypot(u + (b - v) / slope, b)  # s, the print's diagonal over the dent's
    if dent.clamped:
        return 8 * _clamped(ridge, slope, spread, dent.end_restraint, r) / dent.work
    return 4 * _pinned(ridge, slope, spread, r) / dent.work


def _pinned(ridge: float, slope: float, spread: float, r: float) -> float:
    """Eq. 3.44 and 3.47."""
    c = 3 * spread + 1
    hips = slope + 1 / slope
    if r <= 0.5:
        return ridge * (1 + c * r * r) + hips * (1 + c * r * r / 3)
    c1 = 2 + c / 2
    return ridge * c1 * r + hips * ((0.5 + c / 24) / r + c1 / 2 * (r - 1 / (4 * r)))


def _clamped(ridge: float, slope: float, spread: float, m: float, r: float) -> float:
    """Eq. 3.74, and eq. 3.82 in the form that is continuous at r = 1."""
    c = 2 * spread + 1
    if r <= 1:
        ends = (1 + m) / 2 + (3 - m) * c * r * r / 18
        return ridge * (1 + c * r * r / 3) + slope * ends + (1 + c * r * r / 9) / slope
    c1 = 2 + 2 * c / 3
    stretch = c1 / 4 * (r - 1 / r)
    ends = ((1 + m) / 2 + (3 - m) * c / 18) / r + stretch
    return ridge * c1 * r / 2 + slope * ends + ((1 + c / 9) / r + stretch) / slope


def load_at_set(collapse: Collapse, r: float) -> float:
    """The load in units of M0 at a set of r thicknesses: the published curve, scaled to the design value."""
    return collapse.load * published_load(collapse.dent, r) / collapse.dent.load


def set_at_load(utilisation: Callable[[float], float]) -> float:
    """The r at which a load's utilisation, which falls with r, is 1; zero below the collapse load."""
    if utilisation(0.0) <= 1:
        return 0.0
    high = 1.0
    while utilisation(high) > 1:
        high *= 2
    return first_where(lambda ratio: utilisation(ratio) <= 1, high)
