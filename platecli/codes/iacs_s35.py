"""IACS UR S35, Corr.1: the proportions of open stiffeners, and their tripping. Net sizes, in mm and MPa."""

import math
from typing import NamedTuple

from platecli.core.deck import Stiffener
from platecli.core.names import Shape

SOURCE = "IACS UR S35"
TRIPPING = "σ_critical = E/I_p [(m π/l)² I_ω + I_T/(2 (1 + ν)) + (l/(m π))² k], for the worst number m of half-waves"
_WEB_RATIOS = {Shape.FLAT: 22.0, Shape.BULB: 45.0}
_FLANGED_WEB_RATIO = 75.0
_OUTSTAND_RATIO = 12.0
_LEAST_FLANGE = 0.2  # of the web's depth


class Torsion(NamedTuple):
    """A stiffener's constants about the line where it meets the plate."""

    polar: float  # I_p
    saint_venant: float  # I_T
    warping: float  # I_omega


class Tripping(NamedTuple):
    stress: float
    half_waves: int


def broken_proportions(rib: Stiffener) -> list[str]:
    """Each limit that an open stiffener does not keep, in words. A channel or a zed is taken as an angle.

    With epsilon = sqrt(235 / fy): hw / tw <= 22, 45 and 75 epsilon for flats, bulbs, and angles and tees. The last two
    also need a flange of at least 0.2 hw, whose outstand from the web's mid-thickness is at most 12 epsilon times its
    thickness.
    """
    if rib.closed or rib.shape is Shape.WEB_CORE:
        return []
    epsilon = math.sqrt(235 / rib.material.yield_strength)
    depth = rib.height - rib.flange_thickness
    ratios = [("web's depth", depth / rib.thickness, _WEB_RATIOS.get(rib.shape, _FLANGED_WEB_RATIO) * epsilon)]
    broken = []
    if rib.shape not in _WEB_RATIOS:
        outstand = rib.flange_width / 2 if rib.shape is Shape.TEE else rib.flange_width - rib.thickness / 2
        ratios.append(("flange's outstand", outstand / rib.flange_thickness, _OUTSTAND_RATIO * epsilon))
        if rib.flange_width < _LEAST_FLANGE * depth - 1e-9:
            broken.append(f"its flange is {rib.flange_width:.4g} mm wide, and needs {_LEAST_FLANGE * depth:.4g}")
    return broken + [
        f"its {part} is {ratio:.3g} thicknesses, and may be {most:.3g}" for part, ratio, most in ratios if ratio > most
    ]


def _saint_venant(width: float, thickness: float) -> float:
    """Saint-Venant's torsion constant of a rectangle. A bulb may be thicker than it is wide."""
    long_side = max(width, thickness)
    short_side = min(width, thickness)
    return long_side * short_side**3 / 3 * (1 - 0.63 * short_side / long_side)


def torsion_constants(rib: Stiffener) -> Torsion:
    """With e_f from the plate to the flange's centre, and h the web's clear depth."""
    t_w = rib.thickness
    h = rib.height - rib.flange_thickness
    if rib.shape is Shape.FLAT:
        return Torsion(h**3 * t_w / 3, _saint_venant(h, t_w), h**3 * t_w**3 / 36)
    b_f = rib.flange_width
    t_f = rib.flange_thickness
    e_f = h + t_f / 2
    a_w = h * t_w
    a_f = b_f * t_f
    if rib.shape is Shape.TEE:
        warping = b_f**3 * t_f * e_f**2 / 12
    else:
        sideways = (a_f * b_f**2 + a_w * t_w**2) / 3 - (a_f * b_f + a_w * t_w) ** 2 / (4 * (a_f + a_w))
        warping = (a_f**3 + a_w**3) / 36 + e_f**2 * sideways
    return Torsion(a_w * h**2 / 3 + a_f * e_f**2, _saint_venant(h, t_w) + _saint_venant(b_f, t_f), warping)


def fixity(rib: Stiffener, plate_thickness: float) -> float:
    """k: the restraint that the plate gives a stiffener, through its web if it has a flange."""
    plate = 3 * rib.spacing / plate_thickness**3
    web = 2 * (rib.height - rib.flange_thickness) / rib.thickness**3
    return 1 / plate if rib.shape is Shape.FLAT else 1 / (plate + web)


def elastic_tripping(rib: Stiffener, plate_thickness: float, span: float) -> Tripping:
    """The even compression at which an ideal stiffener twists about its weld. A strength needs a reduction."""
    polar, saint_venant, warping = torsion_constants(rib)
    k = fixity(rib, plate_thickness)
    material = rib.material

    def critical(half_waves: int) -> Tripping:
        wave_number = half_waves * math.pi / span
        stiffness = wave_number**2 * warping + saint_venant / (2 * (1 + material.poisson)) + k / wave_number**2
        return Tripping(material.youngs_modulus / polar * stiffness, half_waves)

    fewer = max(math.floor(span / math.pi * (k / warping) ** 0.25), 1)  # the least lies at this count or the next
    return min(critical(fewer), critical(fewer + 1))
