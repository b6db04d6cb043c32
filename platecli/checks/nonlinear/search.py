"""Which field, with the loads where, is worst in the shell model."""

from collections.abc import Callable, Iterable
from functools import cache, lru_cache, partial
from typing import NamedTuple

from platecli.core.deck import Deck
from platecli.core.fields import PlateField, carrying_span, outer_edges
from platecli.core.loads import GlobalStress, Scenario, clip_all
from platecli.core.model import Limit
from platecli.placement.alike import canonical, distinct_fields, mirror_axes
from platecli.placement.arrangement import Arrangement, across_any_field, patches_of, tyres_of
from platecli.placement.on_field import beside_deck_edges, shortlisted
from platecli.placement.search import Effort, Rivals, Search, one_at_a_time
from platecli.solvers.shell.gauge import Allowed
from platecli.solvers.shell.mesh import Problem
from platecli.solvers.shell.standing import StandingAnalysis
from platecli.solvers.shell.window import Window, cut_out, reached_by

ROUGH, COARSE, FINE, FINEST = 2.6, 1.6, 1.0, 0.62  # sizes of the elements
_EFFORT = Effort((Rivals(2, 0.15),), Rivals(3, 0.12), Rivals(1, 0.0), rounds=1, costly=True)
# A field that would carry this many times the governing load if it stood alone is not modelled in its deck.
_SAFE_INSIDE = 1.5
_SAFE_AT_EDGE = 3.0
_SAFE_BESIDE_EDGE = 0.6  # nor is one that is used less than this, against the worst, tried beside the deck's edges

_SAME_PEAK = 0.005  # positions on one field that rank within this share are mirror images, or one slid along it

Analyses = Callable[[Problem, float], StandingAnalysis]
Utilisation = Callable[[StandingAnalysis, Allowed], float]
Rival = tuple[PlateField, Arrangement]


def new_analyses() -> Analyses:
    """The meshes that only rank and compare keep their symmetry under compression; those that decide do not."""

    @lru_cache(maxsize=8)
    def analysis(problem: Problem, scale: float) -> StandingAnalysis:
        return StandingAnalysis(problem._replace(any_shape=scale < COARSE), scale)

    return analysis


@lru_cache(maxsize=1024)
def _ranked(utilisation: Utilisation, problem: Problem, scale: float, limit: Limit, span: float) -> float:
    """Kept for other combinations, which often differ only in their global stress."""
    if not clip_all(problem.patches, problem.x, problem.y):
        return 0.0
    return utilisation(StandingAnalysis(problem._replace(any_shape=False), scale), partial(limit.length, span=span))


class Site(NamedTuple):
    """A field, the loads' positions, and the part of the deck that is modelled for them."""

    field: PlateField
    placements: Arrangement
    window: Window
    problem: Problem
    allowed: Allowed
    scenario: Scenario  # with its pressures on some of the spans


class ShellSearch(NamedTuple):
    deck: Deck
    scenario: Scenario
    limit: Limit
    window_of: Callable[[Deck, PlateField], Window]
    utilisation: Utilisation
    analyses: Analyses

    def site(self, field: PlateField, placements: Arrangement) -> Site:
        window = self.window_of(self.deck, reached_by(self.deck, field, tyres_of(placements)))
        problem = window.problem(patches_of(self.deck, self.scenario, placements), self.scenario.global_stress)
        allowed = partial(self.limit.length, span=carrying_span(self.deck, field.x))
        return Site(field, placements, window, problem, allowed, self.scenario)

    def _ranking_problem(self, field: PlateField, placements: Arrangement) -> Problem:
        """A field of a built-up deck on its own, or a plate. Of its mirror images always the same one."""
        if self.deck.stiffener:
            patches = patches_of(self.deck, self.scenario, placements)
            problem = cut_out(self.deck, field).problem(patches, GlobalStress())
        else:
            problem = self.site(field, placements).problem
        plate = problem.deck
        along, across = (False, False) if problem.stress.shear else mirror_axes(plate)
        symmetric = along and len(plate.spans) == 1, across and problem.loose_sides[0] == problem.loose_sides[1]
        return problem._replace(patches=canonical(problem.patches, plate.length, plate.width, symmetric))

    def _screened(self, field: PlateField, placements: Arrangement) -> float:
        problem = self._ranking_problem(field, placements)
        scale = COARSE if self.deck.stiffener else ROUGH
        return _ranked(self.utilisation, problem, scale, self.limit, carrying_span(self.deck, field.x))

    def worst(self, starts: Iterable[Rival] = ()) -> list[Site]:
        """The local peaks, the highest first; none if no load reaches a field. `starts` are tried as well."""
        deck = self.deck
        scenario = across_any_field(deck, self.scenario)

        @cache
        def modelled(field: PlateField, placements: Arrangement) -> float:
            site = self.site(field, placements)
            is_loaded = clip_all(site.problem.patches, site.problem.x, site.problem.y)
            return self.utilisation(self.analyses(site.problem, COARSE), site.allowed) if is_loaded else 0.0

        peaks = []
        for field in distinct_fields(deck, scenario):
            search = Search(one_at_a_time(self._screened), partial(shortlisted, deck, scenario, field), _EFFORT)
            peaks += [(field, placements) for placements in search.worst(scenario, [field])[field]]
        rivals = [rival for rival in peaks if self._ranking_problem(*rival).patches]
        if len(rivals) > 1:
            rivals = self._worth_modelling(rivals, modelled)
        rivals += starts
        for field, placements in rivals[:] if deck.stiffener and scenario.moves else ():
            is_outer = any(outer_edges(deck, field))
            if is_outer and modelled(field, placements) >= _SAFE_BESIDE_EDGE * max(modelled(*one) for one in rivals):
                search = Search(one_at_a_time(modelled), partial(beside_deck_edges, deck, scenario, field), _EFFORT)
                rivals += [(field, peak) for peak in search.near(field, [placements])]
        rivals = list(dict.fromkeys(rivals))
        if len(rivals) > 1:
            rivals.sort(key=lambda rival: -modelled(*rival))
        return [self.site(*rival) for rival in rivals]

    def _worth_modelling(
        self, rivals: list[Rival], modelled: Callable[[PlateField, Arrangement], float]
    ) -> list[Rival]:
        first, *others = sorted(rivals, key=lambda rival: -self._screened(*rival))
        kept = [first]
        for field, placements in others:
            margin = _SAFE_AT_EDGE if any(outer_edges(self.deck, field)) else _SAFE_INSIDE
            alone = self._screened(field, placements)
            is_new = all(
                rival[0] != field or abs(self._screened(*rival) - alone) > _SAME_PEAK * alone for rival in kept
            )
            if is_new and margin * alone >= max(modelled(*rival) for rival in kept):
                kept.append((field, placements))
        return kept
