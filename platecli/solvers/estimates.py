"""Other published estimates of the load on a field, in N, as quoted by Zhang 1994. For comparison only."""

import math
from typing import NamedTuple

from platecli.core.deck import Material
from platecli.solvers.yield_line import plastic_moment


class Field(NamedTuple):
    """a >= b; the print is u along a by v."""

    a: float
    b: float
    u: float
    v: float
    thickness: float
    material: Material

    @property
    def m0(self) -> float:
        return plastic_moment(self.material.yield_strength, self.thickness)

    @property
    def print_ratio(self) -> float:
        return math.sqrt(self.u * self.v) / self.b


class Estimate(NamedTuple):
    load: float | None  # None where the formula has no value
    in_range: bool
    range: str


def lloyds_1961(field: Field, *, twin: bool) -> Estimate:
    """Eq. 2.1 and 2.2: an allowable load that knows neither print nor field."""
    mild = field.material.yield_strength <= 265
    return Estimate((730 if twin else 487) * field.thickness**2, mild, "mild steel")


def circular(field: Field, r: float = 0.0, *, clamped: bool = False) -> Estimate:
    """Eq. 2.4 to 2.7 on the inscribed circle, with a round print of the same area, at a set of r thicknesses."""
    ratio = 2 * field.print_ratio / math.sqrt(math.pi)
    stiffening = 1 + 4 * r * r / 3 if r <= 0.5 else 2 * r + 1 / (6 * r)
    load = (4 if clamped else 2) * math.pi * field.m0 / (1 - 2 * ratio / 3) * stiffening if ratio <= 1 else None
    return Estimate(load, ratio <= 1 and field.a <= 1.1 * field.b, "a square field that holds the round print")


def boeckenhauer_schultz(field: Field) -> Estimate:
    """Eq. 5.10 to 5.22: first yield of a pinned strip whose edges are held, with membrane stress."""
    fy, modulus, nu = field.material[:3]
    gamma = beta = 0.0
    for m in range(1, 400, 2):
        reach, share = m * math.pi * field.u / (2 * field.b), math.sin(m * math.pi * field.v / (2 * field.b))
        gamma += 4 / math.pi**3 / m**5 * (1 - (1 + reach / 2) * math.exp(-reach)) * share
        beta += 4 / math.pi**3 / m**3 * (1 - (1 + (1 - nu) * reach / 2) * math.exp(-reach)) * share
    thin = (field.thickness / field.b) ** 2
    euler = modulus * math.pi**2 / (12 * (1 - nu * nu)) * thin

    def pressure(alpha: float) -> float:
        return euler * thin * (1 + alpha) / gamma * math.sqrt(alpha / 3)

    low, high = 0.0, fy / euler
    for _ in range(60):
        alpha = (low + high) / 2
        stress = 6 * pressure(alpha) * (beta - gamma * alpha / (1 + alpha)) / thin + euler * alpha
        low, high = (alpha, high) if stress < fy else (low, alpha)
    return Estimate(pressure(low) * field.u * field.v, field.a >= 3 * field.b, "a/b >= 3")


def sandvik(field: Field) -> Estimate:
    """Eq. 5.24."""
    ratio = field.print_ratio
    return Estimate(8 * field.m0 / (0.2 / ratio + 0.43) ** 2, 0.56 <= ratio <= 1.25, "sqrt(uv)/b from 0.56 to 1.25")


def jones(field: Field, r: float = 0.0, *, upper: bool) -> Estimate:
    """Eq. 5.26 to 5.30: a clamped strip as long as the print, under a line (lower) or a spread load (upper)."""
    stiffening = 1 + r * r if r <= 1 else 2 * r
    return Estimate(
        (16 if upper else 8) * field.m0 * field.u / field.b * stiffening, field.a >= 3 * field.b, "a/b >= 3"
    )


def kling(field: Field, *, clamped: bool) -> Estimate:
    """Eq. 5.31 and 5.32."""
    a, b, u, v = field[:4]
    load = (8 if clamped else 4) * field.m0 * (b / (a - u) + a / (b - v)) if u < a and v < b else None
    return Estimate(load, load is not None and u * v <= 0.6 * a * b, "a print of up to 0.6 of the field's area")


def hughes(field: Field, r: float) -> Estimate:
    """Eq. 5.33 to 5.36: the load that leaves a set of r thicknesses."""
    fy, modulus = field.material[:2]
    ratio, beta = field.print_ratio, field.b / field.thickness * math.sqrt(fy / modulus)
    limits = "sqrt(uv)/b from 0.24 to 0.80"
    if ratio >= 1:
        return Estimate(None, False, limits)
    shape = 1 - 0.8 * (field.u * field.v / (field.u**2 + field.v**2)) ** 2
    plastic = (0.34 + 3.56 / beta**1.6 + 0.23 * (ratio / (1 - ratio)) ** 0.8) * (r / beta) ** 1.1
    q = shape * (5 / (beta**2 * (math.sqrt(2) - ratio)) + plastic)
    return Estimate(q * fy**2 * field.b**2 / modulus, 0.24 < ratio < 0.80, limits)


_MATERIAL_FACTORS = ((235.0, 1.0), (315.0, 0.78), (355.0, 0.72), (390.0, 0.68))


def germanischer_lloyd_1992(field: Field) -> Estimate:
    """t = c sqrt(P k) solved for P, with the k of the strongest hull grade that the steel reaches."""
    x = min(field.u * field.v / (field.b * min(field.a, 2.5 * field.b)), 1.0)
    c = 2.0 - math.sqrt(x * (5.2 - 7.2 * x)) if x < 0.3 else 1.2 - 0.517 * x
    fy = field.material.yield_strength
    k = min((factor for strength, factor in _MATERIAL_FACTORS if fy >= strength), default=1.0)
    in_range = field.a >= 2.5 * field.b and 235 <= fy <= 390
    return Estimate(1000 * (field.thickness / c) ** 2 / k, in_range, "a/b >= 2.5 and a hull steel")
