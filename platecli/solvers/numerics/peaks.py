"""Finding the highest point of a smooth field from its values at stations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from platecli.core.deck import Interval
from platecli.solvers.numerics.arrays import Array

_THIRDS = np.array([0, 1 / 3, 2 / 3])


@dataclass(frozen=True)
class Peak:
    """A field's highest value, and where it is, in mm."""

    value: float
    x: float
    y: float


def stations_under(size: float, prints: Sequence[Interval]) -> Array:
    """Nine even stations from 0 to `size`, and five on each print."""
    even = [size * step / 8 for step in range(9)]
    under = [low + (high - low) * step / 4 for low, high in prints for step in range(5)]
    return np.array(sorted({round(station, 6) for station in even + under}))


def grid_peak(field: Callable[[Array, Array], Array], x: Array, y: Array, zooms: int) -> Peak:
    """The highest value of a field [x, y] on a grid, and then on ever finer grids round that point."""
    best = Peak(0.0, float(x[len(x) // 2]), float(y[len(y) // 2]))
    for zoom in range(zooms + 1):
        values = field(x, y)
        i, j = divmod(int(values.argmax()), len(y))
        if values[i, j] > best.value:
            best = Peak(float(values[i, j]), float(x[i]), float(y[j]))
        if zoom == zooms or (_is_level(values[:, j], x, i) and _is_level(values[i], y, j)):
            break
        x = _around(x, i)
        y = _around(y, j)
    return best


def _is_level(values: Array, stations: Array, index: int) -> bool:
    """Whether a station lies midway between two that have the same value, as on an axis of symmetry."""
    if not 0 < index < len(stations) - 1:
        return False
    before, middle, after = stations[index - 1 : index + 2].tolist()
    is_midway = abs(before + after - 2 * middle) < 1e-6
    return bool(is_midway and abs(values[index - 1] - values[index + 1]) <= 1e-9 * values[index])


def _around(stations: Array, index: int) -> Array:
    low = stations[max(index - 1, 0)]
    middle = stations[index]
    high = stations[min(index + 1, len(stations) - 1)]
    return np.concatenate([low + (middle - low) * _THIRDS, middle + (high - middle) * _THIRDS, [high]])


def parabolic_peaks(values: Array) -> tuple[Array, Array]:
    """For each three neighbours along the first axis, the top of their parabola and its offset from the middle one."""
    if len(values) < 3:
        return values, np.zeros_like(values)
    low, middle, high = values[:-2], values[1:-1], values[2:]
    slope = (high - low) / 2
    bow = 2 * middle - low - high
    offset = np.clip(slope / np.maximum(bow, np.finfo(values.dtype).tiny + 1e-12 * abs(slope)), -1, 1)
    return middle + offset * (slope - bow * offset / 2), offset
