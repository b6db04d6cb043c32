"""`stiffener.permanent_set` by beam theory: none while the beam stays elastic, and otherwise after shakedown."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from platecli.checks import allowances
from platecli.checks.beam.bays import Bay, Worst, under_continuous_plate
from platecli.checks.beam.bending import UNSTABLE
from platecli.checks.beam.stress import moment_ratio
from platecli.checks.evidence import Evidence
from platecli.checks.job import Accuracy, Job, without_reserve
from platecli.checks.verdict import Bounds
from platecli.core.loads import Scenario, envelope
from platecli.core.names import CheckId
from platecli.core.results import Term
from platecli.placement.arrangement import Arrangement, convoy, lanes_of
from platecli.solvers.beam.lever_rule import prints_on
from platecli.solvers.beam.span import Effect, StiffenerSpan, axial_ratio

SET_EQUATION = "γm F ≤ P, the load that leaves the stiffener a set of w_limit"
_STEPS_IN_SPAN = 40


class BeamSet(NamedTuple):
    """The factors on the loads at which one span keeps the allowed set."""

    standing: float
    rolling: float  # the same where nothing rolls
    on_girders: float  # the last, with the most that the girders' movement can add


def allowed_set(job: Job, span: StiffenerSpan) -> float:
    limit = job.case.criteria.stiffener_set
    assert limit is not None
    return limit.length(min(job.deck.ribs.spacing, span.length), span.length)


def set_terms(job: Job, span: StiffenerSpan, force: float) -> list[Term]:
    """The terms of the working, with the force on the span in kN."""
    return [
        Term("load on the span" + (", without its factors" if job.scenario.unfactored else ""), "F", force, "kN"),
        Term(f"limit on set, {job.case.criteria.stiffener_set}", "w_limit", allowed_set(job, span), "mm"),
        job.gamma_term,
    ]


def permanent_set(job: Job, bays: Sequence[Bay]) -> list[Evidence]:
    """The coarse model is the beam up to first yield. `bays` are under the loads in service, by the lever rule."""
    if (axial := axial_ratio(job.deck, bays[0].span.stress)) >= 1:
        return [without_reserve(job, CheckId.STIFFENER_SET, axial)]
    if not all(bay.span.elastic_reserve for bay in bays):
        return [job.unknown(CheckId.STIFFENER_SET, UNSTABLE)]
    if job.accuracy(CheckId.STIFFENER_SET) is Accuracy.COARSE:
        return [_stays_elastic(job, bay) for bay in bays]
    return [_shaken_down(job, bay) for bay in yielding_bays(job, job.scenario.in_service)]


def yielding_bays(job: Job, scenario: Scenario) -> list[Bay]:
    return under_continuous_plate(job.deck, scenario, job.gamma, Effect.SAGGING, Effect.HOGGING)


def _stays_elastic(job: Job, bay: Bay) -> Evidence:
    span = bay.span
    ratio, (largest, placements, *_) = moment_ratio(bay, span.section.first_yield)
    utilisation = job.gamma * ratio / span.elastic_reserve
    first_yield = largest.value / ratio * span.elastic_reserve / (1 - span.euler_ratio)
    bounds = Bounds.exact(utilisation).widened(allowances.SEARCH, job.scenario.moves)
    label = "moment of the unfactored loads" if job.scenario.unfactored else "moment"
    return job.evidence(
        CheckId.STIFFENER_SET,
        bounds.down_to(0.0, "there is no set up to first yield"),
        largest.value / 1e6,
        "kN*m",
        source="stays elastic",
        equation="γm M/(1 − e) ≤ M_y, the moment at first yield with the global stress and the bow",
        place=bay.place(largest.x),
        location=bay.where(largest.x),
        terms=[
            Term(label, "M", largest.value / 1e6, "kN*m"),
            Term("moment at first yield", "M_y", first_yield / 1e6, "kN*m"),
            Term("compression over the Euler load", "e", span.euler_ratio),
            job.gamma_term,
        ],
        placements=placements,
    )


def beam_set(job: Job, bay: Bay) -> BeamSet:
    """A vehicle that rolls passes along the lines on which it gives the highest sagging and hogging moments.

    A patterned pressure likewise comes to stand where it gives each of them.
    """
    from platecli.solvers.beam.shakedown import Envelope, Shakedown, envelope_of

    span = bay.span
    shakedown = Shakedown.of(span)

    def factor(lines: Sequence[Worst], rolls: bool, added: Sequence[float] = (0.0, 0.0)) -> float:
        prints = []
        for _, placements, _, patterned in lines:
            mover = convoy(tuple(at for at in placements if rolls and at.load.rolls))
            parked = tuple(at for at in placements if at not in mover.placements)
            offsets = [(dx, 0.0) for dx in (_shifts(span, mover.placements) if mover.placements else [0.0])]
            fixed = parked, (*patterned.patches, *lanes_of(parked))
            prints.append(prints_on(bay.member, fixed, (mover.placements, mover.lanes), offsets))
        highest, lowest = envelope_of(span.beam, span.number, prints)
        moments = Envelope(highest + added[0], lowest - added[1])
        return shakedown.limit_factor(moments, allowed_set(job, span)) * span.elastic_reserve

    sagging = bay.worst[Effect.SAGGING]
    standing = factor([sagging], rolls=False)
    rolls = any(at.load.rolls for at in sagging.placements)
    lines = lines_driven(bay)
    rolling = min(factor(lines, rolls), standing) if varies(sagging) else standing
    settlement = job.girders.rib_moments if job.girders else ()
    return BeamSet(standing, rolling, min(factor(lines, rolls, settlement), rolling) if any(settlement) else rolling)


def lines_driven(bay: Bay) -> list[Worst]:
    """The loads that sag a span most; and, if they can also come to it, those that hog it most."""
    sagging, hogging = bay.worst[Effect.SAGGING], bay.worst[Effect.HOGGING]
    if varies(sagging) and any(bay.span.restrained) and _can_both_be(sagging.placements, hogging.placements):
        return [sagging, hogging]
    return [sagging]


def varies(worst: Worst) -> bool:
    """Whether the loads move about in the deck's life: a vehicle rolls, or a pressure changes its spans."""
    is_patterned = worst.scenario.is_patterned and any(worst.loaded.span.restrained)
    return is_patterned or any(at.load.rolls for at in worst.placements)


