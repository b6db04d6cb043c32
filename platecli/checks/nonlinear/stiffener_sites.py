"""Which stiffener, with the loads where and with which imperfection, is worst in the shell model."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

from platecli.checks.beam.bays import Bay
from platecli.checks.job import Job
from platecli.core.loads import Scenario
from platecli.core.names import Shape
from platecli.placement.arrangement import Arrangement, patches_of
from platecli.placement.search import Candidates, Effort, Rivals, Search, one_at_a_time
from platecli.solvers.beam.span import Effect
from platecli.solvers.shell.imperfection import Signs
from platecli.solvers.shell.mesh import Problem
from platecli.solvers.shell.stiffener import StiffenerAnalysis
from platecli.solvers.shell.window import Window, stiffener_window

COARSE, FINE, FINEST = 1.6, 1.0, 0.65  # sizes of the elements
_UPHILL = Effort((Rivals(1, 0.0),), costly=True)


class StiffenerSite(NamedTuple):
    """A bay, and the part of the deck that is modelled round it."""

    bay: Bay
    placements: Arrangement
    x: float  # of the highest moment
    force: float  # kN on the span, by beam theory
    scenario: Scenario
    window: Window
    signs: Signs = Signs()

    @property
    def problem(self) -> Problem:
        patches = patches_of(self.bay.span.deck, self.scenario, self.placements)
        return self.window.problem(patches, self.bay.span.stress)._replace(is_tilted=True)

    @property
    def y(self) -> float:
        """Of the stiffener, in the window."""
        return self.bay.member.y - self.window.y

    def analysis(self, scale: float) -> StiffenerAnalysis:
        """The coarse mesh keeps its symmetry under compression; the finer ones do not."""
        return _analysis(self.problem._replace(any_shape=scale < COARSE), self.y, self.signs, scale)


_analysis = lru_cache(maxsize=3)(StiffenerAnalysis)


def site_of(job: Job, bay: Bay, effect: Effect) -> StiffenerSite:
    """With the loads where they give the beam the highest effect."""
    largest, placements, _, scenario = bay.worst[effect]
    window = stiffener_window(job.deck, bay.span.extent, bay.member.y, bay.span.neighbours_stiffness)
    return StiffenerSite(bay, placements, largest.x, largest.force / 1000, scenario, window)


def at_worst_place(site: StiffenerSite, utilisation: Callable[[StiffenerSite], float]) -> StiffenerSite:
    """Uphill from the beam's worst position. A wheel beside a stiffener twists it, which the beam does not see."""
    span = site.bay.span
    steps = Candidates((), (span.length / 5, span.deck.ribs.spacing / 4))

    def there(_: str, placements: Arrangement) -> float:
        return utilisation(site._replace(placements=placements))

    (placements,) = Search(one_at_a_time(there), lambda *_: steps, _UPHILL).near("utilisation", [site.placements])
    return site._replace(placements=placements)


def worst_site(
    rivals: Iterable[tuple[float, StiffenerSite]], utilisation: Callable[[StiffenerSite], float]
) -> StiffenerSite:
    """Each site comes with the beam's upper bound, which rules it out if that is below the worst so far."""
    (_, worst), *others = sorted(rivals, key=lambda rival: -rival[0])
    seen = {worst.problem}
    highest = utilisation(worst) if others else 0.0
    for upper, site in others:
        if upper > highest and site.problem not in seen:
            seen.add(site.problem)
            if (own := utilisation(site)) > highest:
                worst = site
                highest = own
    return worst


def with_worst_signs(site: StiffenerSite, utilisation: Callable[[StiffenerSite], float]) -> StiffenerSite:
    """The tilt and then the plate's waves are each turned over, and stay so if that is worse."""
    highest = utilisation(site)
    shapes = ["tilt"] * (site.problem.deck.ribs.shape not in (Shape.TRAPEZOID, Shape.HAT)) + ["waves"]
    for shape in shapes:
        turned = site._replace(signs=site.signs._replace(**{shape: -getattr(site.signs, shape)}))
        if (own := utilisation(turned)) > highest:
            site = turned
            highest = own
    return site
