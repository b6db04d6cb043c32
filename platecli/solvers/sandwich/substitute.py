"""Klostermann's substitute frame for a wheel over one web of a panel, and his stresses from it (chapter 8)."""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from platecli.solvers.numerics.arrays import Array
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
        """The number of bays between the frame's webs."""
        return 3 if self.at_edge else 4

    def solve(self, spring: float) -> frame.Frame:
        """The frame under the print, with a spring C_w in N / mm2 under each web."""
        supports = {(web, frame.FOOT_W): spring for web in range(self.bays + 1)}
        if self.at_edge:
            supports[self.bays, frame.FOOT_W] = math.inf
        centre = LOADED_WEB * self.section.spacing
        half = self.print_width / 2
        load = (centre - half, centre + half, self.pressure)
        return frame.solve(self.section, self.bays, [load], supports, self.section.core_height)

    def loaded_moment(self, spring: float) -> float:
        """The top face's moment in N mm / mm on the inner side of the loaded web; sagging is positive."""
        return float(self.solve(spring).top(LOADED_WEB - 1, np.array([self.section.spacing])).moment[0])

    def calibrate(self, moment: float) -> float | None:
        """The spring in N / mm2 that gives a shell model's moment over the loaded web (section 8.4.3).

        None if no spring does.
        """

        def excess(log_spring: float) -> float:
            return self.loaded_moment(math.exp(log_spring)) - moment

        low, high = map(math.log, _SPRINGS)
        return math.exp(brentq(excess, low, high, xtol=1e-7)) if excess(low) * excess(high) < 0 else None

    def eta(self, y: Array) -> Array:
        """The fitted factor eta = eta_1 + eta_2 on the plate's M_x (eq. 8.3 to 8.5 and 8.7 to 8.9).

        y is in mm from the frame's inner end, two webs from the load.
        """
        s = self.section.spacing
        beta = (s / 2 - (s - self.print_width / 2) ** 2 / (2 * s)) / 100

        def wave(distance: Array) -> Array:
            return np.asarray(np.sin(math.pi * distance / s) * beta / 10)

        if not self.at_edge:
            inward = 2 * s - abs(y - 2 * s)
            return np.asarray(1 + (0.0012 * s - 0.16435) * inward / (2 * s) - wave(inward))
        past_load = y - 2 * s
        region_1 = (0.0014 * s - 0.22) * y / (2 * s) + 0.00066 * s + 0.57 - wave(y)
        region_2 = (-0.0013 * s - 0.18) * past_load / s + 0.0021 * s + 0.35 + 2 * wave(past_load)
        return np.where(past_load <= 0, region_1, region_2)


def face_stresses(
    section: Section, stiffness: Stiffness, moment_x: Array, moment_y: Array, frame_moment: Array, *, upper: bool = True
) -> tuple[Array, Array]:
    """sx and sy in MPa on one surface of the top face, by eq. 8.6 with its signs corrected.

    The moments are in N mm / mm: the plate's M_x times eta, its M_y, and the substitute frame's.
    """
    t = section.top.thickness
    nu = section.top.poisson
    height = stiffness.neutral_x - (0 if upper else t)  # of the surface, above the neutral axis
    along = -moment_x * height * section.top.modulus / stiffness.bending_x
    bending = (-6 if upper else 6) * frame_moment / t**2
    membrane = -moment_y / (t * section.lever) * stiffness.couple / stiffness.bending_y
    across = bending + membrane
    return along + nu * across, nu * along + across
