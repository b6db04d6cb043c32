"""Cross-sections as stacks of rectangles, for beam properties. z runs down from the plate's mid-plane."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from platecli.core.deck import Deck, Material, PillarSection, Stiffener
from platecli.core.framing import girders_of, height_at, length_of, overhangs
from platecli.core.names import PillarShape
from platecli.core.outline import outline

Smeared = tuple[float, Material]  # a member's volume over the deck's area, in mm


class Block(NamedTuple):
    """A rectangle of one material, between two depths; in mm."""

    width: float
    top: float
    bottom: float
    material: Material

    @property
    def area(self) -> float:
        return self.width * (self.bottom - self.top)

    @property
    def centre(self) -> float:
        return (self.top + self.bottom) / 2


class Properties(NamedTuple):
    """About the horizontal axis; elastic values are transformed to the first block's modulus."""

    area: float
    centroid: float
    inertia: float
    modulus: float  # the smaller elastic section modulus
    yield_moment: float
    plastic_axis: float
    plastic_modulus: float
    plastic_moment: float


def web_slope(stiffener: Stiffener) -> float:
    """Length of a web per unit of depth."""
    web = outline(stiffener).webs[0]
    return math.hypot(1, (web.end[0] - web.start[0]) / web.end[1])


def web_depth(stiffener: Stiffener) -> float:
    """Clear depth between the plate and the flange, in mm."""
    return outline(stiffener).webs[0].size


@lru_cache(maxsize=1024)
def stiffener_blocks(stiffener: Stiffener, top: float) -> tuple[Block, ...]:
    """The webs as one block, then any flange and lip, of a stiffener that hangs from depth `top`."""
    profile = outline(stiffener)
    material = stiffener.material
    web = profile.webs[0]
    foot = top + web.size
    webs = Block(len(profile.webs) * web.thickness * web_slope(stiffener), top, foot, material)
    if not profile.flanges:
        return (webs,)
    bottom = foot + profile.flanges[0].thickness
    flange = Block(sum(flat.size for flat in profile.flanges), foot, bottom, material)
    if lip := profile.standing_lip:
        return webs, flange, Block(lip.thickness, bottom - lip.size, foot, material)
    return webs, flange


def plating(deck: Deck, width: float) -> Block:
    """A strip of the deck plate, `width` mm wide."""
    return Block(width, -deck.thickness / 2, deck.thickness / 2, deck.material)


def properties(blocks: Sequence[Block]) -> Properties:
    """Elastic and plastic properties of blocks that bend as one plane section, in N and mm."""
    reference = blocks[0].material.youngs_modulus
    scaled = [(block, block.material.youngs_modulus / reference) for block in blocks]
    area = sum(block.area * ratio for block, ratio in scaled)
    centroid = sum(block.area * ratio * block.centre for block, ratio in scaled) / area
    inertia = sum(
        block.area * ratio * ((block.bottom - block.top) ** 2 / 12 + (block.centre - centroid) ** 2)
        for block, ratio in scaled
    )
    reach = [max(centroid - block.top, block.bottom - centroid) for block in blocks]
    yield_curvature = min(
        block.material.yield_strength / block.material.youngs_modulus / distance
        for block, distance in zip(blocks, reach, strict=True)
    )
    axis = _dividing_depth(blocks, [block.material.yield_strength for block in blocks])
    equal_area_axis = _dividing_depth(blocks, [1.0] * len(blocks))
    return Properties(
        area=area,
        centroid=centroid,
        inertia=inertia,
        modulus=inertia / max(reach),
        yield_moment=reference * inertia * yield_curvature,
        plastic_axis=axis,
        plastic_modulus=sum(_first_moment(block, equal_area_axis) for block in blocks),
        plastic_moment=sum(block.material.yield_strength * _first_moment(block, axis) for block in blocks),
    )


def with_plating(deck: Deck) -> Properties:
    """The properties of one stiffener with a whole spacing of plate."""
    return properties([plating(deck, deck.ribs.spacing), *stiffener_blocks(deck.ribs, deck.thickness / 2)])


