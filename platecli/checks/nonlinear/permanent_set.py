"""`plate.permanent_set` by loading and unloading a shell model, with the wheels standing and then rolling."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from platecli.checks import allowances
from platecli.checks.job import NOTHING_LOADED, Job, Outcome, Values
from platecli.checks.membrane import SET_EQUATION
from platecli.checks.nonlinear.rolling import Rolled, RollingCheck
from platecli.checks.nonlinear.search import COARSE, FINE, FINEST, Analyses, ShellSearch, Site, new_analyses
from platecli.checks.nonlinear.values import force_of, set_plan, standing_analysis, theory
from platecli.checks.refinement import Refined, refine
from platecli.checks.verdict import Bounds
from platecli.core.errors import Message
from platecli.core.model import Limit
from platecli.core.names import CheckId, Code, Verdict
from platecli.core.results import Analysis, Check, Series, Term
from platecli.placement.tracks import by_direction
from platecli.solvers.buckling import face_instability
from platecli.solvers.shell.gauge import Allowed
from platecli.solvers.shell.path import End
from platecli.solvers.shell.standing import LimitLoad, StandingAnalysis
from platecli.solvers.shell.tangent import check_size
from platecli.solvers.shell.window import window_round

NOMINAL_LIMIT = Limit(100, "b")  # ranks the positions of a case that has no limit of its own
_FAR_ENOUGH = 2.5  # a standing load is followed to so many times the load at which another check governs


class OnMesh(NamedTuple):
    scale: float
    limit_load: LimitLoad


class SetResult(NamedTuple):
    standing: Refined[OnMesh]
    rolled: Rolled | None
    bounds: Bounds


def _utilisation(analysis: StandingAnalysis, allowed: Allowed) -> float:
    return 1 / max(analysis.limit_load(allowed).factor, 1e-12)


def worst_sites(job: Job, limit: Limit, analyses: Analyses) -> list[Site]:
    """For wheels that stand, the worst first. gamma_m divides the strength, so it multiplies the global stress too."""
    factored = job.scenario._replace(global_stress=job.stress.scaled(job.gamma))
    searches = (
        ShellSearch(job.deck, one, limit, window_round, _utilisation, analyses) for one in by_direction(factored)
    )
    sites = [site for search in searches for site in search.worst()]
    if len(sites) > 1:
        sites.sort(key=lambda site: -_utilisation(analyses(site.problem, COARSE), site.allowed))
    return sites


def permanent_set(job: Job) -> Outcome:
    limits = job.case.criteria.set_limits(job.scenario)
    analyses = new_analyses()
    outcome = Outcome([], [])
    warnings: list[Message] = []
    for limit in limits or (NOMINAL_LIMIT,):
        sites = worst_sites(job, limit, analyses)
        if not sites:
            return job.nothing([CheckId.PERMANENT_SET], NOTHING_LOADED)
        site = sites[0]
        result = _result(job, sites, analyses) if limits else None
        values: Values = {}
        series: dict[str, Series] = {}
        if result:
            values, series = _at_limit(site, result)
        scale = result.standing.solution.scale if result else FINE
        as_given = site._replace(problem=site.problem._replace(stress=job.stress))
        analysis = standing_analysis(job, as_given, analyses, scale, values, series)
        if result:
            check = _check(job, site, limit, result, len(outcome.analyses), analysis)
            outcome.checks.append(replace(check, plan=set_plan(job, as_given, analyses(as_given.problem, scale))))
        if result and result.rolled:
            outcome.checks.append(_if_standing(job, site, result, analysis, len(outcome.analyses)))
        outcome.analyses.append(analysis)
        if analysis.values["permanent_set"] is None:
            path = analyses(as_given.problem, scale).path
            stop = f"{path.end} at {path.peak * force_of(site):.4g} kN" if path.end else "it cannot be unloaded"
            warnings.append(job.warning(Code.OUTSIDE_RANGE, f"no set under the full load, as {stop}"))
    return outcome._replace(warnings=tuple(warnings))


def _result(job: Job, sites: Sequence[Site], analyses: Analyses) -> SetResult:
    """The coarse mesh settles a check that does not govern, unless the plate is near to buckling."""
    site = sites[0]
    allowed = site.allowed
    rolls = any(load.rolls for load in job.scenario.vehicles)

    def bounds(solution: OnMesh, error: float) -> Bounds:
        factor, _, sensitivity, end = solution.limit_load
        if factor == 0:
            return Bounds.none(0.0)
        result = Bounds.exact(job.gamma / factor).widened(allowances.mesh_error(error))
        result = result.widened(theory(site.problem, sensitivity, min(factor, job.gamma)))
        if end not in (None, End.COLLAPSE):
            result = result.down_to(0.0, f"{end} at {factor * force_of(site):.4g} kN, before the set reaches its limit")
        return result.widened(allowances.SEARCH, job.scenario.moves)

    def with_rolling(standing: Refined[OnMesh]) -> SetResult:
        check = RollingCheck(job, analyses, sites, standing.solution.limit_load, standing.bounds)
        rolled = check.worst() if rolls and standing.solution.limit_load.factor else None
        return SetResult(standing, *(rolled or (None, standing.bounds)))

    if (
        job.governing
        and not job.named
        and face_instability(job.deck, site.problem.stress) < allowances.FAR_FROM_BUCKLING
    ):
        enough = math.inf if rolls else _FAR_ENOUGH * job.gamma / min(job.governing, 1.0)
        coarse = OnMesh(COARSE, analyses(site.problem, COARSE).limit_load(allowed, enough))
        cheap = Refined(coarse, bounds(coarse, 0.0).widened(allowances.COARSE_SHELL), allowances.COARSE_SHELL.above)
        if job.is_settled_by(cheap.bounds) and (result := with_rolling(cheap)).bounds.upper <= 1:
            return result
    check_size(site.problem._replace(any_shape=True), FINE)
    return with_rolling(refine(_ever_finer(site, analyses), _mesh_error, bounds, allowances.SHELL_MESH))


def _ever_finer(site: Site, analyses: Analyses) -> Iterator[OnMesh]:
    expected = 0.0
    for scale in (COARSE, FINE, FINEST):
        limit_load = analyses(site.problem, scale).limit_load(site.allowed, expected=expected)
        expected = limit_load.factor
        yield OnMesh(scale, limit_load)


def _mesh_error(coarser: OnMesh | None, finer: OnMesh) -> float:
    """Two paths that end in different ways cannot be compared."""
    if coarser is None:
        return math.inf
    ends = {coarser.limit_load.end, finer.limit_load.end}
    if finer.limit_load.factor == 0 or not (len(ends) == 1 or ends <= {None, End.COLLAPSE}):
        return allowances.UNLIKE_ENDS
    return abs(coarser.limit_load.factor / finer.limit_load.factor - 1)


def _at_limit(site: Site, result: SetResult) -> tuple[Values, dict[str, Series]]:
    """`load_at_limit` is that of the standing wheel, and the error is the larger of the check's two."""
    factor, _, _, end = result.standing.solution.limit_load
    errors = (abs(result.bounds.estimate / bound - 1) for bound in result.bounds.reported if bound)
    values = {
        "load_at_limit": (None if end else factor * force_of(site), "kN"),
        "estimated_error": (max(errors, default=0.0), ""),
    }
    if result.rolled is None:
        return values, {}
    factor, _, _, end = result.rolled.limit_load
    by_pass, final, no_final = result.rolled.at_design_load()
    values["rolling_set"] = None if no_final else final.depth, "mm"
    values["rolling_load_at_limit"] = None if end else factor * force_of(result.rolled.site), "kN"
    passes = tuple(map(float, range(1, len(by_pass) + 1)))
    return values, {"set_by_pass": Series("pass", "permanent set, mm", passes, by_pass)}


