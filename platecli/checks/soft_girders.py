"""What the softest ordinary girders can add to a deck's utilisations, for a case that does not describe its own.

`benchmarks/girder_study.py` holds these figures, with their allowances, to decks that are modelled on such girders.
"""

from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from platecli.core.deck import Deck
from platecli.core.loads import GlobalStress, Load, Scenario, clip_all, envelope
from platecli.core.names import CheckId
from platecli.placement.alike import without_idle_outstands
from platecli.solvers import buckling, stressed_field
from platecli.solvers.soft_girder import ORDINARY_SPANS, settlement_stress, softest_girder

_OVER_THE_MEAN = 3.0  # the plate's stress beside a girder: a third of it works, after shear lag and buckling


class SoftGirderEffects(NamedTuple):
    """The elastic utilisations are added to those on rigid girders."""

    by_vehicles: float  # of a stiffener, from the settlement of its supports
    by_pressure: float
    as_flange: Mapping[CheckId, float]  # of the plate, as the top flange of girders under the pressure
    plate_reduction: float  # the factor that this leaves of its design load


@lru_cache(maxsize=16)
def soft_girder_effects(deck: Deck, scenario: Scenario, gamma_m: float) -> SoftGirderEffects:
    """The worst over the spans that the girders may have."""
    spans = ORDINARY_SPANS if deck.endless else (deck.width,)
    line_load = _mean_pressure(deck, scenario) * max(deck.spans)
    under_pressure = [softest_girder(deck, span, line_load * span**2 / 8, carries_it_alone=True) for span in spans]
    moments = {span: sum(_free_moment(deck, load, span) for load in scenario.vehicles) for span in spans}
    under_vehicles = [
        softest_girder(deck, span, moment, carries_it_alone=False) for span, moment in moments.items() if moment
    ]
    factor = gamma_m / max(1 - gamma_m * scenario.global_stress.von_mises / deck.material.yield_strength, 1e-9)
    by_vehicles = max((settlement_stress(deck, girder, all_at_once=False) for girder in under_vehicles), default=0.0)
    if not line_load:
        return SoftGirderEffects(factor * by_vehicles, 0.0, {}, 1.0)
    by_pressure = max(settlement_stress(deck, girder, all_at_once=True) for girder in under_pressure)
    mean = max(girder.plate_stress for girder in under_pressure)
    as_flange = {
        CheckId.PLATE_STRESS: factor * _OVER_THE_MEAN * mean / deck.material.yield_strength,
        CheckId.BUCKLING: gamma_m * buckling.weakest_wall(deck, GlobalStress(y=-mean))[1].utilisation,
    }
    reduction = _plate_reduction(without_idle_outstands(deck, scenario), scenario.global_stress, mean, gamma_m)
    return SoftGirderEffects(factor * by_vehicles, factor * by_pressure, as_flange, reduction)


def _mean_pressure(deck: Deck, scenario: Scenario) -> float:
    """In MPa, on the span that carries most."""
    return (
        max(
            sum(part.force for part in clip_all(scenario.patches, span, (0.0, deck.width))) / (span[1] - span[0])
            for span in pairwise(deck.supports)
        )
        / deck.width
    )


def _free_moment(deck: Deck, load: Load, span: float) -> float:
    """At the middle of a girder, with a vehicle centred on it and its worst axle over it, by the lever rule."""
    bay = max(deck.spans)
    moments = [0.0]
    for layout in load.layouts:
        centre = envelope(layout.tyres).y
        for axle in {tyre.x for tyre in layout.tyres}:
            moments.append(
                sum(
                    tyre.force * max(1 - abs(tyre.x - axle) / bay, 0.0) * max(span / 4 - abs(tyre.y - centre) / 2, 0.0)
                    for tyre in layout.tyres
                )
            )
    lane = load.lane.pressure * bay * min(load.lane.width, span) * span / 4 if load.lane else 0.0
    return max(moments) + lane


def _plate_reduction(deck: Deck, stress: GlobalStress, mean: float, gamma_m: float) -> float:
    """For the girders' `mean` compression in the plate, beside the global stress."""
    held = min(mean, stressed_field.held_equivalent(deck, _OVER_THE_MEAN * mean))
    rigid = stressed_field.reduction(deck, stress.scaled(gamma_m)).factor
    soft = stressed_field.reduction(deck, stress._replace(y=stress.y - held).scaled(gamma_m)).factor
    return min(soft / rigid, 1.0) if rigid else 0.0
