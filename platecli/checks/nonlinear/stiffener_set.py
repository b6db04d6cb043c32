"""`stiffener.permanent_set` by the imperfect shell model, where the beam cannot decide."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from platecli.checks import allowances
from platecli.checks.allowances import Allowance, Deeper
from platecli.checks.beam.permanent_set import (
    SET_EQUATION,
    BeamSet,
    allowed_set,
    beam_set,
    beam_set_bounds,
    lines_driven,
    on_girders,
    set_terms,
    varies,
    yielding_bays,
)
from platecli.checks.evidence import Evidence, explained_by
from platecli.checks.job import NOTHING_LOADED, Job, Outcome
from platecli.checks.nonlinear.rolling import Rolled, Route, Start, events_of, rolled_on
from platecli.checks.nonlinear.sites import FAR_ENOUGH, Analyses, Site, new_analyses
from platecli.checks.nonlinear.stiffener_sites import (
    NO_LOAD,
    REACHED,
    Rival,
    Solve,
    cached,
    on_coarse_mesh,
    refined,
    rival_of,
    standing_bounds,
    with_worst_signs,
    worst_rivals,
)
from platecli.checks.verdict import Bounds
from platecli.core.names import CheckId
from platecli.core.results import Term
from platecli.placement.tracks import by_direction, on_both_sides, track_along
from platecli.solvers.beam.span import Effect
from platecli.solvers.shell.mesh import COARSE, FINE
from platecli.solvers.shell.stiffener import Bending, Capacity


class Driving(NamedTuple):
    """How closely the wheels' paths over a stiffener are followed."""

    steps_in_span: int
    lines_beside: tuple[float, ...]  # in spacings
    scale: float  # of the elements
    allowance: Allowance


QUICK = Driving(16, (0.3, 1.0), COARSE, allowances.FEW_LINES)
THOROUGH = Driving(32, (0.1, 0.2, 0.3, 0.4, 0.55, 1.0), COARSE, allowances.MANY_LINES)
FINER = THOROUGH._replace(scale=FINE, allowance=allowances.MANY_LINES_FINELY)


class Screened(NamedTuple):
    """The bays that may keep the deepest set, the worst first, and what the beam finds for each."""

    rivals: list[Rival]
    by_beam: dict[int, BeamSet | None]  # by the identity of the bay
    others: float  # the beam's upper bound on the bays that are left out


def permanent_set(job: Job) -> Outcome:
    """The set under loads that stand, or under loads that move about until the stiffener shakes down."""
    analyses = job.once("stiffener analyses", new_analyses)
    solve = job.once("sets", lambda: _standing(job, analyses))
    screened = job.once(CheckId.STIFFENER_SET, lambda: _screened(job, solve))
    if not screened.rivals:
        return job.nothing([CheckId.STIFFENER_SET], NOTHING_LOADED)
    worst = screened.rivals[0]
    if solve(worst.site, COARSE).factor == 0:
        return job.nothing([CheckId.STIFFENER_SET], NO_LOAD)
    if screened.others or _moves_about(screened.rivals):
        return _rolling(job, screened, solve, analyses)

    def with_theory(_: Site, __: float, bounds: Bounds) -> Bounds:
        return bounds.widened(allowances.IMPERFECT_SHELL_SET)

    site, ((_, reached), bounds, error) = refined(job, CheckId.STIFFENER_SET, worst, solve, with_theory)
    if reached.factor == 0:
        return job.nothing([CheckId.STIFFENER_SET], NO_LOAD)
    bounds = _on_girders(job, screened.by_beam[id(worst.bay)], bounds)
    evidence = _of_standing(job, worst._replace(site=site), reached, bounds)
    values = {"stiffener_load_at_limit": _load_at_limit(worst, reached), "estimated_error": (error, "")}
    return Outcome(explained_by(job.analysis(values, site.placements), [evidence]))


def _standing(job: Job, analyses: Analyses) -> Solve:
    def limit_load(site: Site, scale: float) -> Capacity:
        analysis = analyses(site.problem, scale)
        factor, _, _, end = analysis.limit_load(site.allowed, FAR_ENOUGH * job.gamma)
        return Capacity(factor, end, Bending(analysis).stable_to(factor))

    return cached(limit_load)


def _screened(job: Job, solve: Solve) -> Screened:
    """Rolling is costly, so a bay that the beam passes is then left to the beam."""
    rivals = []
    by_beam: dict[int, BeamSet | None] = {}
    for facing in by_direction(job.scenario.in_service, standing_too=True):
        for bay in yielding_bays(job, facing):
            factors = by_beam[id(bay)] = beam_set(job, bay) if bay.span.elastic_reserve else None
            upper = beam_set_bounds(job, bay, factors).upper if factors else math.inf
            rivals.append(rival_of(job, bay, Effect.SAGGING, upper, allowed_set(job, bay.span)))
    utilisation = on_coarse_mesh(job, solve)

    def with_signs(rival: Rival) -> Rival:
        span = rival.bay.span
        is_sensitive = (span.stress.can_buckle and span.section.slender) or not span.section.has_hinges
        return rival._replace(site=with_worst_signs(rival.site, utilisation)) if is_sensitive else rival

    still_open = [rival for rival in rivals if rival.upper > 1]
    others = 0.0
    if still_open and _moves_about(rivals):
        others = max((rival.upper for rival in rivals if rival.upper <= 1), default=0.0)
        rivals = still_open
    rivals = worst_rivals(rivals, utilisation)
    return Screened([*map(with_signs, rivals[:1]), *rivals[1:]], by_beam, others)


