"""Allowances for what a case leaves unknown, and no second model can find: its girders, and aluminium's welds."""

import math
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from platecli.checks import allowances
from platecli.checks.evidence import Evidence
from platecli.codes import en1999_1_1, iacs_s35
from platecli.core.deck import Deck
from platecli.core.loads import GlobalStress, Scenario, clip_all
from platecli.core.model import Case
from platecli.core.names import Basis, CheckId, Detail, Unstated
from platecli.core.walls import walls
from platecli.placement.alike import without_idle_outstands
from platecli.solvers import soft_girder, stressed_field

GIRDERS = (
    "the cross girders are not described, and soft ones load the deck more;"
    " add [girders] with their profile, or with rigid = true"
)
WELDED_STRENGTH = "welding can halve the strength of aluminium; add welded_yield_strength to its material"


def allowed_for(case: Case, scenario: Scenario, piece: Evidence) -> Evidence:
    """A method's evidence, with bounds that allow for unknown girders and for aluminium."""
    deck = case.deck
    if piece.only_informs or piece.demand is None:
        return piece
    if any(material.is_aluminium for material in deck.materials):
        piece = _in_aluminium(deck, piece)
    return _on_any_girders(case, scenario, piece) if Unstated.GIRDERS in deck.unstated else piece


def _in_aluminium(deck: Deck, piece: Evidence) -> Evidence:
    """Slender walls are checked by the curves of steel, so the bounds allow for the lower ones of welded aluminium."""
    if piece.id in (CheckId.BUCKLING, CheckId.BENDING):
        shortfall = max(en1999_1_1.steel_over_aluminium(wall) for wall in walls(deck))
        piece = replace(piece, bounds=piece.bounds.widened(allowances.aluminium_walls(shortfall), shortfall > 1))
    if any(material.is_aluminium and not material.is_welded for material in deck.materials):
        return piece.in_doubt(piece.bounds.lower, math.inf, [WELDED_STRENGTH])
    return piece


def _on_any_girders(case: Case, scenario: Scenario, piece: Evidence) -> Evidence:
    """The methods take unknown girders as rigid. The allowance is for wheels, and what a pressure adds is computed."""
    deck = case.deck
    subject = _subject(case, piece)
    if subject is None:
        return piece
    allowance = allowances.SOFT_GIRDERS[subject]
    scaled = piece.with_stresses_times or piece.bounds.scaled
    lower = scaled(1 - allowance.below).lower
    if math.isinf(allowance.above) or (
        subject is Detail.PLATE_AT_GIRDER and deck.is_stiffened and not deck.ribs.closed
    ):
        return piece.in_doubt(lower, math.inf, [GIRDERS])
    upper = scaled(1 + allowance.above).upper
    if isinstance(subject, CheckId) and scenario.patches:
        added = _under_pressure(
            without_idle_outstands(deck, scenario),
            _mean_pressure(deck, scenario),
            scenario.global_stress,
            case.criteria.gamma_m,
        )
        if subject in (CheckId.PLATE_COLLAPSE, CheckId.PERMANENT_SET):
            upper = upper / added.plate_reduction if added.plate_reduction else math.inf
        else:
            upper += added.utilisation
    return piece.in_doubt(lower, upper, [GIRDERS])


def _subject(case: Case, piece: Evidence) -> CheckId | Detail | None:
    """Whose allowance holds for this evidence; None if the girders make no difference to it.

    Plastic hinges turn until the girders' movement has no effect, but a stiffener without hinges is elastic. On the
    plastic basis, buckling is under the global stress alone.
    """
    deck = case.deck
    if piece.id is CheckId.FATIGUE:
        return piece.place and piece.place.detail
    if piece.id is CheckId.BENDING:
        return CheckId.STIFFENER_STRESS if iacs_s35.broken_proportions(deck.ribs) else None
    if piece.id is CheckId.BUCKLING and case.criteria.basis is Basis.PLASTIC:
        return None
    return piece.id if piece.id in allowances.SOFT_GIRDERS else None


def _mean_pressure(deck: Deck, scenario: Scenario) -> float:
    """In MPa, on the span that carries most."""
    forces = (
        sum(part.force for part in clip_all(scenario.patches, span, (0.0, deck.width))) / (span[1] - span[0])
        for span in pairwise(deck.supports)
    )
    return max(forces) / deck.width


class UnderPressure(NamedTuple):
    plate_reduction: float  # of its design load
    utilisation: float  # that is added to an elastic one


@lru_cache(maxsize=16)
def _under_pressure(deck: Deck, pressure: float, stress: GlobalStress, gamma_m: float) -> UnderPressure:
    """The worst that the softest girders do, over the spans that they may have."""
    girders = [
        soft_girder.softest_girder(deck, pressure, span)
        for span in (soft_girder.ORDINARY_SPANS if deck.endless else [deck.width])
    ]
    pressed = max(girder.plate_stress for girder in girders)
    held = stress._replace(y=stress.y - min(pressed, stressed_field.held_equivalent(deck, 2 * pressed)))
    rigid, soft = (stressed_field.reduction(deck, across.scaled(gamma_m)).factor for across in (stress, held))
    settlement = max(soft_girder.settlement_stress(deck, pressure, girder) for girder in girders)
    reserve = 1 - gamma_m * stress.von_mises / deck.material.yield_strength
    return UnderPressure(
        min(soft / rigid, 1.0) if rigid else 0.0, gamma_m * settlement / reserve if reserve > 0 else math.inf
    )
