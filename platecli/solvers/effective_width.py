"""Effective widths of EN 1993-1-5, sections 3 and 4, as given by secondary sources."""

import math

INTERNAL, OUTSTAND = 4.0, 0.43  # buckling coefficients in uniform compression


def shear_lag(half_width: float, effective_length: float) -> float:
    """beta for sagging."""
    kappa = half_width / effective_length
    if kappa <= 0.02:
        return 1.0
    return 1 / (1 + 6.4 * kappa**2) if kappa <= 0.7 else 1 / (5.9 * kappa)


def slenderness(width: float, thickness: float, yield_strength: float, youngs_modulus: float, k: float) -> float:
    """(b/t) / (28.4 epsilon sqrt(k)), with epsilon scaled for a modulus other than steel's."""
    epsilon = math.sqrt(235 / yield_strength * youngs_modulus / 210000)
    return width / thickness / (28.4 * epsilon * math.sqrt(k))


def reduction(slender: float, *, outstand: bool = False) -> float:
    """rho in uniform compression."""
    offset = 0.188 if outstand else 0.22
    return 1.0 if slender <= 0.5 else min((slender - offset) / slender**2, 1.0)


def shear_reduction(slender: float) -> float:
    """The lower of rho and elastic buckling: no tension field is counted on."""
    return min(reduction(slender), 1 / max(slender, 1.0) ** 2)


def shear_coefficient(short_side: float, long_side: float) -> float:
    """k for a pinned plate in shear (Timoshenko and Gere), on its short side."""
    return 5.34 + 4 * (short_side / long_side) ** 2
