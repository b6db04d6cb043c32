"""DNVGL-RU-SHIP Pt.3 Ch.4, July 2019: envelope accelerations for strength, in unrestricted service. In m and s.

The formulas were read in the rule's own text, which prints no worked example.
"""

import math
from typing import NamedTuple

from platecli.core.loads import Acceleration

G = 9.81


class Ship(NamedTuple):
    length: float  # L
    breadth: float  # B
    depth: float  # D
    draught: float  # T, the scantling draught
    block_coefficient: float  # CB
    gm: float | None = None
    has_bilge_keel: bool = True

    @property
    def s(self) -> float:
        return math.sqrt(G * self.length)

    @property
    def a0(self) -> float:
        """The acceleration parameter."""
        length = self.length
        return (1.58 - 0.47 * self.block_coefficient) * (2.4 / math.sqrt(length) + 34 / length - 600 / length**2)

    @property
    def metacentric_height(self) -> float:
        """GM, which is 0.07 B if it is unknown, and at least 0.05 B."""
        return max(self.gm or 0.07 * self.breadth, 0.05 * self.breadth)

    def c(self, k: float) -> float:
        """The factor for speed on heave and pitch."""
        length = self.length
        v = 5 * min(max((length - 100) / 50, 0.0), 1.0)
        if length < 100:
            return 0.8 * (1 + k * v) * (0.72 + 2 * length / 700)
        return (0.4 + length / 250) * (1 + k * v * (3 - length / 50)) if length < 150 else 1.0


class Swing(NamedTuple):
    angle: float  # rad
    period: float
    acceleration: float  # rad/s2


def roll(ship: Ship) -> Swing:
    """The ship's roll, with a radius of gyration of 0.39 B."""
    period = 2.3 * math.pi * 0.39 * ship.breadth / math.sqrt(G * ship.metacentric_height)
    degrees = 9000 * (1.4 - 0.035 * period) / ((1.15 * ship.breadth + 55) * math.pi)
    angle = math.radians(degrees if ship.has_bilge_keel else 1.2 * degrees)
    return Swing(angle, period, angle * (2 * math.pi / period) ** 2)


def pitch(ship: Ship) -> Swing:
    period = math.sqrt(2 * math.pi * 1.2 * ship.length / G)
    angle = math.radians(min(20.0, 920 * ship.length**-0.84 * (1 + (2.57 / ship.s) ** 1.2)))
    return Swing(angle, period, ship.c(0.05) * (1.75 - 22 / ship.s) * angle * (2 * math.pi / period) ** 2)


def load_cases(ship: Ship, x: float, y: float, z: float) -> dict[str, Acceleration]:
    """The load cases' accelerations at x from aft, y from the centre line and z above the base."""
    length = ship.length
    rolling, pitching = roll(ship), pitch(ship)
    surge = 0.2 * (1.6 + 1.5 / ship.s) * ship.a0 * G
    sway = 0.3 * (2.25 - 20 / ship.s) * ship.a0 * G
    heave = ship.c(0.03) * (1.15 - 6.5 / ship.s) * ship.a0 * G
    lever = z - min(ship.depth / 4 + ship.draught / 2, ship.depth / 2)
    f_l = min(max(1.3 - length / 300, 0.8), 1.0)
    of_pitch = G * math.sin(pitching.angle) + pitching.acceleration * lever
    of_roll = G * math.sin(rolling.angle) + rolling.acceleration * lever
    ax = 0.7 * f_l * (0.65 + 2 * z / (7 * ship.draught)) * math.sqrt(surge**2 + max(length, 110) / 325 * of_pitch**2)
    ay = (1 - math.exp(-ship.breadth * length / (215 * ship.metacentric_height))) * math.hypot(sway, of_roll)
    z_pitch = (0.95 + math.exp(-length / 15)) * pitching.acceleration * (1.08 * x - 0.45 * length)
    z_roll = 1.2 * rolling.acceleration * y
    return {
        "head sea": Acceleration(ax, 0.0, math.hypot(heave, z_pitch)),
        "beam sea": Acceleration(0.0, ay, math.hypot(heave, z_roll)),
        "oblique sea": Acceleration(0.6 * ax, 0.6 * ay, math.hypot(heave, z_pitch, z_roll)),
    }