def _moves_about(rivals: Sequence[Rival]) -> bool:
    return any(varies(rival.bay.worst[Effect.SAGGING]) for rival in rivals)


def route_over(rival: Rival, driving: Driving) -> Route:
    """The vehicles roll along the stiffener, and along lines beside it.

    Just beside it they twist it. Over its neighbours they make those yield, which then help it less.
    """
    bay, site = rival.bay, rival.site
    asides = on_both_sides(driving.lines_beside, site.deck.ribs.spacing)
    sagging, *others = lines_driven(bay)
    tracks = [(sagging.scenario, track_along(bay.span.extent, sagging.placements, driving.steps_in_span, asides))]
    for _, placements, _, scenario in others:
        if scenario != sagging.scenario or [at.y for at in placements] != [at.y for at in sagging.placements]:
            tracks.append((scenario, track_along(bay.span.extent, placements, QUICK.steps_in_span)))
    return Route(site, site.window, tuple(tracks), driving.scale, Deeper(1.0, driving.allowance))


def starts_of(screened: Screened, analyses: Analyses, enough: float) -> Iterator[Start]:
    """The beam's loss by rolling gives the first load that is tried."""
    for rival in screened.rivals:
        by_beam = screened.by_beam[id(rival.bay)]
        factor, _, sensitivity, _ = analyses(rival.site.problem, COARSE).limit_load(rival.site.allowed, enough)
        share = by_beam.rolling / by_beam.standing if by_beam else 1.0
        thorough = route_over(rival, THOROUGH)
        finer = thorough._replace(scale=FINER.scale, allowance=Deeper(1.0, FINER.allowance))
        yield Start(route_over(rival, QUICK), 0.95 * share * factor, sensitivity, (thorough, finer))


def _rolling(job: Job, screened: Screened, solve: Solve, analyses: Analyses) -> Outcome:
    """A load that fails where it stands has failed, even if it cannot be rolled."""
    worst = screened.rivals[0]
    by_site = {rival.site: rival for rival in screened.rivals}

    def with_theory(route: Route, bounds: Bounds) -> Bounds:
        """Other loads on a route may undo a set, but the deck has had that of the standing load all the same."""
        factor, end, _ = solve(route.site, COARSE)
        if factor and end in REACHED:
            bounds = bounds.scaled(max(job.gamma / factor / bounds.estimate, 1.0))
        bounds = bounds.widened(allowances.IMPERFECT_SHELL_SET).widened(route.allowance.rest)
        return _on_girders(job, screened.by_beam[id(by_site[route.site].bay)], bounds)

    starts = list(starts_of(screened, analyses, FAR_ENOUGH * job.gamma))
    rolled = rolled_on(job, CheckId.STIFFENER_SET, starts, with_theory)
    rolled[0] = rolled[0]._replace(bounds=rolled[0].bounds.up_to(screened.others, "the beam bounds the other bays"))
    evidence = [_of_rolling(job, by_site[found.route.site], found, solve) for found in rolled]
    reached = solve(worst.site, COARSE)
    standing = standing_bounds(job, worst, reached).widened(allowances.IMPERFECT_SHELL_SET)
    standing = standing.widened(allowances.COARSE_STIFFENER)
    if rolled[0].bounds.lower <= 1 < standing.lower:
        evidence.append(_of_standing(job, worst, reached, standing))
    least, most = rolled[0].bracket[1:3]
    values = {"stiffener_load_at_limit": _load_at_limit(worst, reached), "estimated_error": (1 - least / most, "")}
    return Outcome(explained_by(job.analysis(values, worst.site.placements), evidence))


def _on_girders(job: Job, by_beam: BeamSet | None, bounds: Bounds) -> Bounds:
    """The shell model has rigid supports, so the beam tells what the girders' movement can add."""
    if by_beam:
        return on_girders(bounds, by_beam)
    return bounds.up_to(math.inf, "the beam cannot tell what the girders add") if job.girders else bounds


def _load_at_limit(rival: Rival, reached: Capacity) -> tuple[float | None, str]:
    return None if reached.end else reached.factor * rival.force, "kN"


def _evidence(job: Job, rival: Rival, bounds: Bounds, motion: str, loads: Sequence[Term], remark: str) -> Evidence:
    return job.evidence(
        CheckId.STIFFENER_SET,
        bounds,
        rival.force,
        "kN",
        source=f"imperfect shell model, {motion}",
        equation=SET_EQUATION,
        place=rival.bay.place(rival.x),
        location=rival.bay.where(rival.x),
        terms=[*set_terms(job, rival.bay.span, rival.force), *loads],
        remark=remark or None,
        placements=rival.site.placements,
    )


def _standing_load(rival: Rival, reached: Capacity) -> Term:
    return Term("load at the limit, standing", "P_standing", reached.factor * rival.force, "kN")


def _of_standing(job: Job, rival: Rival, reached: Capacity, bounds: Bounds) -> Evidence:
    remark = f"the set is still within its limit when {reached.end}" if reached.end else ""
    return _evidence(job, rival, bounds, "standing", [_standing_load(rival, reached)], remark)


def _of_rolling(job: Job, rival: Rival, rolled: Rolled, solve: Solve) -> Evidence:
    loads = [
        _standing_load(rival, solve(rival.site, COARSE)),
        Term("and rolling", "P_rolling", rolled.bracket.factor * rival.force, "kN"),
    ]
    remarks = ["P is the lower of these loads", *events_of(rolled.bracket)]
    return _evidence(job, rival, rolled.bounds, "rolling", loads, "; ".join(remarks))
