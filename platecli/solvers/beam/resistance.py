"""Resistances of a stiffener with its effective plating, in N and mm."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from platecli.codes import en1993_1_5, iacs_s35, local_buckling
from platecli.codes.en1993_1_1 import chi_column
from platecli.codes.local_buckling import curve_of
from platecli.core.deck import Deck, Material, Stiffener
from platecli.core.loads import GlobalStress
from platecli.core.names import Shape
from platecli.core.section import Block, Properties, plating, properties, stiffener_blocks, web_depth, web_slope
from platecli.solvers.beam.column import Layer, Moments, first_yield_moments, layer, plastic_moments, yield_moments
from platecli.solvers.plate.buckling import chi_shear, k_shear


class ZeroMoments(NamedTuple):
    """The distances between the points of zero moment."""

    sagging: float
    hogging: float  # infinite for a span without a hogging moment


@dataclass(frozen=True)
class BeamSection:
    """What beam theory needs of a stiffener: its elastic properties and the resistances of its hinges and its web."""

    effective_width: float
    blocks: tuple[Block, ...]  # the plating, then the stiffener
    elastic: Properties
    over_support: Properties  # with the narrower plating that shear lag leaves there
    first_yield: Moments  # under the global stress
    sagging: float  # moment at a hinge: plastic, or first yield if a compressed wall is slender
    hogging: float
    slender: bool
    has_hinges: bool  # otherwise the elastic moments must keep within `sagging` and `hogging`
    shear: float
    shear_area: float
    web_share: float  # of the plastic moment, that shear can take away
    layers: tuple[Layer, ...]  # what the global stress and local buckling leave of each block's strength
    least_rho: float  # of the stiffener's walls in even compression


def _reduction(width: float, thickness: float, material: Material, *, outstand: bool = False) -> float:
    k = en1993_1_5.K_OUTSTAND if outstand else en1993_1_5.K_INTERNAL
    slenderness = en1993_1_5.plate_slenderness(width, thickness, material.yield_strength, material.youngs_modulus, k)
    return float(local_buckling.rho(slenderness, curve_of(material), outstand))


def _field_widths(rib: Stiffener) -> tuple[float, ...]:
    return (rib.top_width, rib.spacing - rib.top_width) if rib.closed else (rib.spacing,)


def plating_width(deck: Deck, effective_length: float) -> float:
    """The effective width of plating: each field beside the stiffener has the smaller of shear lag and buckling."""
    return sum(
        field
        * min(en1993_1_5.beta_sagging(field / 2, effective_length), _reduction(field, deck.thickness, deck.material))
        for field in _field_widths(deck.ribs)
    )


def plating_over_support(deck: Deck, effective_length: float) -> float:
    """The width of plating that shear lag leaves in hogging, with `effective_length` between the zero moments."""
    return sum(field * en1993_1_5.beta_hogging(field / 2, effective_length) for field in _field_widths(deck.ribs))


@lru_cache(maxsize=64)
def beam_section(deck: Deck, span: float, lengths: ZeroMoments, stress: GlobalStress) -> BeamSection:
    """The section of one stiffener, in its span and over its supports.

    A hinge has the plastic moment, or the first-yield moment of the effective section if a compressed wall is slender
    (Zhang 1994, section 6.4). A global stress lowers it as it lowers the plastic moment, and never raises it.
    A stiffener outside the proportions of UR S35 has no hinges, and may trip in hogging before it yields.
    """
    rib = deck.ribs
    width = plating_width(deck, lengths.sagging)
    plate = plating(deck, width)
    narrow_plate = plating(deck, min(plating_over_support(deck, lengths.hogging), width))
    web, *flanges = stiffener_blocks(rib, deck.thickness / 2)
    gross = properties([plate, web, *flanges])
    over_support = properties([narrow_plate, web, *flanges])
    reduced = [*_effective_web(rib, web, web.bottom, outstand=not flanges), *_effective_flanges(rib, flanges)]
    slender = reduced != [web, *flanges]
    hogging = properties([narrow_plate, *reduced]).yield_moment if slender else over_support.plastic_moment
    upper = _effective_web(rib, web, min(gross.plastic_axis, web.bottom), outstand=False)
    sagging = gross.plastic_moment if upper == [web] else properties([plate, *upper, *flanges]).yield_moment
    moments = Moments(sagging, min(hogging, gross.plastic_moment))
    layers = _layers(deck, plate, stress)
    has_hinges = not iacs_s35.broken_proportions(rib)
    if not has_hinges:
        untripped = over_support.yield_moment * tripping_reduction(deck, span)
        moments = Moments(min(sagging, gross.yield_moment), min(hogging, untripped))
    if any(stress):
        both = layers, _layers(deck, plate, GlobalStress())
        held, free = (plastic_moments(layers) if has_hinges else yield_moments(layers, gross) for layers in both)
        moments = Moments(
            *(moment * min(left / whole, 1.0) for moment, left, whole in zip(moments, held, free, strict=True))
        )
    shear_area = (2 if rib.closed else 1) * rib.thickness * rib.height
    without_web = properties([plate, *flanges]).plastic_moment
    return BeamSection(
        effective_width=width,
        blocks=(plate, web, *flanges),
        elastic=gross,
        over_support=over_support,
        first_yield=first_yield_moments(layers, gross, over_support),
        sagging=moments.sagging,
        hogging=moments.hogging,
        slender=slender,
        has_hinges=has_hinges,
        shear=shear_area * rib.material.yield_strength / math.sqrt(3) * _shear_buckling(rib, span),
        shear_area=shear_area,
        web_share=1 - without_web / gross.plastic_moment,
        layers=layers,
        least_rho=min(_wall_reductions(rib)),
    )


def tripping_reduction(deck: Deck, span: float) -> float:
    """The share of its yield strength at which an open stiffener trips: the column curve on its critical stress."""
    critical = iacs_s35.elastic_tripping(deck.ribs, deck.thickness, span).stress
    return float(chi_column(math.sqrt(deck.ribs.material.yield_strength / critical)))


def _wall_reductions(rib: Stiffener) -> list[float]:
    """rho in even compression, for each of the stiffener's blocks."""
    web, *flanges = stiffener_blocks(rib, 0.0)
    web_rho = _reduction(web.bottom * web_slope(rib), rib.thickness, rib.material, outstand=not flanges)
    return [web_rho, *(_flange_reduction(rib) for _ in flanges)]


