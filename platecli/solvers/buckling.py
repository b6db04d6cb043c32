"""Buckling of flat walls: one slenderness from the critical load, then the reductions of EN 1993-1-5.

The critical load alone would be 28 % unsafe at a slenderness of 1.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from platecli.core.walls import Part, Wall
from platecli.solvers.arrays import Array
from platecli.solvers.effective_width import INTERNAL, OUTSTAND, shear_coefficient

BENDING = 23.9  # k in pure in-plane bending (Timoshenko and Gere)
IMPERFECTION = 0.49  # of the column curve: EN 1993-1-1's curve c, unconfirmed
_COLUMN_LIKE = math.sqrt(math.sqrt(2) - 1)  # length over width below which a plate is under twice a column's strength


class Stresses(NamedTuple):
    """Membrane stresses on each wall; compression is positive."""

    peak: Array
    even: Array  # the even stress along x that does the same work in the buckle
    gradient: Array
    across: Array
    shear: Array


@dataclass(frozen=True)
class Walls:
    """Critical stresses of each wall on its own, as columns to broadcast over load positions."""

    strength: Array
    even: Array
    gradient: Array
    across: Array  # infinite where nothing can press on the wall's free edge
    shear: Array
    offset: Array  # in rho
    column_along: Array
    column_across: Array


def critical_stresses(walls: Sequence[Wall], span: float, plate_thickness: float) -> Walls:
    return Walls(*np.array([_critical(wall, span, plate_thickness) for wall in walls]).T[:, :, None])


def euler_stress(wall: Wall) -> float:
    """The critical stress for k = 1."""
    return math.pi**2 * wall.material.plate_rigidity(wall.thickness) / (wall.thickness * wall.width**2)


def _critical(wall: Wall, span: float, plate_thickness: float) -> tuple[float, ...]:
    """Every held edge counts as pinned, but for a web that is welded rigidly to a much thicker plate."""
    euler, aspect, free = euler_stress(wall), span / wall.width, sum(wall.free)
    along = INTERNAL if aspect >= 1 else (aspect + 1 / aspect) ** 2
    across = INTERNAL / aspect**2 if aspect <= 1 else (1 + 1 / aspect**2) ** 2
    shear = shear_coefficient(min(aspect, 1), max(aspect, 1)) / min(aspect, 1) ** 2
    if wall.part is Part.WEB and math.isinf(wall.springs[0]) and plate_thickness >= 1.5 * wall.thickness:
        across = max(across, 2.0)
    if free:
        unheld = (1 - wall.material.poisson**2) / aspect**2
        along = shear = OUTSTAND if free == 1 else unheld
        cantilever = free == 1 and all(wall.springs)  # on a hinge it turns, and only its ends hold it
        across = min(0.25, along if cantilever else unheld) if wall.part is Part.PLATE else math.inf
    gradient = BENDING if free < 2 else along
    stresses = (euler * k for k in (along, gradient, across, shear))
    columns = (free == 2 or (not free and aspect < _COLUMN_LIKE), bool(free) or 1 / aspect < _COLUMN_LIKE)
    return wall.material.yield_strength, *stresses, 0.188 if free else 0.22, *columns


def plate_reduction(slenderness: Array, offset: Array | float) -> Array:
    at_least = np.maximum(slenderness, 0.5)
    result: Array = np.minimum((at_least - offset) / (at_least * at_least), 1.0)
    return result


def column_reduction(slenderness: Array) -> Array:
    phi = (1 + IMPERFECTION * (slenderness - 0.2) + slenderness * slenderness) / 2
    result: Array = np.minimum(1 / (phi + np.sqrt(phi * phi - slenderness * slenderness)), 1.0)
    return result


def parabolic(linear: Array, quadratic: Array) -> Array:
    """1 / f from f linear + (f quadratic)^2 = 1."""
    result: Array = linear / 2 + np.sqrt(linear * linear / 4 + quadratic * quadratic)
    return result


def wall_buckling(walls: Walls, stresses: Stresses) -> tuple[Array, Array, Array]:
    """Utilisation, equivalent stress and slenderness."""
    along = np.maximum(stresses.peak, 0)
    across = np.maximum(stresses.across, 0) * np.isfinite(walls.across)
    shear = 3 * stresses.shear * stresses.shear
    lengthwise = parabolic(stresses.even / walls.even, stresses.gradient / walls.gradient) * (along > 0)
    instability = parabolic(lengthwise + across / walls.across, stresses.shear / walls.shear)
    equivalent = np.sqrt(along * along + across * across + shear)
    slenderness = np.sqrt(walls.strength * instability / np.maximum(equivalent, 1e-12))
    plate, column = plate_reduction(slenderness, walls.offset), column_reduction(slenderness)
    along = along / np.where(walls.column_along, column, plate)
    across = across / np.where(walls.column_across, column, plate)
    in_shear = np.minimum(plate, 1 / np.maximum(slenderness, 1) ** 2)
    return np.sqrt(along * along + across * across + shear / in_shear**2) / walls.strength, equivalent, slenderness
