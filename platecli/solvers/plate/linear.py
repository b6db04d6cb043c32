"""Reading peaks, probes and sections off a linear solution of a plate, whichever method solved it. In N and mm."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Interval
from platecli.core.loads import GlobalStress
from platecli.solvers.numerics.arrays import Array, worse_surface
from platecli.solvers.numerics.peaks import Peak, grid_peak
from platecli.solvers.plate.held_stress import plate_utilisation, plate_von_mises


class LinearPlate(NamedTuple):
    """A solved plate, whose functions take stations along x and along y, and give values on the grid [x, y]."""

    deflection: Callable[[Array, Array], Array]
    bending: Callable[[Array, Array], tuple[Array, Array, Array]]  # sx, sy and shear on the bottom surface
    stations: Callable[[Interval], tuple[Array, Array]]  # at which to look for a peak within a span
    held: GlobalStress

    def peak_deflection(self, span: Interval, zooms: int = 2) -> Peak:
        """The largest deflection within a span, up or down."""
        return grid_peak(lambda x, y: abs(self.deflection(x, y)), *self.stations(span), zooms)

    def peak_utilisation(self, span: Interval, strength: float, zooms: int = 2) -> Peak:
        """The peak utilisation of von Mises' stress on either surface, with the global stress held."""
        return grid_peak(
            lambda x, y: plate_utilisation(self.bending(x, y), self.held, strength), *self.stations(span), zooms
        )

    def von_mises(self, x: Array, y: Array) -> Array:
        """Von Mises' stress on the worse surface, the global stress included."""
        return plate_von_mises(self.bending(x, y), self.held)

    def peak_von_mises(self, span: Interval) -> Peak:
        """The highest of `von_mises`."""
        return grid_peak(self.von_mises, *self.stations(span), 2)

    def stresses_at(self, x: float, y: float) -> list[float]:
        """sx, sy and shear on the worse surface, the global stress included."""
        return list(worse_surface(self.held, np.ravel(self.bending(np.array([x]), np.array([y])))))

    def probe(self, x: float, y: float) -> tuple[float, ...]:
        """The deflection; sx at the mid-surface; sx and sy on top; and sx and sy below."""
        at = np.array([x]), np.array([y])
        sx, sy, _ = (float(stress[0, 0]) for stress in self.bending(*at))
        held_x, held_y, _ = self.held
        return float(self.deflection(*at)[0, 0]), held_x, held_x - sx, held_y - sy, held_x + sx, held_y + sy
