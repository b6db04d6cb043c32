"""Other published estimates of the load on a field, in N, as quoted by Zhang 1994. For comparison only."""

import math
from typing import NamedTuple

from platecli.core.deck import Material
from platecli.solvers.numerics.roots import first_where
from platecli.solvers.yield_line import plastic_moment


class Field(NamedTuple):
    """A rectangular field a x b with a >= b, under a central print u (along a) x v; in mm."""

    a: float
    b: float
    u: float
    v: float
    thickness: float
    material: Material

    @property
    def m0(self) -> float:
        """The plastic moment M0 = fy t^2 / 4, in N mm / mm."""
        return plastic_moment(self.material.yield_strength, self.thickness)

    @property
    def print_ratio(self) -> float:
        """sqrt(u v) / b: the side of a square print of the same area, over the field's width."""
        return math.sqrt(self.u * self.v) / self.b


class Estimate(NamedTuple):
    """A load in N, and whether the field lies in the range for which its formula was published."""

    load: float | None  # None where the formula has no value
    in_range: bool
    range: str


def lloyds_1961(field: Field, *, twin: bool) -> Estimate:
    """Lloyd's Register's allowable load in N (eq. 2.1 and 2.2), which knows neither print nor field."""
    mild = field.material.yield_strength <= 265
    return Estimate((730 if twin else 487) * field.thickness**2, mild, "mild steel")


def circular(field: Field, r: float = 0.0, *, clamped: bool = False) -> Estimate:
    """The load in N that leaves a set of r thicknesses in a rigid-plastic circular plate (eq. 2.4 to 2.7).

    The plate is the field's inscribed circle, under a round print of the same area.
    """
    ratio = 2 * field.print_ratio / math.sqrt(math.pi)
    stiffening = 1 + 4 * r * r / 3 if r <= 0.5 else 2 * r + 1 / (6 * r)
    point_load = (4 if clamped else 2) * math.pi * field.m0
    load = point_load / (1 - 2 * ratio / 3) * stiffening if ratio <= 1 else None
    return Estimate(load, ratio <= 1 and field.a <= 1.1 * field.b, "a square field that holds the round print")


def boeckenhauer_schultz(field: Field) -> Estimate:
    """The load in N at first yield of a pinned strip with held edges (eq. 5.10 to 5.22).

    The series gamma and beta give deflection and moment.
    """
    fy = field.material.yield_strength
    modulus = field.material.youngs_modulus
    nu = field.material.poisson
    gamma = beta = 0.0
    for m in range(1, 400, 2):
        decay = m * math.pi * field.u / (2 * field.b)
        sine = math.sin(m * math.pi * field.v / (2 * field.b))
        gamma += 4 / math.pi**3 / m**5 * (1 - (1 + decay / 2) * math.exp(-decay)) * sine
        beta += 4 / math.pi**3 / m**3 * (1 - (1 + (1 - nu) * decay / 2) * math.exp(-decay)) * sine
    thinness = (field.thickness / field.b) ** 2
    euler = modulus * math.pi**2 / (12 * (1 - nu * nu)) * thinness

    def pressure(alpha: float) -> float:
        """The pressure on the print, when the membrane stress is alpha times Euler's."""
        return euler * thinness * (1 + alpha) / gamma * math.sqrt(alpha / 3)

    def stress(alpha: float) -> float:
        return 6 * pressure(alpha) * (beta - gamma * alpha / (1 + alpha)) / thinness + euler * alpha

    at_yield = first_where(lambda alpha: stress(alpha) >= fy, fy / euler)
    return Estimate(pressure(at_yield) * field.u * field.v, field.a >= 3 * field.b, "a/b >= 3")


def sandvik(field: Field) -> Estimate:
    """Sandvik's load in N (eq. 5.24): P = 8 M0 / (0.2 b / sqrt(u v) + 0.43)^2."""
    ratio = field.print_ratio
    return Estimate(8 * field.m0 / (0.2 / ratio + 0.43) ** 2, 0.56 <= ratio <= 1.25, "sqrt(uv)/b from 0.56 to 1.25")


def jones(field: Field, r: float = 0.0, *, upper: bool) -> Estimate:
    """Jones's load in N at a set of r thicknesses (eq. 5.26 to 5.30).

    The field is a rigid-plastic clamped strip as long as the print, under a line load (lower) or a spread one
    (upper).
    """
    stiffening = 1 + r * r if r <= 1 else 2 * r
    load = (16 if upper else 8) * field.m0 * field.u / field.b * stiffening
    return Estimate(load, field.a >= 3 * field.b, "a/b >= 3")


def kling(field: Field, *, clamped: bool) -> Estimate:
    """Kling's collapse load in N (eq. 5.31 and 5.32): P = 4 M0 (b / (a - u) + a / (b - v)), twice that if clamped."""
    a, b, u, v = field[:4]
    load = (8 if clamped else 4) * field.m0 * (b / (a - u) + a / (b - v)) if u < a and v < b else None
    return Estimate(load, load is not None and u * v <= 0.6 * a * b, "a print of up to 0.6 of the field's area")


def hughes(field: Field, r: float) -> Estimate:
    """Hughes's load in N that leaves a set of r thicknesses (eq. 5.33 to 5.36)."""
    fy = field.material.yield_strength
    modulus = field.material.youngs_modulus
    ratio = field.print_ratio
    beta = field.b / field.thickness * math.sqrt(fy / modulus)
    limits = "sqrt(uv)/b from 0.24 to 0.80"
    if ratio >= 1:
        return Estimate(None, False, limits)
    shape = 1 - 0.8 * (field.u * field.v / (field.u**2 + field.v**2)) ** 2
    plastic = (0.34 + 3.56 / beta**1.6 + 0.23 * (ratio / (1 - ratio)) ** 0.8) * (r / beta) ** 1.1
    q = shape * (5 / (beta**2 * (math.sqrt(2) - ratio)) + plastic)
    return Estimate(q * fy**2 * field.b**2 / modulus, 0.24 < ratio < 0.80, limits)


_MATERIAL_FACTORS = ((235.0, 1.0), (315.0, 0.78), (355.0, 0.72), (390.0, 0.68))


def germanischer_lloyd_1992(field: Field) -> Estimate:
    """The load in N that the rule t = c sqrt(P k) allows, with t in mm and P in kN.

    k is that of the strongest hull grade that the steel reaches. The rule's own text was not seen; the formula
    gives the thickness ratios of Zhang's table 7.4.
    """
    x = min(field.u * field.v / (field.b * min(field.a, 2.5 * field.b)), 1.0)
    c = 2.0 - math.sqrt(x * (5.2 - 7.2 * x)) if x < 0.3 else 1.2 - 0.517 * x
    fy = field.material.yield_strength
    k = min((factor for strength, factor in _MATERIAL_FACTORS if fy >= strength), default=1.0)
    in_range = field.a >= 2.5 * field.b and 235 <= fy <= 390
    return Estimate(1000 * (field.thickness / c) ** 2 / k, in_range, "a/b >= 2.5 and a hull steel")
