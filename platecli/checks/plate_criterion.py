"""What the criteria and the global stress make of a field's collapse load, whichever method finds it."""

from collections.abc import Callable
from dataclasses import replace

from platecli.checks.girder_effects import PlateStress, girder_effects
from platecli.checks.job import Job, Outcome, without_reserve
from platecli.core.deck import Deck
from platecli.core.fields import PlateField, outer_edges
from platecli.core.names import CheckId, Edge, FieldEdges
from platecli.core.results import Check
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
    terms = f"n = {r.n:.3g}, n_c = {r.n_c:.3g}, alpha_x = {r.alpha_x:.3g}, alpha_y = {r.alpha_y:.3g}"
    if job.deck.girders:
        terms += f"; the girders add sy = {girder.at_girder:.3g} MPa beside them and {girder.mean:.3g} on average"

    def explained(check: Check) -> Check:
        return replace(
            check,
            source=f"{check.source}, reduced",
            equation=f"{check.equation}\n{stressed_field.EQUATION}",
            working=f"{check.working}; each divisor includes 1/r, with r = {r.factor:.4g} from {terms}",
        )

    outcome = collapse(job, job.gamma / r.factor)
    return outcome._replace(checks=[explained(check) if check.working else check for check in outcome.checks])
