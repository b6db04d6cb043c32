"""`plate.permanent_set` by loading and unloading a shell model, with the wheels standing and rolling."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from platecli.checks import allowances
from platecli.checks.allowances import Allowance
from platecli.checks.evidence import Evidence
from platecli.checks.job import NOTHING_LOADED, Accuracy, Job, Outcome, Values
from platecli.checks.membrane import SET_EQUATION
from platecli.checks.nonlinear.dent_routes import routes
from platecli.checks.nonlinear.field_sites import FieldSites
from platecli.checks.nonlinear.rolling import Rolled, Route, events_of, may_buckle, rolled_on
from platecli.checks.nonlinear.sites import FAR_ENOUGH, Analyses, Site, new_analyses
from platecli.checks.nonlinear.values import set_plan, standing_analysis, theory
from platecli.checks.nonlinear.welding import set_allowance
from platecli.checks.refinement import Refined, refine
from platecli.checks.verdict import Bounds
from platecli.core.fields import fields
from platecli.core.model import Limit
from platecli.core.names import CheckId, Code
from platecli.core.results import Analysis, Series, Term
from platecli.placement.patterns import alternate_patterns, versions
from platecli.placement.tracks import by_direction
from platecli.solvers.shell.gauge import Allowed
from platecli.solvers.shell.mesh import COARSE, FINE, FINEST, mesh_of
from platecli.solvers.shell.path import End
from platecli.solvers.shell.standing import LimitLoad, StandingAnalysis
from platecli.solvers.shell.tangent import check_size
from platecli.solvers.shell.window import window_round

NOMINAL_LIMIT = Limit(100, "b")  # ranks the positions of a case that has no limit of its own
_LONG_FIELD = 2.0  # a field that is this many times as long as it is wide does not feel the next span's load


class OnMesh(NamedTuple):
    """A standing wheel's limit load, with the size of the elements."""

    scale: float
    limit_load: LimitLoad


def utilisation_of(analysis: StandingAnalysis, allowed: Allowed, like: StandingAnalysis | None = None) -> float:
    """Beside a site whose limit load is known, the set under that one load tells the utilisation."""
    if like and (known := like.limit_load(allowed)).end is None:
        step = analysis.path.at_factor(known.factor)
        if dent := step and analysis.permanent_set(step, allowed):
            return math.pow(dent.ratio, known.sensitivity) / known.factor
    return 1 / max(analysis.limit_load(allowed).factor, 1e-12)


def worst_sites(job: Job, limit: Limit, analyses: Analyses) -> list[Site]:
    """The sites of wheels that stand, the worst first. gamma_m divides the strength, so it multiplies the stress."""
    deck = job.deck
    factored = job.scenario._replace(global_stress=job.stress.scaled(job.gamma))
    feels_pattern = any(field.a < _LONG_FIELD * field.b for field in fields(deck))
    searches = (
        FieldSites(deck, facing, limit, window_round, utilisation_of, analyses)
        for version in versions(deck, factored, alternate_patterns(deck) if feels_pattern else ())
        for facing in by_direction(version)
    )
    sites = [site for search in searches for site in search.worst()]
    if len(sites) > 1:
        sites.sort(key=lambda site: -utilisation_of(analyses(site.problem, COARSE), site.allowed))
    return sites


def permanent_set(job: Job) -> Outcome:
    """The evidence for each limit on set. Without a limit there is only the analysis of the load as given."""
    analyses = job.once("analyses", new_analyses)
    limits = job.case.criteria.set_limits(job.scenario)
    outcome = Outcome()
    for limit in limits or (NOMINAL_LIMIT,):
        sites = job.once(limit, partial(worst_sites, job, limit, analyses))
        if not sites:
            return job.nothing([CheckId.PERMANENT_SET], NOTHING_LOADED)
        found = (
            _under_limit(job, limit, sites, analyses) if limits else _as_given(job, sites[0], analyses, FINE, {}, {})
        )
        outcome = outcome.joined(found)
    return outcome


def _site_as_given(job: Job, site: Site) -> Site:
    """The site without gamma_m on the global stress, and with no pressure patterned."""
    site = site.with_loads(site.placements, job.scenario)
    return site._replace(problem=site.problem._replace(stress=job.stress))


def _as_given(
    job: Job, site: Site, analyses: Analyses, scale: float, values: Values, series: dict[str, Series]
) -> Outcome:
    site = _site_as_given(job, site)
    analysis = standing_analysis(job, site, analyses, scale, values, series)
    if analysis.values["permanent_set"] is not None:
        return Outcome(analyses=[analysis])
    path = analyses(site.problem, scale).path
    stop = f"{path.end} at {path.peak * site.force:.4g} kN" if path.end else "it cannot be unloaded"
    return Outcome((), [analysis], (job.warning(Code.OUTSIDE_RANGE, f"no set under the full load, as {stop}"),))


