"""The worst loading for a linear reading, found on its influence surface. No position needs a solution of its own.

A patterned pressure or lane load stands on exactly those cells where it adds to the reading. The vehicles are placed
by the one search, whose candidates are the highest points of a lattice of positions.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck, Interval
from platecli.core.framing import girder_bays, pillars_of
from platecli.core.loads import Patch, Scenario
from platecli.placement.arrangement import (
    Arrangement,
    Mover,
    Offset,
    blocked_offsets,
    convoy,
    lanes_of,
    mover_of,
    tyres_of,
)
from platecli.placement.over_deck import step_across, touching
from platecli.placement.patterns import Pattern, loads_on
from platecli.placement.search import Candidates, Effort, Rivals, Search
from platecli.placement.stow_on_surfaces import Copies, of_all_copies, phases, pitches_of
from platecli.solvers.numerics.arrays import Array, Indices, distinct
from platecli.solvers.numerics.surfaces import Surfaces
from platecli.solvers.strip.rows import rows_of

_EFFORT = Effort(branches=Rivals(2, 0.1), rounds=3, fills_stows=False)
_ZOOM = np.linspace(-1, 1, 17)
_UNFELT = 0.01
_NEGLIGIBLE_COPY = 1e-4  # of the worst one
_FEW_READINGS = 500  # may have sharp peaks, which the even lattice of a stow can miss
_PHASES_IN_A_SPAN = 8
_NUMBERS_AT_ONCE = 1_000_000


class Loading(NamedTuple):
    placements: Arrangement
    pattern: Pattern
    patches: tuple[Patch, ...]  # all that then stands on the deck


class Extremes(NamedTuple):
    """The highest and the lowest value of each reading."""

    least: Array
    most: Array


def _steady(scenario: Scenario, *, patterned: bool) -> list[Patch]:
    return [patch for load in scenario.loads if load.is_patterned is patterned for patch in load.patches]


def _spans(deck: Deck) -> list[Interval]:
    return list(pairwise(deck.supports))


def _centred(marks: Iterable[float], extents: Sequence[Interval], allowed: Interval, size: float) -> Array:
    """The offsets that centre each extent on each mark, or bring it flush with an edge; within their range."""
    centred = np.subtract.outer(list(marks), [(low + high) / 2 for low, high in set(extents)])
    flush = [offset for low, high in set(extents) for offset in (-low, size - high)]
    return _with(centred.ravel().round(6), [*allowed, *flush], allowed)


def _lattice(deck: Deck, mover: Mover, xs: Iterable[float], ys: Iterable[float]) -> tuple[Array, Array]:
    """Each axle on each girder, at each mid-span and on these xs; and each line of tyres on these ys.

    Each also stands flush with each edge of the deck.
    """
    stations = sorted({*deck.supports, *(pillar.x for pillar in pillars_of(deck))})
    marks = [*stations, *((start + end) / 2 for start, end in pairwise(stations)), *xs]
    lengths, widths = [tyre[:2] for tyre in mover.tyres], [tyre[2:4] for tyre in mover.tyres]
    return _centred(marks, lengths, mover.x, deck.length), _centred(ys, widths, mover.y, deck.width)


def _of_lanes(deck: Deck, surfaces: Surfaces, lanes: Sequence[Patch], xs: Array, ys: Array) -> Extremes:
    """What lanes add [x, y, reading] at these offsets. One along the deck stands on the spans where it does harm."""
    least = most = np.zeros((1, 1, surfaces.readings))
    for lane in lanes:
        across = surfaces.across.work([(lane.y0, lane.y1, lane.pressure)], ys)
        if lane.length > lane.width:
            parts = surfaces.work(surfaces.along.within(lane[:2], _spans(deck)), across)[:, None]
        else:
            parts = surfaces.work(surfaces.along.work([(lane.x0, lane.x1, 1.0)], xs), across)[None]
        least = least + np.minimum(parts, 0).sum(axis=0)
        most = most + np.maximum(parts, 0).sum(axis=0)
    return Extremes(least, most)


def envelopes(deck: Deck, scenario: Scenario, surfaces: Surfaces, lines: Sequence[float]) -> Extremes:
    """The least and the most of very many readings, with the tyres on these lines across. Vehicles may overlap."""
    fixed = surfaces.under(_steady(scenario, patterned=False)).astype(float)
    by_cell = surfaces.by_cell(_steady(scenario, patterned=True), _spans(deck), girder_bays(deck))
    least = fixed + np.minimum(by_cell, 0).sum(axis=(0, 1))
    most = fixed + np.maximum(by_cell, 0).sum(axis=(0, 1))
    for load in scenario.vehicles:
        movers = [mover_of(load, layout) for layout in load.layouts]
        by_layout = [_of_stow(deck, surfaces, mover, lines) for mover in movers if load.stow]
        if not load.stow or surfaces.readings <= _FEW_READINGS:
            by_layout += (_of_mover(deck, surfaces, mover, lines) for mover in movers)
        least += np.min([extremes.least for extremes in by_layout], axis=0)
        most += np.max([extremes.most for extremes in by_layout], axis=0)
    return Extremes(least, most)


def _batches(surfaces: Surfaces, positions: int) -> list[slice]:
    """The readings, in batches whose values at so many positions are not too many."""
    size = max(_NUMBERS_AT_ONCE // positions, 64)
    return [slice(first, first + size) for first in range(0, surfaces.readings, size)]


def _of_mover(deck: Deck, surfaces: Surfaces, mover: Mover, lines: Sequence[float]) -> Extremes:
    xs, ys = _lattice(deck, mover, (), lines)
    works = [(surfaces.along.work(row.along, xs), surfaces.across.work(row.across, ys)) for row in rows_of(mover.tyres)]
    least, most = np.empty((2, surfaces.readings))
    for some in _batches(surfaces, len(xs) * len(ys)):
        part = surfaces.of(some)
        felt = _felt(part, [along for along, _ in works])
        first_row, *others = (part.work(along[felt], across) for along, across in works)
        tyres = sum(others, first_row)
        lanes = _of_lanes(deck, part, mover.lanes, xs[felt], ys)
        least[some] = (tyres + lanes.least if mover.lanes else tyres).min(axis=(0, 1))
        most[some] = (tyres + lanes.most if mover.lanes else tyres).max(axis=(0, 1))
    return Extremes(least, most)


def _phases(deck: Deck, mover: Mover, xs: Array, ys: Array) -> tuple[Array, Array]:
    """The phases of a stow. Along an axis on which it has no copies, these offsets stay."""
    along, across = pitches_of(mover) or (0.0, 0.0)
    return (
        phases(along, mover.x, min(deck.spans) / _PHASES_IN_A_SPAN) if along else xs,
        phases(across, mover.y, 2 * step_across(deck)) if across else ys,
    )


def _copies(mover: Mover, xs: Array, ys: Array) -> tuple[Copies, Copies]:
    along, across = pitches_of(mover) or (0.0, 0.0)
    return Copies.through(xs, along, mover.x), Copies.through(ys, across, mover.y)


def _of_stow(deck: Deck, surfaces: Surfaces, mover: Mover, lines: Sequence[float]) -> Extremes:
    along, across = _copies(mover, *_phases(deck, mover, *_lattice(deck, mover, (), lines)))
    least, most = np.empty((2, surfaces.readings))
    for some in _batches(surfaces, along.places.size * across.places.size):
        values = surfaces.of(some).on_grid(rows_of(mover.tyres), along.places.ravel(), across.places.ravel())
        least[some] = -of_all_copies(-values, along, across).max(axis=(0, 1))
        most[some] = of_all_copies(values, along, across).max(axis=(0, 1))
    return Extremes(least, most)


def _felt(surfaces: Surfaces, works: Sequence[Array]) -> Indices:
    """The offsets along at which a row of tyres matters to any of the readings, and the one at which it does least."""
    sizes = abs(surfaces.coefficients).max(axis=1)
    shares = (sizes / np.maximum(sizes.max(axis=0), 1e-30)).max(axis=1)
    bound = np.sum([abs(along) @ shares for along in works], axis=0)
    return np.flatnonzero((bound >= _UNFELT * bound.max()) | (bound == bound.min()))


def highest(deck: Deck, scenario: Scenario, surface: Surfaces, peak: Offset | None = None) -> Loading:
    """The loading at which the reading of one surface is highest. It may have a sharp `peak` at this x and y."""
    placements = _Climb(deck, scenario, surface, peak).worst()
    optional = [*_steady(scenario, patterned=True), *lanes_of(placements)]
    by_cell = surface.by_cell(optional, _spans(deck), girder_bays(deck))[..., 0]
    pattern = frozenset((span, bay) for span, bay in np.argwhere(by_cell >= 0).tolist())
    return Loading(placements, pattern, loads_on(deck, scenario, placements, pattern))


class _Climb:
    """The search on one surface. That takes positive values, so all are raised by the most that vehicles can give."""

    def __init__(self, deck: Deck, scenario: Scenario, surface: Surfaces, peak: Offset | None) -> None:
        self._deck = deck
        self._scenario = scenario
        self._surface = surface
        self._peak = peak
        forces = sum(tyre.force for load in scenario.vehicles for tyre in load.layouts[0].tyres)
        self._with_copies = cache(self._stowed)
        self._raised = 2 * forces * float(abs(surface.coefficients).max()) + 1e-30
        self._standing = cache(lambda others: self._on_grid(convoy(others), np.zeros(1), np.zeros(1)).item())
        self._found: dict[tuple[Mover, Offset], float] = {}

    def worst(self) -> Arrangement:
        return self._with_copies(Search(self._objective, self._candidates, _EFFORT).worst(self._scenario, [0])[0][0])

    def _stowed(self, placements: Arrangement) -> Arrangement:
        """With each copy of a stowed vehicle that does harm, and that has room."""
        for at in [at for at in placements if at.load.stow and at.load.moves]:
            others = tuple(other for other in placements if other is not at)
            mover = mover_of(at.load, at.layout)
            along, across = _copies(mover, np.array([at.x]), np.array([at.y]))
            xs, ys = along.places[along.are_in_range > 0], across.places[across.are_in_range > 0]
            values = self._where_clear(mover, blocked_offsets(mover, others), xs, ys)
            harmful = np.argwhere(values > _NEGLIGIBLE_COPY * max(values.max(), 0.0))
            copies = tuple(at._replace(x=float(xs[row]), y=float(ys[column])) for row, column in harmful)
            placements = others + (copies or (at,))
        return placements

    def _on_grid(self, mover: Mover, xs: Array, ys: Array) -> Array:
        values = self._surface.on_grid(rows_of(mover.tyres), xs, ys)
        if mover.lanes:
            values = values + _of_lanes(self._deck, self._surface, mover.lanes, xs, ys).most
        return np.asarray(values[..., 0], float)

    def _objective(
        self, _: Sequence[int], mover: Mover, others: Arrangement, offsets: Sequence[Offset]
    ) -> list[list[float]]:
        """Only candidates are asked for, and those have been evaluated."""
        staying = self._standing(self._with_copies(others)) if others else 0.0
        return [[self._raised + staying + self._found[mover, offset]] for offset in offsets]

    def _candidates(self, mover: Mover, others: Arrangement) -> Candidates:
        """The best of the lattice; and then of finer ones round it, on which prints also stand flush with supports."""
        deck = self._deck
        others = self._with_copies(others)
        obstacles = [*tyres_of(others), *lanes_of(others)]
        lengths, widths = [tyre[:2] for tyre in mover.tyres], [tyre[2:4] for tyre in mover.tyres]
        along = touching(lengths, (other[:2] for other in tyres_of(others)))
        across = touching([*widths, *(lane[2:4] for lane in mover.lanes)], (other[2:4] for other in obstacles))
        step = step_across(deck)
        marks = np.zeros((2, 0))
        if self._peak:
            length = min(end - start for start, end in lengths)
            marks = np.array(self._peak)[:, None] + np.outer([4 * length, 8 * step], _ZOOM)
        xs, ys = _lattice(deck, mover, marks[0], [*deck.folds, *(y for y, _ in girder_bays(deck)), *marks[1]])
        blocked = blocked_offsets(mover, others)
        best = self._best(mover, blocked, _with(xs, along, mover.x), _with(ys, across, mover.y))
        best_of = self._best_stow if pitches_of(mover) else self._best
        if best is not None and pitches_of(mover):
            xs, ys = _phases(deck, mover, xs, ys)
            best = best_of(mover, blocked, _with(xs, best[:1], mover.x), _with(ys, best[1:], mover.y))
        along += touching(lengths, ((x, x) for x in deck.supports))
        across += touching(widths, ((y, y) for bay in girder_bays(deck) for y in bay))
        for share in (1.0, 1 / 8) if self._peak else (1.0,):
            if best is not None:
                xs = _round(best[0], share * max(deck.spans) / 2, along, mover.x)
                best = best_of(mover, blocked, xs, _round(best[1], share * 4 * step, across, mover.y))
        return Candidates([] if best is None else [best], (0.0, 0.0))

    def _where_clear(self, mover: Mover, blocked: Sequence[Patch], xs: Array, ys: Array) -> Array:
        """The values at these sorted offsets, and minus infinity at those that are blocked."""
        values = self._on_grid(mover, xs, ys)
        for x0, x1, y0, y1, _ in blocked:
            values[
                xs.searchsorted(x0, "right") : xs.searchsorted(x1), ys.searchsorted(y0, "right") : ys.searchsorted(y1)
            ] = -np.inf
        return values

    def _best_stow(self, mover: Mover, blocked: Sequence[Patch], xs: Array, ys: Array) -> Offset | None:
        """The worst copy of the worst lattice through these offsets. Its value is that of all the copies."""
        along, across = _copies(mover, xs, ys)
        (every_x, rows), (every_y, columns) = (
            np.unique(axis.places.ravel(), return_inverse=True) for axis in (along, across)
        )
        values = self._where_clear(mover, blocked, every_x, every_y)[np.ix_(rows, columns)]
        sums = of_all_copies(values, along, across)[..., 0]
        if not sums.any():
            return self._best(mover, blocked, xs, ys)
        row, column = divmod(int((sums / self._raised).round(9).argmax()), len(ys))
        is_in_range = np.outer(along.are_in_range[:, row], across.are_in_range[:, column])
        each = np.where(is_in_range, values[row :: len(xs), column :: len(ys)], -np.inf)
        i, j = divmod(int(each.argmax()), each.shape[1])
        best = float(along.places[i, row]), float(across.places[j, column])
        self._found[mover, best] = float(sums[row, column])
        return best

    def _best(self, mover: Mover, blocked: Sequence[Patch], xs: Array, ys: Array) -> Offset | None:
        values = self._where_clear(mover, blocked, xs, ys)
        row, column = divmod(int((values / self._raised).round(9).argmax()), len(ys))
        best = float(xs[row]), float(ys[column])
        self._found[mover, best] = float(values[row, column])
        return best if np.isfinite(values[row, column]) else None


def _with(offsets: Array, more: Sequence[float], allowed: Interval) -> Array:
    """The offsets and some more, sorted and within their range."""
    return distinct(np.clip(np.concatenate([offsets, more]), *allowed))


def _round(centre: float, reach: float, marks: Sequence[float], allowed: Interval) -> Array:
    """Even offsets round one, and the marks among them."""
    return _with(centre + reach * _ZOOM, [mark for mark in marks if abs(mark - centre) < reach], allowed)
