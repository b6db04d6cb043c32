"""The zones of a deck, in each of which the plate has one thickness; and a zone as the hand methods take it."""

import math
from functools import lru_cache
from itertools import groupby, pairwise

from platecli.core.deck import Deck, Interval, LongitudinalGirder, Material, Stiffener
from platecli.core.fields import plate_edges
from platecli.core.outline import outline


@lru_cache(maxsize=16)
def zones(deck: Deck) -> tuple[Deck, ...]:
    """The deck once for each kind of plate, the thinnest first, and checked where it has that plate.

    A field in which two strakes meet belongs to the thinner.
    """
    if not deck.strakes:
        return (deck,)
    bands: dict[tuple[float, Material], list[Interval]] = {}
    for plate, run in groupby(pairwise(deck.folds), lambda field: deck.plate_between(*field)[1:]):
        fields = list(run)
        bands.setdefault(plate, []).append((fields[0][0], fields[-1][1]))
    by_thickness = sorted(bands, key=lambda plate: (plate[0], plate[1].yield_strength))
    return tuple(deck._replace(checked_across=tuple(bands[plate])) for plate in by_thickness)


@lru_cache(maxsize=16)
def on_rigid_girders(zone: Deck) -> Deck:
    """The deck with the zone's plate as its own and with every girder rigid. No stiffener gets deeper by that.

    A longitudinal girder stays as a web that is no deeper than the stiffeners, so that the fields keep their widths.
    """
    if zone.strakes:
        zone = _with_its_own_plate(zone)
    if not zone.has_girders:
        return zone
    stubs = (
        LongitudinalGirder(y, kind._replace(profile=_stub(zone, kind.profile)))
        for y, kind in zone.longitudinal_girders
        if 0 < y < zone.width or zone.is_web_core
    )
    return zone._replace(
        edges=plate_edges(zone), girders=None, end_girders=None, longitudinal_girders=tuple(stubs), pillars=()
    )


def _stub(deck: Deck, profile: Stiffener) -> Stiffener:
    """Its web is so much thinner that t^3 / h, with which it restrains the plate, stays the same."""
    height = min(profile.height, outline(deck.ribs).foot + 2 * profile.flange_thickness + 10.0)
    return profile._replace(height=height, thickness=profile.thickness * math.cbrt(height / profile.height))


def _with_its_own_plate(zone: Deck) -> Deck:
    _, thickness, material = zone.plate_between(*(zone.checked_across[0] if zone.checked_across else (0.0, zone.width)))
    butts = sorted({0.0, *(y for strake in zone.strakes for y in strake.y), zone.width})
    strakes = [zone.plate_between(*band) for band in pairwise(butts)]
    return zone._replace(
        thickness=thickness,
        plate_material=material,
        strakes=tuple(strake for strake in strakes if strake[1:] != (thickness, material)),
        stiffener=zone.ribs._replace(height=zone.ribs.height + min(zone.thickness - thickness, 0.0) / 2),
    )


def thinnest(deck: Deck) -> Deck:
    """The zone of the thinnest plate, on rigid girders."""
    return on_rigid_girders(zones(deck)[0])
