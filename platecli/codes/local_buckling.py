"""The curve of local buckling that each metal follows."""

from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray

from platecli.codes import en1993_1_5, en1999_1_1
from platecli.core.deck import Material


class PlateCurve(IntEnum):
    STEEL = 0
    ALUMINIUM_A = 1
    ALUMINIUM_B = 2


def curve_of(metal: Material) -> PlateCurve:
    """Aluminium of an unknown temper has the weaker class. Any other metal has the curve of steel."""
    if not metal.is_aluminium:
        return PlateCurve.STEEL
    return PlateCurve.ALUMINIUM_A if metal.is_tempered else PlateCurve.ALUMINIUM_B


def rho(slenderness: ArrayLike, curve: ArrayLike, outstand: ArrayLike = False) -> NDArray[np.float64]:
    """Reduction factor of a wall in uniform compression, where lambda = sqrt(fy / sigma_cr)."""
    of_steel = en1993_1_5.rho(slenderness, outstand)
    if not np.any(curve):
        return of_steel
    return np.where(curve, en1999_1_1.rho(slenderness, outstand, np.equal(curve, PlateCurve.ALUMINIUM_A)), of_steel)
