"""A stiffener with its effective plating as a continuous beam, under all the wheels that it carries."""

import math
from typing import NamedTuple

import numpy as np

from platecli.checks.crippling import crippling_check
from platecli.checks.envelopes import Span, sweep_span
from platecli.checks.fields import fields
from platecli.checks.navier import worst_deflection
from platecli.checks.outcome import Job, Outcome, informative, pass_only
from platecli.checks.shares import Member, loaded_members
from platecli.core.errors import Message
from platecli.core.names import CheckId, Code, Edge, Verdict
from platecli.core.results import Check
from platecli.solvers.arrays import Array
from platecli.solvers.beam import Beam, Effects, with_axial, with_shear
from platecli.solvers.beam_section import BeamSection, beam_section, least_inertia

RESTRAINED_LENGTH = 0.7  # of the span, between the points of zero moment
CONTINUITY = 1.25  # a plate over two fields sends its rib 5/4 of the lever rule's share of a pressure


class Bay(NamedTuple):
    """One span of one stiffener."""

    member: Member
    length: float
    restrained: tuple[bool, bool]
    section: BeamSection
    span: Span

    def collapse(self, found: Effects) -> Array:
        """Free moment over the work of the three hinges, for a sagging hinge at each station (eq. 6.9)."""
        along = self.span.stations / self.length
        hogging = self.section.hogging * (self.restrained[0] * (1 - along) + self.restrained[1] * along)
        return found.free_moment / (self.section.sagging + hogging)


def run(job: Job) -> Outcome:
    bays = _bays(job)
    if not bays:
        reason = "no load reaches a stiffener of the checked span"
        return Outcome([job.unchecked(check, reason) for check in job.required & _DECIDES], [])
    (bending, bay), crippled = max(((_bending(job, each), each) for each in bays), key=_first), crippling_check(job)
    stress = _largest([_yield(job, each) for each in bays])
    checks = [bending, _largest([_shear(job, each) for each in bays]), stress]
    checks.append(crippled[0] if crippled else job.unchecked(CheckId.CRIPPLING, "no load stands on the checked span"))
    if CheckId.DEFLECTION in job.required:
        checks.append(_deflection(job, bays))
    section, collapse, elastic = (
        bay.section,
        bay.span.worst(bay.collapse),
        bay.span.worst(lambda found: abs(found.moment)),
    )
    values = {
        "section_modulus": (section.elastic.modulus, "mm3"),
        "effective_width": (section.effective_width, "mm"),
        "inertia": (section.elastic.inertia, "mm4"),
        "sagging_moment": (section.sagging / 1e6, "kN*m"),
        "hogging_moment": (section.hogging / 1e6, "kN*m"),
        "first_yield_load": (elastic.force * section.elastic.yield_moment / elastic.value / 1000, "kN"),
        "collapse_load": (collapse.force / collapse.value / 1000, "kN"),
        "crippling_load": (crippled[1] if crippled else None, "kN"),
    }
    return Outcome(checks, [job.analysis(values, collapse.placements)], _warnings(job, bending, stress))


def _warnings(job: Job, bending: Check, stress: Check) -> tuple[Message, ...]:
    """The plastic basis lets a stiffener yield, and a limit on set is measured from the stiffeners."""
    past_yield = (stress.utilisation or 0.0) / job.gamma
    if CheckId.BENDING not in job.required or bending.verdict is not Verdict.PASS or past_yield <= 1:
        return ()
    message = (
        f"{job.scenario.name}: the stiffener is at {past_yield:.2f} times its first yield, and no check limits the bend"
        " that it may keep; take a stronger one if it must stay straight"
    )
    return (Message(Code.STIFFENER_YIELDS, message),)


_DECIDES = {CheckId.BENDING, CheckId.SHEAR, CheckId.CRIPPLING, CheckId.DEFLECTION}


def _first(pair: tuple[Check, Bay]) -> float:
    return pair[0].utilisation or 0.0


def _largest(checks: list[Check]) -> Check:
    return max(checks, key=lambda check: check.utilisation or 0.0)


def _bays(job: Job) -> list[Bay]:
    """Every checked span of every differently loaded stiffener, where a load stands on that span."""
    deck, bays = job.deck, []
    beam = Beam(deck.spans, (deck.edges.x0 is Edge.CLAMPED, deck.edges.x1 is Edge.CLAMPED))
    loaded = loaded_members(deck, job.scenario, webs=False)
    for index in [1] if deck.continuous else range(len(deck.spans)):
        length, restrained = deck.spans[index], beam.restrained(index)
        effective = length * (RESTRAINED_LENGTH if any(restrained) else 1.0)
        section = beam_section(deck, length, effective, compressed=job.scenario.global_stress.x < 0)
        bays += [
            Bay(each.member, length, restrained, section, sweep_span(beam, deck.supports, index, each))
            for each in loaded
        ]
    return [bay for bay in bays if bay.span.envelope(lambda found: found.free_moment).max() > 0]


def _where(job: Job, bay: Bay, x: float) -> str:
    across = "" if job.deck.endless else f", y {bay.member.y:.0f}"
    return f"stiffener at x {bay.span.start + x - job.deck.origin:.0f}{across}"


