"""What the softest ordinary girders can add to a deck's utilisations, for a case that does not describe its own.

`benchmarks/girder_study.py` holds these figures, with their allowances, to decks that are modelled on such girders.
"""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache, partial
from itertools import pairwise, product
from typing import NamedTuple

from platecli.core.deck import Deck
from platecli.core.loads import TOUCH, GlobalStress, Load, Scenario, clip_all, envelope
from platecli.core.names import CheckId, Unstated
from platecli.core.section import with_plating
from platecli.placement.alike import without_idle_outstands
from platecli.solvers.girder.softest import ORDINARY_SPANS, SoftGirder, critical_stresses, settlement, softest_girder
from platecli.solvers.plate import buckling, stressed_field

_OF_STIFFENERS = CheckId.STIFFENER_STRESS, CheckId.STIFFENER_SET, CheckId.BOTTOM_STRESS
_OVER_THE_MEAN = 3.0  # the plate's stress beside a girder: a third of it works, after shear lag and buckling


class SoftGirderEffects(NamedTuple):
    """The utilisations that are added to those on rigid girders, check by check; and what is left of a design load."""

    by_vehicles: Mapping[CheckId, float]
    by_pressure: Mapping[CheckId, float]
    plate_reduction: float = 1.0


def _girder_spans(deck: Deck) -> Sequence[float]:
    return ORDINARY_SPANS if deck.endless or Unstated.SIDES in deck.unstated else (deck.width,)


@lru_cache(maxsize=16)
def soft_instability(deck: Deck, stress: GlobalStress) -> float:
    """The global stress over that at which the deck buckles with its softest girders."""
    if not stress.can_buckle:
        return 0.0
    from platecli.solvers.strip.overall import instability

    girders = (softest_girder(deck, span, 0.0, carries_it_alone=False) for span in _girder_spans(deck))
    return max(instability(stress, *critical_stresses(deck, girder)) for girder in girders)


@lru_cache(maxsize=16)
def soft_girder_effects(deck: Deck, scenario: Scenario, gamma_m: float) -> SoftGirderEffects:
    """The worst over the spans that the girders may have."""
    spans = _girder_spans(deck)
    strength = max(deck.material.yield_strength - gamma_m * scenario.global_stress.von_mises, 1e-6) / gamma_m
    share = strength / deck.material.yield_strength  # that the global stress and gamma_m leave
    yield_moment = share * with_plating(deck).yield_moment
    moment, by_vehicles_in_plate = _under_vehicles(deck, scenario, spans)
    by_vehicles = dict.fromkeys(_OF_STIFFENERS, moment / yield_moment)
    reduction = partial(_plate_reduction, without_idle_outstands(deck, scenario), scenario.global_stress, gamma_m)
    line_load = _mean_pressure(deck, scenario) * max(deck.spans)
    if not line_load:
        return SoftGirderEffects(by_vehicles, {}, reduction(by_vehicles_in_plate))
    girders = [softest_girder(deck, span, line_load * span**2 / 8, carries_it_alone=True) for span in spans]
    moment = max(_under_pressure(deck, scenario, girder) for girder in girders)
    in_plate = max(girder.plate_stress for girder in girders)
    by_pressure = dict.fromkeys((*_OF_STIFFENERS, CheckId.PLATE_STRESS, CheckId.BUCKLING), moment / yield_moment)
    by_pressure[CheckId.PLATE_STRESS] += _OVER_THE_MEAN * in_plate / strength
    by_pressure[CheckId.BUCKLING] += gamma_m * buckling.weakest_wall(deck, GlobalStress(y=-in_plate))[1].utilisation
    if deck.ribs.closed:  # its two webs pass the girder's shear flow on to the plate
        in_webs = max(girder.shear_flow for girder in girders) / (2 * deck.ribs.thickness)
        by_pressure[CheckId.PLATE_STRESS] += in_webs / strength
        by_pressure[CheckId.STIFFENER_STRESS] += in_webs / strength
        by_pressure[CheckId.BUCKLING] += gamma_m * buckling.squeezed_web(deck, in_webs)
    web_in_shear = share * deck.ribs.height * deck.ribs.thickness * deck.ribs.material.yield_strength / math.sqrt(3)
    by_pressure[CheckId.SHEAR] = 2 * moment / min(deck.spans) / web_in_shear
    return SoftGirderEffects(by_vehicles, by_pressure, reduction(in_plate + by_vehicles_in_plate))


