"""EN 1993-1-5, plated structures: shear lag, effective widths and patch loading. Units are N, mm and MPa."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

K_INTERNAL = 4.0  # buckling coefficient in uniform compression of a wall held on both edges
K_OUTSTAND = 0.43  # and of one with a free edge

RHO = "ρ = (λ − 0.22)/λ² ≤ 1 for an internal wall, and (λ − 0.188)/λ² ≤ 1 for an outstand"
CHI_STIFFENED = (
    "χ = 1/(Φ + √(Φ² − λ²)) ≤ 1,  Φ = (1 + α_e (λ − 0.2) + λ²)/2\n"
    "α_e = 0.49 + 0.09 e/i, or 0.34 + 0.09 e/i for closed ribs"
)
PATCH_LOAD = "χ ly tw fy,  χ = 0.5/λ ≤ 1,  λ = √(ly tw fy/F_cr)"
THROUGH_THE_WEB = "η2 = γm F ((1 − s_b)/F_R + s_b/F_Rb) ≤ 1"
WITH_BENDING = "η2 + 0.8 η1 ≤ 1.4"


def beta_sagging(half_width: float, effective_length: float) -> float:
    """Shear-lag factor of a flange in sagging, section 3.

    With kappa = b0 / Le: beta = 1 up to 0.02, 1 / (1 + 6.4 kappa^2) up to 0.7, and 1 / (5.9 kappa) above.
    """
    kappa = half_width / effective_length
    if kappa <= 0.02:
        return 1.0
    return 1 / (1 + 6.4 * kappa**2) if kappa <= 0.7 else 1 / (5.9 * kappa)


def beta_hogging(half_width: float, effective_length: float) -> float:
    """Shear-lag factor of a flange over a support, section 3.

    With kappa = b0 / Le: beta = 1 up to 0.02, 1 / (1 + 6 (kappa - 1 / (2500 kappa)) + 1.6 kappa^2) up to 0.7, and
    1 / (8.6 kappa) above.
    """
    kappa = half_width / effective_length
    if kappa <= 0.02:
        return 1.0
    return 1 / (1 + 6 * (kappa - 1 / (2500 * kappa)) + 1.6 * kappa**2) if kappa <= 0.7 else 1 / (8.6 * kappa)


def column_imperfection(eccentricity: float, radius_of_gyration: float, *, closed: bool) -> float:
    """alpha_e = alpha + 0.09 e / i, for a stiffened plate that buckles as a column, section 4.5.3.

    alpha is 0.49 for open ribs. Unconfirmed: it is 0.34 for closed ones, and e is the larger distance from the neutral
    axis to the centroid of the plate or of the rib.
    """
    return (0.34 if closed else 0.49) + 0.09 * eccentricity / radius_of_gyration


def plate_slenderness(width: float, thickness: float, strength: float, youngs_modulus: float, k: float) -> float:
    """lambda = (b / t) / (28.4 epsilon sqrt(k)), section 4, with epsilon scaled for a modulus other than steel's."""
    epsilon = math.sqrt(235 / strength * youngs_modulus / 210000)
    return width / thickness / (28.4 * epsilon * math.sqrt(k))


def rho(slenderness: ArrayLike, outstand: ArrayLike = False) -> NDArray[np.float64]:
    """Reduction factor of a wall in uniform compression, section 4, where lambda = sqrt(fy / sigma_cr).

    Internal wall: rho = (lambda - 0.22) / lambda^2, and 1 up to lambda = 0.673.
    Outstand: rho = (lambda - 0.188) / lambda^2, and 1 up to lambda = 0.748.
    """
    slenderness = np.maximum(slenderness, 0.5)  # both curves are above 1 here, and would turn down below it
    offset = np.where(outstand, 0.188, 0.22)
    return np.asarray(np.minimum((slenderness - offset) / slenderness**2, 1.0))


def patch_load_resistance(
    *,
    web_thickness: float,
    web_height: float,
    web_strength: float,
    flange_thickness: float,
    flange_width: float,
    flange_strength: float,
    youngs_modulus: float,
    panel_length: float,
    bearing_length: float,
    to_end: float = math.inf,
    passes_through: bool = False,
) -> float:
    """Resistance in N of a web to a force through its flange, section 6, without a partial factor.

    F_R = chi ly tw fy. That the flange counts for at most 15 epsilon tf on each side of the web is unconfirmed.
    `to_end` is the distance c from the bearing to an end of the girder that has no stiffener. There the smaller of
    types (a) and (c) holds; a force that `passes_through` the web to the other flange is of type (b). The formulas of
    types (b) and (c) were read in a program.
    """
    b_f = min(flange_width, web_thickness + 30 * flange_thickness * math.sqrt(235 / flange_strength))
    m1 = flange_strength * b_f / (web_strength * web_thickness)
    s_s = min(bearing_length, web_height)

    def resistance(k_f: float, loaded_length: Callable[[float], float]) -> float:
        critical = 0.9 * k_f * youngs_modulus * web_thickness**3 / web_height
        f_y = loaded_length(0.0) * web_thickness * web_strength
        if math.sqrt(f_y / critical) > 0.5:
            f_y = loaded_length(0.02 * (web_height / flange_thickness) ** 2) * web_thickness * web_strength
        return min(0.5 / math.sqrt(f_y / critical), 1.0) * f_y

    def in_span(m2: float) -> float:
        return min(s_s + 2 * flange_thickness * (1 + math.sqrt(m1 + m2)), panel_length)

    k_end = min(2 + 6 * (s_s + to_end) / web_height, 6.0)
    l_e = min(k_end * youngs_modulus * web_thickness**2 / (2 * web_strength * web_height), s_s + to_end)

    def at_end(m2: float) -> float:
        return l_e + flange_thickness * math.sqrt(min(m1 / 2 + (l_e / flange_thickness) ** 2, m1) + m2)

    inside = resistance((3.5 if passes_through else 6) + 2 * (web_height / panel_length) ** 2, in_span)
    return min(inside, resistance(k_end, at_end)) if to_end < web_height else inside


def patch_load_with_bending(of_force: float, of_moment: float) -> float:
    """The utilisation of a web under a force through its compressed flange, section 7.2, as read in a program.

    eta2 <= 1 and eta2 + 0.8 eta1 <= 1.4, where eta2 is the utilisation by the force and eta1 that by the moment.
    """
    return max(of_force, (of_force + 0.8 * of_moment) / 1.4)
