"""EN 1999-1-1: local buckling of welded aluminium walls. The figures were read in one program. In mm and MPa."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

RHO = "in aluminium, ρ = C1/x − C2/x² ≤ 1, with x = 31.8 λ for an internal wall and 10.4 λ for an outstand"
_MODULUS = 70000.0
# The limit, C1 and C2: of an internal wall and of an outstand, in class B and in class A
_CONSTANTS = np.array([[(15.0, 25.0, 150.0), (4.0, 8.0, 16.0)], [(18.0, 29.0, 198.0), (5.0, 9.0, 20.0)]])


def rho(slenderness: ArrayLike, outstand: ArrayLike, is_class_a: ArrayLike) -> NDArray[np.float64]:
    """Reduction factor of a welded wall in uniform compression: 1 up to a limit of x, and then C1 / x - C2 / x^2.

    The standard has x = (b / t) / sqrt(250 / f0). With lambda = sqrt(f0 / sigma_cr), and k = 4 or 0.43, that is
    x = lambda pi sqrt(k E / (12 (1 - 0.3^2) 250)).
    """
    limit, c1, c2 = np.moveaxis(_CONSTANTS[np.asarray(is_class_a, int), np.asarray(outstand, int)], -1, 0)
    k = np.where(outstand, 0.43, 4.0)
    x = np.maximum(np.multiply(slenderness, math.pi * np.sqrt(k * _MODULUS / (12 * (1 - 0.3**2) * 250))), limit)
    return np.asarray(np.minimum(c1 / x - c2 / x**2, 1.0))