def _layers(deck: Deck, plate: Block, stress: GlobalStress) -> tuple[Layer, ...]:
    """The plating is already its effective width. A slender wall of the stiffener counts with less strength."""
    rib = deck.ribs
    plate_rho = sum(field * _reduction(field, deck.thickness, deck.material) for field in _field_widths(rib))
    layers = [layer(plate, stress, deck.material.yield_strength, plate_rho / rib.spacing)]
    for block, rho in zip(stiffener_blocks(rib, deck.thickness / 2), _wall_reductions(rib), strict=True):
        wall = layer(block, GlobalStress(stress.x), rib.material.yield_strength, rho)
        layers.append(wall._replace(compression=rho * wall.compression))
    return tuple(layers)


def least_inertia(deck: Deck, width: float) -> float:
    """A low estimate of the second moment of area, with `width` of plating.

    A flange on one side of its web bends sideways, so that only a quarter of it works.
    """
    web, *flanges = stiffener_blocks(deck.ribs, deck.thickness / 2)
    if not deck.ribs.closed and deck.ribs.shape is not Shape.TEE:
        flanges = [flange._replace(width=max(flange.width / 4, web.width)) for flange in flanges[:1]]
    return properties([plating(deck, width), web, *flanges]).inertia


def _effective_web(rib: Stiffener, web: Block, compressed_to: float, *, outstand: bool) -> list[Block]:
    """The web without the part that buckles: the middle of its compressed depth, or the tip of a flat bar."""
    depth = max(compressed_to - web.top, 0.0)
    rho = _reduction(depth * web_slope(rib), rib.thickness, rib.material, outstand=outstand)
    if rho == 1:
        return [web]
    if outstand:
        return [web._replace(bottom=web.top + rho * depth)]
    return [web._replace(bottom=web.top + rho * depth / 2), web._replace(top=compressed_to - rho * depth / 2)]


def _flange_reduction(rib: Stiffener) -> float:
    """rho of the flange in even compression. A lip is not relied on to hold its flange."""
    if rib.shape is Shape.BULB:
        return 1.0
    if rib.closed:
        return _reduction(rib.bottom_width, rib.flange_thickness, rib.material)
    outstand = (rib.flange_width - rib.thickness) / (2 if rib.shape is Shape.TEE else 1)
    return _reduction(outstand, rib.flange_thickness, rib.material, outstand=True)


def _effective_flanges(rib: Stiffener, flanges: list[Block]) -> list[Block]:
    rho = _flange_reduction(rib) if flanges else 1.0
    return flanges if rho == 1 else [flanges[0]._replace(width=rho * flanges[0].width)]


def _shear_buckling(rib: Stiffener, span: float) -> float:
    depth = web_depth(rib) * web_slope(rib)
    short, long = sorted((depth, span))
    strength = rib.material.yield_strength / math.sqrt(3)
    k = k_shear(short, long)
    slenderness = en1993_1_5.plate_slenderness(short, rib.thickness, strength, rib.material.youngs_modulus, k)
    return float(chi_shear(slenderness, curve_of(rib.material)))
