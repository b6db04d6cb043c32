"""Which field, with the loads where, reaches a limit on permanent set first."""

from collections.abc import Callable
from functools import cache, lru_cache

from platecli.checks.climbing import Scored, near_ends, near_sides, worst_of
from platecli.checks.nonlinear.window import Window, isolated, window_of
from platecli.checks.roaming import Trial, outer_edges, trials_by_kind
from platecli.core.deck import Deck
from platecli.core.loads import Scenario
from platecli.core.model import Limit
from platecli.solvers.shell.denting import Denting
from platecli.solvers.shell.mesh import Problem

ROUGH, COARSE, FINE, FINEST = 2.6, 1.6, 1.0, 0.62  # sizes of the elements
# A field that would carry this many times the governing load if it stood alone is not modelled in its deck.
_SAFE_INSIDE, _SAFE_AT_EDGE = 1.5, 3.0
_RIVAL = 0.93

Models = Callable[[Problem, float], Denting]


def _model(problem: Problem, scale: float) -> Denting:
    """The meshes that only rank and compare keep their symmetry under compression; those that decide do not."""
    return Denting(problem._replace(any_shape=scale < COARSE), scale)


def new_models() -> Models:
    return lru_cache(maxsize=6)(_model)


def worst_window(deck: Deck, scenario: Scenario, limit: Limit, models: Models) -> Window | None:
    """None if no load reaches a field."""
    kinds = trials_by_kind(deck, scenario)
    windows = {each.problem: each for kind in kinds for each in (window_of(deck, scenario, trial) for trial in kind)}
    if len(windows) < 2 and not scenario.moves:
        return next(iter(windows.values()), None)

    @cache
    def utilisation(problem: Problem, scale: float = COARSE) -> float:
        return 1 / max(models(problem, scale).reach(limit.length).factor, 1e-12) if problem.patches else 0.0

    def screened(trial: Trial) -> float:
        if deck.stiffener:
            return utilisation(isolated(deck, scenario, trial))
        return utilisation(window_of(deck, scenario, trial).problem, ROUGH)

    def modelled(trial: Trial) -> float:
        return utilisation(window_of(deck, scenario, trial).problem)

    rivals = []
    for kind in kinds:
        scored = worst_of(deck, scenario, kind, screened)
        rivals += [each for each in scored if each[0] >= _RIVAL * scored[0][0] or not scenario.moves]
    found: list[Scored] = []
    for alone, trial in sorted(rivals, key=lambda each: -each[0]):
        highest = max((score for score, _ in found), default=0.0)
        if alone * (_SAFE_AT_EDGE if any(outer_edges(deck, trial.field)) else _SAFE_INSIDE) >= highest:
            found.append((modelled(trial), trial))
    if deck.stiffener and found:
        found = near_sides(deck, found, modelled)
        found += near_ends(deck, scenario, found, modelled)
    return window_of(deck, scenario, max(found, key=lambda each: each[0])[1]) if found else None
