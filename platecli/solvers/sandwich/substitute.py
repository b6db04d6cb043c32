"""Klostermann's substitute frame for a wheel over one web of a panel, and his stresses from it (chapter 8)."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from platecli.solvers.arrays import Array
from platecli.solvers.sandwich import frame
from platecli.solvers.sandwich.stiffness import Section, Stiffness

LOADED_WEB = 2  # counted from the frame's inner end
_SPRINGS = (1e-1, 1e6)  # N/mm2, the range that calibration searches


class Substitute(NamedTuple):
    """Five webs on springs; or at an edge four, the last on a rigid pin. That layout is inferred from the text."""

    section: Section
    print_width: float
    pressure: float
    at_edge: bool

    @property
    def bays(self) -> int:
        return 3 if self.at_edge else 4

    def solve(self, spring: float) -> frame.Frame:
        supports = {(web, frame.FOOT_W): spring for web in range(self.bays + 1)}
        if self.at_edge:
            supports[self.bays, frame.FOOT_W] = math.inf
        centre, half = LOADED_WEB * self.section.spacing, self.print_width / 2
        load = (centre - half, centre + half, self.pressure)
        return frame.solve(self.section, self.bays, [load], supports, self.section.core_height)

    def loaded_moment(self, spring: float) -> float:
        """In the top face, on the inner side of the loaded web."""
        return float(self.solve(spring).top(LOADED_WEB - 1, np.array([self.section.spacing])).moment[0])

    def calibrate(self, moment: float) -> float | None:
        """Section 8.4.3: the spring at which the frame has a shell model's moment over the loaded web."""

        def excess(log_spring: float) -> float:
            return self.loaded_moment(math.exp(log_spring)) - moment

        low, high = map(math.log, _SPRINGS)
        return math.exp(brentq(excess, low, high, xtol=1e-7)) if excess(low) * excess(high) < 0 else None

    def eta(self, y: Array) -> Array:
        """Eq. 8.3 to 8.5 and 8.7 to 8.9, with y from the frame's inner end, two webs from the load."""
        s = self.section.spacing
        beta = (s / 2 - (s - self.print_width / 2) ** 2 / (2 * s)) / 100
        if not self.at_edge:
            inward = 2 * s - abs(y - 2 * s)
            return np.asarray(1 + (0.0012 * s - 0.16435) * inward / (2 * s) - np.sin(math.pi * inward / s) * beta / 10)
        first = (0.0014 * s - 0.22) * y / (2 * s) + 0.00066 * s + 0.57 - np.sin(math.pi * y / s) * beta / 10
        past = y - 2 * s
        second = (-0.0013 * s - 0.18) * past / s + 0.0021 * s + 0.35 + 2 * np.sin(math.pi * past / s) * beta / 10
        return np.where(past <= 0, first, second)


def face_stresses(
    section: Section, found: Stiffness, moment_x: Array, moment_y: Array, frame_moment: Array, *, upper: bool = True
) -> tuple[Array, Array]:
    """Eq. 8.6 with its signs corrected: sx and sy on one surface of the top face. `moment_x` includes eta."""
    t, nu = section.top.thickness, section.top.poisson
    along = -moment_x * (found.neutral_x - (0 if upper else t)) * section.top.modulus / found.bending_x
    across = (-6 if upper else 6) * frame_moment / t**2 - moment_y / (
        t * section.lever
    ) * found.couple / found.bending_y
    return along + nu * across, nu * along + across