def _dividing_depth(blocks: Sequence[Block], weights: Sequence[float]) -> float:
    """The depth with half the weighted area above it."""
    weighted = list(zip(blocks, weights, strict=True))
    remaining = sum(block.area * weight for block, weight in weighted) / 2
    levels = sorted({level for block in blocks for level in (block.top, block.bottom)})
    for top, bottom in pairwise(levels):
        rate = sum(block.width * weight for block, weight in weighted if block.top <= top < block.bottom)
        if rate * (bottom - top) >= remaining:
            return top + remaining / rate
        remaining -= rate * (bottom - top)
    return levels[-1]


def _first_moment(block: Block, axis: float) -> float:
    """Integral of the distance from the axis over a block."""
    below = block.bottom - axis
    above = block.top - axis
    return block.width * (below * abs(below) - above * abs(above)) / 2


def pillar_area(section: PillarSection) -> float:
    """The area in mm2, with sharp corners."""
    depth, width, web, flange = section.depth, section.width, section.thickness, section.flange_thickness
    if section.shape is PillarShape.ROUND:
        return math.pi * (depth - web) * web
    webs = 2 if section.shape is PillarShape.BOX else 1
    return 2 * width * flange + webs * (depth - 2 * flange) * web


def mass_per_area(deck: Deck, *, with_pillars: bool = True) -> float | None:
    """kg/m2 of plate, stiffeners, girders and pillars, or None when a density is unknown."""
    if deck.plate_material is None or any(material.density is None for material in deck.materials):
        return None
    parts = [*_of_plate(deck), *_of_stiffeners(deck), *_of_girders(deck), *(_of_pillars(deck) if with_pillars else ())]
    return sum(thickness * (material.density or 0.0) for thickness, material in parts) / 1000


def share_without_strakes(deck: Deck) -> float:
    """The share of the width that has the plate's own thickness."""
    return 1 - sum(high - low for (low, high), _, _ in deck.strakes) / deck.width if deck.strakes else 1.0


def _of_plate(deck: Deck) -> Iterator[Smeared]:
    yield deck.thickness * share_without_strakes(deck), deck.material
    for (low, high), thickness, material in deck.strakes:
        yield thickness * (high - low) / deck.width, material


def _of_stiffeners(deck: Deck) -> Iterator[Smeared]:
    """There is one stiffener in each spacing, less those that a longitudinal girder replaces."""
    if (stiffener := deck.stiffener) is None:
        return
    blocks = stiffener_blocks(stiffener, 0.0)
    area = sum(block.area for block in blocks) + _area_against_plate(stiffener)
    yield area / stiffener.spacing, stiffener.material
    if deck.is_web_core:
        yield blocks[0].area / deck.width, stiffener.material
    if deck.longitudinal_girders:
        replaced = len(deck._replace(longitudinal_girders=()).stiffener_lines) - len(deck.stiffener_lines)
        yield -replaced * (blocks[0].area if deck.is_web_core else area) / deck.width, stiffener.material


def _of_girders(deck: Deck) -> Iterator[Smeared]:
    """A deck that runs on has one cross girder in each span."""
    girders = girders_of(deck)
    across = [girder for girder in girders if not girder.along]
    for girder in girders:
        profile = girder.kind.profile
        volume = sum(block.area for block in stiffener_blocks(profile, 0.0)) * length_of(deck, girder)
        for root, tip in overhangs(deck, girder):
            volume -= abs(tip - root) * (profile.height - height_at(deck, girder, tip)) / 2 * profile.thickness
        count = len(deck.spans) / len(across) if deck.continuous and not girder.along else 1.0
        yield count * volume / (deck.length * deck.width), profile.material


def _of_pillars(deck: Deck) -> Iterator[Smeared]:
    for pillar in deck.pillars:
        if pillar.section:
            length = pillar.every * deck.spans[0] or deck.length
            yield pillar_area(pillar.section) * pillar.height / (length * deck.width), pillar.section.material


@lru_cache(maxsize=1024)
def _area_against_plate(stiffener: Stiffener) -> float:
    """A cold-formed profile's upper flange and lip, or brims: they weigh, but count for no strength."""
    profile = outline(stiffener)
    length = sum(flat.size for flat in profile.upper_flanges)
    if lip := profile.upper_lip:
        length += max(lip.size - 2 * lip.thickness, 0)  # less the flange's two corners
    return length * stiffener.thickness
