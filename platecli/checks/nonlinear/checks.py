"""The checks that the elastic-plastic shell model decides."""

from platecli.checks.girder_effects import girder_effects
from platecli.checks.job import Job, Outcome, guarded, joined, with_terms
from platecli.checks.nonlinear import stiffener
from platecli.checks.nonlinear.deflection import deflection
from platecli.checks.nonlinear.permanent_set import permanent_set
from platecli.core.names import CheckId, Verdict
from platecli.core.results import Term
from platecli.solvers.stressed_field import reduction

_IF_LEFT_OPEN = {
    CheckId.DEFLECTION: deflection,
    CheckId.STIFFENER_SET: stiffener.permanent_set,
    CheckId.BENDING: stiffener.bending,
}


def _set_of_plate(job: Job) -> Outcome:
    """The girders' stress in the plate joins the global one, in the sense that lowers the design load more."""
    if job.deck.girders is None:
        return permanent_set(job)
    stresses = (girder.added_to(job.stress) for girder in girder_effects(job).plate)
    stress = min(stresses, key=lambda stress: reduction(job.deck, stress).factor)
    outcome = permanent_set(job._replace(scenario=job.scenario._replace(global_stress=stress)))
    added = Term("stress that the girders add", "σy", stress.y - job.stress.y, "MPa")
    return outcome._replace(checks=[with_terms(one, added) if one.terms else one for one in outcome.checks])


def run(job: Job) -> Outcome:
    """A limit on the plate's set always; the rest only where the quicker methods leave it open."""
    wanted = job.required if job.named else {check.id for check in job.left_open}
    parts = {check: part for check, part in _IF_LEFT_OPEN.items() if check in wanted}
    if job.named or CheckId.PERMANENT_SET in job.required:
        parts = {CheckId.PERMANENT_SET: _set_of_plate, **parts}
    outcome = Outcome([], [])
    for check, part in parts.items():
        if job.in_a_hurry and any(one.verdict in (Verdict.FAIL, Verdict.UNCHECKED) for one in outcome.checks):
            break
        if check in (CheckId.BENDING, CheckId.STIFFENER_SET) and not job.deck.has_supported_ends:
            outcome = joined(outcome, job.nothing([check], "a stiffener needs both ends pinned or clamped"))
            continue
        if check is CheckId.DEFLECTION and job.deck.girders:
            continue  # the model cannot allow for their movement, so the bounds of the strips stand
        governing = max([job.governing, *(one.utilisation or 0.0 for one in outcome.checks)])
        outcome = joined(outcome, guarded(part, job._replace(governing=governing), [check]))
    return outcome
