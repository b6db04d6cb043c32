"""How far the true deflection of a plate can lie from that of linear theory. Lengths are in mm."""

import math

from platecli.core.deck import Deck
from platecli.core.loads import GlobalStress
from platecli.solvers.plate.buckling import face_instability

NEAR_CRITICAL = 0.95  # of the critical stress: from here on no magnification is trusted


def stiffest_membrane(linear: float, thickness: float) -> float:
    """The deflection w of the plate that membrane action stiffens most, for a given linear deflection.

    That is a long strip between pinned edges that are held in its plane, for which w (1 + 3 w^2 / t^2) is the
    linear deflection (Timoshenko and Woinowsky-Krieger, section 2). The cubic is solved in closed form.
    """
    return 2 / 3 * thickness * math.sinh(math.asinh(4.5 * linear / thickness) / 3)


def tension_stiffening(deck: Deck, stress: GlobalStress) -> float:
    """The most by which global tension divides a deflection: 1 + sigma / sigma_cr of the weakest field."""
    as_compression = GlobalStress(-max(stress.x, 0.0), -max(stress.y, 0.0))
    return 1 + face_instability(deck, as_compression) if any(as_compression) else 1.0


def magnification(instability: float) -> float:
    """The most by which compression multiplies bending: 1 / (1 - sigma / sigma_cr)."""
    return 1 / (1 - instability) if instability < NEAR_CRITICAL else math.inf


def yield_softening(stress_ratio: float) -> float:
    """The most by which yielding multiplies a deflection, from the highest elastic stress over the yield strength.

    By Neuber's rule the strain at that point is the elastic one times this ratio, and no other point strains more.
    """
    return max(stress_ratio, 1.0)
