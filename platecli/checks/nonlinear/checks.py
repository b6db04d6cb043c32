"""The checks that the elastic-plastic shell model decides. It is asked for one at a time."""

from platecli.checks.endless import with_enough_spans
from platecli.checks.girder_effects import girder_effects
from platecli.checks.job import Job, Outcome
from platecli.checks.nonlinear import stiffener
from platecli.checks.nonlinear.deflection import deflection
from platecli.checks.nonlinear.permanent_set import permanent_set
from platecli.core.names import CheckId
from platecli.core.results import Term
from platecli.solvers.stressed_field import reduction


def run(job: Job) -> Outcome:
    (check,) = job.asked
    if check is CheckId.PERMANENT_SET:
        return _set_of_plate(job)
    if check is CheckId.DEFLECTION:
        return Outcome() if job.deck.girders else deflection(with_enough_spans(job))  # its girders are rigid
    if not job.deck.has_supported_ends:
        return job.nothing([check], "a stiffener needs both ends pinned or clamped")
    of_stiffener = stiffener.bending if check is CheckId.BENDING else stiffener.permanent_set
    return of_stiffener(with_enough_spans(job))


def _set_of_plate(job: Job) -> Outcome:
    """The girders' stress in the plate joins the global one, in the sense that lowers the design load more."""
    if job.deck.girders is None:
        return permanent_set(job)
    stresses = (girder.added_to(job.stress) for girder in girder_effects(job).plate)
    stress = min(stresses, key=lambda stress: reduction(job.deck, stress).factor)
    outcome = permanent_set(job._replace(scenario=job.scenario._replace(global_stress=stress)))
    added = Term("stress that the girders add", "σy", stress.y - job.stress.y, "MPa")
    return outcome._replace(
        evidence=[piece.with_working(added) if piece.terms else piece for piece in outcome.evidence]
    )
