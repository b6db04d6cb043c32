"""`stiffener.bending` and `stiffener.permanent_set` by the imperfect shell model, where the beam cannot decide."""

import math
from collections.abc import Callable
from typing import NamedTuple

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
    varies,
    yielding_bays,
)
from platecli.checks.evidence import explained_by
from platecli.checks.job import NOTHING_LOADED, Accuracy, Job, Outcome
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
from platecli.solvers.beam.span import Effect
from platecli.solvers.shell.path import End
from platecli.solvers.shell.stiffener import Capacity

CAPACITY_EQUATION = "γm F ≤ P, the first of: the peak load, w = 2 w_elastic, w = L/40, and dF/dw back at 0.9 F/w"
_NO_LOAD = "the imperfect deck cannot be followed under its global stress alone"
REACHED = None, End.COLLAPSE, End.NET  # ends of a path that give the limit itself
_FAR_ENOUGH = 4.0  # times the design load
Solution = tuple[float, Capacity]  # with the size of its elements
Solve = Callable[[StiffenerSite, float], Capacity]  # on elements of a size


class WorstSite(NamedTuple):
    """The site that the coarse mesh finds worst, and how it is solved on any mesh."""

    site: StiffenerSite
    solve: Solve
    by_beam: BeamSet | None = None


def _worst_in_bending(job: Job) -> WorstSite | None:
    rivals = []
    for facing in by_direction(job.scenario, standing_too=True):
        for bay in under_continuous_plate(job.deck, facing, job.gamma, Effect.BENDING, Effect.SAGGING):
            upper = bending_bounds(job, bay).upper if bay.span.bending_reserve else math.inf
            effects = [Effect.BENDING] if bay.span.section.has_hinges else [Effect.BENDING, Effect.SAGGING]
            rivals += [(upper, site_of(job, bay, effect)) for effect in effects if bay.worst[effect].largest.force > 0]
    if not rivals:
        return None
    capacity = _cached(lambda site, scale: site.analysis(scale).capacity(_FAR_ENOUGH * job.gamma))

    def utilisation(site: StiffenerSite) -> float:
        return 1 / max(capacity(site, COARSE).factor, 1e-12)

    return WorstSite(with_worst_signs(worst_site(rivals, utilisation), utilisation), capacity)