def _under_vehicles(deck: Deck, scenario: Scenario, spans: Sequence[float]) -> tuple[float, float]:
    """The moment that they add to a stiffener, and the mean compression in the plate, all standing over one girder."""
    in_stiffener = in_plate = 0.0
    for span in spans:
        if free_moment := sum(_free_moment(deck, load, span) for load in scenario.vehicles):
            girder = softest_girder(deck, span, free_moment, carries_it_alone=False)
            moment, share = settlement(deck, girder, all_at_once=False)
            in_stiffener = max(in_stiffener, moment)
            in_plate = max(in_plate, share * girder.plate_stress)
    return in_stiffener, in_plate


def _under_pressure(deck: Deck, scenario: Scenario, girder: SoftGirder) -> float:
    """The moment that it adds. An endless deck's girders sink together, but for one that a pattern loads twice."""
    if not deck.continuous:
        return settlement(deck, girder, all_at_once=True).moment
    is_even = all(patch.length > deck.length - TOUCH for patch in scenario.patches)
    if is_even and not scenario.is_patterned:
        return 0.0
    return settlement(deck, girder, all_at_once=False).moment * (0.5 if is_even else 1.0)


def _mean_pressure(deck: Deck, scenario: Scenario) -> float:
    """The mean pressure in MPa, on the span that carries most."""
    line_loads = (
        sum(part.force for part in clip_all(scenario.patches, (start, end), (0.0, deck.width))) / (end - start)
        for start, end in pairwise(deck.supports)
    )
    return max(line_loads) / deck.width


def _free_moment(deck: Deck, load: Load, span: float) -> float:
    """The moment at a girder's middle, by the lever rule, with a vehicle centred on it and its worst axle over it."""
    bay = max(deck.spans)
    moments = [0.0]
    for layout in load.layouts:
        centre = envelope(layout.tyres).y
        along, across = load.stow.pitches(layout) if load.stow else (0.0, 0.0)
        copies = product(_within(along, bay + envelope(layout.tyres).length), _within(across, span))
        tyres = [tyre.moved(x, y) for x, y in copies for tyre in layout.tyres]
        for axle in {tyre.x for tyre in layout.tyres}:
            moments.append(
                sum(
                    tyre.force * max(1 - abs(tyre.x - axle) / bay, 0.0) * max(span / 4 - abs(tyre.y - centre) / 2, 0.0)
                    for tyre in tyres
                )
            )
    lane = load.lane.pressure * bay * min(load.lane.width, span) * span / 4 if load.lane else 0.0
    return max(moments) + lane


def _within(pitch: float, reach: float) -> list[float]:
    """The offsets of a stow's copies."""
    most = int(reach / pitch) if pitch else 0
    return [number * pitch for number in range(-most, most + 1)]


def _plate_reduction(deck: Deck, stress: GlobalStress, gamma_m: float, mean: float) -> float:
    """The reduction of the plate's design load for the girders' `mean` compression, beside the global stress."""
    held = min(mean, stressed_field.held_equivalent(deck, _OVER_THE_MEAN * mean))
    rigid = stressed_field.reduction(deck, stress.scaled(gamma_m)).factor
    soft = stressed_field.reduction(deck, stress._replace(y=stress.y - held).scaled(gamma_m)).factor
    return min(soft / rigid, 1.0) if rigid else 0.0
