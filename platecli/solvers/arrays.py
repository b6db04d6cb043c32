"""Array types and helpers that the solvers share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


def von_mises(sx: Any, sy: Any, shear: Any) -> Array:
    result: Array = np.sqrt(sx * sx + sy * (sy - sx) + 3 * shear * shear)
    return result


def distinct(values: Array, tolerance: float = 0.0) -> Array:
    """Sorted, without repeats. `np.unique` has no tolerance, and its first call imports masked arrays (10 ms)."""
    ordered = np.sort(values)
    return ordered.compress(np.concatenate([[True], ordered[1:] - ordered[:-1] > tolerance]))
