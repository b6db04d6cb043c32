"""EN 1999-1-1: local buckling of welded aluminium walls. The figures were read in one program. In mm and MPa."""

import math

from platecli.codes import en1993_1_5
from platecli.core.walls import Wall

# The limit, C1 and C2 of buckling class B, which is the weaker one
_INTERNAL = 15.0, 25.0, 150.0
_OUTSTAND = 4.0, 8.0, 16.0


def rho(width: float, thickness: float, strength: float, *, outstand: bool) -> float:
    """Reduction factor of a welded wall in uniform compression.

    With x = (b / t) / sqrt(250 / f0): rho = 1 up to a limit of x, and C1 / x - C2 / x^2 beyond it.
    """
    limit, c1, c2 = _OUTSTAND if outstand else _INTERNAL
    x = width / thickness / math.sqrt(250 / strength)
    return 1.0 if x <= limit else c1 / x - c2 / x**2


def steel_over_aluminium(wall: Wall) -> float:
    """By how much the curve of steel overrates an aluminium wall; 1 for a wall of any other material."""
    metal = wall.material
    if not metal.is_aluminium:
        return 1.0
    outstand = any(wall.free)
    k = en1993_1_5.K_OUTSTAND if outstand else en1993_1_5.K_INTERNAL
    slenderness = en1993_1_5.plate_slenderness(
        wall.width, wall.thickness, metal.yield_strength, metal.youngs_modulus, k
    )
    as_steel = float(en1993_1_5.rho(slenderness, outstand))
    return as_steel / rho(wall.width, wall.thickness, metal.yield_strength, outstand=outstand)
