"""The one search for the worst site in the shell model, for a dent and for a stiffener alike.

A cheaper model screens the sites: the field on its own, or the beam. Those that it cannot rule out are modelled.
"""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

from platecli.checks import allowances
from platecli.checks.allowances import Allowance
from platecli.checks.verdict import Bounds
from platecli.core.deck import Deck
from platecli.core.fields import PlateField
from platecli.core.loads import Scenario, clip_all
from platecli.placement.arrangement import Arrangement, Mover, patches_of
from platecli.placement.search import Candidates, Effort, Objective, Rivals, Search, one_at_a_time
from platecli.solvers.shell.gauge import Allowed
from platecli.solvers.shell.mesh import COARSE
from platecli.solvers.shell.problem import Problem
from platecli.solvers.shell.standing import StandingAnalysis
from platecli.solvers.shell.window import Window

UPHILL = Effort((Rivals(2, 0.15),), Rivals(3, 0.12), Rivals(1, 0.0), rounds=1, costly=True, worthwhile=1.004)
FAR_ENOUGH = 4.0  # a standing load is followed to so many times the design load, where only its verdict matters

Analyses = Callable[[Problem, float], StandingAnalysis]


class Site(NamedTuple):
    """What is measured, where the loads stand, and the part of the deck that is modelled for them."""

    deck: Deck
    field: PlateField  # for a stiffener, the bays beside it
    placements: Arrangement
    scenario: Scenario  # with its pressures on some of the spans
    window: Window
    problem: Problem
    allowed: Allowed
    is_worst: bool = True  # or else the search stopped, since its verdict is so clear

    def with_loads(self, placements: Arrangement, scenario: Scenario) -> "Site":
        """The same window under other loads, and the same global stress."""
        patches = self.window.loads(patches_of(self.deck, scenario, placements))
        return self._replace(placements=placements, scenario=scenario, problem=self.problem._replace(patches=patches))

    def with_search(self, bounds: Bounds, search: Allowance = allowances.SEARCH) -> Bounds:
        """Its bounds, with what the search for the worst position may have missed."""
        bounds = bounds.widened(search, self.scenario.moves)
        return bounds.widened(allowances.UNSEARCHED_EDGES, not self.is_worst)

    @property
    def force(self) -> float:
        """The load on the measured fields, in kN."""
        return sum(part.force for part in clip_all(self.problem.patches, self.problem.x, self.problem.y)) / 1000


Utilisation = Callable[[Site], float]


def new_analyses() -> Analyses:
    """A store of standing analyses. Only the finer meshes give up their symmetry under compression."""

    @lru_cache(maxsize=8)
    def analysis(problem: Problem, scale: float) -> StandingAnalysis:
        return StandingAnalysis(problem._replace(any_shape=scale < COARSE), scale)

    return analysis


def worst_first(screened: Iterable[tuple[float, Site]], utilisation: Utilisation) -> list[Site]:
    """The sites that may be the worst. Each comes with its screen's upper bound on its utilisation."""
    by_bound = sorted(screened, key=lambda pair: -pair[0])
    if len({site.problem for _, site in by_bound}) < 2:
        return [site for _, site in by_bound[:1]]
    modelled: dict[Problem, tuple[float, Site]] = {}
    highest = -math.inf
    for upper, site in by_bound:
        if upper >= highest and site.problem not in modelled:
            modelled[site.problem] = utilisation(site), site
            highest = max(highest, modelled[site.problem][0])
    return [site for _, site in sorted(modelled.values(), key=lambda pair: -pair[0])]


def uphill(
    start: Arrangement,
    site_at: Callable[[Arrangement], Site],
    utilisation: Utilisation,
    candidates: Callable[[Mover, Arrangement], Candidates],
) -> list[Site]:
    """The peaks that the shell model finds from a start, the highest first. It sees what its screen does not."""
    objective: Objective[str] = one_at_a_time(lambda _, placements: utilisation(site_at(placements)))
    return [site_at(peak) for peak in Search(objective, candidates, UPHILL).near("utilisation", [start])]
