"""Which windows of a deck need a search of their own, and where the girders' effects in them are worst.

Two windows are alike if they have the same members under the same loads, or mirror each other. One of them is then left
out if the girders do no more to it, in any sense and at any stiffener, than to the other.
"""

from collections.abc import Hashable, Sequence
from itertools import pairwise

import numpy as np

from platecli.checks import allowances
from platecli.core.loads import Scenario
from platecli.core.names import Shape
from platecli.core.walls import has_one_sided_slots
from platecli.placement.alike import MIRRORS, Mirror, exposure, fixed_loads, reaches
from platecli.placement.on_surfaces import Loading, highest
from platecli.placement.over_deck import is_even_across
from platecli.placement.traffic_lines import are_symmetric
from platecli.solvers.numerics.arrays import Array, Indices
from platecli.solvers.strip.windows import Window

_LARGE = 0.3  # of the largest effect
_SYMMETRIC = Shape.FLAT, Shape.TEE, Shape.TRAPEZOID, Shape.HAT, Shape.WEB_CORE


def distinct_windows(every: Sequence[Window], scenarios: Sequence[Scenario]) -> list[Window]:
    """The windows that a load can affect, and that no other stands for."""
    if len(every) < 2:
        return list(every)
    reached = [window for window in every if window.whole.has_girders or _is_reached(window, scenarios)] or every[:1]
    is_even = all(is_even_across(every[0].whole, scenario) for scenario in scenarios)
    if is_even and (1, -1) in _mirrors(every[0], scenarios):
        reached = _one_half(reached)
    effects = {window: _effects(window, scenarios) for window in reached}
    kept: dict[Hashable, list[Array]] = {}
    distinct = []
    for window in sorted(reached, key=lambda window: -round(float(abs(effects[window]).sum()), 6)):
        tolerance = allowances.ALIKE_WINDOWS.above
        images = [
            (_likeness(window, scenarios, mirror), effects[window][..., :: mirror[1]])
            for mirror in _mirrors(window, scenarios)
        ]
        if not any((image <= other + tolerance).all() for key, image in images for other in kept.get(key, ())):
            kept.setdefault(images[0][0], []).append(images[0][1])
            distinct.append(window)
    return sorted(distinct, key=lambda window: (window.x, window.y))


def _one_half(windows: Sequence[Window]) -> list[Window]:
    """Without those whose mirror image about the deck's centre line is among them, at lower y."""
    width = windows[0].whole.width
    bands = {(window.x, *np.round(window.band, 3)) for window in windows if sum(window.band) < width - 1}
    return [window for window in windows if (window.x, *np.round(width - np.flip(window.band), 3)) not in bands]


def _extent(window: Window) -> tuple[tuple[float, float], tuple[float, float]]:
    return (window.x, window.x + window.cut.length), (window.y, window.y + window.cut.width)


def _is_reached(window: Window, scenarios: Sequence[Scenario]) -> bool:
    return any(reaches(load, *_extent(window)) for scenario in scenarios for load in scenario.loads)


def _mirrors(window: Window, scenarios: Sequence[Scenario]) -> Sequence[Mirror]:
    """A global shear has no mirror image, and a one-sided profile or connection none across."""
    cut = window.cut
    if any(scenario.global_stress.shear for scenario in scenarios):
        return MIRRORS[:1]
    profiles = filter(None, (cut.stiffener, *(kind.profile for _, kind in cut.longitudinal_girders)))
    is_even = all(profile.shape in _SYMMETRIC for profile in profiles) and not has_one_sided_slots(window.whole)
    is_even &= all(are_symmetric(load.tracks) for scenario in scenarios for load in scenario.vehicles)
    return [mirror for mirror in MIRRORS if is_even or mirror[1] > 0]


