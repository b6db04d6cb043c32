"""The checks that the elastic-plastic shell model decides. It is asked for one at a time."""

from platecli.checks.by_zone import by_zone
from platecli.checks.endless import with_enough_spans
from platecli.checks.job import Job, Outcome
from platecli.checks.nonlinear import bending, stiffener_set
from platecli.checks.nonlinear.deflection import deflection
from platecli.checks.nonlinear.permanent_set import permanent_set
from platecli.core.names import CheckId


def run(job: Job) -> Outcome:
    if CheckId.DEFLECTION in job.asked and job.deck.has_girders:
        from platecli.checks.nonlinear import on_girders

        return on_girders.deflection(job)
    return by_zone(_on_rigid_girders, job)


def _on_rigid_girders(job: Job) -> Outcome:
    (check,) = job.asked
    if check is CheckId.PERMANENT_SET:
        return permanent_set(job)
    if check is CheckId.DEFLECTION:
        return deflection(with_enough_spans(job))
    if not job.deck.has_supported_ends:
        return job.nothing([check], "a stiffener needs both ends pinned or clamped")
    of_stiffener = bending.bending if check is CheckId.BENDING else stiffener_set.permanent_set
    return of_stiffener(with_enough_spans(job))
