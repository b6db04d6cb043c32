"""IMO Code of Safe Practice for Cargo Stowage and Securing, Annex 13: accelerations in m/s2, with lengths in m.

The tables were read in a program, and the first also in a government's copy. The formula for length and speed is
unconfirmed, but gives all 66 entries of the Code's table within 0.0051. Between entries, the tables are read linearly.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

from platecli.core.loads import Acceleration
from platecli.core.names import Level

LENGTHS = 50.0, 200.0  # of the table
SPEEDS = 9.0, 24.0  # knots
STATIONS = 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9  # x/L from aft
BREADTH_OVER_GM = 7.0, 8.0, 9.0, 10.0, 11.0, 12.0, 13.0

# For L = 100 m, 15 kn and B/GM of 13 or more. The transverse figure includes gravity's share.
_TRANSVERSE = {
    Level.DECK_HIGH: (7.1, 6.9, 6.8, 6.7, 6.7, 6.8, 6.9, 7.1, 7.4),
    Level.DECK_LOW: (6.5, 6.3, 6.1, 6.1, 6.1, 6.1, 6.3, 6.5, 6.7),
    Level.TWEEN_DECK: (5.9, 5.6, 5.5, 5.4, 5.4, 5.5, 5.6, 5.9, 6.2),
    Level.LOWER_HOLD: (5.5, 5.3, 5.1, 5.0, 5.0, 5.1, 5.3, 5.5, 5.9),
}
_LONGITUDINAL = {Level.DECK_HIGH: 3.8, Level.DECK_LOW: 2.9, Level.TWEEN_DECK: 2.0, Level.LOWER_HOLD: 1.5}
_VERTICAL = 7.6, 6.2, 5.0, 4.3, 4.3, 5.0, 6.2, 7.6, 9.2
_STIFF_SHIP = {
    Level.DECK_HIGH: (1.56, 1.40, 1.27, 1.19, 1.11, 1.05, 1.0),
    Level.DECK_LOW: (1.42, 1.30, 1.21, 1.14, 1.09, 1.04, 1.0),
    Level.TWEEN_DECK: (1.26, 1.19, 1.14, 1.09, 1.06, 1.03, 1.0),
    Level.LOWER_HOLD: (1.15, 1.12, 1.09, 1.06, 1.04, 1.02, 1.0),
}


def _read(at: float, heads: Sequence[float], row: Sequence[float]) -> float:
    """Beyond the last head, the last entry holds."""
    for (start, first), (end, second) in pairwise(zip(heads, row, strict=True)):
        if at <= end:
            return first + (second - first) * (at - start) / (end - start)
    return row[-1]


def length_and_speed_factor(length: float, speed: float) -> float:
    """0.345 v / sqrt(L) + (58.62 L - 1034.5) / L^2, with v in knots."""
    return 0.345 * speed / math.sqrt(length) + (58.62 * length - 1034.5) / length**2


def accelerations(*, length: float, breadth: float, gm: float, speed: float, x: float, level: Level) -> Acceleration:
    """The longitudinal, the transverse and the vertical one, at x from aft."""
    factor = length_and_speed_factor(length, speed)
    for_stability = _read(breadth / gm, BREADTH_OVER_GM, _STIFF_SHIP[level])
    return Acceleration(
        x=factor * _LONGITUDINAL[level],
        y=factor * for_stability * _read(x / length, STATIONS, _TRANSVERSE[level]),
        z=factor * _read(x / length, STATIONS, _VERTICAL),
    )


def load_cases(largest: Acceleration) -> dict[str, Acceleration]:
    """The vertical one acts with the longitudinal, and the transverse alone. That pairing is unconfirmed."""
    return {"pitch": largest._replace(y=0.0), "roll": Acceleration(y=largest.y)}
