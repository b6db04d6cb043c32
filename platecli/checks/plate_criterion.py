"""What the criteria and the global stress make of a field's collapse load, whichever method finds it."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

from platecli.checks.evidence import Evidence
from platecli.checks.job import GirderEffects, Job, Outcome, without_reserve
from platecli.core.deck import Deck
from platecli.core.fields import PlateField, outer_edges
from platecli.core.loads import Placement, clip_all
from platecli.core.names import CheckId, Edge, FieldEdges, MemberKind, Verdict
from platecli.core.results import Term
from platecli.placement.alike import without_idle_outstands
from platecli.solvers.plate import stressed_field

BUCKLES = "the plate buckles elastically under the global stress alone, where no design load is known; make it thicker"
_BUCKLES_AS_FLANGE = "the plate buckles as the girders' top flange; make it thicker, or the girders stiffer"


def with_edges(deck: Deck, field: PlateField, edges: FieldEdges) -> PlateField:
    """Zhang's upper design load is for a field whose long edges run on into other fields, or are clamped."""
    if edges is FieldEdges.PINNED or not deck.is_stiffened or not field.supported:
        return field
    outer = outer_edges(deck, field)
    long_edges = outer[2:] if field.a >= field.b else outer[:2]
    ends_hold = all(edge is None or edge.supports for edge in outer)
    return field._replace(clamped=ends_hold and all(edge in (None, Edge.CLAMPED) for edge in long_edges))


def rolling_share(deck: Deck, field: PlateField, placements: Iterable[Placement]) -> float:
    """The share of its collapse load that a field may carry under these wheels.

    A wheel that rolls along a cantilever yields its root at one place after another, and no membrane stops the turn.
    A load at the tip of a long one gives an elastic moment of about P/2 at the root. So it shakes down only under
    P = 2 m_p, which is about half of its collapse load. `benchmarks/hull_stress_study.py` tries that.
    """
    outer = outer_edges(deck, field)
    rolling = [at.load for at in placements if at.load.rolls and clip_all(at.tyres, field.x, field.y)]
    for sides, root, reach, ranges in (
        (outer[2:], field.a, field.b, [load.x for load in rolling]),
        (outer[:2], field.b, field.a, [load.y for load in rolling]),
    ):
        is_cantilever = Edge.FREE in sides and {None, Edge.CLAMPED} & set(sides) and root >= 2 * reach
        if is_cantilever and not deck.is_slab and any(start < end for start, end in ranges):
            return 1 / 2
    return 1.0


def under_global_stress(job: Job, collapse: Callable[[Job, float], Outcome]) -> Outcome:
    """`collapse` checks the plate with a factor on its loads: gamma_m, over the reduction for the stress.

    That is the global one, with that of the plate as the girders' top flange.
    """
    if not (any(job.stress) or job.girders):
        return collapse(job, job.gamma)
    deck = without_idle_outstands(job.deck, job.scenario)
    added = job.girders or GirderEffects()
    r = stressed_field.reduction(deck, job.stress.scaled(job.gamma), job.gamma * added.beside_girder)
    if r.n >= 1:
        return Outcome([without_reserve(job, CheckId.PLATE_COLLAPSE, r.n, MemberKind.PLATE)])
    buckles = r.buckles or r.factor == 0
    factor = r.for_strength if buckles else r.factor
    terms = [
        Term("global stress over fy", "n", r.n),
        Term("the same without tension", "n_c", r.n_c),
        Term("over the critical stress along", "α_x", r.alpha_x),
        Term("and across", "α_y", r.alpha_y),
        Term("reduction of every P", "r", factor),
    ]

    def explained(piece: Evidence) -> Evidence:
        equation = f"{piece.equation}\n{stressed_field.EQUATION}"
        return replace(piece.with_working(*terms), source=f"{piece.source}, reduced", equation=equation)

    outcome = collapse(job, job.gamma / factor)
    outcome = outcome._replace(evidence=[explained(piece) if piece.terms else piece for piece in outcome.evidence])
    if not buckles:
        return outcome
    alone = stressed_field.reduction(deck, job.stress.plus(added.stress.scaled(-1)).scaled(job.gamma))
    return _only_failures(job, outcome, BUCKLES if alone.buckles or not alone.factor else _BUCKLES_AS_FLANGE)


def _only_failures(job: Job, unbuckled: Outcome, cause: str) -> Outcome:
    """A plate that buckles has no design load. It fails all the same where it would without buckling."""
    remark = "r is only its first term, and buckling lowers P further"
    failures = [
        replace(piece.with_working(remark=remark), bounds=piece.bounds.up_to(math.inf, cause))
        for piece in unbuckled.evidence
        if piece.verdict is Verdict.FAIL
    ]
    return Outcome(failures) if failures else job.nothing([CheckId.PLATE_COLLAPSE], cause)
