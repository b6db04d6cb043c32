"""Navier's double sine series for a pinned rectangular plate under any patches (Zhang 1994, section 4.1)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from platecli.core.deck import Material
from platecli.core.loads import GlobalStress, Patch
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.numerics.peaks import Peak as Peak
from platecli.solvers.numerics.peaks import grid_peak, stations_under
from platecli.solvers.plate.held_stress import plate_von_mises

HALF_WAVES_PER_PRINT = 12
FEWEST_TERMS = 40
MOST_TERMS = 1500


@dataclass(frozen=True)
class Solution:
    """A pinned Kirchhoff plate a x b, in N and mm: w = sum of amplitudes[m, n] sin(kx[m] x) sin(ky[n] y)."""

    a: float
    b: float
    thickness: float
    material: Material
    patches: tuple[Patch, ...]
    kx: Array
    ky: Array
    amplitudes: Array

    def deflection(self, x: Array, y: Array) -> Array:
        """w in mm, downwards, on the grid x by y. Shape (x, y)."""
        return np.sin(np.outer(x, self.kx)) @ self.amplitudes @ np.sin(np.outer(self.ky, y))

    def bending(self, x: Array, y: Array) -> tuple[Array, Array, Array]:
        """The bending stresses sx, sy and shear on the bottom surface, 6 m / t^2, in MPa.

        Each is on the grid x by y, with shape (x, y).
        """
        phase_x = np.outer(x, self.kx)
        phase_y = np.outer(y, self.ky)
        nu = self.material.poisson
        sin_x = np.sin(phase_x)
        sin_y = np.sin(phase_y)
        curvature_x = (sin_x * self.kx**2) @ self.amplitudes @ sin_y.T
        curvature_y = sin_x @ self.amplitudes @ (sin_y * self.ky**2).T
        twist = (np.cos(phase_x) * self.kx) @ self.amplitudes @ (np.cos(phase_y) * self.ky).T
        scale = 6 * self.material.plate_rigidity(self.thickness) / self.thickness**2
        return (
            scale * (curvature_x + nu * curvature_y),
            scale * (curvature_y + nu * curvature_x),
            -scale * (1 - nu) * twist,
        )

    def peak_stress(self, membrane: GlobalStress, zooms: int = 2) -> Peak:
        """The largest von Mises stress on either surface in MPa, with twisting and a membrane stress.

        A grid over the plate and the prints is refined `zooms` times round its highest point.
        """
        return grid_peak(lambda x, y: plate_von_mises(self.bending(x, y), membrane), *self.stations, zooms)

    def corner_twist(self) -> float:
        """The largest shear stress from twisting at a corner, in MPa."""
        return float(abs(self.bending(np.array([0, self.a]), np.array([0, self.b]))[2]).max())

    def peak_deflection(self, zooms: int = 2) -> Peak:
        """The largest deflection in mm, searched for as in `peak_stress`."""
        return grid_peak(self.deflection, *self.stations, zooms)

    @cached_property
    def stations(self) -> tuple[Array, Array]:
        """The x and the y, over the plate and under the prints, at which the search for a peak begins."""
        along = stations_under(self.a, [(patch.x0, patch.x1) for patch in self.patches])
        return along, stations_under(self.b, [(patch.y0, patch.y1) for patch in self.patches])


def resolves(a: float, b: float, patches: Sequence[Patch]) -> bool:
    """Whether the most terms allowed can follow every patch along its longer side at least."""
    return all(max(a, b) / MOST_TERMS * HALF_WAVES_PER_PRINT <= max(patch.length, patch.width) for patch in patches)


def solve(
    a: float,
    b: float,
    thickness: float,
    material: Material,
    patches: Sequence[Patch],
    resolution: float = HALF_WAVES_PER_PRINT,
) -> Solution:
    """The deflection of a pinned plate a x b under patches that lie on it, in N and mm.

    Each amplitude is the load's Fourier coefficient over D (kx^2 + ky^2)^2. `resolution` is the number of
    half-waves to the smallest print.
    """
    x0, x1, y0, y1, force = np.array(patches or [Patch(0, a, 0, b, 0)]).T
    kx = _wave_numbers(a, min(float((x1 - x0).min()), b), resolution)
    ky = _wave_numbers(b, min(float((y1 - y0).min()), a), resolution)
    weights = 4 * force / (a * b * material.plate_rigidity(thickness))
    amplitudes = (_mean_sines(kx, x0, x1) * weights) @ _mean_sines(ky, y0, y1).T
    laplacian = np.add.outer(kx * kx, ky * ky)
    amplitudes /= laplacian * laplacian
    return Solution(a, b, thickness, material, tuple(patches), kx, ky, amplitudes)


def _wave_numbers(size: float, finest: float, resolution: float) -> Array:
    terms = min(max(math.ceil(resolution * size / finest - 1e-6), FEWEST_TERMS), MOST_TERMS)
    return np.arange(1, terms + 1, dtype=np.float64) * (math.pi / size)


def _mean_sines(k: Array, low: Array, high: Array) -> Array:
    """Mean of sin(k s) over each interval; the product form keeps its digits for a narrow one."""
    half = np.outer(k, (high - low) / 2)
    result: Array = np.sin(np.outer(k, (high + low) / 2)) * np.sin(half) / half
    return result
