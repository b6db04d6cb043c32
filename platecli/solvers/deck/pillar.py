"""A pillar as a column with pinned ends, by EN 1993-1-1. In N, mm and MPa."""

import math
from typing import NamedTuple

from platecli.codes import en1993_1_5
from platecli.codes.en1993_1_1 import IMPERFECTION, IMPERFECTION_D, THICK_FLANGE, THINNEST_TUBE, chi_column
from platecli.codes.local_buckling import curve_of, rho
from platecli.core.deck import PillarSection
from platecli.core.names import PillarShape
from platecli.core.section import pillar_area


class PillarResistance(NamedTuple):
    area: float
    effective_area: float  # with each slender wall at its effective width
    radius_of_gyration: float  # the least
    slenderness: float
    imperfection: float
    chi: float
    compression: float  # without a partial factor
    tension: float


def _least_inertia(section: PillarSection) -> float:
    _, shape, depth, width, web, flange, _ = section
    if shape is PillarShape.ROUND:
        return math.pi * (depth**4 - (depth - 2 * web) ** 4) / 64
    clear = depth - 2 * flange
    hollow = width - (2 * web if shape is PillarShape.BOX else web)
    strong = (width * depth**3 - hollow * clear**3) / 12
    if shape is PillarShape.BOX:
        return min(strong, (depth * width**3 - clear * hollow**3) / 12)
    return min(strong, (2 * flange * width**3 + clear * web**3) / 12)


def _lost_area(section: PillarSection) -> float:
    """What the flat walls lose to local buckling."""
    _, shape, depth, width, web, flange, steel = section

    def lost(size: float, thickness: float, *, outstand: bool = False) -> float:
        k = en1993_1_5.K_OUTSTAND if outstand else en1993_1_5.K_INTERNAL
        slenderness = en1993_1_5.plate_slenderness(size, thickness, steel.yield_strength, steel.youngs_modulus, k)
        return float(1 - rho(slenderness, curve_of(steel), outstand)) * size * thickness

    if shape is PillarShape.BOX:
        return 2 * lost(depth - 2 * flange, web) + 2 * lost(width - 2 * web, flange)
    if shape is PillarShape.I_SECTION:
        return lost(depth - 2 * flange, web) + 4 * lost((width - web) / 2, flange, outstand=True)
    return 0.0


def is_thin_tube(section: PillarSection) -> bool:
    """Whether it is a round tube that buckles as a shell before it yields, for which the column curve does not hold."""
    steel = section.material
    epsilon_squared = 235 / steel.yield_strength * steel.youngs_modulus / 210000
    return section.shape is PillarShape.ROUND and section.depth / section.thickness > THINNEST_TUBE * epsilon_squared


def pillar_resistance(section: PillarSection, height: float) -> PillarResistance:
    """N_b = chi A_eff fy, with lambda = sqrt(A_eff fy / N_cr) and N_cr = pi^2 E I / height^2."""
    steel = section.material
    area = pillar_area(section)
    effective = area - _lost_area(section)
    inertia = _least_inertia(section)
    critical = math.pi**2 * steel.youngs_modulus * inertia / height**2
    slenderness = math.sqrt(effective * steel.yield_strength / critical)
    is_thick = section.shape is PillarShape.I_SECTION and section.flange_thickness > THICK_FLANGE
    imperfection = IMPERFECTION_D if is_thick else IMPERFECTION
    chi = float(chi_column(slenderness, imperfection))
    return PillarResistance(
        area=area,
        effective_area=effective,
        radius_of_gyration=math.sqrt(inertia / area),
        slenderness=slenderness,
        imperfection=imperfection,
        chi=chi,
        compression=chi * effective * steel.yield_strength,
        tension=area * steel.yield_strength,
    )
