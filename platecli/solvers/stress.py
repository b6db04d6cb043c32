"""Plane stress."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


def von_mises(sx: Any, sy: Any, shear: Any) -> Array:
    result: Array = np.sqrt(sx * sx + sy * (sy - sx) + 3 * shear * shear)
    return result
