"""What the criteria and the global stress make of a field's collapse load, whichever method finds it."""

from collections.abc import Callable
from dataclasses import replace

from platecli.checks.girder_effects import PlateStress, girder_effects
from platecli.checks.job import Job, Outcome, with_terms, without_reserve
from platecli.core.deck import Deck
from platecli.core.fields import PlateField, outer_edges
from platecli.core.names import CheckId, Edge, FieldEdges
from platecli.core.results import Check, Term
from platecli.solvers import stressed_field

BUCKLES = "the plate buckles elastically under the global stress alone, where no design load is known; make it thicker"


def with_edges(deck: Deck, field: PlateField, edges: FieldEdges) -> PlateField:
    """Zhang's upper design load is for a field whose long edges run on into other fields, or are clamped."""
    if edges is FieldEdges.PINNED or not deck.is_stiffened or not field.supported:
        return field
    outer = outer_edges(deck, field)
    long_edges = outer[2:] if field.a >= field.b else outer[:2]
    ends_hold = all(edge is None or edge.supports for edge in outer)
    return field._replace(clamped=ends_hold and all(edge in (None, Edge.CLAMPED) for edge in long_edges))


def under_global_stress(job: Job, collapse: Callable[[Job, float], Outcome]) -> Outcome:
    """`collapse` checks the plate with a factor on its loads: gamma_m, over the reduction for the stress.

    That is the global one, and that of the plate as the girders' top flange.
    """
    if not (any(job.stress) or job.deck.girders):
        return collapse(job, job.gamma)

    def reduction(girder: PlateStress) -> stressed_field.Reduction:
        stress = girder.added_to(job.stress).scaled(job.gamma)
        return stressed_field.reduction(job.deck, stress, job.gamma * (girder.at_girder - girder.mean))

    girder = min(girder_effects(job).plate, key=lambda girder: reduction(girder).factor)
    r = reduction(girder)
    if r.n >= 1:
        return Outcome([without_reserve(job, CheckId.PLATE_COLLAPSE, r.n, "plate")], [])
    if r.buckles or r.factor == 0:
        return job.nothing([CheckId.PLATE_COLLAPSE], BUCKLES)
    terms = [
        Term("global stress over fy", "n", r.n),
        Term("the same without tension", "n_c", r.n_c),
        Term("over the critical stress along", "α_x", r.alpha_x),
        Term("and across", "α_y", r.alpha_y),
        Term("reduction of every P", "r", r.factor),
    ]
    if job.deck.girders:
        terms += [
            Term("stress that the girders add beside them", "σ_girder", girder.at_girder, "MPa"),
            Term("and on average", "σ_mean", girder.mean, "MPa"),
        ]

    def explained(check: Check) -> Check:
        equation = f"{check.equation}\n{stressed_field.EQUATION}"
        return replace(with_terms(check, *terms), source=f"{check.source}, reduced", equation=equation)

    outcome = collapse(job, job.gamma / r.factor)
    return outcome._replace(checks=[explained(check) if check.working else check for check in outcome.checks])
