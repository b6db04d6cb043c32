"""`girder.bearing`: the web of a girder over a pillar or a support, under the largest reaction."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from platecli.checks.deck.supports import extreme, listed_supports, refined_reaction
from platecli.checks.evidence import Evidence
from platecli.checks.job import Job, coordinates
from platecli.codes import en1993_1_5
from platecli.core.deck import Deck
from platecli.core.framing import NEAR, Girder, Support, bearing_of, girders_of, height_at, length_of
from platecli.core.names import CheckId, Edge, MemberKind
from platecli.core.results import Term
from platecli.placement.on_surfaces import Loading
from platecli.solvers.deck.stations import SHEAR
from platecli.solvers.deck.whole import Reading, WholeDeck

_UNSTATED = (
    'the girder may rest on a knife edge; add bearing, as a length or "stiffened", to [[pillars]] or beside supports'
)
_NO_FLANGE = (
    'a girder without a flange has no formula for its web over a support; stiffen it, with bearing = "stiffened"'
)


class _Bearing(NamedTuple):
    """One support under its largest reaction, in N."""

    support: Support
    loading: Loading
    force: float
    resistance: float
    resistance_through: float  # to a force that passes through the web, from a load right above the support
    share_through: float = 1.0
    of_moment: float = 0.0  # the compression in the flange that bears, over its design strength

    def utilisation(self, gamma_m: float, force: float) -> float:
        per_newton = (1 - self.share_through) / self.resistance + self.share_through / self.resistance_through
        return en1993_1_5.patch_load_with_bending(gamma_m * max(force, 0.0) * per_newton, self.of_moment)


def _bearing_girders(deck: Deck, support: Support) -> list[tuple[Girder, float]]:
    """Those whose flanges rest on a support, each with its station there. A shallower one rests on a deeper one."""
    x, y, *_ = support
    above = [
        (girder, x if girder.along else y) for girder in girders_of(deck) if girder.at == (y if girder.along else x)
    ]
    deepest = max(height_at(deck, *pair) for pair in above)
    return [pair for pair in above if height_at(deck, *pair) > deepest - NEAR]


def _resistance(deck: Deck, girder: Girder, station: float, length: float, passes_through: bool) -> float:
    profile = girder.kind.profile
    edges = deck.edges[:2] if girder.along else deck.edges[2:]
    distances = station, length_of(deck, girder) - station
    to_end = min((far for far, edge in zip(distances, edges, strict=True) if edge is Edge.FREE), default=math.inf)
    return en1993_1_5.patch_load_resistance(
        web_thickness=profile.thickness,
        web_height=height_at(deck, girder, station) - profile.flange_thickness,
        web_strength=profile.material.yield_strength,
        flange_thickness=profile.flange_thickness,
        flange_width=profile.flange_width,
        flange_strength=profile.material.yield_strength,
        youngs_modulus=profile.material.youngs_modulus,
        panel_length=girder.kind.web_stiffeners or math.inf,
        bearing_length=length,
        to_end=max(to_end - length / 2, 0.0),
        passes_through=passes_through,
    )


def _of_moment(job: Job, whole: WholeDeck, girder: Girder, station: float, loading: Loading) -> float:
    every = whole.forces(0)
    on_girder = np.flatnonzero(every.girder == every.girders.index(girder))
    distances = abs(every.at[on_girder] - station)
    nearest = on_girder[distances < distances.min() + NEAR]
    stations, _, forces = whole.read(Reading.FORCES, 0, loading.patches, along=girder.along)
    is_there = np.isin(stations, nearest)
    compression = whole.resistances.flange_compression(forces[is_there], stations[is_there], job.stress).max()
    return float(job.gamma * compression / girder.kind.profile.material.yield_strength)


def _from_the_spans(whole: WholeDeck, girder: Girder, station: float, loading: Loading) -> float:
    """The force that shear brings to the support, from further off than half the web's height."""
    stations, at, forces = whole.read(Reading.FORCES, 0, loading.patches, along=girder.along)
    every = whole.forces(0)
    is_in_girder = every.girder[stations] == every.girders.index(girder)
    reach = height_at(whole.deck, girder, station) / 2
    before, after = np.interp([station - reach, station + reach], at[is_in_girder], forces[is_in_girder, SHEAR], 0, 0)
    return float(after - before)