def _under_limit(job: Job, limit: Limit, sites: Sequence[Site], analyses: Analyses) -> Outcome:
    """The evidence of the site that is worst for loads that stand, and of each route on which a wheel rolls."""
    site = sites[0]
    accuracy = job.accuracy(CheckId.PERMANENT_SET)
    if accuracy is Accuracy.COARSE and may_buckle(site):
        return job.nothing([CheckId.PERMANENT_SET], "the coarse mesh cannot buckle as the plate may")
    rolled = _rolled(job, sites, analyses)
    worst_rolled = rolled[0] if rolled else None
    if accuracy is Accuracy.COARSE or (accuracy is Accuracy.FINE and _rolling_governs(job, site, analyses, rolled)):
        standing = _on_coarse_mesh(job, site, analyses)
    else:
        standing = _on_finer_meshes(job, site, analyses)
    scale = standing.solution.scale
    outcome = _as_given(job, site, analyses, scale, *_at_limit(site, standing, worst_rolled))
    (analysis,) = outcome.analyses
    evidence = [_of_rolling(job, limit, found, analysis, is_shown=found is worst_rolled) for found in rolled]
    evidence.append(_of_standing(job, limit, site, standing, analysis))
    given = _site_as_given(job, site)
    plan = set_plan(job, given, analyses(given.problem, scale))
    evidence = [replace(piece, analysis=analysis, plan=plan) for piece in evidence]
    if worst_rolled and worst_rolled.bounds.estimate >= standing.bounds.estimate:
        evidence.append(_if_standing(evidence[-1], analysis))
    return outcome._replace(evidence=evidence)


def _rolling_governs(job: Job, site: Site, analyses: Analyses, rolled: Sequence[Rolled]) -> bool:
    """Whether a finer mesh under the standing wheel could change neither the estimate nor the verdict."""
    if not rolled or may_buckle(site):
        return False
    standing, rolling = _on_coarse_mesh(job, site, analyses).bounds, rolled[0].bounds
    return standing.estimate < rolling.estimate and standing.upper <= max(rolling.upper, 1.0)


def _rolled(job: Job, sites: Sequence[Site], analyses: Analyses) -> list[Rolled]:
    def with_theory(route: Route, bounds: Bounds) -> Bounds:
        site, lines = route.site, route.allowance
        standing = OnMesh(COARSE, analyses(site.problem, COARSE).limit_load(site.allowed))
        bounds = bounds.widened(_theory(job, site, analyses, standing, math.inf, lines.times))
        bounds = bounds.widened(lines.rest).widened(allowances.TURNED_TRACK, route.is_turned)
        return site.with_search(bounds)

    return rolled_on(job, CheckId.PERMANENT_SET, list(routes(sites, analyses)), with_theory)


def _theory(job: Job, site: Site, analyses: Analyses, standing: OnMesh, enough: float, deeper: float) -> Allowance:
    """The allowance for thin-shell theory and for welding, on a set that is taken `deeper` by that factor."""
    factor, _, sensitivity, _ = standing.limit_load
    thin_shell = theory(site.problem, sensitivity, min(factor, job.gamma))
    return set_allowance(thin_shell, site.problem, site.allowed, analyses, standing.scale, enough, deeper)


def _bounds(job: Job, site: Site, analyses: Analyses, enough: float, solution: OnMesh, error: float) -> Bounds:
    """The bounds for loads that stand, and that were followed no further than the factor `enough`."""
    factor, _, _, end = solution.limit_load
    if factor == 0:
        return Bounds.none(0.0)
    bounds = Bounds.exact(job.gamma / factor).widened(allowances.mesh_error(error))
    if end not in (None, End.COLLAPSE):
        bounds = bounds.down_to(0.0, f"{end} at {factor * site.force:.4g} kN, before the set reaches its limit")
    bounds = bounds.widened(_theory(job, site, analyses, solution, enough, 1.0))
    return site.with_search(bounds)


def _on_coarse_mesh(job: Job, site: Site, analyses: Analyses) -> Refined[OnMesh]:
    enough = math.inf if any(load.rolls for load in job.scenario.vehicles) else FAR_ENOUGH * job.gamma
    coarse = OnMesh(COARSE, analyses(site.problem, COARSE).limit_load(site.allowed, enough))
    bounds = _bounds(job, site, analyses, enough, coarse, 0.0).widened(allowances.COARSE_SHELL)
    return Refined(coarse, bounds, allowances.COARSE_SHELL.above)


def _on_finer_meshes(job: Job, site: Site, analyses: Analyses) -> Refined[OnMesh]:
    check_size(mesh_of(site.problem._replace(any_shape=True), FINE))
    bounds = partial(_bounds, job, site, analyses, math.inf)
    return refine(_ever_finer(site, analyses), _mesh_error, bounds, allowances.SHELL_MESH)


