"""What a pressure does to a deck through the softest ordinary girder that can carry it. In N, mm and MPa.

The girder spans the deck's width and carries its whole bay, at its yield strength. It is a welded tee with a web of
1/70 of its depth h and a flange of h/3 x h/45, so that W = h^3/82 and I = 0.8 h W. It is no shallower than a twentieth
of its span, or than twice the stiffeners that cross it.
"""

from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck
from platecli.core.section import plating, properties, stiffener_blocks
from platecli.core.walls import foot_depth

ORDINARY_SPANS = (4000.0, 7000.0, 10000.0, 14000.0)  # of the girders of a deck without a width


class SoftGirder(NamedTuple):
    """At mid-span, under its whole bay."""

    deflection: float
    plate_stress: float  # the mean compression in the plate, as its top flange


def softest_girder(deck: Deck, pressure: float, span: float) -> SoftGirder:
    """Under a pressure in MPa."""
    steel = deck.material
    bay = max(deck.spans)
    moment = pressure * bay * span**2 / 8
    depth = max((82 * moment / steel.yield_strength) ** (1 / 3), span / 20, 2 * foot_depth(deck))
    inertia = 0.8 * depth**4 / 82
    deflection = 5 * moment * span**2 / (48 * steel.youngs_modulus * inertia)
    return SoftGirder(deflection, moment / (0.8 * depth) / (deck.thickness * bay))


def settlement_stress(deck: Deck, pressure: float, girder: SoftGirder) -> float:
    """The most that the girders' deflection adds to a stiffener's stress, over its yield strength.

    The stiffener is a beam on springs between rigid ends. With the second differences D of the three-moment equation
    and its flexibility F, settlements w give the moments M = EI F^-1 D w, and these relieve the springs by D M.
    """
    section = properties([plating(deck, deck.ribs.spacing), *stiffener_blocks(deck.ribs, deck.thickness / 2)])
    spans = np.array(deck.spans)
    flexibility = np.diag(spans[:-1] + spans[1:]) / 3 + (np.diag(spans[1:-1], 1) + np.diag(spans[1:-1], -1)) / 6
    kinks = np.diag(1 / spans[:-1] + 1 / spans[1:]) - np.diag(1 / spans[1:-1], 1) - np.diag(1 / spans[1:-1], -1)
    moments = deck.material.youngs_modulus * section.inertia * np.linalg.solve(flexibility, kinks)
    reaction = pressure * deck.ribs.spacing * max(deck.spans)
    springs = np.eye(len(kinks)) * reaction / girder.deflection
    settlements = np.linalg.solve(springs + kinks @ moments, np.full(len(kinks), reaction))
    return float(abs(moments @ settlements).max() / section.yield_moment)
