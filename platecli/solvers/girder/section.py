"""A girder as a beam, with the plate as its top flange and its web net of the stiffeners' slots. In N, mm and MPa."""

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from platecli.codes import en1993_1_5
from platecli.codes.en1993_1_1 import chi_column
from platecli.codes.local_buckling import curve_of, rho
from platecli.core.deck import Deck, Interval, Stiffener, Strake
from platecli.core.framing import Girder, carried_at, height_at, length_of
from platecli.core.names import Edge, Shape
from platecli.core.openings import FreeEdge
from platecli.core.section import Block, properties, stiffener_blocks
from platecli.core.walls import foot_depth
from platecli.solvers.girder.outline import is_at_end

_RESTRAINED_LENGTH = 0.7  # of a span that is clamped or runs on, between its points of zero moment


class GirderSpan(NamedTuple):
    """A girder from one support to the next, or to the deck's edge."""

    extent: Interval
    between_zero_moments: float
    over_support: float  # the same length in hogging


class GirderSection(NamedTuple):
    top_flange: float  # the plate's width after shear lag and buckling
    top_modulus: float
    bottom_modulus: float
    shear_area: float  # below an opening
    shedding: float  # the stress at the top, over what it would be with the whole width of plate


@lru_cache(maxsize=256)
def girder_spans(deck: Deck, girder: Girder) -> list[GirderSpan]:
    """A girder hogs over a quarter of each span beside a support. An overhang is half of a beam that hogs throughout.

    A span that ends on a line of symmetry is twice as long.
    """
    size = length_of(deck, girder)
    supports = carried_at(deck, girder) or (0.0, size)
    edges = deck.edges[:2] if girder.along else deck.edges[2:]
    is_clamped = Edge.CLAMPED in edges if girder.along else girder.kind.clamped
    extents = list(pairwise(sorted({0.0, *supports, size})))
    spans = []
    for number, (start, end) in enumerate(extents):
        length = end - start
        if start in supports and end in supports:
            in_sagging = length * (_RESTRAINED_LENGTH if is_clamped or len(supports) > 2 else 1.0)
            shortest = min(right - left for left, right in extents[max(number - 1, 0) : number + 2])
            spans.append(GirderSpan((start, end), in_sagging, (length + shortest) / 4))
        elif edges[start in supports] is Edge.SYMMETRIC:
            spans.append(GirderSpan((start, end), 2 * length, length))
        else:
            spans.append(GirderSpan((start, end), 2 * length, 2 * length))
    return spans


def half_widths(deck: Deck, girder: Girder) -> list[float]:
    """The plate on each side that belongs to a girder: half the way to the next, or all the way to a free side."""
    if not girder.along:
        number = deck.supports.index(girder.at)
        return [span / 2 for span in deck.spans[max(number - 1, 0) : number + 1]]
    lines = [y for y, _ in deck.longitudinal_girders]
    widths = []
    for side, edge in zip((0.0, deck.width), deck.edges[2:], strict=True):
        between = [
            abs(y - girder.at) for y in lines if min(side, girder.at) <= y <= max(side, girder.at) and y != girder.at
        ]
        widths.append(min(between) / 2 if between else abs(side - girder.at) / (2 if edge.supports else 1))
    return [width for width in widths if width]


def cut_away(deck: Deck, girder: Girder) -> float:
    """The depth of web that is missing at a stiffener: its opening, or the hollow of a closed rib or a web core."""
    hollow = foot_depth(deck) + (deck.ribs.flange_thickness - deck.thickness) / 2
    of_cutout = FreeEdge.of(deck, cutout).depth - deck.thickness / 2 if (cutout := girder.kind.cutout) else 0.0
    return max(girder.kind.slot, of_cutout, hollow if _is_hollow(deck, girder) else 0.0)


def _is_hollow(deck: Deck, girder: Girder) -> bool:
    return deck.has_hollows and not (girder.along or is_at_end(deck, girder))


def _slenderness(field: float, plate: Strake) -> float:
    steel = plate.material
    return en1993_1_5.plate_slenderness(
        field, plate.thickness, steel.yield_strength, steel.youngs_modulus, en1993_1_5.K_INTERNAL
    )


def buckled_width(a: float, b: float, plate: Strake) -> float:
    """Of a field that is compressed across its short side b, and is a long.

    Each girder holds b/2 of it as the edge of a square plate, which carries rho. The rest is a row of columns.
    """
    b = min(a, b)
    slenderness = _slenderness(b, plate)
    return float(
        rho(slenderness, curve_of(plate.material)) * b
        + chi_column(math.sqrt(en1993_1_5.K_INTERNAL) * slenderness) * (a - b)
    )


def top_plate(deck: Deck, girder: Girder, station: float) -> Strake:
    """The thinnest plate beside a station of a girder. Its y is left out, so that equal plates compare as equal."""
    y = girder.point(station)[1]
    reach = deck.ribs.spacing if girder.along else 1.0
    return deck.plate_between(max(y - reach, 0.0), min(y + reach, deck.width))._replace(y=(0.0, 0.0))


def girder_section(deck: Deck, girder: Girder, station: float, *, hogs: bool = False) -> GirderSection:
    """A girder's section in sagging; or in hogging, where shear lag leaves much less of the plate."""
    spans = girder_spans(deck, girder)
    span = next((span for span in spans if station < span.extent[1]), spans[-1])
    profile = girder.kind.profile._replace(height=height_at(deck, girder, station))
    beta = en1993_1_5.beta_hogging if hogs else en1993_1_5.beta_sagging
    length = span.over_support if hogs else span.between_zero_moments
    plate = top_plate(deck, girder, station)
    field = max(right - left for left, right in pairwise(deck.folds))
    widths = half_widths(deck, girder)
    if girder.along:
        top_flange = float(rho(_slenderness(field, plate), curve_of(plate.material))) * sum(
            b0 * beta(b0, length) for b0 in widths
        )
    else:
        top_flange = sum(min(b0 * beta(b0, length), buckled_width(2 * b0, field, plate) / 2) for b0 in widths)
    cut = cut_away(deck, girder)
    top_modulus, bottom_modulus = _moduli(profile, deck.thickness / 2, cut, plate, top_flange)
    shedding = _moduli(profile, deck.thickness / 2, cut, plate, sum(widths))[0] / top_modulus
    return GirderSection(top_flange, top_modulus, bottom_modulus, (profile.height - cut) * profile.thickness, shedding)


def _moduli(profile: Stiffener, top: float, cut: float, plate: Strake, width: float) -> tuple[float, float]:
    """At the top and at the bottom, of a profile that hangs from depth `top`, with this width of plate."""
    web, *flanges = stiffener_blocks(profile, top)
    plating = Block(width, -plate.thickness / 2, plate.thickness / 2, plate.material)
    section = properties([plating, web._replace(top=web.top + cut), *flanges])
    stiffer = profile.material.youngs_modulus / plate.material.youngs_modulus
    below = top + profile.height - section.centroid
    return section.inertia / (section.centroid + plate.thickness / 2), section.inertia / (stiffer * below)


def flange_reduction(profile: Stiffener) -> float:
    """rho of the flange's outstand in compression."""
    if profile.shape in (Shape.FLAT, Shape.BULB):
        return 1.0
    outstand = (profile.flange_width - profile.thickness) / (2 if profile.shape is Shape.TEE else 1)
    steel = profile.material
    slenderness = en1993_1_5.plate_slenderness(
        outstand, profile.flange_thickness, steel.yield_strength, steel.youngs_modulus, en1993_1_5.K_OUTSTAND
    )
    return float(rho(slenderness, curve_of(steel), outstand=True))