def _event(limit_load: LimitLoad, wheel: str) -> Iterator[str]:
    """What ended the path, if the set did not."""
    factor, dent, _, end = limit_load
    if factor == 0:
        yield f"{wheel}, no load was found whose set stays within the limit"
    elif end:
        yield f"{wheel}, the set is only {dent.depth:.3g} mm when {end}"


def _check(job: Job, site: Site, limit: Limit, result: SetResult, index: int, analysis: Analysis) -> Check:
    standing = result.standing.solution.limit_load
    if standing.factor == 0:
        return job.unchecked(CheckId.PERMANENT_SET, f"{standing.end} before any load can be followed", site.field.name)
    events = list(_event(standing, "standing"))
    loads = [Term("load at the limit, standing", "P_standing", standing.factor * force_of(site), "kN")]
    if result.rolled:
        site = result.rolled.site
        way = "along" if result.rolled.analysis.problem.rolls_along else "across"
        loads.append(Term(f"and rolling {way}", "P_rolling", result.rolled.limit_load.factor * force_of(site), "kN"))
        events += _event(result.rolled.limit_load, "rolling")
        events += ["the wheel rolls on the field alone"] * (not result.rolled.in_deck)
        events += [f"at the design load {End.GROWING}"] * (result.rolled.at_design_load().end is End.GROWING)
    sets = {"standing": analysis.values["largest_set"], "rolling": analysis.values.get("rolling_set")}
    return job.check(
        CheckId.PERMANENT_SET,
        result.bounds,
        force_of(site),
        "kN",
        source="plastic shell model, " + ("rolling" if result.rolled else "standing"),
        equation=SET_EQUATION,
        location=site.field.name,
        terms=[
            Term("design load on the field", "F", force_of(site), "kN"),
            *(Term(f"set that it leaves, {how}", f"w_{how}", w, "mm") for how, w in sets.items() if w is not None),
            Term(f"limit on set, {limit}", "w_limit", site.allowed(site.field.short_side), "mm"),
            *loads,
            job.gamma_term,
        ],
        remark="; ".join(events) or None,
        placements=site.placements,
        analysis=index,
    )


def _if_standing(job: Job, site: Site, result: SetResult, analysis: Analysis, index: int) -> Check:
    """Information beside the check of wheels that roll."""
    check = job.check(
        CheckId.PERMANENT_SET,
        result.standing.bounds,
        force_of(site),
        "kN",
        source="plastic shell model, if standing",
        equation=SET_EQUATION,
        location=site.field.name,
        placements=site.placements,
        analysis=index,
    )
    sets = {"standing": analysis.values["largest_set"], "rolling": analysis.values["rolling_set"]}
    depths = " and ".join(f"{depth:.3g} mm {motion}" for motion, depth in sets.items() if depth is not None)
    return replace(check, verdict=Verdict.INFO, reason=f"the design load leaves {depths}" if depths else None)