def _ever_finer(site: Site, analyses: Analyses) -> Iterator[OnMesh]:
    expected = 0.0
    for scale in (COARSE, FINE, FINEST):
        limit_load = analyses(site.problem, scale).limit_load(site.allowed, expected=expected)
        expected = limit_load.factor
        yield OnMesh(scale, limit_load)


def _mesh_error(coarser: OnMesh | None, finer: OnMesh) -> float:
    """The change of the limit load. Two paths that end in different ways cannot be compared."""
    if coarser is None:
        return math.inf
    ends = {coarser.limit_load.end, finer.limit_load.end}
    if finer.limit_load.factor == 0 or not (len(ends) == 1 or ends <= {None, End.COLLAPSE}):
        return allowances.UNLIKE_ENDS
    return abs(coarser.limit_load.factor / finer.limit_load.factor - 1)


def _at_limit(site: Site, standing: Refined[OnMesh], rolled: Rolled | None) -> tuple[Values, dict[str, Series]]:
    """`load_at_limit` is that of the standing wheel, and the error is that of the bounds which govern."""
    factor, _, _, end = standing.solution.limit_load
    bounds = max(standing.bounds, rolled.bounds) if rolled else standing.bounds
    errors = (abs(bounds.estimate / bound - 1) for bound in bounds.reported if bound)
    values = {
        "load_at_limit": (None if end else factor * site.force, "kN"),
        "estimated_error": (max(errors, default=0.0), ""),
    }
    if rolled is None:
        return values, {}
    by_pass, final, no_final = rolled.analysis.permanent_set(1.0)
    values["rolling_set"] = None if no_final else final.depth, "mm"
    values["rolling_load_at_limit"] = (
        None if rolled.bracket.end else rolled.bracket.factor * rolled.route.site.force,
        "kN",
    )
    passes = tuple(map(float, range(1, len(by_pass) + 1)))
    return values, {"set_by_pass": Series("pass", "permanent set, mm", passes, by_pass)}


def _at_site(job: Job, limit: Limit, site: Site, bounds: Bounds, motion: str, depth: float | None) -> Evidence:
    """The evidence of a site, with the depth in mm that the design load leaves where that is known."""
    terms = [Term("design load on the field", "F", site.force, "kN")]
    if depth is not None:
        terms.append(Term(f"set that it leaves, {motion}", f"w_{motion}", depth, "mm"))
    terms.append(Term(f"limit on set, {limit}", "w_limit", site.allowed(site.field.short_side), "mm"))
    return job.evidence(
        CheckId.PERMANENT_SET,
        bounds,
        site.force,
        "kN",
        source=f"plastic shell model, {motion}",
        equation=SET_EQUATION,
        place=job.place_of(site.field),
        location=site.field.name,
        topic=limit,
        terms=terms,
        placements=site.placements,
    )


def _of_standing(job: Job, limit: Limit, site: Site, standing: Refined[OnMesh], analysis: Analysis) -> Evidence:
    factor, dent, _, end = standing.solution.limit_load
    if factor == 0:
        return job.unknown_in(site.field, CheckId.PERMANENT_SET, f"{end} before any load can be followed")
    load = Term("load at the limit, standing", "P_standing", factor * site.force, "kN")
    evidence = _at_site(job, limit, site, standing.bounds, "standing", analysis.values["largest_set"])
    remark = f"standing, the set is only {dent.depth:.3g} mm when {end}" if end else None
    return evidence.with_working(load, job.gamma_term, remark=remark)


def _of_rolling(job: Job, limit: Limit, rolled: Rolled, analysis: Analysis, *, is_shown: bool) -> Evidence:
    """Only on the worst route is the design load itself rolled. There a set that keeps growing rules out a pass."""
    site = rolled.route.site
    bounds = rolled.bounds
    events = events_of(rolled.bracket)
    if is_shown and (end := rolled.analysis.permanent_set(1.0).end):
        bounds = bounds.up_to(math.inf, f"{end} at the design load")
        events.append(f"at the design load {end}")
    way = "along" if rolled.route.along != rolled.route.is_turned else "across"
    load = Term(f"load at the limit, rolling {way}", "P_rolling", rolled.bracket.factor * site.force, "kN")
    evidence = _at_site(job, limit, site, bounds, "rolling", analysis.values["rolling_set"] if is_shown else None)
    return evidence.with_working(load, job.gamma_term, remark="; ".join(events))


def _if_standing(standing: Evidence, analysis: Analysis) -> Evidence:
    """Information beside the check of wheels that roll."""
    sets = {"standing": analysis.values["largest_set"], "rolling": analysis.values["rolling_set"]}
    depths = " and ".join(f"{depth:.3g} mm {motion}" for motion, depth in sets.items() if depth is not None)
    beside = replace(standing, source="plastic shell model, if standing", terms=(), remark=None, plan=None)
    return beside.informing(f"the design load leaves {depths}" if depths else None)
