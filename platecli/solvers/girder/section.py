"""A girder as a beam, with the plate as its top flange and its web net of the stiffeners' slots. In N, mm and MPa."""

import math
from itertools import pairwise
from typing import NamedTuple

from platecli.codes import en1993_1_5
from platecli.codes.en1993_1_1 import chi_column
from platecli.core.deck import Deck, Girders, Interval
from platecli.core.names import Edge, Shape
from platecli.core.section import plating, properties, stiffener_blocks
from platecli.core.walls import foot_depth
from platecli.solvers.girder.outline import flange_depth

_RESTRAINED_LENGTH = 0.7  # of a span that is clamped or runs on, between its points of zero moment


class GirderSpan(NamedTuple):
    """From one support to the next, or to the deck's side."""

    extent: Interval
    length: float  # L in a limit on deflection
    between_zero_moments: float
    over_support: float  # the same length in hogging


class GirderSection(NamedTuple):
    top_flange: float  # the plate's width after shear lag and buckling
    shear_lag: float  # the mean stress in the plate, over that at the girder
    top_modulus: float
    bottom_modulus: float
    shear_area: float  # through a slot; or along the web between two closed ribs, if that is weaker


def girder_spans(deck: Deck, girders: Girders) -> list[GirderSpan]:
    """An overhang has its own length, and a span that ends on a line of symmetry twice that.

    A girder hogs over a quarter of each span beside a support. An overhang is half of a beam that hogs throughout.
    """
    supports = deck.girder_supports
    extents = list(pairwise(sorted({0.0, *supports, deck.width})))
    spans = []
    for number, (start, end) in enumerate(extents):
        length = end - start
        if start in supports and end in supports:
            in_sagging = length * (_RESTRAINED_LENGTH if girders.clamped or len(supports) > 2 else 1.0)
            shortest = min(right - left for left, right in extents[max(number - 1, 0) : number + 2])
            spans.append(GirderSpan((start, end), length, in_sagging, (length + shortest) / 4))
        elif (deck.edges.y1 if start in supports else deck.edges.y0) is Edge.SYMMETRIC:
            spans.append(GirderSpan((start, end), 2 * length, 2 * length, length))
        else:
            spans.append(GirderSpan((start, end), length, 2 * length, 2 * length))
    return spans


def girder_spacing(deck: Deck) -> float:
    """The least length of deck that one girder carries."""
    return min(first + second for first, second in pairwise(deck.spans)) / 2


def cut_away(deck: Deck, girders: Girders) -> float:
    """The depth of web that is missing at a stiffener: its slot, or the hollow of a closed rib or a web core."""
    is_hollow = deck.is_web_core or (deck.ribs.closed and not deck.ribs.diaphragms)
    return max(girders.slot, (foot_depth(deck) + (deck.ribs.flange_thickness - deck.thickness) / 2) * is_hollow)


def buckled_width(deck: Deck) -> float:
    """Of a field that is compressed across its short side b, and is a long.

    Each girder holds b/2 of it as the edge of a square plate, which carries rho. The rest is a row of columns.
    """
    a = girder_spacing(deck)
    b = min(max(right - left for left, right in pairwise(sorted({0.0, *deck.web_lines, deck.width}))), a)
    steel = deck.material
    slenderness = en1993_1_5.plate_slenderness(
        b, deck.thickness, steel.yield_strength, steel.youngs_modulus, en1993_1_5.K_INTERNAL
    )
    return float(en1993_1_5.rho(slenderness) * b + chi_column(math.sqrt(en1993_1_5.K_INTERNAL) * slenderness) * (a - b))


def girder_section(deck: Deck, girders: Girders, span: GirderSpan, *, hogs: bool = False) -> GirderSection:
    """In sagging; or in hogging, where shear lag leaves much less of the plate."""
    profile = girders.profile
    spacing = girder_spacing(deck)
    if hogs:
        shear_lag = en1993_1_5.beta_hogging(spacing / 2, span.over_support)
    else:
        shear_lag = en1993_1_5.beta_sagging(spacing / 2, span.between_zero_moments)
    top_flange = min(shear_lag * spacing, buckled_width(deck))
    web, *flanges = stiffener_blocks(profile, deck.thickness / 2)
    cut = cut_away(deck, girders)
    section = properties([plating(deck, top_flange), web._replace(top=web.top + cut), *flanges])
    stiffer = profile.material.youngs_modulus / deck.material.youngs_modulus
    depth = profile.height - cut
    if deck.ribs.closed and not deck.ribs.diaphragms:
        depth = min(depth, flange_depth(deck, girders) * (1 - deck.ribs.top_width / deck.ribs.spacing))
    return GirderSection(
        top_flange=top_flange,
        shear_lag=shear_lag,
        top_modulus=section.inertia / (section.centroid + deck.thickness / 2),
        bottom_modulus=section.inertia / (stiffer * (deck.thickness / 2 + profile.height - section.centroid)),
        shear_area=depth * profile.thickness,
    )


def flange_reduction(girders: Girders) -> float:
    """rho of the flange's outstand in compression."""
    profile = girders.profile
    if profile.shape in (Shape.FLAT, Shape.BULB):
        return 1.0
    outstand = (profile.flange_width - profile.thickness) / (2 if profile.shape is Shape.TEE else 1)
    steel = profile.material
    slenderness = en1993_1_5.plate_slenderness(
        outstand, profile.flange_thickness, steel.yield_strength, steel.youngs_modulus, en1993_1_5.K_OUTSTAND
    )
    return float(en1993_1_5.rho(slenderness, outstand=True))
