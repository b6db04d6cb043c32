"""`buckling` of a built-up deck under its global stress: of each wall, of the deck as a whole, and by tripping.

The job's deck is one zone on rigid girders. Its global stress includes the compression from longitudinal girders.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from platecli.checks import allowances
from platecli.checks.evidence import Evidence
from platecli.checks.job import Job, Outcome
from platecli.checks.verdict import Bounds
from platecli.checks.wall_terms import wall_terms
from platecli.codes import iacs_s35
from platecli.codes.en1993_1_1 import CHI_COLUMN
from platecli.core.deck import Deck
from platecli.core.errors import Message
from platecli.core.names import CheckId, Code, MemberKind
from platecli.core.results import Place, Term
from platecli.solvers.beam.resistance import tripping_reduction
from platecli.solvers.plate import buckling
from platecli.solvers.strip import overall

TENSION_HELPS = "the global tension gets no credit, though it may stiffen the deck"


def of_walls(job: Job) -> Outcome:
    """The walls, under the global stress alone."""
    return Outcome([_of_walls(job)]) if job.stress.can_buckle else Outcome()


def with_bending(job: Job, bending: float) -> Outcome:
    """The deck as a whole, whose stiffeners have this share of their strength in use; and their tripping."""
    if not job.stress.can_buckle:
        return Outcome()
    return Outcome([_as_a_whole(job, bending), *_tripping(job)], warnings=_curve_warnings(job))


def _curve_warnings(job: Job) -> tuple[Message, ...]:
    """The figure in the deck's column curve that could not be confirmed, where it is used."""
    message = "the column curve for closed ribs has an imperfection factor of 0.34, which is unconfirmed; check it"
    return (Message(Code.UNCONFIRMED, message),) if overall.is_closed(job.deck) else ()


def _of_walls(job: Job) -> Evidence:
    """The wall that the global stress alone uses most."""
    wall, figures = buckling.weakest_wall(job.deck, job.stress)
    return job.evidence(
        CheckId.BUCKLING,
        Bounds.exact(job.gamma * figures.utilisation),
        figures.equivalent_stress,
        "MPa",
        source="EN 1993-1-5",
        equation=buckling.WALL_EQUATION,
        place=Place(wall.part.member),
        location=f"{wall.part}, global stress alone",
        topic="walls",
        terms=[*wall_terms(figures), job.gamma_term],
    )


def _as_a_whole(job: Job, bending: float) -> Evidence:
    """The deck between its girders. The compression amplifies `bending`, the share of the strength that is in use."""
    critical_x, critical_y = overall.critical_stresses(job.deck)
    critical = [Term("critical stress along", "σ_cx", critical_x, "MPa"), Term("and across", "σ_cy", critical_y, "MPa")]
    alpha = overall.overall_instability(job.deck, job.stress)
    return _as_a_column(job, alpha, bending, "strip eigenvalue", "deck as a whole", critical)


def with_girders(job: Job, whole: Deck) -> Outcome:
    """The deck in the longer waves in which the girders of the `whole` deck bend too, if those come first.

    The other checks count the bending that the stress magnifies.
    """
    if not (whole.has_girders and job.stress.can_buckle):
        return Outcome()
    from platecli.solvers.deck.whole import unsymmetric_instability, whole_deck

    as_modelled = whole_deck(whole).instability(job.stress)
    alpha = max(as_modelled, unsymmetric_instability(whole, job.stress))
    if alpha <= overall.overall_instability(job.deck, job.stress):
        return Outcome()
    piece = _as_a_column(job, alpha, 0.0, "deck eigenvalue", "deck as a whole, with its girders", [])
    bounds = piece.bounds.widened(allowances.ENDLESS_WAVES, whole.continuous)
    if job.stress.is_mixed:
        bounds = bounds.down_to(0.0, TENSION_HELPS)
    if alpha > as_modelled and any(kind.clamped for kind in whole.girder_kinds):
        bounds = bounds.down_to(0.0, "an unsymmetric buckle is taken with the girders' ends pinned")
    return Outcome([replace(piece, bounds=bounds)])


def _as_a_column(
    job: Job, alpha: float, bending: float, source: str, location: str, critical: Sequence[Term]
) -> Evidence:
    column = overall.overall_buckling(job.deck, job.stress, job.gamma, bending, alpha)
    return job.evidence(
        CheckId.BUCKLING,
        Bounds.exact(column.utilisation),
        column.stress,
        "MPa",
        source=f"{source}, column curve",
        equation=overall.EQUATION,
        place=Place(MemberKind.DECK),
        location=location,
        topic="whole",
        terms=[
            *critical,
            Term("global stress over the critical one", "α", alpha),
            Term("effective share of the area", "A_eff", column.effective_area),
            Term("equivalent stress on that", "σ", column.stress, "MPa"),
            Term("yield strength", "fy", column.strength, "MPa"),
            Term("slenderness", "λ", column.slenderness),
            Term("imperfection factor", "α_e", column.imperfection),
            Term("reduction", "χ", column.chi),
            Term("share of the strength in bending", "u_bending", bending),
            job.gamma_term,
        ],
    )


def _tripping(job: Job) -> list[Evidence]:
    """The sideways buckling of open stiffeners under compression along them."""
    deck = job.deck
    if not deck.is_stiffened or deck.ribs.closed or job.stress.x >= 0:
        return []
    strength = deck.ribs.material.yield_strength
    span = min((end - start for start, end in deck.checked_spans), key=lambda span: tripping_reduction(deck, span))
    critical = iacs_s35.elastic_tripping(deck.ribs, deck.thickness, span)
    chi = tripping_reduction(deck, span)
    evidence = job.evidence(
        CheckId.BUCKLING,
        Bounds.exact(job.gamma * -job.stress.x / (chi * strength)),
        -job.stress.x,
        "MPa",
        source=f"{iacs_s35.SOURCE}, column curve",
        equation=f"γm σ ≤ χ fy\n{iacs_s35.TRIPPING}\n{CHI_COLUMN}",
        place=Place(MemberKind.STIFFENER),
        location="tripping of the stiffeners",
        topic="tripping",
        terms=[
            Term("global compression", "σ", -job.stress.x, "MPa"),
            Term("half-waves in the span", "m", critical.half_waves),
            Term("elastic tripping stress", "σ_critical", critical.stress, "MPa"),
            Term("yield strength", "fy", strength, "MPa"),
            Term("slenderness", "λ", math.sqrt(strength / critical.stress)),
            Term("reduction", "χ", chi),
            job.gamma_term,
        ],
    )
    return [evidence]
