"""Von Mises utilisation of loads that grow while the global stress is held. Stresses are in MPa."""

from typing import Any

import numpy as np

from platecli.solvers.numerics.arrays import Array, von_mises

EQUATION = "√(σx² + σy² − σx σy + 3 τ²) ≤ fy/γm, on both surfaces"
Stress = tuple[Any, Any, Any]  # sx, sy and shear, as numbers or as arrays that broadcast


def _product(first: Stress, second: Stress) -> Any:
    """The bilinear form whose square of one stress is that of its von Mises stress."""
    return first[0] * (second[0] - second[1] / 2) + first[1] * (second[1] - second[0] / 2) + 3 * first[2] * second[2]


def stress_utilisation(loads: Stress, held: Stress, strength: Any) -> Array:
    """The loads over those at which von Mises' stress of `held` + `loads` reaches the strength.

    With f the strength, s the loads' stress and g the held one, u solves (f^2 - g.g) u^2 - 2 (s.g) u - s.s = 0.
    Where the held stress leaves nothing for the loads, it is the larger of the two von Mises stresses over f.
    """
    square = _product(loads, loads)
    if not any(np.any(component) for component in held):
        return np.asarray(np.sqrt(square) / strength)
    mixed = _product(loads, held)
    of_held = _product(held, held)
    reserve = np.square(strength) - of_held
    if np.all(reserve > 0):
        return np.asarray((mixed + np.sqrt(mixed * mixed + reserve * square)) / reserve)
    return np.asarray(np.sqrt(of_held + np.maximum(square + 2 * mixed, 0)) / strength)


def plate_utilisation(bending: Stress, held: Stress, strength: float) -> Array:
    """The utilisation of the loads on the worse surface of a plate in bending."""
    lower = stress_utilisation(bending, held, strength)
    if not any(held):
        return lower
    return np.maximum(lower, stress_utilisation((-bending[0], -bending[1], -bending[2]), held, strength))


def plate_von_mises(bending: Stress, held: Stress) -> Array:
    """Von Mises' stress on the worse surface of a plate in bending, the held stress included."""
    if not any(held):
        return von_mises(*bending)
    return np.maximum(von_mises(*map(np.add, held, bending)), von_mises(*map(np.subtract, held, bending)))
