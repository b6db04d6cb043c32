"""The worst loading for a linear reading, found on its influence surface. No position needs a solution of its own.

A patterned pressure or lane load stands on exactly those cells where it adds to the reading. The vehicles are placed
by the one search, whose candidates are the highest points of a lattice of positions.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck, Interval
from platecli.core.framing import girder_bays, pillars_of
from platecli.core.loads import Patch, Scenario
from platecli.placement.arrangement import Arrangement, Mover, Offset, blocked_offsets, lanes_of, mover_of, tyres_of
from platecli.placement.over_deck import touching
from platecli.placement.patterns import Pattern, loads_on
from platecli.placement.search import Candidates, Effort, Rivals, Search
from platecli.solvers.arrays import Array, distinct
from platecli.solvers.deck.effects import sampled_lines
from platecli.solvers.deck.surfaces import Surfaces
from platecli.solvers.strip.rows import rows_of

_EFFORT = Effort(branches=Rivals(2, 0.1), rounds=3)
_ZOOM = np.linspace(-1, 1, 17)
_NUMBERS_AT_ONCE = 1_000_000


class Loading(NamedTuple):
    placements: Arrangement
    pattern: Pattern
    patches: tuple[Patch, ...]  # all that then stands on the deck


class Extremes(NamedTuple):
    """Of each reading."""

    least: Array
    most: Array


def _steady(scenario: Scenario, *, patterned: bool) -> list[Patch]:
    return [patch for load in scenario.loads if load.is_patterned is patterned for patch in load.patches]


def _spans(deck: Deck) -> list[Interval]:
    return list(pairwise(deck.supports))


def _offsets(marks: Iterable[float], extents: Iterable[Interval], more: Sequence[float], allowed: Interval) -> Array:
    """Those that centre each extent on each mark, and some more; within their range, whose ends are among them."""
    centred = np.subtract.outer(list(marks), [(low + high) / 2 for low, high in set(extents)])
    return distinct(np.clip([*centred.ravel(), *more, *allowed], *allowed), 1e-6)


def _lattice(deck: Deck, mover: Mover, lines: Sequence[float]) -> tuple[Array, Array]:
    """Each axle on each girder and at each mid-span, and each line of tyres on each of the lines across."""
    stations = sorted({*deck.supports, *(pillar.x for pillar in pillars_of(deck))})
    marks = [*stations, *((start + end) / 2 for start, end in pairwise(stations))]
    xs = _offsets(marks, (tyre[:2] for tyre in mover.tyres), (), mover.x)
    return xs, _offsets(lines, (tyre[2:4] for tyre in mover.tyres), (), mover.y)


def _of_lanes(deck: Deck, surfaces: Surfaces, lanes: Sequence[Patch], xs: Array, ys: Array) -> Extremes:
    """What lanes add [x, y, reading] at these offsets. One along the deck stands on the spans where it does harm."""
    least = most = np.zeros((1, 1, surfaces.count))
    for lane in lanes:
        across = surfaces.across.work([(lane.y0, lane.y1, lane.pressure)], ys)
        if lane.length > lane.width:
            parts = surfaces.work(surfaces.along.within(lane[:2], _spans(deck)), across)[:, None]
        else:
            parts = surfaces.work(surfaces.along.work([(lane.x0, lane.x1, 1.0)], xs), across)[None]
        least = least + np.minimum(parts, 0).sum(axis=0)
        most = most + np.maximum(parts, 0).sum(axis=0)
    return Extremes(least, most)


def envelopes(deck: Deck, scenario: Scenario, surfaces: Surfaces) -> Extremes:
    """The least and the most of very many readings, on a coarse lattice. Vehicles may here overlap."""
    fixed = surfaces.under(_steady(scenario, patterned=False)).astype(float)
    by_cell = surfaces.by_cell(_steady(scenario, patterned=True), _spans(deck), girder_bays(deck))
    least = fixed + np.minimum(by_cell, 0).sum(axis=(0, 1))
    most = fixed + np.maximum(by_cell, 0).sum(axis=(0, 1))
    lines = [*sampled_lines(deck), *(y for bay in girder_bays(deck) for y in bay)]
    for load in scenario.vehicles:
        by_layout = [_of_mover(deck, surfaces, mover_of(load, layout), lines) for layout in load.layouts]
        least += np.min([extremes.least for extremes in by_layout], axis=0)
        most += np.max([extremes.most for extremes in by_layout], axis=0)
    return Extremes(least, most)


def _of_mover(deck: Deck, surfaces: Surfaces, mover: Mover, lines: Sequence[float]) -> Extremes:
    xs, ys = _lattice(deck, mover, lines)
    works = [(surfaces.along.work(row.along, xs), surfaces.across.work(row.across, ys)) for row in rows_of(mover.tyres)]
    least, most = np.empty((2, surfaces.count))
    at_once = max(_NUMBERS_AT_ONCE // (len(xs) * len(ys)), 64)
    for first in range(0, surfaces.count, at_once):
        some = slice(first, first + at_once)
        part = surfaces.of(some)
        tyres = sum((part.work(*work) for work in works[1:]), part.work(*works[0]))
        lanes = _of_lanes(deck, part, mover.lanes, xs, ys)
        least[some] = (tyres + lanes.least if mover.lanes else tyres).min(axis=(0, 1))
        most[some] = (tyres + lanes.most if mover.lanes else tyres).max(axis=(0, 1))
    return Extremes(least, most)


def highest(deck: Deck, scenario: Scenario, surface: Surfaces) -> Loading:
    """The loading at which the reading of one surface is highest."""
    placements = _Climb(deck, scenario, surface).worst()
    optional = [*_steady(scenario, patterned=True), *lanes_of(placements)]
    by_cell = surface.by_cell(optional, _spans(deck), girder_bays(deck))[..., 0]
    pattern = frozenset(map(tuple, np.argwhere(by_cell >= 0).tolist()))
    return Loading(placements, pattern, loads_on(deck, scenario, placements, pattern))


class _Climb:
    """The search on one surface. That takes positive values, so all are raised by the most that vehicles can give."""

    def __init__(self, deck: Deck, scenario: Scenario, surface: Surfaces) -> None:
        self._deck = deck
        self._scenario = scenario
        self._surface = surface
        forces = sum(tyre.force for load in scenario.vehicles for tyre in load.layouts[0].tyres)
        self._raised = 2 * forces * float(abs(surface.coefficients).max()) + 1e-30

    def worst(self) -> Arrangement:
        return Search(self._objective, self._candidates, _EFFORT).worst(self._scenario, [0])[0][0]

    def _on_grid(self, tyres: Sequence[Patch], lanes: Sequence[Patch], xs: Array, ys: Array) -> Array:
        of_lanes = _of_lanes(self._deck, self._surface, lanes, xs, ys).most
        return np.asarray((self._surface.on_grid(rows_of(tyres), xs, ys) + of_lanes)[..., 0])

    def _objective(
        self, _: Sequence[int], mover: Mover, others: Arrangement, offsets: Sequence[Offset]
    ) -> list[list[float]]:
        staying = self._on_grid(tyres_of(others), lanes_of(others), np.zeros(1), np.zeros(1)).item() if others else 0.0
        moving = self._on_grid(mover.tyres, mover.lanes, *np.transpose(offsets)).diagonal()
        return [[self._raised + staying + value] for value in moving.tolist()]

    def _candidates(self, mover: Mover, others: Arrangement) -> Candidates:
        """The best of the lattice; and then of a finer one round it, on which prints also stand flush with supports."""
        deck = self._deck
        obstacles = [*tyres_of(others), *lanes_of(others)]
        prints = [*mover.tyres, *mover.lanes]
        along = touching((tyre[:2] for tyre in mover.tyres), (other[:2] for other in tyres_of(others)))
        across = touching((own[2:4] for own in prints), (other[2:4] for other in obstacles))
        xs, ys = _lattice(deck, mover, [*deck.folds, *(y for y, _ in girder_bays(deck))])
        xs, ys = _offsets((), (), [*xs, *along], mover.x), _offsets((), (), [*ys, *across], mover.y)
        blocked = blocked_offsets(mover, others)
        if (rough := self._best(mover, blocked, xs, ys)) is None:
            return Candidates((), (0.0, 0.0))
        along += touching((tyre[:2] for tyre in mover.tyres), ((x, x) for x in deck.supports))
        across += touching((tyre[2:4] for tyre in mover.tyres), ((y, y) for bay in girder_bays(deck) for y in bay))
        xs = _round(rough[0], max(deck.spans) / 2, along, mover.x)
        ys = _round(rough[1], deck.ribs.spacing, across, mover.y)
        return Candidates([self._best(mover, blocked, xs, ys) or rough], (0.0, 0.0))

    def _best(self, mover: Mover, blocked: Sequence[Patch], xs: Array, ys: Array) -> Offset | None:
        values = self._on_grid(mover.tyres, mover.lanes, xs, ys) / self._raised
        for x0, x1, y0, y1, _ in blocked:
            values[np.ix_((x0 < xs) & (xs < x1), (y0 < ys) & (ys < y1))] = -np.inf
        row, column = divmod(int(values.round(9).argmax()), len(ys))
        return (float(xs[row]), float(ys[column])) if np.isfinite(values[row, column]) else None


def _round(centre: float, reach: float, marks: Sequence[float], allowed: Interval) -> Array:
    """Even offsets round one, and the marks among them."""
    near = [mark for mark in marks if abs(mark - centre) < reach]
    return distinct(np.clip([*(centre + reach * _ZOOM), *near], *allowed), 1e-6)
