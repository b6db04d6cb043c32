"""`stiffener.bending` by the beam's mechanism, which gives the neighbours no share."""

import math

from platecli.checks import allowances
from platecli.checks.beam.bays import Bay
from platecli.checks.evidence import Evidence
from platecli.checks.job import Job, without_reserve
from platecli.checks.verdict import Bounds
from platecli.core.names import CheckId
from platecli.core.results import Term
from platecli.solvers.beam.span import BENDING_EQUATION, Effect, axial_ratio

UNSTABLE = "the global stress leaves a stiffener on its own no resistance"


def used_by_settlement(job: Job, bay: Bay) -> float:
    """The utilisation that the girders' movement adds.

    Hinges turn until it has no effect. A stiffener without them must carry its moments too.
    """
    section = bay.span.section
    if section.has_hinges or job.girders is None:
        return 0.0
    if not bay.span.bending_reserve:
        return math.inf
    sagging, hogging = job.girders.rib_moments
    return job.gamma * max(sagging / section.sagging, hogging / section.hogging) / bay.span.bending_reserve


def bending_bounds(job: Job, bay: Bay) -> Bounds:
    """The lower bound starts from plastic hinges that nothing weakens."""
    largest, _, loaded, _ = bay.worst[Effect.BENDING]
    span = bay.span
    estimate = job.gamma * largest.value / span.bending_reserve + used_by_settlement(job, bay)
    allowance = allowances.beam_collapse(span.neighbours_stiffness, span.tension_stiffness, span.euler_ratio)
    least = Bounds.exact(job.gamma * loaded.with_full_hinges()).widened(allowance)
    tension = span.stress.x / job.deck.ribs.material.yield_strength
    bounds = Bounds.exact(estimate).widened(allowances.beam_in_tension(tension), tension > 0)
    search = allowances.among_peaks(job.scenario.has_several_vehicles)
    return bounds.widened(search, job.scenario.moves).down_to(least.lower, allowance.cause)


def bending(job: Job, bay: Bay) -> Evidence:
    """The evidence of one span of one stiffener."""
    largest, placements, loaded, _ = bay.worst[Effect.BENDING]
    span = bay.span
    section = span.section
    if (axial := axial_ratio(job.deck, span.stress)) >= 1:
        return without_reserve(job, CheckId.BENDING, axial)
    if span.bending_reserve == 0:
        return job.unknown(CheckId.BENDING, UNSTABLE, bay.place(largest.x), bay.where(largest.x))
    free_moment, mechanism, shear = loaded.at_hinge()
    moment = Term("free moment", "M_free", free_moment / 1e6, "kN*m")
    terms = [
        Term("span", "L", span.length, "mm"),
        Term("effective width of plate", "b_eff", section.effective_width, "mm"),
        Term("resistance in sagging", "M_sag", section.sagging / 1e6, "kN*m"),
        *([Term("and in hogging", "M_hog", section.hogging / 1e6, "kN*m")] if any(span.restrained) else []),
        moment if section.has_hinges else moment._replace(label="elastic moment", symbol="M"),
        Term("its share of the resistance", "m_0", mechanism),
        Term("shear over its resistance", "v", shear),
        Term("web's share of the moment", "s", section.web_share),
        Term("share used, with the shear", "m", largest.value),
        Term("global compression's force", "N", span.compression / 1000, "kN"),
        Term("over the Euler load", "e", span.euler_ratio),
        job.gamma_term,
    ]
    remarks = {
        "it is slender in hogging": section.slender,
        "it has no hinges, so M is elastic": not section.has_hinges,
    }
    return job.evidence(
        CheckId.BENDING,
        bending_bounds(job, bay),
        largest.force / 1000,
        "kN",
        source="Zhang 1994, eq. 6.9" if section.has_hinges else "Zhang 1994, eq. 6.6",
        equation=BENDING_EQUATION,
        place=bay.place(largest.x),
        location=bay.where(largest.x),
        terms=terms,
        remark="; ".join(remark for remark, applies in remarks.items() if applies) or None,
        placements=placements,
    )
