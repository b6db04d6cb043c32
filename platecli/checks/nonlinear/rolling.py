"""The load at which rolling wheels leave the allowed set, in a plate or in a stiffener.

The wheels roll on the window that decides, until it shakes down. A standing analysis only suggests the first load.

A wheel that wanders yields fresh steel on each line, and so leaves more set than one that keeps to the worst line.
A quick route with few lines comes first. A thorough one is only rolled where it may settle the verdict.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from platecli.checks import allowances
from platecli.checks.allowances import Deeper, MeshAim
from platecli.checks.job import Accuracy, Job
from platecli.checks.nonlinear.sites import Site
from platecli.checks.refinement import refine
from platecli.checks.verdict import Bounds, is_clear
from platecli.core.loads import Patch, Scenario
from platecli.core.names import CheckId, Direction
from platecli.placement.arrangement import patches_of
from platecli.placement.tracks import Track
from platecli.solvers.plate.buckling import face_instability
from platecli.solvers.shell.mesh import mesh_of
from platecli.solvers.shell.path import End
from platecli.solvers.shell.problem import Problem
from platecli.solvers.shell.rolling import Bracket, RollingAnalysis
from platecli.solvers.shell.window import Window

_MOST_WORK = 2.5e6  # stations times unknowns of a thorough route: each load then takes about ten seconds


class Route(NamedTuple):
    """The tracks that are driven through a site in turn, each with its pattern of the pressures."""

    site: Site
    window: Window  # the site's own, or a wider one
    tracks: tuple[tuple[Scenario, Track], ...]
    scale: float  # of the elements
    allowance: Deeper  # for that mesh, and for the lines and steps that are left out

    @property
    def along(self) -> bool:
        return self.tracks[0][1].along

    @property
    def wanders(self) -> bool:
        """Whether the wheels roll on several lines side by side."""
        return self.tracks[0][1].wanders

    @property
    def is_turned(self) -> bool:
        """Whether a vehicle faces one way and is moved the other."""
        rolling = (at for at in self.site.placements if at.load.rolls)
        return any((at.layout.direction is Direction.ALONG) != self.along for at in rolling)

    @property
    def stations(self) -> list[tuple[Patch, ...]]:
        """The loads on the window at each station in turn."""
        every = ((pattern, placements) for pattern, track in self.tracks for placements in track.stations)
        return list(dict.fromkeys(self.window.loads(patches_of(self.site.deck, *station)) for station in every))

    @property
    def problem(self) -> Problem:
        """Near buckling, the model gives up its symmetry."""
        site, window = self.site, self.window
        scenario, track = self.tracks[0]
        return window.problem(patches_of(site.deck, scenario, track.parked), site.problem.stress)._replace(
            swept=window.loads(track.swept) or self.stations[-1],
            rolls_along=track.along,
            wanders=track.wanders,
            any_shape=may_buckle(site),
            stiffener=site.problem.stiffener,
            signs=site.problem.signs,
        )

    @property
    def is_too_costly(self) -> bool:
        return len(self.stations) * mesh_of(self.problem, self.scale).free.size > _MOST_WORK

    def analysis(self) -> RollingAnalysis:
        return RollingAnalysis(self.problem, self.stations, self.scale, self.site.allowed)


WithTheory = Callable[[Route, Bounds], Bounds]  # widens bounds by the allowances for the theory and for the route


class Rolled(NamedTuple):
    """What rolling on a route has shown."""

    route: Route
    analysis: RollingAnalysis  # of the first route that was rolled through its site
    bracket: Bracket
    bounds: Bounds


class Start(NamedTuple):
    """A route, with a guess at its load factor at the limit, and at the relative change of load for one of set."""

    route: Route
    factor: float
    sensitivity: float
    thorough: tuple[Route, ...] = ()  # the same with more lines or a finer mesh, in their order of cost


def may_buckle(site: Site) -> bool:
    """Whether the global stress is so high that a symmetric shape need not stay symmetric."""
    return face_instability(site.deck, site.problem.stress) >= allowances.FAR_FROM_BUCKLING


def rolled_on(job: Job, check: CheckId, starts: Sequence[Start], with_theory: WithTheory) -> list[Rolled]:
    """What each route has shown, the worst first.

    A later route is first rolled with the worst one's limit load, or with the load that passes if that is near. Once
    one route does not pass, those that are stronger under a standing load are left out.
    """
    found: list[Rolled] = []
    for start in sorted(starts, key=lambda start: start.factor):
        governing = found[0].bracket.factor if found else math.inf
        others_pass = all(earlier.bounds.upper <= 1 for earlier in found)
        if start.factor > governing and not others_pass:
            break
        rolled = _rolled(job, start, with_theory, governing, _aim(start.route))
        has_failed = any(earlier.bounds.lower > 1 for earlier in found)
        for route in () if has_failed or job.accuracy(check) is Accuracy.COARSE else start.thorough:
            rolled = _settled(job, rolled, start._replace(route=route), with_theory, others_pass)
        found = sorted([*found, rolled], key=lambda rolled: rolled.bracket.factor)
    return found


def _aim(route: Route) -> MeshAim:
    """With a clear verdict, a rolled load's set need come no nearer to the limit than the route's own allowance."""
    aim = allowances.ROLLED_LOADS
    return aim._replace(clear=max(aim.clear, 1 - 1 / route.allowance.times))


def _settled(job: Job, quick: Rolled, thorough: Start, with_theory: WithTheory, others_pass: bool) -> Rolled:
    """A thorough route's result, if the least or the most that it can find would close an open verdict."""
    if is_clear(quick.bounds) or quick.bracket.end not in (None, End.GROWING):
        return quick
    route = thorough.route
    fails_below, passes_from = _deciding_loads(job, route, with_theory)
    most_lost = _deciding_loads(job, quick.route, with_theory)[1] / passes_from
    may_pass = others_pass and quick.bracket.factor >= passes_from
    if not (may_pass or quick.bracket.factor / most_lost < fails_below) or route.is_too_costly:
        return quick
    start = thorough._replace(factor=passes_from if may_pass else fails_below)
    rolled = _rolled(job, start, with_theory, math.inf, allowances.ROLLED_LOADS, quick.bracket)
    return rolled._replace(analysis=quick.analysis)


