"""What a global stress leaves of a field's design load, so that the wheel leaves no deeper a set than without it.

The factor is platecheck's own. `benchmarks/hull_stress_study.py` holds it to the shell model. Stresses are in MPa.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from platecli.core.deck import Deck
from platecli.core.fields import fields
from platecli.core.loads import GlobalStress
from platecli.core.names import InPlane
from platecli.solvers.plate.buckling import face_instability

EQUATION = (
    "P is multiplied by r = (1 − max(n², n/4 + n_c/2)) (1 − max(α_x/4, α_x³)) (1 − max(2 α_y/3, α_y³))\n"
    "n = σ_global/fy by von Mises, n_c the same without tension, α = σ_global/σ_critical along and across\n"
    "by an edge that is free or can pull in, the last two terms are (1 − α_x) (1 − α_y)"
)


class Reduction(NamedTuple):
    """The factor r, and what it is made of."""

    factor: float
    for_strength: float  # its first term
    n: float
    n_c: float
    alpha_x: float  # with the shear
    alpha_y: float
    buckles: bool  # elastically, under the global stress alone. The factor then means nothing


@lru_cache(maxsize=16)
def reduction(deck: Deck, stress: GlobalStress, local_y: float = 0.0) -> Reduction:
    """The first term is for the strength that the stress takes, and the others for how it magnifies the dent.

    A plate that is held on all edges resists that with its membrane. Any other bends as a column does.
    Near its critical stress, a dent sets off the collapse of either.
    `local_y` is a further stress across that acts only beside a girder, and so on the strength alone.
    """
    if not any(stress):
        return Reduction(1.0, 1.0, 0.0, 0.0, 0.0, 0.0, False)
    strength = deck.material.yield_strength
    pressing = stress.without_tension
    n = max(stress.von_mises, stress._replace(y=stress.y + local_y).von_mises) / strength
    n_c = max(pressing.von_mises, pressing._replace(y=min(stress.y + local_y, 0.0)).von_mises) / strength
    alpha_x = face_instability(deck, pressing._replace(y=0.0))
    alpha_y = face_instability(deck, GlobalStress(y=pressing.y))
    is_held = all(edge.supports for edge in deck.edges) and (deck.stiffener or deck.in_plane is InPlane.HELD)
    along, across = (1 / 4, 2 / 3) if is_held else (1.0, 1.0)
    terms = (
        1 - max(n**2, n / 4 + n_c / 2),
        1 - max(along * alpha_x, alpha_x**3),
        1 - max(across * alpha_y, alpha_y**3),
    )
    factor = terms[0] * terms[1] * terms[2] if min(terms) > 0 else 0.0
    return Reduction(factor, terms[0], n, n_c, alpha_x, alpha_y, face_instability(deck, stress) >= 1)


def held_equivalent(deck: Deck, imposed: float) -> float:
    """The held compression across that lowers the design load as much as a shortening of `imposed` / E does.

    A girder imposes a shortening on the plate, not a force. A bulge w of a field takes up (pi w / 2)^2 / b of it, which
    relieves the plate over a width of about one span a. So the stress is s = imposed - E (pi w / 2)^2 / (a b), and
    never more than the critical stress. Its moment s t w is largest at s = 2/3 imposed, and that moment's share of the
    plastic one is lost. Since no dent can set off a collapse, the loss is at most the 2/3 that `reduction` takes for
    magnification at the critical stress. `benchmarks/girder_flange_study.py` holds this to CalculiX.
    """
    critical = 1 / face_instability(deck, GlobalStress(y=-1.0))
    stress = min(2 / 3 * imposed, critical)
    area = max(field.a * field.b for field in fields(deck))
    bulge = 2 / math.pi * math.sqrt(area * (imposed - stress) / deck.material.youngs_modulus)
    lost = min(4 * stress * bulge / (deck.material.yield_strength * deck.thickness), 2 / 3)
    return float(critical * min(1.5 * lost, lost ** (1 / 3)))
