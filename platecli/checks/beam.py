"""A stiffener with its effective plating as a continuous beam, under all the wheels that it carries."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from platecli.checks import allowances
from platecli.checks.crippling import crippling_check, shear_reserve, without_reserve
from platecli.checks.job import Job, Outcome, most_used
from platecli.checks.navier import worst_field
from platecli.checks.verdict import Bounds
from platecli.core.errors import Message
from platecli.core.fields import carrying_span, fields
from platecli.core.loads import Scenario
from platecli.core.names import CheckId, Code, Verdict
from platecli.core.results import Check
from platecli.placement.arrangement import Arrangement, Mover, Offset, across_any_field, convoy, lanes_of
from platecli.placement.on_member import along_span, distinct_members
from platecli.placement.search import Effort, Rivals, Search
from platecli.solvers.beam import bending_reserve
from platecli.solvers.large_deflection import yield_softening
from platecli.solvers.lever_rule import Member, prints_on
from platecli.solvers.stiffener import (
    BENDING_EQUATION,
    Effect,
    Largest,
    LoadedSpan,
    StiffenerSpan,
    axial_ratio,
    stiffener_spans,
)

CONTINUITY = 1.25  # a plate over two fields sends its rib 5/4 of the lever rule's share of a pressure
_EFFORT = Effort(branches=Rivals(2, 0.1))
_NEAR_THE_LIMIT = _EFFORT._replace(halvings=(Rivals(3, 0.02),) * 5)  # between the candidates, where shear can peak
_PROVIDES = (CheckId.BENDING, CheckId.SHEAR, CheckId.CRIPPLING, CheckId.DEFLECTION)


class Worst(NamedTuple):
    largest: Largest
    placements: Arrangement
    loaded: LoadedSpan


class Bay(NamedTuple):
    """One span of one stiffener, with the worst position of the loads for each effect."""

    member: Member
    span: StiffenerSpan
    worst: dict[Effect, Worst]


def run(job: Job) -> Outcome:
    bays = _bays(job, _EFFORT)
    if not bays:
        return job.nothing(_PROVIDES, "no load reaches a stiffener of the checked span")
    bending, bay = _worst_bending(job, bays)
    if 1 - allowances.SEARCH.above < (bending.utilisation or 0.0) <= 1:
        bays = _bays(job, _NEAR_THE_LIMIT)
        bending, bay = _worst_bending(job, bays)
    first_yield = most_used(_first_yield(job, bay) for bay in bays)
    crippling, crippling_load = crippling_check(job)
    checks = [bending, most_used(_shear(job, bay) for bay in bays), first_yield, crippling]
    if CheckId.DEFLECTION in job.required:
        checks.append(_deflection(job, bays))
    section = bay.span.section
    mechanism = bay.worst[Effect.MECHANISM].largest
    moment = bay.worst[Effect.MOMENT].largest
    values = {
        "section_modulus": (section.elastic.modulus, "mm3"),
        "effective_width": (section.effective_width, "mm"),
        "inertia": (section.elastic.inertia, "mm4"),
        "sagging_moment": (section.sagging / 1e6, "kN*m"),
        "hogging_moment": (section.hogging / 1e6, "kN*m"),
        "first_yield_load": (moment.force * section.elastic.yield_moment / moment.value / 1000, "kN"),
        "collapse_load": (mechanism.force / mechanism.value / 1000, "kN"),
        "crippling_load": (crippling_load, "kN"),
    }
    analysis = job.analysis(values, bay.worst[Effect.MECHANISM].placements)
    return Outcome(checks, [analysis], _warnings(job, bending, first_yield))


def _worst_bending(job: Job, bays: Sequence[Bay]) -> tuple[Check, Bay]:
    return max(((_bending(job, bay), bay) for bay in bays), key=lambda pair: pair[0].utilisation or 0.0)


def _bays(job: Job, effort: Effort) -> list[Bay]:
    """Every checked span of every differently loaded stiffener, where a load can stand on that span."""
    scenario = across_any_field(job.deck, job.scenario)
    effects = [effect for effect in Effect if effect is not Effect.DEFLECTION or CheckId.DEFLECTION in job.required]
    members = distinct_members(job.deck, scenario, webs=False)
    spans = stiffener_spans(job.deck, job.stress)
    bays = (_bay(scenario, member, span, effects, effort) for span in spans for member in members)
    return [bay for bay in bays if bay.worst[Effect.MECHANISM].largest.value > 0]


def _bay(scenario: Scenario, member: Member, span: StiffenerSpan, effects: Sequence[Effect], effort: Effort) -> Bay:
    def loaded(mover: Mover, others: Arrangement, offsets: Sequence[Offset]) -> LoadedSpan:
        fixed = others, (*scenario.patches, *lanes_of(others))
        return span.loaded(*prints_on(member, fixed, (mover.placements, mover.lanes), offsets))

    def highest(
        aims: Sequence[Effect], mover: Mover, others: Arrangement, offsets: Sequence[Offset]
    ) -> list[list[float]]:
        positions = loaded(mover, others, offsets)
        return list(np.array([positions.along(effect).max(axis=1) for effect in aims]).T.round(10).tolist())

    extent = span.deck.supports[span.number], span.deck.supports[span.number + 1]
    arrangements = Search(highest, partial(along_span, span.deck, member, extent), effort).worst(scenario, effects)
    solved = {at: loaded(convoy(()), at, [(0.0, 0.0)]) for at in {first for first, *_ in arrangements.values()}}
    return Bay(
        member, span, {aim: Worst(solved[at].largest(aim), at, solved[at]) for aim, (at, *_) in arrangements.items()}
    )


def _warnings(job: Job, bending: Check, first_yield: Check) -> tuple[Message, ...]:
    """The plastic basis lets a stiffener yield, and a limit on set is measured from the stiffeners."""
    past_yield = (first_yield.demand or 0.0) / job.deck.ribs.material.yield_strength
    if CheckId.BENDING not in job.required or bending.verdict is not Verdict.PASS or past_yield <= 1:
        return ()
    message = (
        f"the stiffener is at {past_yield:.2f} times its first yield, and no check limits the bend that it may keep;"
        " take a stronger one if it must stay straight"
    )
    return (job.warning(Code.STIFFENER_YIELDS, message),)


def _where(job: Job, bay: Bay, largest: Largest) -> str:
    across = "" if job.deck.endless else f", y {bay.member.y:.0f}"
    return f"stiffener at x {largest.x - job.deck.origin:.0f}{across}"


def _bending(job: Job, bay: Bay) -> Check:
    largest, placements, loaded = bay.worst[Effect.BENDING]
    section = bay.span.section
    axial = axial_ratio(job.deck, job.stress)
    euler = bay.span.euler_ratio(job.stress)
    reserve = bending_reserve(job.gamma * axial, euler)
    if reserve == 0:
        return without_reserve(job, CheckId.BENDING, max(job.gamma * axial, euler))
    hinges = f"M_sag {section.sagging / 1e6:.4g}" + f", M_hog {section.hogging / 1e6:.4g}" * any(bay.span.restrained)
    return job.check(
        CheckId.BENDING,
        Bounds.exact(job.gamma * largest.value / reserve),
        largest.force / 1000,
        "kN",
        source="Zhang 1994, eq. 6.9",
        equation=BENDING_EQUATION,
        location=_where(job, bay, largest),
        working=f"M_free / hinges = {loaded.largest(Effect.MECHANISM).value:.3g} ({hinges} kN*m on"
        f" {section.effective_width:.0f} mm of plate{', slender in hogging' * section.slender});"
        f" with shear m = {largest.value:.3g}; n = {axial:.3g}, e = {euler:.3g}; gamma_m = {job.gamma:g}",
        placements=placements,
    )


def _shear(job: Job, bay: Bay) -> Check:
    largest, placements, _ = bay.worst[Effect.SHEAR]
    section = bay.span.section
    axial, reserve = shear_reserve(job)
    if reserve == 0:
        return without_reserve(job, CheckId.SHEAR, job.gamma * axial)
    return job.check(
        CheckId.SHEAR,
        Bounds.exact(job.gamma * largest.value / (reserve * section.shear)),
        largest.value / 1000,
        "kN",
        source="web area, von Mises",
        equation="γm V ≤ V_R √(1 − (γm σx/fy)²),  V_R = χ A_v fy/√3",
        location=_where(job, bay, largest),
        working=f"V_R = {section.shear / 1000:.4g} kN on {section.shear_area:.4g} mm2;"
        f" sx/fy = {axial:.3g}; gamma_m = {job.gamma:g}",
        placements=placements,
    )


def _first_yield(job: Job, bay: Bay) -> Check:
    """Information only: beam theory knows nothing of the webs' bending across the deck."""
    largest, placements, _ = bay.worst[Effect.MOMENT]
    elastic = bay.span.section.elastic
    strength = job.deck.ribs.material.yield_strength
    bending = largest.value / elastic.yield_moment
    axial = axial_ratio(job.deck, job.stress)
    reserve = 1 / job.gamma - axial
    check = job.check(
        CheckId.STIFFENER_STRESS,
        Bounds.none(bending / reserve if reserve > 0 else job.gamma * (bending + axial)),
        strength * (bending + axial),
        "MPa",
        capacity=strength / job.gamma,
        source="Zhang 1994, eq. 6.6",
        equation="M/W + σ_global ≤ fy/γm",
        location=_where(job, bay, largest),
        working=f"M = {largest.value / 1e6:.4g} kN*m on W = {elastic.modulus:.4g} mm3",
        placements=placements,
    )
    return replace(check, verdict=Verdict.INFO)