def bending(job: Job) -> Outcome:
    """The capacity of the worst stiffener, with the neighbours' share, tripping and the global stress."""
    worst = job.once(CheckId.BENDING, lambda: _worst_in_bending(job))
    if worst is None:
        return job.nothing([CheckId.BENDING], NOTHING_LOADED)
    if worst.solve(worst.site, COARSE).factor == 0:
        return job.nothing([CheckId.BENDING], _NO_LOAD)
    site, ((scale, reached), bounds, error) = _refined(job, CheckId.BENDING, worst, allowances.IMPERFECT_SHELL)
    if reached.factor == 0:
        return job.nothing([CheckId.BENDING], _NO_LOAD)
    if job.girders and not site.bay.span.section.has_hinges:
        bounds = bounds.up_to(
            math.inf, "the shell model cannot allow for the girders' movement under a slender stiffener"
        )
    analysis = site.analysis(scale)
    analysis.capacity(_FAR_ENOUGH * job.gamma)
    event = reached.end or f"the deflection reaches its limit of {analysis.deflection_limit(reached.factor):.3g} mm"
    evidence = job.evidence(
        CheckId.BENDING,
        bounds,
        site.force,
        "kN",
        source="imperfect shell model",
        equation=CAPACITY_EQUATION,
        place=site.bay.place(site.x),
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
    series = {"stiffener_load_deflection": curve}
    return Outcome(explained_by(job.analysis(values, site.placements, series=series), [evidence]))


def _worst_for_set(job: Job) -> WorstSite | None:
    rivals = []
    by_beam: dict[int, BeamSet | None] = {}
    for facing in by_direction(job.scenario.in_service, standing_too=True):
        for bay in yielding_bays(job, facing):
            factors = by_beam[id(bay)] = beam_set(job, bay) if bay.span.elastic_reserve else None
            upper = beam_set_bounds(job, bay, factors).upper if factors else math.inf
            rivals.append((upper, site_of(job, bay, Effect.SAGGING)))
    if not rivals:
        return None

    def standing(site: StiffenerSite, scale: float) -> Capacity:
        allowed = allowed_set(job, site.bay.span)
        factor, _, _, end = site.analysis(scale).limit_load(lambda _: allowed, _FAR_ENOUGH * job.gamma)
        return Capacity(factor, end, site.analysis(scale).stable_to(factor))

    limit_load = _cached(standing)

    def utilisation(site: StiffenerSite) -> float:
        """With the allowance for rolling, which differs between spans."""
        allowance = allowances.rolling_stiffener(site.bay.span.neighbours_stiffness).above if _rolls(site) else 0.0
        ratio = _rolling_ratio(by_beam[id(site.bay)])
        return job.gamma * ratio * (1 + allowance) / max(limit_load(site, COARSE).factor, 1e-12)

    site = worst_site(rivals, utilisation)
    span = site.bay.span
    if (span.stress.can_buckle and span.section.slender) or not span.section.has_hinges:
        site = with_worst_signs(site, utilisation)
    return WorstSite(site, limit_load, by_beam[id(site.bay)])


def _rolling_ratio(by_beam: BeamSet | None) -> float:
    return by_beam.standing / by_beam.rolling if by_beam else 1.0


def permanent_set(job: Job) -> Outcome:
    """The shell model gives the standing load at the limit. Rolling lowers that as it lowers the beam's."""
    worst = job.once(CheckId.STIFFENER_SET, lambda: _worst_for_set(job))
    if worst is None:
        return job.nothing([CheckId.STIFFENER_SET], NOTHING_LOADED)
    site, limit_load, by_beam = worst
    span = site.bay.span
    if limit_load(site, COARSE).factor == 0:
        return job.nothing([CheckId.STIFFENER_SET], _NO_LOAD)
    rolls = _rolls(site)
    if rolls:
        reached = limit_load(site, COARSE)
        bounds = _bounds(job, site, reached).widened(allowances.IMPERFECT_SHELL_SET).scaled(_rolling_ratio(by_beam))
        bounds = bounds.widened(allowances.rolling_stiffener(span.neighbours_stiffness))
        error = None
    else:
        site, ((_, reached), bounds, error) = _refined(
            job, CheckId.STIFFENER_SET, worst, allowances.IMPERFECT_SHELL_SET
        )
    if reached.factor == 0:
        return job.nothing([CheckId.STIFFENER_SET], _NO_LOAD)
    if by_beam:
        bounds = on_girders(bounds, by_beam)
    elif rolls or job.girders:
        bounds = bounds.up_to(math.inf, "the beam cannot tell what rolling or the girders add")
    load = reached.factor * site.force
    loads = [Term("load at the limit, standing", "P_standing", load, "kN")]
    if rolls:
        loads.append(Term("and rolling, by the beam's ratio", "P_rolling", load / _rolling_ratio(by_beam), "kN"))
    evidence = job.evidence(
        CheckId.STIFFENER_SET,
        bounds,
        site.force,
        "kN",
        source="imperfect shell model, " + ("rolling" if rolls else "standing"),
        equation=SET_EQUATION,
        place=site.bay.place(site.x),
        location=site.bay.where(site.x),
        terms=[*set_terms(job, span, site.force), *loads],
        remark=f"the set is still within its limit when {reached.end}" if reached.end else None,
        placements=site.placements,
    )
    values = {"stiffener_load_at_limit": (None if reached.end else load, "kN"), "estimated_error": (error, "")}
    return Outcome(explained_by(job.analysis(values, site.placements), [evidence]))


def _rolls(site: StiffenerSite) -> bool:
    return varies(site.bay.worst[Effect.SAGGING])


def _cached(solve: Solve) -> Solve:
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
    job: Job, check: CheckId, worst: WorstSite, theory: allowances.Allowance
) -> tuple[StiffenerSite, Refined[Solution]]:
    """On the finer meshes the loads stay where the beam is worst, unless that could change the verdict."""
    site, solve, _ = worst
    search = allowances.BEAMS_POSITION
    as_solid = _cached(
        lambda site, scale: site.analysis(scale).capacity(_FAR_ENOUGH * job.gamma, allowances.SOLID_DEFLECTS.above)
    )

    def bounds(solution: Solution, error: float) -> Bounds:
        scale, reached = solution
        result = _bounds(job, site, reached).widened(theory)
        if check is CheckId.BENDING and reached.factor:
            result = result.up_to(job.gamma / as_solid(site, scale).factor, allowances.SOLID_DEFLECTS.cause)
        return result.widened(allowances.mesh_error(error)).widened(search, job.scenario.moves)

    def error(coarser: Solution | None, finer: Solution) -> float:
        if coarser is None:
            return math.inf
        is_alike = (coarser[1].end in REACHED) == (finer[1].end in REACHED)
        if finer[1].factor == 0 or finer[1].end not in REACHED or not is_alike:
            return allowances.UNLIKE_ENDS
        return abs(coarser[1].factor / finer[1].factor - 1)

    coarse = COARSE, solve(site, COARSE)
    cheap = bounds(coarse, 0.0).widened(allowances.COARSE_STIFFENER)
    if job.accuracy(check) is Accuracy.COARSE:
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
