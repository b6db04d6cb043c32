"""What the linear methods share: their checks of stress and of deflection."""

from collections.abc import Iterable, Sequence

from platecli.checks.job import Job
from platecli.checks.verdict import Bounds
from platecli.core.loads import Placement
from platecli.core.names import CheckId
from platecli.core.results import Check
from platecli.solvers import held_stress
from platecli.solvers.arrays import von_mises
from platecli.solvers.large_deflection import stiffest_membrane, tension_stiffening, yield_softening

DEFLECTION_EQUATION = "w ≤ w_limit"


def stress_check(
    job: Job,
    check: CheckId,
    bounds: Bounds,
    stresses: Sequence[float],
    strength: float,
    *,
    source: str,
    location: str,
    placements: Iterable[Placement],
    analysis: int = 0,
) -> Check:
    """From sx, sy and shear on the worse surface, the global stress included."""
    design_strength = strength / job.gamma
    demand = float(von_mises(*stresses)) if any(job.stress) else bounds.estimate * design_strength
    sx, sy, shear = (round(float(component), 1) + 0.0 for component in stresses)
    working = f"sx = {sx:.4g}, sy = {sy:.4g}, txy = {shear:.4g} MPa: {demand:.4g} against {strength:g} / {job.gamma:g}"
    if any(job.stress) and bounds.estimate > 0:
        working += f"; with the global stress held, the limit is reached at {1 / bounds.estimate:.4g} times the loads"
    return job.check(
        check,
        bounds,
        demand,
        "MPa",
        capacity=design_strength,
        source=source,
        equation=held_stress.EQUATION,
        location=location,
        working=working,
        placements=placements,
        analysis=analysis,
    )


def beyond_linear(job: Job, bounds: Bounds, deflection: float, local: float, stress_ratio: float) -> Bounds:
    """Bounds on the true deflection from those on the linear one, of which `local` mm is between the webs.

    `stress_ratio` is the highest elastic stress over the yield strength.
    """
    deck = job.deck
    local = min(max(local, 0.0), deflection)
    least = stiffest_membrane(local, deck.thickness)
    if deck.stiffener:
        least += stiffest_membrane(deflection - local, deck.stiffener.height)
    share = least / deflection / tension_stiffening(deck, job.stress) if deflection else 1.0
    bounds = bounds.down_to(bounds.lower * share, "linear theory leaves out membrane action")
    return bounds.up_to(
        bounds.upper * yield_softening(stress_ratio), "the steel yields, which linear theory leaves out"
    )


def deflection_check(
    job: Job,
    bounds: Bounds,
    deflection: float,
    allowed: float,
    *,
    source: str,
    location: str,
    placements: Iterable[Placement],
    analysis: int = 0,
) -> Check:
    return job.check(
        CheckId.DEFLECTION,
        bounds,
        deflection,
        "mm",
        capacity=allowed,
        source=source,
        equation=DEFLECTION_EQUATION,
        location=location,
        working=f"w = {deflection:.4g} mm against {job.case.criteria.deflection}",
        placements=placements,
        analysis=analysis,
    )
