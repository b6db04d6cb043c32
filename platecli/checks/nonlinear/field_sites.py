"""The sites at which a plate may dent or deflect most. Their screen is each field on its own."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache, partial
from typing import NamedTuple

from platecli.checks.nonlinear.sites import UPHILL, Analyses, Site, uphill, worst_first
from platecli.core.deck import Deck, Interval
from platecli.core.fields import PlateField, carrying_span, outer_edges
from platecli.core.loads import GlobalStress, Scenario, clip_all
from platecli.core.model import Limit
from platecli.placement.alike import canonical, distinct_fields, mirror_axes
from platecli.placement.arrangement import Arrangement, across_any_field, patches_of, tyres_of
from platecli.placement.on_field import beside_deck_edges, shortlisted
from platecli.placement.search import Search, one_at_a_time
from platecli.solvers.shell.gauge import Allowed
from platecli.solvers.shell.mesh import COARSE, ROUGH
from platecli.solvers.shell.problem import Problem
from platecli.solvers.shell.standing import StandingAnalysis
from platecli.solvers.shell.window import Window, cut_out, reached_by

# In its deck, a field is used at most so many times as much as on its own.
_MOST_INSIDE = 1.5
_MOST_AT_EDGE = 3.0
# A field that is used less than this, against the worst, is not tried beside the deck's side; and beside its end.
_SAFE_BESIDE_SIDE, _SAFE_BESIDE_END = 0.6, 0.8
_IN_DOUBT = 0.25, 1.2  # utilisations of a standing load, outside which no worse site is sought
_SAME_PEAK = 0.005  # positions on one field that rank within this share are mirror images, or one slid along it


Measure = Callable[[StandingAnalysis, Allowed, StandingAnalysis | None], float]
"""The utilisation that an analysis gives. It may be estimated from the last argument, that of a site much like it."""


@lru_cache(maxsize=1024)
def _ranked(measure: Measure, problem: Problem, scale: float, limit: Limit, span: float) -> float:
    """A screen's result is kept for other combinations, which often differ only in their global stress."""
    if not clip_all(problem.patches, problem.x, problem.y):
        return 0.0
    return measure(StandingAnalysis(problem._replace(any_shape=False), scale), partial(limit.length, span=span), None)


class FieldSites(NamedTuple):
    """Finds the sites of one scenario, for one limit."""

    deck: Deck
    scenario: Scenario
    limit: Limit
    window_of: Callable[[Deck, PlateField], Window]
    measure: Measure
    analyses: Analyses

    def site(self, field: PlateField, placements: Arrangement) -> Site:
        window = self.window_of(self.deck, reached_by(self.deck, field, tyres_of(placements)))
        problem = window.problem(patches_of(self.deck, self.scenario, placements), self.scenario.global_stress)
        allowed = partial(self.limit.length, span=carrying_span(self.deck, field.x))
        return Site(self.deck, field, placements, self.scenario, window, problem, allowed)

    def worst(
        self, starts: Iterable[tuple[PlateField, Arrangement]] = (), in_doubt: Interval = _IN_DOUBT
    ) -> list[Site]:
        """The local peaks, the highest first; none if no load reaches a field. `starts` are tried as well."""
        deck = self.deck
        scenario = across_any_field(deck, self.scenario)

        @cache
        def of_problem(problem: Problem, span: float) -> float:
            return self.measure(self.analyses(problem, COARSE), partial(self.limit.length, span=span), None)

        def utilisation(site: Site) -> float:
            return of_problem(site.problem, carrying_span(deck, site.field.x)) if site.force else 0.0

        screened = [*self.screened_peaks(), *((float("inf"), self.site(*start)) for start in starts)]
        sites = worst_first(screened, utilisation)
        if deck.stiffener is None or not scenario.moves:
            return sites
        at_edges = [site for site in sites if any(outer_edges(deck, site.field))]
        if at_edges and not in_doubt[0] < utilisation(sites[0]) < in_doubt[1]:
            return [site._replace(is_worst=False) for site in sites]
        for site in at_edges:
            safe = _SAFE_BESIDE_SIDE if any(outer_edges(deck, site.field)[2:]) else _SAFE_BESIDE_END
            if utilisation(site) >= safe * max(map(utilisation, sites)):
                sites += self._beside_edges(site, scenario)
        return worst_first(((float("inf"), site) for site in sites), utilisation)

    def _beside_edges(self, start: Site, scenario: Scenario) -> list[Site]:
        like = self.analyses(start.problem, COARSE)

        def utilisation(site: Site) -> float:
            return self.measure(self.analyses(site.problem, COARSE), site.allowed, like) if site.force else 0.0

        candidates = partial(beside_deck_edges, self.deck, scenario, start.field)
        return uphill(start.placements, partial(self.site, start.field), utilisation, candidates)

    def screened_peaks(self) -> Iterator[tuple[float, Site]]:
        """Each peak of each kind of field on its own, with the most that it can be used in its deck."""
        scenario = across_any_field(self.deck, self.scenario)
        for field in distinct_fields(self.deck, scenario):
            search = Search(one_at_a_time(self._alone), partial(shortlisted, self.deck, scenario, field), UPHILL)
            margin = _MOST_AT_EDGE if any(outer_edges(self.deck, field)) else _MOST_INSIDE
            seen: list[float] = []
            for placements in search.worst(scenario, [field])[field]:
                if not self._problem_alone(field, placements).patches:
                    continue
                alone = self._alone(field, placements)
                if all(abs(other - alone) > _SAME_PEAK * alone for other in seen):
                    seen.append(alone)
                    yield margin * alone, self.site(field, placements)

    def _problem_alone(self, field: PlateField, placements: Arrangement) -> Problem:
        """A field of a built-up deck on its own, or a plate. Of its mirror images it is always the same one."""
        if self.deck.stiffener:
            patches = patches_of(self.deck, self.scenario, placements)
            problem = cut_out(self.deck, field).problem(patches, GlobalStress())
        else:
            problem = self.site(field, placements).problem
        plate = problem.deck
        along, across = (False, False) if problem.stress.shear else mirror_axes(plate)
        symmetric = along and len(plate.spans) == 1, across and problem.loose_sides[0] == problem.loose_sides[1]
        return problem._replace(patches=canonical(problem.patches, plate.length, plate.width, symmetric))

    def _alone(self, field: PlateField, placements: Arrangement) -> float:
        problem = self._problem_alone(field, placements)
        scale = COARSE if self.deck.stiffener else ROUGH
        return _ranked(self.measure, problem, scale, self.limit, carrying_span(self.deck, field.x))