def _likeness(window: Window, scenarios: Sequence[Scenario], mirror: Mirror) -> Hashable:
    """The window and its loads, seen from its centre."""
    whole, view, cut, x, y = window
    along, across = mirror

    def at(ys: Sequence[float]) -> tuple[float, ...]:
        return tuple(sorted(round(across * (y - cut.width / 2), 3) for y in ys))

    first = whole.supports.index(x)
    checked = [span in view.checked_spans for span in pairwise(whole.supports[first : first + len(cut.spans) + 1])]
    return (
        tuple(zip(cut.spans, checked, strict=True))[::along],
        (cut.edges[:2][::along], cut.edges[2:][::across], round(cut.width, 3)),
        frozenset(at([low - y, high - y]) for low, high in view.checked_across),
        frozenset((at(strake.y), strake[1:]) for strake in cut.strakes),
        frozenset((at([line]), kind) for line, kind in cut.longitudinal_girders),
        tuple(
            exposure(scenario, fixed_loads(whole, scenario), _extent(window), _extent(window), mirror)
            for scenario in scenarios
        ),
    )


def _in_window(window: Window, xs: Array, ys: Array) -> tuple[Indices, Indices]:
    """The places in its checked spans; and those in its band, or else the nearest."""
    spans = window.view.checked_spans
    low, high = window.band
    beyond = np.maximum(np.maximum(low - ys, ys - high), 0.0)
    return np.flatnonzero((spans[0][0] <= xs) & (xs <= spans[-1][1])), np.flatnonzero(beyond <= beyond.min())


def _effects(window: Window, scenarios: Sequence[Scenario]) -> Array:
    """How far each effect goes in each sense, on the girders and between them, at each line of stiffeners.

    A stress is a share of the deck's largest, and so is a deflection. Shape (any, lines).
    """
    deck = window.whole
    if not deck.has_girders:
        return np.zeros((0, 1))
    from platecli.checks.deck.search import rough_envelopes
    from platecli.solvers.deck.effects import Effect
    from platecli.solvers.deck.whole import whole_deck

    whole = whole_deck(deck)
    places = whole.places
    xs, _ = _in_window(window, places.xs, places.ys)
    low, high = window.band
    lines = np.linspace(low, high, round((high - low) / deck.ribs.spacing) + 1)
    found = []
    for scenario in scenarios:
        least, most = rough_envelopes(whole, scenario.loads)
        by_effect = {
            effect: np.array([most[places.numbers(effect)], -least[places.numbers(effect)]])
            for effect in places.effects
        }
        if Effect.SHEAR in by_effect and not scenario.global_stress.shear:  # its sense turns in a mirror
            by_effect[Effect.SHEAR] = by_effect[Effect.SHEAR].max(axis=0, keepdims=True)
        stress = max(abs(values).max() for effect, values in by_effect.items() if effect is not Effect.DEFLECTION)
        for effect, values in by_effect.items():
            size = abs(values).max() if effect is Effect.DEFLECTION else stress
            rows = [*values[:, xs[::2]].max(axis=1), *values[:, xs[1::2]].max(axis=1)]
            found += [np.interp(lines, places.ys, row / (size or 1.0)) for row in rows]
    return np.array(found)


def worst_for_girder_effects(window: Window, scenario: Scenario, *, of_deflection: bool) -> list[Loading]:
    """For each large effect of the girders in the window, the loading that is worst on the rough surfaces.

    The effects are the stresses in each sense, or else the deflection.
    """
    deck = window.whole
    if not deck.has_girders:
        return []
    from platecli.checks.deck.search import rough_envelopes
    from platecli.solvers.deck.effects import Effect
    from platecli.solvers.deck.whole import whole_deck

    whole = whole_deck(deck)
    places = whole.places
    least, most = rough_envelopes(whole, scenario.loads)
    peaks = []
    for effect in (effect for effect in places.effects if (effect is Effect.DEFLECTION) is of_deflection):
        rows = places.numbers(effect)[np.ix_(*_in_window(window, places.xs, places.ys))].ravel()
        for sense, values in ((1.0, most), (-1.0, -least)):
            row = int(rows[values[rows].argmax()])
            peaks.append((float(values[row]), row, sense))
    large = (peak[1:] for peak in peaks if peak[0] > _LARGE * max(max(peaks)[0], 0.0))
    surfaces = (whole.overview.surfaces.of(slice(row, row + 1)).combined(np.array([sense])) for row, sense in large)
    return list(dict.fromkeys(highest(deck, scenario, surface) for surface in surfaces))
