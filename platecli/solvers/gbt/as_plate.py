"""What the checks read off a plate that is solved by cross-section modes. In N, mm and MPa."""

import math
from typing import NamedTuple

from platecli.codes.en1993_1_1 import chi_column
from platecli.core.deck import Deck, Interval
from platecli.core.loads import GlobalStress
from platecli.solvers.gbt.plate import Solution, samples
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.plate.linear import LinearPlate


class ColumnStrength(NamedTuple):
    """Of a plate under the global stress alone, as the root of the summed squares of its compressions and shear."""

    stress: float
    slenderness: float
    strength: float


def linear_plate(solution: Solution, held: GlobalStress) -> LinearPlate:
    """The solution's deflection and surface stresses, 6 m / t^2."""
    deck = solution.deck

    def bending(x: Array, y: Array) -> tuple[Array, Array, Array]:
        sx, sy, shear = (6 / deck.thickness**2 * moment for moment in solution.moments(x, y))
        return sx, sy, shear

    def stations(span: Interval) -> tuple[Array, Array]:
        return samples(solution.along, *span), samples(solution.across, 0.0, deck.width)

    return LinearPlate(solution.deflection, bending, stations, held)


def column_strength(deck: Deck, stress: GlobalStress, critical_factor: float) -> ColumnStrength:
    """By the column curve, with the slenderness from the plate's own elastic critical stress."""
    equivalent = math.sqrt(min(stress.x, 0.0) ** 2 + min(stress.y, 0.0) ** 2 + 3 * stress.shear**2)
    slenderness = math.sqrt(deck.material.yield_strength / (critical_factor * equivalent))
    return ColumnStrength(equivalent, slenderness, deck.material.yield_strength * float(chi_column(slenderness)))
