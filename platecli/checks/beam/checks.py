"""The checks that beam theory provides."""

import math
from collections.abc import Sequence

from platecli.checks import allowances
from platecli.checks.beam.bays import AT_CANDIDATES, Bay, Worst, by_lever_rule
from platecli.checks.beam.bending import bending
from platecli.checks.beam.permanent_set import permanent_set
from platecli.checks.beam.stress import moment_ratio, nominal_stress
from platecli.checks.beam.welds import weld_shear
from platecli.checks.crippling import crippling, shear_reserve
from platecli.checks.endless import with_enough_spans
from platecli.checks.evidence import Evidence, explained_by, worst
from platecli.checks.job import NO_STIFFENER_LOADED, Job, Outcome, Values, without_reserve
from platecli.checks.navier import worst_field
from platecli.checks.verdict import Bounds
from platecli.core.errors import Message
from platecli.core.fields import carrying_span, fields
from platecli.core.names import CheckId, Code, Verdict
from platecli.core.results import Analysis, Term
from platecli.placement.patterns import as_given
from platecli.placement.search import ROUGH, Effort
from platecli.solvers.beam.column import Moments
from platecli.solvers.beam.span import Effect, axial_ratio
from platecli.solvers.plate.large_deflection import yield_softening

CONTINUITY = 1.25  # a plate over two fields sends its rib 5/4 of the lever rule's share of a pressure
_MOMENTS = (Effect.SAGGING, Effect.HOGGING)


def run(job: Job) -> Outcome:
    """The set is asked for on its own, and after the other checks."""
    job = with_enough_spans(job)
    if CheckId.STIFFENER_SET not in job.asked:
        return _strength_and_deflection(job)
    if CheckId.STIFFENER_SET not in job.required:
        return Outcome()
    if job.scenario.unfactored:
        in_service = job._replace(scenario=job.scenario.in_service)
        bays = job.once("bays in service", lambda: by_lever_rule(in_service, _MOMENTS))
    else:
        bays = job.once("bays", lambda: _bays(job, AT_CANDIDATES))
    if not bays:
        return job.nothing(job.asked, NO_STIFFENER_LOADED)
    analysis = job.once("analysis", lambda: _analysis(job, job.once("bays", lambda: _bays(job, AT_CANDIDATES)), None))
    return Outcome(explained_by(analysis, permanent_set(job, bays)))


def _bays(job: Job, effort: Effort) -> list[Bay]:
    effects = [Effect.BENDING, Effect.SHEAR, *_MOMENTS]
    if CheckId.DEFLECTION in job.required:
        effects.append(Effect.DEFLECTION)
    return by_lever_rule(job, effects, effort)


def _strength_and_deflection(job: Job) -> Outcome:
    is_rough = len(job.scenario.vehicles) > 1 and not (
        job.wants_bounds(CheckId.BENDING) or CheckId.STIFFENER_SET in job.required
    )
    bays = job.once("bays", lambda: _bays(job, ROUGH if is_rough else AT_CANDIDATES))
    if not bays:
        return job.nothing(job.asked, NO_STIFFENER_LOADED)
    by_bay = [bending(job, bay) for bay in bays]
    of_webs, crippling_load = crippling(job)
    evidence = [*by_bay, *(check(job, bay) for check in (_shear, nominal_stress) for bay in bays), of_webs]
    if CheckId.WELD_SHEAR in job.required and not is_rough:
        evidence += (weld_shear(job, bay) for bay in bays)
    if CheckId.DEFLECTION in job.required:
        evidence += _deflection(job, bays)
    analysis = job.once("analysis", lambda: _analysis(job, bays, crippling_load))
    return Outcome(explained_by(analysis, evidence), warnings=_warnings(job, worst(by_bay), bays))


def _analysis(job: Job, bays: Sequence[Bay], crippling_load: float | None) -> Analysis:
    """The analysis of the span that is used most in bending, under the loads as they are given."""
    if job.scenario.is_patterned:
        bays = _bays(job._replace(scenario=as_given(job.scenario)), AT_CANDIDATES)
    bay = max(bays, key=lambda bay: round(bay.worst[Effect.BENDING].largest.value / (bay.span.bending_reserve or 1), 9))
    values = {**_values(bay), "crippling_load": (crippling_load, "kN")}
    return job.analysis(values, bay.worst[Effect.MECHANISM].placements)


