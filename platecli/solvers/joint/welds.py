"""The strength of the welds that join a stiffener's web to a face. In N, mm and MPa.

What the case does not state has its weakest usual value. Those of the throats are unconfirmed.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from platecli.codes import en1993_1_8
from platecli.core.deck import LEAST_FILLET, LEAST_STAKE, Deck, Material
from platecli.solvers.numerics.arrays import Array

_SOFTENED = 1.5  # the most tensile strength of welded aluminium, over its welded yield strength


class Weld(NamedTuple):
    """All the welds along one edge of one web."""

    is_stake: bool
    number: int  # side by side
    throat: float
    tensile_strength: float
    beta_w: float
    gamma: float

    @property
    def strength(self) -> float:
        return self.tensile_strength / (self.beta_w * self.gamma)

    def stress(self, shear_flow: ArrayLike, tension: ArrayLike, shear_across: ArrayLike = 0.0) -> Array:
        """The equivalent one, under these forces in N/mm along the web, up it and through it.

        A compression does not count, since the face bears on the web's edge before a weld breaks. A fillet's throat
        lies at 45 degrees, and a stake weld's in the face.
        """
        throats = self.number * self.throat
        along = np.divide(shear_flow, throats)
        up = np.maximum(tension, 0) / throats
        across = np.abs(shear_across) / throats
        if not self.is_stake:
            up = across = (up + across) / math.sqrt(2)
        return en1993_1_8.equivalent_stress(up, across, along, self.beta_w)


def _tensile_strength(metal: Material) -> float:
    """Welding softens aluminium, and the strength that a case gives may be that of the parent metal."""
    strength = metal.tensile_strength or metal.yield_strength
    return min(strength, _SOFTENED * metal.yield_strength) if metal.is_welded else strength


def weld_of(deck: Deck, gamma_m: float, *, at_top: bool = True) -> Weld:
    """A weld that has a stiffness is a stake weld. Any other is a fillet: on both sides of an open web, or on one.

    The weaker of the two metals counts. Without a tensile strength, it has its yield strength.
    """
    is_stake = math.isfinite(deck.welds.top if at_top else deck.welds.bottom)
    is_open = deck.is_stiffened and not deck.ribs.closed
    metals = [deck.ribs.material]
    if at_top:
        metals += [deck.material, *(strake.material for strake in deck.strakes)]
    weakest = min(metals, key=_tensile_strength)
    return Weld(
        is_stake=is_stake,
        number=2 if is_open and not is_stake else 1,
        throat=deck.throat or (LEAST_STAKE if is_stake else LEAST_FILLET),
        tensile_strength=_tensile_strength(weakest),
        beta_w=en1993_1_8.correlation_factor(weakest.yield_strength) if weakest.is_steel else 1.0,
        gamma=max(gamma_m, en1993_1_8.GAMMA_M2),
    )
