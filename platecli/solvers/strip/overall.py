"""Buckling of a built-up deck as a whole, between its cross girders, under the global stress. In mm and MPa."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from platecli.codes.en1993_1_1 import chi_column
from platecli.codes.en1993_1_5 import CHI_STIFFENED, column_imperfection
from platecli.codes.local_buckling import rho
from platecli.core.deck import Deck
from platecli.core.loads import GlobalStress
from platecli.core.section import properties, stiffener_blocks, with_plating
from platecli.core.walls import Part, checked_walls
from platecli.solvers.plate import buckling
from platecli.solvers.strip.stability import buckling_mesh, critical_factor

EQUATION = (
    f"γm σ/(χ fy u) + (u_bending/u) α/(u − α) = 1 gives the utilisation u,  α = σ_global/σ_critical\n{CHI_STIFFENED}"
)


class OverallBuckling(NamedTuple):
    """The deck as a column of its walls' effective area."""

    stress: float  # on that area
    effective_area: float  # over the whole
    slenderness: float
    imperfection: float
    chi: float
    utilisation: float
    strength: float


@lru_cache(maxsize=4)
def critical_stresses(deck: Deck) -> tuple[float, float]:
    """The elastic critical sx and sy, each on its own, in the longest span, from the strip model's eigenvalues.

    A narrow deck buckles in several half-waves, none much shorter than 2/3 of its width. A mode of several counts if
    it comes before any wall could buckle on its own, which has its own check.
    """
    span = max(deck.spans)
    mesh = buckling_mesh(deck, span)
    held = [wall for wall in mesh.walls if not any(wall.free)]
    along = [critical_factor(mesh, span, 1, 0)]
    for wave in (span / count for count in range(2, round(1.5 * span / deck.width) + 1)):
        local = (buckling.euler_stress(wall) * (wave / wall.width + wall.width / wave) ** 2 for wall in held)
        if (critical := critical_factor(mesh, wave, 1, 0)) < min(local, default=math.inf):
            along.append(critical)
    return min(along), critical_factor(mesh, span, 0, 1)


def overall_instability(deck: Deck, stress: GlobalStress) -> float:
    """alpha: the global stress over the one at which the deck buckles as a whole, on rigid girders."""
    return instability(stress, *critical_stresses(deck))


def instability(stress: GlobalStress, critical_x: float, critical_y: float) -> float:
    """alpha, from the critical stresses along and across."""
    critical_shear = 2 * math.sqrt(critical_x * critical_y)  # an isotropic plate has 2.3 to 2.7 for this 2
    compression = max(-stress.x, 0.0) / critical_x + max(-stress.y, 0.0) / critical_y
    return float(buckling.parabolic(compression, stress.shear / critical_shear))


def is_closed(deck: Deck) -> bool:
    """Whether its ribs are closed, or it has a web core."""
    return deck.ribs.closed or deck.is_web_core


def imperfection_factor(deck: Deck) -> float:
    """The imperfection factor of one stiffener with all its plating, as a column."""
    rib = properties(stiffener_blocks(deck.ribs, deck.thickness / 2))
    column = with_plating(deck)
    eccentricity = max(column.centroid, rib.centroid - column.centroid)
    return column_imperfection(eccentricity, math.sqrt(column.inertia / column.area), closed=is_closed(deck))


def overall_buckling(deck: Deck, stress: GlobalStress, gamma_m: float, bending: float, alpha: float) -> OverallBuckling:
    """Overall buckling by the column curve. The loads take the share `bending`, which the compression amplifies."""
    walls = checked_walls(deck)
    critical = buckling.critical_stresses(deck, walls, max(deck.spans))
    reductions = rho(np.sqrt(critical.strength / critical.even), critical.curve, critical.outstand)[:, 0]
    effective = float(np.average(reductions, weights=[wall.width * wall.thickness for wall in walls]))
    strength = min(wall.material.yield_strength for wall in walls if wall.part is not Part.FLANGE)
    equivalent = math.sqrt((min(stress.x, 0.0) / effective) ** 2 + min(stress.y, 0.0) ** 2 + 3 * stress.shear**2)
    slenderness = math.sqrt(strength * alpha / equivalent)
    imperfection = imperfection_factor(deck)
    chi = float(chi_column(slenderness, imperfection))
    column = gamma_m * equivalent / (chi * strength)
    utilisation = (column + alpha + math.sqrt((column - alpha) ** 2 + 4 * bending * alpha)) / 2
    return OverallBuckling(equivalent, effective, slenderness, imperfection, chi, utilisation, strength)
