"""EN 1993-1-5, plated structures: shear lag, effective widths and patch loading. Units are N, mm and MPa."""

import math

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
) -> float:
    """Resistance in N of a web to a force through its flange, section 6, without a partial factor.

    F_R = chi ly tw fy. That the flange counts for at most 15 epsilon tf on each side of the web is unconfirmed.
    """
    k_f = 6 + 2 * (web_height / panel_length) ** 2
    critical = 0.9 * k_f * youngs_modulus * web_thickness**3 / web_height
    b_f = min(flange_width, web_thickness + 30 * flange_thickness * math.sqrt(235 / flange_strength))
    m1 = flange_strength * b_f / (web_strength * web_thickness)

    def yield_load(m2: float) -> float:
        l_y = min(bearing_length, web_height) + 2 * flange_thickness * (1 + math.sqrt(m1 + m2))
        return min(l_y, panel_length) * web_thickness * web_strength

    f_y = yield_load(m2=0.0)
    if math.sqrt(f_y / critical) > 0.5:
        f_y = yield_load(m2=0.02 * (web_height / flange_thickness) ** 2)
    chi = min(0.5 / math.sqrt(f_y / critical), 1.0)
    return chi * f_y
