"""Which field, with the loads where, is worst in the shell model."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache, partial
from typing import NamedTuple

from platecli.core.deck import Deck
from platecli.core.fields import PlateField, outer_edges
from platecli.core.loads import Scenario, clip_all
from platecli.placement.alike import canonical, distinct_fields, mirror_axes
from platecli.placement.arrangement import Arrangement, across_any_field, patches_of, tyres_of
from platecli.placement.on_field import beside_deck_edges, shortlisted
from platecli.placement.search import Effort, Rivals, Search, one_at_a_time
from platecli.solvers.shell.mesh import Problem
from platecli.solvers.shell.standing import StandingAnalysis
from platecli.solvers.shell.window import Window, isolated, reached_by

ROUGH, COARSE, FINE, FINEST = 2.6, 1.6, 1.0, 0.62  # sizes of the elements
_EFFORT = Effort((Rivals(2, 0.15),), Rivals(2, 0.07), Rivals(1, 0.0), rounds=1, costly=True)
# A field that would carry this many times the governing load if it stood alone is not modelled in its deck.
_SAFE_INSIDE = 1.5
_SAFE_AT_EDGE = 3.0
_SAFE_BESIDE_EDGE = 0.6  # nor is one that is used less than this, against the worst, tried beside the deck's edges

Analyses = Callable[[Problem, float], StandingAnalysis]
Utilisation = Callable[[StandingAnalysis, PlateField], float]


def new_analyses() -> Analyses:
    """The meshes that only rank and compare keep their symmetry under compression; those that decide do not."""
    return lru_cache(maxsize=6)(
        lambda problem, scale: StandingAnalysis(problem._replace(any_shape=scale < COARSE), scale)
    )


class Site(NamedTuple):
    """A field, the loads' positions, and the part of the deck that is modelled for them."""

    field: PlateField
    placements: Arrangement
    window: Window
    problem: Problem


class ShellSearch(NamedTuple):
    deck: Deck
    scenario: Scenario
    window_of: Callable[[Deck, PlateField], Window]
    utilisation: Utilisation
    analyses: Analyses

    def site(self, field: PlateField, placements: Arrangement) -> Site:
        window = self.window_of(self.deck, reached_by(self.deck, field, tyres_of(placements)))
        patches = patches_of(self.deck, self.scenario, placements)
        return Site(field, placements, window, window.problem(patches, self.scenario.global_stress))

    def worst(self, starts: Iterable[tuple[PlateField, Arrangement]] = ()) -> list[Site]:
        """The local peaks, the highest first. `starts` are further positions to try; none if no load reaches a field."""
        deck = self.deck
        scenario = across_any_field(deck, self.scenario)

        @cache
        def solved(problem: Problem, field: PlateField, scale: float) -> float:
            return (
                self.utilisation(self.analyses(problem, scale), field)
                if clip_all(problem.patches, problem.x, problem.y)
                else 0.0
            )

        def screened(field: PlateField, placements: Arrangement) -> float:
            """A field on its own; or a plate on a rough mesh."""
            if deck.stiffener:
                return solved(_one_image(isolated(deck, field, patches_of(deck, scenario, placements))), field, COARSE)
            return solved(_one_image(self.site(field, placements).problem), field, ROUGH)

        def modelled(field: PlateField, placements: Arrangement) -> float:
            return solved(self.site(field, placements).problem, field, COARSE)

        rivals = list(starts)
        for field in distinct_fields(deck, scenario):
            search = Search(one_at_a_time(screened), partial(shortlisted, deck, scenario, field), _EFFORT)
            rivals += [(field, placements) for placements in search.worst(scenario, [field])[field]]
        rivals = [(field, at) for field, at in dict.fromkeys(rivals) if field.loads(patches_of(deck, scenario, at))]
        if len(rivals) > 1:
            rivals = _worth_modelling(deck, sorted(rivals, key=lambda rival: -screened(*rival)), screened, modelled)
        if deck.stiffener and scenario.moves:
            for field, placements in [rival for rival in rivals if any(outer_edges(deck, rival[0]))]:
                if modelled(field, placements) >= _SAFE_BESIDE_EDGE * max(modelled(*rival) for rival in rivals):
                    search = Search(one_at_a_time(modelled), partial(beside_deck_edges, deck, scenario, field), _EFFORT)
                    rivals += [(field, peak) for peak in search.near(field, [placements])]
        ranked = sorted(rivals, key=lambda rival: -modelled(*rival)) if len(rivals) > 1 else rivals
        return [self.site(*rival) for rival in ranked]


def _one_image(problem: Problem) -> Problem:
    """Of a plate's mirror images, always the same one, so that it is solved once."""
    deck = problem.deck
    along, across = (False, False) if problem.stress.shear else mirror_axes(deck)
    symmetric = along and len(deck.spans) == 1, across and problem.loose_sides[0] == problem.loose_sides[1]
    return problem._replace(patches=canonical(problem.patches, deck.length, deck.width, symmetric))


def _worth_modelling(
    deck: Deck,
    ranked: Sequence[tuple[PlateField, Arrangement]],
    screened: Callable[[PlateField, Arrangement], float],
    modelled: Callable[[PlateField, Arrangement], float],
) -> list[tuple[PlateField, Arrangement]]:
    kept = [ranked[0]]
    for field, placements in ranked[1:]:
        margin = _SAFE_AT_EDGE if any(outer_edges(deck, field)) else _SAFE_INSIDE
        if margin * screened(field, placements) >= max(modelled(*rival) for rival in kept):
            kept.append((field, placements))
    return kept
