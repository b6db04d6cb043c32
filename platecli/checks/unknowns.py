"""Allowances for what a case leaves unknown, and no second model can find: its girders, and aluminium's welds."""

import math
from dataclasses import replace

from platecli.checks import allowances
from platecli.checks.evidence import Evidence
from platecli.checks.soft_girders import soft_girder_effects, soft_instability
from platecli.codes import en1993_1_5, en1999_1_1, iacs_s35
from platecli.core.deck import Deck
from platecli.core.loads import Scenario
from platecli.core.model import Case
from platecli.core.names import Basis, CheckId, Detail, MemberKind, Unstated
from platecli.core.openings import has_deeper_slots
from platecli.core.results import Place
from platecli.core.zones import thinnest
from platecli.solvers.plate.large_deflection import magnification

GIRDERS = (
    "the cross girders are not described, and soft ones load the deck more;"
    " add [girders] with their profile, or with rigid = true"
)
DEEP_SLOT = (
    "the slot reaches so far below the closed ribs that its shape is unknown;"
    " give cutout = { height = ..., clearance = ... } in place of slot"
)
WELDED_STRENGTH = "welding can halve the strength of aluminium; give its alloy as grade, or add welded_yield_strength"


def allowed_for(case: Case, scenario: Scenario, piece: Evidence) -> Evidence:
    """A method's evidence, with bounds that allow for unknown girders, for slots of unknown shape and for aluminium."""
    deck = case.deck
    if piece.only_informs or piece.demand is None:
        return piece
    if any(material.is_aluminium for material in deck.materials):
        piece = _in_aluminium(deck, piece)
    if piece.id in (CheckId.GIRDER_TOOTH, CheckId.FATIGUE, CheckId.DEFLECTION, CheckId.GIRDER_DEFLECTION):
        piece = piece.in_doubt(piece.bounds.lower, math.inf, [DEEP_SLOT]) if has_deeper_slots(deck) else piece
    return _on_any_girders(case, scenario, piece) if Unstated.GIRDERS in deck.unstated else piece


def _in_aluminium(deck: Deck, piece: Evidence) -> Evidence:
    if piece.equation and en1993_1_5.RHO in piece.equation:
        piece = replace(piece, equation=f"{piece.equation}\n{en1999_1_1.RHO}")
    if any(material.is_aluminium and not material.is_welded for material in deck.materials):
        return piece.in_doubt(piece.bounds.lower, math.inf, [WELDED_STRENGTH])
    return piece


def _on_any_girders(case: Case, scenario: Scenario, piece: Evidence) -> Evidence:
    """The methods take unknown girders as rigid. The bounds get an allowance, and what the softest girders add."""
    alpha = soft_instability(thinnest(case.deck), scenario.global_stress)
    if alpha and piece.id is CheckId.BUCKLING and piece.place == Place(MemberKind.DECK):
        from platecli.solvers.strip.overall import overall_buckling

        column = overall_buckling(thinnest(case.deck), scenario.global_stress, case.criteria.gamma_m, 0.0, alpha)
        piece = piece.in_doubt(piece.bounds.lower, column.utilisation, [GIRDERS])
    subject = _subject(case, piece)
    if subject is None:
        return piece
    allowance = _allowance(case.deck, subject)
    scaled = piece.with_stresses_times or piece.bounds.scaled
    lower = scaled(1 - allowance.below).lower
    if _has_no_bound(case.deck, subject):
        return piece.in_doubt(lower, math.inf, [GIRDERS])
    upper = scaled(1 + allowance.above).upper
    if isinstance(subject, Detail):
        return piece.in_doubt(lower, upper, [GIRDERS])
    loads = scenario.in_service if subject is CheckId.STIFFENER_SET else scenario
    added = soft_girder_effects(thinnest(case.deck), loads, case.criteria.gamma_m)
    if subject in (CheckId.PLATE_COLLAPSE, CheckId.PERMANENT_SET):
        upper = upper / added.plate_reduction if added.plate_reduction else math.inf
    else:
        of_vehicles = allowances.SOFT_GIRDER_MODEL
        of_pressure = allowances.SOFT_GIRDER_MODEL_OF_CORE if case.deck.is_web_core else of_vehicles
        upper = max(upper, piece.bounds.upper + (1 + of_vehicles.above) * added.by_vehicles.get(subject, 0.0))
        upper += (1 + of_pressure.above) * added.by_pressure.get(subject, 0.0)
    if piece.bounds.upper < upper < math.inf:  # compression magnifies what the girders add
        upper = piece.bounds.upper + (upper - piece.bounds.upper) * magnification(alpha)
    return piece.in_doubt(lower, upper, [GIRDERS])


def _allowance(deck: Deck, subject: CheckId | Detail) -> allowances.Allowance:
    if not deck.is_web_core:
        return allowances.SOFT_GIRDERS[subject]
    is_top_face = subject is CheckId.PLATE_STRESS
    return allowances.SOFT_GIRDERS_AT_TOP_FACE if is_top_face else allowances.SOFT_GIRDERS_UNDER_CORE


def _has_no_bound(deck: Deck, subject: CheckId | Detail) -> bool:
    """A deflection has none. Nor have some stress ranges, which are many times larger on soft girders."""
    return subject in (CheckId.DEFLECTION, Detail.PLATE_AT_GIRDER) or (deck.is_web_core and isinstance(subject, Detail))


def _subject(case: Case, piece: Evidence) -> CheckId | Detail | None:
    """Whose allowance holds for this evidence; None if the girders make no difference to it.

    Plastic hinges turn until the girders' movement has no effect, but a stiffener without hinges is elastic. On the
    plastic basis, the loads do not enter buckling.
    """
    deck = case.deck
    if piece.id is CheckId.FATIGUE:
        return piece.place and piece.place.detail
    if piece.id is CheckId.BENDING:
        return CheckId.STIFFENER_STRESS if iacs_s35.broken_proportions(deck.ribs) else None
    if piece.id is CheckId.BUCKLING and case.criteria.basis is Basis.PLASTIC:
        return None
    return None if piece.id is CheckId.CRIPPLING else piece.id
