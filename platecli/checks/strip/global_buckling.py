"""`buckling` of a built-up deck under its global stress: of each wall, of the deck as a whole, and by tripping."""

import math

from platecli.checks.job import Job
from platecli.checks.verdict import Bounds
from platecli.checks.wall_terms import wall_terms
from platecli.codes import iacs_s35
from platecli.codes.en1993_1_1 import CHI_COLUMN
from platecli.core.names import CheckId
from platecli.core.results import Check, Term
from platecli.solvers import buckling
from platecli.solvers.beam_section import tripping_reduction
from platecli.solvers.strip import overall
from platecli.solvers.strip.levels import StripLevels


def walls_check(job: Job) -> Check:
    """Under the global stress alone."""
    wall, figures = buckling.weakest_wall(job.deck, job.stress)
    return job.check(
        CheckId.BUCKLING,
        Bounds.exact(job.gamma * figures.utilisation),
        figures.equivalent_stress,
        "MPa",
        source="EN 1993-1-5",
        equation=buckling.WALL_EQUATION,
        location=f"{wall.part}, global stress alone",
        terms=[*wall_terms(figures), job.gamma_term],
        analysis=None,
    )


def overall_check(job: Job, levels: StripLevels, bending: float) -> Check:
    """The compression amplifies the share `bending` of the strength, which the loads and itself take."""
    column = overall.overall_buckling(levels, job.stress, job.gamma, bending)
    critical_x, critical_y = overall.critical_stresses(levels)
    return job.check(
        CheckId.BUCKLING,
        Bounds.exact(column.utilisation),
        column.stress,
        "MPa",
        source="strip eigenvalue, column curve",
        equation=overall.EQUATION,
        location="deck as a whole",
        terms=[
            Term("critical stress along", "σ_cx", critical_x, "MPa"),
            Term("and across", "σ_cy", critical_y, "MPa"),
            Term("global stress over the critical one", "α", overall.overall_instability(levels, job.stress)),
            Term("effective share of the area", "A_eff", column.effective_area),
            Term("equivalent stress on that", "σ", column.stress, "MPa"),
            Term("yield strength", "fy", column.strength, "MPa"),
            Term("slenderness", "λ", column.slenderness),
            Term("reduction", "χ", column.chi),
            Term("share of the strength in bending", "u_bending", bending),
            job.gamma_term,
        ],
        analysis=None,
    )


def tripping_checks(job: Job) -> list[Check]:
    """Of open stiffeners under compression along them."""
    deck = job.deck
    if not deck.is_stiffened or deck.ribs.closed or job.stress.x >= 0:
        return []
    strength = deck.ribs.material.yield_strength
    span = min((end - start for start, end in deck.checked_spans), key=lambda span: tripping_reduction(deck, span))
    critical = iacs_s35.elastic_tripping(deck.ribs, deck.thickness, span)
    chi = tripping_reduction(deck, span)
    check = job.check(
        CheckId.BUCKLING,
        Bounds.exact(job.gamma * -job.stress.x / (chi * strength)),
        -job.stress.x,
        "MPa",
        source=f"{iacs_s35.SOURCE}, column curve",
        equation=f"γm σ ≤ χ fy\n{iacs_s35.TRIPPING}\n{CHI_COLUMN}",
        location="tripping of the stiffeners",
        terms=[
            Term("global compression", "σ", -job.stress.x, "MPa"),
            Term("half-waves in the span", "m", critical.half_waves),
            Term("elastic tripping stress", "σ_critical", critical.stress, "MPa"),
            Term("yield strength", "fy", strength, "MPa"),
            Term("slenderness", "λ", math.sqrt(strength / critical.stress)),
            Term("reduction", "χ", chi),
            job.gamma_term,
        ],
        analysis=None,
    )
    return [check]
