"""Tripping of a girder: its lower flange buckles sideways, and turns the web about its top. In N, mm and MPa.

With the turn phi along the girder, and a compression sigma in the flange that varies along it, it buckles where

    integral of (E I_w phi''^2 + G I_T phi'^2 + k phi^2) = integral of sigma I_p phi'^2.

The constants are those of IACS UR S35 for a stiffener. The restraint k is that of the web as a cantilever, 3 D/h; for
a longitudinal girder in series with the plate's, 4 D/s. The stiffeners hold the top of a cross girder.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh

from platecli.codes import iacs_s35
from platecli.codes.en1993_1_1 import chi_column
from platecli.core.deck import Deck
from platecli.core.framing import Girder, crossing, length_of, rigid_lines, supporting_sides
from platecli.core.section import web_depth
from platecli.solvers.girder.section import top_plate
from platecli.solvers.numerics.arrays import Array
from platecli.solvers.numerics.splines import Basis

EQUATION = "σ_critical is the least peak at which ∫(E I_ω φ″² + G I_T φ′² + k φ²) = ∫σ I_p φ′², with σ as its envelope"
_KNOTS_IN_A_HALF_WAVE = 4
_MOST_KNOTS = 160
_HELD = 1e6  # the spring at a point that is held, over the stiffest spline's


class Tripping(NamedTuple):
    critical: float  # at the peak of the compression
    slenderness: float
    chi: float


class _Constants(NamedTuple):
    warping: float  # E I_w
    torsion: float  # G I_T
    restraint: float  # k
    polar: float  # I_p

    @property
    def half_wave(self) -> float:
        """The buckle's half-wave of an endless girder under an even compression."""
        return float(math.pi * (self.warping / self.restraint) ** 0.25)

    def between(self, length: float) -> float:
        """The critical even compression between two brackets this far apart."""
        fewer = max(math.floor(length / self.half_wave), 1)
        squares = ((count * math.pi / length) ** 2 for count in (fewer, fewer + 1))
        return min(self.warping * square + self.torsion + self.restraint / square for square in squares) / self.polar


def _constants(deck: Deck, girder: Girder) -> _Constants:
    profile = girder.kind.profile
    steel = profile.material
    polar, saint_venant, warping = iacs_s35.torsion_constants(profile)
    flexibility = web_depth(profile) / (3 * steel.plate_rigidity(profile.thickness))
    if girder.along:
        _, thickness, material = top_plate(deck, girder, 0.0)
        sides = 1 if girder.at in (0, deck.width) else 2
        flexibility += deck.ribs.spacing / (2 * sides * material.plate_rigidity(thickness))
    return _Constants(steel.youngs_modulus * warping, steel.shear_modulus * saint_venant, 1 / flexibility, polar)


def held_sideways(deck: Deck, girder: Girder) -> list[float]:
    """The stations at which a bulkhead, a side or a girder that reaches down to the flange holds it."""
    profile = girder.kind.profile
    deep = (other.at for other in crossing(deck, girder) if other.kind.profile.height >= web_depth(profile))
    return sorted({*deep, *(rigid_lines(deck) if girder.along else supporting_sides(deck))})


def tripping(deck: Deck, girder: Girder, stations: Array, compression: Array) -> Tripping:
    """Under the envelope of the flange's compression, which is given at these stations.

    Brackets may stand anywhere at their spacing. So they count as if the peak ran all the way between two of them.
    """
    constants = _constants(deck, girder)
    shape = compression / compression.max() if compression.max() > 0 else np.ones(len(stations))
    critical = _without_brackets(constants, length_of(deck, girder), held_sideways(deck, girder), stations, shape)
    if girder.kind.brackets:
        critical = max(critical, constants.between(girder.kind.brackets))
    slenderness = math.sqrt(girder.kind.profile.material.yield_strength / critical)
    return Tripping(critical, slenderness, float(chi_column(slenderness)))


def _without_brackets(constants: _Constants, length: float, held: list[float], stations: Array, shape: Array) -> float:
    """The critical load by Ritz's method. The splines' knots are close enough for a half-wave and the envelope."""
    step = min(constants.half_wave / _KNOTS_IN_A_HALF_WAVE, float(np.diff(np.union1d(held, [0, length])).max()) / 12)
    basis = Basis(np.linspace(0.0, length, min(math.ceil(length / step), _MOST_KNOTS) + 1))
    products = basis.products()
    stiffness = constants.warping * products[2, 2] + constants.torsion * products[1, 1]
    stiffness += constants.restraint * products[0, 0]
    at_held = basis(np.array(held))
    stiffness += _HELD * stiffness.diagonal().max() * at_held.T @ at_held
    points, weights = basis.quadrature(6)
    slopes = basis(points, 1)
    softening = constants.polar * (slopes.T * weights * np.interp(points, stations, shape)) @ slopes
    largest = eigh(softening, stiffness, eigvals_only=True, subset_by_index=(basis.size - 1,) * 2)[0]
    return 1 / max(float(largest), 1e-9)