def _axial(job: Job) -> float:
    """The share of the strength that the global stress takes."""
    stress = job.scenario.global_stress
    return max(
        stress.von_mises / job.deck.material.yield_strength, abs(stress.x) / job.deck.ribs.material.yield_strength
    )


def _euler(job: Job, bay: Bay) -> float:
    """Global compression, on the whole spacing, over the Euler load of a pinned span."""
    deck, section = job.deck, bay.section
    area = section.elastic.area + (deck.ribs.spacing - section.effective_width) * deck.thickness
    critical = math.pi**2 * deck.material.youngs_modulus * section.elastic.inertia / bay.length**2
    return max(-job.scenario.global_stress.x, 0.0) * area / critical


def _bending(job: Job, bay: Bay) -> Check:
    section = bay.section
    uneven = (bay.restrained[0] - bay.restrained[1]) * section.hogging / bay.length

    def weakened(found: Effects) -> Array:
        """Every hinge is taken to be as weakened by shear as the worse end's."""
        ratio = bay.collapse(found)
        shear = np.maximum(found.free_shear[:, :1] + ratio * uneven, found.free_shear[:, 1:] - ratio * uneven)
        return with_shear(ratio, shear / section.shear, section.web_share)

    plain = bay.span.envelope(bay.collapse)
    worst = bay.span.worst(weakened)
    utilisation = with_axial(job.gamma * worst.value, job.gamma * _axial(job), _euler(job, bay))
    hinges = f"M_sag {section.sagging / 1e6:.4g}" + f", M_hog {section.hogging / 1e6:.4g}" * any(bay.restrained)
    return job.judge(
        CheckId.BENDING,
        worst.force / 1000,
        worst.force / 1000 / utilisation,
        "kN",
        source="Zhang 1994, eq. 6.9",
        location=_where(job, bay, bay.span.stations[worst.station]),
        working=f"M_free / hinges = {plain.max():.3g} ({hinges} kN*m on {section.effective_width:.0f} mm of plate"
        f"{', slender in hogging' * section.slender}); with shear {worst.value:.3g};"
        f" global stress / fy = {_axial(job):.2g}; gamma_m = {job.gamma:g}",
        placements=worst.placements,
    )


def _shear(job: Job, bay: Bay) -> Check:
    worst, section = bay.span.worst(lambda found: abs(found.shear)), bay.section
    axial = abs(job.scenario.global_stress.x) / job.deck.ribs.material.yield_strength
    utilisation = job.gamma * math.hypot(worst.value / section.shear, axial)
    return job.judge(
        CheckId.SHEAR,
        worst.value / 1000,
        worst.value / 1000 / utilisation,
        "kN",
        source="web area, von Mises",
        location=_where(job, bay, worst.station * bay.length),
        working=f"V_R = chi A_v fy / sqrt(3) = {section.shear / 1000:.4g} kN on {section.shear_area:.4g} mm2;"
        f" sx/fy = {axial:.2g}; gamma_m = {job.gamma:g}",
        placements=worst.placements,
    )


def _yield(job: Job, bay: Bay) -> Check:
    """Information only: beam theory knows nothing of the webs' bending across the deck."""
    worst, elastic = bay.span.worst(lambda found: abs(found.moment)), bay.section.elastic
    strength = job.deck.ribs.material.yield_strength
    check = job.judge(
        CheckId.STIFFENER_STRESS,
        strength * (worst.value / elastic.yield_moment + _axial(job)),
        strength / job.gamma,
        "MPa",
        source="Zhang 1994, eq. 6.6",
        location=_where(job, bay, bay.span.stations[worst.station]),
        working=f"M = {worst.value / 1e6:.4g} kN*m on W = {elastic.modulus:.4g} mm3",
        placements=worst.placements,
    )
    return informative(check)


def _deflection(job: Job, bays: list[Bay]) -> Check:
    """The stiffener's deflection with a pinned field's on top, each at its own worst: an upper bound."""
    deck, limit, field = job.deck, job.case.criteria.deflection, worst_deflection(job)
    patterned = len(deck.spans) > 1 and any(load.lane for load in job.scenario.vehicles)
    unbounded = patterned or job.scenario.global_stress.can_buckle
    if limit is None or field is None or unbounded or not all(edge.supports for edge in deck.edges):
        return job.unchecked(CheckId.DEFLECTION, "beam theory cannot bound the deflection of this deck")
    short_side = min(min(each.a, each.b) for each in fields(deck))

    def check(bay: Bay) -> Check:
        bending = deck.material.youngs_modulus * least_inertia(deck, bay.section.effective_width)
        shearing = deck.ribs.material.shear_modulus * bay.section.shear_area
        worst = bay.span.worst(lambda found: abs(found.bending_deflection / bending + found.free_moment / shearing))
        return job.judge(
            CheckId.DEFLECTION,
            CONTINUITY * worst.value + field.peak.value,
            limit.length(short_side, bay.length),
            "mm",
            source="beam + Navier, upper bound",
            location=field.field.name,
            working=f"{CONTINUITY} x stiffener {worst.value:.3g} mm"
            f" + pinned field {field.peak.value:.3g} mm against {limit}",
            placements=worst.placements,
        )

    return pass_only(_largest([check(bay) for bay in bays]), "stiffener plus pinned field is only an upper bound")
