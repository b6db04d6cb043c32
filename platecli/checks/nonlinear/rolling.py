"""The load at which rolling wheels leave the allowed set, in a plate or in a stiffener.

The wheels roll on the window that decides, until it shakes down. A standing analysis only suggests the first load.

A wheel that wanders yields fresh steel on each line, and so leaves more set than one that keeps to the worst line.
A quick route with few lines comes first. The thorough one is only rolled where it may settle the verdict.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from platecli.checks import allowances
from platecli.checks.allowances import Allowance
from platecli.checks.job import Accuracy, Job
from platecli.checks.nonlinear.sites import Site
from platecli.checks.refinement import refine
from platecli.checks.verdict import Bounds, is_clear
from platecli.core.loads import Scenario
from platecli.core.names import CheckId, Direction
from platecli.placement.arrangement import patches_of
from platecli.placement.tracks import Track
from platecli.solvers.plate.buckling import face_instability
from platecli.solvers.shell.path import End
from platecli.solvers.shell.rolling import Bracket, RollingAnalysis
from platecli.solvers.shell.window import Window


class Route(NamedTuple):
    """The tracks that are driven through a site in turn, each with its pattern of the pressures."""

    site: Site
    window: Window  # the site's own, or a wider one
    tracks: tuple[tuple[Scenario, Track], ...]
    scale: float  # of the elements
    allowance: Allowance  # for that mesh, and for the lines and steps that are left out

    @property
    def along(self) -> bool:
        return self.tracks[0][1].along

    @property
    def is_turned(self) -> bool:
        """Whether a vehicle faces one way and is moved the other."""
        rolling = (at for at in self.site.placements if at.load.rolls)
        return any((at.layout.direction is Direction.ALONG) != self.along for at in rolling)

    def analysis(self) -> RollingAnalysis:
        """Near buckling, the model gives up its symmetry."""
        site, window = self.site, self.window
        deck = site.deck
        scenario, track = self.tracks[0]
        stations = [
            window.loads(patches_of(deck, pattern, placements))
            for pattern, driven in self.tracks
            for placements in driven.stations
        ]
        problem = window.problem(patches_of(deck, scenario, track.parked), site.problem.stress)._replace(
            swept=window.loads(track.swept) or stations[-1],
            rolls_along=track.along,
            wanders=track.wanders,
            any_shape=may_buckle(site),
            stiffener=site.problem.stiffener,
            signs=site.problem.signs,
        )
        return RollingAnalysis(problem, list(dict.fromkeys(stations)), self.scale, site.allowed)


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
    thorough: Route | None = None  # the same with more lines, if the first one is quick


def may_buckle(site: Site) -> bool:
    """Whether the global stress is so high that a symmetric shape need not stay symmetric."""
    return face_instability(site.deck, site.problem.stress) >= allowances.FAR_FROM_BUCKLING


def rolled_on(job: Job, check: CheckId, starts: Sequence[Start], with_theory: WithTheory) -> list[Rolled]:
    """What each route has shown, the worst first.

    A later route is first rolled with the worst one's limit load. If it keeps within its limit, it does not govern.
    """
    found: dict[Start, Rolled] = {}
    for start in sorted(starts, key=lambda start: start.factor):
        governing = min((rolled.bracket.factor for rolled in found.values()), default=math.inf)
        if start.factor <= governing or not _fails(found.values()):
            found[start] = _rolled(job, start, with_theory, governing)
    for start, quick in sorted(found.items(), key=lambda pair: pair[1].bracket.factor):
        if job.accuracy(check) is Accuracy.COARSE or _fails(found.values()):
            break
        found[start] = _settled(job, start, quick, with_theory)
        if found[start].bounds.upper > 1:
            break
    return sorted(found.values(), key=lambda rolled: rolled.bracket.factor)


def _fails(routes: Iterable[Rolled]) -> bool:
    return any(rolled.bounds.lower > 1 for rolled in routes)


def _settled(job: Job, start: Start, quick: Rolled, with_theory: WithTheory) -> Rolled:
    """The thorough route's result, if the least or the most that it can find would close an open verdict."""
    if start.thorough is None or is_clear(quick.bounds) or quick.bracket.end not in (None, End.GROWING):
        return quick
    estimate = Bounds.exact(job.gamma / quick.bracket.factor)
    least = with_theory(start.thorough, estimate)
    most_added = with_theory(start.route, estimate).upper / least.upper
    if math.isinf(least.upper) or (least.upper > 1 and least.lower * most_added <= 1):
        return quick
    thorough = Start(start.thorough, quick.bracket.factor / most_added**0.8, start.sensitivity)
    return _rolled(job, thorough, with_theory, math.inf)._replace(analysis=quick.analysis)


def _rolled(job: Job, start: Start, with_theory: WithTheory, governing: float) -> Rolled:
    """More loads are rolled for as long as that can settle the verdict, or the estimate that governs."""
    route, guess, sensitivity, _ = start
    analysis = job.once((route.site.problem, route.tracks, route.scale, route.site.allowed(1.0)), route.analysis)

    def bounds(bracket: Bracket, error: float) -> Bounds:
        result = Bounds.exact(job.gamma / bracket.factor)
        if error:
            cause = (
                f"{bracket.end} under a rolling wheel" if bracket.end else "the load lies between two that were rolled"
            )
            result = result.down_to(job.gamma / bracket.most, cause)
            result = result.up_to(job.gamma / bracket.least if bracket.least else math.inf, cause)
        return with_theory(route, result)

    def error(_: Bracket | None, bracket: Bracket) -> float:
        width = 1 - bracket.least / bracket.most
        return min(width, allowances.ROLLED_LOADS.clear) if bracket.least >= governing else width

    if governing < math.inf:
        guess = governing
    elif abs(guess - 1) < 0.1:  # the design load is rolled in any case
        guess = 1.0
    bracket, result, _ = refine(analysis.brackets(guess, sensitivity), error, bounds, allowances.ROLLED_LOADS)
    return Rolled(route, analysis, bracket, result)


def events_of(bracket: Bracket) -> list[str]:
    """What bounded the load, if the set did not."""
    if not bracket.least:
        return ["rolling, no load was found whose set stays within the limit"]
    return ["under a higher rolling load the set keeps growing"] if bracket.end is End.GROWING else []
