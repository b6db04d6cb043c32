"""Johansen's classical mechanisms in closed form. m is the sagging resistance; hogging is given as a ratio to it."""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize, minimize_scalar

from platecli.core.deck import PlasticMoment
from platecli.core.names import Edge
from platecli.solvers.limit.layout import resistances
from platecli.solvers.limit.slab import Slab, reduced
from platecli.solvers.numerics.arrays import Array


def _least(function: Callable[[float], float], high: float) -> float:
    return float(minimize_scalar(function, bounds=(1e-9, high), method="bounded", options={"xatol": 1e-9}).fun)


def affine_width(width: float, moment: PlasticMoment) -> float:
    """The affinity rule: the width of the isotropic slab, of resistance `moment.x`, that takes the same pressure."""
    return width * math.sqrt(moment.x / moment.y)


def pyramid(length: float, width: float, hogging: tuple[float, ...]) -> float:
    """q/m of a rectangle on four edges (x0, x1, y0, y1), with the best ridge. A pinned edge has no hogging."""
    roots = [math.sqrt(1 + ratio) for ratio in hogging]
    short, long = sorted((2 * length / sum(roots[:2]), 2 * width / sum(roots[2:])))
    return 24 / (short * (math.sqrt(3 + (short / long) ** 2) - short / long)) ** 2


def corner_fans(inner: float, edge: float) -> float:
    """q l^2/m of a square whose corners break off in fans; `inner` and `edge` are the hogging ratios there."""

    def load(angle: float) -> float:
        straight = math.tan(math.pi / 4 - angle)
        return 24 * ((1 + inner) * angle + (1 + edge) * straight) / (straight + angle * (1 + straight**2))

    return _least(load, math.pi / 4)


def point_fan(moment: PlasticMoment) -> float:
    """The point load in N that a fan carries in any plate: P = 2 pi (sqrt(mx my) + sqrt(mx' my'))."""
    return 2 * math.pi * (math.sqrt(moment.x * moment.y) + math.sqrt(moment.x_hogging * moment.y_hogging))


def strip_pyramid(inner: float, edge: float) -> float:
    """P/m of a point load in the middle of a long strip."""
    return 8 * math.sqrt((1 + inner) * (1 + edge))


def strip_fans(inner: float, edge: float) -> float:
    """P/m of a point load in the middle of a long strip, with a fan at each end of the mechanism."""
    return _least(lambda angle: 4 * (angle * (1 + inner) + (1 + edge) / math.tan(angle)), math.pi / 2)


def flat_slab_line(column: float) -> float:
    """q a^2/(m + m') of an endless flat slab that folds across its span a; the column's side is given over a."""
    return 8 / (1 - column) ** 2


def flat_slab_fans(column: float, width: float) -> float:
    """q a^2/(m + m') of an endless flat slab with a fan round each column; both sizes are given over a."""

    def load(radius: float) -> float:
        dissipation = 2 * (math.pi + 2 * column / radius)
        swept_volume = width - column**2 - 2 * column * radius - math.pi * radius**2 / 3
        return dissipation / swept_volume

    return _least(load, (min(width, 1) - column) / 2)


def free_edge_roof(slab: Slab, apex: tuple[float, float] | None = None) -> float:
    """The load factor of a slab with one free edge under one even pressure: a ridge from that edge to an apex.

    The apex is given as shares of the length along the free edge, and of the depth behind it; or else optimised.
    """
    part = reduced(slab, halve=False)
    free = slab.edges.index(Edge.FREE)
    along, deep = part.size[::-1] if free < 2 else part.size

    def factor(shares: Array) -> float:
        p, q = shares * (along, deep)
        left = 1 / p
        right = 1 / (along - p)
        back = 1 / (deep - q)
        points = np.array([(p, q), (p, 0), (0, deep), (along, deep), (0, 0), (along, 0)])
        if free % 2:  # the free edge is the far one
            points[:, 1] = deep - points[:, 1]
        if free < 2:  # it runs along y
            points = points[:, ::-1]
        # The ridge and both hips, and then the three supported edges.
        costs = resistances(part, points[[0, 0, 0, 4, 5, 2]], points[[1, 2, 3, 2, 3, 3]])
        sagging = costs[:3, 0] @ [left + right, math.hypot(left, back), math.hypot(right, back)]
        hogging = costs[3:, 1] @ [left, right, back]
        return float((sagging + hogging) * 6 / (2 + shares[1]) * part.unit_factor)

    if apex:
        return factor(np.array(apex))
    return float(minimize(factor, np.array([0.5, 0.3]), method="Nelder-Mead", bounds=[(1e-4, 0.99)] * 2).fun)