def _can_both_be(first: Arrangement, second: Arrangement) -> bool:
    """Whether both arrangements can occur in one deck's life. A vehicle that stands has one spot."""
    return {at for at in first if not at.load.rolls} == {at for at in second if not at.load.rolls}


def _shifts(span: StiffenerSpan, rolling: Arrangement) -> list[float]:
    """The shifts along the deck within the vehicles' ranges, from a span before this one to a span after it."""
    mover = convoy(rolling)
    box = envelope(mover.tyres)
    step = span.length / _STEPS_IN_SPAN
    first = math.floor((span.extent[0] - span.length - box.x1) / step)
    last = math.ceil((span.extent[1] + span.length - box.x0) / step)
    return list(np.unique(np.clip(step * np.arange(first, last + 1), *mover.x)))


def on_girders(rigid: Bounds, factors: BeamSet) -> Bounds:
    """The girders' worst movement need not come with the worst moments, so the lower bound stays."""
    bounds = rigid.scaled(factors.rolling / factors.on_girders)
    return bounds.down_to(rigid.lower, "the girders' movement is taken at its worst")


def beam_set_bounds(job: Job, bay: Bay, factors: BeamSet) -> Bounds:
    span = bay.span
    allowance = allowances.beam_set(span.neighbours_stiffness, span.tension_stiffness, span.euler_ratio)
    wanders = any(at.load.rolls and at.load.y[0] < at.load.y[1] for at in bay.worst[Effect.SAGGING].placements)
    bounds = Bounds.exact(job.gamma / factors.rolling).widened(allowance)
    bounds = bounds.widened(allowances.BEAMS_LINE, wanders and any(span.restrained))
    bounds = on_girders(bounds, factors)
    if span.section.has_hinges and not span.section.slender:
        return bounds
    bounds = bounds.down_to(bounds.lower * span.section.least_rho, "slender walls count with less strength")
    return bounds if span.section.has_hinges else bounds.up_to(math.inf, "the stiffener may trip or buckle")


def _shaken_down(job: Job, bay: Bay) -> Evidence:
    largest, placements, *_ = bay.worst[Effect.SAGGING]
    factors = beam_set(job, bay)
    force = largest.force / 1000
    rolls = factors.rolling < factors.standing
    loads = [Term("load at the limit, standing", "P_standing", factors.standing * force, "kN")]
    if rolls:
        loads.append(Term("and rolling", "P_rolling", factors.rolling * force, "kN"))
    if job.girders:
        loads.append(Term("and on the moving girders", "P_girders", factors.on_girders * force, "kN"))
    return job.evidence(
        CheckId.STIFFENER_SET,
        beam_set_bounds(job, bay, factors),
        force,
        "kN",
        source="shakedown, " + ("rolling" if rolls else "standing"),
        equation=SET_EQUATION,
        place=bay.place(largest.x),
        location=bay.where(largest.x),
        terms=[*set_terms(job, bay.span, force), *loads],
        remark="P is the least of these loads",
        placements=placements,
    )
