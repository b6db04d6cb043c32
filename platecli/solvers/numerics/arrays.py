"""Array types and helpers that the solvers share."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Array = NDArray[np.float64]
Sparse: TypeAlias = "csr_array[np.float64]"
Indices = NDArray[np.intp]
Number = TypeVar("Number", np.float64, np.intp)


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Gauss-Legendre points and weights on -1..1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return points, weights


def worse_surface(membrane: ArrayLike, bending: ArrayLike) -> Array:
    """sx, sy and shear on whichever surface has the higher von Mises stress, in MPa."""
    surfaces: list[Array] = [np.add(membrane, bending), np.subtract(membrane, bending)]
    return max(surfaces, key=lambda stresses: float(von_mises(*stresses)))


def von_mises(sx: Any, sy: Any, shear: Any) -> Array:
    """The equivalent stress of plane stress, sqrt(sx^2 - sx sy + sy^2 + 3 shear^2), in the stresses' unit."""
    result: Array = np.sqrt(sx * sx + sy * (sy - sx) + 3 * shear * shear)
    return result


def distinct(values: NDArray[Number], tolerance: float = 0.0) -> NDArray[Number]:
    """The values, sorted and without repeats. `np.unique` has no tolerance, and imports masked arrays (10 ms)."""
    ordered = np.sort(values)
    return ordered.compress(np.concatenate([[True], ordered[1:] - ordered[:-1] > tolerance]))


def apart(ends: Sequence[float], wanted: Iterable[float], least: float) -> list[float]:
    """The ends, and those wanted points between them that are not too near another."""
    kept = list(ends)
    for point in wanted:
        if min(ends) < point < max(ends) and all(abs(point - other) > least for other in kept):
            kept.append(point)
    return sorted(kept)