def _deciding_loads(job: Job, route: Route, with_theory: WithTheory) -> tuple[float, float]:
    """A limit load below the first of these factors fails, and one above the second passes."""
    bounds = with_theory(route, Bounds.exact(job.gamma))
    return 0.999 * bounds.lower, 1.001 * bounds.upper


def _rolled(
    job: Job, start: Start, with_theory: WithTheory, governing: float, aim: MeshAim, quick: Bracket | None = None
) -> Rolled:
    """More loads are rolled for as long as that can settle the verdict, or the estimate that governs.

    A thorough route carries no more than its `quick` one, and has served once the verdict is clear.
    """
    route, guess, sensitivity, _ = start
    analysis = job.once((route.site.problem, route.tracks, route.scale, route.site.allowed(1.0)), route.analysis)

    def bounds(bracket: Bracket, error: float) -> Bounds:
        result = Bounds.exact(job.gamma / bracket.factor)
        if error:
            cause = f"{bracket.end} under a rolling wheel" if bracket.end else "only a few loads were rolled"
            result = result.down_to(job.gamma / bracket.most, cause)
            result = result.up_to(job.gamma / bracket.least if bracket.least else math.inf, cause)
        return with_theory(route, result)

    def error(_: Bracket | None, bracket: Bracket) -> float:
        width = 1 - bracket.least / bracket.most
        has_served = bracket.least >= governing or (quick is not None and is_clear(bounds(bracket, width)))
        return min(width, aim.clear) if has_served else width

    deciding = _deciding_loads(job, route, with_theory)
    if governing < math.inf:
        guess = deciding[1] if 0.9 * governing < deciding[1] < 1.3 * governing else governing
    elif quick is None and abs(guess - 1) < 0.1:  # the design load is rolled in any case
        guess = 1.0
    brackets = analysis.brackets(guess, sensitivity, deciding)
    bracket, result, _ = refine((found.below(quick) for found in brackets), error, bounds, aim)
    return Rolled(route, analysis, bracket, result)


def events_of(bracket: Bracket) -> list[str]:
    """What bounded the load, if the set did not."""
    if not bracket.least:
        return ["rolling, no load was found whose set stays within the limit"]
    return ["under a higher rolling load the set keeps growing"] if bracket.end is End.GROWING else []
