"""What loads do to a deck through the softest ordinary girders that can carry them. In N, mm and MPa.

A girder spans the deck's width. It is a welded tee with a web of 1/70 of its depth h and a flange of h/3 x h/45, so
that W = h^3/82 and I = 0.8 h W. It is no shallower than a twentieth of its span, or than twice the stiffeners that
cross it.
"""

from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck
from platecli.core.section import with_plating
from platecli.core.walls import foot_depth

ORDINARY_SPANS = (4000.0, 7000.0, 10000.0, 14000.0)  # of the girders of a deck without a width
_SPANS_OF_ENDLESS = 8


class SoftGirder(NamedTuple):
    """A girder at its mid-span, as if the stiffeners gave it no help."""

    span: float
    bending_stiffness: float
    deflection: float
    yield_deflection: float  # at which it would no longer pass
    plate_stress: float  # the mean compression in the plate, as its top flange
    shear_flow: float  # in N/mm, in its web at a support, under an even load


class Settlement(NamedTuple):
    """What the girders' deflection does, now that the stiffeners help."""

    moment: float  # the most that it adds to a stiffener
    share: float  # of its own load, that the worst girder keeps


def softest_girder(deck: Deck, span: float, moment: float, *, carries_it_alone: bool) -> SoftGirder:
    """The softest girder for a free moment. It shares a vehicle with its neighbours, but not its bay's pressure."""
    steel = deck.material
    depth = max(span / 20, 2 * foot_depth(deck))
    if carries_it_alone:
        depth = max(depth, (82 * moment / steel.yield_strength) ** (1 / 3))
    modulus = depth**3 / 82
    stiffness = steel.youngs_modulus * 0.8 * depth * modulus
    per_moment = 5 * span**2 / (48 * stiffness)
    in_plate = moment / (0.8 * depth) / (deck.thickness * max(deck.spans))
    at_yield = per_moment * modulus * steel.yield_strength
    return SoftGirder(span, stiffness, per_moment * moment, at_yield, in_plate, shear_flow=4 * moment / span / depth)


def critical_stresses(deck: Deck, girder: SoftGirder) -> tuple[float, float]:
    """sx and sy at which the deck buckles with such girders, each on its own.

    Along, a stiffener is a column on a bed of springs: P = EI (pi/l)^2 + k (l/pi)^2 for half-waves l. Across, a girder
    is a column that carries the plate of one span.
    """
    bay, column = max(deck.spans), with_plating(deck)
    stiffness = deck.material.youngs_modulus * column.inertia
    bed = girder.bending_stiffness * (np.pi / girder.span) ** 4 * deck.ribs.spacing / bay
    waves = (
        np.array([(bed / stiffness) ** 0.25])
        if deck.continuous
        else np.pi * np.arange(1, len(deck.spans)) / deck.length
    )
    along = (stiffness * waves**2 + bed / waves**2).min() / column.area
    faces = deck.thickness + (deck.ribs.flange_thickness if deck.is_web_core else 0.0)
    return float(along), np.pi**2 * girder.bending_stiffness / (girder.span**2 * faces * bay)


def settlement(deck: Deck, girder: SoftGirder, *, all_at_once: bool) -> Settlement:
    """What the girders' settlement causes, with all the girders loaded, or each in turn.

    The stiffener is a beam on springs, each a girder that bends as a half sine wave. With the second differences D of
    the three-moment equation and its flexibility F, settlements w give the moments M = EI F^-1 D w, and these relieve
    the springs by D M.
    """
    spans = np.array(deck.spans[:1] * _SPANS_OF_ENDLESS if deck.continuous else deck.spans)
    inner = spans[1:-1]
    flexibility = np.diag(spans[:-1] + spans[1:]) / 3 + (np.diag(inner, 1) + np.diag(inner, -1)) / 6
    kinks = np.diag(1 / spans[:-1] + 1 / spans[1:]) - np.diag(1 / inner, 1) - np.diag(1 / inner, -1)
    moments = deck.material.youngs_modulus * with_plating(deck).inertia * np.linalg.solve(flexibility, kinks)
    spring = girder.bending_stiffness * (np.pi / girder.span) ** 4 * deck.ribs.spacing
    loaded = np.ones((len(kinks), 1)) if all_at_once else np.eye(len(kinks))
    settlements = np.linalg.solve(np.eye(len(kinks)) + kinks @ moments / spring, girder.deflection * loaded)
    share = float(settlements.max()) / girder.deflection
    if not all_at_once:
        settlements *= min(girder.yield_deflection / settlements.max(), 1.0)
    return Settlement(float(abs(moments @ settlements).max()), share)
