"""A stiffener's geometry, from which its blocks, its shell walls and its centre line all derive.

In mm, with sharp corners. y runs from the web or the axis of symmetry, and z down from the plate's underside.
"""

from functools import lru_cache
from typing import NamedTuple

from platecli.core.deck import Stiffener
from platecli.core.names import Shape

Corner = tuple[float, float]  # y, z


class Flat(NamedTuple):
    """One flat part of a profile, by the ends of its mid-line."""

    start: Corner
    end: Corner
    thickness: float
    size: float  # a web's clear depth; of any other part, the width over its outer faces


class Outline(NamedTuple):
    """Webs run downwards, and every other flat away from the one that carries it."""

    webs: tuple[Flat, ...]
    flanges: tuple[Flat, ...] = ()  # at the foot of the webs; a tee has one to each side
    lip: Flat | None = None  # turned up from the flange's tip
    upper_flanges: tuple[Flat, ...] = ()  # lying against the plate: a channel's or zed's, or a hat's brims
    upper_lip: Flat | None = None

    @property
    def foot(self) -> float:
        """z of the flange's mid-plane, or of a flat bar's tip."""
        return self.webs[0].end[1]

    @property
    def standing_lip(self) -> Flat | None:
        """The lip, if it rises above its flange."""
        return self.lip if self.lip and self.lip.size > self.lip.thickness else None


@lru_cache(maxsize=1024)
def outline(rib: Stiffener) -> Outline:
    """The flats of one stiffener; of a web-core deck, one web and its share of the bottom face."""
    if rib.shape is Shape.WEB_CORE:
        return _web_and_bottom_face(rib)
    foot = rib.height - rib.flange_thickness / 2
    clear_depth = rib.height - rib.flange_thickness
    if rib.closed:
        return _trough(rib, foot, clear_depth)
    web = Flat((0.0, 0.0), (0.0, foot), rib.thickness, clear_depth)
    if rib.shape is Shape.FLAT:
        return Outline((web,))
    if rib.shape is Shape.TEE:
        return Outline((web,), _both_sides(web, rib.flange_width, rib.flange_thickness))
    if rib.shape in (Shape.CHANNEL, Shape.ZED):
        return _lipped(rib, web)
    tip = (rib.flange_width - rib.thickness / 2, foot)
    return Outline((web,), (Flat(web.end, tip, rib.flange_thickness, rib.flange_width),))


def _both_sides(web: Flat, width: float, thickness: float) -> tuple[Flat, ...]:
    foot = web.end[1]
    return tuple(Flat(web.end, (side * width / 2, foot), thickness, width / 2) for side in (-1, 1))


def _web_and_bottom_face(rib: Stiffener) -> Outline:
    web = Flat((0.0, 0.0), (0.0, rib.height + rib.flange_thickness / 2), rib.thickness, rib.height)
    return Outline((web,), _both_sides(web, rib.spacing, rib.flange_thickness))


def _trough(rib: Stiffener, foot: float, clear_depth: float) -> Outline:
    """A trapezoid or a hat, whose widths are given between the webs' mid-lines."""
    t = rib.thickness
    top = rib.top_width / 2
    bottom = rib.bottom_width / 2
    left, right = (Flat((side * top, 0.0), (side * bottom, foot), t, clear_depth) for side in (-1, 1))
    flange = Flat(left.end, right.end, rib.flange_thickness, rib.bottom_width + t)
    if rib.shape is not Shape.HAT:
        return Outline((left, right), (flange,))
    tip = top + max(rib.lip - t / 2, 0.0)
    brims = tuple(Flat((side * top, t / 2), (side * tip, t / 2), t, rib.lip) for side in (-1, 1))
    return Outline((left, right), (flange,), upper_flanges=brims)


def _lipped(rib: Stiffener, web: Flat) -> Outline:
    """A channel or a zed. Its lips may have no length."""
    t = rib.thickness
    top = t / 2
    foot = web.end[1]
    lip = max(rib.lip - t / 2, 0.0)
    tip = rib.flange_width - t
    upper_tip = -tip if rib.shape is Shape.ZED else tip
    return Outline(
        webs=(web,),
        flanges=(Flat(web.end, (tip, foot), t, rib.flange_width),),
        lip=Flat((tip, foot), (tip, foot - lip), t, rib.lip),
        upper_flanges=(Flat((0.0, top), (upper_tip, top), t, rib.flange_width),),
        upper_lip=Flat((upper_tip, top), (upper_tip, top + lip), t, rib.lip),
    )
