"""`stiffener.bending` by the imperfect shell model, where the beam cannot decide."""

import math
from collections.abc import Iterator

from platecli.checks import allowances
from platecli.checks.beam.bays import under_continuous_plate
from platecli.checks.beam.bending import bending_bounds, used_by_settlement
from platecli.checks.evidence import explained_by
from platecli.checks.job import NOTHING_LOADED, Job, Outcome
from platecli.checks.nonlinear.sites import FAR_ENOUGH, Site, new_analyses
from platecli.checks.nonlinear.stiffener_sites import (
    NO_LOAD,
    Rival,
    cached,
    on_coarse_mesh,
    refined,
    rival_of,
    with_worst_signs,
    worst_rivals,
)
from platecli.checks.verdict import Bounds
from platecli.core.names import CheckId
from platecli.core.results import Series, Term
from platecli.placement.tracks import by_direction
from platecli.solvers.beam.span import Effect
from platecli.solvers.shell.mesh import COARSE
from platecli.solvers.shell.stiffener import Bending, Capacity

CAPACITY_EQUATION = "γm F ≤ P, the first of: the peak load, w = 2 w_elastic, w = L/40, and dF/dw back at 0.9 F/w"


def _rivals(job: Job) -> Iterator[Rival]:
    """Each loaded bay. A stiffener without plastic hinges is also tried where it sags most."""
    for facing in by_direction(job.scenario, standing_too=True):
        for bay in under_continuous_plate(job.deck, facing, job.gamma, Effect.BENDING, Effect.SAGGING):
            upper = bending_bounds(job, bay).upper if bay.span.bending_reserve else math.inf
            effects = [Effect.BENDING] if bay.span.section.has_hinges else [Effect.BENDING, Effect.SAGGING]
            yield from (rival_of(job, bay, effect, upper) for effect in effects if bay.worst[effect].largest.force > 0)


def bending(job: Job) -> Outcome:
    """The capacity of the worst stiffener, with the neighbours' share, tripping and the global stress."""
    analyses = job.once("stiffener analyses", new_analyses)

    def capacity(site: Site, scale: float, deeper: float = 0.0) -> Capacity:
        return Bending(analyses(site.problem, scale)).capacity(FAR_ENOUGH * job.gamma, deeper)

    solve = job.once("capacities", lambda: cached(capacity))
    as_solid = cached(lambda site, scale: capacity(site, scale, allowances.SOLID_DEFLECTS.above))

    def with_theory(site: Site, scale: float, bounds: Bounds) -> Bounds:
        bounds = bounds.widened(allowances.IMPERFECT_SHELL)
        return bounds.up_to(job.gamma / as_solid(site, scale).factor, allowances.SOLID_DEFLECTS.cause)

    utilisation = on_coarse_mesh(job, solve)
    rivals = job.once(CheckId.BENDING, lambda: worst_rivals(_rivals(job), utilisation))
    if not rivals:
        return job.nothing([CheckId.BENDING], NOTHING_LOADED)
    worst = rivals[0]._replace(site=with_worst_signs(rivals[0].site, utilisation))
    if solve(worst.site, COARSE).factor == 0:
        return job.nothing([CheckId.BENDING], NO_LOAD)
    site, ((scale, reached), bounds, error) = refined(job, CheckId.BENDING, worst, solve, with_theory)
    if reached.factor == 0:
        return job.nothing([CheckId.BENDING], NO_LOAD)
    by_settlement = max(used_by_settlement(job, rival.bay) for rival in rivals)
    bounds = bounds.up_to(bounds.upper + by_settlement, "the girders' movement adds to a slender stiffener's moments")
    bent = Bending(analyses(site.problem, scale))
    bent.capacity(FAR_ENOUGH * job.gamma)
    event = reached.end or f"the deflection reaches its limit of {bent.deflection_limit(reached.factor):.3g} mm"
    signs = site.problem.signs
    evidence = job.evidence(
        CheckId.BENDING,
        bounds,
        worst.force,
        "kN",
        source="imperfect shell model",
        equation=CAPACITY_EQUATION,
        place=worst.bay.place(worst.x),
        location=worst.bay.where(worst.x),
        terms=[
            Term("load on the span", "F", worst.force, "kN"),
            Term("its capacity", "P", reached.factor * worst.force, "kN"),
            job.gamma_term,
        ],
        remark=f"at P {event}; the worst imperfection has tilt {signs.tilt:+} and plate waves {signs.waves:+}",
        placements=site.placements,
    )
    values = {"stiffener_capacity": (reached.factor * worst.force, "kN"), "estimated_error": (error, "")}
    series = {"stiffener_load_deflection": _curve(bent, worst.force)}
    return Outcome(explained_by(job.analysis(values, site.placements, series=series), [evidence]))


def _curve(bent: Bending, force: float) -> Series:
    steps = bent.path.steps
    loads = tuple(step.factor * force for step in steps)
    return Series("stiffener's deflection, mm", "load, kN", tuple(map(bent.deflection, steps)), loads)
