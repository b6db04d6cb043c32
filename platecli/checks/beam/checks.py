"""The checks that beam theory provides."""

import math
from collections.abc import Sequence

from platecli.checks import allowances
from platecli.checks.beam.bays import AT_CANDIDATES, BETWEEN_CANDIDATES, Bay, by_lever_rule
from platecli.checks.beam.bending import bending_check
from platecli.checks.beam.permanent_set import set_check
from platecli.checks.beam.stress import moment_ratio, stress_check
from platecli.checks.crippling import crippling_check, shear_reserve
from platecli.checks.job import Job, Outcome, Values, most_used, without_reserve
from platecli.checks.navier import worst_field
from platecli.checks.verdict import Bounds
from platecli.core.errors import Message
from platecli.core.fields import carrying_span, fields
from platecli.core.names import Basis, CheckId, Code, Verdict
from platecli.core.results import Check, Term
from platecli.placement.search import ROUGH
from platecli.solvers.beam_column import Moments
from platecli.solvers.large_deflection import yield_softening
from platecli.solvers.stiffener import Effect, axial_ratio

CONTINUITY = 1.25  # a plate over two fields sends its rib 5/4 of the lever rule's share of a pressure
_PROVIDES = (CheckId.BENDING, CheckId.SHEAR, CheckId.CRIPPLING, CheckId.DEFLECTION, CheckId.STIFFENER_SET)
_MOMENTS = (Effect.SAGGING, Effect.HOGGING)
_NOT_REACHED = "no load reaches a stiffener of the checked span"


def run(job: Job) -> Outcome:
    effects = [Effect.BENDING, Effect.SHEAR, *_MOMENTS, *[Effect.DEFLECTION] * (CheckId.DEFLECTION in job.required)]
    informs = all(map(job.only_informs, (CheckId.BENDING, CheckId.STIFFENER_SET)))
    is_rough = informs and job.case.criteria.basis is Basis.ELASTIC and len(job.scenario.vehicles) > 1
    for effort in (ROUGH,) if is_rough else (AT_CANDIDATES, BETWEEN_CANDIDATES):
        bays = by_lever_rule(job, effects, effort)
        if not bays:
            return job.nothing(_PROVIDES, _NOT_REACHED)
        by_bay = [bending_check(job, bay) for bay in bays]
        bending = most_used(by_bay)
        stress = most_used(stress_check(job, bay) for bay in bays)
        criteria = [check for check in (bending, stress) if check.verdict is Verdict.PASS]
        if not any((check.utilisation or 0.0) > 1 - allowances.SEARCH.above for check in criteria):
            break
    crippling, crippling_load = crippling_check(job)
    checks = [bending, most_used(_shear(job, bay) for bay in bays), stress, crippling]
    if CheckId.DEFLECTION in job.required:
        checks.append(_deflection(job, bays))
    if CheckId.STIFFENER_SET in job.required:
        in_service = job._replace(scenario=job.scenario.in_service)
        checks.append(set_check(job, by_lever_rule(in_service, _MOMENTS) if job.scenario.unfactored else bays))
    bay = bays[by_bay.index(bending)]
    values = {**_values(bay), "crippling_load": (crippling_load, "kN")}
    analysis = job.analysis(values, bay.worst[Effect.MECHANISM].placements)
    return Outcome(checks, [analysis], _warnings(job, bending, bays))


def _values(bay: Bay) -> Values:
    """The hinges and the collapse load are those under the global stress."""
    section = bay.span.section
    mechanism = bay.worst[Effect.MECHANISM].largest
    ratio, worst = moment_ratio(bay, Moments(section.elastic.yield_moment, section.elastic.yield_moment))
    return {
        "section_modulus": (section.elastic.modulus, "mm3"),
        "effective_width": (section.effective_width, "mm"),
        "inertia": (section.elastic.inertia, "mm4"),
        "sagging_moment": (section.sagging / 1e6, "kN*m"),
        "hogging_moment": (section.hogging / 1e6, "kN*m"),
        "first_yield_load": (worst.largest.force / ratio / 1000, "kN"),
        "collapse_load": (mechanism.force / mechanism.value / 1000, "kN"),
    }


def _past_yield(bay: Bay) -> float:
    """The nominal stress over the yield strength, as if the global stress had the same sense."""
    span = bay.span
    bending = moment_ratio(bay, Moments(span.section.elastic.yield_moment, span.section.elastic.yield_moment))[0]
    return bending + axial_ratio(span.deck, span.stress)


def _warnings(job: Job, bending: Check, bays: Sequence[Bay]) -> tuple[Message, ...]:
    """The plastic basis lets a stiffener yield."""
    if CheckId.BENDING not in job.required or bending.verdict is Verdict.FAIL or job.case.criteria.stiffener_set:
        return ()
    past_yield = max(moment_ratio(bay, bay.span.first_yield())[0] for bay in bays)
    message = (
        f"the stiffener is at {past_yield:.2f} times its first yield, and no check limits the bend that it may keep;"
        " give stiffener_set if it must stay straight"
    )
    return (job.warning(Code.STIFFENER_YIELDS, message),) if 1 < past_yield < math.inf else ()


def _shear(job: Job, bay: Bay) -> Check:
    largest, placements, _ = bay.worst[Effect.SHEAR]
    section = bay.span.section
    strength = job.deck.ribs.material.yield_strength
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
        location=bay.where(largest.x),
        terms=[
            Term("shear force", "V", largest.value / 1000, "kN"),
            Term("shear area", "A_v", section.shear_area, "mm2"),
            Term("yield strength", "fy", strength, "MPa"),
            Term("reduction for buckling", "χ", section.shear * math.sqrt(3) / (section.shear_area * strength)),
            Term("shear resistance", "V_R", section.shear / 1000, "kN"),
            Term("global stress", "σx", job.stress.x, "MPa"),
            job.gamma_term,
        ],
        placements=placements,
    )


def _deflection(job: Job, bays: list[Bay]) -> Check:
    """The stiffener's deflection with a pinned field's on top, each at its own worst: an upper bound."""
    deck = job.deck
    limit = job.case.criteria.deflection
    patterned = len(deck.spans) > 1 and any(load.lane for load in job.scenario.vehicles)
    bounded = not (patterned or job.stress.can_buckle or deck.girders) and all(edge.supports for edge in deck.edges)
    if limit is None or not bounded or (solved := worst_field(job, CheckId.DEFLECTION)) is None:
        return job.unchecked(CheckId.DEFLECTION, "beam theory cannot bound the deflection of this deck")
    local = solved.plate.peak_deflection(solved.span).value
    local_softening = yield_softening(solved.plate.peak_von_mises(solved.span).value / deck.material.yield_strength)
    short_side = min(field.short_side for field in fields(deck))

    def check(bay: Bay) -> Check:
        largest, placements, _ = bay.worst[Effect.DEFLECTION]
        softening = yield_softening(_past_yield(bay))
        allowed = limit.length(short_side, carrying_span(deck, bay.span.extent))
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
            terms=[
                Term("stiffener's deflection", "w_stiffener", largest.value, "mm"),
                Term("pinned field's deflection", "w_field", local, "mm"),
                Term(f"the limit, {limit}", "w_limit", allowed, "mm"),
            ],
            placements=placements,
        )

    return most_used(map(check, bays))
