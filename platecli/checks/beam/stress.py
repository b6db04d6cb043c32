"""`stiffener.stress`: the nominal stress of beam theory with the global stress, against yield or an allowable one."""

import math

from platecli.checks import allowances
from platecli.checks.beam.bays import Bay, Worst
from platecli.checks.evidence import Evidence
from platecli.checks.job import Job, without_reserve
from platecli.checks.verdict import Bounds
from platecli.core.names import CheckId
from platecli.core.results import Term
from platecli.solvers.beam.column import Moments
from platecli.solvers.beam.span import Effect


def moment_ratio(bay: Bay, resistances: Moments) -> tuple[float, Worst]:
    """The elastic moment over its resistance, in sagging or in hogging, whichever is more."""
    moments = bay.worst[Effect.SAGGING], bay.worst[Effect.HOGGING]
    ratios = [
        (worst.largest.value / resistance if resistance else math.inf, worst)
        for worst, resistance in zip(moments, resistances, strict=True)
    ]
    return max(ratios, key=lambda pair: pair[0])


def nominal_stress(job: Job, bay: Bay) -> Evidence:
    """Without an allowable stress it only informs: beam theory knows nothing of the webs' bending across the deck."""
    allowable = job.case.criteria.stiffener_stress if CheckId.STIFFENER_STRESS in job.required else None
    blocks = bay.span.section.blocks
    strengths = [block.material.yield_strength for block in blocks]
    limits = [allowable.stress(strength) if allowable else strength / job.gamma for strength in strengths]
    fibres = [
        (fibre, worst)
        for worst, sign in ((bay.worst[Effect.SAGGING], 1), (bay.worst[Effect.HOGGING], -1))
        for fibre in bay.span.outer_fibres(sign * worst.largest.value, limits)
    ]
    held = job.stress.x
    if abs(held) >= min(limits):
        used_up = without_reserve(
            job, CheckId.STIFFENER_STRESS, abs(held) / min(limits), equation="|σ_global| < σ_limit"
        )
        return used_up if allowable else used_up.informing()
    fibre, worst = max(fibres, key=lambda pair: pair[0].utilisation(held))
    bounds = Bounds.exact(fibre.utilisation(held)).widened(allowances.SEARCH, job.scenario.moves)
    return job.evidence(
        CheckId.STIFFENER_STRESS,
        bounds if allowable else Bounds.none(bounds.estimate),
        abs(fibre.stress + held),
        "MPa",
        capacity=fibre.limit,
        source="Zhang 1994, eq. 6.6",
        equation="|σ + σ_global| ≤ σ_limit,  |σ| = M/W",
        place=bay.place(worst.largest.x),
        location=bay.where(worst.largest.x),
        terms=[
            Term("elastic moment", "M", worst.largest.value / 1e6, "kN*m"),
            Term("section modulus", "W", fibre.modulus, "mm3"),
            Term("bending stress", "σ", fibre.stress, "MPa"),
            Term("global stress", "σ_global", held, "MPa"),
            Term("allowable stress" if allowable else "yield strength over γm", "σ_limit", fibre.limit, "MPa"),
        ],
        placements=worst.placements,
    )
