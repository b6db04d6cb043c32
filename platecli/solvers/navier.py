"""Navier's double sine series for a pinned rectangular plate under any patches (Zhang 1994, section 4.1)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from platecli.core.deck import Material
from platecli.core.loads import GlobalStress, Patch
from platecli.solvers.arrays import Array, von_mises

HALF_WAVES_PER_PRINT = 12
FEWEST_TERMS, MOST_TERMS = 40, 1500


@dataclass(frozen=True)
class Peak:
    value: float
    x: float
    y: float


@dataclass(frozen=True)
class Solution:
    """w = sum of amplitudes[m, n] sin(kx[m] x) sin(ky[n] y)."""

    a: float
    b: float
    thickness: float
    material: Material
    patches: tuple[Patch, ...]
    kx: Array
    ky: Array
    amplitudes: Array

    def deflection(self, x: Array, y: Array) -> Array:
        """On the grid x by y."""
        return np.sin(np.outer(x, self.kx)) @ self.amplitudes @ np.sin(np.outer(self.ky, y))

    def bending(self, x: Array, y: Array) -> tuple[Array, Array, Array]:
        """sx, sy and shear on the bottom surface, on the grid x by y."""
        phase_x, phase_y, nu = np.outer(x, self.kx), np.outer(y, self.ky), self.material.poisson
        sin_x, sin_y = np.sin(phase_x), np.sin(phase_y)
        curve_x = (sin_x * self.kx**2) @ self.amplitudes @ sin_y.T
        curve_y = sin_x @ self.amplitudes @ (sin_y * self.ky**2).T
        twist = (np.cos(phase_x) * self.kx) @ self.amplitudes @ (np.cos(phase_y) * self.ky).T
        scale = 6 * self.material.plate_rigidity(self.thickness) / self.thickness**2
        return scale * (curve_x + nu * curve_y), scale * (curve_y + nu * curve_x), -scale * (1 - nu) * twist

    def peak_stress(self, membrane: GlobalStress, zooms: int = 2) -> Peak:
        """The largest von Mises stress on either surface, twisting included."""

        def stress(x: Array, y: Array) -> Array:
            sx, sy, shear = self.bending(x, y)
            sides = (1, -1) if any(membrane) else (1,)
            both = [von_mises(sx + s * membrane.x, sy + s * membrane.y, shear + s * membrane.shear) for s in sides]
            return np.maximum(both[0], both[-1])

        return self._peak(stress, zooms)

    def corner_twist(self) -> float:
        """The largest shear stress at a corner."""
        return float(abs(self.bending(np.array([0, self.a]), np.array([0, self.b]))[2]).max())

    def peak_deflection(self, zooms: int = 2) -> Peak:
        return self._peak(self.deflection, zooms)

    def _peak(self, field: Callable[[Array, Array], Array], zooms: int) -> Peak:
        x = _stations(self.a, [(patch.x0, patch.x1) for patch in self.patches])
        y = _stations(self.b, [(patch.y0, patch.y1) for patch in self.patches])
        best = Peak(0.0, self.a / 2, self.b / 2)
        for _ in range(zooms + 1):
            values = field(x, y)
            i, j = divmod(int(values.argmax()), len(y))
            if values[i, j] > best.value:
                best = Peak(float(values[i, j]), float(x[i]), float(y[j]))
            x, y = _around(x, i), _around(y, j)
        return best


def _stations(size: float, prints: Sequence[tuple[float, float]]) -> Array:
    inside = [low + (high - low) * step / 4 for low, high in prints for step in range(5)]
    return np.array(sorted({round(each, 6) for each in [size * step / 8 for step in range(9)] + inside}))


_THIRDS = np.array([0, 1 / 3, 2 / 3])


def _around(stations: Array, index: int) -> Array:
    low, middle, high = stations[max(index - 1, 0)], stations[index], stations[min(index + 1, len(stations) - 1)]
    return np.concatenate([low + (middle - low) * _THIRDS, middle + (high - middle) * _THIRDS, [high]])


def resolves(a: float, b: float, patches: Sequence[Patch]) -> bool:
    """Whether the most terms allowed can follow every patch along its longer side at least."""
    return all(max(a, b) / MOST_TERMS * HALF_WAVES_PER_PRINT <= max(each.length, each.width) for each in patches)


def solve(
    a: float,
    b: float,
    thickness: float,
    material: Material,
    patches: Sequence[Patch],
    resolution: float = HALF_WAVES_PER_PRINT,
) -> Solution:
    """Patches lie on the plate, 0 <= x <= a and 0 <= y <= b."""
    x0, x1, y0, y1, force = np.array(patches or [Patch(0, a, 0, b, 0)]).T
    kx = _wave_numbers(a, min(float((x1 - x0).min()), b), resolution)
    ky = _wave_numbers(b, min(float((y1 - y0).min()), a), resolution)
    weights = 4 * force / (a * b * material.plate_rigidity(thickness))
    load = (_mean_sines(kx, x0, x1) * weights) @ _mean_sines(ky, y0, y1).T
    stiffness = np.add.outer(kx * kx, ky * ky)
    load /= stiffness * stiffness
    return Solution(a, b, thickness, material, tuple(patches), kx, ky, load)


def _wave_numbers(size: float, finest: float, resolution: float) -> Array:
    terms = min(max(math.ceil(resolution * size / finest - 1e-6), FEWEST_TERMS), MOST_TERMS)
    return np.arange(1, terms + 1, dtype=np.float64) * (math.pi / size)


def _mean_sines(k: Array, low: Array, high: Array) -> Array:
    """Mean of sin(k s) over each interval; the product form keeps its digits for a narrow one."""
    half = np.outer(k, (high - low) / 2)
    result: Array = np.sin(np.outer(k, (high + low) / 2)) * np.sin(half) / half
    return result