def bearings(job: Job, whole: WholeDeck) -> Iterator[Evidence]:
    """Of the most used support whose bearing is stated, and of the most used one whose bearing is not."""
    deck = job.deck
    found: dict[bool, list[_Bearing]] = {}
    for support in (support for support in listed_supports(deck) if bearing_of(deck, support) != math.inf):
        girders = [pair for pair in _bearing_girders(deck, support) if pair[0].kind.profile.flange_width]
        if not girders:
            place = job.place(MemberKind.GIRDER, support.x, support.y)
            yield job.unknown(CheckId.GIRDER_BEARING, _NO_FLANGE, place, f"web over the {support.name}")
            continue
        length = bearing_of(deck, support)
        force, loading = extreme(whole, job.scenario.loads, support, 1)
        usual, through = (sum(_resistance(deck, *pair, length or 0.0, b) for pair in girders) for b in (False, True))
        found.setdefault(length is None, []).append(_Bearing(support, loading, force, usual, through))
    for is_unstated, alike in found.items():
        distinct = {float(f"{bearing.force / bearing.resistance:.6g}"): bearing for bearing in reversed(alike)}
        bent = (_bent(job, whole, bearing) for bearing in distinct.values())
        worst = max(bent, key=lambda bearing: bearing.utilisation(job.gamma, bearing.force))
        piece = _evidence(job, whole, worst)
        yield piece.if_stronger(math.inf, [_UNSTATED]) if is_unstated else piece


def _bent(job: Job, whole: WholeDeck, bearing: _Bearing) -> _Bearing:
    girders = _bearing_girders(job.deck, bearing.support)
    by_shear = sum(_from_the_spans(whole, *pair, bearing.loading) for pair in girders)
    return bearing._replace(
        share_through=float(np.clip(1 - by_shear / bearing.force, 0, 1)) if bearing.force > 0 else 0.0,
        of_moment=max(_of_moment(job, whole, *pair, bearing.loading) for pair in girders),
    )


def _evidence(job: Job, whole: WholeDeck, bearing: _Bearing) -> Evidence:
    support, loading, _, resistance, resistance_through, share_through, of_moment = bearing
    force, bounds, _ = refined_reaction(job, whole, support, loading, partial(bearing.utilisation, job.gamma))
    girders = _bearing_girders(job.deck, support)
    girder, station = girders[0]
    profile = girder.kind.profile
    place = job.place(MemberKind.GIRDER, support.x, support.y)
    force = max(force, 0.0)
    piece = job.evidence(
        CheckId.GIRDER_BEARING,
        bounds,
        force / 1000,
        "kN",
        capacity=resistance / job.gamma / 1000,
        source="EN 1993-1-5",
        equation=f"{en1993_1_5.THROUGH_THE_WEB},  {en1993_1_5.WITH_BENDING}\nF_R = {en1993_1_5.PATCH_LOAD}",
        place=place,
        location=f"web over the {support.name} at {coordinates(place)}",
        terms=[
            Term("reaction", "F", force / 1000, "kN"),
            Term("bearing's length", "s", bearing_of(job.deck, support) or 0.0, "mm"),
            Term("web's thickness", "tw", profile.thickness, "mm"),
            Term("its height", "hw", height_at(job.deck, girder, station) - profile.flange_thickness, "mm"),
            Term("flange's thickness", "tf", profile.flange_thickness, "mm"),
            Term("yield strength", "fy", profile.material.yield_strength, "MPa"),
            Term("resistance", "F_R", resistance / 1000, "kN"),
            Term("share of the reaction from loads right above", "s_b", share_through),
            Term("resistance to those", "F_Rb", resistance_through / 1000, "kN"),
            Term("utilisation of the flange in compression", "η1", of_moment),
            job.gamma_term,
        ],
        remark="both girders rest on it, and their resistances add" if len(girders) > 1 else None,
        placements=loading.placements,
    )
    reduced = Term("resistance, with loads above and bending", "", force / (bounds.estimate or 1.0) / 1000, "kN")
    return replace(piece, ratio=(Term("reaction", "", force / 1000, "kN"), reduced))
