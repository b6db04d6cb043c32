"""The checks that the elastic-plastic shell model decides."""

from platecli.checks.job import Job, Outcome
from platecli.checks.nonlinear.deflection import deflection
from platecli.checks.nonlinear.permanent_set import permanent_set
from platecli.core.names import CheckId


def run(job: Job) -> Outcome:
    """A deflection is checked only where the linear methods leave it open."""
    deflects = CheckId.DEFLECTION in job.required and (
        job.named or CheckId.DEFLECTION in {one.id for one in job.left_open}
    )
    outcome = permanent_set(job) if job.named or CheckId.PERMANENT_SET in job.required else Outcome([], [])
    if deflects:
        more = deflection(job, first_analysis=len(outcome.analyses))
        outcome = Outcome(
            outcome.checks + more.checks, outcome.analyses + more.analyses, outcome.warnings + more.warnings
        )
    return outcome
