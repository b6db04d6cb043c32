"""`stiffener.bending` and `stiffener.permanent_set` by the imperfect shell model, where the beam cannot decide."""

import math
from collections.abc import Callable

from platecli.checks import allowances
from platecli.checks.beam.bays import under_continuous_plate
from platecli.checks.beam.bending import bending_bounds
from platecli.checks.beam.permanent_set import (
    SET_EQUATION,
    BeamSet,
    allowed_set,
    beam_set,
    beam_set_bounds,
    on_girders,
    set_terms,
    yielding_bays,
)
from platecli.checks.job import NOTHING_LOADED, Job, Outcome
from platecli.checks.nonlinear.stiffener_sites import (
    COARSE,
    FINE,
    FINEST,
    StiffenerSite,
    at_worst_place,
    site_of,
    with_worst_signs,
    worst_site,
)
from platecli.checks.refinement import Refined, refine
from platecli.checks.verdict import Bounds
from platecli.core.names import CheckId
from platecli.core.results import Series, Term
from platecli.placement.tracks import by_direction
from platecli.solvers.shell.path import End
from platecli.solvers.shell.stiffener import Capacity
from platecli.solvers.stiffener import Effect

CAPACITY_EQUATION = "γm F ≤ P, the first of: the peak load, w = 2 w_elastic, w = L/40, and dF/dw back at 0.9 F/w"
_NO_LOAD = "the imperfect deck cannot be followed under its global stress alone"
REACHED = None, End.COLLAPSE, End.NET  # ends of a path that give the limit itself
_FAR_ENOUGH = 4.0  # times the design load
Solution = tuple[float, Capacity]  # with the size of its elements


def bending(job: Job) -> Outcome:
    """With the neighbours' share, tripping and the global stress."""
    rivals = [
        (bending_bounds(job, bay).upper if bay.span.bending_reserve else math.inf, site_of(job, one, bay, effect))
        for one in by_direction(job.scenario, standing_too=True)
        for bay in under_continuous_plate(job.deck, one, job.gamma, Effect.BENDING, Effect.SAGGING)
        for effect in (Effect.BENDING, *[Effect.SAGGING] * (not bay.span.section.has_hinges))
        if bay.worst[effect].largest.force > 0
    ]
    if not rivals:
        return job.nothing([CheckId.BENDING], NOTHING_LOADED)
    capacity = _cached(lambda site, scale: site.analysis(scale).capacity(_FAR_ENOUGH * job.gamma))

    def utilisation(site: StiffenerSite) -> float:
        return 1 / max(capacity(site, COARSE).factor, 1e-12)

    site = with_worst_signs(worst_site(job, rivals, utilisation), utilisation)
    if capacity(site, COARSE).factor == 0:
        return job.nothing([CheckId.BENDING], _NO_LOAD)
    site, ((scale, reached), bounds, error) = _refined(job, site, capacity, allowances.IMPERFECT_SHELL)
    if reached.factor == 0:
        return job.nothing([CheckId.BENDING], _NO_LOAD)
    if job.deck.girders and not site.bay.span.section.has_hinges:
        bounds = bounds.up_to(
            math.inf, "the shell model cannot allow for the girders' movement under a slender stiffener"
        )
    analysis = site.analysis(scale)
    analysis.capacity(_FAR_ENOUGH * job.gamma)
    event = reached.end or f"the deflection reaches its limit of {analysis.deflection_limit(reached.factor):.3g} mm"
    check = job.check(
        CheckId.BENDING,
        bounds,
        site.force,
        "kN",
        source="imperfect shell model",
        equation=CAPACITY_EQUATION,
        location=site.bay.where(site.x),
        terms=[
            Term("load on the span", "F", site.force, "kN"),
            Term("its capacity", "P", reached.factor * site.force, "kN"),
            job.gamma_term,
        ],
        remark=f"at P {event};"
        f" the worst imperfection has tilt {site.signs.tilt:+} and plate waves {site.signs.waves:+}",
        placements=site.placements,
    )
    values = {"stiffener_capacity": (reached.factor * site.force, "kN"), "estimated_error": (error, "")}
    steps = analysis.path.steps
    curve = Series(
        "stiffener's deflection, mm",
        "load, kN",
        tuple(map(analysis.deflection, steps)),
        tuple(step.factor * site.force for step in steps),
    )
    return Outcome([check], [job.analysis(values, site.placements, series={"stiffener_load_deflection": curve})])


