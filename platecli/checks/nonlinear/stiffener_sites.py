"""The sites at which a stiffener may be weakest, and its standing load on ever finer meshes. The screen is the beam."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from platecli.checks import allowances
from platecli.checks.beam.bays import Bay
from platecli.checks.job import Accuracy, Job
from platecli.checks.nonlinear.sites import Site, Utilisation, uphill, worst_first
from platecli.checks.refinement import Refined, refine
from platecli.checks.verdict import Bounds, is_clear
from platecli.core.names import CheckId
from platecli.placement.search import Candidates
from platecli.solvers.beam.span import Effect
from platecli.solvers.shell.mesh import COARSE, FINE, FINEST
from platecli.solvers.shell.path import End
from platecli.solvers.shell.stiffener import Capacity
from platecli.solvers.shell.window import stiffener_window

NO_LOAD = "the imperfect deck cannot be followed under its global stress alone"
REACHED = None, End.COLLAPSE, End.NET  # ends of a path that give the limit itself

Solve = Callable[[Site, float], Capacity]  # on elements of a size
Solution = tuple[float, Capacity]  # with that size


class Rival(NamedTuple):
    """A bay with its loads where they give the beam the highest `effect`, and the beam's upper bound there."""

    upper: float
    bay: Bay
    effect: Effect
    site: Site

    @property
    def x(self) -> float:
        """The place of the highest moment."""
        return self.bay.worst[self.effect].largest.x

    @property
    def force(self) -> float:
        """The load on the span by beam theory, in kN."""
        return self.bay.worst[self.effect].largest.force / 1000


def rival_of(job: Job, bay: Bay, effect: Effect, upper: float = math.inf, allowed_set: float = math.inf) -> Rival:
    """A bay as a site of the shell model. `allowed_set` is in mm."""
    _, placements, _, scenario = bay.worst[effect]
    window = stiffener_window(job.deck, bay.span.extent, bay.member.y, bay.span.neighbours_stiffness)
    problem = window.problem((), bay.span.stress)._replace(stiffener=bay.member.y - window.y)
    unloaded = Site(job.deck, window.measured, (), scenario, window, problem, lambda _: allowed_set)
    return Rival(upper, bay, effect, unloaded.with_loads(placements, scenario))


def worst_rivals(rivals: Iterable[Rival], utilisation: Utilisation) -> list[Rival]:
    """Those that the beam's bounds cannot rule out, the worst first. A bay with no load in its window is none."""
    by_site = {rival.site: rival for rival in rivals if rival.site.problem.patches}
    return [
        by_site[site] for site in worst_first(((rival.upper, site) for site, rival in by_site.items()), utilisation)
    ]


def cached(solve: Solve) -> Solve:
    """The same, solved once for each problem and mesh."""
    solved: dict[object, Capacity] = {}

    def once(site: Site, scale: float) -> Capacity:
        if (site.problem, scale) not in solved:
            solved[site.problem, scale] = solve(site, scale)
        return solved[site.problem, scale]

    return once


def on_coarse_mesh(job: Job, solve: Solve) -> Utilisation:
    """The utilisation by which sites are compared."""
    return lambda site: job.gamma / max(solve(site, COARSE).factor, 1e-12)


def at_worst_place(site: Site, utilisation: Utilisation) -> Site:
    """The peak uphill from the beam's worst position. A wheel beside a stiffener twists it, which no beam sees."""
    start, end = site.problem.x
    steps = Candidates((), ((end - start) / 5, site.deck.ribs.spacing / 4))
    peaks = uphill(site.placements, lambda at: site.with_loads(at, site.scenario), utilisation, lambda *_: steps)
    return peaks[0]


def with_worst_signs(site: Site, utilisation: Utilisation) -> Site:
    """The tilt of open stiffeners and then the plate's waves are each turned over, and stay so if that is worse."""
    for shape in ("waves",) if site.deck.ribs.closed else ("tilt", "waves"):
        signs = site.problem.signs
        turned = site.problem._replace(signs=signs._replace(**{shape: -getattr(signs, shape)}))
        site = max(site, site._replace(problem=turned), key=utilisation)
    return site


def standing_bounds(job: Job, rival: Rival, reached: Capacity) -> Bounds:
    """The bounds of one solution, before any allowance."""
    factor, end, stable_to = reached
    if factor == 0:
        return Bounds.none(0.0, NO_LOAD)
    bounds = Bounds.exact(job.gamma / factor)
    if end not in REACHED:
        bounds = bounds.down_to(0.0, f"{end} at {factor * rival.force:.4g} kN")
    return bounds.up_to(job.gamma / stable_to if stable_to else math.inf, "the deck may buckle another way")


def refined(
    job: Job, check: CheckId, rival: Rival, solve: Solve, with_theory: Callable[[Site, float, Bounds], Bounds]
) -> tuple[Site, Refined[Solution]]:
    """The standing load on ever finer meshes. It stays where the beam is worst, unless that could change the verdict.

    `with_theory` adds the allowances for the theory to the bounds of a site on a mesh.
    """
    site = rival.site
    search = allowances.BEAMS_POSITION

    def bounds(solution: Solution, error: float) -> Bounds:
        scale, reached = solution
        result = standing_bounds(job, rival, reached)
        result = with_theory(site, scale, result) if reached.factor else result
        return result.widened(allowances.mesh_error(error)).widened(search, job.scenario.moves)

    coarse = COARSE, solve(site, COARSE)
    cheap = bounds(coarse, 0.0).widened(allowances.COARSE_STIFFENER)
    if job.accuracy(check) is Accuracy.COARSE:
        return site, Refined(coarse, cheap, allowances.COARSE_STIFFENER.above)
    is_hopeless = cheap.estimate > 1 and not cheap.lower  # its path stops short, so it can neither pass nor fail
    if job.scenario.moves and not (is_clear(cheap) or is_hopeless):
        site = at_worst_place(site, on_coarse_mesh(job, solve))
        search = allowances.COSTLY_SEARCH
        coarse = COARSE, solve(site, COARSE)

    def no_higher_than_coarse(solution: Solution, error: float) -> Bounds:
        """The worst stiffener was chosen on the coarse mesh. Another may be as weak, even if this one is not."""
        least = coarse[1].factor if coarse[1].end in REACHED else math.inf
        weakest = bounds((solution[0], solution[1]._replace(factor=min(solution[1].factor, least))), 0.0)
        return bounds(solution, error).up_to(weakest.upper, "the coarse mesh is weaker")

    solutions = ((scale, solve(site, scale)) for scale in (COARSE, FINE, FINEST))
    return site, refine(solutions, _mesh_error, no_higher_than_coarse, allowances.SHELL_MESH)


def _mesh_error(coarser: Solution | None, finer: Solution) -> float:
    if coarser is None:
        return math.inf
    if finer[1].factor == 0 or finer[1].end not in REACHED or coarser[1].end not in REACHED:
        return allowances.UNLIKE_ENDS
    return abs(coarser[1].factor / finer[1].factor - 1)