def _values(bay: Bay) -> Values:
    """The hinges and the collapse load are those under the global stress."""
    section = bay.span.section
    mechanism = bay.worst[Effect.MECHANISM].largest
    ratio, at_first_yield = _over_yield_moment(bay)
    return {
        "section_modulus": (section.elastic.modulus, "mm3"),
        "effective_width": (section.effective_width, "mm"),
        "inertia": (section.elastic.inertia, "mm4"),
        "sagging_moment": (section.sagging / 1e6, "kN*m"),
        "hogging_moment": (section.hogging / 1e6, "kN*m"),
        "first_yield_load": (at_first_yield.largest.force / ratio / 1000, "kN"),
        "collapse_load": (mechanism.force / mechanism.value / 1000, "kN"),
    }


def _over_yield_moment(bay: Bay) -> tuple[float, Worst]:
    """The largest elastic moment over the yield moment without a global stress, and the loads that give it."""
    yield_moment = bay.span.section.elastic.yield_moment
    return moment_ratio(bay, Moments(yield_moment, yield_moment))


def _past_yield(bay: Bay) -> float:
    """The nominal stress over the yield strength, as if the global stress had the same sense."""
    return _over_yield_moment(bay)[0] + axial_ratio(bay.span.deck, bay.span.stress)


def _warnings(job: Job, in_bending: Evidence, bays: Sequence[Bay]) -> tuple[Message, ...]:
    """The plastic basis lets a stiffener yield."""
    if CheckId.BENDING not in job.required or in_bending.verdict is Verdict.FAIL or job.case.criteria.stiffener_set:
        return ()
    past_yield = max(moment_ratio(bay, bay.span.first_yield())[0] for bay in bays)
    message = (
        f"the stiffener is at {past_yield:.2f} times its first yield, and no check limits the bend that it may keep;"
        " give stiffener_set if it must stay straight"
    )
    return (job.warning(Code.STIFFENER_YIELDS, message),) if 1 < past_yield < math.inf else ()


def _shear(job: Job, bay: Bay) -> Evidence:
    largest, placements, *_ = bay.worst[Effect.SHEAR]
    section = bay.span.section
    strength = job.deck.ribs.material.yield_strength
    axial, reserve = shear_reserve(job)
    if reserve == 0:
        return without_reserve(job, CheckId.SHEAR, job.gamma * axial)
    return job.evidence(
        CheckId.SHEAR,
        Bounds.exact(job.gamma * largest.value / (reserve * section.shear)).widened(
            allowances.SEARCH, job.scenario.moves
        ),
        largest.value / 1000,
        "kN",
        source="web area, von Mises",
        equation="γm V ≤ V_R √(1 − (γm σx/fy)²),  V_R = χ A_v fy/√3",
        place=bay.place(largest.x),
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


def _deflection(job: Job, bays: list[Bay]) -> list[Evidence]:
    """The stiffener's deflection with a pinned field's on top, each at its own worst: an upper bound."""
    deck = job.deck
    limit = job.case.criteria.deflection
    patterned = len(deck.spans) > 1 and any(load.lane for load in job.scenario.vehicles)
    bounded = not (patterned or job.stress.can_buckle or job.girders) and all(edge.supports for edge in deck.edges)
    if limit is None or not bounded or (solved := worst_field(job, CheckId.DEFLECTION)) is None:
        return [job.unknown(CheckId.DEFLECTION, "beam theory cannot bound the deflection of this deck")]
    local = solved.plate.peak_deflection(solved.span).value
    local_softening = yield_softening(solved.plate.peak_von_mises(solved.span).value / deck.material.yield_strength)
    short_side = min(field.short_side for field in fields(deck))

    def of_bay(bay: Bay) -> Evidence:
        largest, placements, *_ = bay.worst[Effect.DEFLECTION]
        softening = yield_softening(_past_yield(bay))
        allowed = limit.length(short_side, carrying_span(deck, bay.span.extent))
        total = CONTINUITY * largest.value + local
        yielded = CONTINUITY * largest.value * softening + local * local_softening
        bounds = Bounds.exact(total / allowed).widened(allowances.BEAM_DEFLECTION)
        return job.evidence(
            CheckId.DEFLECTION,
            bounds.up_to(yielded / allowed, "the steel yields"),
            total,
            "mm",
            source="beam + Navier",
            equation=f"{CONTINUITY} w_stiffener + w_field ≤ w_limit",
            place=job.place_of(solved.field),
            location=solved.field.name,
            terms=[
                Term("stiffener's deflection", "w_stiffener", largest.value, "mm"),
                Term("pinned field's deflection", "w_field", local, "mm"),
                Term(f"the limit, {limit}", "w_limit", allowed, "mm"),
            ],
            placements=placements,
        )

    return [of_bay(bay) for bay in bays]