def _deflection(job: Job, bays: list[Bay]) -> Check:
    """The stiffener's deflection with a pinned field's on top, each at its own worst: an upper bound."""
    deck = job.deck
    limit = job.case.criteria.deflection
    patterned = len(deck.spans) > 1 and any(load.lane for load in job.scenario.vehicles)
    bounded = not (patterned or job.stress.can_buckle) and all(edge.supports for edge in deck.edges)
    if limit is None or not bounded or (solved := worst_field(job, CheckId.DEFLECTION)) is None:
        return job.unchecked(CheckId.DEFLECTION, "beam theory cannot bound the deflection of this deck")
    local = solved.plate.peak_deflection(solved.span).value
    local_softening = yield_softening(solved.plate.peak_von_mises(solved.span).value / deck.material.yield_strength)
    short_side = min(field.short_side for field in fields(deck))

    def check(bay: Bay) -> Check:
        largest, placements, _ = bay.worst[Effect.DEFLECTION]
        softening = yield_softening((_first_yield(job, bay).demand or 0.0) / deck.ribs.material.yield_strength)
        start = deck.supports[bay.span.number]
        allowed = limit.length(short_side, carrying_span(deck, (start, start + bay.span.length)))
        total = CONTINUITY * largest.value + local
        yielded = CONTINUITY * largest.value * softening + local * local_softening
        bounds = Bounds.exact(total / allowed).widened(allowances.BEAM_DEFLECTION)
        return job.check(
            CheckId.DEFLECTION,
            bounds.up_to(yielded / allowed, "the steel yields"),
            total,
            "mm",
            source="beam + Navier",
            equation=f"{CONTINUITY} w_stiffener + w_field ≤ w_limit",
            location=solved.field.name,
            working=f"{CONTINUITY} x stiffener {largest.value:.3g} mm + pinned field {local:.3g} mm against {limit}",
            placements=placements,
        )

    return most_used(map(check, bays))
