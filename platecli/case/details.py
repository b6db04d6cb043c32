"""Fatigue details: those that are listed, and the worst reading of those that the structure has besides.

The usual categories are guidance from secondary sources. That of a cut-out's edge, and the letters, are unconfirmed.
"""

import math
from collections.abc import Iterator

from platecli.case.as_built import as_built
from platecli.case.tables import CaseFile, DetailTable, FatigueTable
from platecli.codes import aashto, en1993_1_9
from platecli.core.deck import LEAST_FILLET, LEAST_STAKE, Deck, Stiffener
from platecli.core.model import DoubtfulDetail, Spot
from platecli.core.names import Curve, Detail, Shape

_SPLICES = (Detail.STIFFENER_FOOT, Detail.GIRDER_FLANGE)
_FILLET = 50.0  # the category of a fillet weld, whose stress is that on its throat
# AASHTO's nearest, for each lowest usual category
_LETTERS = {125.0: "B", 100.0: "C", 71.0: "D", _FILLET: "E'", 36.0: "E'"}


def category_of(detail: DetailTable) -> float:
    """A detail's category in MPa: the range at two million cycles, also of a letter."""
    if not isinstance(detail.category, str):
        return detail.category
    return float((aashto.endurance(1.0, detail.category) / en1993_1_9.REFERENCE_CYCLES) ** (1 / 3))


def has_size_effect(detail: DetailTable) -> bool:
    """Whether it may be a transverse butt weld with a category of EN 1993-1-9."""
    return detail.location in _SPLICES and not isinstance(detail.category, str)


def spot_of(detail: DetailTable, file: CaseFile, deck: Deck) -> Spot:
    """A weld that needs a throat takes that of `[welds]`, unless it has its own."""
    throat = detail.throat
    if throat is None and file.welds and _least_throat(detail, deck):
        throat = file.welds.throat
    letter = detail.category if isinstance(detail.category, str) else None
    size_factor = 1.0
    if detail.size_effect and has_size_effect(detail):
        size_factor = en1993_1_9.size_factor(_spliced_thickness(detail.location, file, deck))
    return Spot(letter, throat, detail.x, detail.y, size_factor)


def _spliced_thickness(location: Detail, file: CaseFile, deck: Deck) -> float:
    """Of the lowest wall of a stiffener, or the thickest such of the girders, as built."""
    built = as_built(deck, file)
    if location is Detail.GIRDER_FLANGE and deck.has_girders:
        return max(_lowest_wall(kind.profile) for kind in built.girder_kinds)
    return _lowest_wall(built.ribs) if deck.stiffener else deck.thickness


def _lowest_wall(member: Stiffener) -> float:
    thickness = member.flange_thickness or member.thickness
    return min(thickness, member.flange_width) if member.shape is Shape.BULB else thickness


def _least_throat(detail: DetailTable, deck: Deck) -> float | None:
    """The least usual throat of a stake weld, which has a stiffness, or of a fillet. None for any other detail."""
    stiffness = {Detail.WEB_TOP: deck.welds.top, Detail.WEB_BOTTOM: deck.welds.bottom}.get(detail.location)
    if stiffness is None:
        return None
    if math.isfinite(stiffness):
        return LEAST_STAKE
    return LEAST_FILLET if category_of(detail) <= _FILLET else None


def _lowest_categories(deck: Deck) -> dict[Detail, float]:
    """The details that a deck has. An open web is welded on both sides, so its wall cracks before its welds.

    A rigid girder holds all the plate between open ribs, which then hardly bends there.
    """
    is_hollow = deck.ribs.closed or deck.is_web_core
    at_web = _FILLET if is_hollow else 71.0
    categories = {Detail.PLATE_OVER_WEB: 100.0, Detail.WEB_TOP: at_web, Detail.STIFFENER_FOOT: 71.0}
    if deck.ribs.shape in (Shape.WEB_CORE, Shape.TEE):
        categories[Detail.WEB_BOTTOM] = at_web
    if len(deck.spans) > 1:
        categories[Detail.STIFFENER_AT_GIRDER] = 100.0 if deck.cutout else 36.0  # of a hot spot, or a nominal stress
    if deck.cutout:
        categories[Detail.CUTOUT_EDGE] = 125.0
    if len(deck.spans) > 1 and (is_hollow or deck.girders):
        categories[Detail.PLATE_AT_GIRDER] = 100.0
    if deck.has_girders:
        categories[Detail.GIRDER_FLANGE] = 71.0
    return categories


def doubtful_details(table: FatigueTable, file: CaseFile, deck: Deck) -> Iterator[DoubtfulDetail]:
    """Each weld that is listed without its throat, with the least one; and each detail that is not listed.

    A weld that is listed at one place runs on beyond it. A splice does not.
    """
    listed = {
        detail.location for detail in table.details if detail.location in _SPLICES or detail.x is detail.y is None
    }
    unlisted = [
        DetailTable(location=location, category=_LETTERS[category] if table.curve is Curve.AASHTO else category)
        for location, category in _lowest_categories(deck).items()
        if location not in listed and not table.only_listed
    ]
    for detail in (*table.details, *unlisted):
        spot = spot_of(detail, file, deck)
        least = None if spot.throat else _least_throat(detail, deck)
        if least or detail in unlisted:
            worst = spot._replace(throat=spot.throat or least)
            yield DoubtfulDetail(detail.location, category_of(detail), worst, detail not in unlisted)