def permanent_set(job: Job) -> Outcome:
    """The shell model gives the standing load at the limit. Rolling lowers that as it lowers the beam's."""
    scenario = job.scenario.in_service
    rivals = []
    by_beam: dict[int, BeamSet | None] = {}
    for one in by_direction(scenario, standing_too=True):
        for bay in yielding_bays(job, one):
            factors = by_beam[id(bay)] = beam_set(job, bay) if bay.span.elastic_reserve else None
            upper = beam_set_bounds(job, bay, factors).upper if factors else math.inf
            rivals.append((upper, site_of(job, one, bay, Effect.SAGGING)))
    if not rivals:
        return job.nothing([CheckId.STIFFENER_SET], NOTHING_LOADED)

    def standing(site: StiffenerSite, scale: float) -> Capacity:
        allowed = allowed_set(job, site.bay.span)
        factor, _, _, end = site.analysis(scale).limit_load(lambda _: allowed, _FAR_ENOUGH * job.gamma)
        return Capacity(factor, end, site.analysis(scale).stable_to(factor))

    limit_load = _cached(standing)

    def ratio(site: StiffenerSite) -> float:
        factors = by_beam[id(site.bay)]
        return factors.standing / factors.rolling if factors else 1.0

    def utilisation(site: StiffenerSite) -> float:
        """With the allowance for rolling, which differs between spans."""
        allowance = allowances.rolling_stiffener(site.bay.span.neighbours_stiffness).above * _rolls(site)
        return job.gamma * ratio(site) * (1 + allowance) / max(limit_load(site, COARSE).factor, 1e-12)

    site = worst_site(job, rivals, utilisation)
    span = site.bay.span
    if (span.stress.can_buckle and span.section.slender) or not span.section.has_hinges:
        site = with_worst_signs(site, utilisation)
    if limit_load(site, COARSE).factor == 0:
        return job.nothing([CheckId.STIFFENER_SET], _NO_LOAD)
    rolls = _rolls(site)

    if rolls:
        reached = limit_load(site, COARSE)
        bounds = _bounds(job, site, reached).widened(allowances.IMPERFECT_SHELL_SET).scaled(ratio(site))
        bounds = bounds.widened(allowances.rolling_stiffener(span.neighbours_stiffness))
        error = None
    else:
        site, ((_, reached), bounds, error) = _refined(job, site, limit_load, allowances.IMPERFECT_SHELL_SET)
    if reached.factor == 0:
        return job.nothing([CheckId.STIFFENER_SET], _NO_LOAD)
    if factors := by_beam[id(site.bay)]:
        bounds = on_girders(bounds, factors)
    elif rolls or job.deck.girders:
        bounds = bounds.up_to(math.inf, "the beam cannot tell what rolling or the girders add")
    load = reached.factor * site.force
    loads = [
        Term("load at the limit, standing", "P_standing", load, "kN"),
        *[Term("and rolling, by the beam's ratio", "P_rolling", load / ratio(site), "kN")] * rolls,
    ]
    check = job.check(
        CheckId.STIFFENER_SET,
        bounds,
        site.force,
        "kN",
        source="imperfect shell model, " + ("rolling" if rolls else "standing"),
        equation=SET_EQUATION,
        location=site.bay.where(site.x),
        terms=[*set_terms(job, span, site.force), *loads],
        remark=f"the set is still within its limit when {reached.end}" if reached.end else None,
        placements=site.placements,
    )
    values = {"stiffener_load_at_limit": (None if reached.end else load, "kN"), "estimated_error": (error, "")}
    return Outcome([check], [job.analysis(values, site.placements)])


def _rolls(site: StiffenerSite) -> bool:
    return any(at.load.rolls for at in site.placements)


def _cached(solve: Callable[[StiffenerSite, float], Capacity]) -> Callable[[StiffenerSite, float], Capacity]:
    solved: dict[object, Capacity] = {}

    def once(site: StiffenerSite, scale: float) -> Capacity:
        key = site.problem, site.y, site.signs, scale
        if key not in solved:
            solved[key] = solve(site, scale)
        return solved[key]

    return once


def _bounds(job: Job, site: StiffenerSite, reached: Capacity) -> Bounds:
    """Before any allowance."""
    factor, end, stable_to = reached
    if factor == 0:
        return Bounds.none(0.0, _NO_LOAD)
    bounds = Bounds.exact(job.gamma / factor)
    if end not in REACHED:
        bounds = bounds.down_to(0.0, f"{end} at {factor * site.force:.4g} kN")
    return bounds.up_to(job.gamma / stable_to if stable_to else math.inf, "the deck may buckle another way")


def _refined(
    job: Job, site: StiffenerSite, solve: Callable[[StiffenerSite, float], Capacity], theory: allowances.Allowance
) -> tuple[StiffenerSite, Refined[Solution]]:
    """The coarse mesh alone settles a failure that is clear, and a pass of a check that does not govern.

    The loads stay where the beam is worst, unless the allowance for that could change the verdict.
    """
    search = allowances.BEAMS_POSITION

    def bounds(solution: Solution, error: float) -> Bounds:
        result = _bounds(job, site, solution[1]).widened(allowances.mesh_error(error))
        return result.widened(theory).widened(search, job.scenario.moves)

    def error(coarser: Solution | None, finer: Solution) -> float:
        if coarser is None:
            return math.inf
        is_alike = (coarser[1].end in REACHED) == (finer[1].end in REACHED)
        if finer[1].factor == 0 or finer[1].end not in REACHED or not is_alike:
            return allowances.UNLIKE_ENDS
        return abs(coarser[1].factor / finer[1].factor - 1)

    coarse = COARSE, solve(site, COARSE)
    cheap = bounds(coarse, 0.0).widened(allowances.COARSE_STIFFENER)
    cannot_pass = job.in_a_hurry and _bounds(job, site, coarse[1]).widened(theory).upper > 1
    if job.is_settled_by(cheap) or cannot_pass or (not job.named and cheap.lower > 1):
        return site, Refined(coarse, cheap, allowances.COARSE_STIFFENER.above)
    if job.scenario.moves and cheap.lower <= 1 < cheap.upper:
        site = at_worst_place(site, lambda site: 1 / max(solve(site, COARSE).factor, 1e-12))
        search = allowances.COSTLY_SEARCH
        coarse = COARSE, solve(site, COARSE)

    def no_higher_than_coarse(solution: Solution, error: float) -> Bounds:
        """The worst stiffener was chosen on the coarse mesh. Another may be as weak, even if this one is not."""
        least = coarse[1].factor if coarse[1].end in REACHED else math.inf
        weakest = bounds((solution[0], solution[1]._replace(factor=min(solution[1].factor, least))), 0.0)
        return bounds(solution, error).up_to(weakest.upper, "the coarse mesh is weaker")

    solutions = ((scale, solve(site, scale)) for scale in (COARSE, FINE, FINEST))
    return site, refine(solutions, error, no_higher_than_coarse, allowances.SHELL_MESH)
