"""`plate.permanent_set` by loading and unloading a shell model."""

from collections.abc import Iterator
from typing import NamedTuple

from platecli.checks import allowances
from platecli.checks.job import NOTHING_LOADED, Job, Outcome
from platecli.checks.membrane import SET_EQUATION
from platecli.checks.nonlinear.search import COARSE, FINE, FINEST, Analyses, ShellSearch, Site, new_analyses
from platecli.checks.nonlinear.values import force_of, standing_analysis, theory
from platecli.checks.refinement import Refined, refine
from platecli.checks.verdict import Bounds
from platecli.core.fields import PlateField, limit_by_short_side
from platecli.core.model import Limit
from platecli.core.names import CheckId, Code
from platecli.core.results import Check
from platecli.solvers.shell.path import End
from platecli.solvers.shell.standing import LimitLoad, StandingAnalysis
from platecli.solvers.shell.window import window_round

NOMINAL_LIMIT = Limit(100, "b")  # ranks the positions of a case that has no limit of its own


class OnMesh(NamedTuple):
    scale: float
    limit_load: LimitLoad


def worst_sites(job: Job, limit: Limit, analyses: Analyses) -> list[Site]:
    """gamma_m divides the strength, so it counts against the global stress too."""

    def utilisation(analysis: StandingAnalysis, field: PlateField) -> float:
        return 1 / max(analysis.limit_load(limit_by_short_side(job.deck, field, limit)).factor, 1e-12)

    factored = job.scenario._replace(global_stress=job.stress.scaled(job.gamma))
    return ShellSearch(job.deck, factored, window_round, utilisation, analyses).worst()


def permanent_set(job: Job) -> Outcome:
    limits = job.case.criteria.set_limits(job.scenario)
    analyses = new_analyses()
    outcome = Outcome([], [])
    for limit in limits or (NOMINAL_LIMIT,):
        sites = worst_sites(job, limit, analyses)
        if not sites:
            return job.nothing([CheckId.PERMANENT_SET], NOTHING_LOADED)
        site = sites[0]
        refined = _refined(job, site, limit, analyses) if limits else None
        scale = refined.solution.scale if refined else FINE
        values = {}
        if refined:
            outcome.checks.append(_check(job, site, limit, refined, len(outcome.analyses)))
            factor, _, _, end = refined.solution.limit_load
            values["load_at_limit"] = None if end else factor * force_of(site), "kN"
            values["estimated_error"] = _widest(refined.bounds), ""
        as_given = site._replace(problem=site.problem._replace(stress=job.stress))
        outcome.analyses.append(standing_analysis(job, as_given, limit, analyses, scale, values))
        if outcome.analyses[-1].values["permanent_set"] is None:
            path = analyses(as_given.problem, scale).path
            stop = f"{path.end} at {path.peak * force_of(site):.4g} kN" if path.end else "it cannot be unloaded"
            warning = job.warning(Code.OUTSIDE_RANGE, f"no set under the full load, as {stop}")
            outcome = outcome._replace(warnings=(*outcome.warnings, warning))
    return outcome


def _widest(bounds: Bounds) -> float:
    """The larger of the two errors of the load."""
    errors = (abs(bounds.estimate / bound - 1) for bound in bounds.reported if bound)
    return max(errors, default=0.0)


def _refined(job: Job, site: Site, limit: Limit, analyses: Analyses) -> Refined[OnMesh]:
    allowed = limit_by_short_side(job.deck, site.field, limit)

    def solutions() -> Iterator[OnMesh]:
        for scale in (COARSE, FINE, FINEST):
            yield OnMesh(scale, analyses(site.problem, scale).limit_load(allowed))

    def bounds(solution: OnMesh, error: float) -> Bounds:
        factor, _, sensitivity, end = solution.limit_load
        if factor == 0:
            return Bounds.none(0.0)
        result = Bounds.exact(job.gamma / factor).widened(allowances.mesh_error(error))
        result = result.widened(theory(site.problem, sensitivity, min(factor, job.gamma)))
        if end not in (None, End.COLLAPSE):
            result = result.down_to(0.0, f"{end} at {factor * force_of(site):.4g} kN, before the set reaches its limit")
        return result.widened(allowances.SEARCH, job.scenario.moves)

    return refine(solutions(), _mesh_error, bounds, allowances.SHELL_MESH)


def _mesh_error(coarser: OnMesh | None, finer: OnMesh) -> float:
    """Two paths that end in different ways cannot be compared."""
    if coarser is None:
        return float("inf")
    ends = {coarser.limit_load.end, finer.limit_load.end}
    if finer.limit_load.factor == 0 or not (len(ends) == 1 or ends <= {None, End.COLLAPSE}):
        return allowances.UNLIKE_ENDS
    return abs(coarser.limit_load.factor / finer.limit_load.factor - 1)


def _check(job: Job, site: Site, limit: Limit, refined: Refined[OnMesh], analysis: int) -> Check:
    factor, dent, _, end = refined.solution.limit_load
    if factor == 0:
        return job.unchecked(CheckId.PERMANENT_SET, f"{end} before any load can be followed", site.field.name)
    event = f"a set of {limit}" + (f" = {dent.depth:.3g} mm" if limit.of else "") + " is left by"
    if end:
        event = f"the set is {dent.depth:.3g} mm, within {limit}, when {end} at"
    return job.check(
        CheckId.PERMANENT_SET,
        refined.bounds,
        force_of(site),
        "kN",
        source="plastic shell model",
        equation=SET_EQUATION,
        location=site.field.name,
        working=f"{event} {factor * force_of(site):.4g} kN; gamma_m = {job.gamma:g}",
        placements=site.placements,
        analysis=analysis,
    )
